//! The colours and attributes of each highlight. No meaning is carried by colour alone: whatever is
//! marked also has a symbol or an attribute, so the plain palette loses nothing.

use ratatui::style::{Color, Modifier, Style};

use super::terminal;
use crate::text::{Highlight, Line};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    /// The terminal's own colours, for dark and light backgrounds
    Terminal,
    /// Bold dark ink on white, for a projector
    Projector,
    /// No colour, as under NO_COLOR
    Plain,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Theme {
    pub palette: Palette,
    pub ascii: bool,
}

/// Under NO_COLOR, crossterm turns any colour into a reset that also cancels bold and reverse.
fn colour_is_unwanted() -> bool {
    std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) || terminal::is_dumb()
}

impl Theme {
    /// A palette that is asked for by name overrides NO_COLOR.
    pub fn new(palette: Option<Palette>, ascii: bool) -> Self {
        let palette = match palette {
            Some(palette) => {
                crossterm::style::force_color_output(true);
                palette
            }
            None if colour_is_unwanted() => Palette::Plain,
            None => Palette::Terminal,
        };
        Self { palette, ascii }
    }

    /// Switches the projector's palette on or off.
    pub fn toggle_projector(&mut self) {
        let palette = match self.palette {
            Palette::Projector => None,
            Palette::Terminal | Palette::Plain => Some(Palette::Projector),
        };
        *self = Self::new(palette, self.ascii);
    }

    pub fn has_colour(self) -> bool {
        self.palette != Palette::Plain
    }

    /// Code is styled where there is colour, and so needs no backticks.
    pub fn as_shown(self, line: Line) -> Line {
        if self.has_colour() {
            line.without(Highlight::CodeMark)
        } else {
            line
        }
    }

    /// The style under everything.
    pub fn background(self) -> Style {
        match self.palette {
            Palette::Projector => Style::new()
                .fg(Color::Indexed(16))
                .bg(Color::Indexed(231))
                .add_modifier(Modifier::BOLD),
            _ => Style::new(),
        }
    }

    pub fn style(self, highlight: Highlight) -> Style {
        // Yellow and white vanish on a light background, and dark blue on a dark one, so none of
        // them is used.
        let (terminal, projector) = match highlight {
            Highlight::Plain
            | Highlight::Strong
            | Highlight::Emphasis
            | Highlight::Current
            | Highlight::Name => (Color::Reset, 16),
            Highlight::Faint | Highlight::Failed | Highlight::CodeMark => {
                (Color::Indexed(244), 238)
            }
            Highlight::Number | Highlight::Note | Highlight::Code => (Color::Cyan, 19),
            Highlight::Operator | Highlight::Keyword => (Color::Magenta, 90),
            Highlight::Quoted | Highlight::Value => (Color::Green, 22),
            Highlight::Rule => (Color::Indexed(32), 19),
            Highlight::Error => (Color::Red, 124),
            Highlight::Warning => (Color::Indexed(166), 130),
        };
        let attributes = match highlight {
            Highlight::Strong
            | Highlight::Value
            | Highlight::Error
            | Highlight::Warning
            | Highlight::Code
            | Highlight::Operator => Modifier::BOLD,
            Highlight::Emphasis => Modifier::ITALIC,
            Highlight::Current => Modifier::REVERSED | Modifier::BOLD,
            Highlight::Faint | Highlight::Failed if self.palette == Palette::Plain => Modifier::DIM,
            _ => Modifier::empty(),
        };
        let style = Style::new().add_modifier(attributes);
        match self.palette {
            Palette::Terminal => style.fg(terminal),
            Palette::Projector => style.fg(Color::Indexed(projector)),
            Palette::Plain => style,
        }
    }
}

/// What the user has selected, in the pane that has the focus.
pub const SELECTED: Style = Style::new().add_modifier(Modifier::REVERSED);
/// What corresponds to that selection in the other panes.
pub const LINKED: Style = Style::new().add_modifier(Modifier::UNDERLINED.union(Modifier::BOLD));
