//! What one part of the explorer asks of the others. A pane, an overlay or a task changes only what
//! it owns or was lent, and returns requests for the rest. `Explorer::handle_request` routes them.

use std::path::PathBuf;

use super::action::Action;
use super::layout::PaneId;
use super::overlays::{Overlay, Question};
use super::saving::{Destination, SaveRequest};
use super::stepper::StepPosition;
use super::tasks::Task;
use crate::diagnostic::Fix;
use crate::files::GrammarSource;
use crate::language::OperatorTable;
use crate::notation::Example;

/// The requests to handle next, in order, or else a message that says why nothing could be done.
pub type Response = Result<Vec<Request>, String>;

pub const GRAMMAR_HAS_ERRORS: &str = "the grammar has errors";
pub const NO_TREE: &str = "there is no tree";

#[derive(Debug)]
pub enum Request {
    Perform(Action),
    StartTask(Task),
    Focus(PaneId),
    /// Shows a message in the footer.
    Notify(String),
    /// Shows a warning in the footer.
    Warn(String),
    CopyToClipboard(String),

    Open(Box<dyn Overlay>),
    /// Opens an overlay for a task that has finished, unless the user has opened another by then.
    /// In that case only the warning is shown, if there is one.
    OpenIfFree {
        overlay: Box<dyn Overlay>,
        warning: Option<String>,
    },
    /// Opens a prompt.
    Ask(Question),
    /// Acts on what was typed at a prompt.
    Answer(Question, String),

    GoToStep(StepPosition),
    /// Scrolls the panes back to where a step puts them.
    ResetScroll,

    FixInput(Fix),
    /// Binds a name, as in `x = 3`, or unbinds one, as in `x`.
    Bind(String),
    /// Keeps the grammar as it is now on the second side, unless there is one.
    Pin,
    CompareWith(GrammarSource),
    UseStartRule(String),
    /// Selects the next match in the editor that has the focus, or else in the input.
    Find(String),
    /// Takes back the last paste into Input, and makes its text the grammar.
    MovePasteToGrammar {
        text: String,
        /// The paste took the place of an example that the user had not touched.
        replaces_example: bool,
    },
    /// Sets the strategy `all`, and shows the first parse beside the second.
    ShowEveryParse,
    UseOperatorTable(OperatorTable),
    /// Replaces the grammar's text with one that a command has made, as one undoable change.
    UseGeneratedGrammar(String),
    /// Shows the Grammar pane and gives it the focus.
    ShowGrammar,

    Save(SaveRequest),
    /// Goes to the destination even if there are unsaved edits.
    Leave(Box<Destination>),
    /// Goes to the destination even if exercises have unsaved answers.
    DiscardAnswers(Box<Destination>),
    /// Shows the tree, the value and the answer that a slide has kept hidden.
    ShowAnswer,
    AddSlide {
        note: String,
        path: PathBuf,
    },
}

impl Request {
    pub fn open(overlay: impl Overlay + 'static) -> Self {
        Self::Open(Box::new(overlay))
    }

    /// Says that a line was written into the grammar.
    pub fn amended(line: &str) -> Self {
        Self::Notify(format!(
            "the grammar now says `{line}`; Ctrl+Z takes that back"
        ))
    }

    /// Goes to the destination, but first asks about any unsaved edits.
    pub fn confirm_leave(destination: Destination) -> Self {
        Self::Save(SaveRequest::ConfirmLeave(Box::new(destination.into())))
    }

    pub fn use_example(example: Example) -> Self {
        Self::confirm_leave(Destination::Example(example))
    }
}
