//! Small data structures that know nothing of parsing.

mod arena;
mod bits;
mod cancel;
pub mod graph;

pub(crate) use arena::index_type;
pub use arena::{Arena, Id};
pub use bits::{BitMatrix, BitSet};
pub use cancel::CancelToken;
