//! `parsescope check`.

use std::path::Path;
use std::sync::Arc;

use super::args::Flags;
use super::output::Output;
use super::{Failure, Status, request};
use crate::check::{GrammarReport, GuessTable, Ll1Table, ReportJson, SetKind, SetsPage, sets_grid};
use crate::diagnostic::{Code, Diagnostic};
use crate::export::{GridFormat, json};
use crate::files::GrammarSource;
use crate::language::Language;
use crate::notation::{self, Confidence, GrammarFile, Guess};
use crate::search::Ambiguity;
use crate::stepping::{GrammarHighlights, Listing};
use crate::text::words::unknown_name;
use crate::text::{Highlight, Line};
use crate::util::CancelToken;

#[derive(Debug, serde::Serialize)]
struct CheckJson<'a> {
    ok: bool,
    #[serde(flatten)]
    report: ReportJson<'a>,
    ambiguity: serde_json::Value,
    grammar: String,
    notation: &'static str,
    guesses: Vec<serde_json::Value>,
    diagnostics: Vec<serde_json::Value>,
}

pub fn check(
    file: Option<&Path>,
    why: Option<&str>,
    flags: &Flags,
    output: &mut Output,
) -> Result<Status, Failure> {
    let format = flags.grid_format("check")?;
    let source = match file {
        Some(file) => request::in_notation(
            GrammarSource::read_with_lexer(file, flags.lexer.as_deref())?,
            flags,
        ),
        None => request::grammar(flags)?,
    };
    let language = Arc::new(request::load(&source, flags.start.as_deref())?);
    let over_limit = |limit: Box<Diagnostic>| Failure::Grammar(source.clone().into(), vec![*limit]);
    match (why, format) {
        (Some(rule), Some(GridFormat::Text)) => return explain_sets(&language, rule, output),
        (Some(_), _) => return Err("`--why` has only the format text".to_owned().into()),
        (None, Some(format @ (GridFormat::Markdown | GridFormat::Latex))) => {
            let sets = sets_grid(&language).map_err(over_limit)?;
            let table = Ll1Table::of(&language).map_err(over_limit)?;
            output.text(&format!(
                "{}\n{}",
                format.write(&sets),
                format.write(&table.grid)
            ))?;
            return Ok(Status::Success);
        }
        _ => {}
    }

    let report = GrammarReport::new(&language, flags.strategy.unwrap_or(language.strategy));
    let ambiguity = Ambiguity::of(&language, &CancelToken::default());
    let encoding = request::encoding_warning(source.warning.as_ref());
    let diagnostics = encoding.iter().chain(&report.diagnostics);
    if format.is_none() {
        let checked = CheckJson {
            ok: true,
            report: report.to_json().map_err(over_limit)?,
            ambiguity: ambiguity_json(&ambiguity),
            grammar: notation::print(&language.file),
            notation: language.file.notation.name(),
            guesses: language.file.listed_guesses().map(guess_json).collect(),
            diagnostics: json::diagnostics(diagnostics, &source.text),
        };
        json::write(&mut output.out, &checked)?;
    } else {
        output.lines(report_lines(&language, &report, &ambiguity, output.columns))?;
        // The table has the guesses.
        let others = diagnostics.filter(|diagnostic| diagnostic.code != Code::Guess);
        output.diagnostics(others, &source.text, Some(&source.name));
    }
    Ok(Status::Success)
}

fn report_lines(
    language: &Language,
    report: &GrammarReport,
    ambiguity: &Ambiguity,
    columns: usize,
) -> Vec<Line> {
    let indented = |line: Line| Line::plain("  ").then(line).trimmed();
    let notation = format!(", in the notation {}", language.file.notation.name());
    let mut lines = vec![Line::of(Highlight::Strong, "As read").with(Highlight::Faint, notation)];
    let listing = Listing::of_rules(language, &GrammarHighlights::default(), columns - 2);
    lines.extend(listing.rows.into_iter().map(|row| indented(row.line)));
    lines.push(Line::default());
    lines.extend(guess_lines(&language.file, columns));
    lines.extend(Line::prose(Highlight::Strong, ambiguity.message()).wrapped(columns, 2));
    lines.extend(report.summary(columns));
    lines.push(Line::default());
    lines.extend(
        SetsPage::of(language, columns - 2)
            .lines
            .into_iter()
            .map(indented),
    );
    lines.extend([Line::default(), Line::of(Highlight::Strong, "LL(1) table")]);
    match Ll1Table::of(language) {
        Ok(table) => lines.extend(
            table
                .grid
                .blocks(columns - 2, None)
                .0
                .into_iter()
                .map(indented),
        ),
        Err(limit) => lines.push(indented(Line::of(Highlight::Faint, limit.message))),
    }
    lines
}

fn explain_sets(language: &Language, name: &str, output: &mut Output) -> Result<Status, Failure> {
    let rules = &language.grammar.rules;
    let Some(rule) = rules
        .ids()
        .find(|&rule| rules[rule].name == name.trim_matches(['<', '>']))
    else {
        let names: Vec<&str> = rules.iter().map(|rule| rule.name.as_str()).collect();
        return Err(unknown_name("rule", name, &names).into());
    };
    for member in SetKind::BOTH
        .iter()
        .flat_map(|set| set.members(language, rule))
    {
        output.lines(member.explanation(language, output.columns))?;
    }
    Ok(Status::Success)
}

fn ambiguity_json(ambiguity: &Ambiguity) -> serde_json::Value {
    let proof = match ambiguity {
        Ambiguity::Unambiguous(proof) => Some(proof.name()),
        _ => None,
    };
    serde_json::json!({
        "verdict": ambiguity.verdict(),
        "sentence": ambiguity.sentence().map(|sentence| &sentence.text),
        "searched": ambiguity.searched(),
        "rules": ambiguity.sentence().map_or(&[][..], |sentence| &sentence.rules),
        "proof": proof,
    })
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
