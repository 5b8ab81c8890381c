//! Chooses the labels of nodes, so that no two kinds of node look alike.

use rustc_hash::{FxHashMap, FxHashSet};

use super::automaton::Piece;
use super::operators::Neighbours;
use super::paths::PathResult;
use super::planner::{Draft, Planner};
use super::roots::RootSet;
use super::{Labels, Part};
use crate::grammar::Action;

/// The labels that the grammar gives: the names of the rules that build nodes, and those that
/// actions name.
pub fn given_labels<'a>(draft: &Draft, planner: &Planner<'a>) -> FxHashSet<&'a str> {
    let grammar = planner.patterns.grammar;
    let mut labels = FxHashSet::default();
    for (id, automaton) in draft.automata.entries() {
        if automaton.piece == Piece::Rule && draft.paths[id].can_build(PathResult::Node) {
            labels.insert(grammar.rules[automaton.rule].name.as_str());
        }
    }
    for info in grammar.expr_info.iter() {
        if let Some(Action::Node(label, _)) = info.action.as_deref() {
            labels.insert(label);
        }
    }
    labels
}

pub fn labels(draft: &Draft, planner: &Planner) -> Labels {
    let patterns = planner.patterns;
    let given = given_labels(draft, planner);
    let free = |usual, otherwise| {
        if given.contains(usual) {
            otherwise
        } else {
            usual
        }
    };
    let unique = |mut label: String| {
        while given.contains(label.as_str()) {
            label.push('\'');
        }
        label
    };
    let mut labels = Labels {
        call: free("call", "call()"),
        index: free("index", "index[]"),
        reserved: given.iter().map(|&label| label.to_owned()).collect(),
        rounds: patterns.grammar.rules.side_table(String::new()),
        postfix: FxHashSet::default(),
    };

    // The operands that each kind of token can have as a prefix operator.
    let mut prefix_operands = FxHashMap::default();
    let mut postfix_operands = Vec::new();
    for automaton in draft.automata.iter() {
        if automaton.piece == Piece::Round {
            let name = &patterns.grammar.rules[automaton.rule].name;
            let label = unique(format!("{name}-item"));
            labels.reserved.insert(label.clone());
            labels.rounds[automaton.rule] = label;
        }
        if automaton.piece == Piece::Actions || !planner.has_operators(automaton) {
            continue;
        }
        let neighbours = Neighbours::of(automaton, planner);
        let roots_of = |ids: &[_]| {
            let mut roots = RootSet::default();
            for position in ids.iter().map(|&id| &automaton.positions[id]) {
                if planner.part_at(position) == Part::Operand {
                    roots.add(&draft.roots.at(position, planner).roots());
                } else {
                    roots = RootSet::ALL;
                }
            }
            roots
        };
        for (id, position) in automaton.positions.entries() {
            let before = &neighbours.before[id];
            match planner.part_at(position) {
                Part::Prefix | Part::Polish => {
                    let operands = roots_of(&neighbours.after[id]);
                    for &kind in position
                        .terminals()
                        .iter()
                        .flat_map(|&t| &patterns.kinds[t])
                    {
                        let known: &mut RootSet = prefix_operands.entry(kind).or_default();
                        known.add(&operands);
                    }
                }
                Part::Postfix => {
                    let mut operands = roots_of(before);
                    if before.iter().any(|&id| !neighbours.before[id].is_empty()) {
                        operands = RootSet::ALL;
                    }
                    postfix_operands.push((position.terminals(), operands));
                }
                Part::Index => {
                    labels.reserved.insert(labels.index.to_owned());
                }
                Part::Call => {
                    let is_name = |&id| {
                        patterns.is_name(automaton.positions[id].expr)
                            && neighbours.before[id].is_empty()
                            && !automaton.positions[id].terminals().is_empty()
                    };
                    if !before.iter().all(is_name) {
                        labels.reserved.insert(labels.call.to_owned());
                    }
                }
                _ => {}
            }
        }
    }
    if !labels.reserved.is_empty() {
        labels.reserved.insert(labels.call.to_owned());
    }
    for (terminals, operands) in postfix_operands {
        for &terminal in terminals {
            let mut as_prefix = patterns.kinds[terminal]
                .iter()
                .filter_map(|kind| prefix_operands.get(kind));
            if as_prefix.any(|other| other.overlaps(&operands)) {
                labels.postfix.insert(terminal);
            }
        }
    }
    labels
}
