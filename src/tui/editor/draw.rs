//! Scrolls an editor, draws its visible part, and maps the mouse back to its text.

use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::Editor;
use super::columns::{TextPosition, rest_of_line, width_at};
use crate::source::Span;
use crate::text::{Highlight, glyph};
use crate::tui::canvas::{Canvas, Overflow, ScrollOffset, cells};
use crate::tui::theme::SELECTED;

/// The columns and the rows that stay in view beside the cursor.
const SCROLL_MARGIN: usize = 4;
/// A text of one line scrolls sideways, by this many columns in place of each row.
const COLUMNS_PER_ROW: isize = 4;

impl Editor {
    /// Draws the text, and keeps the offset `reveal` in view. `style` styles each grapheme.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: Rect,
        reveal: usize,
        is_focused: bool,
        style: impl Fn(Span) -> Style,
    ) {
        if self.revealed != Some(reveal) || self.area != area {
            self.area = area;
            self.revealed = Some(reveal);
            self.scroll_to(reveal);
        }
        let height = usize::from(area.height);
        let last_scroll = self.line_count().saturating_sub(height);
        self.scroll.row = self.scroll.row.min(last_scroll);
        for row in 0..height.min(self.line_count() - self.scroll.row) {
            self.draw_row(canvas, row, &style);
        }
        if is_focused {
            canvas.cursor = self.screen_position(self.cursor);
        }
    }

    /// An ellipsis just outside the area marks each side on which the line is cut off.
    fn draw_row(&self, canvas: &mut Canvas, row: usize, style: impl Fn(Span) -> Style) {
        let area = self.area;
        let left = self.scroll.column;
        let right = left + usize::from(area.width);
        let cell_at = |x: u16| Rect::new(x, area.y + row as u16, 1, 1);
        let faint = canvas.theme.style(Highlight::Faint);
        let selection = self.selection();

        let line = self.scroll.row + row;
        let start = self.columns.at_cell(&self.text, line, left);
        for (position, grapheme) in rest_of_line(&self.text, start) {
            if position.column < left {
                continue;
            }
            let columns = width_at(grapheme, position.column);
            if position.column + columns > right {
                canvas.text(cell_at(area.right()), "…", faint);
                break;
            }
            let span = Span::new(position.offset, position.offset + grapheme.len());
            let is_selected = selection.is_some_and(|selection| selection.covers(span));
            let shown = if grapheme == "\t" {
                " ".repeat(columns).into()
            } else {
                glyph(grapheme)
            };
            canvas.text(
                cells(area, position.column - left, row, columns),
                &shown,
                if is_selected { SELECTED } else { style(span) },
            );
        }
        if start.column > 0 && area.x > 0 {
            canvas.text(cell_at(area.x - 1), "…", faint);
        }
    }

    /// Scrolls as little as brings an offset into view, and back to the left edge where it can.
    fn scroll_to(&mut self, offset: usize) {
        let TextPosition { line, column, .. } = self.text_position(offset);
        let height = usize::from(self.area.height).max(1);
        let width = usize::from(self.area.width).max(1);
        let margin = SCROLL_MARGIN.min((width - 1) / 2);
        let row_margin = SCROLL_MARGIN.min((height - 1) / 3);
        let least_row = (line + row_margin + 1).saturating_sub(height);
        self.scroll.row = self
            .scroll
            .row
            .clamp(least_row, line.saturating_sub(row_margin));
        self.scroll.column = if column + margin < width {
            0
        } else {
            let least = column + margin + 1 - width;
            let most = column.saturating_sub(margin);
            self.scroll.column.clamp(least, most)
        };
    }

    /// Scrolls by rows, or sideways if the text is one line.
    pub fn scroll_by(&mut self, rows: isize) {
        if self.line_count() > 1 {
            self.scroll.move_by(0, rows);
        } else {
            let text_width = self.text_position(self.text.len()).column + 1;
            let last_scroll = text_width.saturating_sub(self.area.width.into());
            self.scroll.move_by(COLUMNS_PER_ROW * rows, 0);
            self.scroll.column = self.scroll.column.min(last_scroll);
        }
    }

    /// Makes the next drawing independent of where the last one had scrolled to.
    pub fn reset_scroll(&mut self) {
        self.scroll = ScrollOffset::default();
        self.revealed = None;
        self.was_just_used = false;
    }

    /// Whether the text or the cursor has changed since the scroll was last reset.
    pub fn was_just_used(&self) -> bool {
        self.was_just_used
    }

    /// The lines that were drawn, counting from 0.
    pub fn lines_in_view(&self) -> std::ops::Range<usize> {
        self.scroll.row
            ..self
                .line_count()
                .min(self.scroll.row + usize::from(self.area.height))
    }

    pub fn overflow(&self) -> Overflow {
        Overflow {
            above: self.scroll.row > 0,
            below: self.scroll.row + usize::from(self.area.height) < self.line_count(),
        }
    }

    pub fn text_position(&self, offset: usize) -> TextPosition {
        self.columns.at_offset(&self.text, offset)
    }

    /// The cell in which an offset was drawn, if it is in view.
    pub fn screen_position(&self, offset: usize) -> Option<Position> {
        let position = self.text_position(offset);
        let column = position.column.checked_sub(self.scroll.column)?;
        let row = position.line.checked_sub(self.scroll.row)?;
        let cell = cells(self.area, column, row, 1);
        (!cell.is_empty()).then(|| cell.as_position())
    }

    /// Moves the cursor to the mouse, or with `extends_selection`, selects up to it.
    pub fn click(&mut self, at: Position, extends_selection: bool) {
        let line = (self.scroll.row + usize::from(at.y)).saturating_sub(self.area.y.into());
        let column = (self.scroll.column + usize::from(at.x)).saturating_sub(self.area.x.into());
        let offset = self.columns.at_cell(&self.text, line, column).offset;
        if extends_selection {
            self.select_to(offset);
        } else {
            self.move_to(offset);
        }
    }
}
