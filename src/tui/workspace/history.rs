//! The order of the changes to the input and the grammar. Each editor can undo its own, and this
//! says whose turn it is.

use super::Document;
use crate::tui::editor::{EditCommand, Editor};

#[derive(Debug, Default)]
pub struct UndoOrder {
    /// Oldest first.
    done: Vec<Document>,
    undone: Vec<Document>,
    /// How many of the changes in `done` are the input's.
    input_changes: usize,
}

impl UndoOrder {
    /// Notes the changes that the editors have made since the last call.
    pub fn follow(&mut self, input: &mut Editor, grammar: &mut Editor) {
        if self.follow_one(Document::Input, input.undo_depth()) {
            grammar.end_word();
        }
        if self.follow_one(Document::Grammar, grammar.undo_depth()) {
            input.end_word();
        }
    }

    fn follow_one(&mut self, document: Document, depth: usize) -> bool {
        let known = match document {
            Document::Input => self.input_changes,
            Document::Grammar => self.done.len() - self.input_changes,
        };
        if depth == known {
            return false;
        }
        self.undone.clear();
        // An editor that has lost changes has been replaced by a new one.
        if depth < known {
            self.done.retain(|&changed| changed != document);
        }
        self.done.extend(std::iter::repeat_n(
            document,
            depth.checked_sub(known).unwrap_or(depth),
        ));
        if document == Document::Input {
            self.input_changes = depth;
        }
        true
    }

    /// The document that an undo or a redo applies to. The caller has its editor perform it.
    pub fn turn(&mut self, command: EditCommand) -> Option<Document> {
        let (from, to, change) = match command {
            EditCommand::Undo => (&mut self.done, &mut self.undone, -1),
            _ => (&mut self.undone, &mut self.done, 1),
        };
        let document = from.pop()?;
        to.push(document);
        if document == Document::Input {
            self.input_changes = self.input_changes.saturating_add_signed(change);
        }
        Some(document)
    }
}
