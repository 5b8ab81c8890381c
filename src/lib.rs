//! parsescope shows a recursive-descent parser at work.
//!
//! ```text
//! grammar text ─▶ notation ─▶ grammar ─┐
//! input text ─▶ lexer ─────────────────┴▶ parser ─▶ trace ─▶ tree ─▶ eval
//!                                            └─▶ recovery, amend ─▶ diagnostic
//!                all of it is one analysis ─▶ stepping, export, cli, tui
//! ```
//!
//! It is a program first. The library offers only this, and `assets/docs/architecture.md` is the
//! guide to the rest:
//!
//! ```
//! let calc = parsescope::Parser::builtin("calc")?;
//! let parsed = calc.parse("8 - 3 - 2");
//! assert_eq!(parsed.ast().as_deref(), Some("(- (- 8 3) 2)"));
//! assert_eq!(parsed.value().as_deref(), Some("3"));
//! # Ok::<(), parsescope::Error>(())
//! ```

mod amend;
mod analysis;
mod api;
mod check;
mod cli;
mod derivation;
mod diagnostic;
mod eval;
mod export;
mod files;
mod grammar;
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals;
mod language;
mod lesson;
mod lexer;
mod limits;
mod notation;
mod parser;
mod recovery;
mod search;
mod setup;
mod source;
mod stepping;
mod text;
mod tree;
mod tui;
mod util;

pub use api::{Error, Parsed, Parser};

/// Runs the `parsescope` command with the arguments of this process.
pub fn run() -> std::process::ExitCode {
    cli::run()
}
