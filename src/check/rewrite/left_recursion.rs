//! Removes left recursion by Paull's algorithm, as textbooks do: the rules of a cycle are taken in
//! their order, and the earlier ones are substituted until only direct recursion is left.
//!
//! That can fail where a rule matches nothing, as in `X ::= X X k | ε`. Then each such rule is first
//! split into `X ::= X' | ε` and a rule `X'` for all else that it matches.

use rustc_hash::FxHashMap;

use super::draft::{Draft, sequence};
use crate::grammar::Quantifier;
use crate::language::{Language, recursion};
use crate::notation::{Form, GrammarFile, Syntax};

/// Substituting rules into one another can go on without end, so it stops after this many steps.
const MAX_EXPANSIONS: usize = 2_000;
/// An alternative that has grown to this many items is not expanded further.
const LONGEST_EXPANDED: usize = 100;

pub fn remove(language: &Language) -> Result<GrammarFile, String> {
    let name_of = |&rule| language.grammar.rules[rule].name.clone();
    let groups: Vec<Vec<String>> = recursion::left_recursive(language)
        .iter()
        .map(|group| group.iter().map(name_of).collect())
        .collect();
    let draft = Draft::of(language);
    if groups.is_empty() {
        return Err("no rule is left-recursive".to_owned());
    }
    if let Some(name) = groups.iter().flatten().find(|name| draft.has_actions(name)) {
        return Err(format!("{name} has actions, which a rewrite would lose"));
    }
    let attempt = |splits_empty| {
        let mut remover = Remover {
            draft: draft.clone(),
            non_empty: FxHashMap::default(),
            undefined: Vec::new(),
        };
        for group in &groups {
            remover.remove_from(group, splits_empty)?;
        }
        let file = remover.draft.into_file();
        let rewritten = super::load(&file)?;
        match recursion::left_recursive(&rewritten).first() {
            Some(group) => Err(cannot_remove(&rewritten.grammar.rules[group[0]].name)),
            None => Ok(file),
        }
    };
    attempt(false).or_else(|_| attempt(true))
}

fn cannot_remove(rule: &str) -> String {
    format!(
        "the left recursion of {} is too tangled, and has to be removed by hand",
        rule.trim_end_matches('\'')
    )
}

struct Remover<'a> {
    draft: Draft<'a>,
    /// For a rule that can be empty, the new rule for all else that it matches.
    non_empty: FxHashMap<String, String>,
    /// The keys of those that have no alternatives yet.
    undefined: Vec<String>,
}

impl Remover<'_> {
    fn remove_from(&mut self, group: &[String], splits_empty: bool) -> Result<(), String> {
        let names = if splits_empty {
            self.split_empty(group)
        } else {
            group.to_vec()
        };
        for (done, name) in names.iter().enumerate() {
            let bodies = self
                .substituted(name, &names[..=done])
                .ok_or_else(|| cannot_remove(name))?;
            self.remove_direct_recursion(name, bodies)?;
        }
        Ok(())
    }

    /// Makes each alternative of a group start with something that is never empty. Returns the rules
    /// that have the recursion then.
    fn split_empty(&mut self, group: &[String]) -> Vec<String> {
        let mut recursive = Vec::new();
        let mut split = Vec::new();
        for name in group {
            let call = Syntax::named(name);
            if self.draft.is_nullable(&call) {
                let rest = self.without_empty(&[call]);
                recursive.extend(rest.first().and_then(Syntax::name).map(str::to_owned));
                split.push((name, rest));
            } else {
                let bodies = self.bodies_without_empty(name);
                self.draft.set_bodies(name, bodies);
                recursive.push(name.clone());
            }
        }
        self.define_non_empty_rules();
        for (name, rest) in split {
            self.draft
                .set_bodies(name, rest.into_iter().chain([sequence(&[])]));
        }
        recursive
    }

    fn define_non_empty_rules(&mut self) {
        while let Some(name) = self.undefined.pop() {
            let bodies = self.bodies_without_empty(&name);
            self.draft.set_bodies(&self.non_empty[&name], bodies);
        }
    }

    fn bodies_without_empty(&mut self, name: &str) -> Vec<Syntax> {
        let bodies = self.draft.bodies(name);
        bodies
            .iter()
            .flat_map(|body| self.without_empty(body.items()))
            .collect()
    }

    /// Alternatives for all that some items match, except nothing.
    fn without_empty(&mut self, items: &[Syntax]) -> Vec<Syntax> {
        let mut alternatives = Vec::new();
        for (index, item) in items.iter().enumerate().take(LONGEST_EXPANDED) {
            let starts = self.item_without_empty(item);
            alternatives.extend(
                starts
                    .iter()
                    .map(|start| sequence(&[start.items(), &items[index + 1..]])),
            );
            if !self.draft.is_nullable(item) || matches!(item.form, Form::Predicate(..)) {
                break;
            }
        }
        alternatives
    }

    fn item_without_empty(&mut self, item: &Syntax) -> Vec<Syntax> {
        match &item.form {
            Form::Name(name) if self.draft.is_nullable(item) => {
                let Language { grammar, sets, .. } = self.draft.language;
                let own = grammar.rules.iter().find(|rule| rule.name == *name);
                if own.is_some_and(|rule| sets.first(rule.body).next().is_none()) {
                    return Vec::new();
                }
                let rest = self.non_empty.entry(name.clone()).or_insert_with(|| {
                    self.undefined.push(name.clone());
                    self.draft.add_rule(name)
                });
                vec![Syntax::named(rest)]
            }
            Form::Choice(options) => options
                .iter()
                .flat_map(|option| self.without_empty(option.items()))
                .collect(),
            Form::Repeat(body, Quantifier::ZeroOrOne) => self.without_empty(body.items()),
            Form::Repeat(body, _) => {
                let again = [(**body).clone().repeated(Quantifier::ZeroOrMore, item.span)];
                self.without_empty(body.items())
                    .iter()
                    .map(|round| sequence(&[round.items(), &again]))
                    .collect()
            }
            _ => vec![item.clone()],
        }
    }

    /// The alternatives of a rule, with their first items expanded until none can start with one of
    /// `targets` other than the rule itself. `None` if that does not end.
    fn substituted(&self, name: &str, targets: &[String]) -> Option<Vec<Syntax>> {
        let is_target =
            |symbol: &&Syntax| targets.iter().any(|target| symbol.name() == Some(target));
        let mut pending = self.draft.bodies(name);
        pending.reverse();
        let mut done: Vec<Syntax> = Vec::new();
        for _ in 0..MAX_EXPANSIONS {
            let Some(body) = pending.pop() else {
                return Some(done);
            };
            if let [first, rest @ ..] = body.items()
                && first.name() != Some(name)
                && self.draft.first_symbols(&body).iter().any(is_target)
                && let Some(expansions) = self.draft.expansions(first)
            {
                if rest.len() >= LONGEST_EXPANDED {
                    return None;
                }
                pending.extend(
                    expansions
                        .iter()
                        .rev()
                        .map(|expansion| sequence(&[expansion.items(), rest])),
                );
            } else {
                done.push(body);
            }
        }
        None
    }

    /// Gives a rule the alternatives `bodies`, with those that start with the rule itself moved
    /// into a new tail rule.
    fn remove_direct_recursion(&mut self, name: &str, bodies: Vec<Syntax>) -> Result<(), String> {
        let (recursive, bases): (Vec<Syntax>, Vec<Syntax>) = bodies
            .into_iter()
            .partition(|body| body.items().first().and_then(Syntax::name) == Some(name));
        if bases.is_empty() {
            return Err(format!(
                "every alternative of {name} starts with {name}, so it matches nothing"
            ));
        }
        let mut rounds = Vec::new();
        for body in &recursive {
            let rest = sequence(&[&body.items()[1..]]);
            if self.draft.is_nullable(&rest) {
                rounds.extend(self.without_empty(rest.items()));
            } else {
                rounds.push(rest);
            }
        }
        self.define_non_empty_rules();
        if rounds.is_empty() {
            self.draft.set_bodies(name, bases);
            return Ok(());
        }
        let tail = self.draft.add_rule(name);
        let with_tail = |body: &Syntax| sequence(&[body.items(), &[Syntax::named(&tail)]]);
        self.draft
            .set_bodies(&tail, rounds.iter().map(with_tail).chain([sequence(&[])]));
        self.draft.set_bodies(name, bases.iter().map(with_tail));
        Ok(())
    }
}
