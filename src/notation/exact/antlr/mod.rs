//! The reader for ANTLR 4. `parser` parses each file, and this joins a grammar with its lexer
//! grammar and with what they import.

mod parser;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ReaderState;
use crate::diagnostic::{Code, Diagnostic};
use crate::grammar::Preference;
use crate::notation::scanner::Parsed;
use crate::notation::{Companion, Definition, Form, LexerDefinition, LexerHead};
use crate::source::Span;
use parser::{File, Parser};

pub fn has_signature(text: &str) -> bool {
    Parser::new(text, false).header().is_ok()
}

/// The grammars that a file needs: its lexer grammar, and those that it imports.
pub fn names_of_other_files(text: &str) -> Vec<&str> {
    let mut parser = Parser::new(text, false);
    // They are named above any rule that has an error.
    let _ = parser.file();
    let File {
        options, imports, ..
    } = parser.file;
    options
        .get("tokenVocab")
        .into_iter()
        .chain(&imports)
        .map(|&(name, _)| name)
        .collect()
}

pub fn read(reading: &mut ReaderState) -> Parsed<Vec<Definition>> {
    let mut parser = Parser::new(reading.text, false);
    parser.file()?;
    let mut file = parser.file;
    if file.is_lexer {
        let error = Diagnostic::error(
            Code::Notation,
            file.span,
            "this is a lexer grammar, which has no rule to parse with",
        );
        return Err(error
            .help("open its parser grammar, which finds this file beside it or by `--lexer`")
            .into());
    }
    add_other_files(&mut file, reading)?;
    for refusal in std::mem::take(&mut file.refusals) {
        reading.session.add(refusal);
    }
    name_literals(&mut file);
    reading.check_names(&file.rules, |name| name.starts_with(char::is_uppercase));
    if file.is_caseless {
        reading.directives.imply("caseless", "");
    }
    reading
        .directives
        .preference
        .get_or_insert(Preference::First);
    reading.directives.lexer_rules.append(&mut file.lexer_rules);
    reading.account_for_tokens(&file.rules, |_| file.has_lexer_code);
    if reading.directives.lexer_rules.is_empty() {
        // A grammar of nothing but literals has lexer rules all the same, and so skips nothing.
        reading.directives.lexer_rules.push(LexerDefinition::never(
            LexerHead::Fragment("nothing".to_owned()),
            file.span,
        ));
    }
    reading.choose_start(&mut file.rules);
    Ok(file.rules)
}

/// A rule of another file stands where that file is named, and an earlier rule overrides it.
fn add_other_files<'a>(file: &mut File<'a>, reading: &ReaderState<'a>) -> Parsed<()> {
    let context = reading.context;
    let find = |name: &str, place: Span| {
        let found = context
            .others
            .iter()
            .find(|other| other.name.strip_suffix(".g4") == Some(name));
        found.ok_or_else(|| {
            let error = Diagnostic::error(
                Code::UndefinedName,
                place,
                format!("`{name}.g4` is not beside this grammar"),
            );
            Box::new(error.help("put it there; a lexer grammar can also be given by `--lexer`"))
        })
    };
    let mut pending: Vec<(&Companion, Span)> = Vec::new();
    for &(name, place) in file.imports.iter().rev() {
        pending.push((find(name, place)?, place));
    }
    match (&context.lexer, file.options.get("tokenVocab")) {
        (Some(lexer), named) => pending.push((lexer, named.map_or(file.span, |&(_, place)| place))),
        (None, Some(&(name, place))) => pending.push((find(name, place)?, place)),
        (None, None) => {}
    }
    let mut seen = FxHashSet::default();
    while let Some((companion, place)) = pending.pop() {
        if !seen.insert(&companion.name) {
            continue;
        }
        let mut parser = Parser::new(&companion.text, file.is_caseless);
        parser
            .file()
            .map_err(|error| companion.locate(*error, place))?;
        let mut other = parser.file;
        for &(name, _) in other.imports.iter().rev() {
            pending.push((find(name, place)?, place));
        }
        file.is_caseless |= other.is_caseless;
        file.has_lexer_code |= other.has_lexer_code;
        file.refusals.extend(
            other
                .refusals
                .into_iter()
                .map(|refusal| companion.locate(refusal, place)),
        );

        let own: FxHashSet<&str> = file
            .rules
            .iter()
            .map(|rule| rule.name.as_str())
            .chain(file.lexer_rules.iter().map(|rule| rule.head.text()))
            .collect();
        other.rules.retain(|rule| !own.contains(rule.name.as_str()));
        other
            .lexer_rules
            .retain(|rule| !own.contains(rule.head.text()));
        for mut rule in other.rules {
            rule.change_bodies(|body| body.placed_at(place));
            file.rules.push(Definition {
                span: place,
                extent: place,
                ..rule
            });
        }
        file.lexer_rules.extend(
            other
                .lexer_rules
                .into_iter()
                .map(|rule| rule.placed_at(place)),
        );
    }
    Ok(())
}

/// A literal in a parser rule is the token whose rule is just that literal, if there is one.
fn name_literals(file: &mut File) {
    let mut tokens: FxHashMap<&str, &str> = FxHashMap::default();
    for LexerDefinition { head, body, .. } in &file.lexer_rules {
        if let (LexerHead::Token(name), Form::Literal(text) | Form::Caseless(text)) =
            (head, &body.form)
        {
            tokens.entry(text).or_insert(name);
        }
    }
    for rule in &mut file.rules {
        rule.change_symbols(
            |symbol| match symbol.literal().and_then(|text| tokens.get(text)) {
                Some(&name) => Form::Name(name.to_owned()),
                None => symbol.form.clone(),
            },
        );
    }
}
