//! Left factoring: what alternatives start with is parsed once, and a new rule has the rests.
//!
//! A common start may be behind a rule, as in `S ::= k | C` and `C ::= k m`. That rule is then
//! substituted. For some languages this never ends, and those starts are left as they were.

use rustc_hash::FxHashSet;

use super::draft::{Draft, sequence};
use crate::grammar::Strategy;
use crate::language::{Language, recursion};
use crate::notation::{Form, GrammarFile, Syntax, show};

/// For one rule of the file, with the rules that are made from it.
const MOST_SUBSTITUTIONS: usize = 24;
/// How many symbols are looked at behind rules, in the whole grammar.
const FUEL: usize = 1_000_000;

pub fn factor(language: &Language) -> Result<GrammarFile, String> {
    let left_recursive = recursion::left_recursive(language).into_iter().flatten();
    let climbing = language
        .grammar
        .rules
        .ids()
        .filter(|&rule| language.precedence.climbing(rule).is_some());
    let mut factorer = Factorer {
        draft: Draft::of(language),
        is_ordered: language.strategy == Strategy::Ordered,
        left_recursive: left_recursive
            .chain(climbing)
            .map(|rule| language.grammar.rules[rule].name.as_str())
            .collect(),
        fuel: FUEL,
    };
    for rule in language.grammar.rules.iter() {
        if factorer.draft.is_parser_rule(&rule.name) && !factorer.draft.has_actions(&rule.name) {
            factorer.factor_rule(&rule.name);
        }
    }
    let file = factorer.draft.into_file();
    if file.rules == language.file.rules {
        return Err("no rule has two alternatives that start alike".to_owned());
    }
    Ok(file)
}

struct Factorer<'a> {
    draft: Draft<'a>,
    /// Moving an alternative past another would change which one wins.
    is_ordered: bool,
    left_recursive: FxHashSet<&'a str>,
    fuel: usize,
}

impl Factorer<'_> {
    fn factor_rule(&mut self, name: &str) {
        let mut rules = self.factor_directly(name);
        let mut before = None;
        let mut substitutions = 0;
        while let Some(rule) = rules.pop() {
            let Some(bodies) = self.with_hidden_start_substituted(&rule) else {
                continue;
            };
            let unchanged = before.get_or_insert_with(|| self.draft.clone());
            substitutions += 1;
            if substitutions > MOST_SUBSTITUTIONS {
                return std::mem::swap(&mut self.draft, unchanged);
            }
            self.draft.set_bodies(&rule, bodies);
            rules.extend(self.factor_directly(&rule));
        }
    }

    /// Factors a rule and the rules that this makes, and returns them all.
    fn factor_directly(&mut self, name: &str) -> Vec<String> {
        let mut rules = vec![name.to_owned()];
        let mut done = 0;
        while let Some(rule) = rules.get(done) {
            match self.factor_once(rule) {
                Some(new) => rules.push(new),
                None => done += 1,
            }
        }
        rules
    }

    /// The alternatives after one that may be factored with it.
    fn partners<'b, T>(&self, alternatives: &'b [T], index: usize) -> &'b [T] {
        let later = &alternatives[index + 1..];
        if self.is_ordered {
            &later[..later.len().min(1)]
        } else {
            later
        }
    }

    /// Factors the first alternatives of a rule that start alike, and returns the new rule.
    fn factor_once(&mut self, name: &str) -> Option<String> {
        let mut bodies = self.draft.bodies(name);
        let start_alike = |a: &Syntax, b: &Syntax| {
            !a.items().is_empty() && a.items().first() == b.items().first()
        };
        let first = (0..bodies.len()).find(|&index| {
            self.partners(&bodies, index)
                .iter()
                .any(|later| start_alike(&bodies[index], later))
        })?;
        let model = bodies[first].clone();
        let run = bodies[first..]
            .iter()
            .take_while(|body| start_alike(&model, body))
            .count();
        let end = if self.is_ordered {
            first + run
        } else {
            bodies.len()
        };
        let alike: Vec<Syntax> = bodies
            .extract_if(first..end, |body| start_alike(&model, body))
            .collect();

        let shared_with = |body: &Syntax| {
            body.items()
                .iter()
                .zip(model.items())
                .take_while(|(a, b)| a == b)
                .count()
        };
        let common = alike.iter().map(shared_with).min()?;
        let mut rests: Vec<Syntax> = alike
            .iter()
            .map(|body| sequence(&[&body.items()[common..]]))
            .collect();
        // A predictive parser takes the first alternative that fits, and `ε` should be its last resort.
        if !self.is_ordered {
            rests.sort_by_key(|rest| rest.form == Form::Empty);
        }
        let new = self.draft.add_rule(name);
        self.draft.set_bodies(&new, rests);
        bodies.insert(
            first,
            sequence(&[&model.items()[..common], &[Syntax::named(&new)]]),
        );
        self.draft.set_bodies(name, bodies);
        Some(new)
    }

    /// The alternatives of a rule, with the first item of one replaced by what it stands for, if it
    /// hides a start that another has too.
    fn with_hidden_start_substituted(&mut self, name: &str) -> Option<Vec<Syntax>> {
        let mut bodies = self.draft.bodies(name);
        if bodies.len() < 2 || self.left_recursive.contains(name) {
            return None;
        }
        let corners: Vec<FxHashSet<String>> = bodies
            .iter()
            .map(|body| self.left_corners(body))
            .collect::<Option<_>>()?;
        let (one, other) = (0..bodies.len()).find_map(|index| {
            let partners = self.partners(&corners, index);
            self.fuel = self.fuel.checked_sub(partners.len())?;
            let distance = partners
                .iter()
                .position(|later| !later.is_disjoint(&corners[index]))?;
            Some((index, index + 1 + distance))
        })?;
        // An item that the other alternative leads to may be the common start itself.
        let leads_to_first = corners[other].contains(&show(bodies[one].items().first()?));
        let index = if leads_to_first { other } else { one };
        let (index, expansions) = [index, one + other - index]
            .into_iter()
            .take(if leads_to_first { 1 } else { 2 })
            .find_map(|index| Some((index, self.substitutions(&bodies[index])?)))?;
        bodies.splice(index..=index, expansions);
        Some(bodies)
    }

    fn substitutions(&self, body: &Syntax) -> Option<Vec<Syntax>> {
        let (first, rest) = body.items().split_first()?;
        let is_fixed = first
            .name()
            .is_some_and(|name| self.left_recursive.contains(name) || self.draft.has_actions(name));
        if is_fixed {
            return None;
        }
        let expansions = self.draft.expansions(first)?;
        // An ordered choice that has succeeded is not tried again when what comes after it fails.
        let keeps_meaning = !self.is_ordered || rest.is_empty() || expansions.len() == 1;
        keeps_meaning.then(|| {
            expansions
                .iter()
                .map(|expansion| sequence(&[expansion.items(), rest]))
                .collect()
        })
    }

    /// The symbols that an alternative can start with, at any depth. None once the fuel is used up.
    fn left_corners(&mut self, body: &Syntax) -> Option<FxHashSet<String>> {
        let mut corners = FxHashSet::default();
        let mut pending = vec![body.clone()];
        while let Some(body) = pending.pop() {
            self.fuel = self.fuel.checked_sub(1 + body.items().len())?;
            for symbol in self.draft.first_symbols(&body) {
                if corners.insert(show(symbol)) {
                    pending.extend(self.draft.expansions(symbol).unwrap_or_default());
                }
            }
        }
        Some(corners)
    }
}
