//! The memory budget, past which large jobs go to temporary files.

use std::path::Path;

use crate::command::Event;
use crate::editor::prelude::*;
use crate::table::limits::{DEFAULT_BUDGET_MEGABYTES, MAX_BUDGET_MEGABYTES, MIN_BUDGET_MEGABYTES};
use crate::text_file::read_text;

crate::command! {
    /// Sets the memory that one sort, dedupe, join, group or save works in. What does not fit goes to
    /// temporary files. A window keeps it in the settings; in `rowcall run` it holds for that run.
    pub struct SetMemoryBudget("settings.memory_budget", "Set Memory Budget")
        .menu("Settings", 0).alias("ram limit, spill to disk, out of memory") {
        /// In MiB, from 8 to 1048576. It is 192 at first.
        megabytes: usize,
    }
}

/// Its name in the settings file.
pub const MEMORY_BUDGET: &str = "memory_budget";

/// Follows [`SetMemoryBudget`], for whoever keeps the settings.
pub struct MemoryBudgetSet;

impl Event for MemoryBudgetSet {
    const NAME: &'static str = "memory_budget_set";
}

/// The budget in force, in MiB.
struct MemoryBudget(usize);

/// The budget in force, in MiB.
pub fn memory_budget(commands: &Commands) -> usize {
    commands.service::<MemoryBudget>().map_or(DEFAULT_BUDGET_MEGABYTES, |budget| budget.0)
}

/// Puts a budget in force for the jobs that start from now on.
pub fn set_memory_budget(commands: &mut Commands, megabytes: usize) -> Result<(), String> {
    if !(MIN_BUDGET_MEGABYTES..=MAX_BUDGET_MEGABYTES).contains(&megabytes) {
        return Err(format!(
            "The memory budget is from {MIN_BUDGET_MEGABYTES} to {MAX_BUDGET_MEGABYTES} MiB, \
             and cannot be {megabytes}"
        ));
    }
    commands.provide(MemoryBudget(megabytes));
    Ok(())
}

/// Takes the budget from the settings file in `folder`, where there is no window to do so. The
/// rest of that file is the window's, and so is a fault that keeps it from being parsed.
pub fn load_memory_budget(commands: &mut Commands, folder: &Path) -> Result<(), String> {
    let path = folder.join("settings.ron");
    let settings = read_text(&path).ok().and_then(|text| ron::from_str(&text).ok());
    let Some(ron::Value::Map(settings)) = settings else { return Ok(()) };
    let Some(value) = settings.get(&MEMORY_BUDGET.into()) else { return Ok(()) };
    let megabytes = value.clone().into_rust().map_err(|_| "`memory_budget` is a number of MiB");
    let set = megabytes.map_err(str::to_owned).and_then(|it| set_memory_budget(commands, it));
    set.map_err(|why| format!("{}: {why}", path.display()))
}

pub(super) fn install(commands: &mut Commands) {
    commands.handle(|cx: &mut Context<Window>, SetMemoryBudget { megabytes }| {
        set_memory_budget(cx.commands, megabytes)?;
        cx.commands.publish(cx.commands.root(), MemoryBudgetSet);
        Ok(())
    });
    // Before every command, since tables come from many places.
    commands.prepare(|cx: &mut Context<Window>, _, _| {
        let bytes = memory_budget(cx.commands).saturating_mul(1 << 20);
        for document in cx.commands.workspace().documents.values() {
            document.table().set_memory_budget(bytes);
        }
        Ok(())
    });
}
