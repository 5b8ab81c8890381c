//! `parsescope test`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::json;

use super::args::Flags;
use super::output::Output;
use super::{Failure, Status, request};
use crate::analysis::{Analysis, AnalysisOptions};
use crate::check::run_tests;
use crate::export::json;
use crate::language::Language;
use crate::source::Position;
use crate::text::words::counted;
use crate::text::{Highlight, Line};
use crate::util::CancelToken;
use crate::{files, limits, notation};

/// What became of a line of the grammar, or of a file.
#[derive(Debug, serde::Serialize)]
struct TestReport {
    ok: bool,
    expected: &'static str,
    /// The grammar's file or the input's.
    file: String,
    /// That of the test in the grammar, or of the error in a file.
    line: Option<usize>,
    /// None for a file.
    input: Option<String>,
    /// None if it has passed.
    message: Option<String>,
}

pub fn test(paths: &[PathBuf], flags: &Flags, output: &mut Output) -> Result<Status, Failure> {
    let as_json = flags.wants_json("test")?;
    let source = request::grammar(flags)?;
    let language = Arc::new(request::load_and_warn(
        &source,
        flags.start.as_deref(),
        output,
    )?);
    let strategy = flags.strategy.unwrap_or(language.strategy);
    let mut outcomes: Vec<TestReport> = run_tests(&language, strategy, &CancelToken::default())
        .into_iter()
        .map(|result| TestReport {
            ok: result.has_passed(),
            expected: if result.test.should_accept {
                "accept"
            } else {
                "reject"
            },
            file: source.name.clone(),
            line: Some(Position::of(&source.text, result.test.span.start()).line),
            message: result.failure(),
            input: Some(result.test.input),
        })
        .collect();
    for path in paths.iter().chain(&flags.file) {
        let text = files::read(path, limits::INPUT_BYTES)?.text;
        let has_language = flags.grammar.is_some() || flags.language.is_some();
        if !has_language && notation::is_plausible_grammar(&text) {
            return Err(Failure::Usage(format!(
                "{0} looks like a grammar; its tests run with `parsescope test -g {0}`",
                path.display()
            )));
        }
        outcomes.push(test_file(path, text, &language, flags));
    }

    let failed = outcomes.iter().filter(|outcome| !outcome.ok).count();
    let passed = outcomes.len() - failed;
    if as_json {
        let report =
            json!({ "ok": failed == 0, "passed": passed, "failed": failed, "tests": outcomes });
        json::write(&mut output.out, &report)?;
    } else {
        output.lines(outcomes.iter().filter_map(failure_line))?;
        output.lines([match (outcomes.len(), failed) {
            (0, _) => Line::plain(
                "no tests: add `%accept \"…\"` and `%reject \"…\"` lines, or name input files",
            ),
            (all, 0) => Line::of(Highlight::Value, format!("{} passed", counted(all, "test"))),
            (all, _) => Line::of(
                Highlight::Error,
                format!("{failed} of {} failed", counted(all, "test")),
            ),
        }])?;
    }
    Ok(Status::of(failed == 0))
}

fn test_file(path: &Path, mut text: String, language: &Arc<Language>, flags: &Flags) -> TestReport {
    files::drop_last_line_break(&mut text, Some(language));
    let options = AnalysisOptions {
        strategy: flags.strategy,
        memo: flags.memo,
        ..AnalysisOptions::default()
    };
    let analysis = Analysis::new(language.clone(), text, &options, &CancelToken::default());
    let error = analysis
        .diagnostics()
        .find(|each| each.is_error() && !analysis.is_accepted());
    TestReport {
        ok: analysis.is_accepted(),
        expected: "accept",
        file: path.display().to_string(),
        line: error.map(|error| Position::of(&analysis.text, error.span.start()).line),
        input: None,
        message: error.map(|error| error.message.clone()),
    }
}

fn failure_line(outcome: &TestReport) -> Option<Line> {
    let place = format!("{}:{}: ", outcome.file, outcome.line?);
    let message = Line::prose(Highlight::Plain, outcome.message.as_ref()?);
    Some(
        Line::of(Highlight::Error, "✗ ")
            .with(Highlight::Faint, place)
            .then(message),
    )
}
