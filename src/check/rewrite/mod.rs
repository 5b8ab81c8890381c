//! The rewrites of a grammar.

use rustc_hash::FxHashSet;

use crate::grammar::{Quantifier, Strategy};
use crate::language::{Language, recursion, to_climbing, to_levels};
use crate::notation::{self, Definition, Form, GrammarFile, Syntax};
use crate::source::Span;

/// Substituting rules into one another can go on without end, so it stops after this many steps.
const MAX_EXPANSIONS: usize = 2_000;
/// An alternative that has grown to this many items is not expanded further.
const LONGEST_EXPANDED: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rewrite {
    /// `a ::= a x | y` becomes `a ::= y a'` and `a' ::= x a' | ε`.
    RemoveLeftRecursion,
    /// `a ::= x y | x z` becomes `a ::= x a'` and `a' ::= y | z`.
    LeftFactor,
    /// Declared precedence becomes one rule for each level.
    Levels,
    /// The reverse.
    Climbing,
}

impl Rewrite {
    pub const EACH: [Self; 4] = [
        Self::RemoveLeftRecursion,
        Self::LeftFactor,
        Self::Levels,
        Self::Climbing,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::RemoveLeftRecursion => "left-recursion",
            Self::LeftFactor => "left-factor",
            Self::Levels => "levels",
            Self::Climbing => "climbing",
        }
    }

    /// The new grammar, or why there is none.
    pub fn apply(self, language: &Language) -> Result<GrammarFile, String> {
        let mut rewriter = Rewriter {
            rules: language.file.rules.clone(),
            language,
        };
        let with_rules = |rules| GrammarFile {
            rules,
            ..language.file.clone()
        };
        let file = match self {
            Self::RemoveLeftRecursion => rewriter
                .remove_left_recursion()
                .map(|()| with_rules(rewriter.rules))?,
            Self::LeftFactor => rewriter
                .left_factor()
                .map(|()| with_rules(rewriter.rules))?,
            Self::Levels => to_levels(&language.file)?,
            Self::Climbing => to_climbing(&language.file)?,
        };
        let rewritten = Language::load(&notation::print(&file), None)
            .map_err(|errors| errors[0].message.clone())?;
        match recursion::left_recursive(&rewritten).first() {
            Some(group) if self == Self::RemoveLeftRecursion => {
                Err(cannot_remove(&rewritten.grammar.rules[group[0]].name))
            }
            _ => Ok(file),
        }
    }
}

fn cannot_remove(rule: &str) -> String {
    format!(
        "the left recursion of {} runs through something empty, and has to be removed by hand",
        rule.trim_end_matches('\'')
    )
}

/// The rules of a file while they are being rewritten.
struct Rewriter<'a> {
    language: &'a Language,
    rules: Vec<Definition>,
}

fn sequence(parts: &[&[Syntax]]) -> Syntax {
    Syntax::sequence(parts.concat(), Span::default())
}

impl Rewriter<'_> {
    fn index_of(&self, name: &str) -> Option<usize> {
        self.rules.iter().position(|rule| rule.name == name)
    }

    /// Adds an empty rule after the one at `index`, named with one more prime, and returns a call
    /// of it.
    fn add_primed(&mut self, index: usize) -> Syntax {
        let mut name = format!("{}'", self.rules[index].name);
        while self.index_of(&name).is_some() {
            name.push('\'');
        }
        self.rules.insert(
            index + 1,
            Definition {
                name: name.clone(),
                alternatives: Vec::new(),
                ..self.rules[index].clone()
            },
        );
        Syntax::new(Form::Name(name), Span::default())
    }

    fn has_actions(&self, index: usize) -> bool {
        self.rules[index]
            .alternatives
            .iter()
            .any(|alternative| alternative.action.is_some())
    }

    /// Paull's algorithm: in each group, earlier rules are substituted until only direct recursion
    /// is left.
    fn remove_left_recursion(&mut self) -> Result<(), String> {
        let grammar = &self.language.grammar;
        let groups = recursion::left_recursive(self.language);
        if groups.is_empty() {
            return Err("no rule is left-recursive".to_owned());
        }
        let nullable = grammar
            .rules
            .iter()
            .filter(|rule| self.language.shortest.is_nullable(rule.body));
        let mut nullable: FxHashSet<String> = nullable.map(|rule| rule.name.clone()).collect();
        for group in groups {
            // The last rule is done first, so that the loop ends up in the rule that is called from
            // outside.
            let names: Vec<&str> = group
                .iter()
                .rev()
                .map(|&rule| grammar.rules[rule].name.as_str())
                .collect();
            for (done, &name) in names.iter().enumerate() {
                let Some(index) = self.index_of(name) else {
                    continue;
                };
                if self.has_actions(index) {
                    return Err(format!("{name} has actions, which a rewrite would lose"));
                }
                let bodies = self
                    .expanded(index, &names[..=done], &nullable)
                    .ok_or_else(|| cannot_remove(name))?;
                self.remove_direct_recursion(index, bodies, &mut nullable)?;
            }
        }
        Ok(())
    }

    /// Gives a rule the alternatives `bodies`, with those that start with the rule itself moved
    /// into a new tail rule.
    fn remove_direct_recursion(
        &mut self,
        index: usize,
        bodies: Vec<Syntax>,
        nullable: &mut FxHashSet<String>,
    ) -> Result<(), String> {
        let name = self.rules[index].name.as_str();
        let (recursive, bases): (Vec<Syntax>, Vec<Syntax>) = bodies
            .into_iter()
            .partition(|body| body.items().first().and_then(Syntax::name) == Some(name));
        if bases.is_empty() {
            return Err(format!(
                "every alternative of {name} starts with {name}, so it matches nothing"
            ));
        }
        let rests: Vec<&[Syntax]> = recursive
            .iter()
            .map(|body| &body.items()[1..])
            .filter(|rest| !rest.is_empty())
            .collect();
        if rests.is_empty() {
            self.rules[index].set_bodies(bases);
            return Ok(());
        }
        let tail = [self.add_primed(index)];
        nullable.insert(self.rules[index + 1].name.clone());
        self.rules[index].set_bodies(bases.iter().map(|base| sequence(&[base.items(), &tail])));
        let mut tail_bodies: Vec<Syntax> =
            rests.iter().map(|rest| sequence(&[rest, &tail])).collect();
        tail_bodies.push(sequence(&[]));
        self.rules[index + 1].set_bodies(tail_bodies);
        Ok(())
    }

    /// The alternatives of a rule, with their first items expanded until none can start with one of
    /// `targets` other than the rule itself. `None` if that does not end.
    fn expanded(
        &self,
        index: usize,
        targets: &[&str],
        nullable: &FxHashSet<String>,
    ) -> Option<Vec<Syntax>> {
        let mut pending: Vec<Syntax> = self.rules[index].bodies().cloned().collect();
        pending.reverse();
        let mut done: Vec<Syntax> = Vec::new();
        for _ in 0..MAX_EXPANSIONS {
            let Some(body) = pending.pop() else {
                return Some(done);
            };
            if let [first, rest @ ..] = body.items()
                && left_edge(&body, targets, nullable).reaches_target
                && let Some(expansions) = self.expansions(first, &self.rules[index].name)
            {
                if body.items().len() >= LONGEST_EXPANDED {
                    return None;
                }
                for expansion in expansions.iter().rev() {
                    pending.push(sequence(&[expansion.items(), rest]));
                }
            } else if !done.contains(&body) {
                done.push(body);
            }
        }
        None
    }

    /// The alternatives that `item` stands for: a rule's bodies, a group's options, or for `{ a }`,
    /// `a { a }` and `ε`. A terminal has none, and neither has a call of `own_rule`.
    fn expansions(&self, item: &Syntax, own_rule: &str) -> Option<Vec<Syntax>> {
        match &item.form {
            Form::Name(name) if name != own_rule => {
                Some(self.rules[self.index_of(name)?].bodies().cloned().collect())
            }
            Form::Choice(options) => Some(options.clone()),
            Form::Repeat(body, quantifier) => {
                let body = body.as_ref();
                let mut at_least_once = vec![body.clone()];
                if *quantifier != Quantifier::ZeroOrOne {
                    at_least_once.push(body.clone().repeated(Quantifier::ZeroOrMore, item.span));
                }
                let mut expansions = vec![sequence(&[&at_least_once])];
                if *quantifier != Quantifier::OneOrMore {
                    expansions.push(sequence(&[]));
                }
                Some(expansions)
            }
            _ => None,
        }
    }

    fn left_factor(&mut self) -> Result<(), String> {
        let before = self.rules.clone();
        let tokens: FxHashSet<&str> = before
            .iter()
            .map(|rule| rule.name.as_str())
            .filter(|name| {
                self.language
                    .grammar
                    .rules
                    .iter()
                    .all(|rule| rule.name != *name)
            })
            .collect();
        let mut index = 0;
        while index < self.rules.len() && self.rules.len() < before.len() + MAX_EXPANSIONS {
            let can_factor =
                !tokens.contains(self.rules[index].name.as_str()) && !self.has_actions(index);
            // A rule that was factored is tried again, since more of its alternatives may start
            // alike.
            let was_factored = can_factor && self.factor_once(index);
            if !was_factored {
                index += 1;
            }
        }
        if self.rules == before {
            Err("no rule has two alternatives that start alike".to_owned())
        } else {
            Ok(())
        }
    }

    /// Factors the first alternatives of a rule that start alike, and says whether there were any.
    fn factor_once(&mut self, index: usize) -> bool {
        let bodies: Vec<Syntax> = self.rules[index].bodies().cloned().collect();
        let start_alike = |a: &Syntax, b: &Syntax| {
            !a.items().is_empty() && a.items().first() == b.items().first()
        };
        // Under `ordered`, moving an alternative past another would change which one wins.
        let max_distance = if self.language.strategy == Strategy::Ordered {
            1
        } else {
            bodies.len()
        };
        let has_partner = |&at: &usize| {
            bodies[at + 1..]
                .iter()
                .take(max_distance)
                .any(|later| start_alike(&bodies[at], later))
        };
        let Some(first) = (0..bodies.len()).find(has_partner) else {
            return false;
        };
        let mut alike = Vec::new();
        let mut others = Vec::new();
        for (at, body) in bodies.iter().enumerate() {
            let is_near = at >= first && at - first < alike.len() + max_distance;
            if is_near && start_alike(&bodies[first], body) {
                alike.push(body)
            } else {
                others.push(body.clone())
            }
        }
        let shared_with = |body: &Syntax| {
            body.items()
                .iter()
                .zip(alike[0].items())
                .take_while(|(a, b)| a == b)
                .count()
        };
        let common = alike.iter().copied().map(shared_with).min().unwrap_or(1);
        let rest = [self.add_primed(index)];
        others.insert(first, sequence(&[&alike[0].items()[..common], &rest]));
        self.rules[index].set_bodies(others);
        self.rules[index + 1].set_bodies(
            alike
                .iter()
                .map(|body| sequence(&[&body.items()[common..]])),
        );
        true
    }
}

/// What an expression can do before it has taken a token.
struct LeftEdge {
    /// It can call one of the target rules.
    reaches_target: bool,
    is_nullable: bool,
}

fn left_edge(syntax: &Syntax, targets: &[&str], nullable: &FxHashSet<String>) -> LeftEdge {
    let parts: Vec<LeftEdge> = syntax
        .parts()
        .iter()
        .map(|part| left_edge(part, targets, nullable))
        .collect();
    let any_reaches_target = |parts: &[LeftEdge]| parts.iter().any(|part| part.reaches_target);
    match &syntax.form {
        Form::Name(name) => LeftEdge {
            reaches_target: targets.contains(&name.as_str()),
            is_nullable: nullable.contains(name),
        },
        Form::Empty | Form::Repeat(_, Quantifier::ZeroOrOne | Quantifier::ZeroOrMore) => LeftEdge {
            reaches_target: any_reaches_target(&parts),
            is_nullable: true,
        },
        Form::Sequence(_) => match parts.iter().position(|part| !part.is_nullable) {
            Some(required) => LeftEdge {
                reaches_target: any_reaches_target(&parts[..=required]),
                is_nullable: false,
            },
            None => LeftEdge {
                reaches_target: any_reaches_target(&parts),
                is_nullable: true,
            },
        },
        _ => LeftEdge {
            reaches_target: any_reaches_target(&parts),
            is_nullable: parts.iter().any(|part| part.is_nullable),
        },
    }
}
