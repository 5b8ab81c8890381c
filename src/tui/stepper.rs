//! Which step is shown, the breakpoints, playing, and the commands that change those.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::action::{Distance, StepAction};
use super::request::{NO_TREE, Request, Response};
use super::selection::Selection;
use super::tasks::Task;
use super::view_model::{Stage, ViewModel};
use crate::source::Edit;
use crate::stepping::{Breakpoints, Cache, Direction, Phase, SeekTarget, Timeline};
use crate::text::words::quoted;

/// The speeds of playing, in steps a second.
const SPEEDS: [u32; 6] = [1, 2, 4, 8, 20, 60];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StepPosition {
    pub phase: Phase,
    /// Counts from 0 within the phase.
    pub number: usize,
}

impl StepPosition {
    pub fn parsing(number: usize) -> Self {
        Self {
            phase: Phase::Parsing,
            number,
        }
    }

    pub fn start_of(phase: Phase) -> Self {
        Self { phase, number: 0 }
    }

    /// This step, or the last of its phase if the timeline has fewer.
    pub fn clamped(self, timeline: &Timeline) -> Self {
        Self {
            phase: self.phase,
            number: self
                .number
                .min(timeline.steps_in(self.phase).saturating_sub(1)),
        }
    }
}

#[derive(Debug)]
pub struct Stepper {
    /// None unless the user is stepping.
    position: Option<StepPosition>,
    /// The number of the step before the last move.
    came_from: usize,
    has_shown_lexing: bool,
    breakpoints: Breakpoints,
    /// An index into [`SPEEDS`].
    speed_index: usize,
    /// When the next step is due. None unless the steps are playing.
    next_step_at: Option<Instant>,
}

impl Stepper {
    /// Starts at the step that a `Setup` gives, if any.
    pub fn new(step: Option<(Phase, usize)>) -> Self {
        Self {
            position: step.map(|(phase, number)| StepPosition { phase, number }),
            came_from: 0,
            has_shown_lexing: false,
            breakpoints: Breakpoints::default(),
            speed_index: 1,
            next_step_at: None,
        }
    }

    /// The step as a `Setup` stores it.
    pub fn to_setup(&self) -> Option<(Phase, usize)> {
        self.position
            .map(|position| (position.phase, position.number))
    }

    pub fn position(&self) -> Option<StepPosition> {
        self.position
    }

    pub fn is_stepping(&self) -> bool {
        self.position.is_some()
    }

    /// The number of the step, if it is one of the parser's.
    pub fn parsing_step(&self) -> Option<usize> {
        let position = self.position?;
        (position.phase == Phase::Parsing).then_some(position.number)
    }

    pub fn breakpoints(&self) -> &Breakpoints {
        &self.breakpoints
    }

    /// Steps a second.
    pub fn speed(&self) -> u32 {
        SPEEDS[self.speed_index]
    }

    /// When the next step is due. None unless the steps are playing.
    pub fn next_step_at(&self) -> Option<Instant> {
        self.next_step_at
    }

    /// Goes to a step, and stops playing.
    pub fn go_to(&mut self, position: StepPosition) {
        let before = self
            .position
            .replace(position)
            .filter(|before| before.phase == position.phase);
        self.came_from = before.map_or(0, |before| before.number);
        self.next_step_at = None;
    }

    pub fn stop_stepping(&mut self) {
        self.position = None;
        self.has_shown_lexing = false;
        self.next_step_at = None;
    }

    pub fn perform(
        &mut self,
        action: StepAction,
        model: &ViewModel,
        selection: &mut Selection,
    ) -> Response {
        if model.analysis.steps() == 0 {
            return Err("the parser did not start, so there are no steps".to_owned());
        }
        match action {
            StepAction::Go(direction, distance) => {
                self.go(model.timeline, model.view.every_step, direction, distance)
            }
            StepAction::Seek(target, direction) => {
                return self.seek(target, direction, model.view.every_step);
            }
            StepAction::Phase(phase) => self.go_to(StepPosition::start_of(phase)),
            StepAction::Play => self.play_or_pause(model.timeline),
            StepAction::Faster => return self.set_speed(self.speed_index + 1),
            StepAction::Slower => return self.set_speed(self.speed_index.saturating_sub(1)),
            StepAction::ToggleBreakpoint => return self.toggle_breakpoint(model, selection),
            StepAction::ClearBreakpoints => self.breakpoints = Breakpoints::default(),
            StepAction::ToSelectedNode => return go_to_selected_node(model, selection),
        }
        Ok(Vec::new())
    }

    /// Stepping begins at the parser's first step going forward, and at its last going back.
    fn go(
        &mut self,
        timeline: &Timeline,
        every_step: bool,
        direction: Direction,
        distance: Distance,
    ) {
        let Some(now) = self.position else {
            let is_at_end = (direction == Direction::Back) == (distance == Distance::One);
            let number = if is_at_end { usize::MAX } else { 0 };
            return self.go_to(StepPosition::parsing(number).clamped(timeline));
        };
        let shown = timeline.shown_steps(now.phase, every_step);
        let index = match (distance, direction) {
            (Distance::ToEnd, Direction::Forward) => Some(shown.last_index()),
            (Distance::ToEnd, Direction::Back) => Some(0),
            (Distance::One, _) => direction
                .from(shown.index_of(now.number), shown.count())
                .next(),
        };
        let position = match index {
            Some(index) => StepPosition {
                phase: now.phase,
                number: shown.number_at(index),
            },
            None => self
                .next_phase(timeline, now.phase, direction)
                .unwrap_or(now),
        };
        self.go_to(position);
    }

    /// The nearest step of the phase after or before one. Going back ends at the phase at which
    /// stepping began, and an input with nothing to evaluate ends with parsing.
    fn next_phase(
        &self,
        timeline: &Timeline,
        phase: Phase,
        direction: Direction,
    ) -> Option<StepPosition> {
        let end_of = |phase| {
            StepPosition {
                phase,
                number: usize::MAX,
            }
            .clamped(timeline)
        };
        match (phase, direction) {
            (Phase::Lexing, Direction::Forward) => Some(StepPosition::parsing(0)),
            (Phase::Parsing, Direction::Forward) if timeline.steps_in(Phase::Evaluation) > 1 => {
                Some(StepPosition::start_of(Phase::Evaluation))
            }
            (Phase::Parsing, Direction::Back) if self.has_shown_lexing => {
                Some(end_of(Phase::Lexing))
            }
            (Phase::Evaluation, Direction::Back) => Some(end_of(Phase::Parsing)),
            _ => None,
        }
    }

    /// A search may cross millions of steps, so it is a task. It passes over an event that no shown
    /// step stands for.
    fn seek(&self, target: SeekTarget, direction: Direction, every_step: bool) -> Response {
        let from = self.parsing_step().unwrap_or(0);
        let breakpoints = self.breakpoints.clone();
        let task = Task::expiring(move |timeline, cancel| {
            let shown = timeline.shown_steps(Phase::Parsing, every_step);
            let next = |&number: &usize| timeline.seek(number, direction, target, &breakpoints);
            let is_shown = |&number: &usize| {
                matches!(target, SeekTarget::Over | SeekTarget::Out)
                    || shown.standing_for(number).is_some_and(|step| step != from)
            };
            match std::iter::successors(next(&from), next)
                .take_while(|_| !cancel.is_cancelled())
                .find(is_shown)
            {
                Some(found) => Ok(vec![Request::GoToStep(StepPosition::parsing(found))]),
                None => Ok(after_failed_seek(timeline, from, target, direction)),
            }
        });
        Ok(vec![Request::StartTask(task)])
    }

    fn toggle_breakpoint(&mut self, model: &ViewModel, selection: &mut Selection) -> Response {
        let is_set;
        let subject;
        if let Some(name) = selection.rule_name(model) {
            subject = format!("the rule {name}");
            is_set = toggle(&mut self.breakpoints.rules, name);
        } else {
            let span = selection.nearest_token(model).ok_or("there is no token")?;
            subject = format!("the token {}", quoted(span.of(&model.analysis.text)));
            is_set = toggle(&mut self.breakpoints.tokens, span.start());
        }
        Ok(vec![Request::Notify(if is_set {
            format!("breakpoint on {subject}; while stepping, c runs to it")
        } else {
            format!("no more breakpoint on {subject}")
        })])
    }

    pub fn clear_rule_breakpoints(&mut self) {
        self.breakpoints.rules.clear();
    }

    /// Moves the breakpoints on tokens along with an edit of the input.
    pub fn follow_edit(&mut self, edit: &Edit) {
        let offsets = self.breakpoints.tokens.iter();
        self.breakpoints.tokens = offsets
            .filter_map(|&offset| edit.map_offset(offset))
            .collect();
    }

    /// After a new analysis, stays at the nearest step that still applies. After any move, lands on
    /// a step that is shown. That waits until now because the worker finds the key steps.
    pub fn follow_analysis(
        &mut self,
        timeline: &Timeline,
        corresponding_step: Option<usize>,
        every_step: bool,
    ) {
        let Some(mut position) = self.position else {
            return;
        };
        if position.phase == Phase::Parsing
            && let Some(number) = corresponding_step
        {
            position.number = number;
            self.came_from = number;
        }
        position = position.clamped(timeline);
        if timeline.is_prepared(Cache::Steps) {
            let shown = timeline.shown_steps(position.phase, every_step);
            position.number = shown.landing(self.came_from, position.number);
            self.came_from = position.number;
        }
        self.has_shown_lexing |= position.phase == Phase::Lexing;
        self.position = Some(position);
    }

    /// From the last step, playing starts again at the first.
    fn play_or_pause(&mut self, timeline: &Timeline) {
        if self.next_step_at.take().is_some() {
            return;
        }
        match self.position {
            Some(now) if now.number + 1 < timeline.steps_in(now.phase) => {}
            now => self.go_to(StepPosition::start_of(
                now.map_or(Phase::Parsing, |now| now.phase),
            )),
        }
        self.next_step_at = Some(Instant::now() + self.interval());
    }

    fn set_speed(&mut self, index: usize) -> Response {
        self.speed_index = index.min(SPEEDS.len() - 1);
        let message = format!("steps a second: {}", self.speed());
        Ok(vec![Request::Notify(message)])
    }

    fn interval(&self) -> Duration {
        Duration::from_secs(1) / self.speed()
    }

    /// Plays the step that is due, or waits another interval if the analysis is not there. Playing
    /// stops at the last step and at a breakpoint.
    pub fn play_next(&mut self, timeline: Option<&Timeline>, every_step: bool, now: Instant) {
        if let Some(timeline) = timeline
            && let Some(StepPosition { phase, number }) = self.position
        {
            let shown = timeline.shown_steps(phase, every_step);
            let next = shown.index_of(number) + 1;
            self.go_to(StepPosition {
                phase,
                number: shown.number_at(next),
            });
            let is_breakpoint = |number| {
                phase == Phase::Parsing && timeline.is_breakpoint(number, &self.breakpoints)
            };
            if next >= shown.last_index() || shown.run_at(next).any(is_breakpoint) {
                return;
            }
        }
        self.next_step_at = Some(now + self.interval());
    }
}

/// A search for an event that finds none stays where it is. Any other search runs to the end.
fn after_failed_seek(
    timeline: &Timeline,
    from: usize,
    target: SeekTarget,
    direction: Direction,
) -> Vec<Request> {
    let (end, relation) = match direction {
        Direction::Forward => (timeline.analysis.steps().saturating_sub(1), "after"),
        Direction::Back => (0, "before"),
    };
    let go_to = |number| Request::GoToStep(StepPosition::parsing(number));
    let warn = |what| Request::Warn(format!("there is no {what} {relation} this step"));
    match target {
        SeekTarget::Match => vec![go_to(from), warn("match")],
        SeekTarget::Backtrack => vec![go_to(from), warn("backtrack")],
        SeekTarget::Breakpoint => vec![go_to(end), warn("breakpoint")],
        SeekTarget::Over | SeekTarget::Out => vec![go_to(end)],
    }
}

/// Goes to the step that built the selected node.
fn go_to_selected_node(model: &ViewModel, selection: &mut Selection) -> Response {
    let tree = model.tree().ok_or(NO_TREE)?;
    let node = selection.node(model, &tree).ok_or("there is no node")?;
    let mut stable_id = None;
    if let Stage::Parsing(parser_state) = &model.stage {
        if parser_state.shares_trees() {
            let run = parser_state.step.run;
            let number = model.timeline.step_of_event(run, tree.built_at(node));
            return Ok(vec![Request::GoToStep(StepPosition::parsing(number))]);
        }
        // This step has a tree of its own, so the node has to be found again in the finished tree.
        stable_id = Some(tree.stable_id(node));
    }
    let kind = model.view.tree;
    let task = Task::expiring(move |timeline, _| {
        let not_found = "this node is no part of the parse that is shown";
        let finished = timeline.analysis.view(kind).ok_or(not_found)?;
        let node = match stable_id {
            Some(stable_id) => finished.find(stable_id).ok_or(not_found)?,
            None => node,
        };
        let number = timeline.step_that_built(&finished, node);
        Ok(vec![Request::GoToStep(StepPosition::parsing(number))])
    });
    Ok(vec![Request::StartTask(task)])
}

/// Removes a value that is in the set, or adds one that is not. Says whether it is in the set now.
fn toggle<T: Ord>(set: &mut BTreeSet<T>, value: T) -> bool {
    if set.remove(&value) {
        return false;
    }
    set.insert(value);
    true
}
