//! The trees that are built from a trace. Both are flat arenas, so nothing recurses on their depth.
//!
//! `parse_tree` has a node for every call and token. `ast` has only what matters, as `builder` makes it.
//! `view` shows either as it was at any step, `layout` places one on a page, and `readings` on a line.

mod ast;
mod builder;
mod layout;
mod links;
mod look;
mod parse_tree;
mod readings;
mod search;
mod view;

pub use ast::{Ast, History, NodeKind};
pub use layout::{Drawing, Placed};
pub use links::{Links, NodeId};
pub use parse_tree::{ParseTree, Part};
pub use readings::Reading;
pub use search::Identity;
pub use view::TreeView;

use crate::language::Language;
use crate::lexer::Token;

/// What a tree's nodes refer to.
#[derive(Clone, Copy, Debug)]
pub struct Context<'a> {
    pub language: &'a Language,
    pub text: &'a str,
    pub tokens: &'a [Token],
}
