//! The log of a parse: one event of eight bytes for each step. Trees, the stepper and the costs
//! all derive from it, so what is shown is what ran.

use crate::grammar::{ExprId, Grammar, RuleId};
use crate::text::words::counted;
use crate::util::Arena;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    pub what: Happening,
    /// The part of the grammar that it happens to.
    pub expr: ExprId,
    /// How many tokens are consumed after it.
    consumed: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Happening {
    /// A call begins.
    Enter,
    /// A call succeeds.
    Leave,
    /// A call fails.
    Fail,
    /// An alternative is tried.
    Try,
    /// A repetition or an option goes into its body.
    Repeat,
    /// A repetition or an option is done.
    Stop,
    /// A terminal takes a token.
    Match,
    /// A terminal does not fit the token, or the expression is `∅`.
    Mismatch,
    /// `ε` matches.
    Empty,
    /// The lookahead fits no way on from this expression.
    DeadEnd,
    /// An attempt is given up, with all that it took and built.
    Backtrack,
    /// A call is answered with a remembered success.
    Recall,
    /// A call is answered with a remembered failure.
    RecallFailure,
    /// Under `all`, a call joins an earlier call of its rule at the same token.
    Share,
    /// Under `all`, a second way reaches a place that has been reached before.
    Merge,
    /// A rule has called itself without taking a token.
    LeftRecursion,
    Accept,
    Reject,
}

impl Happening {
    pub fn name(self) -> &'static str {
        match self {
            Self::Enter => "enter",
            Self::Leave => "leave",
            Self::Fail => "fail",
            Self::Try => "try",
            Self::Repeat => "repeat",
            Self::Stop => "stop",
            Self::Match => "match",
            Self::Mismatch => "mismatch",
            Self::Empty => "empty",
            Self::DeadEnd => "dead-end",
            Self::Backtrack => "backtrack",
            Self::Recall | Self::RecallFailure | Self::Share => "memo",
            Self::Merge => "merge",
            Self::LeftRecursion => "left-recursion",
            Self::Accept => "accept",
            Self::Reject => "reject",
        }
    }
}

impl Event {
    pub fn new(what: Happening, expr: ExprId, consumed: usize) -> Self {
        Self { what, expr, consumed: consumed as u32 }
    }

    pub fn consumed(self) -> usize {
        self.consumed as usize
    }

    /// The rule whose step it is. A call's beginning and end are those of the rule that is called.
    pub fn rule(self, grammar: &Grammar) -> RuleId {
        match self.what {
            Happening::Enter | Happening::Leave | Happening::Fail => grammar.rule_of_call(self.expr),
            _ => grammar.sites[self.expr].rule,
        }
    }
}

#[derive(Debug, Default)]
pub struct Trace {
    events: Vec<Event>,
    /// Pairs of a step and an earlier one, in order: for a backtrack the start of its attempt, and
    /// for a recall the end of the call that it remembers.
    pub(super) origins: Vec<(u32, u32)>,
}

/// What a parse, or one rule in it, took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cost {
    pub steps: usize,
    pub backtracks: usize,
    /// Matches of a token that had been matched before.
    pub reread: usize,
}

impl Trace {
    pub(super) fn for_tokens(tokens: usize) -> Self {
        Self { events: Vec::with_capacity(16 * tokens), origins: Vec::new() }
    }

    pub fn events(&self) -> &[Event] {
        &self.events
    }

    pub fn len(&self) -> usize {
        self.events.len()
    }

    pub(super) fn push(&mut self, event: Event) {
        self.events.push(event);
    }

    pub(super) fn push_with_origin(&mut self, event: Event, origin: u32) {
        self.origins.push((self.events.len() as u32, origin));
        self.events.push(event);
    }

    /// The earlier step that a backtrack or a recall refers to.
    pub fn origin(&self, step: usize) -> Option<usize> {
        let found = self.origins.binary_search_by_key(&step, |&(at, _)| at as usize).ok()?;
        Some(self.origins[found].1 as usize)
    }

    /// How many tokens were consumed before a step.
    pub fn consumed_before(&self, step: usize) -> usize {
        step.checked_sub(1).map_or(0, |before| self.events[before].consumed())
    }

    /// The cost of each rule, without that of the rules which it calls.
    pub fn costs(&self, grammar: &Grammar) -> Arena<RuleId, Cost> {
        let mut costs = grammar.rules.table(Cost::default());
        let (mut read, mut before) = (0, 0);
        for event in &self.events {
            let cost = &mut costs[event.rule(grammar)];
            cost.steps += 1;
            cost.backtracks += usize::from(event.what == Happening::Backtrack && event.consumed < before);
            if event.what == Happening::Match {
                cost.reread += usize::from(event.consumed <= read);
                read = read.max(event.consumed);
            }
            before = event.consumed;
        }
        costs
    }
}

impl<'a> std::iter::Sum<&'a Self> for Cost {
    fn sum<Costs: Iterator<Item = &'a Self>>(costs: Costs) -> Self {
        costs.fold(Self::default(), |sum, cost| Self {
            steps: sum.steps + cost.steps,
            backtracks: sum.backtracks + cost.backtracks,
            reread: sum.reread + cost.reread,
        })
    }
}

impl std::fmt::Display for Cost {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            out,
            "{}, {}, {} read again",
            counted(self.steps, "step"),
            counted(self.backtracks, "backtrack"),
            counted(self.reread, "token")
        )
    }
}
