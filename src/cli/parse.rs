//! `parsescope parse` and `parsescope trace`.

use std::io;
use std::sync::Arc;

use super::args::{Flags, Format, Input};
use super::output::Output;
use super::{Failure, Status, request};
use crate::analysis::{Analysis, Options, Parting, TreeKind};
use crate::diagnostic::{Diagnostic, Severity};
use crate::export::{Export, json, outline};
use crate::files::GrammarSource;
use crate::language::Language;
use crate::text::words::{counted, grouped};
use crate::text::{Line, Tone, visible};
use crate::tree::Reading;
use crate::util::Cancel;

/// A trace indents no deeper, or it would be quadratic in the depth.
const DEEPEST_INDENT: usize = 40;

/// The input, as one language sees it.
struct Parsed {
    name: String,
    analysis: Analysis,
}

/// The analysis by the main language, that by the second, and a warning about the input's encoding.
fn analyse(
    input: &Input,
    flags: &Flags,
    output: &mut Output,
) -> Result<(Vec<Parsed>, Option<Diagnostic>), Failure> {
    let mut load = |source: GrammarSource, start: Option<&str>| -> Result<(String, Language), Failure> {
        let language = request::load(&source, start)?;
        let encoding = request::encoding(source.warning.as_ref());
        let doubts = language.file.notes.iter().filter(|note| note.severity == Severity::Warning);
        output.diagnostics(encoding.iter().chain(doubts), &source.text, Some(&source.name));
        Ok((source.name, language))
    };
    let (name, language) = load(request::grammar(flags)?, flags.start.as_deref())?;
    let second = flags.with.as_deref().map(|name| load(GrammarSource::named(name)?, None)).transpose()?;
    let options = request::options(flags, language.directives().domain)?;
    let decoded = request::input(input, flags)?
        .ok_or("there is no input; give it as an argument, by `--file` or through a pipe".to_owned())?;

    let run = |name: String, language: Language, text: String, options: &Options| Parsed {
        name,
        analysis: Analysis::new(Arc::new(language), text, options, &Cancel::default()),
    };
    let second = second.map(|(name, language)| {
        run(
            name,
            language,
            decoded.text.clone(),
            &Options { strategy: None, parse_number: 0, ..options.clone() },
        )
    });
    let first = run(name, language, decoded.text, &options);
    if first.analysis.is_accepted() && first.analysis.first.number != options.parse_number {
        return Err(format!(
            "`--nth` is past the last parse, which is number {}",
            first.analysis.numbered_parses()
        )
        .into());
    }
    let warning = request::encoding(decoded.warning.as_ref());
    Ok(([first].into_iter().chain(second).collect(), warning))
}

/// The process is about to end, so the analyses are left to the system instead of being taken apart.
fn finish(parsed: Vec<Parsed>, is_ok: bool) -> Status {
    std::mem::forget(parsed);
    if is_ok { Status::Success } else { Status::BadInput }
}

pub fn parse(input: &Input, flags: &Flags, output: &mut Output) -> Result<Status, Failure> {
    let (parsed, warning) = analyse(input, flags, output)?;
    let (format, kind) = (flags.format.unwrap_or(Format::Text), flags.tree.unwrap_or_default());
    let mut is_ok = parsed[0].analysis.is_ok();
    if format == Format::Json {
        let mut report = json::Parsed::new(&parsed[0].analysis, flags.tree);
        report.with = parsed.get(1).map(|second| json::Parsed::new(&second.analysis, flags.tree).into());
        warning.iter().for_each(|warning| report.warn(warning));
        json::write(&mut output.out, &report)?;
        return Ok(finish(parsed, is_ok));
    }
    output.diagnostics(&warning, &parsed[0].analysis.text, origin(flags).as_deref());
    for Parsed { name, analysis } in &parsed {
        if parsed.len() > 1 && format == Format::Text {
            output.lines([Line::of(Tone::Strong, format!("── {name} ──"))])?;
        }
        match format {
            Format::Text => summary(analysis, kind, output)?,
            Format::Value => output.text(&values(analysis))?,
            _ => {}
        }
        let export = match format {
            Format::Text | Format::Value | Format::Json => None,
            Format::Sexpr => Some(Export::Sexpr),
            Format::Dot => Some(Export::Dot),
            Format::Svg => Some(Export::Svg),
            Format::Latex => Some(Export::Latex),
            Format::Tree => Some(Export::Drawing),
        };
        match export
            .filter(|_| analysis.is_well_formed())
            .map_or(Ok(None), |export| export.of(analysis, kind))
        {
            Ok(Some(text)) if flags.ascii && format == Format::Tree => {
                output.text(&crate::text::ascii(&text))?
            }
            Ok(text) => output.text(&text.unwrap_or_default())?,
            Err(limit) => {
                output.diagnostics([&*limit], &analysis.text, None);
                is_ok = false;
            }
        }
        report_problems(analysis, flags, output);
    }
    if let ([first, second], Format::Text) = (parsed.as_slice(), format) {
        let sentence = Parting::between(&first.analysis, &second.analysis).sentence();
        output.lines([Line::default(), Line::plain(sentence)])?;
    }
    Ok(finish(parsed, is_ok))
}

fn origin(flags: &Flags) -> Option<String> {
    flags.file.as_ref().map(|path| path.display().to_string()).filter(|name| name != "-")
}

fn report_problems(analysis: &Analysis, flags: &Flags, output: &mut Output) {
    output.diagnostics(analysis.diagnostics(), &analysis.text, origin(flags).as_deref());
    if analysis.unlisted_errors > 0 {
        output.complain([Line::of(
            Tone::Error,
            format!("and {}", counted(analysis.unlisted_errors, "more error")),
        )]);
    }
}

/// The value, or that of each success, one a line.
fn values(analysis: &Analysis) -> String {
    let of_successes = analysis.successes.iter().filter_map(|success| success.value.as_ref());
    let values = of_successes.chain(analysis.value().filter(|_| !analysis.method.partial));
    values.map(|value| format!("{}\n", visible(&value.to_string()))).collect()
}

fn summary(analysis: &Analysis, kind: TreeKind, output: &mut Output) -> io::Result<()> {
    let field = |name: &str| Line::of(Tone::Faint, name).padded(9);
    let mut tokens = field("tokens");
    for (index, token) in analysis.tokens().iter().enumerate() {
        let text = token.span.of(&analysis.text);
        tokens.push(Tone::Plain, if index > 0 { " " } else { "" });
        tokens.push(Tone::Plain, if text == " " { "␣" } else { text });
    }
    output.lines([tokens])?;
    let Some(view) = analysis.view(kind).filter(|_| analysis.is_well_formed()) else { return Ok(()) };
    output.lines(
        outline::lines(analysis, &view)
            .enumerate()
            .map(|(index, line)| field(if index == 0 { "tree" } else { "" }).then(line)),
    )?;
    let readings =
        [("read as", Reading::Grouping), ("prefix", Reading::Prefix), ("postfix", Reading::Postfix)];
    output.lines(readings.map(|(name, reading)| {
        field(name).with(Tone::Plain, analysis.reading(reading).unwrap_or_default())
    }))?;
    output.lines([field("cost").with(Tone::Plain, analysis.cost().to_string())])?;
    if analysis.first.parse.forest.is_some() {
        output.lines([field("parses").with(Tone::Plain, analysis.parse_count().to_string())])?;
    }
    if analysis.method.partial {
        return output.lines(
            analysis
                .successes
                .iter()
                .map(|success| field("success").then(success.line(&analysis.text, usize::MAX))),
        );
    }
    match analysis.value() {
        Some(value) => {
            let near = value.approximation().map_or(String::new(), |near| format!(" ≈ {near}"));
            output.lines([field("value").with(Tone::Value, value.to_string()).with(Tone::Faint, near)])
        }
        None => output.lines(analysis.is_ok().then(|| field("result").with(Tone::Value, "accepted"))),
    }
}

pub fn trace(input: &Input, flags: &Flags, output: &mut Output) -> Result<Status, Failure> {
    let as_json = super::check::wants_json(flags, "trace")?;
    let (parsed, warning) = analyse(input, flags, output)?;
    let analysis = &parsed[0].analysis;
    // Millions of steps that end in a limit help nobody, and would hold back the message.
    let is_over_budget = matches!(analysis.first.parse.outcome, crate::parser::Outcome::OverBudget(_));
    let steps = if is_over_budget { 0..0 } else { 0..analysis.steps() };
    if as_json {
        steps
            .into_iter()
            .try_for_each(|number| json::write(&mut output.out, &json::step(analysis, number)))?;
    } else {
        let digits = steps.end.to_string().len();
        output.lines(steps.map(|number| {
            let depth = analysis.step(number).depth();
            let deeper =
                if depth > DEEPEST_INDENT { format!("({}) ", grouped(depth)) } else { String::new() };
            let margin =
                format!("{:digits$}  {}{deeper}", number + 1, "  ".repeat(depth.min(DEEPEST_INDENT)));
            Line::of(Tone::Faint, margin).with(Tone::Plain, analysis.narrate(number))
        }))?;
    }
    output.diagnostics(&warning, &analysis.text, origin(flags).as_deref());
    report_problems(analysis, flags, output);
    let is_ok = analysis.is_ok();
    Ok(finish(parsed, is_ok))
}
