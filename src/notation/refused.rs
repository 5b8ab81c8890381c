//! Recognises the files that no reader here can read, so that they are refused by name and never
//! misread.

use super::quotes::lines_with_offsets;
use super::scanner::unsupported;
use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub const FLEX_EXTENSIONS: [&str; 5] = ["l", "ll", "lpp", "lex", "flex"];

const HELP: &str = "the notations are ebnf, textbook, yacc, antlr, peg, pest and abnf";

struct Refused {
    name: &'static str,
    extensions: &'static [&'static str],
    /// Whether a line is one that only this notation has.
    is_signature: fn(&str) -> bool,
    help: &'static str,
}

const REFUSED: [Refused; 4] = [
    Refused {
        name: "Lark's notation",
        extensions: &["lark"],
        is_signature: |line| {
            ["%import ", "%ignore ", "%declare "]
                .iter()
                .any(|start| line.starts_with(start))
                && !line.contains('"')
                || line.starts_with("%ignore ")
                || line.strip_prefix(['?', '!']).is_some_and(|rest| {
                    after_head(rest)
                        .is_some_and(|body| body.starts_with(':') && !body.starts_with("::"))
                })
        },
        help: HELP,
    },
    Refused {
        name: "Python's PEG notation",
        extensions: &[],
        is_signature: |line| {
            let has_type = after_head(line)
                .and_then(|rest| rest.strip_prefix('[')?.split_once(']'))
                .is_some_and(|(name, rest)| {
                    !name.contains([' ', '\'', '"'])
                        && (rest.trim() == ":"
                            || rest.starts_with(": ")
                            || rest.starts_with(" (memo)"))
                });
            let has_gather = line.match_indices("'.").any(|(at, _)| {
                let name = line[at + 2..].split_whitespace().next().unwrap_or_default();
                line[..at].ends_with([',', ';'])
                    && name.starts_with(|c: char| c.is_alphabetic() || c == '(')
                    && line[at..].contains('+')
            });
            has_type
                || has_gather
                || ["@trailer ", "@subheader ", "@class "]
                    .iter()
                    .any(|start| line.starts_with(start))
        },
        help: HELP,
    },
    Refused {
        name: "a tree-sitter grammar",
        extensions: &[],
        is_signature: |line| {
            let ink: String = line.split_whitespace().collect();
            [
                "module.exports=grammar(",
                "exportdefaultgrammar(",
                ":$=>",
                ":($)=>",
                "\"type\":\"SYMBOL\"",
            ]
            .iter()
            .any(|mark| ink.contains(mark))
        },
        help: HELP,
    },
    Refused {
        name: "a flex file as a grammar",
        extensions: &FLEX_EXTENSIONS,
        is_signature: |line| line.starts_with("%option "),
        help: "open its yacc file, which finds it if it is the only one beside it, or by `--lexer`",
    },
];

/// What follows the name at the start of a line.
fn after_head(line: &str) -> Option<&str> {
    let rest = line.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
    (rest.len() < line.len()).then_some(rest)
}

/// An extension counts only where the file `has_errors`, since it may hold any grammar.
pub fn refusal(text: &str, extension: &str, has_errors: bool) -> Option<Diagnostic> {
    REFUSED.iter().find_map(|refused| {
        let signature = lines_with_offsets(text).find(|(_, line)| (refused.is_signature)(line));
        let by_extension = (refused.extensions.contains(&extension)
            && (has_errors || extension == "lark"))
            .then_some((0, ""));
        let (start, line) = signature.or(by_extension)?;
        Some(unsupported(
            Span::new(start, start + line.len()),
            refused.name,
            refused.help,
        ))
    })
}
