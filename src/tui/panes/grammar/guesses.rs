//! The Grammar pane's table of the reader's guesses. One is selected, and one key gives it its next
//! answer by writing a directive.

use ratatui::layout::Position;

use super::selectable::SelectableCells;
use crate::check::GuessTable;
use crate::language::Language;
use crate::notation::{Guess, Topic};
use crate::source;
use crate::text::{Highlight, Line, clip};
use crate::tui::canvas::{Canvas, faint, inside};
use crate::tui::panes::PaneArea;
use crate::tui::request::{Request, Response};

#[derive(Debug, Default)]
pub struct GuessesView {
    cells: SelectableCells,
    /// The guess that was changed last. It moves to another row, and the selection follows it.
    changed: Option<(Topic, String)>,
}

impl GuessesView {
    pub fn move_selection(&mut self, guesses: isize) {
        self.changed = None;
        self.cells.move_selection(guesses);
    }

    pub fn click(&mut self, at: Position) {
        if self.cells.click(at) {
            self.changed = None;
        }
    }

    /// Gives the selected guess its next answer.
    pub fn change(&mut self, language: &Language) -> Response {
        let table = GuessTable::of(&language.file);
        let guess = self.select(&table).ok_or("nothing was guessed")?;
        let edit = guess
            .change(&language.source)
            .ok_or("this has no other reading")?;
        self.changed = Some((guess.topic, guess.subject.clone()));
        Ok(vec![
            Request::UseGeneratedGrammar(edit.apply_to(&language.source)),
            Request::amended(&guess.others[0].directive),
        ])
    }

    fn select<'a>(&mut self, table: &GuessTable<'a>) -> Option<&'a Guess> {
        if let Some((topic, subject)) = &self.changed {
            // There is one guess at the start rule, and its subject is the answer.
            let is_same = |guess: &&Guess| {
                guess.topic == *topic && (guess.subject == *subject || *topic == Topic::Start)
            };
            let moved = table.guesses.iter().position(is_same);
            self.cells.selected = moved.unwrap_or(self.cells.selected);
        }
        let selected = self.cells.selected_among(table.guesses.len());
        table.guesses.get(selected).copied()
    }

    /// Draws inside the pane's border: the table, and under it the selected guess.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas,
        area: PaneArea,
        language: &Language,
        scroll: &mut usize,
    ) {
        let columns = usize::from(inside(area.outer).width);
        let table = GuessTable::of(&language.file);
        let (mut lines, places) = table.layout(columns);
        let details = self
            .select(&table)
            .map_or(Vec::new(), |guess| details(guess, language, columns));
        if lines.is_empty() {
            lines = faint("Nothing was guessed.").wrapped(columns, 0);
        }
        self.cells
            .draw(canvas, area, (&lines, &places), &details, scroll);
    }
}

/// Where a guess stands in the grammar, and what a change would make of it.
fn details(guess: &Guess, language: &Language, columns: usize) -> Vec<Line> {
    let source = &language.source;
    let number = source::Position::of(source, guess.span.start()).line;
    let before = source[..guess.span.start()]
        .rsplit('\n')
        .next()
        .unwrap_or_default()
        .trim_start();
    let written = guess.span.of(source).lines().next().unwrap_or_default();
    let after = source[guess.span.start() + written.len()..]
        .lines()
        .next()
        .unwrap_or_default();
    // Only the end of what comes before is shown, so that the guess itself is in view.
    let shown_from = before
        .char_indices()
        .rev()
        .nth(columns / 3)
        .map_or(0, |(offset, _)| offset);
    let place = faint(format!(
        "line {number}: {}",
        if shown_from > 0 { "…" } else { "" }
    ))
    .with(Highlight::Plain, &before[shown_from..])
    .with(Highlight::Warning, clip(written, columns))
    .with(Highlight::Plain, clip(after, columns));

    let mut lines = vec![place];
    if let Some(other) = guess.others.first() {
        let offer = Line::of(Highlight::Strong, "Enter").then(Line::prose(
            Highlight::Plain,
            format!(" reads it as {}", other.meaning),
        ));
        lines.extend(offer.wrapped(columns, 2));
        lines.extend(faint(format!("by the line {}", other.directive)).wrapped(columns, 2));
    }
    lines
}
