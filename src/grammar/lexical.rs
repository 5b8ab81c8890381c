//! Finds the rules that describe tokens: those that are made of character classes.

use regex_syntax::hir::{Hir, Repetition};
use rustc_hash::FxHashMap;

use super::Role;
use crate::notation::conventions::Convention;
use crate::notation::{CharClass, Definition, Form, Syntax, Times};
use crate::util::graph;

/// Inlining rules into a pattern could make it grow exponentially, so a larger one stays a rule.
const LARGEST_PATTERN: usize = 1_000;

/// A part of a grammar that a regular expression can match.
#[derive(Clone, Debug)]
pub struct Regular {
    pub hir: Hir,
    size: usize,
    /// It always matches exactly one character.
    one_char: bool,
    /// It holds a class, or names a rule that is no more than a class.
    pub has_class: bool,
    /// It is an operator, a bracket, a separator or a keyword.
    is_joint: bool,
    /// It has a joint among other things, so people will put spaces in it. A token has none.
    pub is_phrase: bool,
    /// It is set in quotes or takes almost any character, so whatever is in it is text.
    is_text: bool,
}

#[derive(Debug, Default)]
pub struct Lexical<'a> {
    /// Every rule's name, with its pattern if it has one.
    rules: FxHashMap<&'a str, Option<Regular>>,
}

impl<'a> Lexical<'a> {
    pub fn of(rules: &'a [Definition]) -> Self {
        let numbers: FxHashMap<&str, usize> =
            rules.iter().enumerate().map(|(at, rule)| (rule.name.as_str(), at)).collect();
        let calls = |rule: &Definition| {
            rule.walk().filter_map(|syntax| numbers.get(syntax.name()?).copied()).collect()
        };
        let edges: Vec<Vec<usize>> = rules.iter().map(calls).collect();
        let mut lexical = Self { rules: numbers.keys().map(|&name| (name, None)).collect() };
        for component in graph::components(&edges) {
            if let [only] = component[..] {
                let rule = &rules[only];
                let regular = lexical.regular(&without_recursion(rule));
                lexical.rules.insert(&rule.name, regular);
            }
        }
        lexical
    }

    /// The pattern of a rule that is a token.
    pub fn token(&self, rule: &Definition) -> Option<&Regular> {
        let regular = self.rules.get(rule.name.as_str())?.as_ref()?;
        let names_token =
            |body: &Syntax| body.name().is_some() && self.regular(body).is_none_or(|named| !named.one_char);
        let only_lists_others = rule.bodies().all(|body| body.name().is_some());
        let is_own_token = rule
            .bodies()
            .any(|body| body.name().is_none() && self.regular(body).is_none_or(|part| part.has_class));
        let has_keyword =
            rule.bodies().filter_map(Syntax::literal).any(|text| Role::of_text(text) == Role::Keyword);
        let has_action = rule.alternatives.iter().any(|alternative| alternative.action.is_some());
        let mixes = rule.bodies().any(names_token) && !is_own_token;
        (regular.has_class
            && !regular.is_phrase
            && !only_lists_others
            && !mixes
            && !has_keyword
            && !has_action)
            .then_some(regular)
    }

    pub fn regular(&self, syntax: &Syntax) -> Option<Regular> {
        let leaf = |hir: Hir, one_char: bool, has_class: bool, is_joint: bool, is_text: bool| {
            Some(Regular { hir, size: 1, one_char, has_class, is_joint, is_phrase: false, is_text })
        };
        match &syntax.form {
            Form::Literal(text) => {
                let inside_words = text.chars().all(|c| "._\\\"'#$@".contains(c));
                let is_joint = !inside_words && Role::of_text(text) != Role::Operand;
                leaf(
                    Hir::literal(text.as_bytes()),
                    text.chars().count() == 1,
                    false,
                    is_joint,
                    text == "\"" || text == "'",
                )
            }
            Form::Class(class) => leaf(
                class.hir(),
                true,
                true,
                Role::of_pattern(&class.hir()) == Role::Operator && !class.text.contains(['"', '\'', '.']),
                class.is_negated(),
            ),
            Form::Any => leaf(CharClass::of(CharClass::everything()).hir(), true, false, false, false),
            Form::Empty => leaf(Hir::empty(), false, false, true, false),
            Form::Fail => None,
            Form::Name(name) => match self.rules.get(name.as_str()) {
                Some(known) => known
                    .clone()
                    .map(|named| Regular { has_class: named.has_class && named.one_char, ..named }),
                None => {
                    let convention = Convention::of(name)
                        .filter(|of| matches!(of, Convention::Digit | Convention::Letter))?;
                    leaf(regex_syntax::parse(convention.regex()).ok()?, true, true, false, false)
                }
            },
            Form::Sequence(_) | Form::Choice(_) | Form::Repeat(..) => self.compound(syntax),
        }
    }

    fn compound(&self, syntax: &Syntax) -> Option<Regular> {
        let mut parts = Vec::new();
        let mut size = 1;
        for part in syntax.parts() {
            let part = self.regular(part)?;
            size += part.size;
            parts.push((size <= LARGEST_PATTERN).then_some(part)?);
        }
        let any = |test: fn(&Regular) -> bool| parts.iter().any(test);
        let (has_class, is_text) = (any(|part| part.has_class), any(|part| part.is_text));
        let is_joint = parts.iter().all(|part| part.is_joint);
        let in_sequence = matches!(syntax.form, Form::Sequence(_));
        let has_joint = in_sequence && !is_joint && any(|part| part.is_joint && !part.can_be_empty());
        let is_phrase = any(|part| part.is_phrase)
            || (has_joint && !(is_text && parts.iter().all(|part| !part.names_text())));
        let one_char = matches!(syntax.form, Form::Choice(_)) && parts.iter().all(|part| part.one_char);
        let is_phrase = is_phrase && !(in_sequence && parts[0].is_text && parts[0].one_char);
        // Whatever stands between two quotes is one token, even if its classes are in other rules.
        let is_quote = |part: &Regular| part.is_text && part.one_char && !part.has_class;
        let has_class = has_class
            || (in_sequence && parts.len() > 2 && is_quote(&parts[0]) && is_quote(&parts[parts.len() - 1]));
        let mut hirs: Vec<Hir> = parts.into_iter().map(|part| part.hir).collect();
        let hir = match syntax.form {
            Form::Sequence(_) => Hir::concat(hirs),
            Form::Repeat(_, times) => {
                let (min, max) =
                    (u32::from(times == Times::OneOrMore), (times == Times::ZeroOrOne).then_some(1));
                Hir::repetition(Repetition { min, max, greedy: true, sub: Box::new(hirs.remove(0)) })
            }
            _ => Hir::alternation(hirs),
        };
        Some(Regular { hir, size, one_char, has_class, is_joint, is_phrase, is_text })
    }
}

impl Regular {
    pub fn can_be_empty(&self) -> bool {
        self.hir.properties().minimum_len() == Some(0)
    }

    /// It is a whole string, as `String` is in `String ':' String`, and not the inside of one.
    fn names_text(&self) -> bool {
        self.is_text && !self.has_class && !self.one_char
    }

    pub fn is_joint(&self) -> bool {
        self.is_joint
    }
}

/// The body of a rule, with `n ::= d | n d` and `n ::= d n | d` written as loops.
fn without_recursion(rule: &Definition) -> Syntax {
    let is_self = |item: &Syntax| item.name() == Some(&rule.name);
    let (mut before, mut bases, mut after) = (Vec::new(), Vec::new(), Vec::new());
    for body in rule.bodies() {
        match body.items() {
            [first, rest @ ..] if is_self(first) => after.push(Syntax::sequence(rest.to_vec(), body.span)),
            [rest @ .., last] if is_self(last) => before.push(Syntax::sequence(rest.to_vec(), body.span)),
            _ => bases.push(body.clone()),
        }
    }
    let repeated = |options: Vec<Syntax>| {
        (!options.is_empty())
            .then(|| Syntax::choice(options, rule.span).repeated(Times::ZeroOrMore, rule.span))
    };
    let parts = [repeated(before), Some(Syntax::choice(bases, rule.span)), repeated(after)];
    Syntax::sequence(parts.into_iter().flatten(), rule.span)
}
