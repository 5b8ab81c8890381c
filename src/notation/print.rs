//! Writes a grammar in `ebnf`, which reads back without a guess.

use super::conventions::{self, Convention};
use super::quotes::is_word_char;
use super::ranges::merge_classes;
use super::{Alternative, Definition, Form, GrammarFile, Syntax};
use super::{Answer, detect, lexer_rule};
use crate::grammar::{Action, Quantifier, quote};
use crate::text::width;

/// A longer name does not move the other rules' bodies.
const WIDEST_HEAD: usize = 20;
/// A longer body has a line for each alternative.
const LONGEST_LINE: usize = 70;

/// The whole file: its directives, then its rules. Comments are not kept. What was guessed is
/// either spelt out in the rules, or given a directive.
pub fn print(file: &GrammarFile) -> String {
    let mut header: Vec<String> = file
        .directives
        .lines
        .iter()
        .filter(|line| !line.starts_with("%notation"))
        .cloned()
        .collect();
    header.extend(derived_directives(file));
    let lexer_rules: String = lexer_rule::lines(&file.directives.lexer_rules)
        .iter()
        .map(|line| format!("\n{line}"))
        .collect();
    let ending = if lexer_rules.is_empty() { "" } else { "\n" };
    let rules = print_rules(&file.rules) + &lexer_rules + ending;
    let with_header = |header: &[String]| match header {
        [] => rules.clone(),
        lines => format!("{}\n\n{rules}", lines.join("\n")),
    };
    let plain = with_header(&header);
    if detect::is_plainly_ebnf(&plain) {
        return plain;
    }
    header.push("%notation ebnf".to_owned());
    with_header(&header)
}

/// The lines that say what the reader worked out, and that `ebnf` would not.
fn derived_directives(file: &GrammarFile) -> Vec<String> {
    let directives = &file.directives;
    let mut lines = Vec::new();
    if file.has_ordered_choice && directives.strategy.is_none() {
        lines.push("%strategy ordered".to_owned());
    }
    let preference = directives
        .preference
        .map(|preference| format!("%prefer {}", preference.name()));
    lines.extend(preference.filter(|line| !directives.has_line(line)));
    lines.extend(directives.precedence.iter().map(ToString::to_string));
    if let Some((start, _)) = &directives.start
        && *start != file.rules[0].name
        && !directives.has_line("%start")
    {
        lines.push(format!("%start {start}"));
    }
    let numerals = conventions::Numerals::of(&file.rules);
    for (name, &kind) in &directives.token_kinds {
        if Convention::of(name).map(|standard| numerals.kind_of(name, standard)) != Some(kind) {
            lines.push(Answer::Kind(kind).directive(name));
        }
    }
    for guess in file
        .guesses
        .iter()
        .filter(|guess| guess.answered_by.is_some())
    {
        if let Some(&is_token) = directives.token_rules.get(&guess.subject) {
            let answer = if is_token {
                Answer::Token
            } else {
                Answer::Rule
            };
            lines.push(answer.directive(&guess.subject));
        }
    }
    lines.extend(
        directives
            .end_marker
            .iter()
            .map(|marker| Answer::End.directive(marker)),
    );
    for (plain, other) in &directives.guessed_spellings {
        lines.push(format!("%spell {} {}", quote(plain), quote(other)));
    }
    lines
}

pub fn print_rules(rules: &[Definition]) -> String {
    let widest_name = rules
        .iter()
        .map(|rule| width(&name(&rule.name)))
        .max()
        .unwrap_or(0);
    rules
        .iter()
        .map(|rule| print_rule(rule, widest_name.min(WIDEST_HEAD)) + "\n")
        .collect()
}

/// One rule, with its name padded to `head_width`. A long one gets a line for each alternative.
fn print_rule(rule: &Definition, head_width: usize) -> String {
    let head = name(&rule.name);
    let head = format!(
        "{head}{} ::=",
        " ".repeat(head_width.saturating_sub(width(&head)))
    );
    let alternatives: Vec<String> = (rule.alternatives.iter())
        .map(|alternative| match annotations(alternative) {
            after if after.is_empty() => show(&alternative.body),
            after => grouped(&alternative.body) + &after,
        })
        .collect();
    if merge_classes(rule.alternatives.clone(), |_| true).len() < alternatives.len() {
        // Between bars, these characters would read back as one class.
        return format!("{head} {}", alternatives.join(&format!("\n{head} ")));
    }
    let is_long = alternatives
        .iter()
        .map(|text| text.len() + 3)
        .sum::<usize>()
        > LONGEST_LINE;
    let bar = if is_long {
        format!("\n{}| ", " ".repeat(width(&head) - 1))
    } else {
        " | ".to_owned()
    };
    format!("{head} {}", alternatives.join(&bar))
}

/// What stands after an alternative: its own precedence, and its action.
pub fn annotations(alternative: &Alternative) -> String {
    let precedence = alternative
        .precedence
        .as_ref()
        .map(|own| format!(" {own}"))
        .unwrap_or_default();
    match &alternative.action {
        Some(built) => format!("{precedence} {{% {} %}}", action(built)),
        None => precedence,
    }
}

/// A part of a rule.
pub fn show(syntax: &Syntax) -> String {
    match &syntax.form {
        Form::Name(text) => name(text),
        Form::Literal(text) => quote(text),
        Form::Caseless(text) => format!("%i{}", quote(text)),
        Form::Class(class) => class.text.clone(),
        Form::LineStart => "^".to_owned(),
        Form::Count(body, count) => format!("{}{count}", operand(body)),
        Form::Predicate(body, predicate) => format!("{}{}", predicate.sign(), operand(body)),
        Form::NonGreedy(body, quantifier) => format!("{}{}?", operand(body), quantifier.sign()),
        Form::Any => "%any".to_owned(),
        Form::Empty => "ε".to_owned(),
        Form::Fail => "∅".to_owned(),
        Form::Sequence(items) => items.iter().map(grouped).collect::<Vec<_>>().join(" "),
        Form::Choice(options) => options.iter().map(grouped).collect::<Vec<_>>().join(" | "),
        Form::Repeat(body, Quantifier::ZeroOrOne) => format!("[ {} ]", show(body)),
        Form::Repeat(body, Quantifier::ZeroOrMore) => format!("{{ {} }}", show(body)),
        Form::Repeat(body, Quantifier::OneOrMore) => format!("{}+", operand(body)),
    }
}

/// What a sign applies to.
fn operand(syntax: &Syntax) -> String {
    if syntax.parts().is_empty() {
        show(syntax)
    } else {
        format!("( {} )", show(syntax))
    }
}

fn grouped(syntax: &Syntax) -> String {
    if matches!(syntax.form, Form::Choice(_)) {
        format!("( {} )", show(syntax))
    } else {
        show(syntax)
    }
}

pub fn name(text: &str) -> String {
    let is_plain = text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && text
            .trim_end_matches('\'')
            .chars()
            .all(|c| is_word_char(c) || c == '-')
        && !text.trim_end_matches('\'').ends_with('-');
    if is_plain {
        text.to_owned()
    } else {
        format!("<{text}>")
    }
}

fn action(action: &Action) -> String {
    let picked = |picks: &[usize]| {
        picks
            .iter()
            .map(|pick| format!(" ${}", pick + 1))
            .collect::<String>()
    };
    match action {
        Action::Text => "text".to_owned(),
        Action::Join => "join".to_owned(),
        Action::Number => "number".to_owned(),
        Action::Sequence => "sequence".to_owned(),
        Action::Value(value) => format!("value {value}"),
        Action::Leaf(label) => format!("leaf {label}"),
        Action::Node(label, picks) => format!("node {label}{}", picked(picks)),
        Action::List(picks) => format!("list{}", picked(picks)),
        Action::Splice(picks) => format!("splice{}", picked(picks)),
    }
}
