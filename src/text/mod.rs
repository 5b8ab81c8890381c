//! Text on its way to a person: made safe to print, given tones, and put in good English.
//! The command line and the explorer show the same [`Line`]s, each in its own colours.

mod ascii;
mod line;
mod visible;
pub mod words;

pub use ascii::{ascii, ascii_char};
pub use line::{Line, Tone};
pub use visible::{clip, glyph, is_invisible, visible, width};
