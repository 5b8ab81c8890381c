//! What the project's own tests and benchmarks need. It is behind a feature, and no part of the
//! API.

pub use crate::analysis::{Analysis, AnalysisOptions, TreeKind};
pub use crate::check::{GrammarReport, Rewrite, random_sentence, random_sentences};
pub use crate::cli::opening_for;
pub use crate::derivation::{Derivation, DerivationOrder};
pub use crate::diagnostic::{Certainty, Code};
pub use crate::export::{Export, GridContent};
pub use crate::files::GrammarSource;
pub use crate::grammar::{Expr, ExprId, Predicate, Quantifier, Strategy};
pub use crate::language::{Language, OperatorTable, builtin};
pub use crate::lesson::{Lesson, titles as lessons};
pub use crate::lexer::Token;
pub use crate::notation::{Companion, FileContext, Guess, print, read};
pub use crate::parser::{Event, EventKind};
pub use crate::search::{Ambiguity, LanguageComparison, shortest_sentences};
pub use crate::source::{FileForm, LineIndex, Position, Span, decode, unix_line_ends};
pub use crate::stepping::{Breakpoints, Cache, Direction, Phase, SeekTarget, Timeline};
pub use crate::text::{boundary_at, glyph, visible, width};
pub use crate::tree::{LinearForm, TreeView};
pub use crate::tui::keymap::{BINDINGS, Binding, NAMED_KEYS, Scope};
pub use crate::tui::{Explorer, KeyReleases, Opening, Theme, run_watched};
pub use crate::util::CancelToken;

pub mod limits {
    pub use crate::limits::*;
}
