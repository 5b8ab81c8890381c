//! The log of a parse: one event of eight bytes for each step. Trees, the stepper and the costs
//! all derive from it, so what is shown is what ran.

use std::sync::OnceLock;

use crate::grammar::{ExprId, Grammar, RuleId};
use crate::util::{Arena, index_type};

const LONGEST_PHRASE: usize = 200;
const MOST_PHRASES: usize = 10_000;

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

/// The steps of a parse. Most calls are short and come again and again, such as that of `factor` on a
/// number. Their events are stored once, as a phrase, and the log only says where each is echoed.
#[derive(Debug, Default)]
pub struct Trace {
    pub(super) log: Vec<Entry>,
    /// The events of one call each, with the tokens counted from its start.
    pub(super) phrases: Arena<PhraseId, Box<[Event]>>,
    len: usize,
    /// Pairs of a step and an earlier one, in order: for a backtrack the start of its attempt, and
    /// for a recall the end of the call that it remembers.
    pub(super) origins: Vec<(u32, u32)>,
    /// Every event in a row, once something has asked for one by its number.
    events: OnceLock<Vec<Event>>,
}

index_type!(PhraseId(u16));

#[derive(Clone, Copy, Debug)]
pub(super) enum Entry {
    Event(Event),
    Echo { phrase: PhraseId, at: u32 },
}

impl Trace {
    pub(super) fn for_tokens(tokens: usize) -> Self {
        Self { log: Vec::with_capacity(8 * tokens), ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Event> {
        self.log.iter().flat_map(|entry| self.events_of(entry))
    }

    pub fn events(&self) -> &[Event] {
        self.events.get_or_init(|| {
            let mut events = Vec::with_capacity(self.len);
            self.iter().for_each(|event| events.push(event));
            events
        })
    }

    fn events_of<'a>(
        &'a self,
        entry: &'a Entry,
    ) -> impl DoubleEndedIterator<Item = Event> + ExactSizeIterator {
        let (events, offset) = match entry {
            Entry::Event(event) => (std::slice::from_ref(event), 0),
            Entry::Echo { phrase, at } => (&*self.phrases[*phrase], *at),
        };
        events.iter().map(move |event| Event { consumed: event.consumed + offset, ..*event })
    }

    pub(super) fn push(&mut self, event: Event) {
        self.log.push(Entry::Event(event));
        self.len += 1;
    }

    pub(super) fn push_with_origin(&mut self, event: Event, origin: u32) {
        self.origins.push((self.len as u32, origin));
        self.push(event);
    }

    /// Keeps the events from `step` on as a phrase, if they refer to no other step and are few.
    pub(super) fn keep_phrase(&mut self, step: u32, at: u32) -> Option<PhraseId> {
        let count = self.len - step as usize;
        if count > LONGEST_PHRASE
            || self.phrases.len() == MOST_PHRASES
            || self.origins.last().is_some_and(|&(last, _)| last >= step)
        {
            return None;
        }
        let mut events: Box<[Event]> = self
            .iter()
            .rev()
            .take(count)
            .map(|event| Event { consumed: event.consumed - at, ..event })
            .collect();
        events.reverse();
        Some(self.phrases.push(events))
    }

    /// Records a phrase again at a token, and gives its last event.
    pub(super) fn echo(&mut self, phrase: PhraseId, at: usize) -> Event {
        let events = &self.phrases[phrase];
        self.log.push(Entry::Echo { phrase, at: at as u32 });
        self.len += events.len();
        events[events.len() - 1]
    }

    /// The earlier step that a backtrack or a recall refers to.
    pub fn origin(&self, step: usize) -> Option<usize> {
        let found = self.origins.binary_search_by_key(&step, |&(at, _)| at as usize).ok()?;
        Some(self.origins[found].1 as usize)
    }

    /// How many tokens were consumed before a step.
    pub fn consumed_before(&self, step: usize) -> usize {
        step.checked_sub(1).map_or(0, |before| self.events()[before].consumed())
    }
}
