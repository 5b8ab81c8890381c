//! Text as it comes from the user: decoding it, pointing into it and changing it.

mod decode;
mod span;

pub use decode::{Decoded, decode, unix_line_ends};
pub use span::{Edit, Position, Span};
