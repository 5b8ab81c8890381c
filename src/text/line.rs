//! A line of text in pieces, each with a highlight.

use std::fmt;

use unicode_segmentation::UnicodeSegmentation;

use super::{clip, visible, width};

/// What a piece of text is. A theme decides what that looks like.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Highlight {
    Plain,
    Faint,
    Strong,
    Emphasis,
    Number,
    Name,
    Operator,
    Keyword,
    Quoted,
    Rule,
    Value,
    Error,
    Warning,
    Note,
    /// Text of the input or of the grammar, inside a sentence.
    Code,
    /// A backtick around such text. It is not shown where there is colour.
    CodeMark,
    /// What the parser is working on at this step.
    Current,
    /// What the parser tried and gave up.
    Failed,
}

/// One row of output. It never holds a control character.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Line {
    pieces: Vec<(Highlight, String)>,
}

impl Line {
    pub fn of(highlight: Highlight, text: impl AsRef<str>) -> Self {
        // Most lines have one piece, and a drawing may hold millions of them.
        Self {
            pieces: Vec::with_capacity(1),
        }
        .with(highlight, text)
    }

    pub fn plain(text: impl AsRef<str>) -> Self {
        Self::of(Highlight::Plain, text)
    }

    /// A sentence in which code stands between backticks.
    pub fn prose(highlight: Highlight, text: impl AsRef<str>) -> Self {
        let mut line = Self::default();
        let mut rest = text.as_ref();
        while let Some((before, after)) = rest.split_once('`')
            && let Some(first) = after.chars().next()
            && let Some(length) = after[first.len_utf8()..].find('`')
        {
            let code = &after[..first.len_utf8() + length];
            line.push(highlight, before);
            line = line
                .with(Highlight::CodeMark, "`")
                .with(Highlight::Code, code)
                .with(Highlight::CodeMark, "`");
            rest = &after[code.len() + 1..];
        }
        line.with(highlight, rest)
    }

    /// Lines in a row, with plain text between them.
    pub fn joined(lines: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        let mut joined = Self::default();
        for (index, line) in lines.into_iter().enumerate() {
            joined = joined
                .with(Highlight::Plain, if index > 0 { separator } else { "" })
                .then(line);
        }
        joined
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    #[must_use]
    pub fn recoloured(mut self, from: Highlight, to: Highlight) -> Self {
        for (highlight, _) in self.pieces.iter_mut().filter(|(own, _)| *own == from) {
            *highlight = to;
        }
        self
    }

    #[must_use]
    pub fn without(mut self, highlight: Highlight) -> Self {
        self.pieces.retain(|(own, _)| *own != highlight);
        self
    }

    #[must_use]
    pub fn with(mut self, highlight: Highlight, text: impl AsRef<str>) -> Self {
        self.push(highlight, text);
        self
    }

    #[must_use]
    pub fn then(mut self, other: Self) -> Self {
        self.pieces.extend(other.pieces);
        self
    }

    pub fn push(&mut self, highlight: Highlight, text: impl AsRef<str>) {
        let text = visible(text.as_ref());
        match self.pieces.last_mut() {
            Some((last, piece)) if *last == highlight => piece.push_str(&text),
            _ if text.is_empty() => {}
            _ => self.pieces.push((highlight, text.into_owned())),
        }
    }

    /// Adds spaces until the line is `columns` wide.
    #[must_use]
    pub fn padded(self, columns: usize) -> Self {
        let missing = columns.saturating_sub(self.width());
        self.with(Highlight::Plain, " ".repeat(missing))
    }

    pub fn pieces(&self) -> impl Iterator<Item = (Highlight, &str)> {
        self.pieces
            .iter()
            .map(|(highlight, text)| (*highlight, text.as_str()))
    }

    /// Whether some piece has this highlight.
    pub fn has(&self, highlight: Highlight) -> bool {
        self.pieces().any(|(own, _)| own == highlight)
    }

    pub fn width(&self) -> usize {
        self.pieces().map(|(_, text)| width(text)).sum()
    }

    /// The line cut to `columns`, with `…` where some is left out.
    #[must_use]
    pub fn clipped(self, columns: usize) -> Self {
        if self.width() <= columns {
            return self;
        }
        let mut line = Self::default();
        for (highlight, text) in self.pieces() {
            let room = columns - line.width();
            if width(text) >= room {
                return line.with(highlight, clip(&format!("{text} "), room));
            }
            line.push(highlight, text);
        }
        line
    }

    /// The line without its first columns. Half a wide character becomes a space.
    #[must_use]
    pub fn without_columns(self, mut columns: usize) -> Self {
        if columns == 0 {
            return self;
        }
        let mut line = Self::default();
        for (highlight, text) in self.pieces() {
            for grapheme in text.graphemes(true) {
                if columns == 0 {
                    line.push(highlight, grapheme);
                } else {
                    let remnant = width(grapheme).saturating_sub(columns);
                    line.push(highlight, " ".repeat(remnant));
                    columns = columns.saturating_sub(width(grapheme));
                }
            }
        }
        line
    }

    /// Breaks the line at spaces into rows of `columns`. Rows after the first begin with `indent`
    /// spaces.
    pub fn wrapped(self, columns: usize, indent: usize) -> Vec<Self> {
        if self.width() <= columns {
            return vec![self];
        }
        let indent = indent.min(columns / 2);
        let mut rows = Vec::new();
        let mut row = Self::default();
        let mut used = 0;
        for word in self.words() {
            let word_width = word.clone().trimmed().width();
            if used > indent && used + word_width > columns && indent + word_width <= columns {
                rows.push(std::mem::replace(&mut row, Self::default().padded(indent)).trimmed());
                used = indent;
            }
            for (highlight, text) in word.pieces() {
                for chunk in chunks(text, columns - indent) {
                    if used > indent
                        && used + width(chunk.trim_end()) > columns
                        && !chunk.trim_end().is_empty()
                    {
                        rows.push(
                            std::mem::replace(&mut row, Self::default().padded(indent)).trimmed(),
                        );
                        used = indent;
                    }
                    row.push(highlight, chunk);
                    used += width(chunk);
                }
            }
        }
        rows.push(row.trimmed());
        rows
    }

    /// The parts of the line up to and with each space. One may have several highlights.
    fn words(&self) -> Vec<Self> {
        let mut words = Vec::new();
        let mut word = Self::default();
        for (highlight, text) in self.pieces() {
            for part in text.split_inclusive(' ') {
                word.push(highlight, part);
                if part.ends_with(' ') {
                    words.push(std::mem::take(&mut word));
                }
            }
        }
        words.push(word);
        words
    }

    /// The line without spaces at its end.
    #[must_use]
    pub fn trimmed(mut self) -> Self {
        while let Some((_, text)) = self.pieces.last()
            && text.trim_end().is_empty()
        {
            self.pieces.pop();
        }
        if let Some((_, text)) = self.pieces.last_mut() {
            text.truncate(text.trim_end().len());
        }
        self
    }
}

/// Cuts a word that is too long for any row.
fn chunks(word: &str, columns: usize) -> Vec<&str> {
    let mut parts = Vec::new();
    let mut start = 0;
    let mut used = 0;
    for (at, grapheme) in word.trim_end().grapheme_indices(true) {
        if used > 0 && used + width(grapheme) > columns {
            parts.push(&word[start..at]);
            start = at;
            used = 0;
        }
        used += width(grapheme);
    }
    parts.push(&word[start..]);
    parts
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for (_, text) in self.pieces() {
            out.write_str(text)?;
        }
        Ok(())
    }
}
