//! Previews in the grid, and lines: their history, and copying steps as them.

use rowcall::command::Invocation;
use rowcall::editor::probe;
use rowcall::table::{Table, Unwatched};

use super::{Window, open};

const TREES: &str = "name,height\n oak tree,9\nash,10\nash,10\nelm tree,2\n";

fn text(table: &Table) -> String {
    let mut bytes = Vec::new();
    table.write_to(&mut bytes, &Unwatched).unwrap();
    String::from_utf8(bytes).unwrap()
}

impl Window {
    fn line(&mut self, line: &str) -> &mut Self {
        self.keys("F1").type_text(line)
    }

    fn previewed(&self) -> Option<(Table, usize)> {
        probe::previewed(self.commands(), self.commands().focused())
    }

    fn copied(&mut self, line: &str) -> String {
        let ticket =
            self.harness.state_mut().app.commands.dispatch(line.parse::<Invocation>().unwrap());
        ticket.value().unwrap()
    }
}

#[test]
fn escape_leaves_no_trace_and_enter_gives_what_was_shown() {
    for (line, summary) in [
        ("edit.replace_all find=tree with=wood", "Changes 2 cells"),
        ("rows.sort column=height order=descending", "Moves 3 rows"),
        ("rows.filter column=name value=tree", "Shows 2 of 4 rows"),
        ("columns.split column=name separator=' '", "Adds 2 columns"),
        ("cells.trim column=name", "Changes 1 cell"),
        ("columns.compute name=twice expression='height * 2'", "Adds 1 column"),
        ("rows.filter_by expression='height > 5'", "Shows 3 of 4 rows"),
        ("table.group by=name", "Opens a table of 3 rows and 2 columns"),
        ("rows.dedupe ", "Removes 1 row"),
    ] {
        let mut window = open(TREES);
        window.press("primary+shift+R").line(line).rest();
        let (table, rows) = window.previewed().expect(line);
        assert!(window.shows(summary), "{line}");
        let view = window.press("Escape").view();
        assert!(!view.is_dirty && view.history.is_empty() && window.previewed().is_none());
        assert_eq!((&*window.text(), view.rows.len()), (TREES, 4));
        assert_eq!(window.commands().recorded_steps(), Some(0));
        let journals = std::fs::read_dir(window.path().with_file_name("recovery"));
        assert_eq!(journals.into_iter().flatten().count(), 0);

        window.line(line).rest().press("Enter");
        assert_eq!((window.text(), window.view().rows.len()), (text(&table), rows), "{line}");
        assert_eq!(window.commands().recorded_steps(), Some(1));
        assert!(window.previewed().is_none());
    }
}

#[test]
fn prompts_preview_the_highlighted_choice_and_tell_a_failure() {
    let mut window = open(TREES);
    let first = |window: &Window| window.previewed().unwrap().0.cell(0, 0).unwrap();
    assert_eq!(first(window.palette("sort rows").press("ArrowDown")), "elm tree");
    assert_eq!(first(window.press("Enter ArrowDown")), "ash");
    window.press("Escape").line("edit.replace_all regex=true with=x find=(").rest();
    let error = window.commands().current_preview().unwrap().error().unwrap().to_string();
    assert!(window.previewed().is_none() && window.shows(&error[..12]));
}

#[test]
fn the_rows_on_screen_show_before_any_job_has_run() {
    let mut window = open(format!("a,b\n{}", "x y ,z\n".repeat(12_000)));
    window.press("primary+End");
    for (line, cell, summary) in [
        ("edit.replace_all find=x with=w", "w y ", "Changes 12,000 cells"),
        ("cells.trim column=a", "x y", "Changes 12,000 cells"),
        ("columns.split column=a separator=y", "x ", "Adds 1 column"),
        ("columns.merge column=a,b separator=+", "x y +z", "Removes 1 column"),
    ] {
        let cells = |window: &Window| {
            [0, 11_999].map(|row| window.previewed().unwrap().0.cell(row, 0).unwrap())
        };
        assert_eq!(cells(window.line(line)), ["x y ", cell], "{line}");
        assert!(window.shows("Working it out"));
        assert_eq!(cells(window.rest()), [cell, cell]);
        assert!(window.shows(summary), "{line}");
        window.press("Escape");
    }
}

#[test]
fn enter_after_a_finished_preview_needs_no_job() {
    let mut window = open(TREES);
    assert_eq!(
        window.line("rows.sort column=height").rest().keys("Enter").view().history,
        ["Sort Rows"]
    );
}

#[test]
fn a_macros_steps_see_what_the_earlier_ones_made() {
    let mut window = open(TREES);
    let steps = [
        "columns.rename column=name name=tree",
        "rows.filter column=tree value=ash",
        "cell.set row=all column=height value=0",
        "rows.clear_filter",
        "rows.sort column=height",
        "rows.insert row=3",
        "cell.set value=yew",
    ];
    let steps = steps.map(|step| step.parse::<Invocation>().unwrap());
    window.harness.state_mut().app.commands.save_macro("tidy", &steps).unwrap();
    let expected = "tree,height\nash,0\nash,0\nyew,\nelm tree,2\n oak tree,9\n";
    assert_eq!(text(&window.line("macro.tidy ").rest().previewed().unwrap().0), expected);
    assert_eq!(window.text(), TREES);
    assert_eq!(window.press("Enter").text(), expected);
}

#[test]
fn a_command_that_writes_is_not_previewed() {
    let mut window = open(TREES);
    let path = window.path().with_file_name("out.json");
    window.line(&Invocation::new("file.export").with("path", path.display()).to_string()).rest();
    assert!(window.commands().current_preview().is_none() && !path.exists());
    window.press("Enter");
    assert!(path.exists());
}

#[test]
fn lines_come_back_after_a_restart() {
    let mut window = open(TREES);
    window.line("rows.filter column=name value=elm").press("Enter");
    assert_eq!(window.restart().press("F1 ArrowUp Enter").view().rows, [4]);
}

#[test]
fn a_step_is_copied_in_forms_that_do_it_again() {
    let mut window = open(TREES);
    window.line("rows.filter column=name value=tree").press("Enter");
    window.line(r#"cell.set row=all column=height value="it's \$5""#).press("Enter");
    let edited = window.text();
    let [line, entry, shell] =
        ["line", "binding", "shell"].map(|it| window.copied(&format!("history.copy_{it}")));

    assert_eq!(window.press("primary+Z").line(&line).press("Enter").text(), edited);
    let keymap = format!("(bindings: [{entry}])");
    assert_eq!(window.harness.state_mut().app.commands.load_keymap("keymap.ron", &keymap), []);
    assert_eq!(window.press("primary+Z").text(), TREES);
    assert_eq!(window.press("F9").text(), edited);
    if cfg!(unix) {
        let script =
            format!("rowcall() {{ '{}' \"$@\"; }}; {shell}", env!("CARGO_BIN_EXE_rowcall"));
        let mut sh = std::process::Command::new("sh");
        let output =
            sh.args(["-c", &script]).env("ROWCALL_HOME", window.path().with_file_name("home"));
        assert_eq!(String::from_utf8(output.output().unwrap().stdout).unwrap(), edited);
    }
}
