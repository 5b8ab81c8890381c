//! The checks of a draft of the plan. Each takes back what would lose something or mislead, and
//! says whether it did.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Part;
use super::automaton::{Automaton, Piece, Position, PositionId, Suffix};
use super::erasure::{Loss, find_loss, keep_with_partners};
use super::helpers::Helper;
use super::labels::given_labels;
use super::operators::Neighbours;
use super::paths::PathResult;
use super::planner::{Draft, OverBudget, Planner, plain_part};
use super::roots::{RootSet, Roots};
use crate::grammar::{Role, RuleId, TerminalId};

impl Planner<'_> {
    /// Makes the first kind of revision that is needed. Punctuation comes last, since what it must
    /// tell apart depends on all the rest.
    pub fn revise(&mut self, draft: &Draft) -> Result<bool, OverBudget> {
        Ok(self.revise_operators(draft)
            || self.revise_suffixes(draft)
            || self.revise_rivals(draft)
            || self.revise_separators(draft)
            || self.revise_punctuation(draft)?)
    }

    /// Makes an operator a plain token again, and says whether it was one.
    fn demote(&mut self, position: &Position) -> bool {
        let is_operator = self.part_at(position).is_operator();
        if is_operator {
            self.parts[position.expr] = plain_part(self.patterns, position.expr);
        }
        is_operator
    }

    /// Takes back the operators on every path that is no expression.
    fn revise_operators(&mut self, draft: &Draft) -> bool {
        let mut is_revised = false;
        for (id, automaton) in draft.automata.entries() {
            if automaton.piece == Piece::Actions {
                continue;
            }
            let mut faulty = draft.paths[id].positions_of(PathResult::NoExpression);
            if automaton.piece == Piece::Chain && !faulty.is_empty() {
                faulty = automaton.positions.ids().collect();
            }
            if self.has_operators(automaton) {
                let neighbours = Neighbours::of(automaton, self);
                faulty.extend(automaton.positions.ids().filter(|&position| {
                    self.has_odd_operands(automaton, position, &neighbours, &draft.roots)
                }));
            }
            for position in faulty {
                is_revised |= self.demote(&automaton.positions[position]);
            }
        }
        is_revised
    }

    /// Whether an operator is in the right place, but its operands say that it is none.
    fn has_odd_operands(
        &self,
        automaton: &Automaton,
        id: PositionId,
        neighbours: &Neighbours,
        roots: &Roots,
    ) -> bool {
        let patterns = self.patterns;
        let positions = &automaton.positions;
        let side = match self.part_at(&positions[id]) {
            // `2 (x)` is no call, and `int [3]` is no element.
            Part::Call | Part::Index => {
                let is_call = self.part_at(&positions[id]) == Part::Call;
                return neighbours.before[id].iter().any(|&before| {
                    let left = &positions[before];
                    let fits = |first| {
                        patterns.is_word(first)
                            && (is_call || patterns.role(first) != Role::Keyword)
                    };
                    self.part_at(left) == Part::Operand
                        && neighbours.before[before].is_empty()
                        && !patterns.sets.first(left.expr).any(fits)
                });
            }
            Part::Polish => &neighbours.after,
            Part::ReversePolish => &neighbours.before,
            _ => return false,
        };
        // Without parentheses, only nesting tells Polish notation from a sign and two digits.
        let mut next_to = neighbours.before[id].iter().chain(&neighbours.after[id]);
        if next_to.any(|&other| self.part_at(&positions[other]) == Part::Dropped) {
            return false;
        }
        let operations = RootSet::of_operations(automaton, self);
        let mut operands = side[id]
            .iter()
            .flat_map(|near| side[*near].iter().chain([near]));
        operands.any(|&operand| {
            let position = &positions[operand];
            self.part_at(position) == Part::Operand
                && !roots.at(position, self).roots().overlaps(&operations)
        })
    }

    /// A loop or a helper rule that has lost its operators is an ordinary one.
    fn revise_suffixes(&mut self, draft: &Draft) -> bool {
        let mut is_revised = false;
        let mut plain_rules = FxHashSet::default();
        for automaton in draft.automata.iter() {
            for (suffix, signs) in &automaton.suffixes {
                let mut signs = signs.iter().map(|&sign| &automaton.positions[sign]);
                if signs.any(|sign| self.part_at(sign).is_operator()) {
                    continue;
                }
                match *suffix {
                    Suffix::Loop(repeat) => {
                        self.is_plain_suffix[repeat] = true;
                        is_revised = true;
                    }
                    Suffix::Rule(rule) => {
                        plain_rules.insert(rule);
                    }
                }
            }
        }
        let grammar = self.patterns.grammar;
        for call in grammar.exprs.ids() {
            if grammar
                .callee(call)
                .is_some_and(|rule| plain_rules.contains(&rule))
                && self.is_suffix(call)
            {
                self.is_plain_suffix[call] = true;
                is_revised = true;
            }
        }
        plain_rules.retain(|&rule| self.needs_own_node(rule));
        for &rule in &plain_rules {
            self.helpers[rule] = None;
            is_revised = true;
        }
        self.describe_callees();
        is_revised
    }

    /// A tail without operators still leaves its parts to its caller, unless its rounds would run
    /// together there.
    fn needs_own_node(&self, rule: RuleId) -> bool {
        let body = self.patterns.grammar.rules[rule].body;
        let callee = self.callees[rule];
        let children = self.count_children(body, &|other| 2 * usize::from(other != rule));
        !callee.is_called_by_action
            && (self.helpers[rule] == Some(Helper::Selector)
                || (callee.calls_itself && children > 1))
    }

    /// `a + b`, `+ a b` and `a b +` would be one tree, so only the first of them that a grammar has
    /// is an operation. Nor can an operator have the label of another node.
    fn revise_rivals(&mut self, draft: &Draft) -> bool {
        let patterns = self.patterns;
        let given = given_labels(draft, self);
        let derived = draft
            .automata
            .iter()
            .filter(|each| each.piece != Piece::Actions);
        let positions: Vec<&Position> = derived.flat_map(|each| each.positions.iter()).collect();
        let mut is_revised = false;
        let mut owners = FxHashMap::default();
        for part in [
            Part::Infix,
            Part::Polish,
            Part::ReversePolish,
            Part::Prefix,
            Part::Postfix,
        ] {
            let is_binary = !matches!(part, Part::Prefix | Part::Postfix);
            for &position in &positions {
                if self.part_at(position) != part {
                    continue;
                }
                let has_rival = |&terminal: &TerminalId| {
                    let mut kinds = patterns.kinds[terminal].iter();
                    given.contains(patterns.name(terminal))
                        || (is_binary
                            && kinds.any(|kind| *owners.entry(kind).or_insert(part) != part))
                };
                if position.terminals().iter().any(has_rival) {
                    is_revised |= self.demote(position);
                }
            }
        }
        is_revised
    }

    /// A separator needs a node to stand for it, unless it ends a statement in only one way.
    fn revise_separators(&mut self, draft: &Draft) -> bool {
        let patterns = self.patterns;
        // If a rule allows both `x` and `x ;`, the separator is optional.
        let different = |one: Option<TerminalId>, other: Option<TerminalId>| match (one, other) {
            (Some(one), Some(other)) => one != other,
            (Some(only), None) | (None, Some(only)) => !patterns.is_separator(only),
            (None, None) => false,
        };
        let mut is_revised = false;
        let mut clashes = RootSet::default();
        for (id, automaton) in draft.automata.entries() {
            if automaton.piece == Piece::Actions {
                continue;
            }
            for position in draft.paths[id].positions_of(PathResult::LostSeparator) {
                is_revised |= self.require_node(&automaton.positions[position]);
            }
            let returns = &draft.roots.returns[id];
            if let Some(roots) = returns.clash(returns, different) {
                clashes.add(&roots);
            }
        }
        is_revised || self.revise_terminators(draft, &clashes)
    }

    fn require_node(&mut self, position: &Position) -> bool {
        let is_separator = self.part_at(position) == Part::Separator;
        if is_separator {
            self.parts[position.expr] = Part::Dropped;
        }
        is_separator
    }

    /// Stops passing trees with these roots up without the separator that follows them.
    fn revise_terminators(&mut self, draft: &Draft, roots: &RootSet) -> bool {
        let mut is_revised = false;
        for (id, automaton) in draft.automata.entries() {
            for vertex in &draft.paths[id].vertices {
                let Some(terminator) = vertex.terminator else {
                    continue;
                };
                let passed_up = match vertex.outcome {
                    Some(PathResult::Child(child)) => {
                        draft.roots.at(&automaton.positions[child], self).roots()
                    }
                    Some(PathResult::Operation) => RootSet::of_operations(automaton, self),
                    _ => continue,
                };
                if passed_up.overlaps(roots) {
                    is_revised |= self.require_node(&automaton.positions[terminator]);
                }
            }
        }
        is_revised
    }

    /// Keeps the punctuation that tells two nodes with the same label apart.
    fn revise_punctuation(&mut self, draft: &Draft) -> Result<bool, OverBudget> {
        let mut by_label = BTreeMap::<_, Vec<_>>::new();
        for (id, automaton) in draft.automata.entries() {
            if automaton.piece != Piece::Actions && draft.paths[id].can_build(PathResult::Node) {
                let label = (automaton.rule, automaton.piece == Piece::Round);
                let alike = by_label.entry(label).or_default();
                alike.push((automaton, &draft.paths[id]));
            }
        }
        let mut is_revised = false;
        let mut clashes = RootSet::default();
        for alike in by_label.values() {
            while let Some(loss) = find_loss(alike, &draft.roots, self)? {
                match loss {
                    Loss::Punctuation(culprit) => {
                        keep_with_partners(culprit, self);
                        is_revised = true;
                        continue;
                    }
                    Loss::Terminator(roots) => clashes.add(&roots),
                    Loss::Unknown => {
                        for position in alike.iter().flat_map(|(each, _)| each.positions.iter()) {
                            if self.part_at(position).is_erased() {
                                self.parts[position.expr] = Part::Kept;
                                is_revised = true;
                            }
                        }
                    }
                }
                break;
            }
        }
        Ok(is_revised || self.revise_terminators(draft, &clashes))
    }
}
