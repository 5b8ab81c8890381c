//! A multi-line text editor that works by grapheme. The input, the grammar and prompts all use it.
//!
//! This file edits the text. `history` undoes that, `columns` finds screen columns, and `draw`
//! scrolls and draws.

mod columns;
mod draw;
mod history;

use ratatui::layout::Rect;
use unicode_segmentation::UnicodeSegmentation;

use super::canvas::ScrollOffset;
use crate::diagnostic::Fix;
use crate::source::{self, Edit, Span};
use columns::ColumnIndex;
use history::{ChangeKind, HistoryEdit, UndoHistory};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Left,
    Right,
    Up,
    Down,
    WordLeft,
    WordRight,
    LineStart,
    LineEnd,
    Start,
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EditCommand {
    Move(Motion),
    Select(Motion),
    /// Deletes the selection, or else as far as the motion goes.
    Delete(Motion),
    NewLine,
    SelectAll,
    Copy,
    /// Inserts what was deleted or copied last.
    Yank,
    Undo,
    Redo,
}

#[derive(Debug)]
pub struct Editor {
    /// Its lines end in LF.
    text: String,
    cursor: usize,
    /// The end of the selection that is not the cursor.
    anchor: Option<usize>,
    /// The column that Up and Down return to after they have crossed a shorter line.
    goal_column: Option<usize>,
    columns: ColumnIndex,
    history: UndoHistory,
    /// What was deleted or copied last.
    kill_buffer: String,
    /// The edits since [`Self::take_edits`] was last called.
    edits: Vec<Edit>,
    scroll: ScrollOffset,
    /// The offset that was last scrolled into view. Until that changes, the user may scroll away.
    revealed: Option<usize>,
    /// The text or the cursor has changed since the scroll was last reset.
    was_just_used: bool,
    /// Where it was drawn last.
    area: Rect,
}

impl Editor {
    /// An editor with the cursor at the end.
    pub fn new(text: &str) -> Self {
        let text = source::unix_line_ends(text);
        Self {
            cursor: text.len(),
            anchor: None,
            goal_column: None,
            columns: ColumnIndex::new(&text),
            history: UndoHistory::default(),
            kill_buffer: String::new(),
            edits: Vec::new(),
            scroll: ScrollOffset::default(),
            revealed: None,
            was_just_used: false,
            area: Rect::ZERO,
            text,
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn line_count(&self) -> usize {
        self.columns.line_count()
    }

    /// What was deleted or copied last.
    pub fn kill_buffer(&self) -> &str {
        &self.kill_buffer
    }

    /// How many changes can be undone.
    pub fn undo_depth(&self) -> usize {
        self.history.depth()
    }

    /// Makes the next keystroke a change of its own.
    pub fn end_word(&mut self) {
        self.history.end_word();
    }

    pub fn has_edits(&self) -> bool {
        !self.edits.is_empty()
    }

    pub fn take_edits(&mut self) -> Vec<Edit> {
        std::mem::take(&mut self.edits)
    }

    /// Moves the cursor, and selects nothing.
    pub fn move_to(&mut self, offset: usize) {
        self.anchor = None;
        self.set_cursor(offset);
    }

    /// Moves the cursor down by lines, or up if they are negative.
    pub fn move_by_lines(&mut self, lines: isize) {
        let motion = if lines < 0 { Motion::Up } else { Motion::Down };
        for _ in 0..lines.unsigned_abs() {
            self.perform(EditCommand::Move(motion));
        }
    }

    /// Moves the cursor, and extends the selection to it.
    fn select_to(&mut self, offset: usize) {
        self.anchor.get_or_insert(self.cursor);
        self.set_cursor(offset);
    }

    pub fn type_char(&mut self, c: char) {
        let edit = Edit::new(self.selection_or_cursor(), c);
        self.change(edit, ChangeKind::Keystroke);
    }

    /// Replaces the selection with text, as one change.
    pub fn paste(&mut self, text: &str) {
        self.apply(Edit::new(self.selection_or_cursor(), text));
    }

    /// Makes an edit as one change, which one undo takes back.
    pub fn apply(&mut self, mut edit: Edit) {
        if edit.text.contains('\r') {
            edit.text = source::unix_line_ends(&edit.text);
        }
        self.change(edit, ChangeKind::Separate);
    }

    /// Applies a fix. Its placeholder is left selected, so that the next key replaces it.
    pub fn apply_fix(&mut self, fix: Fix) {
        self.apply(fix.edit);
        if let Some(placeholder) = fix.selection {
            self.move_to(placeholder.end());
            self.anchor = Some(placeholder.start());
        }
    }

    /// Replaces only the part that differs, so that folds and breakpoints elsewhere stay.
    pub fn set_text(&mut self, text: &str) {
        self.apply(Edit::between(&self.text, &source::unix_line_ends(text)));
    }

    pub fn perform(&mut self, command: EditCommand) {
        match command {
            EditCommand::Move(motion) => match (motion, self.selection()) {
                (Motion::Left, Some(selection)) => self.move_to(selection.start()),
                (Motion::Right, Some(selection)) => self.move_to(selection.end()),
                _ => {
                    self.anchor = None;
                    self.move_cursor(motion);
                }
            },
            EditCommand::Select(motion) => {
                self.anchor.get_or_insert(self.cursor);
                self.move_cursor(motion);
            }
            EditCommand::Delete(motion) => self.delete(motion),
            EditCommand::NewLine => self.type_char('\n'),
            EditCommand::SelectAll => {
                self.anchor = Some(0);
                self.cursor = self.text.len();
            }
            EditCommand::Copy => {
                self.kill_buffer = match self.selection() {
                    Some(selection) => selection.of(&self.text).to_owned(),
                    None => self.text.clone(),
                };
            }
            EditCommand::Yank => self.paste(&self.kill_buffer.clone()),
            EditCommand::Undo => {
                if let Some(undo) = self.history.undo() {
                    self.restore(undo);
                }
            }
            EditCommand::Redo => {
                if let Some(redo) = self.history.redo() {
                    self.restore(redo);
                }
            }
        }
    }

    /// Selects the next match after the cursor, going on from the top. Small letters match capitals too.
    /// Says whether there is one.
    pub fn find(&mut self, wanted: &str) -> bool {
        // The offsets must stay as they are.
        let small = |c: char| {
            c.to_lowercase()
                .next()
                .filter(|small| small.len_utf8() == c.len_utf8())
                .unwrap_or(c)
        };
        let text = if wanted.contains(char::is_uppercase) {
            self.text.clone()
        } else {
            self.text.chars().map(small).collect()
        };
        let later = text[self.cursor..]
            .find(wanted)
            .map(|distance| self.cursor + distance);
        let Some(start) = later.or_else(|| text.find(wanted)) else {
            return false;
        };
        self.move_to(start);
        let start = self.cursor;
        self.select_to(start + wanted.len());
        true
    }

    pub fn selected_text(&self) -> Option<&str> {
        Some(self.selection()?.of(&self.text))
    }

    fn selection(&self) -> Option<Span> {
        let span = Span::at(self.anchor?).to(Span::at(self.cursor));
        if span.is_empty() { None } else { Some(span) }
    }

    fn selection_or_cursor(&self) -> Span {
        self.selection().unwrap_or(Span::at(self.cursor))
    }

    fn set_cursor(&mut self, offset: usize) {
        self.cursor = self.columns.at_offset(&self.text, offset).offset;
        self.goal_column = None;
        self.revealed = None;
        self.was_just_used = true;
        self.history.end_word();
    }

    fn move_cursor(&mut self, motion: Motion) {
        let goal_column = match self.goal_column {
            Some(column) => column,
            None => self.columns.at_offset(&self.text, self.cursor).column,
        };
        self.set_cursor(self.target(motion, goal_column));
        if matches!(motion, Motion::Up | Motion::Down) {
            self.goal_column = Some(goal_column);
        }
    }

    fn delete(&mut self, motion: Motion) {
        let mut target = self.target(motion, 0);
        // With nothing left to delete on the line, the line break goes.
        if target == self.cursor && motion == Motion::LineEnd {
            target = self.target(Motion::Right, 0);
        } else if target == self.cursor && motion == Motion::LineStart {
            target = self.target(Motion::Left, 0);
        }
        let selection = self.selection();
        let span = selection.unwrap_or(Span::at(self.cursor).to(Span::at(target)));
        if selection.is_none() && matches!(motion, Motion::Left | Motion::Right) {
            self.change(Edit::new(span, ""), ChangeKind::Keystroke);
        } else if !span.is_empty() {
            self.kill_buffer = span.of(&self.text).to_owned();
            self.change(Edit::new(span, ""), ChangeKind::Separate);
        }
    }

    /// The offset that a motion leads to from the cursor.
    fn target(&self, motion: Motion, goal_column: usize) -> usize {
        let (before, after) = self.text.split_at(self.cursor);
        let offset_at = |line, column| self.columns.at_cell(&self.text, line, column).offset;
        let line = self.columns.at_offset(&self.text, self.cursor).line;
        match motion {
            Motion::Left => self.cursor - before.graphemes(true).next_back().map_or(0, str::len),
            Motion::Right => self.cursor + after.graphemes(true).next().map_or(0, str::len),
            Motion::WordLeft => self.cursor - word_length(before.graphemes(true).rev()),
            Motion::WordRight => self.cursor + word_length(after.graphemes(true)),
            Motion::Up if line > 0 => offset_at(line - 1, goal_column),
            Motion::Down if line + 1 < self.line_count() => offset_at(line + 1, goal_column),
            Motion::LineStart => offset_at(line, 0),
            Motion::LineEnd => offset_at(line, usize::MAX),
            Motion::Up | Motion::Start => 0,
            Motion::Down | Motion::End => self.text.len(),
        }
    }

    /// Makes an edit, and records it for undo.
    fn change(&mut self, edit: Edit, kind: ChangeKind) {
        if edit.span.is_empty() && edit.text.is_empty() {
            return;
        }
        let old = edit.span.of(&self.text);
        self.history.record(&edit, old, self.cursor, kind);
        self.splice(edit);
    }

    fn restore(&mut self, HistoryEdit { edit, cursor }: HistoryEdit) {
        self.splice(edit);
        self.cursor = cursor;
    }

    fn splice(&mut self, edit: Edit) {
        self.text.replace_range(edit.span.range(), &edit.text);
        self.columns.update(&self.text, edit.span.start());
        self.cursor = edit.span.start() + edit.text.len();
        self.anchor = None;
        self.goal_column = None;
        self.revealed = None;
        self.was_just_used = true;
        self.edits.push(edit);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum CharacterClass {
    Space,
    Word,
    Punctuation,
}

impl CharacterClass {
    fn of(grapheme: &str) -> Self {
        if grapheme.trim().is_empty() {
            Self::Space
        } else if grapheme.starts_with(|c: char| c.is_alphanumeric() || c == '_') {
            Self::Word
        } else {
            Self::Punctuation
        }
    }
}

/// The length in bytes of any leading white space, and of the word or the punctuation after it.
fn word_length<'a>(graphemes: impl Iterator<Item = &'a str>) -> usize {
    let mut length = 0;
    let mut previous = CharacterClass::Space;
    for grapheme in graphemes {
        let class = CharacterClass::of(grapheme);
        if previous != CharacterClass::Space && class != previous {
            break;
        }
        previous = class;
        length += grapheme.len();
    }
    length
}
