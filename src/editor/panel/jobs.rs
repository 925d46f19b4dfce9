//! The running jobs. Enter cancels one.

use super::{List, Panel, side_scope};
use crate::command::standard::CancelJob;
use crate::command::{Commands, Context, Fallible, ScopeId};

crate::command! {
    /// Lists the running jobs, to cancel any of them.
    pub struct ShowJobs("jobs.show", "Jobs Panel")
        .icon("activity").menu("View", 1).windowed()
        .alias("tasks, running tasks, progress, background work") {}
}

#[derive(Default)]
pub struct JobsPanel {
    pub list: List,
}

side_scope!(JobsPanel, "jobs");

impl Panel for JobsPanel {
    type Show = ShowJobs;
    const TITLE: &'static str = "Jobs";

    fn list(&mut self) -> &mut List {
        &mut self.list
    }

    fn count(&self, commands: &Commands, _: ScopeId) -> usize {
        commands.jobs().count()
    }

    fn accept(cx: &mut Context<'_, Self>, entry: usize) -> Fallible {
        let job = cx.commands.jobs().nth(entry).map(|job| job.id);
        job.map_or(Ok(()), |job| cx.forward(crate::invocation!(CancelJob { job: Some(job) })))
    }
}
