//! Searches through the sentences of a grammar: for an ambiguous one, for one on which two grammars
//! differ, and for the shortest. No such search can be complete, so each runs on `fuel` and says how
//! far it got. What it finds is given to the real parser before it is reported.
//!
//! All work on the grammar as plain `bnf`, and write their sentences with an `alphabet`.
//!
//! ```text
//! ambiguity   lr ─▶ conflicts ─▶ parser_pair, guided by lower_bound
//! compare     sentence_sets of both grammars, length by length ─▶ grouping
//! shortest    sentence_sets of one
//! ```

mod alphabet;
mod ambiguity;
mod bnf;
mod compare;
mod fuel;
mod grouping;
mod lower_bound;
mod lr;
mod parser_pair;
mod sentence_sets;
mod shortest;

pub use alphabet::FILLERS;
pub use ambiguity::Ambiguity;
pub use compare::LanguageComparison;
pub use shortest::shortest_sentences;

use crate::text::words::quoted;
use crate::text::{clip, width};

const WIDEST_SENTENCE: usize = 200;

/// A sentence as it stands in a message.
pub fn described(sentence: &str) -> String {
    match width(sentence) {
        _ if sentence.is_empty() => "the empty input".to_owned(),
        0 | 1 => quoted(sentence),
        _ => format!("`{}`", clip(sentence, WIDEST_SENTENCE)),
    }
}
