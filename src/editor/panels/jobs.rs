//! The running jobs. Enter cancels one.

use super::page::{Entry, Look, Page};
use super::panel::SidePanel;
use crate::command::JobInfo;
use crate::command::standard::CancelJob;
use crate::editor::prelude::*;

crate::command! {
    /// Lists the running jobs, to cancel any of them.
    pub struct ShowJobs("jobs.show", "Jobs Panel")
        .icon("activity").menu("View", 1).windowed()
        .alias("tasks, running tasks, progress, background work") {}
}

#[derive(Default)]
pub struct JobList;

impl SideName for JobList {
    const NAME: &'static str = "jobs";
}

impl SidePanel for JobList {
    type Show = ShowJobs;
    const TITLE: &'static str = "Jobs";

    fn page<'a>(_: &'a Side<Self>, commands: &'a Commands, _: Option<&'a View>) -> Page<'a> {
        let jobs: Vec<_> = commands.jobs().collect();
        if jobs.is_empty() {
            let text = "Nothing is running. Slow work shows here, and can be cancelled.";
            return Page::empty("activity", text);
        }
        Page::list(jobs.len(), move |index| {
            let JobInfo { label, id, .. } = jobs[index];
            Entry { label: label.clone(), title: label.clone(), look: Look::Job(*id) }
        })
    }

    fn accept(cx: &mut Context<'_, Side<Self>>, entry: usize) -> Fallible {
        let job = cx.commands.jobs().nth(entry).map(|job| job.id);
        job.map_or(Ok(()), |_| cx.forward(invocation!(CancelJob { job })))
    }
}
