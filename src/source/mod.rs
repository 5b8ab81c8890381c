//! Text as it comes from the user: decoding it, pointing into it and changing it.

mod decode;
mod encode;
mod position;
mod span;

pub use decode::{Decoded, decode, unix_line_ends};
pub use encode::FileForm;
pub use position::{LineIndex, Position};
pub use span::{Edit, Span};
