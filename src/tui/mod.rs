mod theme;
pub use theme::{Palette, Theme};
pub enum Opening {
    Setup(Box<crate::setup::Setup>),
    Lesson(crate::lesson::Lesson),
}
pub fn run(_: Opening, _: Theme) -> std::io::Result<()> {
    Ok(())
}
