//! Why a terminal is in FIRST or FOLLOW of a rule: the shortest chain of alternatives that puts it
//! there. Each link is one use of a textbook's rule for the sets.

use std::collections::VecDeque;

use super::sets::{Member, SetKind};
use crate::derivation::terminal_line;
use crate::grammar::{Expr, ExprId, Grammar};
use crate::language::Language;
use crate::text::{Highlight, Line};
use crate::util::Id;

/// A chain for `ε` stops after so many links.
const MOST_LINKS: usize = 12;

/// FIRST or FOLLOW of an expression.
type Set = (SetKind, ExprId);

/// An alternative, and what it shows.
#[derive(Debug)]
struct Link {
    /// Empty for the link that rests on the start rule.
    production: Line,
    conclusion: Line,
}

impl Member {
    /// `) is in FOLLOW(T)`
    fn claim(self, language: &Language) -> Line {
        let rule = &language.grammar.rules[self.rule].name;
        self.line(language)
            .with(Highlight::Plain, " is in ")
            .then(set_name(self.set, rule))
    }

    fn reasons(self, language: &Language) -> Vec<Link> {
        let grammar = &language.grammar;
        let body = grammar.rules[self.rule].body;
        if self.set == SetKind::First && self.terminal.is_none() {
            return reasons_to_be_empty(language, body);
        }
        let is_source = |(kind, expr): Set| match self.terminal {
            Some(terminal) => kind == SetKind::First && grammar.terminal(expr) == Some(terminal),
            None => (kind, expr) == (SetKind::Follow, grammar.root),
        };
        let path = shortest_path(language, (self.set, body), is_source);
        // FOLLOW of a rule comes from the places that call it.
        let from_call = &path[usize::from(self.set == SetKind::Follow).min(path.len())..];
        from_call
            .chunk_by(|&from, &to| !crosses_rules(grammar, from, to))
            .map(|sets| link(language, sets[0], sets[sets.len() - 1], sets))
            .collect()
    }

    /// The claim, and under it the links in two columns.
    pub fn explanation(self, language: &Language, columns: usize) -> Vec<Line> {
        let links = self.reasons(language);
        let widest = links
            .iter()
            .map(|link| link.production.width())
            .max()
            .unwrap_or(0)
            .min(columns / 2);
        let mut lines = self
            .claim(language)
            .with(Highlight::Plain, ":")
            .wrapped(columns, 2);
        for Link {
            production,
            conclusion,
        } in links
        {
            let line = Line::plain("  ")
                .then(production.padded(widest))
                .with(Highlight::Plain, "  ")
                .then(conclusion);
            lines.extend(line.wrapped(columns, widest + 4));
        }
        lines
    }
}

fn set_name(kind: SetKind, rule: &str) -> Line {
    Line::plain(format!("{}(", kind.name()))
        .with(Highlight::Rule, rule)
        .with(Highlight::Plain, ")")
}

/// Whether an inclusion is one between a call and the body of its rule.
fn crosses_rules(grammar: &Grammar, (kind, from): Set, (next_kind, _): Set) -> bool {
    match kind {
        SetKind::First => grammar.callee(from).is_some(),
        SetKind::Follow => next_kind == SetKind::Follow && grammar.expr_info[from].parent.is_none(),
    }
}

/// A search of the inclusions between sets, in which only a step to another rule has a cost.
fn shortest_path(language: &Language, start: Set, is_source: impl Fn(Set) -> bool) -> Vec<Set> {
    let grammar = &language.grammar;
    let count = grammar.exprs.len();
    let set_of = |number: usize| (SetKind::BOTH[number / count], ExprId::new(number % count));
    let inclusions = language.sets.inclusions(grammar);
    let start = start.1.index() + if start.0 == SetKind::Follow { count } else { 0 };
    let mut came_from: Vec<Option<usize>> = vec![None; inclusions.len()];
    let mut queue = VecDeque::from([(start, start)]);
    while let Some((number, previous)) = queue.pop_front() {
        if came_from[number].is_some() {
            continue;
        }
        came_from[number] = Some(previous);
        if is_source(set_of(number)) {
            let backwards = std::iter::successors(Some(number), |&later| {
                if later != start {
                    came_from[later]
                } else {
                    None
                }
            });
            let mut path: Vec<Set> = backwards.map(set_of).collect();
            path.reverse();
            return path;
        }
        // Backwards, so that the earlier items of a sequence end up in front.
        for &included in inclusions[number].iter().rev() {
            if crosses_rules(grammar, set_of(number), set_of(included)) {
                queue.push_back((included, number));
            } else {
                queue.push_front((included, number));
            }
        }
    }
    Vec::new()
}

/// The link for a part of a path that lies in one rule.
fn link(language: &Language, (from_kind, from): Set, (to_kind, to): Set, sets: &[Set]) -> Link {
    let grammar = &language.grammar;
    let name = |expr: ExprId| written(grammar, expr);
    let says = |subject: Line, words: &str, object: Line| {
        subject.with(Highlight::Plain, words).then(object)
    };
    if from == grammar.root {
        return Link {
            production: Line::default(),
            conclusion: name(from).with(
                Highlight::Plain,
                " is the start rule, so the end follows it",
            ),
        };
    }
    let head = Line::of(Highlight::Rule, grammar.rule_name_of(from));
    let mut conclusion = match (from_kind, to_kind) {
        (SetKind::First, _) => says(head, " can start with ", name(to)),
        (SetKind::Follow, SetKind::First) => says(name(to), " can come after ", name(from)),
        (SetKind::Follow, SetKind::Follow) => says(name(from), " can end ", head),
    };
    let skipped = skipped_symbols(grammar, sets);
    if !skipped.is_empty() {
        let skipped = Line::joined(skipped.into_iter().map(name), " ");
        conclusion = says(conclusion, ", as ", skipped).with(Highlight::Plain, " can be empty");
    }
    let symbol = if from_kind == SetKind::Follow {
        from
    } else {
        to
    };
    Link {
        production: production(grammar, grammar.alternative_of(symbol).unwrap_or(symbol)),
        conclusion,
    }
}

/// The items of sequences that a part of a path passes over.
fn skipped_symbols(grammar: &Grammar, sets: &[Set]) -> Vec<ExprId> {
    let mut skipped = Vec::new();
    for pair in sets.windows(2) {
        let ((from_kind, from), (to_kind, to)) = (pair[0], pair[1]);
        let parent = grammar.expr_info[from].parent;
        match (from_kind, to_kind, &grammar.exprs[from]) {
            (SetKind::First, _, Expr::Sequence(items)) => {
                skipped.extend(items.iter().take_while(|&&item| item != to))
            }
            (SetKind::Follow, SetKind::Follow, _) if grammar.expr_info[to].parent == parent => {
                skipped.push(to)
            }
            _ => {}
        }
    }
    skipped
}

/// An expression as it stands in its rule, with no quotes on the terminals that stand alone.
fn written(grammar: &Grammar, expr: ExprId) -> Line {
    match &grammar.exprs[expr] {
        &Expr::Terminal(terminal) => terminal_line(Some(&grammar.terminals[terminal])),
        Expr::Sequence(items) => {
            Line::joined(items.iter().map(|&item| written(grammar, item)), " ")
        }
        _ => Line::joined(grammar.highlighted(expr, &|_| None), ""),
    }
}

fn production(grammar: &Grammar, alternative: ExprId) -> Line {
    Line::of(Highlight::Rule, grammar.rule_name_of(alternative))
        .with(Highlight::Plain, " → ")
        .then(written(grammar, alternative))
}

fn reasons_to_be_empty(language: &Language, body: ExprId) -> Vec<Link> {
    let Language {
        grammar, shortest, ..
    } = language;
    let mut bodies = vec![body];
    let mut links = Vec::new();
    while let Some(&body) = bodies.get(links.len())
        && links.len() < MOST_LINKS
    {
        let alternative = shortest
            .best_part(body)
            .filter(|&part| grammar.expr_info[part].is_alternative)
            .unwrap_or(body);
        let mut pending = vec![alternative];
        while let Some(expr) = pending.pop() {
            match &grammar.exprs[expr] {
                &Expr::Call(rule) if !bodies.contains(&grammar.rules[rule].body) => {
                    bodies.push(grammar.rules[rule].body)
                }
                Expr::Sequence(items) => pending.extend(items.iter().rev()),
                _ => pending.extend(
                    shortest
                        .best_part(expr)
                        .filter(|&part| shortest.is_nullable(part)),
                ),
            }
        }
        let head = Line::of(Highlight::Rule, grammar.rule_name_of(body));
        let how = if grammar.items(&alternative).is_empty() {
            " can be empty"
        } else {
            " can be empty, as all of this can"
        };
        links.push(Link {
            production: production(grammar, alternative),
            conclusion: head.with(Highlight::Plain, how),
        });
    }
    links
}
