//! The parse that is shown, in a textbook's terms: as a leftmost or rightmost derivation (`forms`),
//! and as the run of a table-driven parser (`table_run`). `build` reads it off the parse tree.
//!
//! A table-driven parser needs a row for each choice, so here a group, an option or a loop is a
//! `symbol` with productions of its own, as a rule is. A derivation replaces only rules.

mod build;
mod forms;
mod symbol;
mod table_run;

pub use build::StepMap;
pub use forms::{DerivationOrder, SententialForm};
pub use symbol::{Branch, Symbol, SymbolNames, terminal_line};
pub use table_run::RunRow;

use crate::analysis::Analysis;
use crate::diagnostic::{Code, Diagnostic};
use crate::limits;
use crate::source::Span;
use crate::text::words::grouped;
use crate::util::{Arena, index_type};

index_type!(NodeId(u32));

#[derive(Debug)]
pub struct Derivation<'a> {
    analysis: &'a Analysis,
    pub names: SymbolNames<'a>,
    /// The first is the start rule.
    nodes: Arena<NodeId, Node>,
    /// From left to right. For a rejected input, they end at the error.
    moves: Vec<Move>,
    /// How many tokens the moves match.
    consumed: usize,
}

#[derive(Debug)]
struct Node {
    symbol: Symbol,
    /// None for a terminal, and for what the parser never got to.
    children: Option<Vec<NodeId>>,
    /// The parser's step at which it is replaced or matched.
    step: usize,
}

/// A node is replaced by its children, or matched.
#[derive(Clone, Copy, Debug)]
struct Move {
    node: NodeId,
    /// The index of the lookahead.
    token: usize,
}

/// The rows of a view, which take room that grows with the square of the input.
#[derive(Debug)]
pub struct Rows<T> {
    pub rows: Vec<T>,
    /// There would be more.
    pub is_cut_short: bool,
}

impl<T> Rows<T> {
    pub fn whole(self) -> Result<Vec<T>, Box<Diagnostic>> {
        if self.is_cut_short {
            Err(too_long())
        } else {
            Ok(self.rows)
        }
    }
}

fn too_long() -> Box<Diagnostic> {
    let message = format!(
        "the rows are over the limit of {} symbols",
        grouped(limits::DERIVATION_SYMBOLS)
    );
    Diagnostic::error(Code::Limit, Span::at(0), message)
        .help("give less input")
        .into()
}
