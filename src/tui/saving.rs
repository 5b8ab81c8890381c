//! Saves the input, the grammar and exports. Nothing here drops edits, overwrites another program's
//! text or changes a file's encoding without asking.

use std::path::{Path, PathBuf};

use super::export::ExportChoice;
use super::overlays::{Entry, Picker, Question};
use super::request::{Request, Response};
use super::workspace::{Document, Workspace};
use crate::files::{Encoding, GrammarSource, SaveError};
use crate::notation::Example;

/// Somewhere that the user can go only by leaving a text, and its edits, behind.
#[derive(Clone, Debug)]
pub enum Destination {
    Quit,
    Language(Box<GrammarSource>, Option<Example>),
    Example(Example),
    InputFile(PathBuf),
    /// The name of a built-in lesson, or the path of a file.
    Lesson(String),
    /// The present slide, without its lesson.
    NoLesson,
    /// The index of a slide in the open lesson.
    Slide(usize),
}

/// A destination that is waiting for the questions about unsaved edits.
#[derive(Clone, Debug)]
pub struct PendingLeave {
    pub destination: Destination,
    /// The texts that are left behind, and that the user has not been asked about.
    pub unchecked: Vec<Document>,
}

impl From<Destination> for PendingLeave {
    fn from(destination: Destination) -> Self {
        let unchecked = match destination {
            Destination::Language(_, None) => vec![Document::Grammar],
            Destination::Example(_) | Destination::InputFile(_) => vec![Document::Input],
            _ => vec![Document::Input, Document::Grammar],
        };
        Self {
            destination,
            unchecked,
        }
    }
}

/// What is to be written to a file.
#[derive(Clone, Debug)]
pub enum FileContent {
    Export(ExportChoice),
    /// With where to go once it is saved.
    Document(Document, Option<Box<PendingLeave>>),
}

#[derive(Debug)]
pub enum SaveRequest {
    /// Goes to the destination, but first asks about any unsaved edits.
    ConfirmLeave(Box<PendingLeave>),
    /// Saves a text to its own file, or asks for one.
    Save(Document, Option<Box<PendingLeave>>),
    /// Writes a file, but first asks if it exists.
    ConfirmWrite(FileContent, PathBuf),
    Write(FileContent, PathBuf, Encoding),
    /// Replaces the edits of the grammar with this text, which another program wrote to its file.
    Reload(String),
    /// Keeps the edits of the grammar, although another program wrote this text to its file.
    KeepEdits(String),
}

impl SaveRequest {
    pub fn handle(self, workspace: &mut Workspace) -> Response {
        match self {
            Self::ConfirmLeave(pending) => return Ok(vec![confirm_leave(pending, workspace)]),
            Self::Save(document, then) => return save(workspace, document, then),
            Self::ConfirmWrite(content, path) if path.exists() => {
                return Ok(vec![ask_to_overwrite(content, &path, "exists already")]);
            }
            Self::ConfirmWrite(content, path) => {
                return write(workspace, content, path, Encoding::Kept);
            }
            Self::Write(content, path, encoding) => {
                return write(workspace, content, path, encoding);
            }
            Self::Reload(file_text) => workspace.grammar.reload(file_text),
            Self::KeepEdits(file_text) => workspace.grammar.keep_edits(file_text),
        }
        Ok(Vec::new())
    }
}

fn confirm_leave(mut pending: Box<PendingLeave>, workspace: &mut Workspace) -> Request {
    workspace.grammar.check_file_exists();
    pending
        .unchecked
        .retain(|&document| workspace.has_unsaved_edits(document));
    let Some(document) = pending.unchecked.pop() else {
        return Request::Leave(pending.destination.into());
    };
    let answers = vec![
        Entry::new(
            "Save them",
            "s",
            Request::Save(SaveRequest::Save(document, Some(pending.clone()))),
        ),
        Entry::new(
            "Discard them",
            "d",
            Request::Save(SaveRequest::ConfirmLeave(pending)),
        ),
        Entry::cancel("Cancel", "c"),
    ];
    let name = document.name();
    let question = format!("The {name} has edits that are not saved.");
    Request::open(Picker::asking(
        &format!("Unsaved {name}"),
        &question,
        answers,
    ))
}

fn save(
    workspace: &mut Workspace,
    document: Document,
    then: Option<Box<PendingLeave>>,
) -> Response {
    let content = FileContent::Document(document, then);
    let Some(path) = workspace.path_of(document).map(Path::to_owned) else {
        return Ok(vec![Request::Ask(Question::Path(content))]);
    };
    let has_changed = match (document, &workspace.input_file) {
        (Document::Input, Some(file)) => file.has_changed_on_disk(),
        _ => workspace.grammar.external_change().is_some(),
    };
    if has_changed {
        return Ok(vec![ask_to_overwrite(
            content,
            &path,
            "has been changed by another program",
        )]);
    }
    if document == Document::Grammar
        && let Some(notation) = workspace.grammar.notation_given_up()
    {
        let reason = format!(
            "is in the notation {}, and this grammar no longer is",
            notation.name()
        );
        return Ok(vec![ask_to_overwrite(content, &path, &reason)]);
    }
    write(workspace, content, path, Encoding::Kept)
}

fn write(
    workspace: &mut Workspace,
    content: FileContent,
    path: PathBuf,
    encoding: Encoding,
) -> Response {
    let (document, then) = match &content {
        FileContent::Export(export) => return Ok(vec![Request::StartTask(export.to_file(path))]),
        FileContent::Document(document, then) => (*document, then.clone()),
    };
    match workspace.save_as(document, &path, encoding) {
        Ok(()) => {
            let wrote = Request::Notify(format!("wrote {}", path.display()));
            let next = then.map(|pending| Request::Save(SaveRequest::ConfirmLeave(pending)));
            Ok([wrote].into_iter().chain(next).collect())
        }
        Err(SaveError::Encoding(reason)) => {
            let question = format!("The {} {reason}.", document.name());
            let in_utf8 = Request::Save(SaveRequest::Write(content, path, Encoding::Utf8));
            let answers = vec![
                Entry::cancel("No, do not save it", "n"),
                Entry::new("Yes, save it as UTF-8", "y", in_utf8),
            ];
            Ok(vec![Request::open(Picker::asking(
                "Change the encoding?",
                &question,
                answers,
            ))])
        }
        Err(SaveError::Other(message)) => Err(message),
    }
}

fn ask_to_overwrite(content: FileContent, path: &Path, reason: &str) -> Request {
    let ask_again = Request::Ask(Question::Path(content.clone()));
    let overwrite = Request::Save(SaveRequest::Write(content, path.to_owned(), Encoding::Kept));
    let answers = vec![
        Entry::new("No, choose another name", "n", ask_again),
        Entry::new("Yes, overwrite it", "y", overwrite),
    ];
    let question = format!("{} {reason}.", path.display());
    Request::open(Picker::asking("Overwrite?", &question, answers))
}
