//! The trees that are built from a trace. Both are flat arenas, so nothing recurses on their depth.
//!
//! `parse_tree` has a node for every call and token. `ast` has only what matters, as `builder`
//! makes it. `excerpt` and `growing` give them as they stood at a step. `view` shows either,
//! `words` joins characters where there is no lexer. `layout` places one on a page, and
//! `linear_form` on a line.

mod ast;
mod builder;
mod excerpt;
mod growing;
mod history;
mod label;
mod layout;
mod linear_form;
mod links;
mod parse_tree;
mod search;
mod view;
mod words;

pub use ast::{Ast, AstHistory, NodeKind};
pub use excerpt::Moment;
pub use growing::OpenCall;
pub use layout::{LayoutNode, TreeLayout};
pub use linear_form::LinearForm;
pub use links::{Links, NodeId};
pub use parse_tree::{ParseNodeKind, ParseTree};
pub use search::StableId;
pub use view::TreeView;
pub use words::WordList;

use crate::language::Language;
use crate::lexer::Token;

/// What a tree's nodes refer to.
#[derive(Clone, Copy, Debug)]
pub struct ParseContext<'a> {
    pub language: &'a Language,
    pub text: &'a str,
    pub tokens: &'a [Token],
}
