//! What a screen reader finds in the accessibility tree.

use egui::Role;
use egui::accesskit::{Invalid, Live, SortDirection};
use egui_kittest::Node;
use egui_kittest::kittest::{By, NodeT, Queryable};

use super::{Window, open};

const TREES: &str = "name,height\noak,9\nash,\nelm,2\n";

fn label(node: Node<'_>) -> String {
    node.accesskit_node().label().unwrap_or_default()
}

impl Window {
    fn in_focus(&self) -> Node<'_> {
        self.harness.get(By::new().predicate(|node| node.is_focused()))
    }

    fn selected_cells(&self) -> Vec<String> {
        let cells = self.harness.query_all_by_role(Role::GridCell);
        cells.filter(|it| it.accesskit_node().is_selected() == Some(true)).map(label).collect()
    }

    /// The nodes that are read out when they come or change, with their ids.
    fn live(&self, kind: Live) -> Vec<(String, String)> {
        let nodes =
            self.harness.query_all(By::new().predicate(move |it| it.data().live() == Some(kind)));
        let said = |node: Node<'_>| {
            let node = node.accesskit_node();
            (node.label().or(node.value()).unwrap_or_default(), format!("{:?}", node.id()))
        };
        nodes.map(said).collect()
    }

    fn says(&self, text: &str) -> bool {
        self.live(Live::Polite).iter().any(|(said, _)| said.contains(text))
    }
}

#[test]
fn the_grid_is_a_table_of_rows_under_its_headers() {
    let mut window = open(TREES);
    window.press("ctrl+K ArrowDown");
    let grid = window.harness.get_by_role_and_label(Role::Grid, "table.csv");
    let (table, rows) = (grid.accesskit_node(), grid.children().collect::<Vec<_>>());
    assert_eq!((table.data().row_count(), table.data().column_count()), (Some(4), Some(2)));
    let labels: Vec<Vec<String>> =
        rows.iter().map(|it| it.children().map(label).collect()).collect();
    assert_eq!(
        labels,
        [
            ["name", "height"],
            ["Row 1, name: oak", "Row 1, height: 9"],
            ["Row 2, name: elm", "Row 2, height: 2"],
            ["Row 3, name: ash", "Row 3, height: blank"],
        ]
    );
    for (down, row) in rows.iter().enumerate() {
        assert_eq!(row.accesskit_node().role(), Role::Row);
        for (across, cell) in row.children().enumerate() {
            let cell = cell.accesskit_node();
            let (data, is_sorted) = (cell.data(), (down, across) == (0, 0));
            assert_eq!(cell.role(), if down == 0 { Role::ColumnHeader } else { Role::GridCell });
            assert_eq!((data.row_index(), data.column_index()), (Some(down), Some(across)));
            assert_eq!(data.sort_direction(), is_sorted.then_some(SortDirection::Descending));
        }
    }
}

#[test]
fn the_focus_is_the_cursor_s_cell_unless_something_else_has_the_keyboard() {
    let mut window = open(TREES);
    assert_eq!(label(window.in_focus()), "Row 1, name: oak");
    assert_eq!(label(window.press("ArrowDown").in_focus()), "Row 2, name: ash");
    assert_eq!(label(window.press("F2").in_focus()), "Cell text");
    assert_eq!(label(window.press("'y Tab ArrowLeft").in_focus()), "Row 2, name: ashy");
    assert_eq!(window.in_focus().accesskit_node().description().unwrap(), "Was: ash");
    assert_eq!(label(window.press("ctrl+F").in_focus()), "Text to find");
    window.press("Escape ctrl+Backslash").press("ArrowDown");
    assert_eq!(label(window.in_focus()), "Row 3, name: elm");
}

#[test]
fn the_focus_follows_the_highlight_in_the_record_the_palette_a_menu_and_a_dialog() {
    let mut window = open(TREES);
    let field = window.press("ctrl+2").press("ArrowDown").in_focus();
    assert_eq!((field.value(), label(field)), (Some("9".to_owned()), "height".to_owned()));
    assert_eq!(label(window.press("ctrl+1 F1 'word_wrap").in_focus()), "Word Wrap");
    let item = window.press("Escape alt+F").press("ArrowDown").in_focus();
    assert_eq!(item.accesskit_node().role(), Role::MenuItem);
    let answer = window.press("Escape 'x Enter ctrl+W").in_focus();
    assert_eq!(answer.accesskit_node().role(), Role::Button);
    assert!(answer.accesskit_node().description().unwrap().contains("table.csv"));
    assert_eq!(label(window.press("Escape").in_focus()), "Row 2, height: blank");
}

#[test]
fn a_job_does_not_have_the_count_of_rows_read_out_again() {
    let mut window = open(format!("n\n{}", "1\n".repeat(1_000_000)));
    let before = window.live(Live::Polite);
    window.keys("ctrl+K ArrowUp").wait(1000);
    assert_eq!(window.names(Role::ProgressIndicator).len(), 1);
    assert!(window.says("1,000,000 rows") && window.live(Live::Polite) == before, "{before:?}");
}

#[test]
fn cells_tell_of_the_selection_and_of_problems_and_take_a_click() {
    let mut window = open("a,b\n1,2\n3,4,5\n");
    assert_eq!(window.press("shift+ArrowDown").selected_cells(), ["Row 1, a: 1", "Row 2, a: 3"]);
    assert!(window.says("2 × 1 selected"));
    window.harness.get_by_label("Row 2, b: 4").click_accesskit();
    assert_eq!(window.rest().selected_cells(), ["Row 2, b: 4"]);
    assert_eq!(window.in_focus().accesskit_node().data().invalid(), None);
    let extra = window.press("End").in_focus();
    assert_eq!(extra.accesskit_node().data().invalid(), Some(Invalid::True));
    assert!(extra.accesskit_node().description().is_some());
}

#[test]
fn a_long_filtered_table_counts_its_visible_rows_and_holds_only_a_screen() {
    let rows: String = (0..10_000).map(|row| format!("{},{row}\n", row % 2)).collect();
    let mut window = open(format!("odd,n\n{rows}"));
    window.press("ctrl+K V").press("ctrl+End");
    let grid = window.harness.get_by_role_and_label(Role::Grid, "table.csv");
    assert_eq!(grid.accesskit_node().data().row_count(), Some(5001));
    assert!(grid.children().count() < 40);
    assert_eq!(label(window.in_focus()), "Row 9999, n: 9998");
    assert_eq!(window.in_focus().accesskit_node().data().row_index(), Some(5000));
    assert!(window.says("5,000 of 10,000 rows"));
}

#[test]
fn results_are_announced_and_errors_interrupt_each_time() {
    let mut window = open("a\n x\ny\n");
    assert!(window.press("ctrl+K T").says("Note: Trimmed 1 cell") && window.says("Unsaved"));
    assert!(window.press("ctrl+S").says("No unsaved changes"));
    assert!(window.press("ctrl+F 'y").says("1 matching cell"));
    assert!(!window.wait(5000).says("Trimmed"));

    let fail = |window: &mut Window| {
        let invocation = "cursor.goto column=nowhere".parse::<rowcall::command::Invocation>();
        window.harness.state_mut().app.commands.dispatch(invocation.unwrap());
        window.rest().live(Live::Assertive).pop().unwrap()
    };
    let (first, second) = (fail(&mut window), fail(&mut window));
    assert!(first.0.starts_with("Error: ") && first.0.contains("nowhere"), "{first:?}");
    assert!(first.0 == second.0 && first.1 != second.1);
}

#[test]
fn the_focus_in_a_side_panel_is_its_highlighted_entry_or_link() {
    let mut window = open("a\n1\n");
    assert_eq!(label(window.press("ctrl+Comma ArrowDown").in_focus()), "Zoom: 100%");
    assert_eq!(label(window.press("shift+F1").in_focus()), "Guide");
    let first = window.press("Enter").names(Role::Link).remove(0);
    assert_eq!(label(window.press("Tab").in_focus()), first);
}
