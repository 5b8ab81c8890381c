//! `parsescope parse`.

use std::sync::Arc;

use super::args::{Flags, Format, Input};
use super::output::Output;
use super::summary::{summary, values};
use super::{Failure, Status, request};
use crate::analysis::{Analysis, AnalysisOptions, Divergence};
use crate::diagnostic::Diagnostic;
use crate::export::{Export, json};
use crate::files::GrammarSource;
use crate::language::Language;
use crate::text::words::counted;
use crate::text::{Highlight, Line, ascii};
use crate::util::CancelToken;

/// The input as one language sees it.
pub struct NamedAnalysis {
    language_name: String,
    pub analysis: Analysis,
}

pub struct Analyses {
    pub first: NamedAnalysis,
    /// By the language of `--with`.
    second: Option<NamedAnalysis>,
    pub encoding_warning: Option<Diagnostic>,
}

struct NamedLanguage {
    name: String,
    language: Language,
}

impl NamedLanguage {
    fn load(
        source: GrammarSource,
        start: Option<&str>,
        output: &mut Output,
    ) -> Result<Self, Failure> {
        let language = request::load_and_warn(&source, start, output)?;
        Ok(Self {
            name: source.name,
            language,
        })
    }

    fn analyse(self, text: String, options: &AnalysisOptions) -> NamedAnalysis {
        let language = Arc::new(self.language);
        NamedAnalysis {
            language_name: self.name,
            analysis: Analysis::new(language, text, options, &CancelToken::default()),
        }
    }
}

pub fn analyse(input: &Input, flags: &Flags, output: &mut Output) -> Result<Analyses, Failure> {
    let first = NamedLanguage::load(request::grammar(flags)?, flags.start.as_deref(), output)?;
    let second = match &flags.with {
        Some(name) => Some(NamedLanguage::load(
            GrammarSource::named(name)?,
            None,
            output,
        )?),
        None => None,
    };
    let options = request::options(flags, first.language.directives().value_type)?;
    let Some(decoded) = request::input(input, flags, Some(&first.language))? else {
        let message = "there is no input; give it as an argument, by `--file` or through a pipe";
        return Err(Failure::Usage(message.to_owned()));
    };

    // `--strategy` and `--nth` apply to the first language only.
    let second_options = AnalysisOptions {
        strategy: None,
        parse_number: 0,
        ..options.clone()
    };
    let second = second.map(|second| second.analyse(decoded.text.clone(), &second_options));
    let first = first.analyse(decoded.text, &options);
    if first.analysis.is_accepted()
        && first.analysis.original_run.parse_number != options.parse_number
    {
        let last = first.analysis.selectable_parses();
        return Err(Failure::Usage(format!(
            "`--nth` is past the last parse, which is number {last}"
        )));
    }
    Ok(Analyses {
        first,
        second,
        encoding_warning: request::encoding_warning(decoded.warning.as_ref()),
    })
}

/// The exit status. It leaks `analyses`, since the process is about to end and freeing takes time.
pub fn finish<T>(analyses: T, is_ok: bool) -> Status {
    std::mem::forget(analyses);
    Status::of(is_ok)
}

pub fn parse(input: &Input, flags: &Flags, output: &mut Output) -> Result<Status, Failure> {
    if flags.format == Some(Format::Markdown) {
        return Err("`markdown` is for the tables of `check` and `trace`"
            .to_owned()
            .into());
    }
    let analyses = analyse(input, flags, output)?;
    let Analyses {
        first,
        second,
        encoding_warning,
    } = &analyses;
    let format = flags.format.unwrap_or(Format::Text);
    let mut is_ok = first.analysis.is_ok();
    if format == Format::Json {
        print_json(&analyses, flags, output)?;
        return Ok(finish(analyses, is_ok));
    }
    output.diagnostics(
        encoding_warning,
        &first.analysis.text,
        origin(flags).as_deref(),
    );
    for NamedAnalysis {
        language_name,
        analysis,
    } in std::iter::once(first).chain(second)
    {
        if second.is_some() && format == Format::Text {
            output.lines([Line::of(
                Highlight::Strong,
                format!("── {language_name} ──"),
            )])?;
        }
        let tree = flags.tree.unwrap_or_default();
        match format.export() {
            None if format == Format::Value => output.text(&values(analysis))?,
            None => summary(analysis, tree, output)?,
            Some(_) if !analysis.is_well_formed() => {}
            Some(export) => match export.of(analysis, tree) {
                Ok(Some(text)) if flags.ascii && export == Export::Drawing => {
                    output.text(&ascii(&text))?
                }
                Ok(text) => output.text(&text.unwrap_or_default())?,
                Err(limit) => {
                    output.diagnostics([&*limit], &analysis.text, None);
                    is_ok = false;
                }
            },
        }
        print_diagnostics(analysis, flags, output);
    }
    if format == Format::Text
        && let Some(second) = second
    {
        let divergence = Divergence::between(&first.analysis, &second.analysis);
        output.lines([Line::default(), Line::plain(divergence.message())])?;
    }
    Ok(finish(analyses, is_ok))
}

fn print_json(analyses: &Analyses, flags: &Flags, output: &mut Output) -> std::io::Result<()> {
    let mut report = json::ParseReport::new(&analyses.first.analysis, flags.tree);
    if let Some(second) = &analyses.second {
        report.with = Some(Box::new(json::ParseReport::new(
            &second.analysis,
            flags.tree,
        )));
    }
    if let Some(warning) = &analyses.encoding_warning {
        report.warn(warning);
    }
    json::write(&mut output.out, &report)
}

/// The name of the input's file, unless the input is an argument or a pipe.
pub fn origin(flags: &Flags) -> Option<String> {
    let name = flags.file.as_ref()?.display().to_string();
    if name == "-" { None } else { Some(name) }
}

pub fn print_diagnostics(analysis: &Analysis, flags: &Flags, output: &mut Output) {
    output.diagnostics(
        analysis.diagnostics(),
        &analysis.text,
        origin(flags).as_deref(),
    );
    if analysis.unlisted_errors > 0 {
        let more = counted(analysis.unlisted_errors, "more error");
        output.stderr_lines([Line::of(Highlight::Error, format!("and {more}"))]);
    }
}
