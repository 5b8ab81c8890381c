//! The rules of a file while they are being rewritten.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::Quantifier;
use crate::language::Language;
use crate::notation::{Definition, Form, GrammarFile, Syntax};
use crate::source::Span;

/// A name with more primes gets a number in their place.
const MOST_PRIMES: usize = 3;

#[derive(Clone, Debug)]
pub struct Draft<'a> {
    pub language: &'a Language,
    rules: FxHashMap<String, Definition>,
    /// For each new rule, the file's rule that it is to stand under.
    origins: FxHashMap<String, String>,
    /// For each of the file's rules, the new ones under it.
    added: FxHashMap<String, Vec<String>>,
    /// The rules that the parser runs. The others are tokens.
    parser_rules: FxHashSet<String>,
    nullable: FxHashSet<String>,
}

pub fn sequence(parts: &[&[Syntax]]) -> Syntax {
    Syntax::sequence(parts.concat(), Span::default())
}

impl<'a> Draft<'a> {
    pub fn of(language: &'a Language) -> Self {
        let rules = language.grammar.rules.iter();
        let nullable = rules
            .clone()
            .filter(|rule| language.shortest.is_nullable(rule.body));
        Self {
            language,
            rules: language
                .file
                .rules
                .iter()
                .map(|rule| (rule.name.clone(), rule.clone()))
                .collect(),
            origins: FxHashMap::default(),
            added: FxHashMap::default(),
            parser_rules: rules.map(|rule| rule.name.clone()).collect(),
            nullable: nullable.map(|rule| rule.name.clone()).collect(),
        }
    }

    pub fn is_parser_rule(&self, name: &str) -> bool {
        self.parser_rules.contains(name) && self.rules.contains_key(name)
    }

    pub fn bodies(&self, name: &str) -> Vec<Syntax> {
        self.rules
            .get(name)
            .into_iter()
            .flat_map(Definition::bodies)
            .cloned()
            .collect()
    }

    /// A rewrite would lose them.
    pub fn has_actions(&self, name: &str) -> bool {
        let mut alternatives = self
            .rules
            .get(name)
            .into_iter()
            .flat_map(|rule| &rule.alternatives);
        alternatives.any(|alternative| alternative.action.is_some())
    }

    pub fn set_bodies(&mut self, name: &str, bodies: impl IntoIterator<Item = Syntax>) {
        let mut distinct: Vec<Syntax> = Vec::new();
        for body in bodies {
            if !distinct.contains(&body) {
                distinct.push(body);
            }
        }
        self.set_rule(Definition::new(name, distinct));
    }

    pub fn set_rule(&mut self, rule: Definition) {
        if rule.bodies().any(|body| self.is_nullable(body)) {
            self.nullable.insert(rule.name.clone());
        }
        if let Some(own) = self.rules.get_mut(&rule.name) {
            own.alternatives = rule.alternatives;
        }
    }

    /// Adds a rule with no alternative yet, named after another, and returns its name.
    pub fn add_rule(&mut self, model: &str) -> String {
        let origin = self
            .origins
            .get(model)
            .map_or(model, String::as_str)
            .to_owned();
        let stem = origin.trim_end_matches('\'');
        let primed = (1..=MOST_PRIMES).map(|primes| format!("{stem}{}", "'".repeat(primes)));
        let earlier = self.added.get(&origin).map_or(0, Vec::len);
        let numbered = (earlier.max(MOST_PRIMES) + 1..).map(|number| format!("{stem}_{number}"));
        let is_free = |name: &String| {
            !self.rules.contains_key(name)
                && self.language.file.fresh_name(name, |_| false) == *name
        };
        let name = primed.chain(numbered).find(is_free).unwrap_or_default();
        self.rules.insert(name.clone(), Definition::new(&name, []));
        self.parser_rules.insert(name.clone());
        self.added
            .entry(origin.clone())
            .or_default()
            .push(name.clone());
        self.origins.insert(name.clone(), origin);
        name
    }

    pub fn is_nullable(&self, syntax: &Syntax) -> bool {
        match &syntax.form {
            Form::Name(name) => self.nullable.contains(name),
            Form::Empty | Form::Predicate(..) => true,
            Form::Sequence(items) => items.iter().all(|item| self.is_nullable(item)),
            Form::Repeat(_, quantifier) | Form::NonGreedy(_, quantifier)
                if *quantifier != Quantifier::OneOrMore =>
            {
                true
            }
            Form::Count(_, count) if count.min == 0 => true,
            _ => syntax.parts().iter().any(|part| self.is_nullable(part)),
        }
    }

    /// The symbols that can stand first in a part of a rule, without a look into any other rule.
    pub fn first_symbols<'s>(&self, syntax: &'s Syntax) -> Vec<&'s Syntax> {
        let parts = match &syntax.form {
            Form::Empty => &[],
            Form::Sequence(items) => {
                let required = items.iter().position(|item| !self.is_nullable(item));
                &items[..required.map_or(items.len(), |index| index + 1)]
            }
            _ if syntax.parts().is_empty() => return vec![syntax],
            _ => syntax.parts(),
        };
        parts
            .iter()
            .flat_map(|part| self.first_symbols(part))
            .collect()
    }

    /// The alternatives that an item stands for: a rule's bodies, a group's options, or for `{ a }`,
    /// `a { a }` and `ε`. A terminal has none.
    pub fn expansions(&self, item: &Syntax) -> Option<Vec<Syntax>> {
        match &item.form {
            Form::Name(name) if self.is_parser_rule(name) => Some(self.bodies(name)),
            Form::Choice(options) => Some(options.clone()),
            Form::Repeat(body, quantifier) => {
                let mut at_least_once = vec![(**body).clone()];
                if *quantifier != Quantifier::ZeroOrOne {
                    at_least_once
                        .push((**body).clone().repeated(Quantifier::ZeroOrMore, item.span));
                }
                let none = (*quantifier != Quantifier::OneOrMore).then(|| sequence(&[]));
                Some(
                    std::iter::once(sequence(&[&at_least_once]))
                        .chain(none)
                        .collect(),
                )
            }
            _ => None,
        }
    }

    /// The file with these rules, but for those that were in use and no longer are.
    pub fn into_file(mut self) -> GrammarFile {
        let old = &self.language.file;
        let mut rules = Vec::new();
        for rule in &old.rules {
            let added = self.added.remove(&rule.name).unwrap_or_default();
            rules.extend(
                std::iter::once(&rule.name)
                    .chain(&added)
                    .filter_map(|name| self.rules.remove(name)),
            );
        }
        let mut new = GrammarFile {
            rules,
            ..old.clone()
        };
        let start = &self.language.grammar.rules[self.language.grammar.start].name;
        let was_in_use = old.reachable_from(|rule| rule.name == *start);
        let unused = old
            .rules
            .iter()
            .zip(was_in_use)
            .filter(|(_, is_used)| !is_used);
        let roots: FxHashSet<&str> = unused
            .map(|(rule, _)| rule.name.as_str())
            .chain([start.as_str()])
            .collect();
        let mut is_in_use = new
            .reachable_from(|rule| roots.contains(rule.name.as_str()))
            .into_iter();
        new.rules.retain(|_| is_in_use.next().unwrap_or(true));
        new
    }
}
