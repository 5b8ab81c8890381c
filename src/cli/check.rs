//! `parsescope check`.

use std::path::Path;

use super::args::Flags;
use super::output::Output;
use super::{Failure, Status, request};
use crate::check::{GrammarReport, GuessTable, ReportJson};
use crate::diagnostic::Code;
use crate::export::json;
use crate::files::GrammarSource;
use crate::notation::{self, Confidence, GrammarFile, Guess};
use crate::stepping::{GrammarHighlights, Listing};
use crate::text::{Highlight, Line};

#[derive(Debug, serde::Serialize)]
struct CheckJson<'a> {
    ok: bool,
    #[serde(flatten)]
    report: ReportJson<'a>,
    grammar: String,
    notation: &'static str,
    guesses: Vec<serde_json::Value>,
    diagnostics: Vec<serde_json::Value>,
}

pub fn check(file: Option<&Path>, flags: &Flags, output: &mut Output) -> Result<Status, Failure> {
    let as_json = flags.wants_json("check")?;
    let source = match file {
        Some(file) => request::in_notation(
            GrammarSource::read_with_lexer(file, flags.lexer.as_deref())?,
            flags,
        ),
        None => request::grammar(flags)?,
    };
    let language = request::load(&source, flags.start.as_deref())?;
    let report = GrammarReport::new(&language, flags.strategy.unwrap_or(language.strategy));
    let encoding = request::encoding_warning(source.warning.as_ref());
    let diagnostics = encoding.iter().chain(&report.diagnostics);
    if as_json {
        let checked = CheckJson {
            ok: true,
            report: report
                .to_json()
                .map_err(|limit| Failure::Grammar(source.clone().into(), vec![*limit]))?,
            grammar: notation::print(&language.file),
            notation: language.file.notation.name(),
            guesses: language.file.listed_guesses().map(guess_json).collect(),
            diagnostics: json::diagnostics(diagnostics, &source.text),
        };
        json::write(&mut output.out, &checked)?;
    } else {
        let listing =
            Listing::of_rules(&language, &GrammarHighlights::default(), output.columns - 2);
        let mut lines = vec![Line::of(Highlight::Strong, "As read").with(
            Highlight::Faint,
            format!(", in the notation {}", language.file.notation.name()),
        )];
        for row in listing.rows {
            lines.push(Line::plain("  ").then(row.line));
        }
        lines.push(Line::default());
        lines.extend(guess_lines(&language.file, output.columns));
        lines.extend(report.summary(output.columns));
        lines.extend(report.tables(output.columns));
        output.lines(lines)?;
        // The table has the guesses.
        let others = diagnostics.filter(|diagnostic| diagnostic.code != Code::Guess);
        output.diagnostics(others, &source.text, Some(&source.name));
    }
    Ok(Status::Success)
}

fn guess_lines(file: &GrammarFile, columns: usize) -> Vec<Line> {
    let table = GuessTable::of(file);
    let changeable = table
        .guesses
        .iter()
        .filter(|guess| !guess.others.is_empty());
    let Some(least_sure) = changeable
        .min_by_key(|guess| guess.confidence)
        .or(table.guesses.first())
    else {
        return Vec::new();
    };
    let mut lines = vec![Line::of(Highlight::Strong, "Guesses")];
    let (rows, _) = table.layout(columns - 2);
    lines.extend(rows.into_iter().map(|row| Line::plain("  ").then(row)));
    if let Some(other) = least_sure.others.first()
        && least_sure.confidence != Confidence::Sure
    {
        let doubt = if least_sure.is_doubtful() {
            "? marks a doubt. "
        } else {
            ""
        };
        let advice = format!(
            "  {doubt}To change one, add a line such as `{}`.",
            other.directive
        );
        lines.extend(Line::of(Highlight::Faint, advice).wrapped(columns, 2));
    }
    lines.push(Line::default());
    lines
}

fn guess_json(guess: &Guess) -> serde_json::Value {
    let others: Vec<&str> = guess
        .others
        .iter()
        .map(|other| other.directive.as_str())
        .collect();
    serde_json::json!({
        "subject": guess.subject,
        "reading": guess.meaning,
        "doubtful": guess.is_doubtful(),
        "answered": guess.answered_by.is_some(),
        "start": guess.span.start(),
        "end": guess.span.end(),
        "others": others,
    })
}
