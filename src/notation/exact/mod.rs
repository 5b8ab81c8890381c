//! The readers for the files of parser generators. Each is a plain recursive descent, with its own
//! grammar in its doc comment, and gives the rules the meaning that their own tool gives them.
//! Embedded code is skipped, and never run.
//!
//! Our own directives may stand in such a file too, at the start of a line. This module takes them
//! out before a reader sees the text.

mod abnf;
mod antlr;
mod bracket;
mod flex;
mod peg;
mod pest;
mod yacc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::quotes::lines_with_offsets;
use super::scanner::{Parsed, unsupported};
use super::session::Session;
use super::{
    Companion, Definition, Directives, FileContext, Form, LexerDefinition, LexerHead, Notation,
    Rules, Syntax, directives, uses,
};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::grammar::Declaration;
use crate::source::{Position, Span};
use crate::text::words::closest_name;
use crate::util::graph;

pub use antlr::names_of_other_files;

/// What a reader works with.
struct ReaderState<'a> {
    /// The file, with spaces in place of our directives.
    text: &'a str,
    context: &'a FileContext,
    directives: Directives,
    session: &'a mut Session,
}

pub(super) fn read(
    notation: Notation,
    text: &str,
    context: &FileContext,
    session: &mut Session,
) -> Rules {
    let (own_text, directive_lines) = without_directives(text, notation);
    let mut reading = ReaderState {
        text: &own_text,
        context,
        directives: directives::read(text, &directive_lines, session),
        session,
    };
    let reader = match notation {
        Notation::Yacc => yacc::read,
        Notation::Antlr => antlr::read,
        Notation::Pest => pest::read,
        Notation::Abnf => abnf::read,
        _ => peg::read,
    };
    let rules = reader(&mut reading).unwrap_or_else(|error| {
        reading.session.add(*error);
        Vec::new()
    });
    Rules {
        rules,
        directives: reading.directives,
        has_ordered_choice: matches!(notation, Notation::Peg | Notation::Pest),
    }
}

/// Whether a text has what only this notation has.
pub(super) fn has_signature(notation: Notation, text: &str) -> bool {
    let (text, _) = without_directives(text, notation);
    match notation {
        Notation::Yacc => yacc::has_signature(&text),
        Notation::Antlr => antlr::has_signature(&text),
        Notation::Peg => peg::has_signature(&text),
        Notation::Pest => pest::has_signature(&text),
        Notation::Abnf => abnf::has_signature(&text),
        Notation::Ebnf | Notation::Textbook => false,
    }
}

/// The text with each of our directives blanked out, and where those stand. yacc has some of the
/// same words, which are its own above its first `%%`.
fn without_directives(text: &str, notation: Notation) -> (String, Vec<Span>) {
    let mut blanked = text.to_owned();
    let mut lines = Vec::new();
    let mut is_in_declarations = notation == Notation::Yacc;
    for (start, line) in lines_with_offsets(text) {
        is_in_declarations &= !line.trim_start().starts_with("%%");
        let keyword = line
            .split_whitespace()
            .next()
            .unwrap_or_default()
            .trim_start_matches('%');
        let is_shared = keyword == "start"
            || Declaration::named(keyword).is_some()
            || (keyword == "token" && !(line.contains("= /") && line.ends_with('/')));
        let is_yaccs = notation == Notation::Yacc
            && is_shared
            && (is_in_declarations || keyword != "start" || line.ends_with(';'));
        if line.starts_with('%') && directives::is_known(line) && !is_yaccs {
            lines.push(Span::new(start, start + line.len()));
            blanked.replace_range(start..start + line.len(), &" ".repeat(line.len()));
        }
    }
    (blanked, lines)
}

impl ReaderState<'_> {
    /// Reports each name that has no rule and is not `known`.
    fn check_names(&mut self, rules: &[Definition], is_known: impl Fn(&str) -> bool) {
        let mut seen: FxHashSet<&str> = rules.iter().map(|rule| rule.name.as_str()).collect();
        for symbol in rules.iter().flat_map(Definition::walk) {
            if let Some(name) = symbol.name().filter(|name| {
                seen.insert(name) && !is_known(name) && !self.directives.declares(name)
            }) {
                let near = (!self.session.has_errors())
                    .then(|| closest_name(name, rules.iter().map(|rule| rule.name.as_str())))
                    .flatten();
                let help = near.map_or("give it a rule".to_owned(), |near| {
                    format!("did you mean `{near}`?")
                });
                self.session.add(
                    Diagnostic::error(
                        Code::UndefinedName,
                        symbol.span,
                        format!("`{name}` has no rule"),
                    )
                    .help(help),
                );
            }
        }
    }

    /// Starts at the rule that reads to the end of the input, unless the start is declared. Of
    /// several, that is the one which leads to the most rules. A small rule that need not get there
    /// is only an ending, such as `';' / EOF`. The test for the end is dropped, since every
    /// parse must get there.
    fn choose_start(&mut self, rules: &mut [Definition]) {
        let uses = uses(rules);
        let mut is_called = vec![false; rules.len()];
        uses.iter()
            .flatten()
            .for_each(|&rule| is_called[rule] = true);
        let end_rules: FxHashSet<String> = rules
            .iter()
            .filter(|rule| rule.bodies().all(Syntax::is_end_of_input))
            .map(|rule| rule.name.clone())
            .collect();
        let is_end = |item: &Syntax| {
            item.is_end_of_input() || item.name().is_some_and(|name| end_rules.contains(name))
        };
        let ends = |body: &Syntax| body.items().last().is_some_and(is_end);
        let reach =
            |&index: &usize| graph::post_order(&uses, index, &mut vec![false; uses.len()]).len();
        let best = (0..rules.len())
            .filter(|&index| !is_called[index] && !end_rules.contains(&rules[index].name))
            .filter(|&index| rules[index].bodies().any(ends))
            .take(MAX_START_CANDIDATES)
            .filter(|index| rules[*index].bodies().all(ends) || reach(index) >= reach(&0))
            .min_by_key(|index| std::cmp::Reverse(reach(index)));
        if let Some(rule) = best
            .filter(|&index| index > 0 && self.directives.start.is_none())
            .map(|index| &rules[index])
        {
            self.directives.start = Some((rule.name.clone(), rule.span));
        }
        for (rule, _) in rules
            .iter_mut()
            .zip(is_called)
            .filter(|(_, is_called)| !is_called)
        {
            // Under ordered choice, the test is what sends the parser on to the next alternative.
            if let [.., last] = &mut rule.alternatives[..]
                && let [items @ .., end] = last.body.items()
                && end.is_end_of_input()
            {
                last.body = Syntax::sequence(items.to_vec(), last.body.span);
            }
        }
    }

    /// Reports what cannot be honoured, each with the name of its rule. That is only a warning
    /// where the start rule never gets to it.
    fn refuse(&mut self, rules: &[Definition], refusals: Vec<(String, Diagnostic)>) {
        if rules.is_empty() {
            return;
        }
        let indices: FxHashMap<&str, usize> = rules
            .iter()
            .map(|rule| rule.name.as_str())
            .zip(0..)
            .collect();
        let start = self
            .directives
            .start
            .as_ref()
            .and_then(|(name, _)| indices.get(name.as_str()));
        let mut is_reached = vec![false; rules.len()];
        graph::post_order(&uses(rules), start.copied().unwrap_or(0), &mut is_reached);
        for (rule, mut refusal) in refusals {
            if indices
                .get(rule.as_str())
                .is_none_or(|&index| !is_reached[index])
            {
                refusal.severity = Severity::Warning;
                refusal.message += ", so this never matches";
            }
            self.session.add(refusal);
        }
    }

    /// Deals with each token of the rules that no lexer rule makes. It never matches, and if code
    /// `may_make` it, that is an error.
    fn account_for_tokens(&mut self, rules: &[Definition], may_make: impl Fn(&str) -> bool) {
        let lexer_rules = &self.directives.lexer_rules;
        let mut known: FxHashSet<&str> = rules
            .iter()
            .map(|rule| rule.name.as_str())
            .chain(lexer_rules.iter().filter_map(LexerDefinition::token))
            .collect();
        let mut never = Vec::new();
        for symbol in rules.iter().flat_map(Definition::walk) {
            let Some(name) = symbol
                .name()
                .filter(|name| known.insert(name) && !self.directives.declares(name))
            else {
                continue;
            };
            let mut diagnostic = if may_make(name) {
                unsupported(
                    symbol.span,
                    &format!("`{name}`, a token that is made in code,"),
                    "code is never run; give the token a pattern",
                )
            } else {
                Diagnostic::warning(
                    Code::UndefinedName,
                    symbol.span,
                    format!("no lexer rule makes `{name}`, so it never matches"),
                )
            };
            diagnostic.amend = Some(token_line(name));
            self.session.add(diagnostic);
            never.push(LexerDefinition::never(
                LexerHead::Token(name.to_owned()),
                symbol.span,
            ));
        }
        self.directives.lexer_rules.extend(never);
    }

    /// Has the parser take one character at a time, and the trees show words.
    fn use_no_lexer(&mut self, words: &[&str]) {
        if !self.directives.characters {
            self.directives.imply("lexer", "none");
        }
        self.directives.imply("words", &words.join(" "));
    }
}

/// Each candidate takes a walk over the whole grammar.
const MAX_START_CANDIDATES: usize = 50;

/// A line that has a token typed as its own name. A `%token` line wins every tie, so a wider
/// pattern would hide the keywords.
fn token_line(name: &str) -> String {
    format!("%token {name} = /{}/", regex_syntax::escape(name))
}

/// Fails if a rule is defined twice.
fn add_rule(
    rules: &mut Vec<Definition>,
    names: &mut FxHashSet<String>,
    rule: Definition,
) -> Parsed<()> {
    if !names.insert(rule.name.clone()) {
        return Err(Diagnostic::error(
            Code::Notation,
            rule.span,
            format!("`{}` has a rule already", rule.name),
        )
        .into());
    }
    rules.push(rule);
    Ok(())
}

fn definition(name: &str, span: Span, extent: Span, body: Syntax) -> Definition {
    Definition {
        span,
        extent,
        ..Definition::new(name, [body])
    }
}

fn named(name: &str, span: Span) -> Syntax {
    Syntax::new(Form::Name(name.to_owned()), span)
}

impl Companion {
    /// Moves a diagnostic about this file to a `place` in the grammar, and has it say where it was.
    fn locate(&self, mut diagnostic: Diagnostic, place: Span) -> Diagnostic {
        let Position { line, column, .. } = Position::of(&self.text, diagnostic.span.start());
        diagnostic.message = format!("{}:{line}:{column}: {}", self.name, diagnostic.message);
        diagnostic.span = place;
        diagnostic.related.clear();
        diagnostic
    }
}
