//! The command line: reads the arguments, runs one subcommand, and gives the exit status.

mod args;
mod check;
mod output;
mod parse;
mod request;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::diagnostic::Diagnostic;
use crate::export::json;
use crate::files::GrammarSource;
use crate::language::builtin;
use crate::lesson::{self, Lesson};
use crate::text::{Line, Tone, visible};
use crate::tui;
use args::{Arguments, Command, Flags, Format, Input};
use output::Output;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Success = 0,
    BadInput = 1,
    BadCall = 2,
}

/// Why a command could not do its work.
#[derive(Debug)]
enum Failure {
    Call(String),
    Grammar(Box<GrammarSource>, Vec<Diagnostic>),
    Output(io::Error),
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Call(message)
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
        Err(error) if error.use_stderr() => {
            // The message quotes the arguments, which may hold anything.
            error.to_string().lines().for_each(|line| drop(writeln!(io::stderr(), "{}", visible(line))));
            return ExitCode::from(Status::BadCall as u8);
        }
        Err(help) => help.exit(),
    };
    let mut output = Output::new(&arguments.flags);
    let status =
        dispatch(&arguments, &mut output).or_else(|failure| report(failure, &arguments.flags, &mut output));
    let status = match status.and_then(|status| output.out.flush().map(|()| status)) {
        Ok(status) => status,
        // Whoever closed the pipe has all that they wanted.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Status::Success,
        Err(error) => output.refuse(&format!("cannot write the output: {error}")),
    };
    ExitCode::from(status as u8)
}

fn report(failure: Failure, flags: &Flags, output: &mut Output) -> io::Result<Status> {
    match failure {
        Failure::Output(error) => return Err(error),
        Failure::Call(message) => return Ok(output.refuse(&message)),
        Failure::Grammar(source, faults) if flags.format == Some(Format::Json) => {
            let faults: Vec<_> = faults.iter().map(|fault| json::diagnostic(fault, &source.text)).collect();
            json::write(&mut output.out, &serde_json::json!({ "ok": false, "diagnostics": faults }))?;
        }
        Failure::Grammar(source, faults) => output.diagnostics(&faults, &source.text, Some(&source.name)),
    }
    Ok(Status::BadCall)
}

fn dispatch(Arguments { command, input, flags }: &Arguments, output: &mut Output) -> Result<Status, Failure> {
    if let Some((_, early)) = command.as_ref().zip(input.input.as_ref()) {
        return Err(format!("`{early}` stands before the subcommand; the input comes after it").into());
    }
    match command {
        None => explore(input, flags),
        Some(Command::Parse(input)) => parse::parse(input, flags, output),
        Some(Command::Trace(input)) => parse::trace(input, flags, output),
        Some(Command::Check) => check::check(flags, output),
        Some(Command::Languages { name: None }) => {
            list(builtin::ALL.iter().map(|each| (each.name, each.title().to_owned())), output)
        }
        Some(Command::Languages { name: Some(name) }) => {
            Ok(output.text(builtin::find(name)?.source).map(|()| Status::Success)?)
        }
        Some(Command::Lesson { name: None }) => list(lesson::titles(), output),
        Some(Command::Lesson { name: Some(name) }) => {
            let lesson = Lesson::named(name)?;
            need_terminal()?;
            open(tui::Opening::Lesson(lesson), flags)
        }
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "parsescope", &mut script);
            Ok(output.out.write_all(&script).map(|()| Status::Success)?)
        }
    }
}

fn list<'a>(
    entries: impl Iterator<Item = (&'a str, String)>,
    output: &mut Output,
) -> Result<Status, Failure> {
    output.lines(
        entries.map(|(name, title)| Line::of(Tone::Strong, name).padded(17).with(Tone::Plain, title)),
    )?;
    Ok(Status::Success)
}

fn explore(input: &Input, flags: &Flags) -> Result<Status, Failure> {
    if flags.format.is_some() {
        return Err("the explorer has no `--format`; use `parsescope parse`".to_owned().into());
    }
    let mut setup = request::setup(flags)?;
    need_terminal()?;
    if let Some(text) = request::input(input, flags)? {
        (setup.input, setup.notice) = (Some(text.text), text.warning);
    }
    open(tui::Opening::Setup(setup.into()), flags)
}

fn need_terminal() -> Result<(), String> {
    let advice = "the explorer needs a terminal; for plain output, use `parsescope parse`";
    io::stdout().is_terminal().then_some(()).ok_or_else(|| advice.to_owned())
}

fn open(opening: tui::Opening, flags: &Flags) -> Result<Status, Failure> {
    let theme = tui::Theme::new(flags.theme, flags.ascii);
    tui::run(opening, theme).map_err(|error| {
        format!("the explorer cannot use this terminal ({error}); for plain output, use `parsescope parse`")
    })?;
    Ok(Status::Success)
}
