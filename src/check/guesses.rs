//! The reader's guesses as one short table: a row for each reading, with all that is read so.

use crate::notation::{GrammarFile, Guess};
use crate::text::{CellPlace, Highlight, Line, clip, width};

const WIDEST_MEANING: usize = 30;
const WIDEST_SUBJECT: usize = 30;

#[derive(Debug)]
pub struct GuessTable<'a> {
    /// The listed guesses, in the order in which they are shown.
    pub guesses: Vec<&'a Guess>,
}

impl<'a> GuessTable<'a> {
    pub fn of(file: &'a GrammarFile) -> Self {
        let mut guesses: Vec<&Guess> = file.listed_guesses().collect();
        let mut meanings: rustc_hash::FxHashMap<&str, usize> = Default::default();
        for (index, guess) in guesses.iter().enumerate() {
            meanings.entry(&guess.meaning).or_insert(index);
        }
        guesses.sort_by_key(|guess| meanings[guess.meaning.as_str()]);
        Self { guesses }
    }

    /// The lines of the table, and where each guess stands in them. A doubtful one has a `?` before
    /// it, and one that a directive has answered a `✓`.
    pub fn layout(&self, columns: usize) -> (Vec<Line>, Vec<CellPlace>) {
        let widest = self
            .guesses
            .iter()
            .map(|guess| width(&guess.meaning))
            .max()
            .unwrap_or(0);
        let margin = widest.min(WIDEST_MEANING).min(columns / 2) + 1;
        let mut lines: Vec<Line> = Vec::new();
        let mut cells = Vec::new();
        let mut line = Line::default();
        for (index, guess) in self.guesses.iter().enumerate() {
            let subject = clip(&guess.subject, WIDEST_SUBJECT);
            let starts_row = index == 0 || self.guesses[index - 1].meaning != guess.meaning;
            if starts_row {
                if index > 0 {
                    lines.push(line);
                }
                let mut meaning = Line::of(Highlight::Faint, &guess.meaning).wrapped(columns, 2);
                line = meaning.pop().unwrap_or_default();
                lines.extend(meaning);
            }
            // A long meaning gets a line of its own, so that the subjects stay in one column.
            let is_full = line.width() > margin
                && (starts_row || line.width() + 2 + width(&subject) > columns);
            if is_full {
                lines.push(std::mem::take(&mut line));
            }
            line = line.padded(margin).with(Highlight::Plain, " ");
            let highlight = if guess.is_doubtful() {
                Highlight::Warning
            } else {
                Highlight::Plain
            };
            let sign = match guess.answered_by {
                Some(_) => "✓",
                None if guess.is_doubtful() => "?",
                None => " ",
            };
            line.push(highlight, sign);
            cells.push(CellPlace {
                line: lines.len(),
                columns: line.width()..line.width() + width(&subject),
            });
            line.push(highlight, subject);
        }
        if !self.guesses.is_empty() {
            lines.push(line);
        }
        (lines, cells)
    }
}
