//! The input and the grammar as two texts: their editors, and their files.

use std::path::Path;

use super::Workspace;
use crate::files::{Encoding, InputFile, SaveError};
use crate::notation;
use crate::parser::{self, ParseOutcome};
use crate::tui::editor::{EditCommand, Editor};
use crate::tui::layout::FEW_LINES;
use crate::tui::request::{Request, Response};
use crate::util::CancelToken;

/// A longer paste is not looked at, since that would hold up the frame.
const LONGEST_PASTED_GRAMMAR: usize = 100_000;

/// One of the workspace's two texts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Document {
    Input,
    Grammar,
}

impl Document {
    pub fn name(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Grammar => "grammar",
        }
    }
}

impl Workspace {
    pub fn editor(&self, document: Document) -> &Editor {
        match document {
            Document::Input => &self.input,
            Document::Grammar => &self.grammar.editor,
        }
    }

    /// The editor of a document, ready for text that is typed or pasted.
    pub fn begin_typing(&mut self, document: Document) -> &mut Editor {
        if document == Document::Input && self.input_is_example {
            self.input.perform(EditCommand::SelectAll);
        }
        self.begin_edit(document)
    }

    /// The editor of a document, for the user's own edits. An example then becomes the user's text.
    pub fn begin_edit(&mut self, document: Document) -> &mut Editor {
        match document {
            Document::Input => {
                self.input_is_example = false;
                &mut self.input
            }
            Document::Grammar => &mut self.grammar.editor,
        }
    }

    /// Puts the changes that have been made in their order. This has to follow each event.
    pub fn note_changes(&mut self) {
        self.history
            .follow(&mut self.input, &mut self.grammar.editor);
    }

    /// Performs a command in a document. Undo and redo go through the changes of both, in order.
    pub fn edit(&mut self, mut document: Document, command: EditCommand) -> Response {
        if matches!(command, EditCommand::Undo | EditCommand::Redo) {
            self.note_changes();
            let Some(changed) = self.history.turn(command) else {
                return Ok(Vec::new());
            };
            document = changed;
        }
        let editor = self.begin_edit(document);
        editor.perform(command);
        if command == EditCommand::Copy {
            let text = editor.kill_buffer().to_owned();
            return Ok(vec![Request::CopyToClipboard(text)]);
        }
        Ok(Vec::new())
    }

    /// Whether a text that was pasted as input is no sentence, and reads well as a grammar.
    pub fn looks_like_a_grammar(&self, text: &str) -> bool {
        if text.len() > LONGEST_PASTED_GRAMMAR || !notation::is_plausible_grammar(text) {
            return false;
        }
        !self.language.as_ref().is_some_and(|language| {
            let tokens = language.lexer.tokenize(text).unwrap_or_default();
            parser::parse(
                language,
                &tokens,
                language.strategy.into(),
                &CancelToken::default(),
            )
            .outcome
                == ParseOutcome::Accepted
        })
    }

    pub fn path_of(&self, document: Document) -> Option<&Path> {
        match document {
            Document::Input => Some(&self.input_file.as_ref()?.path),
            Document::Grammar => self.grammar.path(),
        }
    }

    /// An input that has no file is scratch work, and never counts.
    pub fn has_unsaved_edits(&self, document: Document) -> bool {
        match document {
            Document::Input => self
                .input_file
                .as_ref()
                .is_some_and(|file| file.saved != self.input.text()),
            Document::Grammar => self.grammar.has_unsaved_edits(),
        }
    }

    /// Returns what was guessed about the file's encoding.
    pub fn open_input(&mut self, path: &Path) -> Result<Option<String>, String> {
        let (file, warning) = InputFile::open(path, self.language.as_deref())?;
        self.begin_edit(Document::Input).set_text(&file.saved);
        self.input_file = Some(file);
        self.show_top_of_a_file();
        Ok(warning)
    }

    /// A short input that has no file keeps its cursor at the end, ready for more.
    pub(super) fn show_top_of_a_file(&mut self) {
        if self.input_file.is_some() || self.input.line_count() > FEW_LINES {
            self.input.move_to(0);
        }
        self.input.reset_scroll();
    }

    pub fn save_as(
        &mut self,
        document: Document,
        path: &Path,
        encoding: Encoding,
    ) -> Result<(), SaveError> {
        if document == Document::Grammar {
            return self.grammar.save_as(path, encoding);
        }
        let (old, language) = (self.input_file.as_ref(), self.language.as_deref());
        self.input_file = Some(InputFile::save(
            old,
            path,
            self.input.text(),
            language,
            encoding,
        )?);
        self.input_is_example = false;
        Ok(())
    }

    /// The texts that would be lost if the program ended now, each with a word for what it is.
    pub fn unsaved(&self) -> Vec<(&'static str, &str)> {
        let mut texts = Vec::new();
        if !self.input_is_example && !self.input.text().is_empty() {
            texts.push(("input", self.input.text()));
        }
        if self.grammar.has_unsaved_edits() {
            texts.push(("grammar", self.grammar.text()));
        }
        texts
    }
}
