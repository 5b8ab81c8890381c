//! Draws lines and borders into a buffer. Whatever falls outside is left out, so any size is safe.

use std::num::NonZeroU16;

use ratatui::buffer::{Buffer, CellDiffOption};
use ratatui::layout::{Margin, Position, Rect};
use ratatui::style::Style;
use ratatui::widgets::{Block, BorderType, Clear, Widget};

use super::Theme;
use crate::text::{Highlight, Line, SOUND_MARKS, ascii_char, width};

/// A subtitle that would be clipped to fewer columns than this is left out.
const MIN_SUBTITLE_WIDTH: usize = 8;

#[derive(Debug)]
pub struct Canvas<'a> {
    buffer: &'a mut Buffer,
    pub theme: Theme,
    /// Where the terminal's cursor is to stand.
    pub cursor: Option<Position>,
}

/// The first column and the first row that are shown of something larger than its pane.
#[derive(Clone, Copy, Debug, Default)]
pub struct ScrollOffset {
    pub column: usize,
    pub row: usize,
}

impl ScrollOffset {
    pub fn move_by(&mut self, columns: isize, rows: isize) {
        self.column = self.column.saturating_add_signed(columns);
        self.row = self.row.saturating_add_signed(rows);
    }
}

/// On which sides a pane has rows that are scrolled out of view.
#[derive(Clone, Copy, Debug)]
pub struct Overflow {
    pub above: bool,
    pub below: bool,
}

pub fn faint(text: impl AsRef<str>) -> Line {
    Line::of(Highlight::Faint, text)
}

/// The part of `area` that starts so many columns and rows in. It is empty if they lie outside.
pub fn inset(area: Rect, columns: usize, rows: usize) -> Rect {
    let columns = columns.min(area.width.into()) as u16;
    let rows = rows.min(area.height.into()) as u16;
    Rect::new(
        area.x + columns,
        area.y + rows,
        area.width - columns,
        area.height - rows,
    )
}

/// `count` cells in one row of `area`, or as many of them as lie inside it.
pub fn cells(area: Rect, column: usize, row: usize, count: usize) -> Rect {
    let rest = inset(area, column, row);
    Rect {
        width: count.min(rest.width.into()) as u16,
        height: rest.height.min(1),
        ..rest
    }
}

/// An area of at most this size in the middle of the screen, a little above its centre.
pub fn centred(screen: Rect, width: usize, height: usize) -> Rect {
    let width = width.min(screen.width.into()) as u16;
    let height = height.min(screen.height.into()) as u16;
    Rect::new(
        screen.x + (screen.width - width) / 2,
        screen.y + (screen.height - height) / 3,
        width,
        height,
    )
}

/// What is left of `area` inside a border and a margin of one column.
pub fn inside(area: Rect) -> Rect {
    area.inner(Margin::new(2, 1))
}

/// Widens the [`inside`] of a border by its left margin, where markers such as `▸` go.
pub fn with_gutter(inside: Rect) -> Rect {
    Rect {
        x: inside.x.saturating_sub(1),
        width: inside.width + 1,
        ..inside
    }
}

impl<'a> Canvas<'a> {
    pub fn new(buffer: &'a mut Buffer, theme: Theme) -> Self {
        buffer.set_style(buffer.area, theme.background());
        Self {
            buffer,
            theme,
            cursor: None,
        }
    }

    pub fn area(&self) -> Rect {
        self.buffer.area
    }

    /// Draws text that has no control characters at the start of `area`. Returns the rest of it.
    pub fn text(&mut self, area: Rect, text: &str, style: Style) -> Rect {
        let area = area.intersection(self.buffer.area);
        if area.is_empty() {
            return area;
        }
        if let Some((before, after)) = text.split_once(SOUND_MARKS) {
            // ratatui takes such a mark for two cells, and a terminal for one.
            let rest = self.text(area, before, style);
            if !rest.is_empty() {
                self.buffer[rest.as_position()]
                    .set_symbol(&text[before.len()..text.len() - after.len()])
                    .set_style(style)
                    .set_diff_option(CellDiffOption::ForcedWidth(NonZeroU16::MIN));
            }
            return self.text(inset(rest, 1, 0), after, style);
        }
        let (end, _) = self
            .buffer
            .set_stringn(area.x, area.y, text, area.width.into(), style);
        inset(area, (end - area.x).into(), 0)
    }

    /// Draws a line in a row of `area`, cut with `…` if it is too long.
    pub fn line(&mut self, area: Rect, row: usize, line: Line) {
        let mut rest = inset(area, 0, row);
        let line = self.theme.as_shown(line);
        for (highlight, text) in line.clipped(area.width.into()).pieces() {
            rest = self.text(rest, text, self.theme.style(highlight));
        }
    }

    pub fn lines(&mut self, area: Rect, lines: impl IntoIterator<Item = Line>) {
        for (row, line) in lines.into_iter().take(area.height.into()).enumerate() {
            self.line(area, row, line);
        }
    }

    /// Draws the lines from `scroll` on in `area`, and scroll arrows on the `border` around it.
    /// `scroll` is first brought into range.
    pub fn scrolled(&mut self, border: Rect, area: Rect, lines: &[Line], scroll: &mut usize) {
        let last_scroll = lines.len().saturating_sub(area.height.into());
        *scroll = last_scroll.min(*scroll);
        self.lines(area, lines[*scroll..].iter().cloned());
        let overflow = Overflow {
            above: *scroll > 0,
            below: *scroll < last_scroll,
        };
        self.scroll_arrows(border, overflow);
    }

    pub fn scroll_arrows(&mut self, border: Rect, overflow: Overflow) {
        if border.height <= 2 {
            return;
        }
        let column = usize::from(border.width).saturating_sub(1);
        if overflow.above {
            self.text(cells(border, column, 1, 1), "▲", Style::new());
        }
        if overflow.below {
            let last_row = usize::from(border.height) - 2;
            self.text(cells(border, column, last_row, 1), "▼", Style::new());
        }
    }

    /// Adds a style to what is already drawn in `area`.
    pub fn add_style(&mut self, area: Rect, style: Style) {
        self.buffer.set_style(area, style);
    }

    /// Draws a border with a title on the left and a subtitle on the right. Returns its inside.
    pub fn border(&mut self, area: Rect, title: &str, subtitle: Line, is_focused: bool) -> Rect {
        let (border_type, border_highlight, title_highlight) = if is_focused {
            (BorderType::Thick, Highlight::Note, Highlight::Strong)
        } else {
            (BorderType::Rounded, Highlight::Faint, Highlight::Plain)
        };
        Block::bordered()
            .border_type(border_type)
            .border_style(self.theme.style(border_highlight))
            .render(area, self.buffer);
        let top = area.inner(Margin::new(1, 0));
        let title = Line::of(title_highlight, format!(" {title} "));
        let room = usize::from(top.width).saturating_sub(title.width() + 3);
        self.line(top, 0, title);
        if subtitle.width() > 0 && room >= subtitle.width().min(MIN_SUBTITLE_WIDTH) {
            let subtitle = Line::plain(" ")
                .then(subtitle.clipped(room))
                .with(Highlight::Plain, " ");
            let column = usize::from(top.width) - subtitle.width();
            self.line(inset(top, column, 0), 0, subtitle);
        }
        inside(area)
    }

    /// Clears `area` and draws a border around it, for an overlay. Returns its inside.
    pub fn window(&mut self, area: Rect, title: &str) -> Rect {
        let area = area.intersection(self.buffer.area);
        // A wide character just outside would spill into the border.
        for y in area.top()..area.bottom() {
            if area.x > 0
                && let Some(cell) = self.buffer.cell_mut((area.x - 1, y))
                && width(cell.symbol()) > 1
            {
                cell.set_char(' ');
            }
        }
        Clear.render(area, self.buffer);
        self.buffer.set_style(area, self.theme.background());
        self.cursor = None;
        self.border(area, title, Line::default(), true)
    }

    /// Ends the drawing, and returns the position of the cursor.
    pub fn finish(self) -> Option<Position> {
        if self.theme.ascii {
            for cell in &mut self.buffer.content {
                let plain = match cell.symbol() {
                    "━" => Some('='),
                    symbol => symbol.chars().next().and_then(ascii_char),
                };
                if let Some(plain) = plain {
                    cell.set_char(plain);
                }
            }
        }
        self.cursor
            .filter(|&cursor| self.buffer.area.contains(cursor))
    }
}
