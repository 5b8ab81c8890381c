//! Lexer rules, as flex and ANTLR have them. The longest match wins, and then the earlier rule.
//! Each rule belongs to a mode, which flex calls a start condition, and may change the mode.

use super::alphabet::CharSet;
use crate::grammar::TerminalId;

/// A sample is looked for only through so many fragments that call one another.
const DEEPEST_SAMPLE: usize = 100;
const LONGEST_SAMPLE: usize = 200;

#[derive(Debug, Default)]
pub struct LexerRules {
    /// In the order of their priority.
    pub rules: Vec<LexerRule>,
    /// What [`Regex::Call`] refers to.
    pub fragments: Vec<Regex>,
}

#[derive(Debug)]
pub struct LexerRule {
    pub regex: Regex,
    /// The lexer starts in mode 0.
    pub mode: usize,
    pub needs_line_start: bool,
    /// Set if the end of the match is trailing context, which is read again.
    pub cut: Option<Cut>,
    pub outcome: RuleAction,
    pub mode_changes: Vec<ModeChange>,
}

/// Where a token ends within its match, in characters.
#[derive(Clone, Copy, Debug)]
pub enum Cut {
    AfterFirst(usize),
    BeforeLast(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RuleAction {
    Token(TerminalId),
    Skip,
    /// The text becomes the start of whatever is matched next.
    More,
}

#[derive(Clone, Copy, Debug)]
pub enum ModeChange {
    Set(usize),
    Push(usize),
    Pop,
}

/// A regular expression, but for the calls, which may be recursive.
#[derive(Clone, Debug)]
pub enum Regex {
    Char(CharSet),
    Sequence(Vec<Regex>),
    /// With no alternative, it matches nothing.
    Choice(Vec<Regex>),
    Repeat {
        body: Box<Regex>,
        min: u32,
        max: Option<u32>,
        is_greedy: bool,
    },
    Call(usize),
    EndOfInput,
}

impl Cut {
    /// The bytes of a match that are the token.
    pub fn length_in(self, matched: &str) -> usize {
        let mut ends = matched
            .char_indices()
            .map(|(offset, _)| offset)
            .chain([matched.len()]);
        match self {
            Self::AfterFirst(count) => ends.nth(count),
            Self::BeforeLast(count) => ends.nth_back(count),
        }
        .unwrap_or(matched.len())
    }
}

/// Finds short texts that regular expressions match.
pub struct Sampler<'a> {
    fragments: &'a [Regex],
    /// The sample of each fragment that has been asked for. While it is being found, it has none.
    known: Vec<Option<Option<String>>>,
}

impl<'a> Sampler<'a> {
    pub fn new(fragments: &'a [Regex]) -> Self {
        Self {
            fragments,
            known: vec![None; fragments.len()],
        }
    }

    /// A shortest match. If that is empty and the whole is a loop, one round of it.
    pub fn sample(&mut self, regex: &Regex) -> Option<String> {
        match (self.shortest(regex, 0)?, regex) {
            (empty, Regex::Repeat { body, .. }) if empty.is_empty() => self.shortest(body, 0),
            (text, _) => Some(text),
        }
    }

    fn shortest(&mut self, regex: &Regex, depth: usize) -> Option<String> {
        let text = match regex {
            Regex::Char(set) => super::alphabet::readable_member(set)?.to_string(),
            Regex::Sequence(items) => items
                .iter()
                .map(|item| self.shortest(item, depth + 1))
                .collect::<Option<_>>()?,
            Regex::Choice(options) => options
                .iter()
                .filter_map(|option| self.shortest(option, depth + 1))
                .min_by_key(String::len)?,
            Regex::Repeat { min: 0, .. } | Regex::EndOfInput => String::new(),
            Regex::Repeat { body, min, .. } => self
                .shortest(body, depth + 1)?
                .repeat((*min as usize).min(LONGEST_SAMPLE + 1)),
            &Regex::Call(fragment) => {
                if self.known[fragment].is_none() && depth < DEEPEST_SAMPLE {
                    self.known[fragment] = Some(None);
                    self.known[fragment] =
                        Some(self.shortest(&self.fragments[fragment], depth + 1));
                }
                self.known[fragment].clone()??
            }
        };
        (text.len() <= LONGEST_SAMPLE).then_some(text)
    }
}
