//! The storage of a trace's events, with a cache of short calls. This is only for speed and memory:
//! from outside, an [`EventLog`] is a list of events. A reader can skip this file.
//!
//! Most steps of a parse belong to calls that consume at most one token, such as that of `term` on
//! a lone number. Such a call has looked at two tokens at most, so it takes the same steps wherever
//! it meets the same two kinds of token. Its events are stored once. When it comes again the parser
//! does not run it, and the log gains one entry that stands for all its events. On irregular
//! arithmetic, the whole program is about 1.6 times as fast for it.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::{Event, EventKind, Trace};
use crate::grammar::ExprId;
use crate::language::{Fold, Language, Part};
use crate::lexer::Token;
use crate::util::{Arena, Id, index_type};

const MAX_EVENTS_PER_CALL: usize = 200;
const MAX_CACHED_CALLS: usize = 10_000;
const STEPS_PER_INDEX_ENTRY: usize = 16;

index_type!(CachedCallId(u16));

#[derive(Debug, Default)]
pub(super) struct EventLog {
    entries: Vec<Entry>,
    /// The number of events that the entries stand for.
    len: usize,
    /// The events of each cached call, as if it began at token 0.
    calls: Arena<CachedCallId, Box<[Event]>>,
    calls_by_key: FxHashMap<CallKey, CachedCallId>,
    /// Where to start looking for every sixteenth step. It is made when an event is first asked for
    /// by its step.
    index: OnceLock<Vec<IndexEntry>>,
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    Event(Event),
    Call(CallAt),
}

/// A cached call that begins at `token`. It is packed, so that an entry is no larger than an event.
#[derive(Clone, Copy, Debug)]
#[repr(Rust, packed(2))]
struct CallAt {
    call: CachedCallId,
    token: u32,
}

const _: () = assert!(size_of::<Entry>() == size_of::<Event>());

#[derive(Clone, Copy, Debug)]
struct IndexEntry {
    entry: u32,
    /// The step of that entry's first event.
    first_step: u32,
}

/// A call in the grammar and the kinds of the next two tokens, in one number that is quick to hash.
#[derive(Debug, PartialEq, Eq, Hash)]
struct CallKey(u64);

impl CallKey {
    fn new(call: ExprId, tokens: &[Token], position: usize) -> Self {
        let first = Token::kind_at(tokens, position).index() as u64;
        let second = Token::kind_at(tokens, position + 1).index() as u64;
        Self((call.index() as u64) << 32 | first << 16 | second)
    }
}

/// The same event, so many tokens later.
fn shifted(event: Event, tokens: usize) -> Event {
    Event::new(event.kind, event.expr, event.consumed() + tokens)
}

impl Trace {
    /// Offers the cache the call that has just ended, whose `Enter` is at `first_step`. One that
    /// has backtracked is not taken, since it may have looked further than its last token.
    #[inline]
    pub(super) fn offer_call(&mut self, first_step: u32, consumed_tokens: usize, tokens: &[Token]) {
        let count = self.len() - first_step as usize;
        if consumed_tokens > 1 || count > MAX_EVENTS_PER_CALL {
            return;
        }
        let has_backtracked = self
            .back_references
            .last()
            .is_some_and(|last| last.step >= first_step);
        if !has_backtracked && self.events.calls.len() < MAX_CACHED_CALLS {
            self.events.cache_last_events(count, tokens);
        }
    }
}

impl EventLog {
    pub fn with_capacity(entries: usize) -> Self {
        Self {
            entries: Vec::with_capacity(entries),
            ..Self::default()
        }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn push(&mut self, event: Event) {
        self.entries.push(Entry::Event(event));
        self.len += 1;
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Event> {
        self.entries.iter().flat_map(|entry| {
            let (events, shift) = self.events_of(entry);
            events.iter().map(move |&event| shifted(event, shift))
        })
    }

    pub fn get(&self, step: usize) -> Event {
        let start = self.index()[step / STEPS_PER_INDEX_ENTRY];
        let mut entry = start.entry as usize;
        let mut offset = step - start.first_step as usize;
        loop {
            let (events, shift) = self.events_of(&self.entries[entry]);
            if let Some(&event) = events.get(offset) {
                return shifted(event, shift);
            }
            offset -= events.len();
            entry += 1;
        }
    }

    /// If `call` at the token `position` is cached, adds its events and returns the last, which is
    /// its `Leave` or its `Fail`.
    #[inline]
    pub fn push_cached_call(
        &mut self,
        call: ExprId,
        tokens: &[Token],
        position: usize,
    ) -> Option<Event> {
        let call = *self
            .calls_by_key
            .get(&CallKey::new(call, tokens, position))?;
        self.entries.push(Entry::Call(CallAt {
            call,
            token: position as u32,
        }));
        let events = &self.calls[call];
        self.len += events.len();
        Some(shifted(events[events.len() - 1], position))
    }

    #[cold]
    fn cache_last_events(&mut self, count: usize, tokens: &[Token]) {
        let mut events: Vec<Event> = self.iter().rev().take(count).collect();
        if events.iter().any(|event| event.kind == EventKind::Climb) {
            // `abridge` does not know how an operator nests a call.
            return;
        }
        events.reverse();
        let enter = events[0];
        for event in &mut events {
            *event = Event::new(event.kind, event.expr, event.consumed() - enter.consumed());
        }
        let call = self.calls.push(events.into());
        self.calls_by_key
            .insert(CallKey::new(enter.expr, tokens, enter.consumed()), call);
    }

    /// Calls `visit` with every step and its event.
    pub fn for_each(&self, visit: impl FnMut(usize, Event)) {
        self.for_each_of(&self.calls, visit);
    }

    /// The same, but it may leave out events that make no difference to the finished AST. The steps
    /// are then in order, and no longer exact.
    pub fn for_each_abridged(&self, language: &Language, visit: impl FnMut(usize, Event)) {
        let calls = self
            .calls
            .iter()
            .map(|events| abridge(events, language))
            .collect();
        self.for_each_of(&calls, visit);
    }

    #[inline]
    fn for_each_of(
        &self,
        calls: &Arena<CachedCallId, Box<[Event]>>,
        mut visit: impl FnMut(usize, Event),
    ) {
        let mut step = 0;
        for entry in &self.entries {
            let (all, shift) = self.events_of(entry);
            let visited = match *entry {
                Entry::Event(_) => all,
                Entry::Call(CallAt { call, .. }) => &calls[call],
            };
            for (offset, &event) in visited.iter().enumerate() {
                visit(step + offset, shifted(event, shift));
            }
            step += all.len();
        }
    }

    /// The events that an entry stands for, and the tokens by which to shift them.
    fn events_of<'a>(&'a self, entry: &'a Entry) -> (&'a [Event], usize) {
        match entry {
            Entry::Event(event) => (std::slice::from_ref(event), 0),
            &Entry::Call(CallAt { call, token }) => (&self.calls[call], token as usize),
        }
    }

    fn index(&self) -> &[IndexEntry] {
        self.index.get_or_init(|| {
            let mut index = Vec::new();
            let mut step = 0;
            for (number, entry) in self.entries.iter().enumerate() {
                let (events, _) = self.events_of(entry);
                let found = IndexEntry {
                    entry: number as u32,
                    first_step: step as u32,
                };
                step += events.len();
                index.resize(step.div_ceil(STEPS_PER_INDEX_ENTRY), found);
            }
            index
        })
    }
}

/// A call that `abridge` has entered and not yet left.
struct OpenCall {
    enter: Event,
    /// The `Try` of its latest alternative.
    alternative: Option<Event>,
    /// What is kept of each of its matches and successful calls.
    children: Vec<Vec<Event>>,
}

/// The events of a cached call without its failed attempts, its loops, and its chain rules such as
/// `term ::= factor`, which only pass a node on.
fn abridge(events: &[Event], language: &Language) -> Box<[Event]> {
    if let Some(words) = &language.words {
        return match events {
            [.., last] if last.kind == EventKind::Fail => Box::default(),
            &[enter, .., leave] if words.word_of(enter.expr).is_some() => [enter, leave].into(),
            _ => events.into(),
        };
    }
    let mut open_calls: Vec<OpenCall> = Vec::new();
    for &event in events {
        let kept = match event.kind {
            EventKind::Enter => {
                open_calls.push(OpenCall {
                    enter: event,
                    alternative: None,
                    children: Vec::new(),
                });
                continue;
            }
            EventKind::Try if language.grammar.expr_info[event.expr].is_alternative => {
                if let Some(call) = open_calls.last_mut() {
                    call.alternative = Some(event);
                }
                continue;
            }
            EventKind::Fail => {
                open_calls.pop();
                continue;
            }
            EventKind::Match => vec![event],
            EventKind::Repeat | EventKind::Stop
                if matches!(language.plan.folds[event.expr], Some(Fold::Round { .. })) =>
            {
                vec![event]
            }
            EventKind::Leave => open_calls
                .pop()
                .map_or(Vec::new(), |call| call.close(event, language)),
            _ => continue,
        };
        match open_calls.last_mut() {
            Some(caller) => caller.children.push(kept),
            None => return kept.into(),
        }
    }
    Box::default()
}

impl OpenCall {
    /// What is kept of the call, now that it ends with `leave`.
    fn close(self, leave: Event, language: &Language) -> Vec<Event> {
        let Language { grammar, plan, .. } = language;
        let body = grammar.rules[grammar.rule_of_call(leave.expr)].body;
        let alternative = self.alternative.map_or(body, |tried| tried.expr);
        let is_plain = |call: Event| {
            plan.parts[call.expr] == Part::Operand
                && !plan.is_spliced[grammar.rule_of_call(call.expr)]
        };
        let mut events = vec![self.enter];
        if let [only] = &self.children[..]
            && let [inner, inside @ .., _] = &only[..]
            && grammar.expr_info[alternative].action.is_none()
            && is_plain(leave)
            && is_plain(*inner)
        {
            // The outer call takes over the alternative of the inner one, and builds its node.
            if inside
                .first()
                .is_none_or(|first| first.kind != EventKind::Try)
            {
                let body = grammar.rules[grammar.rule_of_call(inner.expr)].body;
                events.push(Event::new(EventKind::Try, body, inner.consumed()));
            }
            events.extend(inside);
        } else {
            events.extend(self.alternative);
            events.extend(self.children.concat());
        }
        events.push(leave);
        events
    }
}
