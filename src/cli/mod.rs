//! The command line: reads the arguments, runs one subcommand, and gives the exit status.
//!
//! `args` declares the flags, and `request` turns them into grammars, options and input. `parse`,
//! `trace`, `check`, `test` and `compare` are the larger subcommands. All printing goes through `output`.

mod args;
mod check;
mod compare;
mod output;
mod parse;
mod request;
mod summary;
mod test;
mod trace;
mod values;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::diagnostic::Diagnostic;
use crate::export::json;
use crate::files::{GrammarSource, InputFile};
use crate::language::builtin;
use crate::lesson::{self, Lesson};
use crate::text::{Highlight, Line, visible};
use crate::{notation, tui};
use args::{Arguments, Command, Flags, Format};
use output::Output;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Success = 0,
    BadInput = 1,
    BadUsage = 2,
}

impl Status {
    fn of(is_ok: bool) -> Self {
        if is_ok { Self::Success } else { Self::BadInput }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// Why a command could not do its work.
#[derive(Debug)]
enum Failure {
    /// The arguments are wrong, or name something that cannot be used.
    Usage(String),
    /// The grammar has errors.
    Grammar(Box<GrammarSource>, Vec<Diagnostic>),
    /// Standard output cannot be written.
    Output(io::Error),
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Usage(message)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

pub fn run() -> ExitCode {
    let arguments = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        Err(error) if error.use_stderr() => return report_bad_arguments(&error).into(),
        Err(help) => return print_help(&help).into(),
    };
    let mut output = Output::new(&arguments.flags);
    match run_and_flush(&arguments, &mut output) {
        Ok(status) => status.into(),
        Err(error) => output
            .usage_error(&format!("cannot write the output: {error}"))
            .into(),
    }
}

fn report_bad_arguments(error: &clap::Error) -> Status {
    // The message quotes the arguments, which may hold control characters.
    for line in error.to_string().lines() {
        let _ = writeln!(io::stderr(), "{}", visible(line));
    }
    if error.kind() == clap::error::ErrorKind::UnknownArgument {
        let _ = writeln!(
            io::stderr(),
            "An input with spaces goes in quotes, and a grammar's file after -g: parsescope parse -g FILE '1 + 2'"
        );
    }
    Status::BadUsage
}

/// clap delivers the text of `--help` and `--version` as an error.
fn print_help(help: &clap::Error) -> Status {
    match help.print() {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let _ = writeln!(io::stderr(), "error: cannot write the output: {error}");
            Status::BadUsage
        }
        _ => Status::Success,
    }
}

fn run_and_flush(arguments: &Arguments, output: &mut Output) -> io::Result<Status> {
    let status = match dispatch(arguments, output) {
        Ok(status) => status,
        Err(failure) => report(failure, &arguments.flags, output)?,
    };
    output.out.flush()?;
    Ok(status)
}

fn report(failure: Failure, flags: &Flags, output: &mut Output) -> io::Result<Status> {
    match failure {
        Failure::Output(error) => return Err(error),
        Failure::Usage(message) => return Ok(output.usage_error(&message)),
        Failure::Grammar(source, errors) if flags.format == Some(Format::Json) => {
            let errors = json::diagnostics(&errors, &source.text);
            json::write(
                &mut output.out,
                &serde_json::json!({ "ok": false, "diagnostics": errors }),
            )?;
        }
        Failure::Grammar(source, errors) => {
            output.diagnostics(&errors, &source.text, Some(&source.name))
        }
    }
    Ok(Status::BadUsage)
}

fn dispatch(arguments: &Arguments, output: &mut Output) -> Result<Status, Failure> {
    let Arguments {
        command,
        input,
        flags,
    } = arguments;
    if command.is_some()
        && let Some(early) = &input.input
    {
        return Err(
            format!("`{early}` stands before the subcommand; the input comes after it").into(),
        );
    }
    match command {
        None | Some(Command::Lesson { name: Some(_) }) => explore(arguments),
        Some(Command::Parse(input)) => parse::parse(input, flags, output),
        Some(Command::Trace { input, view }) => trace::trace(input, *view, flags, output),
        Some(Command::Check { path, why }) => {
            check::check(path.as_deref(), why.as_deref(), flags, output)
        }
        Some(Command::Test { paths }) => test::test(paths, flags, output),
        Some(Command::Compare { first, second }) => {
            compare::compare([first, second], flags, output)
        }
        Some(Command::Rewrite { rewrite }) => {
            let language = request::load(&request::grammar(flags)?, flags.start.as_deref())?;
            output.text(&notation::print(&rewrite.apply(&language)?))?;
            Ok(Status::Success)
        }
        Some(Command::Languages { name: None }) => list(
            builtin::ALL
                .iter()
                .map(|each| (each.name, each.title().to_owned())),
            output,
        ),
        Some(Command::Languages { name: Some(name) }) => {
            output.text(builtin::find(name)?.source)?;
            Ok(Status::Success)
        }
        Some(Command::Lesson { name: None }) => list(lesson::titles(), output),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "parsescope", &mut script);
            output.out.write_all(&script)?;
            Ok(Status::Success)
        }
    }
}

fn list<'a>(
    entries: impl Iterator<Item = (&'a str, String)>,
    output: &mut Output,
) -> Result<Status, Failure> {
    output.lines(entries.map(|(name, title)| {
        Line::of(Highlight::Strong, name)
            .padded(17)
            .with(Highlight::Plain, title)
    }))?;
    Ok(Status::Success)
}

fn explore(arguments: &Arguments) -> Result<Status, Failure> {
    let Arguments { input, flags, .. } = arguments;
    let mut opening = opening(arguments)?;
    let advice = "for plain output, use `parsescope parse`";
    if !io::stdout().is_terminal() {
        return Err(format!("the explorer needs a terminal; {advice}").into());
    }
    if let tui::Opening::Setup(setup) = &mut opening
        && setup.input_file.is_none()
        && let Some(decoded) = request::input(input, flags, setup.language().as_ref())?
    {
        let is_file = input
            .input
            .as_ref()
            .is_some_and(|text| std::path::Path::new(text).is_file());
        setup.input = Some(decoded.text);
        setup.notice = decoded.warning;
        if is_file && setup.notice.is_none() {
            let hint =
                "this input names a file; `-g` opens one as a grammar, and `-f` as the input";
            setup.notice = Some(hint.to_owned());
        }
    }
    let theme = tui::Theme::new(flags.theme, flags.ascii);
    tui::run(opening, theme)
        .map_err(|error| format!("the explorer cannot use this terminal ({error}); {advice}"))?;
    Ok(Status::Success)
}

/// What the explorer opens on, without the input of a pipe.
fn opening(arguments: &Arguments) -> Result<tui::Opening, Failure> {
    if arguments.flags.format.is_some() {
        let message = "the explorer has no `--format`; use `parsescope parse`";
        return Err(Failure::Usage(message.to_owned()));
    }
    if let Some(Command::Lesson { name: Some(name) }) = &arguments.command {
        return Ok(tui::Opening::Lesson(Lesson::named(name)?));
    }
    let mut setup = request::setup(&arguments.flags)?;
    setup.input = arguments.input.input.clone();
    // A pipe has no place to save to.
    if let Some(path) = arguments
        .flags
        .file
        .as_ref()
        .filter(|path| path.is_file() && setup.input.is_none())
    {
        let (file, warning) = InputFile::open(path, setup.language().as_ref())?;
        setup.input = Some(file.saved.clone());
        setup.input_file = Some(file);
        setup.notice = warning;
    }
    Ok(tui::Opening::Setup(setup.into()))
}

/// The explorer's opening and theme for some arguments, so that a test can drive it with no
/// terminal.
#[cfg(feature = "internals")]
pub fn opening_for(arguments: &[&str]) -> Result<(tui::Opening, tui::Theme), String> {
    let arguments = Arguments::try_parse_from(["parsescope"].iter().chain(arguments))
        .map_err(|error| error.to_string())?;
    let theme = tui::Theme {
        palette: arguments.flags.theme.unwrap_or(tui::Palette::Terminal),
        ascii: arguments.flags.ascii,
    };
    let opening = opening(&arguments).map_err(|failure| format!("{failure:?}"))?;
    Ok((opening, theme))
}
