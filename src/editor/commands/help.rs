//! What a newcomer or a bug report needs: a sample table, the version, and diagnostics.

use std::fmt::Write;
use std::path::PathBuf;

use serde_json::json;

use super::query::TableInfo;
use crate::command::standard::{MACRO_PREFIX, OpenPalette};
use crate::editor::prelude::*;
use crate::table::{Overrides, Table};

const SAMPLE: &str = include_str!("../../../docs/examples/trees.csv");
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The parts of `table.info` that tell nothing of what a table holds, or of where it is.
const HARMLESS: &str = "format compression encoding bom delimiter quote escape spacing header_row \
    line_end rows visible_rows dirty";

crate::command! {
    /// Opens a small table of street trees to try things on. It has no file until you save it.
    pub struct OpenSample("file.open_sample", "Open Sample Table")
        .icon("sprout").menu("Help", 1).alias("example, demo data, tutorial, getting started")
        .transient() {}

    /// Puts on the clipboard, and returns, what a bug report needs: the version, system, settings
    /// and the size and dialect of each table. It holds no cell, column name or path.
    struct CopyDiagnostics("help.diagnostics", "Copy Diagnostics")
        .icon("stethoscope").menu("Help", 2).alias("report a bug, system information, support")
        .passive() {}

    /// Shows the version and the folders of your files. A script gets `version`, `config` and `state`.
    struct About("help.about", "About Rowcall")
        .icon("info").menu("Help", 2).alias("version, licence license, config folder").transient() {}
}

fn open_sample(cx: &mut Context<'_, Window>, _: OpenSample) -> Fallible {
    let table = Table::from_bytes(SAMPLE.as_bytes().to_vec(), &Overrides::default())?;
    open_document(cx.commands, Document::untitled("trees.csv".to_owned(), Origin::New, table));
    // Whoever found it in the palette has nothing to learn.
    if matches!(cx.caller(), Caller::Click | Caller::Key) {
        cx.forward(ShowTip {})?;
    }
    Ok(())
}

crate::command! {
    /// Says which key finds any command. The window runs it at the first start.
    pub struct ShowTip("help.tip", "Show Tip").hidden().passive().windowed() {}
}

fn show_tip(cx: &mut Context<'_, Window>, _: ShowTip) -> Fallible {
    let how = match shortest_key(cx.commands, &Invocation::of::<OpenPalette>()) {
        Some(key) => format!("Press {key}"),
        None => "Choose Command Palette in the View menu".to_owned(),
    };
    let tip = format!("{how} and type what you want to do, such as “sort”, “filter” or “manual”.");
    cx.commands.notify(Level::Info, tip);
    Ok(())
}

fn about(cx: &mut Context<'_, Window>, _: About) -> Fallible {
    let folders = cx.commands.service::<UserFolders>().cloned().unwrap_or_default();
    let shown = |folder: Option<PathBuf>| folder.map(|it| it.to_string_lossy().into_owned());
    let (config, state) = (shown(folders.config), shown(folders.state));
    if !cx.caller().is_person() {
        return cx.reply(json!({ "version": VERSION, "config": config, "state": state }));
    }
    let [config, state] = [config, state].map(|it| it.unwrap_or_else(|| "Not kept".to_owned()));
    cx.commands.open_overlay(Dialog {
        title: format!("Rowcall {VERSION}"),
        text: format!(
            "A CSV editor that changes no byte you did not edit. MIT licence.\n\n\
             Settings, keys, themes and macros:\n{config}\n\n\
             Session and recovery files:\n{state}"
        ),
        answers: vec![("Copy Diagnostics", CopyDiagnostics {}.into())],
        way_out: "Done",
        highlight: 1,
    });
    Ok(())
}

fn diagnostics(commands: &mut Commands) -> Fallible<String> {
    use std::env::consts::{ARCH, OS};
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let parquet = if cfg!(feature = "parquet") { "with" } else { "without" };
    let mut text = format!("Rowcall {VERSION}, {parquet} Parquet\n");
    writeln!(text, "System: {OS} {ARCH}, {}", counted(cores, "core"))?;
    for (name, value) in commands.service::<Desktop>().iter().flat_map(|it| (it.facts)(commands)) {
        writeln!(text, "{name}: {value}")?;
    }
    let views: Vec<ScopeId> = commands.scopes::<View>().map(|(scope, _)| scope).collect();
    for (number, scope) in (1..).zip(views) {
        let Some(view) = commands.state::<View>(scope) else { continue };
        let mut parts = vec![
            format!("bytes={}", view.table().byte_len()),
            format!("columns={}", view.table().column_count()),
            format!("visible_columns={}", view.columns().len()),
            format!("filters={}", view.filters().len()),
        ];
        let ask = Invocation::of::<TableInfo>().at(scope).by(Caller::Event);
        let info = commands.status(&ask).is_enabled().then(|| commands.dispatch(ask).json());
        let info = info.flatten().unwrap_or_default();
        let told = |name| Some(format!("{name}={}", info.get(name)?));
        parts.extend(HARMLESS.split_whitespace().filter_map(told));
        writeln!(text, "Table {number}: {}", parts.join(" "))?;
    }
    // A macro's id has the name that the user gave it.
    let told = |id: &String| if id.starts_with(MACRO_PREFIX) { "macro".into() } else { id.clone() };
    let jobs: Vec<String> = commands.jobs().map(|job| told(&job.command)).collect();
    let recent: Vec<String> = commands.recent().iter().take(10).map(told).collect();
    for (name, ids) in [("Jobs", jobs), ("Recent commands", recent)] {
        writeln!(text, "{name}: {}", if ids.is_empty() { "none".into() } else { ids.join(" ") })?;
    }
    Ok(text)
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(open_sample);
    commands.handle(show_tip);
    commands.handle(|cx: &mut Context<Window>, _: CopyDiagnostics| {
        let text = diagnostics(cx.commands)?;
        if cx.caller().is_person() {
            write_clipboard(cx.commands, text.clone());
            let told = "Copied the diagnostics. They hold no cell, column name or path.";
            cx.commands.notify(Level::Info, told);
        }
        cx.reply(text)
    });
    commands.handle(about);
}
