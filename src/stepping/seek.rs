//! Finds the next step of some kind, in either direction.

use std::collections::BTreeSet;

use crate::analysis::Analysis;
use crate::parser::Happening;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Back,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// The next step that is no deeper, so that a whole call is passed at once.
    Over,
    /// The end of the current call, or going back, its beginning.
    Out,
    Match,
    Backtrack,
    Breakpoint,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Breakpoints {
    /// Rules, by name, at whose calls to stop.
    pub rules: BTreeSet<String>,
    /// Tokens, by their offsets, at whose matches to stop.
    pub tokens: BTreeSet<usize>,
}

impl Direction {
    /// The numbers after or before `from`, nearest first, out of `count`.
    pub fn from(self, from: usize, count: usize) -> impl Iterator<Item = usize> {
        let (later, earlier) = if self == Self::Forward { (from + 1..count, 0..0) } else { (0..0, 0..from) };
        later.chain(earlier.rev())
    }
}

impl Analysis {
    pub fn seek(
        &self,
        from: usize,
        direction: Direction,
        goal: Goal,
        breakpoints: &Breakpoints,
    ) -> Option<usize> {
        let depth = self.step(from).depth();
        direction.from(from, self.steps()).find(|&number| {
            let step = self.step(number);
            match (goal, step.event().map(|event| event.what)) {
                (Goal::Over, _) => step.depth() <= depth,
                (Goal::Out, _) => step.depth() < depth,
                (Goal::Match, what) => what == Some(Happening::Match),
                (Goal::Backtrack, what) => what == Some(Happening::Backtrack),
                (Goal::Breakpoint, _) => self.is_breakpoint(number, breakpoints),
            }
        })
    }

    pub fn is_breakpoint(&self, number: usize, breakpoints: &Breakpoints) -> bool {
        let (step, grammar) = (self.step(number), &self.language.grammar);
        step.event().is_some_and(|event| match event.what {
            Happening::Enter => {
                breakpoints.rules.contains(&grammar.rules[grammar.rule_of_call(event.expr)].name)
            }
            Happening::Match => {
                breakpoints.tokens.contains(&step.run.tokens[event.consumed() - 1].span.start())
            }
            _ => false,
        })
    }

    /// The step of this analysis that is nearest to a step of an `old` one: the same step if the two
    /// agree until then, and otherwise the last on which they do.
    pub fn step_like(&self, old: &Self, number: usize) -> usize {
        let agree = |&number: &usize| self.step(number).event() == old.step(number).event();
        (0..=number).take(self.steps().min(old.steps())).take_while(agree).last().unwrap_or(0)
    }
}
