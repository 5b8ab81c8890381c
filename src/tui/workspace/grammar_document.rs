//! The grammar that is being edited, and the file that it belongs to.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use rustc_hash::FxHashSet;

use crate::files::{self, Encoding, GrammarSource, SaveError};
use crate::limits;
use crate::notation::{self, FileContext, Notation};
use crate::tui::editor::Editor;

#[derive(Debug)]
pub struct GrammarDocument {
    name: String,
    pub editor: Editor,
    /// The text that counts as saved. None if its file has been deleted.
    saved: Option<String>,
    /// The text of the built-in language that it comes from, or else the text it was opened with.
    original: String,
    /// Another grammar has been pasted over it.
    is_pasted: bool,
    path: Option<PathBuf>,
    context: FileContext,
    /// The state of the file when it was last polled.
    stamp: Option<FileStamp>,
    /// The texts that commands have made of a grammar with no file and no edits.
    generated: FxHashSet<String>,
}

/// Tells that a file has changed, without reading it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct FileStamp {
    modified: SystemTime,
    length: u64,
}

impl GrammarDocument {
    pub fn new(source: GrammarSource) -> Self {
        let mut editor = Editor::new(&source.text);
        editor.move_to(0);
        let original = match source.builtin() {
            Some(builtin) => builtin.source.to_owned(),
            None => source.text.clone(),
        };
        Self {
            name: source.name,
            editor,
            saved: Some(source.text),
            original,
            is_pasted: false,
            path: source.path,
            context: source.context,
            stamp: None,
            generated: FxHashSet::default(),
        }
    }

    /// Makes the text count as an edit of an earlier one.
    pub fn count_as_edit_of(&mut self, earlier: &str) {
        self.saved = Some(earlier.to_owned());
        earlier.clone_into(&mut self.original);
    }

    pub fn text(&self) -> &str {
        self.editor.text()
    }

    pub fn original_text(&self) -> &str {
        &self.original
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn name(&self) -> &str {
        if self.is_pasted && self.is_changed_without_file() {
            "pasted"
        } else {
            &self.name
        }
    }

    /// The name, and whether the text has changed, for the header.
    pub fn title(&self) -> String {
        if self.has_unsaved_edits() {
            format!("{} (edited)", self.name())
        } else if self.is_changed_without_file() {
            format!("{} (changed)", self.name())
        } else {
            self.name.clone()
        }
    }

    /// The grammar as a slide stores it. That names the file only if the file has this text.
    pub fn source(&self) -> GrammarSource {
        let mut source = GrammarSource::unsaved(self.name(), self.text());
        source.context = self.context();
        if !self.has_unsaved_edits() {
            source.path = self.path.clone();
        }
        source
    }

    /// A grammar that is pasted over a file's has nothing to do with its lexer.
    pub fn context(&self) -> FileContext {
        if self.is_pasted && self.text() != self.original {
            FileContext::default()
        } else {
            self.context.clone()
        }
    }

    /// The notation of the file, if another tool reads it and the editor now has a different one.
    pub fn notation_given_up(&self) -> Option<Notation> {
        let notation_of = |text: &str| {
            notation::read_in(text, &self.context)
                .ok()
                .map(|file| file.notation)
        };
        let saved = notation_of(self.saved.as_deref()?).filter(|notation| notation.is_foreign())?;
        notation_of(self.text())
            .is_some_and(|edited| edited != saved)
            .then_some(saved)
    }

    fn is_changed_without_file(&self) -> bool {
        self.path.is_none() && self.text() != self.original
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.saved.as_deref() != Some(self.text())
            && (self.path.is_some()
                || self.text() != self.original && !self.generated.contains(self.text()))
    }

    /// Replaces the whole text with a pasted grammar, as one undoable change.
    pub(super) fn paste_over(&mut self, text: &str) {
        self.editor.set_text(text);
        self.editor.move_to(0);
        self.is_pasted = true;
    }

    /// Replaces the text with one that a command has made, as one undoable change. One key can make
    /// that again, so unless the grammar has a file or other edits, it does not count as unsaved
    /// work.
    pub fn use_generated(&mut self, text: &str) {
        if self.path.is_none() && !self.has_unsaved_edits() {
            self.generated.insert(text.to_owned());
        }
        self.editor.set_text(text);
    }

    pub fn save_as(&mut self, path: &Path, encoding: Encoding) -> Result<(), SaveError> {
        files::save(path, self.text(), self.path(), encoding)?;
        self.name = files::name_of(path);
        self.saved = Some(self.text().to_owned());
        self.path = Some(path.to_owned());
        Ok(())
    }

    /// The file's text, if another program has changed it since it was last read or written.
    pub fn external_change(&self) -> Option<String> {
        let text = GrammarSource::read(self.path()?).ok()?.text;
        if self.saved.as_ref() == Some(&text) {
            return None;
        }
        Some(text)
    }

    /// Like [`Self::external_change`], but reports each change of the file only once.
    pub fn poll_external_change(&mut self) -> Option<String> {
        // While an editor replaces the file, it may be missing for a moment.
        let metadata = self.path()?.metadata().ok()?;
        let stamp = FileStamp {
            modified: metadata.modified().ok()?,
            length: metadata.len(),
        };
        if self.stamp == Some(stamp) {
            return None;
        }
        self.stamp = Some(stamp);
        self.external_change()
    }

    /// If the file has been deleted, the editor has the only copy, which then counts as unsaved.
    pub fn check_file_exists(&mut self) {
        if self.path().is_some_and(|path| !path.exists()) {
            self.saved = None;
        }
    }

    /// Puts the file's new text in the editor, as one undoable change.
    pub fn reload(&mut self, file_text: String) {
        if file_text.len() > limits::GRAMMAR_BYTES {
            // Only a part of such a file is read, and that must never be saved over the whole.
            self.path = None;
        }
        self.editor.set_text(&file_text);
        self.saved = Some(file_text);
    }

    /// Keeps the editor's text, and lets the next save overwrite the file's new text.
    pub fn keep_edits(&mut self, file_text: String) {
        self.saved = Some(file_text);
    }
}
