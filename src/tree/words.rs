//! Joins the characters of a parse into words, for a grammar with no lexer. It also hides what
//! spacing and predicates match.

use crate::grammar::ExprId;
use crate::language::Words;
use crate::lexer::{Token, TokenOrigin};
use crate::parser::{EventKind, EventSink, ReplayEvent};

/// A word, from the character `start` up to `end`.
#[derive(Clone, Copy, Debug)]
pub struct WordMatch {
    pub expr: ExprId,
    start: usize,
    end: usize,
    /// The last step that was a part of it.
    pub step: u32,
}

impl WordMatch {
    /// The word as one token. It counts as supplied if all its characters are.
    pub fn token(self, characters: &[Token]) -> Token {
        let mut own = characters[self.start..self.end].iter();
        Token {
            span: Token::span_between(characters, self.start, self.end),
            ..*own
                .find(|each| each.origin == TokenOrigin::Typed)
                .unwrap_or(&characters[self.start])
        }
    }
}

/// A word ends at the first event that is no part of it.
#[derive(Debug)]
pub struct WordReader<'a> {
    words: &'a Words,
    open: Option<WordMatch>,
    /// The calls that are active inside the open word.
    depth: usize,
    consumed: usize,
}

impl<'a> WordReader<'a> {
    pub fn new(words: &'a Words) -> Self {
        Self {
            words,
            open: None,
            depth: 0,
            consumed: 0,
        }
    }

    /// The word that has ended before an event, if any, and whether the event is outside all words.
    #[inline]
    pub fn read(
        &mut self,
        ReplayEvent { event, step, .. }: ReplayEvent,
    ) -> (Option<WordMatch>, bool) {
        let start = std::mem::replace(&mut self.consumed, event.consumed());
        let mut finished = None;
        if self.depth == 0 {
            let word = self.words.word_at(event);
            if word != self.open.map(|open| open.expr) {
                let is_given_up =
                    word.is_none() && matches!(event.kind, EventKind::Backtrack | EventKind::Fail);
                finished = self.finish();
                if is_given_up {
                    finished = None;
                }
                self.open = word.map(|expr| WordMatch {
                    expr,
                    start,
                    end: start,
                    step,
                });
            }
        }
        let Some(open) = &mut self.open else {
            return (finished, true);
        };
        open.end = event.consumed();
        open.step = step;
        match event.kind {
            EventKind::Enter => self.depth += 1,
            EventKind::Leave | EventKind::Fail => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        (finished, false)
    }

    /// Ends the open word. One that has matched nothing is no word.
    #[inline]
    pub fn finish(&mut self) -> Option<WordMatch> {
        self.open
            .take()
            .filter(|word| word.end > word.start && self.words.is_terminal(word.expr))
    }
}

/// Collects the words of a parse that are never given back.
#[derive(Debug)]
pub struct WordList<'a> {
    reader: WordReader<'a>,
    found: Vec<WordMatch>,
}

impl<'a> WordList<'a> {
    pub fn new(words: &'a Words) -> Self {
        Self {
            reader: WordReader::new(words),
            found: Vec::new(),
        }
    }

    /// The words that were typed. Their kinds are those of [`Words`].
    pub fn tokens(mut self, characters: &[Token]) -> Vec<Token> {
        self.found.extend(self.reader.finish());
        let tokens = self.found.iter().map(|word| Token {
            kind: self.reader.words.kind_of(word.expr),
            ..word.token(characters)
        });
        tokens
            .filter(|token| token.origin == TokenOrigin::Typed)
            .collect()
    }
}

impl EventSink for WordList<'_> {
    #[inline]
    fn feed(&mut self, replayed: ReplayEvent) {
        let (finished, is_outside) = self.reader.read(replayed);
        self.found.extend(finished);
        if is_outside && replayed.event.kind == EventKind::Backtrack {
            while self
                .found
                .pop_if(|word| word.step > replayed.undo_after)
                .is_some()
            {}
        }
    }
}
