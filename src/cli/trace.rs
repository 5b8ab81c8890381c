//! `parsescope trace`.

use std::io;

use super::args::{Flags, Input, TraceView};
use super::output::Output;
use super::parse::{analyse, finish, origin, print_diagnostics};
use super::{Failure, Status};
use crate::analysis::Analysis;
use crate::derivation::DerivationOrder;
use crate::diagnostic::Diagnostic;
use crate::export::{GridContent, GridFormat, json};
use crate::parser::ParseOutcome;
use crate::stepping::{Phase, Timeline};
use crate::text::words::grouped;
use crate::text::{Grid, Highlight, Line};

/// Deeper steps give their depth as a number, or the output would be quadratic in the depth.
const DEEPEST_INDENT: usize = 40;

pub fn trace(
    input: &Input,
    view: TraceView,
    flags: &Flags,
    output: &mut Output,
) -> Result<Status, Failure> {
    let content = match view {
        TraceView::Steps | TraceView::Key => None,
        TraceView::Leftmost => Some(GridContent::Derivation(DerivationOrder::Leftmost)),
        TraceView::Rightmost => Some(GridContent::Derivation(DerivationOrder::Rightmost)),
        TraceView::Table => Some(GridContent::TableRun),
    };
    if content.is_none() {
        flags.wants_json("trace")?;
    }
    let format = flags.grid_format("trace")?;
    let analyses = analyse(input, flags, output)?;
    let timeline = Timeline::new(analyses.first.analysis);
    let analysis = &timeline.analysis;
    let mut limit = None;
    match content.map(|content| rows(analysis, content, format)) {
        None => print_steps(&timeline, view, format.is_none(), output)?,
        Some(Ok(Rows::Grid(grid))) => output.lines(grid.lines(usize::MAX))?,
        Some(Ok(Rows::Written(text))) => output.text(&text)?,
        Some(Err(error)) => limit = Some(*error),
    }
    let others = analyses.encoding_warning.iter().chain(&limit);
    output.diagnostics(others, &analysis.text, origin(flags).as_deref());
    print_diagnostics(analysis, flags, output);
    let is_ok = analysis.is_ok() && limit.is_none();
    Ok(finish(timeline, is_ok))
}

enum Rows {
    /// For people, in colour if they are at a terminal.
    Grid(Grid),
    Written(String),
}

/// A format of None is JSON.
fn rows(
    analysis: &Analysis,
    content: GridContent,
    format: Option<GridFormat>,
) -> Result<Rows, Box<Diagnostic>> {
    Ok(match (format, content) {
        (Some(GridFormat::Text), _) => Rows::Grid(content.grid(analysis)?),
        (Some(format), _) => Rows::Written(format.write(&content.grid(analysis)?)),
        (None, GridContent::Derivation(order)) => Rows::Written(json::derivation(analysis, order)?),
        (None, _) => Rows::Written(json::table_run(analysis)?),
    })
}

fn print_steps(
    timeline: &Timeline,
    view: TraceView,
    as_json: bool,
    output: &mut Output,
) -> io::Result<()> {
    let analysis = &timeline.analysis;
    // Millions of steps that end in a limit help nobody, and would hold back the message.
    let steps = if let ParseOutcome::OverBudget(_) = analysis.original_run.parse.outcome {
        0
    } else {
        analysis.steps()
    };
    let shown = timeline.shown_steps(Phase::Parsing, view != TraceView::Key || steps == 0);
    let sentences =
        (0..shown.count().min(steps)).map(|index| (shown.number_at(index), shown.sentence(index)));
    if as_json {
        for (number, text) in sentences {
            json::write(&mut output.out, &json::step(timeline, number, &text))?;
            if output.is_closed() {
                break;
            }
        }
    } else {
        let digits = steps.to_string().len();
        // Key steps jump between depths, so they are not indented.
        let depth = |number| {
            if view == TraceView::Key {
                0
            } else {
                timeline.step(number).depth()
            }
        };
        output.lines(sentences.map(|(number, text)| line(number, depth(number), &text, digits)))?;
    }
    Ok(())
}

fn line(number: usize, depth: usize, text: &str, digits: usize) -> Line {
    let indent = "  ".repeat(depth.min(DEEPEST_INDENT));
    let deeper = if depth > DEEPEST_INDENT {
        format!("({}) ", grouped(depth))
    } else {
        String::new()
    };
    Line::of(
        Highlight::Faint,
        format!("{:digits$}  {indent}{deeper}", number + 1),
    )
    .then(Line::prose(Highlight::Plain, text))
}
