//! Shows an analysis one step at a time. Nothing runs again: a step is an index into what was
//! recorded.
//!
//! A [`Timeline`] has three phases: `lexing`, parsing, and evaluation, which is in `reduction`. For
//! parsing, `numbering` says what each step is, `parser_state` gives the state after it,
//! `narration` its sentence, and `seek` the next step of some kind. `key_steps` selects those that
//! matter, `key_narration` tells them, and `shown` counts either kind. `listing` and `code` write
//! the grammar so that a step can be marked in it. `climbing` narrates binding powers, and
//! `suffixes` finds tail rules such as `E'`.

mod climbing;
mod code;
mod key_narration;
mod key_steps;
mod lexing;
mod listing;
mod narration;
mod numbering;
mod parser_state;
mod reduction;
mod seek;
mod shown;
mod suffixes;
mod timeline;

pub use code::CodeStyle;
pub use lexing::LexerStep;
pub use listing::{GrammarHighlights, Listing, Row};
pub use parser_state::{ActiveCall, ParserState};
pub use seek::{Breakpoints, Direction, SeekTarget};
pub use shown::ShownSteps;
pub use timeline::{Cache, Timeline};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Phase {
    Lexing,
    #[default]
    Parsing,
    Evaluation,
}

impl Phase {
    pub const EACH: [Self; 3] = [Self::Lexing, Self::Parsing, Self::Evaluation];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lexing => "lexing",
            Self::Parsing => "parsing",
            Self::Evaluation => "evaluation",
        }
    }
}
