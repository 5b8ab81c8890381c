//! What the user has asked for and has to wait for. Nothing blocks: a slow task runs on the worker,
//! and an action that needs its result, or the analysis, is deferred until that is there.

use std::collections::VecDeque;
use std::fmt;
use std::time::Duration;

use super::action::Action;
use super::request::{GRAMMAR_HAS_ERRORS, Response};
use super::side::Side;
use super::stepper::StepPosition;
use super::worker::Pending;
use super::workspace::Workspace;
use crate::stepping::Timeline;
use crate::util::CancelToken;

type Work = dyn FnOnce(&Timeline, &CancelToken) -> Response + Send;

/// Work on the analysis of one side that may be slow, such as a search or an export.
pub struct Task {
    side: Side,
    /// Its response is dropped if the user edits or steps before it comes.
    can_expire: bool,
    work: Box<Work>,
}

impl Task {
    /// A task whose response is handled whatever the user has done in the meantime.
    pub fn new(
        side: Side,
        work: impl FnOnce(&Timeline, &CancelToken) -> Response + Send + 'static,
    ) -> Self {
        Self {
            side,
            can_expire: false,
            work: Box::new(work),
        }
    }

    /// A task on the first side whose response is of no use once the user has edited or stepped.
    pub fn expiring(
        work: impl FnOnce(&Timeline, &CancelToken) -> Response + Send + 'static,
    ) -> Self {
        Self {
            can_expire: true,
            ..Self::new(Side::First, work)
        }
    }
}

impl fmt::Debug for Task {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Task")
            .field("side", &self.side)
            .finish_non_exhaustive()
    }
}

#[derive(Debug, Default)]
pub struct TaskQueue {
    /// Oldest first, which is the order in which the worker finishes them.
    running: VecDeque<RunningTask>,
    deferred: Vec<Action>,
}

#[derive(Debug)]
struct RunningTask {
    /// The result is None if the side had no analysis to work on.
    response: Pending<Option<Response>>,
    /// For a task that can expire, what was shown when it started.
    valid_for: Option<Shown>,
}

/// Identifies the analysis and the step that are on the screen.
#[derive(Debug, PartialEq, Eq)]
struct Shown {
    revision: Option<u64>,
    position: Option<StepPosition>,
}

impl Shown {
    fn now(workspace: &Workspace, position: Option<StepPosition>) -> Self {
        Self {
            revision: workspace.snapshot().map(|snapshot| snapshot.revision),
            position,
        }
    }
}

impl TaskQueue {
    /// Whether the analysis or a task is still under way.
    pub fn is_busy(&self, workspace: &Workspace) -> bool {
        workspace.snapshot().is_none() || !self.running.is_empty()
    }

    pub fn start(
        &mut self,
        task: Task,
        workspace: &Workspace,
        position: Option<StepPosition>,
    ) -> Result<(), String> {
        let snapshot = workspace
            .snapshot()
            .ok_or("the analysis is still under way")?;
        let valid_for = task.can_expire.then(|| Shown::now(workspace, position));
        let response = workspace.worker().spawn(move |cancel| {
            let timeline = snapshot.timeline(task.side)?;
            Some((task.work)(timeline, cancel))
        });
        self.running.push_back(RunningTask {
            response,
            valid_for,
        });
        Ok(())
    }

    /// The response of the oldest task, if that finishes in time. An expired one is empty.
    pub fn next_response(
        &mut self,
        workspace: &Workspace,
        position: Option<StepPosition>,
        timeout: Duration,
    ) -> Option<Response> {
        let response = self.running.front()?.response.wait(timeout)?;
        let task = self.running.pop_front()?;
        let has_expired = task
            .valid_for
            .is_some_and(|shown| shown != Shown::now(workspace, position));
        Some(match response {
            None => Err(GRAMMAR_HAS_ERRORS.to_owned()),
            Some(_) if has_expired => Ok(Vec::new()),
            Some(response) => response,
        })
    }

    /// Cancels all tasks, and says whether there were any.
    pub fn cancel(&mut self) -> bool {
        self.running.drain(..).count() > 0
    }

    /// Cancels the tasks that only change what is shown.
    pub fn cancel_expiring(&mut self) {
        self.running.retain(|task| task.valid_for.is_none());
    }

    pub fn defer(&mut self, action: Action) {
        self.deferred.push(action);
    }

    pub fn clear_deferred(&mut self) {
        self.deferred.clear();
    }

    /// Takes the deferred actions, unless they have to wait longer.
    pub fn take_ready_actions(&mut self, workspace: &Workspace) -> Vec<Action> {
        if self.is_busy(workspace) {
            return Vec::new();
        }
        std::mem::take(&mut self.deferred)
    }
}
