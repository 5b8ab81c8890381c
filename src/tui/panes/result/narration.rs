//! What the Result pane says about a step, and about those before it as far as there is room.

use super::summary;
use crate::stepping::Timeline;
use crate::text::{Highlight, Line};
use crate::tui::Theme;
use crate::tui::canvas::faint;
use crate::tui::view_model::{Stage, ViewModel};

/// The most rows that the pane asks for. This is the same at every step, so that nothing jumps.
pub const WANTED_ROWS: usize = 10;

/// The lines for the model's step. Each begins with a column for the gutter.
pub fn lines(model: &ViewModel, theme: Theme, columns: usize, rows: usize) -> Vec<Line> {
    let Some((shown, current)) = model.shown_steps() else {
        return Vec::new();
    };
    let indent = shown.count().to_string().len() + 3;
    let room = columns.saturating_sub(indent);
    let below = match &model.stage {
        Stage::Parsing(_) if current == shown.last_index() => outcome(model, room),
        Stage::Evaluation(_) if model.view.hidden => {
            return vec![faint(format!(" {}", summary::HIDDEN))];
        }
        &Stage::Evaluation(number) => reduction(model.timeline, number, room),
        _ => Vec::new(),
    };
    let step = |index: usize| {
        let (marker, number, text) = if index == current {
            ("▸", Highlight::Strong, Highlight::Plain)
        } else {
            (" ", Highlight::Faint, Highlight::Faint)
        };
        Line::of(number, format!("{marker}{:1$}  ", index + 1, indent - 3))
            .then(theme.as_shown(Line::prose(text, shown.sentence(index))))
            .wrapped(columns, indent)
    };
    let mut lines = step(current);
    lines.extend(
        below
            .into_iter()
            .map(|line| Line::default().padded(indent).then(line)),
    );
    for earlier in (0..current).rev().map(step) {
        if lines.len() + earlier.len() > rows {
            break;
        }
        lines.splice(..0, earlier);
    }
    lines
}

/// The value, or the error that the parser stopped at.
fn outcome(model: &ViewModel, columns: usize) -> Vec<Line> {
    let analysis = model.analysis;
    if analysis.is_ok() && !model.view.hidden {
        // The last step has said that the input is accepted, which leaves only a value to add.
        let adds_nothing = analysis.value().is_none()
            && !analysis.parse_options.partial
            && analysis.selectable_parses() < 2;
        return if adds_nothing {
            Vec::new()
        } else {
            summary::answer(analysis, columns)
        };
    }
    match analysis.diagnostics().find(|each| each.is_error()) {
        Some(error) if analysis.repairs.is_empty() => Line::of(Highlight::Error, "error: ")
            .then(Line::prose(Highlight::Plain, &error.message))
            .wrapped(columns, 2),
        _ => Vec::new(),
    }
}

/// The expression before and after a reduction, and the bindings.
fn reduction(timeline: &Timeline, number: usize, columns: usize) -> Vec<Line> {
    let text_after = |step| timeline.reduced_text(step, columns.saturating_sub(2));
    let mut lines = match number.checked_sub(1) {
        Some(before) => vec![
            faint(format!("  {}", text_after(before))),
            Line::plain("→ ").then(text_after(number)),
        ],
        None => vec![Line::plain("  ").then(text_after(number))],
    };
    let bindings = summary::bindings(timeline, Some(number));
    if bindings.width() > 0 {
        lines.push(faint("bindings  ").then(bindings));
    }
    lines
}
