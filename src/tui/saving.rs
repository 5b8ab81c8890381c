//! Saves files, and watches the grammar's file. Nothing here drops edits or overwrites another
//! program's text without asking.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::export::ExportChoice;
use super::overlays::{Entry, Picker, Question};
use super::request::{Request, Response};
use super::workspace::GrammarDocument;
use crate::files::GrammarSource;
use crate::notation::Example;

const POLL_INTERVAL: Duration = Duration::from_millis(400);

/// Somewhere that the user can go only by leaving the present grammar, and its edits, behind.
#[derive(Clone, Debug)]
pub enum Destination {
    Quit,
    Language(Box<GrammarSource>, Option<Example>),
    /// The name of a built-in lesson, or the path of a file.
    Lesson(String),
    /// The index of a slide in the open lesson.
    Slide(usize),
}

/// What is to be written to a file.
#[derive(Clone, Debug)]
pub enum FileContent {
    Export(ExportChoice),
    Grammar {
        /// Where to go once it is saved.
        then: Option<Box<Destination>>,
    },
}

#[derive(Debug)]
pub enum SaveRequest {
    /// Goes to the destination, but first asks about any unsaved edits.
    ConfirmLeave(Box<Destination>),
    /// Saves the grammar to its own file, or asks for one.
    SaveGrammar {
        then: Option<Box<Destination>>,
    },
    /// Writes a file, but first asks if it exists.
    ConfirmWrite(FileContent, PathBuf),
    Write(FileContent, PathBuf),
    /// Replaces the user's edits with this text, which another program wrote to the file.
    Reload(String),
    /// Keeps the user's edits, although another program wrote this text to the file.
    KeepEdits(String),
}

impl SaveRequest {
    pub fn handle(self, grammar: &mut GrammarDocument) -> Response {
        match self {
            Self::ConfirmLeave(destination) => {
                grammar.check_file_exists();
                if grammar.has_unsaved_edits() {
                    Ok(vec![ask_about_unsaved_edits(destination)])
                } else {
                    Ok(vec![Request::Leave(destination)])
                }
            }
            Self::SaveGrammar { then } => save_grammar(grammar, FileContent::Grammar { then }),
            Self::ConfirmWrite(content, path) if path.exists() => {
                Ok(vec![ask_to_overwrite(content, &path, "exists already")])
            }
            Self::ConfirmWrite(content, path) | Self::Write(content, path) => {
                write(grammar, content, path)
            }
            Self::Reload(file_text) => {
                grammar.reload(file_text);
                Ok(Vec::new())
            }
            Self::KeepEdits(file_text) => {
                grammar.keep_edits(file_text);
                Ok(Vec::new())
            }
        }
    }
}

fn save_grammar(grammar: &mut GrammarDocument, content: FileContent) -> Response {
    let Some(path) = grammar.path().map(Path::to_owned) else {
        return Ok(vec![Request::Ask(Question::Path(content))]);
    };
    if grammar.external_change().is_some() {
        let reason = "has been changed by another program";
        return Ok(vec![ask_to_overwrite(content, &path, reason)]);
    }
    if let Some(notation) = grammar.notation_given_up() {
        let reason = format!(
            "is in the notation {}, and this grammar no longer is",
            notation.name()
        );
        return Ok(vec![ask_to_overwrite(content, &path, &reason)]);
    }
    write(grammar, content, path)
}

fn write(grammar: &mut GrammarDocument, content: FileContent, path: PathBuf) -> Response {
    match content {
        FileContent::Export(export) => Ok(vec![Request::StartTask(export.to_file(path))]),
        FileContent::Grammar { then } => {
            grammar.save_as(&path)?;
            let mut requests = vec![Request::Notify(format!("wrote {}", path.display()))];
            if let Some(destination) = then {
                requests.push(Request::Leave(destination));
            }
            Ok(requests)
        }
    }
}

fn ask_about_unsaved_edits(destination: Box<Destination>) -> Request {
    let save = SaveRequest::SaveGrammar {
        then: Some(destination.clone()),
    };
    let answers = vec![
        Entry::new("Save them", "s", Request::Save(save)),
        Entry::new("Discard them", "d", Request::Leave(destination)),
        Entry::cancel("Cancel", "c"),
    ];
    let question = "The grammar has edits that are not saved.";
    Request::open(Picker::asking("Unsaved grammar", question, answers))
}

fn ask_to_overwrite(content: FileContent, path: &Path, reason: &str) -> Request {
    let ask_again = Request::Ask(Question::Path(content.clone()));
    let overwrite = Request::Save(SaveRequest::Write(content, path.to_owned()));
    let answers = vec![
        Entry::new("No, choose another name", "n", ask_again),
        Entry::new("Yes, overwrite it", "y", overwrite),
    ];
    let question = format!("{} {reason}.", path.display());
    Request::open(Picker::asking("Overwrite?", &question, answers))
}

fn ask_about_external_change(file_text: String) -> Request {
    let keep = Request::Save(SaveRequest::KeepEdits(file_text.clone()));
    let reload = Request::Save(SaveRequest::Reload(file_text));
    let answers = vec![
        Entry::new("Keep my edits", "k", keep),
        Entry::new("Load the file", "l", reload),
    ];
    let question = "Another program has changed the file, and you have edits that are not saved.";
    Request::open(Picker::asking("Grammar changed", question, answers))
}

/// Polls the grammar's file, so that the user can edit it in another program.
#[derive(Debug)]
pub struct FileWatcher {
    next_poll_at: Instant,
}

impl FileWatcher {
    pub fn new() -> Self {
        Self {
            next_poll_at: Instant::now() + POLL_INTERVAL,
        }
    }

    /// None if the grammar has no file.
    pub fn next_poll_at(&self, grammar: &GrammarDocument) -> Option<Instant> {
        grammar.path()?;
        Some(self.next_poll_at)
    }

    /// If a poll is due and the file has changed, reloads it or asks whether to. While an overlay
    /// is open the poll is skipped, so that no question replaces that overlay.
    pub fn poll(
        &mut self,
        now: Instant,
        grammar: &mut GrammarDocument,
        overlay_is_open: bool,
    ) -> Option<Request> {
        if now < self.next_poll_at {
            return None;
        }
        self.next_poll_at = now + POLL_INTERVAL;
        if overlay_is_open {
            return None;
        }
        let file_text = grammar.poll_external_change()?;
        if grammar.has_unsaved_edits() {
            return Some(ask_about_external_change(file_text));
        }
        grammar.reload(file_text);
        let message = format!("{} has changed, and was read again", grammar.name());
        Some(Request::Notify(message))
    }
}
