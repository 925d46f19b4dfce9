//! Checking a table against a Table Schema, and for faults that need none.

use std::path::PathBuf;
use std::sync::Arc;

use crate::command::SavePath;
use crate::editor::prelude::*;
use crate::table::schema::{Problem, Problems, Schema, validate};
use crate::table::{Unwatched, Watch};

crate::command! {
    /// Lists what is wrong with the table, and with your keymap, themes and macros.
    pub struct ShowProblems("problems.show", "Problems Panel")
        .icon("triangle-alert").menu("View", 1).scope_toolbar("document", 5).windowed()
        .alias("errors, warnings, diagnostics, show errors") {
        /// Whether to leave it open if it has the focus already.
        open: bool = false,
    }

    /// Checks the table and lists its problems. In a script, any problem makes it fail.
    pub struct Validate("table.validate", "Validate Table")
        .icon("badge-check").menu("Data", 3).alias("check lint").alias("error checking")
        .alias("circle invalid data").alias("mark invalid data").tag(READS).transient() {}

    /// Goes to the next cell with a problem.
    struct NextProblem("table.next_problem", "Next Problem")
        .menu("Data", 3).alias("go to next error").alias("next warning").transient().repeats() {}

    /// Checks the table against a Frictionless Table Schema from now on.
    struct LoadSchema("schema.load", "Load Schema")
        .icon("file-json").menu("Data", 4).panel("problems", 0).alias("data validation rules")
        .alias("validity").alias("frictionless") {
        /// The schema's JSON file.
        path: PathBuf,
    }

    /// Makes a schema from the types that most cells of each column have, which shows up the odd
    /// ones.
    struct InferSchema("schema.infer", "Infer Schema")
        .icon("wand-sparkles").menu("Data", 4).panel("problems", 0).alias("guess types")
        .alias("detect data types").tag(READS) {}

    /// Writes the schema to a file.
    struct SaveSchema("schema.save", "Save Schema")
        .icon("save").menu("Data", 4).panel("problems", 0).alias("write validation rules") {
        /// The JSON file to write.
        path: SavePath,
    }

    /// Stops checking against the schema.
    struct ForgetSchema("schema.clear", "Forget Schema")
        .icon("circle-off").menu("Data", 4).panel("problems", 0).alias("clear validation") {}
}

fn basis(commands: &Commands, view: &View) -> Basis {
    Basis::new(view.table(), commands.document(view.document()).schema.as_ref().map(Arc::as_ptr))
}

impl Derives for View {
    type Value = Problems;
    const LABEL: &'static str = "Validating";

    fn slot(&self) -> &Derived<Problems> {
        self.problems()
    }

    fn slot_mut(&mut self) -> &mut Derived<Problems> {
        self.problems_mut()
    }

    /// A large table is checked after every edit only while someone is looking at the result.
    fn basis(&self, commands: &Commands, _: &View) -> Option<Basis> {
        let listed =
            commands.scopes::<Side<ProblemList>>().filter_map(|(panel, _)| commands.view(panel));
        let watched = listed.into_iter().any(|view| view.document() == self.document());
        let document = commands.document(self.document());
        // The blank rows of a table that is being typed are no news.
        let is_new = document.source().is_none() && document.schema.is_none();
        (watched || !(is_new || is_large(self.table()))).then(|| basis(commands, self))
    }

    fn work(&self, commands: &Commands, _: &View) -> Work<Problems> {
        let (table, schema) =
            (self.table().clone(), commands.document(self.document()).schema.clone());
        Box::new(move |watch| validate(&table, schema.as_deref(), watch))
    }
}

fn check(cx: &mut Context<'_, View>, _: Validate) -> Fallible {
    let (basis, work) = (basis(cx.commands, cx), cx.work(cx.commands, cx));
    compute(cx, View::LABEL, is_slow(cx.table()), work, |cx, problems| {
        let (total, first) = (problems.total(), problems.list().first().cloned());
        cx.problems_mut().set(basis, problems);
        match first {
            None => cx.commands.notify(Level::Info, "No problems found"),
            Some(_)
                if cx.caller().is_person()
                    && cx.commands.nearest::<Side<ProblemList>>(cx.target()).is_some() => {}
            Some(_) if cx.caller().is_person() => return cx.forward(ShowProblems { open: true }),
            Some(first) => {
                return Err(format!(
                    "{}. The first: {}: {}",
                    counted(total, "problem"),
                    place_of_problem(&first),
                    first.message
                )
                .into());
            }
        }
        Ok(())
    })
}

fn next_problem(cx: &mut Context<'_, View>, _: NextProblem) -> Fallible {
    let cursor = (cx.cursor().row, cx.cursor().column);
    let all = cx.known_problems().map(Problems::list).unwrap_or_default().iter();
    let shown = all.filter(|it| it.row.is_some_and(|row| cx.rows().contains(row)));
    // By where the cursor would land, since a row's problems are not listed from left to right
    // and may be in hidden columns. Those behind it come last.
    let order = |it: &&Problem| {
        let column =
            cx.columns().get(cx.column_rank(it.column.unwrap_or(0))).or(cx.columns().last());
        let place = (it.row.unwrap_or(0), column.copied().unwrap_or(0));
        (place <= cursor, place)
    };
    let problem = shown.min_by_key(order).cloned();
    let problem =
        problem.ok_or_else(|| Error::refused("No visible row has a problem".to_owned()))?;
    cx.go_to_problem(&problem)
}

fn use_schema(cx: &mut Context<'_, View>, schema: Option<Schema>) -> Fallible {
    let (id, opens) = (cx.document(), schema.is_some() && cx.caller().is_person());
    cx.commands.document_mut(id).schema = schema.map(Arc::new);
    if opens { cx.forward(ShowProblems { open: true }) } else { Ok(()) }
}

pub(super) fn install(commands: &mut Commands) {
    let has_schema = |view: &Query<'_, View>| {
        CanExecute::when(
            view.commands.document(view.document()).schema.is_some(),
            "Load or infer a schema first",
        )
    };
    commands.handle(check);
    commands.handle(next_problem).can(|view| {
        CanExecute::when(
            view.known_problems().is_some_and(|it| !it.is_empty()),
            "No problem has been found",
        )
    });
    commands.handle(|cx: &mut Context<View>, LoadSchema { path }| {
        let path = path_to_read(cx.commands, path);
        use_schema(cx, Some(Schema::load(&source_of(cx.commands, &path))?))
    });
    commands.handle(|cx: &mut Context<View>, _: InferSchema| {
        let (table, slow) = (cx.table().clone(), is_slow(cx.table()));
        let work = move |watch: &dyn Watch| Schema::infer(&table, watch);
        compute(cx, "Inferring a schema", slow, work, |cx, schema| use_schema(cx, Some(schema)))
    });
    commands
        .handle(|cx: &mut Context<View>, SaveSchema { path }| {
            let path = path_to_write(cx, path.0);
            let schema = cx.commands.document(cx.document()).schema.as_ref();
            let json = schema.ok_or("There is no schema")?.to_json();
            Output::to(cx.commands, &path, None)?
                .write(&Unwatched, |out| Ok(out.write_all(json.as_bytes())?))?
                .keep(cx.commands);
            cx.commands.notify(Level::Info, format!("Saved the schema as {}", path.display()));
            Ok(())
        })
        .can(has_schema);
    commands.handle(|cx: &mut Context<View>, _: ForgetSchema| use_schema(cx, None)).can(has_schema);
    handle_derived::<View>(commands);
}
