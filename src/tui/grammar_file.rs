//! The grammar that is being edited, and the file that it belongs to.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::editor::Editor;
use crate::files::{self, GrammarSource};

#[derive(Debug)]
pub struct GrammarFile {
    pub name: String,
    pub editor: Editor,
    /// The text that can be had again without the editor.
    saved: String,
    /// The text that it had when it was opened.
    pub original: String,
    path: Option<PathBuf>,
    /// When the file was changed last, and its length.
    stamp: Option<(SystemTime, u64)>,
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let metadata = path.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl GrammarFile {
    pub fn new(GrammarSource { name, text, path, .. }: GrammarSource) -> Self {
        let mut editor = Editor::new(&text);
        editor.move_to(0, false);
        Self {
            name,
            editor,
            saved: text.clone(),
            original: text,
            stamp: path.as_deref().and_then(stamp),
            path,
        }
    }

    pub fn source(&self) -> GrammarSource {
        GrammarSource {
            path: self.path.clone().filter(|_| !self.has_unsaved_edits()),
            ..GrammarSource::unsaved(&self.name, self.editor.text())
        }
    }

    pub fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub fn has_unsaved_edits(&self) -> bool {
        self.editor.text() != self.saved && (self.path.is_some() || self.editor.text() != self.original)
    }

    /// Takes text that a key made. In a built-in language that is nothing to lose, so it counts as saved.
    pub fn regenerate(&mut self, text: &str) {
        if self.path.is_none() && !self.has_unsaved_edits() {
            text.clone_into(&mut self.saved);
        }
        self.editor.set_text(text);
    }

    /// Takes a whole grammar in the place of this one, as one edit.
    pub fn replace(&mut self, text: &str) {
        self.editor.set_text(text);
        self.editor.move_to(0, false);
    }

    /// What the header calls it.
    pub fn title(&self) -> String {
        match (self.has_unsaved_edits(), self.path.is_none() && self.editor.text() != self.original) {
            (true, _) => format!("{} (edited)", self.name),
            (false, true) => format!("{} (changed)", self.name),
            (false, false) => self.name.clone(),
        }
    }

    pub fn save_as(&mut self, path: &Path) -> Result<(), String> {
        files::write(path, self.editor.text())?;
        self.name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
        (self.saved, self.stamp, self.path) =
            (self.editor.text().to_owned(), stamp(path), Some(path.to_owned()));
        Ok(())
    }

    /// The file's text, if another program has changed it since this was last asked.
    pub fn outside_change(&mut self) -> Option<String> {
        let path = self.path.as_deref()?;
        // While an editor replaces the file, it may be missing for a moment.
        let now = stamp(path).filter(|&now| Some(now) != self.stamp)?;
        let text = GrammarSource::read(path).ok()?.text;
        self.stamp = Some(now);
        (text != self.saved).then_some(text)
    }

    /// Notes what the file holds now, and puts that in the editor too if asked, where it can be undone.
    pub fn reload(&mut self, text: String, into_editor: bool) {
        if into_editor {
            self.editor.set_text(&text);
        }
        self.saved = text;
    }
}
