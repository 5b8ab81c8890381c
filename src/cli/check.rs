//! `parsescope check`.

use super::args::{Flags, Format};
use super::output::Output;
use super::{Failure, Status, request};
use crate::check::Report;
use crate::diagnostic::{Code, Diagnostic};
use crate::export::json;
use crate::source::Span;
use crate::stepping::{Marks, Page};
use crate::text::{Line, Tone};

/// For a subcommand that prints only text or JSON.
pub fn wants_json(flags: &Flags, command: &str) -> Result<bool, String> {
    match flags.format {
        None | Some(Format::Text) => Ok(false),
        Some(Format::Json) => Ok(true),
        Some(_) => Err(format!("`{command}` has the formats text and json")),
    }
}

pub fn check(flags: &Flags, output: &mut Output) -> Result<Status, Failure> {
    let as_json = wants_json(flags, "check")?;
    let source = request::grammar(flags)?;
    let language = request::load(&source, flags.start.as_deref())?;
    let report = Report::new(&language, flags.strategy.unwrap_or(language.strategy));
    let encoding =
        source.warning.as_ref().map(|warning| Diagnostic::warning(Code::Encoding, Span::at(0), warning));
    let diagnostics = encoding.iter().chain(&report.diagnostics);
    if as_json {
        let mut map = report.json();
        map.insert("grammar".to_owned(), crate::notation::print(&language.file).into());
        map.insert(
            "diagnostics".to_owned(),
            diagnostics.map(|each| json::diagnostic(each, &source.text)).collect(),
        );
        map.insert("ok".to_owned(), true.into());
        json::write(&mut output.out, &map)?;
    } else {
        let rules = Page::of_rules(&language, &Marks::default(), output.columns - 2).rows;
        output.lines([Line::of(Tone::Strong, "As read")])?;
        output
            .lines(rules.into_iter().map(|row| Line::plain("  ").then(row.line)).chain([Line::default()]))?;
        output.lines([report.summary(output.columns), report.tables(output.columns)].concat())?;
        output.diagnostics(diagnostics, &source.text, Some(&source.name));
    }
    Ok(Status::Success)
}
