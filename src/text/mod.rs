//! Text on its way to a person: made safe to print, highlighted, and put in good English.
//! The command line and the explorer show the same [`Line`]s, each in its own colours.

mod ascii;
pub mod comments;
mod grid;
mod line;
mod visible;
pub mod words;

pub use ascii::{ascii, ascii_char};
pub use grid::{CellPlace, Grid};
pub use line::{Highlight, Line};
pub use visible::{SOUND_MARKS, clip, glyph, is_invisible, visible, width};

/// The last place at or before `offset` at which `text` can be cut.
pub fn boundary_at(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len()))
        .rfind(|&place| text.is_char_boundary(place))
        .unwrap_or(0)
}
