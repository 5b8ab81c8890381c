//! Builds the automata of a grammar: Thompson's construction first, and then without its empty
//! moves. The pieces that it finds on the way settle the folds of the plan.

use rustc_hash::FxHashMap;

use super::automaton::{
    Automata, Automaton, AutomatonId, Piece, Position, PositionId, Successors, Suffix, Symbol,
};
use super::helpers::Helper;
use super::planner::{OverBudget, Planner, STEPS_PER_SYMBOL};
use super::{Fold, Part};
use crate::grammar::{Action, Expr, ExprId, Quantifier, Role, RuleId};
use crate::util::{Arena, Id, index_type};

/// The automata of a grammar, under the plan so far.
pub fn automata(planner: &mut Planner) -> Result<Automata, OverBudget> {
    let grammar = planner.patterns.grammar;
    planner.folds = grammar.exprs.side_table(None);
    let mut pieces = Pieces::default();
    let mut with_actions = Vec::new();
    for (id, rule) in grammar.rules.entries() {
        let mut derived = Vec::new();
        let mut explicit = Vec::new();
        for &alternative in &rule.alternatives {
            match grammar.expr_info[alternative].action.as_deref() {
                _ if planner.is_spliced(alternative) => {}
                Some(Action::Text) => {}
                Some(_) => explicit.push(alternative),
                None => derived.push(alternative),
            }
        }
        pieces.list.push((Piece::Rule, id, derived));
        if !explicit.is_empty() {
            with_actions.push((Piece::Actions, id, explicit));
        }
    }
    pieces.list.extend(with_actions);

    let mut automata = Automata::default();
    while let Some((piece, rule, exprs)) = pieces.list.get(automata.len()).cloned() {
        let builder = Builder {
            planner,
            pieces: &mut pieces,
            piece,
            states: Arena::default(),
            positions: Arena::default(),
            exits: Arena::default(),
            regions: Vec::new(),
            copies: FxHashMap::default(),
            pending: Vec::new(),
            outermost_call: None,
            has_empty_statements: false,
        };
        automata.push(builder.build(rule, &exprs)?);
    }
    Ok(automata)
}

/// The pieces that have been found, each with its alternatives or its items.
#[derive(Default)]
struct Pieces {
    list: Vec<(Piece, RuleId, Vec<ExprId>)>,
    by_first_item: FxHashMap<(Piece, ExprId), AutomatonId>,
}

index_type!(StateId(u32));

/// A state of Thompson's automaton, which is built first.
#[derive(Default)]
struct State {
    empty_moves: Vec<StateId>,
    positions: Vec<PositionId>,
}

/// A stretch of the automaton whose first positions are to be marked.
struct Region {
    entry: StateId,
    exit: StateId,
    repeats: bool,
    suffix: Option<Suffix>,
}

/// The copy of a helper rule. Its own calls lead back into the same copy, which is exact for
/// recursion at either end, and otherwise allows more orders than there are.
#[derive(Clone, Copy)]
struct RuleCopy {
    rule: RuleId,
    outermost_call: ExprId,
    entry: StateId,
    exit: StateId,
}

struct Builder<'b, 'a> {
    planner: &'b mut Planner<'a>,
    pieces: &'b mut Pieces,
    piece: Piece,
    states: Arena<StateId, State>,
    positions: Arena<PositionId, Position>,
    /// The state after each position.
    exits: Arena<PositionId, StateId>,
    regions: Vec<Region>,
    copies: FxHashMap<(ExprId, RuleId), RuleCopy>,
    /// The copies that are still to be written out.
    pending: Vec<RuleCopy>,
    /// While a copy is written out, the call that led to it.
    outermost_call: Option<ExprId>,
    has_empty_statements: bool,
}

impl Builder<'_, '_> {
    fn build(mut self, rule: RuleId, exprs: &[ExprId]) -> Result<Automaton, OverBudget> {
        let start = self.new_state();
        let end = match self.piece {
            Piece::Rule | Piece::Actions => self.add_choice(exprs, start),
            Piece::Round => self.add_sequence(exprs, start),
            Piece::Chain => self.add_chain(exprs, start),
        };
        while let Some(copy) = self.pending.pop() {
            let states_before = self.states.len();
            self.write_out(copy);
            self.planner
                .spend(STEPS_PER_SYMBOL * (self.states.len() - states_before))?;
        }

        let mut visited = self.states.side_table(0);
        let mut searches = 0;
        let mut successors = |builder: &mut Self, from: StateId, to: StateId| {
            searches += 1;
            builder.successors(from, to, &mut visited, searches)
        };
        for position in self.positions.ids() {
            let exit = self.exits[position];
            self.positions[position].next = successors(&mut self, exit, end)?;
        }
        let mut suffixes = Vec::new();
        for region in std::mem::take(&mut self.regions) {
            let first = successors(&mut self, region.entry, region.exit)?.positions;
            for &position in &first {
                self.positions[position].is_optional = true;
                self.positions[position].repeats |= region.repeats;
            }
            if let Some(suffix) = region.suffix {
                suffixes.push((suffix, first));
            }
        }
        Ok(Automaton {
            piece: self.piece,
            rule,
            start: successors(&mut self, start, end)?,
            positions: self.positions,
            suffixes,
            has_empty_statements: self.has_empty_statements,
        })
    }

    /// The positions that empty moves lead to, without going past `end`.
    fn successors(
        &mut self,
        from: StateId,
        end: StateId,
        visited: &mut Arena<StateId, usize>,
        search: usize,
    ) -> Result<Successors, OverBudget> {
        let mut found = Successors::default();
        let mut stack = vec![from];
        while let Some(state) = stack.pop() {
            self.planner.spend(1 + self.states[state].positions.len())?;
            if state == end {
                found.may_end = true;
            } else if visited[state] != search {
                visited[state] = search;
                found.positions.extend(&self.states[state].positions);
                stack.extend(&self.states[state].empty_moves);
            }
        }
        Ok(found)
    }

    fn new_state(&mut self) -> StateId {
        self.states.push(State::default())
    }

    fn link(&mut self, from: StateId, to: StateId) {
        self.states[from].empty_moves.push(to);
    }

    /// A new state that either of two leads to.
    fn join(&mut self, one: StateId, other: StateId) -> StateId {
        let exit = self.new_state();
        self.link(one, exit);
        self.link(other, exit);
        exit
    }

    fn add_position(&mut self, expr: ExprId, symbol: Symbol, from: StateId) -> StateId {
        let position = self.positions.push(Position {
            expr,
            symbol,
            next: Successors::default(),
            repeats: false,
            is_optional: false,
        });
        self.states[from].positions.push(position);
        let exit = self.new_state();
        self.exits.push(exit);
        exit
    }

    fn add_piece(&mut self, piece: Piece, items: &[ExprId], from: StateId) -> StateId {
        let patterns = self.planner.patterns;
        let Pieces {
            list,
            by_first_item,
        } = self.pieces;
        let id = *by_first_item.entry((piece, items[0])).or_insert_with(|| {
            let rule = patterns.grammar.expr_info[items[0]].rule;
            list.push((piece, rule, items.to_vec()));
            AutomatonId::new(list.len() - 1)
        });
        let exit = self.add_position(items[0], Symbol::Tree(id), from);
        if items
            .iter()
            .all(|&item| patterns.shortest.is_nullable(item))
        {
            return self.join(from, exit);
        }
        exit
    }

    /// Adds an expression after the state `from`, and returns the state after it. So do the other
    /// methods that add something.
    fn add(&mut self, expr: ExprId, from: StateId) -> StateId {
        let patterns = self.planner.patterns;
        match &patterns.grammar.exprs[expr] {
            _ if patterns.is_blank(expr) || self.planner.parts[expr] == Part::OptionalSeparator => {
                from
            }
            Expr::Empty | Expr::Predicate(..) => from,
            Expr::Fail => self.new_state(),
            &Expr::Terminal(terminal) => {
                self.add_position(expr, Symbol::Token(vec![terminal]), from)
            }
            &Expr::Call(rule) => {
                let exit = self.add_call(expr, rule, from);
                if self.planner.can_return_nothing(expr) {
                    return self.join(from, exit);
                }
                exit
            }
            Expr::Sequence(_) => self.add_sequence(&patterns.items(expr), from),
            Expr::Choice(alternatives) => self.add_choice(alternatives, from),
            &Expr::Repeat(body, Quantifier::ZeroOrOne) => {
                let exit = self.add_region(body, from, false, None);
                self.join(from, exit)
            }
            &Expr::Repeat(body, _) => self.add_loop(expr, body, from),
        }
    }

    fn add_region(
        &mut self,
        expr: ExprId,
        from: StateId,
        repeats: bool,
        suffix: Option<Suffix>,
    ) -> StateId {
        let entry = self.new_state();
        self.link(from, entry);
        let exit = self.add(expr, entry);
        self.regions.push(Region {
            entry,
            exit,
            repeats,
            suffix,
        });
        exit
    }

    fn add_choice(&mut self, alternatives: &[ExprId], from: StateId) -> StateId {
        let exit = self.new_state();
        for &alternative in alternatives {
            let end = self.add(alternative, from);
            self.link(end, exit);
        }
        exit
    }

    fn add_call(&mut self, call: ExprId, rule: RuleId, from: StateId) -> StateId {
        let patterns = self.planner.patterns;
        if patterns.is_symbol(call) {
            return self.add_position(call, Symbol::Token(patterns.tokens(call).to_vec()), from);
        }
        let exit = self.new_state();
        let callee = self.planner.callees[rule];
        if callee.leaves_parts {
            let copy = self.copy_of(rule, call);
            self.link(from, copy.entry);
            self.link(copy.exit, exit);
        }
        if callee.builds_tree {
            let tree = Symbol::Tree(AutomatonId::new(rule.index()));
            let end = self.add_position(call, tree, from);
            self.link(end, exit);
        }
        if self.planner.parts[call] == Part::Postfix {
            let signs = Symbol::Token(self.planner.lone_signs[rule].clone());
            let end = self.add_position(call, signs, from);
            self.link(end, exit);
        }
        exit
    }

    fn copy_of(&mut self, rule: RuleId, call: ExprId) -> RuleCopy {
        let outermost_call = self.outermost_call.unwrap_or(call);
        if let Some(&copy) = self.copies.get(&(outermost_call, rule)) {
            return copy;
        }
        let copy = RuleCopy {
            rule,
            outermost_call,
            entry: self.new_state(),
            exit: self.new_state(),
        };
        self.copies.insert((outermost_call, rule), copy);
        self.pending.push(copy);
        copy
    }

    fn write_out(&mut self, copy: RuleCopy) {
        self.outermost_call = Some(copy.outermost_call);
        let mut alternatives = self.planner.patterns.grammar.rules[copy.rule]
            .alternatives
            .clone();
        alternatives.retain(|&alternative| self.planner.is_spliced(alternative));
        let end = self.add_choice(&alternatives, copy.entry);
        self.link(end, copy.exit);
        if let Some(Helper::Tail | Helper::Selector) = self.planner.helpers[copy.rule] {
            self.regions.push(Region {
                entry: copy.entry,
                exit: copy.exit,
                repeats: self.planner.callees[copy.rule].calls_itself,
                suffix: Some(Suffix::Rule(copy.rule)),
            });
        }
    }

    fn add_loop(&mut self, repeat: ExprId, body: ExprId, from: StateId) -> StateId {
        let patterns = self.planner.patterns;
        // Any number of one separator count as one.
        if patterns.is_separators(repeat) {
            return self.add(body, from);
        }
        let entry = self.new_state();
        self.link(from, entry);
        let suffix = Some(Suffix::Loop(repeat));
        let items = patterns.items(body);
        let end = if self.planner.is_suffix_loop(repeat) {
            self.add_region(body, entry, true, suffix)
        } else if self.planner.ends_rounds_with_operator(repeat) {
            let operand = self.add(items[0], entry);
            self.add_region(items[1], operand, true, suffix)
        } else if let Some(round) = self.planner.round_of(repeat) {
            self.planner.folds[repeat].get_or_insert(Fold::Round {
                body: patterns.range_of(&items[round.clone()]),
                first_round: None,
            });
            let before = self.add_sequence(&items[..round.start], entry);
            let subtree = self.add_piece(Piece::Round, &items[round.clone()], before);
            self.add_sequence(&items[round.end..], subtree)
        } else if let Some(statement) = self.planner.empty_statement_of(repeat) {
            // A round with no statement could be left out, so its separator is optional.
            self.has_empty_statements = true;
            items.iter().fold(entry, |state, &item| {
                if item == statement {
                    self.add_nonempty(item, state)
                } else {
                    self.add(item, state)
                }
            })
        } else {
            self.add(body, entry)
        };
        self.link(end, entry);
        match patterns.grammar.exprs[repeat] {
            Expr::Repeat(_, Quantifier::OneOrMore) => self.join(end, end),
            _ => self.join(from, end),
        }
    }

    fn add_nonempty(&mut self, statement: ExprId, from: StateId) -> StateId {
        match self.planner.patterns.grammar.exprs[statement] {
            Expr::Call(rule) => self.add_call(statement, rule, from),
            Expr::Repeat(body, Quantifier::ZeroOrOne) => self.add(body, from),
            _ => self.add(statement, from),
        }
    }

    fn add_sequence(&mut self, items: &[ExprId], from: StateId) -> StateId {
        let mut state = from;
        let mut index = 0;
        while index < items.len() {
            let (count, exit) = self.add_next_items(items, index, state);
            index += count;
            state = exit;
        }
        state
    }

    /// Adds the item at `index`, with those after it that belong to it, and says how many it took.
    fn add_next_items(
        &mut self,
        items: &[ExprId],
        index: usize,
        from: StateId,
    ) -> (usize, StateId) {
        let patterns = self.planner.patterns;
        let rest = &items[index..];
        if let Some((count, repeat)) = self.planner.first_round_at(rest)
            && let Some(round) = self.planner.round_of(repeat)
            && let Some(body) = patterns.loop_body(repeat)
        {
            self.planner.folds[repeat] = Some(Fold::Round {
                body: patterns.range_of(&patterns.items(body)[round]),
                first_round: Some(patterns.range_of(&rest[..count])),
            });
            return (count, self.add_piece(Piece::Round, &rest[..count], from));
        }
        if let Some(count) = self.planner.group_at(items, index) {
            self.planner.parts[rest[0]] = Part::Grouping;
            self.planner.parts[rest[count - 1]] = Part::Grouping;
            let inside = &rest[1..count - 1];
            let exit = match *inside {
                [only] => self.add(only, from),
                _ => self.add_chain_piece(inside, from),
            };
            return (count, exit);
        }
        if let Some(count) = self.planner.chain_at(items, index) {
            return (count, self.add_chain_piece(&rest[..count], from));
        }
        if let [first, repeat, ..] = *rest
            && let Some(statement) = self.planner.empty_statement_of(repeat)
            && patterns.grammar.are_alike(&[first], &[statement])
            && patterns.item_before(statement) != Some(first)
        {
            // Without its empty statements, `s { ';' s }` is `[ s { ';' s } ]`.
            let after_first = self.add_nonempty(first, from);
            let end = self.add(repeat, after_first);
            return (2, self.join(from, end));
        }
        (1, self.add(rest[0], from))
    }

    fn add_chain_piece(&mut self, items: &[ExprId], from: StateId) -> StateId {
        let patterns = self.planner.patterns;
        let info = &patterns.grammar.expr_info;
        let begins_alternative = patterns.item_before(items[0]).is_none()
            && (info[items[0]].parent).is_some_and(|parent| info[parent].is_alternative);
        let first = (!begins_alternative).then(|| *patterns.range_of(items).start());
        for &item in items {
            if self.planner.is_suffix(item) {
                self.planner.folds[item] = Some(Fold::Operators { first });
            }
        }
        self.add_piece(Piece::Chain, items, from)
    }

    fn add_chain(&mut self, items: &[ExprId], from: StateId) -> StateId {
        let patterns = self.planner.patterns;
        let mut state = from;
        for (index, &item) in items.iter().enumerate() {
            let mut roles = patterns.tokens(item).iter().map(|&t| patterns.role(t));
            // A sign between two operands of a chain is the first round of its loop.
            state = if index > 0 && roles.any(|role| role == Role::Operator) {
                self.add_region(item, state, true, None)
            } else {
                self.add(item, state)
            };
        }
        state
    }
}
