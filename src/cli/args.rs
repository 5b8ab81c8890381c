//! The flags and subcommands. They are a promise to users' scripts.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum, ValueHint};

use crate::analysis::TreeKind;
use crate::check::Rewrite;
use crate::export::{Export, GridFormat};
use crate::grammar::Strategy;
use crate::notation::Notation;
use crate::tui::Palette;

/// Watch a recursive-descent parser work as you type.
///
/// With no subcommand, opens the explorer. Press F1 there for the manual.
#[derive(Debug, Parser)]
#[command(name = "parsescope", version, disable_help_subcommand = true)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Print the tokens, the tree and the result
    Parse(Input),
    /// Print the parser's steps, one a line
    Trace {
        #[command(flatten)]
        input: Input,
        /// What to print of the parse
        #[arg(long, value_enum, default_value_t)]
        view: TraceView,
    },
    /// Print what is known of the grammar
    Check {
        /// A grammar file, as for --grammar
        #[arg(value_name = "FILE")]
        path: Option<PathBuf>,
        /// Print only why each terminal is in FIRST and FOLLOW of this rule
        #[arg(long, value_name = "RULE")]
        why: Option<String>,
    },
    /// Run the grammar's %accept and %reject lines, and parse some files
    Test {
        /// An input that must be accepted
        #[arg(value_name = "INPUT-FILE")]
        paths: Vec<PathBuf>,
    },
    /// Look for a sentence that two languages treat differently
    Compare {
        /// A built-in language or a grammar file
        #[arg(value_hint = ValueHint::FilePath)]
        first: String,
        /// Another
        #[arg(value_hint = ValueHint::FilePath)]
        second: String,
    },
    /// Print the grammar in another form
    Rewrite { rewrite: Rewrite },
    /// List the built-in languages, or print the grammar file of one
    Languages { name: Option<String> },
    /// List the built-in lessons, or open a lesson in the explorer
    Lesson {
        #[arg(value_name = "NAME|FILE", value_hint = ValueHint::FilePath)]
        name: Option<String>,
    },
    /// Print a script that completes the flags in a shell
    Completions { shell: clap_complete::Shell },
}

#[derive(Debug, Args)]
pub struct Input {
    /// The text to parse; piped input needs none
    #[arg(allow_hyphen_values = true)]
    pub input: Option<String>,
}

#[derive(Debug, Args)]
pub struct Flags {
    /// A built-in language [default: calc]
    #[arg(
        short,
        long,
        global = true,
        value_name = "NAME",
        conflicts_with = "grammar"
    )]
    pub language: Option<String>,
    /// A grammar file: from a textbook, or for yacc, ANTLR, peggy, pest or ABNF
    #[arg(short, long, global = true, value_name = "FILE")]
    pub grammar: Option<PathBuf>,
    /// A flex file or an ANTLR lexer grammar [default: the one beside the grammar]
    #[arg(long, global = true, value_name = "FILE")]
    pub lexer: Option<PathBuf>,
    /// Read the input from a file; - is standard input
    #[arg(short, long, global = true, value_name = "FILE")]
    pub file: Option<PathBuf>,
    /// Bind a name
    #[arg(long = "let", global = true, value_name = "NAME=VALUE")]
    pub bindings: Vec<String>,
    /// Start at another rule
    #[arg(long, global = true, value_name = "RULE")]
    pub start: Option<String>,
    /// How the grammar is written [default: judged from its extension or its text]
    #[arg(long, global = true, value_name = "NAME")]
    pub notation: Option<Notation>,
    /// How the parser makes a choice [default: the grammar's own]
    #[arg(long, global = true)]
    pub strategy: Option<Strategy>,
    /// Let a parse leave input over, and list each success
    #[arg(long, global = true)]
    pub partial: bool,
    /// Another operator table, loosest level first: 'left * /; right + -; prefix -'
    #[arg(long, global = true, value_name = "TABLE", allow_hyphen_values = true)]
    pub operators: Option<String>,
    /// A second language for the same input
    #[arg(long, global = true, value_name = "NAME|FILE")]
    pub with: Option<String>,
    /// Remember the result of each rule at each token
    #[arg(long, global = true)]
    pub memo: bool,
    /// What to print [default: text]
    #[arg(long, global = true)]
    pub format: Option<Format>,
    /// Which tree to show or export; with --format json, lists its nodes
    #[arg(long, global = true)]
    pub tree: Option<TreeKind>,
    /// Which parse of an ambiguous input to build [default: 1]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub nth: Option<u64>,
    /// With each error, show all the rules that led to it
    #[arg(long, global = true)]
    pub rule_chain: bool,
    /// The explorer's colours
    #[arg(long, global = true)]
    pub theme: Option<Palette>,
    /// Draw with ASCII only
    #[arg(long, global = true)]
    pub ascii: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Tokens, tree and result, for people
    Text,
    /// The value alone
    Value,
    /// Everything, for programs
    Json,
    /// The tree as an S-expression
    Sexpr,
    /// The tree for Graphviz
    Dot,
    /// The tree as a picture
    Svg,
    /// The tree for LaTeX's forest package, or the tables of `check` and `trace`
    Latex,
    /// The tables of `check` and `trace`
    Markdown,
    /// The tree drawn top-down as text
    Tree,
}

impl Flags {
    /// For a subcommand that prints only text or JSON.
    pub fn wants_json(&self, command: &str) -> Result<bool, String> {
        match self.format {
            None | Some(Format::Text) => Ok(false),
            Some(Format::Json) => Ok(true),
            Some(_) => Err(format!("`{command}` has the formats text and json")),
        }
    }

    /// For a subcommand that prints tables. None is JSON.
    pub fn grid_format(&self, command: &str) -> Result<Option<GridFormat>, String> {
        match self.format.unwrap_or(Format::Text) {
            Format::Json => Ok(None),
            Format::Text => Ok(Some(GridFormat::Text)),
            Format::Markdown => Ok(Some(GridFormat::Markdown)),
            Format::Latex => Ok(Some(GridFormat::Latex)),
            _ => Err(format!(
                "`{command}` has the formats text, json, markdown and latex"
            )),
        }
    }
}

impl Format {
    /// The export that this format asks for, if it prints the tree alone.
    pub fn export(self) -> Option<Export> {
        match self {
            Self::Text | Self::Value | Self::Json | Self::Markdown => None,
            Self::Sexpr => Some(Export::Sexpr),
            Self::Dot => Some(Export::Dot),
            Self::Svg => Some(Export::Svg),
            Self::Latex => Some(Export::Latex),
            Self::Tree => Some(Export::Drawing),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum TraceView {
    /// Every step
    #[default]
    Steps,
    /// Only the key steps, with their numbers among all
    Key,
    /// The leftmost derivation
    Leftmost,
    /// The rightmost derivation
    Rightmost,
    /// The run of a table-driven parser: stack, input and action
    Table,
}
