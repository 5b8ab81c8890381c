//! Helpers that make a test one input and one expectation.

pub mod bnf;
pub mod documents;
pub mod driver;
pub mod pty;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;

use parsescope::internals::{
    Analysis, AnalysisOptions, CancelToken, Language, LinearForm, Strategy, builtin,
};
use serde_json::Value;

pub use driver::{Driver, key};

pub struct Ran {
    pub status: i32,
    pub out: String,
    pub err: String,
}

pub fn run_in(folder: &Path, arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    let mut command = Command::new(env!("CARGO_BIN_EXE_parsescope"));
    let mut child = command
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // A wrong call ends before it reads anything.
    let _ = child.stdin.take().unwrap().write_all(input.as_ref());
    let output = child.wait_with_output().unwrap();
    Ran {
        status: output.status.code().unwrap(),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

/// Runs the real binary, with `input` piped in.
pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Ran {
    run_in(Path::new(env!("CARGO_MANIFEST_DIR")), arguments, input)
}

pub fn json(arguments: &[&str], input: impl AsRef<[u8]>) -> Value {
    let ran = run(&[arguments, &["--format", "json"]].concat(), input);
    serde_json::from_str(&ran.out)
        .unwrap_or_else(|_| panic!("no JSON from {arguments:?}: {}", ran.err))
}

/// A file that lasts as long as the value does.
pub struct TempFile(pub tempfile::TempDir, String);

impl TempFile {
    pub fn new(name: &str, content: impl AsRef<[u8]>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, content).unwrap();
        Self(folder, path.to_str().unwrap().to_owned())
    }

    pub fn path(&self) -> &str {
        &self.1
    }

    pub fn read(&self) -> String {
        std::fs::read_to_string(self.path()).unwrap()
    }
}

/// A built-in language by its name, or else the text of a grammar.
#[track_caller]
pub fn language(name_or_text: &str) -> Arc<Language> {
    let text = builtin::find(name_or_text).map_or(name_or_text, |found| found.source);
    Arc::new(
        Language::load(text, None)
            .unwrap_or_else(|faults| panic!("{}\nin {text}", faults[0].message)),
    )
}

pub fn analyse_with(language: &Arc<Language>, input: &str, options: &AnalysisOptions) -> Analysis {
    Analysis::new(
        language.clone(),
        input.to_owned(),
        options,
        &CancelToken::default(),
    )
}

pub fn analyse(language: &Arc<Language>, input: &str) -> Analysis {
    analyse_with(language, input, &AnalysisOptions::default())
}

pub fn under(strategy: Strategy) -> AnalysisOptions {
    AnalysisOptions {
        strategy: Some(strategy),
        ..AnalysisOptions::default()
    }
}

pub fn ast(analysis: &Analysis) -> String {
    analysis.linear_form(LinearForm::Prefix).unwrap_or_default()
}

/// The value, or else the code of the first error.
pub fn outcome(analysis: &Analysis) -> String {
    let error = analysis
        .diagnostics()
        .find(|diagnostic| diagnostic.is_error())
        .map(|error| error.code.name().to_owned());
    error
        .or(analysis.value().map(ToString::to_string))
        .unwrap_or_else(|| "accepted".to_owned())
}

/// Pieces that are hard on a lexer, a reader or a terminal.
pub const AWKWARD: &[&str] = &[
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    "+",
    "-",
    "*",
    "/",
    "^",
    "!",
    "=",
    "<",
    ",",
    ";",
    ":",
    ".",
    "'",
    "\"",
    "\\",
    "#",
    "@",
    "%",
    "|",
    " ",
    " ",
    "\n",
    "\r",
    "\t",
    "0",
    "1",
    "23",
    "9e9",
    "x",
    "if",
    "one",
    "begin",
    "true",
    "长",
    "e\u{301}",
    "👩‍🔬",
    "×",
    "“",
    "\u{1b}",
    "\u{9b}",
    "\0",
    "\u{200b}",
    "\u{202e}",
    "\u{feff}",
];

pub fn noise(rng: &mut fastrand::Rng, pieces: &[&str], most: usize) -> String {
    (0..rng.usize(..=most))
        .map(|_| *rng.choice(pieces).unwrap())
        .collect()
}

/// How many rounds a property test runs. `PROPERTY_ROUNDS=50` makes each fifty times as long.
pub fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("PROPERTY_ROUNDS").map_or(1, |factor| factor.parse().unwrap())
}

/// Each grammar is refused, with a first error that is at this place and has these words.
#[track_caller]
pub fn assert_first_errors(cases: &[(&str, &str, &str)]) {
    for &(text, place, words) in cases {
        let error = parsescope::internals::read(text).expect_err(text).remove(0);
        assert!(
            error.span.of(text) == place && error.message.contains(words),
            "{text}: {error:?}"
        );
    }
}
