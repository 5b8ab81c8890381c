//! Renders the Markdown of the manual and of the notes of lessons.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use crate::text::{Highlight, Line, width};

/// The space between the columns of a table.
const COLUMN_GAP: usize = 2;
/// A character for private use, which stands in for a star that is no markup.
const TIMES: char = '\u{E02A}';

/// The text as lines that are at most `columns` wide. Pictures and comments are left out.
pub fn render(text: &str, columns: usize) -> Vec<Line> {
    let text = &hide_multiplication_signs(text);
    let mut renderer = Renderer {
        source: text,
        columns,
        ..Renderer::default()
    };
    for (event, range) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
        renderer.add(event, range);
    }
    renderer.lines.pop_if(|last| last.is_empty());
    renderer.lines
}

/// The stars of `2*3*4` and of `(* 2 3)` are signs, whatever Markdown says.
fn hide_multiplication_signs(text: &str) -> String {
    let is_sign = |index: usize| {
        let (before, after) = (&text[..index], &text[index + 1..]);
        let is_infix = before.ends_with(|c: char| c.is_alphanumeric() || c == ')')
            && after.starts_with(|c: char| c.is_alphanumeric() || c == '(');
        is_infix || (before.ends_with('(') && after.starts_with(' '))
    };
    text.char_indices()
        .map(|(index, c)| if c == '*' && is_sign(index) { TIMES } else { c })
        .collect()
}

#[derive(Default)]
struct Renderer<'a> {
    source: &'a str,
    columns: usize,
    lines: Vec<Line>,
    /// The paragraph or the cell that is being read.
    inline: Line,
    /// Those of the open tags, innermost last. None hides the text.
    highlights: Vec<Option<Highlight>>,
    /// For each open list, the number of its next item if it has numbers.
    lists: Vec<Option<u64>>,
    /// For each open item and quote, what its next line begins with.
    margins: Vec<String>,
    table: Vec<Vec<Line>>,
}

impl Renderer<'_> {
    fn add(&mut self, event: Event, range: Range<usize>) {
        match event {
            Event::Start(tag) => self.start(&tag, range),
            Event::End(tag) => self.end(tag),
            Event::Code(code) => self.push(Some(Highlight::Number), &code),
            Event::InlineHtml(html) | Event::Html(html) if html.starts_with("<!--") => {}
            // What looks like HTML is far likelier a rule's name, such as `<expr>`.
            Event::Text(text) | Event::InlineHtml(text) | Event::Html(text) => {
                for line in text.split_inclusive('\n') {
                    self.push(None, line.trim_end_matches('\n'));
                    if line.ends_with('\n') {
                        self.end_line();
                    }
                }
            }
            Event::SoftBreak => self.push(None, " "),
            Event::HardBreak => self.end_line(),
            Event::Rule => {
                self.begin_block(range.start);
                self.lines
                    .push(Line::of(Highlight::Faint, "─".repeat(self.columns)));
            }
            _ => {}
        }
    }

    fn highlight(&self) -> Option<Highlight> {
        self.highlights
            .last()
            .copied()
            .unwrap_or(Some(Highlight::Plain))
    }

    fn push(&mut self, highlight: Option<Highlight>, text: &str) {
        if let Some(outer) = self.highlight() {
            self.inline
                .push(highlight.unwrap_or(outer), text.replace(TIMES, "*"));
        }
    }

    fn start(&mut self, tag: &Tag, range: Range<usize>) {
        if !matches!(
            tag,
            Tag::Emphasis | Tag::Strong | Tag::Link { .. } | Tag::Image { .. } | Tag::TableCell
        ) {
            self.begin_block(range.start);
        }
        let mut highlight = self.highlight();
        match tag {
            Tag::Emphasis => highlight = highlight.and(Some(Highlight::Emphasis)),
            Tag::Strong | Tag::Heading { .. } => highlight = highlight.and(Some(Highlight::Strong)),
            Tag::Image { .. } => highlight = None,
            Tag::List(first) => self.lists.push(*first),
            Tag::Item => self.margins.push(match self.lists.last_mut() {
                Some(Some(number)) => format!("{}. ", std::mem::replace(number, *number + 1)),
                _ => "• ".to_owned(),
            }),
            Tag::BlockQuote(_) => self.margins.push("│ ".to_owned()),
            Tag::CodeBlock(_) => {
                highlight = Some(Highlight::Number);
                self.margins.push("  ".to_owned());
            }
            Tag::TableHead => {
                highlight = Some(Highlight::Faint);
                self.table.push(Vec::new());
            }
            Tag::TableRow => self.table.push(Vec::new()),
            _ => {}
        }
        self.highlights.push(highlight);
    }

    fn end(&mut self, tag: TagEnd) {
        self.highlights.pop();
        match tag {
            TagEnd::Emphasis | TagEnd::Strong | TagEnd::Link | TagEnd::Image => {}
            TagEnd::TableCell => {
                if let Some(row) = self.table.last_mut() {
                    row.push(std::mem::take(&mut self.inline));
                }
            }
            TagEnd::Table => self
                .lines
                .extend(table(std::mem::take(&mut self.table), self.columns)),
            TagEnd::List(_) => self.lists.truncate(self.lists.len().saturating_sub(1)),
            TagEnd::Item | TagEnd::BlockQuote(_) | TagEnd::CodeBlock => {
                self.end_paragraph();
                self.margins.pop();
            }
            _ => self.end_paragraph(),
        }
    }

    /// A block has a blank line before it where the source has one.
    fn begin_block(&mut self, start: usize) {
        self.end_paragraph();
        let before = &self.source[..start];
        let has_gap = before[before.trim_end().len()..].matches('\n').count() > 1;
        if has_gap && self.lines.last().is_some_and(|last| !last.is_empty()) {
            self.lines.push(Line::default());
        }
    }

    fn end_paragraph(&mut self) {
        if !self.inline.is_empty() {
            self.end_line();
        }
    }

    fn end_line(&mut self) {
        let indent: usize = self.margins.iter().map(|margin| width(margin)).sum();
        for line in
            std::mem::take(&mut self.inline).wrapped(self.columns.saturating_sub(indent).max(1), 0)
        {
            self.lines
                .push(Line::plain(self.margins.concat()).then(line));
            for margin in self
                .margins
                .iter_mut()
                .filter(|margin| !margin.starts_with('│'))
            {
                *margin = " ".repeat(width(margin));
            }
        }
    }
}

fn table(rows: Vec<Vec<Line>>, columns: usize) -> Vec<Line> {
    let widths = column_widths(&rows, columns);

    let mut lines = Vec::new();
    for row in rows {
        let cells: Vec<Vec<Line>> = row
            .into_iter()
            .zip(&widths)
            .map(|(cell, &width)| cell.wrapped(width, 0))
            .collect();
        let height = cells.iter().map(Vec::len).max().unwrap_or(0);
        for index in 0..height {
            let mut line = Line::default();
            for (cell, width) in cells.iter().zip(&widths) {
                let part = cell.get(index).cloned().unwrap_or_default();
                line = line.then(part.padded(width + COLUMN_GAP));
            }
            lines.push(line);
        }
    }
    lines
}

/// Each column gets the width of its widest cell. The widest are narrowed until the table fits.
fn column_widths(rows: &[Vec<Line>], columns: usize) -> Vec<usize> {
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let mut widths = vec![0; count];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = cell.width().min(columns).max(*width);
        }
    }
    let gaps = COLUMN_GAP * count.saturating_sub(1);
    while widths.iter().sum::<usize>() + gaps > columns {
        match widths.iter_mut().max() {
            Some(widest) if *widest > 1 => *widest -= 1,
            _ => break,
        }
    }
    widths
}
