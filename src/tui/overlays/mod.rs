//! Windows over the panes. One that is done closes, and may leave a [`Request`] for the explorer.

mod help;
pub mod menus;
mod operators;
mod picker;
mod prompt;

pub use help::Help;
pub use operators::Operators;
pub use picker::{Entry, Picker};
pub use prompt::{Prompt, Question};

use std::path::PathBuf;

use crossterm::event::{KeyEvent, MouseEvent};

use super::action::Action;
use super::canvas::Canvas;
use crate::export::Export;
use crate::files::GrammarSource;
use crate::language::OperatorTable;
use crate::notation::Example;
use crate::text::Line;

#[derive(Debug)]
pub enum Overlay {
    Help(Help),
    Picker(Picker),
    Prompt(Prompt),
    Operators(Operators),
}

/// What the user has chosen in an overlay.
#[derive(Clone, Debug)]
pub enum Request {
    Act(Action),
    Ask(Question),
    /// What was typed at a prompt.
    Answer(Question, String),
    /// Something that would drop the grammar's unsaved edits, so the user is asked first.
    Leave(Box<Departure>),
    /// The same, once the user has agreed.
    LeaveAnyway(Box<Departure>),
    /// The same, once the grammar is saved.
    SaveAndLeave(Box<Departure>),
    Compare(GrammarSource),
    Start(String),
    Example(Example),
    Table(OperatorTable),
    Copy(Export),
    /// Writes a file that the user has agreed to overwrite.
    Write(Writing, PathBuf),
    /// Notes the text that a file has now, and whether it replaces the user's edits.
    Reload(String, bool),
    Nothing,
}

#[derive(Clone, Debug)]
pub enum Departure {
    Quit,
    Language(GrammarSource, Option<Example>),
    Lesson(String),
    Slide(usize),
}

#[derive(Clone, Debug)]
pub enum Writing {
    Export(Export),
    /// The grammar, and where to go once it is saved.
    Grammar(Option<Box<Departure>>),
}

#[derive(Debug)]
pub enum Reply {
    Stay,
    /// Has something done, and stays open.
    Apply(Request),
    Close(Request),
}

impl Request {
    pub fn leave(departure: Departure) -> Self {
        Self::Leave(departure.into())
    }
}

impl Overlay {
    pub fn key(&mut self, key: KeyEvent) -> Reply {
        match self {
            Self::Help(help) => help.key(key),
            Self::Picker(picker) => picker.key(key),
            Self::Prompt(prompt) => prompt.key(key),
            Self::Operators(operators) => operators.key(key),
        }
    }

    pub fn paste(&mut self, text: &str) {
        let line = text.lines().next().unwrap_or_default();
        match self {
            Self::Picker(picker) => picker.paste(line),
            Self::Prompt(prompt) => prompt.paste(line),
            Self::Help(_) | Self::Operators(_) => {}
        }
    }

    pub fn mouse(&mut self, mouse: MouseEvent) -> Reply {
        match self {
            Self::Help(help) => help.mouse(mouse),
            Self::Picker(picker) => picker.mouse(mouse),
            Self::Prompt(_) | Self::Operators(_) => Reply::Stay,
        }
    }

    pub fn draw(&mut self, canvas: &mut Canvas, screen: ratatui::layout::Rect) {
        match self {
            Self::Help(help) => help.draw(canvas, screen),
            Self::Picker(picker) => picker.draw(canvas, screen),
            Self::Prompt(prompt) => prompt.draw(canvas, screen),
            Self::Operators(operators) => operators.draw(canvas, screen),
        }
    }

    /// Its keys, for the footer.
    pub fn hints(&self) -> Line {
        let own: &[(&str, &str)] = match self {
            Self::Help(_) => &[("←→", "page"), ("↑↓", "scroll"), ("PageDown", "more")],
            Self::Picker(picker) if picker.has_variants() => {
                &[("↑↓", "choose"), ("←→", "example"), ("Enter", "open")]
            }
            Self::Picker(_) => &[("↑↓", "choose"), ("Enter", "do it")],
            Self::Prompt(_) => &[("Enter", "done")],
            Self::Operators(_) => &[
                ("↑↓←→", "choose"),
                ("u/d", "move up/down"),
                ("o", "own level"),
                ("Space", "grouping"),
                ("0", "reset"),
            ],
        };
        super::panes::bars::hints(own.iter().copied().chain([("Esc", "close")]))
    }
}
