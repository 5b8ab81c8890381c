//! Static analysis of a grammar: what can be said of it without any input.
//!
//! `report` gathers the `lints` and the LL(1) conflicts, each with a `counterexample`, and `json`
//! writes it for programs. `sets` writes FIRST and FOLLOW, `reasons` explains their members, and
//! `table` is the LL(1) table. `expectations` runs a grammar's own tests, `sentences` makes random
//! inputs, `guesses` lays out the reader's guesses, and `rewrite` gives the grammar other forms.

mod counterexample;
mod expectations;
mod guesses;
mod json;
mod lints;
mod reasons;
mod report;
mod rewrite;
mod sentences;
mod sets;
mod table;

pub use expectations::{TestResult, run_tests};
pub use guesses::GuessTable;
pub use json::ReportJson;
pub use report::GrammarReport;
pub use rewrite::Rewrite;
#[cfg(feature = "internals")]
pub use sentences::random_sentence;
pub use sentences::random_sentences;
pub use sets::{SetKind, SetsPage, sets_grid};
pub use table::Ll1Table;
