//! What can be known of a grammar without any input: its conflicts and flaws, the report that
//! `parsescope check` prints, example sentences, and the rewrites that mend it.

mod conflicts;
mod flaws;
mod report;
mod rewrite;
mod sentences;
mod witness;

pub use conflicts::{Conflict, conflicts, ways};
pub use flaws::left_cycle;
pub use report::Report;
pub use rewrite::Rewrite;
pub use sentences::examples;
#[cfg(feature = "internals")]
pub use sentences::random_sentence;

use crate::language::Language;

pub fn is_ll1(language: &Language) -> bool {
    conflicts(language).next().is_none() && flaws::left_recursive(language).is_empty()
}
