//! The Stack pane: the active calls, outermost on top, each with the subtrees and tokens that it
//! holds. The innermost also has the input that remains.

use super::{Click, Context, Frame, Pane, PaneArea};
use crate::grammar::RuleId;
use crate::stepping::{ActiveCall, ParserState};
use crate::text::words::grouped;
use crate::text::{Highlight, Line, width};
use crate::tui::action::{Action, Switch};
use crate::tui::canvas::{Canvas, Overflow, faint, with_gutter};
use crate::tui::keymap::Scope;
use crate::tui::request::{Request, Response};
use crate::tui::side::Side;
use crate::tui::view_model::{Stage, ViewModel};

const TITLE: &str = "Stack";
const WIDEST_HOLDINGS: usize = 16;
/// A longer run of folded calls takes several rows, so that a frame never walks a whole deep stack.
const LONGEST_FOLD: usize = 100;

#[derive(Debug, Default)]
pub struct StackPane {
    /// How many of the innermost rows are scrolled out of view, below the pane.
    rows_below: usize,
    /// The screen rows at which folded calls were drawn.
    fold_rows: Vec<u16>,
}

enum Row {
    /// A call, and the first token of the call inside it.
    Call(ActiveCall, usize),
    /// So many calls that only pass through, and the rule of the innermost.
    Folded(usize, RuleId),
}

impl StackPane {
    pub fn reset_scroll(&mut self) {
        self.rows_below = 0;
    }
}

impl Pane for StackPane {
    fn scope(&self, _: &Context) -> Scope {
        Scope::Stack
    }

    fn draw(&mut self, canvas: &mut Canvas, area: PaneArea, frame: &Frame, context: &mut Context) {
        self.fold_rows.clear();
        let Some(model) = frame.model(Side::First) else {
            return area.placeholder(canvas, TITLE, context);
        };
        let Stage::Parsing(state) = &model.stage else {
            return;
        };
        let Some(innermost) = state.stack().next() else {
            let is_last = model
                .shown_steps()
                .is_some_and(|(shown, index)| index == shown.last_index());
            return area.message(
                canvas,
                TITLE,
                if is_last {
                    "No call is active."
                } else {
                    "On this way, no call is active."
                },
            );
        };
        let inner = area.border(
            canvas,
            TITLE,
            faint(format!("{} deep", grouped(innermost.depth + 1))),
        );
        let height = usize::from(inner.height).saturating_sub(1).max(1);
        let wanted = self.rows_below.saturating_add(height + 1);
        let mut rows = rows_of(state, wanted, |rule| model.is_folded(rule));
        // Where the calls do not fit, those that hold nothing make room for the others.
        if rows.len() > height && !model.view.every_step && !model.view.unfolded {
            rows = rows_of(state, wanted, |_| true);
        }
        self.rows_below = self.rows_below.min(rows.len().saturating_sub(height));
        let shown = &rows[self.rows_below..rows.len().min(self.rows_below + height)];

        let lines = lines(model, state, shown, inner.width.into());
        let skipped = lines.len().saturating_sub(inner.height.into());
        canvas.lines(with_gutter(inner), lines.into_iter().skip(skipped));
        let folds = shown
            .iter()
            .rev()
            .zip(inner.y + 1..)
            .filter(|(row, _)| matches!(row, Row::Folded(..)));
        self.fold_rows.extend(folds.map(|(_, y)| y));
        let overflow = Overflow {
            above: self.rows_below + height < rows.len(),
            below: self.rows_below > 0,
        };
        canvas.scroll_arrows(area.outer, overflow);
    }

    fn scroll(&mut self, rows: isize, _: &mut Context) {
        self.rows_below = self.rows_below.saturating_add_signed(-rows);
    }

    fn click(&mut self, click: Click, _: &mut Context) -> Response {
        let unfold = Request::Perform(Action::Toggle(Switch::Unfolded));
        Ok(self
            .fold_rows
            .contains(&click.at.y)
            .then_some(unfold)
            .into_iter()
            .collect())
    }
}

/// At most `count` rows, innermost first.
fn rows_of(state: &ParserState, count: usize, can_fold: impl Fn(RuleId) -> bool) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut inner_start = usize::MAX;
    for call in state.stack() {
        let is_folded = can_fold(call.rule) && call.first_token == inner_start;
        let is_full = rows.len() == count;
        match rows.last_mut() {
            Some(Row::Folded(calls, _)) if is_folded && *calls < LONGEST_FOLD => *calls += 1,
            _ if is_full => break,
            _ if is_folded => rows.push(Row::Folded(1, call.rule)),
            _ => rows.push(Row::Call(call, inner_start)),
        }
        inner_start = call.first_token;
    }
    rows
}

/// The headings, and then the rows with the outermost first.
fn lines(model: &ViewModel, state: &ParserState, rows: &[Row], columns: usize) -> Vec<Line> {
    let rules = &model.analysis.language.grammar.rules;
    let names = rules.iter().zip(rules.ids()).filter(|&(_, id)| {
        !model.is_folded(id)
            || rows
                .iter()
                .any(|row| matches!(row, Row::Call(call, _) if call.rule == id))
    });
    let widest_name = names.map(|(rule, _)| width(&rule.name)).max().unwrap_or(0);
    let climbs = model.analysis.language.precedence.has_climbing();
    let headings = [if climbs { "call(min)" } else { "call" }, "holds", "rest"];
    let name_width = (widest_name + if climbs { "(10)".len() } else { 0 })
        .max(width(headings[0]))
        .min(columns * 2 / 5);
    let room = columns.saturating_sub(name_width + 2);
    let rest = model
        .timeline
        .rest(state.step.run, state.step.consumed(), columns);
    let holds_width = room
        .saturating_sub(width(&rest).max(width(headings[2])).min(room / 2))
        .min(WIDEST_HOLDINGS);
    let table_row = |marker: &str, [name, holds, rest]: [Line; 3]| {
        Line::of(Highlight::Strong, marker)
            .then(name.clipped(name_width).padded(name_width + 1))
            .then(holds.clipped(holds_width).padded(holds_width + 1))
            .then(rest)
    };
    let mut lines = vec![table_row(" ", headings.map(faint))];
    lines.extend(rows.iter().rev().map(|row| match *row {
        Row::Folded(1, rule) => faint(format!(" {}", rules[rule].name)),
        Row::Folded(calls, _) => faint(format!(" … {calls} more")),
        Row::Call(call, inner_start) => {
            let name = match call.minimum {
                Some(minimum) => format!("{}({minimum})", rules[call.rule].name),
                None => rules[call.rule].name.clone(),
            };
            let holds = Line::plain(state.holdings(call.first_token, inner_start, holds_width));
            if inner_start < usize::MAX {
                return table_row(
                    " ",
                    [Line::of(Highlight::Rule, name), holds, Line::default()],
                );
            }
            let rest = if rest.is_empty() {
                faint("$")
            } else {
                Line::plain(&rest)
            };
            table_row("▸", [Line::of(Highlight::Strong, name), holds, rest])
        }
    }));
    lines
}
