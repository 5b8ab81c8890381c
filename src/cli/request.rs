//! Turns the flags into what they ask for: languages, options and the input.

use std::io::{self, IsTerminal};
use std::path::Path;

use super::Failure;
use super::args::{Flags, Input};
use super::output::Output;
use crate::analysis::AnalysisOptions;
use crate::diagnostic::{Code, Diagnostic};
use crate::files::{self, GrammarSource};
use crate::grammar::ValueType;
use crate::language::{Language, OperatorTable, builtin};
use crate::setup::Setup;
use crate::source::{Decoded, Edit, Span};
use crate::{eval, limits};

pub fn load(source: &GrammarSource, start: Option<&str>) -> Result<Language, Failure> {
    source.load(start).map_err(|errors| match start {
        // The grammar loads without `--start`, so the error is in that flag and not in the file.
        Some(_) if source.load(None).is_ok() => Failure::Usage(errors[0].message.clone()),
        _ => Failure::Grammar(source.clone().into(), errors),
    })
}

/// Loads a grammar, and prints its warnings.
pub fn load_and_warn(
    source: &GrammarSource,
    start: Option<&str>,
    output: &mut Output,
) -> Result<Language, Failure> {
    let language = load(source, start)?;
    let encoding = encoding_warning(source.warning.as_ref());
    let warnings = encoding.iter().chain(language.file.warnings());
    output.diagnostics(warnings, &source.text, Some(&source.name));
    Ok(language)
}

/// The grammar that the flags name, with their operator table.
pub fn grammar(flags: &Flags) -> Result<GrammarSource, Failure> {
    let mut source = match (&flags.grammar, &flags.language) {
        (Some(_), Some(_)) => {
            return Err("give `--language` or `--grammar`, not both"
                .to_owned()
                .into());
        }
        (Some(path), None) => GrammarSource::read_with_lexer(path, flags.lexer.as_deref())?,
        _ if flags.lexer.is_some() => {
            return Err("`--lexer` goes with a grammar file, from `--grammar`"
                .to_owned()
                .into());
        }
        (None, Some(name)) => builtin::find(name)?.into(),
        (None, None) => builtin::ALL[0].into(),
    };
    source = in_notation(source, flags);
    if let Some(table) = &flags.operators {
        let file = load(&source, None)?.file;
        let changed = table
            .parse()
            .and_then(|table: OperatorTable| table.apply_to(&source.text, &file));
        let text = changed.map_err(|error| format!("in `--operators`, {error}"))?;
        source = GrammarSource {
            text,
            path: None,
            ..source
        };
    }
    Ok(source)
}

/// `--notation` adds a `%notation` line, so the grammar reads the same wherever it is saved.
pub fn in_notation(source: GrammarSource, flags: &Flags) -> GrammarSource {
    let Some(notation) = flags.notation else {
        return source;
    };
    let line = format!("%notation {}", notation.name());
    GrammarSource {
        text: Edit::appending_line(&source.text, &line).apply_to(&source.text),
        path: None,
        ..source
    }
}

/// The options for a language whose values are in `value_type`.
pub fn options(flags: &Flags, value_type: ValueType) -> Result<AnalysisOptions, String> {
    let bindings = flags.bindings.iter().map(|binding| {
        eval::read_binding(binding, value_type)
            .map_err(|error| format!("in `--let {binding}`, {error}"))
    });
    Ok(AnalysisOptions {
        strategy: flags.strategy,
        memo: flags.memo,
        partial: flags.partial,
        bindings: bindings.collect::<Result<_, _>>()?,
        parse_number: flags.nth.map_or(0, |nth| nth - 1),
    })
}

/// All that the explorer starts with, except the input.
pub fn setup(flags: &Flags) -> Result<Setup, Failure> {
    let grammar = grammar(flags)?;
    let value_type = match load(&grammar, flags.start.as_deref()) {
        Ok(language) => language.directives().value_type,
        // A grammar with errors opens all the same, to be corrected in the Grammar pane.
        Err(Failure::Grammar(..))
            if io::stdout().is_terminal() && grammar.text.len() <= limits::GRAMMAR_BYTES =>
        {
            ValueType::default()
        }
        Err(failure) => return Err(failure),
    };
    let second = flags
        .with
        .as_deref()
        .map(GrammarSource::named)
        .transpose()?;
    if let Some(source) = &second {
        load(source, None)?;
    }
    let mut setup = Setup {
        start: flags.start.clone(),
        options: options(flags, value_type)?,
        second,
        ..Setup::new(grammar)
    };
    setup.view.tree = flags.tree.unwrap_or_default();
    setup.view.rule_chain = flags.rule_chain;
    Ok(setup)
}

/// The input from the argument, a file or a pipe, if there is one.
pub fn input(
    Input { input }: &Input,
    flags: &Flags,
    language: Option<&Language>,
) -> Result<Option<Decoded>, String> {
    let mut decoded = match (input, flags.file.as_deref()) {
        (Some(text), _) if is_mistyped_flag(text) => {
            return Err(format!(
                "there is no flag `{text}`; see `--help`, or put `--` before such an input"
            ));
        }
        (Some(_), Some(_)) => return Err("give the input or `--file`, not both".to_owned()),
        (Some(text), None) => {
            return Ok(Some(Decoded {
                text: text.clone(),
                warning: None,
            }));
        }
        (None, Some(path)) if path != Path::new("-") => files::read(path, limits::INPUT_BYTES)?,
        (None, None) if io::stdin().is_terminal() => return Ok(None),
        (None, _) => files::read_from(io::stdin().lock(), "standard input", limits::INPUT_BYTES)?,
    };
    files::drop_last_line_break(&mut decoded.text, language);
    Ok(Some(decoded))
}

/// An input may begin with a minus, as in `-2^2`, but `--formt` is far likelier a misspelt flag.
fn is_mistyped_flag(text: &str) -> bool {
    let name = text
        .strip_prefix("--")
        .and_then(|rest| rest.split('=').next())
        .unwrap_or_default();
    name.len() > 2
        && name
            .bytes()
            .all(|byte| byte.is_ascii_lowercase() || byte == b'-')
        && name.starts_with(char::is_alphabetic)
        && !std::env::args_os().any(|argument| argument == "--")
}

/// The warning about how a file was decoded, if there is one.
pub fn encoding_warning(warning: Option<&String>) -> Option<Diagnostic> {
    warning.map(|warning| Diagnostic::warning(Code::Encoding, Span::at(0), warning))
}
