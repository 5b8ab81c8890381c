//! The trace: the list of all that the parser did, one event a step. The parser builds no tree.
//! Trees, the stepper and the costs are all made from the trace, so what is shown is what ran.
//!
//! With `sum ::= number { '+' number }`, the input `1 + 2` leaves these events under `predictive`:
//!
//! ```text
//! kind       expr             consumed
//! Enter      sum              0
//!   Match    number           1
//!   Repeat   { '+' number }   1
//!   Match    '+'              2
//!   Match    number           3
//!   Stop     { '+' number }   3
//! Leave      sum              3
//! Accept     sum              3
//! ```
//!
//! `Enter` and `Leave` nest like brackets, and what lies between them is the children of a node of
//! the parse tree. Nothing is ever taken out of a trace: an attempt that fails is followed by a
//! `Backtrack`.
//!
//! Under `all`, calls interleave: one `Enter` can have many `Leave`s or none, and no event refers
//! back to another. Trees then come from the `forest`, which gives each parse as events that nest.

use super::call_cache::EventLog;
use crate::grammar::{ExprId, Grammar, RuleId};

/// One step of the parser, in eight bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    pub kind: EventKind,
    /// The part of the grammar that the step is about.
    pub expr: ExprId,
    /// How many tokens are consumed after the step. This is also the index of the lookahead.
    consumed: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    /// A call of a rule begins.
    Enter,
    /// The call succeeds.
    Leave,
    /// The call fails.
    Fail,
    /// The parser tries an alternative.
    Try,
    /// A repetition or an option goes into its body.
    Repeat,
    /// A repetition or an option is done.
    Stop,
    /// In precedence climbing, an operator takes all that its call has parsed so far as its left
    /// operand. The expression is that operand: the first `e` of `e '+' e`.
    Climb,
    /// The same operator binds too loosely for this call, which therefore ends.
    Decline,
    /// A predicate begins to look ahead. The steps of its body follow, and then a `Backtrack` if
    /// they took a token.
    LookAhead,
    /// The predicate holds. One that does not is a `Mismatch`.
    Hold,
    /// A terminal matches the lookahead, and consumes it.
    Match,
    /// A terminal does not match the lookahead, a predicate does not hold, or the expression is
    /// `∅`.
    Mismatch,
    /// `ε` matches.
    Empty,
    /// The lookahead rules out every alternative here, or is an operator that cannot be chained.
    DeadEnd,
    /// An attempt is given up, with the tokens that it consumed and the nodes that it made. Under
    /// `all`, the parser turns to another alternative that was waiting.
    Backtrack,
    /// A call succeeds at once, because its rule has succeeded at this token before. Under `all`, a
    /// caller resumes with a result of a shared call. In an abridged parse, this stands for all the
    /// steps that are left out.
    MemoHit,
    /// A call fails at once, because its rule has failed at this token before.
    MemoFailure,
    /// Under `all`, a call waits for the results of an earlier call of its rule at the same token.
    Share,
    /// Under `all`, a second derivation reaches a node of the forest that is there already.
    Merge,
    /// A rule has called itself without consuming a token.
    LeftRecursion,
    /// The last event of a parse that succeeds.
    Accept,
    /// The last event of a parse that fails.
    Reject,
}

impl EventKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Enter => "enter",
            Self::Leave => "leave",
            Self::Fail => "fail",
            Self::Try => "try",
            Self::Repeat | Self::Climb => "repeat",
            Self::Stop | Self::Decline => "stop",
            Self::LookAhead => "look-ahead",
            Self::Hold => "hold",
            Self::Match => "match",
            Self::Mismatch => "mismatch",
            Self::Empty => "empty",
            Self::DeadEnd => "dead-end",
            Self::Backtrack => "backtrack",
            Self::MemoHit | Self::MemoFailure | Self::Share => "memo",
            Self::Merge => "merge",
            Self::LeftRecursion => "left-recursion",
            Self::Accept => "accept",
            Self::Reject => "reject",
        }
    }
}

impl Event {
    pub fn new(kind: EventKind, expr: ExprId, consumed: usize) -> Self {
        Self {
            kind,
            expr,
            consumed: consumed as u32,
        }
    }

    pub fn consumed(self) -> usize {
        self.consumed as usize
    }

    /// The rule whose step it is. The start and the end of a call belong to the rule that is
    /// called.
    pub fn rule(self, grammar: &Grammar) -> RuleId {
        match self.kind {
            EventKind::Enter | EventKind::Leave | EventKind::Fail => {
                grammar.rule_of_call(self.expr)
            }
            _ => grammar.expr_info[self.expr].rule,
        }
    }
}

/// The events of a parse. An event's index in the trace is its step, counting from 0.
#[derive(Debug, Default)]
pub struct Trace {
    pub(super) events: EventLog,
    /// In the order of their steps. They are kept apart so that an event stays small.
    pub(super) back_references: Vec<BackReference>,
}

/// Points from a `Backtrack` to the first step of the attempt that it gives up, or from a `MemoHit`
/// to the `Leave` of the call whose result it uses.
#[derive(Clone, Copy, Debug)]
pub(super) struct BackReference {
    pub step: u32,
    pub target: u32,
}

impl Trace {
    pub(super) fn for_tokens(tokens: usize) -> Self {
        Self {
            events: EventLog::with_capacity(8 * tokens),
            back_references: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.events.len()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Event> {
        self.events.iter()
    }

    pub fn event(&self, step: usize) -> Event {
        self.events.get(step)
    }

    /// How many tokens were consumed before a step.
    pub fn consumed_before(&self, step: usize) -> usize {
        match step {
            0 => 0,
            _ => self.event(step - 1).consumed(),
        }
    }

    pub(super) fn push(&mut self, event: Event) {
        self.events.push(event);
    }

    /// Adds a `Backtrack` or a `MemoHit` that refers to the earlier step `target`.
    pub(super) fn push_referring_to(&mut self, event: Event, target: u32) {
        let step = self.len() as u32;
        self.back_references.push(BackReference { step, target });
        self.push(event);
    }

    /// The earlier step that a `Backtrack` or a `MemoHit` refers to.
    pub(super) fn target_of(&self, step: usize) -> Option<usize> {
        let references = &self.back_references;
        let found = references
            .binary_search_by_key(&step, |reference| reference.step as usize)
            .ok()?;
        Some(references[found].target as usize)
    }
}
