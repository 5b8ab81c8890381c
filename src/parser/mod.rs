//! The parser: a recursive descent over the grammar's tree, which records every step that it takes.
//!
//! Read `trace` first, for what is recorded, and then `descent`, for the `predictive` and `ordered`
//! strategies. `all` finds every parse, and `forest` holds them. `replay` plays a parse to whatever
//! builds a tree, and `cost` adds up its steps. `recogniser` only says which tokens can come next,
//! for error recovery. `predicate` looks ahead for it and for `all`. `budget` stops a parse that
//! takes too long, and `call_cache` is only for speed.

mod all;
mod budget;
mod call_cache;
mod cost;
mod descent;
mod forest;
mod predicate;
mod recogniser;
mod replay;
mod trace;

pub use cost::Cost;
pub use forest::{Forest, ParseCount};
pub use recogniser::{Recogniser, Thread};
pub use replay::{EventSink, ReplayEvent, play};
pub use trace::{Event, EventKind, Trace};

use crate::grammar::Strategy;
use crate::language::Language;
use crate::lexer::Token;
use crate::util::CancelToken;
use budget::Budget;

/// How to parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ParseOptions {
    pub strategy: Strategy,
    /// Remember the result of each rule at each token.
    pub memo: bool,
    /// A parse may leave input over.
    pub partial: bool,
}

impl From<Strategy> for ParseOptions {
    fn from(strategy: Strategy) -> Self {
        Self {
            strategy,
            memo: false,
            partial: false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ParseOutcome {
    Accepted,
    Rejected,
    /// The last step is a rule that calls itself at the same token.
    LeftRecursion,
    /// The budget of this many steps ran out, or the work was cancelled.
    OverBudget(usize),
}

/// All that one run of the parser leaves.
#[derive(Debug)]
pub struct Parse {
    pub trace: Trace,
    pub outcome: ParseOutcome,
    /// The furthest token that the parser looked at.
    pub furthest: usize,
    /// Under `all`.
    pub forest: Option<Forest>,
}

impl Parse {
    /// How many parses can be asked for by their number. Only `all` has more than one.
    pub fn selectable_parses(&self) -> u64 {
        match &self.forest {
            Some(forest) if self.outcome == ParseOutcome::Accepted => forest.selectable_parses(),
            _ => u64::from(self.outcome == ParseOutcome::Accepted),
        }
    }
}

pub fn parse(
    language: &Language,
    tokens: &[Token],
    options: ParseOptions,
    cancel: &CancelToken,
) -> Parse {
    let budget = Budget::new(tokens.len(), options.strategy, cancel);
    match options.strategy {
        Strategy::All => all::parse(language, tokens, options.partial, budget),
        _ => descent::parse(language, tokens, options, budget),
    }
}
