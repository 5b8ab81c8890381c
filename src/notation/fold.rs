//! Makes one class of `!'"' %any` and the like. That takes one step where the predicate takes
//! four, and lets such a rule be a token.

use regex_syntax::hir::ClassUnicode;

use super::ranges::{CharSets, char_set};
use super::{CharClass, Definition, Form, Syntax, uses};
use crate::grammar::Predicate;
use crate::util::graph;

pub fn fold_predicates(rules: &mut [Definition]) {
    if !rules
        .iter()
        .flat_map(Definition::walk)
        .any(|part| matches!(part.form, Form::Predicate(..)))
    {
        return;
    }
    let mut sets = CharSets::default();
    for index in graph::components(&uses(rules)).concat() {
        let rule = &mut rules[index];
        rule.change_bodies(|body| folded(body, &sets));
        let whole = Syntax::choice(rule.bodies().cloned().collect(), rule.span);
        sets.extend(decisive_characters(&whole, &sets).map(|set| (rule.name.clone(), set)));
    }
}

fn folded(syntax: &Syntax, sets: &CharSets) -> Syntax {
    let mut syntax = syntax.map_parts(|part| folded(part, sets));
    let Form::Sequence(items) = &mut syntax.form else {
        return syntax;
    };
    let mut backwards: Vec<Syntax> = Vec::new();
    for item in std::mem::take(items).into_iter().rev() {
        if let Form::Predicate(excluded, Predicate::Not) = &item.form
            && let Some(next) = backwards
                .last_mut()
                .filter(|next| matches!(next.form, Form::Any | Form::Class(_)))
            && let (Some(excluded), Some(mut set)) =
                (decisive_characters(excluded, sets), char_set(next, sets))
        {
            set.difference(&excluded);
            *next = Syntax::class(set, item.span.to(next.span));
        } else {
            backwards.push(item);
        }
    }
    Syntax::sequence(backwards.into_iter().rev(), syntax.span)
}

/// The characters at which something matches, if its first character alone decides that. It does
/// for `'\n' | '\r\n' | '\r'`.
fn decisive_characters(syntax: &Syntax, sets: &CharSets) -> Option<ClassUnicode> {
    let sets_of: Vec<Option<ClassUnicode>> = syntax
        .options()
        .iter()
        .map(|option| match option.form {
            Form::Choice(_) => decisive_characters(option, sets),
            _ => char_set(option, sets),
        })
        .collect();
    let class = CharClass::of(ClassUnicode::new(
        sets_of
            .iter()
            .flatten()
            .flat_map(ClassUnicode::ranges)
            .copied(),
    ));
    let adds_nothing = |option: &Syntax| {
        option
            .literal()
            .and_then(|text| text.chars().next())
            .is_some_and(|first| class.contains(first))
    };
    syntax
        .options()
        .iter()
        .zip(&sets_of)
        .all(|(option, set)| set.is_some() || adds_nothing(option))
        .then_some(class.set)
}
