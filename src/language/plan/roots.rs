//! What each rule can return, judged by the root of the tree alone. Two subtrees can be mistaken
//! for each other only if they can have the same root.

use super::Part;
use super::automaton::{Automata, Automaton, AutomatonId, Piece, Position, Symbol};
use super::paths::{PathResult, Paths, Vertex};
use super::planner::{OverBudget, Planner};
use crate::grammar::{Role, RuleId, TerminalId};
use crate::lexer::TokenKindId;
use crate::util::{Arena, Id, graph};

const WORDS: usize = 16;

/// A set of roots. In a very large grammar several roots share a bit, so that more sets seem to
/// overlap, and more punctuation is kept.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct RootSet([u64; WORDS]);

enum Root {
    Call,
    Index,
    Leaf(TokenKindId),
    Operator(TokenKindId),
    Rule(RuleId),
    Round(RuleId),
}

impl RootSet {
    pub const ALL: Self = Self([u64::MAX; WORDS]);

    fn insert(&mut self, root: Root) {
        // Tokens are numbered from the first bit upwards, and rules from the last downwards.
        let bits = 64 * WORDS;
        let bit = match root {
            Root::Call => 0,
            Root::Index => 1,
            Root::Leaf(kind) => (2 + 2 * kind.index()) % bits,
            Root::Operator(kind) => (3 + 2 * kind.index()) % bits,
            Root::Rule(rule) => bits - 1 - 2 * rule.index() % bits,
            Root::Round(rule) => bits - 2 - 2 * rule.index() % bits,
        };
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    fn of_tokens(
        terminals: &[TerminalId],
        planner: &Planner,
        root: fn(TokenKindId) -> Root,
    ) -> Self {
        let mut set = Self::default();
        for &terminal in terminals {
            for &kind in &planner.patterns.kinds[terminal] {
                set.insert(root(kind));
            }
        }
        set
    }

    /// The roots of the nodes that the operators of an automaton make.
    pub fn of_operations(automaton: &Automaton, planner: &Planner) -> Self {
        let mut set = Self::default();
        for position in automaton.positions.iter() {
            match planner.part_at(position) {
                Part::Call => set.insert(Root::Call),
                Part::Index => set.insert(Root::Index),
                part if part.is_operator() => {
                    set.add(&Self::of_tokens(
                        position.terminals(),
                        planner,
                        Root::Operator,
                    ));
                }
                _ => {}
            }
        }
        set
    }

    pub fn add(&mut self, other: &Self) {
        for (word, more) in self.0.iter_mut().zip(other.0) {
            *word |= more;
        }
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.0
            .iter()
            .zip(other.0)
            .any(|(one, other)| one & other != 0)
    }
}

/// The roots that something can return, for each separator that it may have dropped at its end.
/// With `stmt ::= call ';' | block`, a call has `;` and a block has none.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Returns(Vec<(Option<TerminalId>, RootSet)>);

impl Returns {
    fn add(&mut self, terminator: Option<TerminalId>, roots: &RootSet) {
        match self.0.iter_mut().find(|(known, _)| *known == terminator) {
            Some((_, known)) => known.add(roots),
            None => self.0.push((terminator, *roots)),
        }
    }

    pub fn roots(&self) -> RootSet {
        let mut all = RootSet::default();
        for (_, roots) in &self.0 {
            all.add(roots);
        }
        all
    }

    /// The roots that the two have in common, but with terminators that are `different`.
    pub fn clash(
        &self,
        other: &Self,
        different: impl Fn(Option<TerminalId>, Option<TerminalId>) -> bool,
    ) -> Option<RootSet> {
        for (terminator, roots) in &self.0 {
            for (other_terminator, other_roots) in &other.0 {
                if different(*terminator, *other_terminator) && roots.overlaps(other_roots) {
                    return Some(RootSet(std::array::from_fn(|word| {
                        roots.0[word] & other_roots.0[word]
                    })));
                }
            }
        }
        None
    }
}

pub struct Roots {
    pub returns: Arena<AutomatonId, Returns>,
    /// The leaves that are a sign or punctuation.
    signs: RootSet,
}

impl Roots {
    pub fn of(
        automata: &Automata,
        paths: &Arena<AutomatonId, Paths>,
        planner: &Planner,
    ) -> Result<Self, OverBudget> {
        let patterns = planner.patterns;
        let mut signs: Vec<TerminalId> = patterns.grammar.terminals.ids().collect();
        signs.retain(|&each| !matches!(patterns.role(each), Role::Operand | Role::Keyword));
        let mut roots = Self {
            returns: automata.side_table(Returns::default()),
            signs: RootSet::of_tokens(&signs, planner, Root::Leaf),
        };
        let passed_up = |(automaton, paths): (&Automaton, &Paths)| {
            let children = paths.vertices.iter().filter_map(|vertex| {
                let Some(PathResult::Child(child)) = vertex.outcome else {
                    return None;
                };
                match automaton.positions[child].symbol {
                    Symbol::Tree(tree) => Some(tree.index()),
                    Symbol::Token(_) => None,
                }
            });
            children.collect()
        };
        let edges: Vec<Vec<usize>> = automata.iter().zip(paths.iter()).map(passed_up).collect();
        for component in graph::components(&edges) {
            let mut is_settled = false;
            while !is_settled {
                is_settled = true;
                for id in component.iter().map(|&index| AutomatonId::new(index)) {
                    planner.spend(paths[id].vertices.len())?;
                    let returns = roots.collect(&automata[id], &paths[id], planner);
                    if returns != roots.returns[id] {
                        roots.returns[id] = returns;
                        is_settled = !graph::is_cycle(&edges, &component);
                    }
                }
            }
        }
        Ok(roots)
    }

    /// What an automaton returns, as far as that of its children is known.
    fn collect(&self, automaton: &Automaton, paths: &Paths, planner: &Planner) -> Returns {
        let mut returns = Returns::default();
        if automaton.piece == Piece::Rule && planner.callees[automaton.rule].has_action {
            returns.add(None, &RootSet::ALL);
        }
        let operations = RootSet::of_operations(automaton, planner);
        let node = Self::of_nodes(automaton, planner);
        for vertex in &paths.vertices {
            let built = match vertex.outcome {
                Some(PathResult::Child(child)) => self.at(&automaton.positions[child], planner),
                Some(PathResult::Operation) => Returns(vec![(None, operations)]),
                Some(PathResult::Node | PathResult::LostSeparator | PathResult::NoExpression) => {
                    returns.add(None, &node);
                    continue;
                }
                _ => continue,
            };
            let terminators = terminators_at(vertex, automaton);
            for (inner, roots) in &built.0 {
                if terminators.is_empty() {
                    returns.add(*inner, roots);
                }
                for &terminator in terminators {
                    returns.add(Some(terminator), roots);
                }
            }
        }
        if automaton.has_empty_statements || paths.can_build(PathResult::Text) {
            // A leaf of punctuation, such as `[]`, is known by its tokens.
            let mut text = RootSet::default();
            for position in automaton.positions.iter() {
                if planner.part_at(position).is_erased() {
                    text.add(&RootSet::of_tokens(
                        position.terminals(),
                        planner,
                        Root::Leaf,
                    ));
                }
            }
            returns.add(None, &text);
        }
        returns.0.sort_by_key(|&(terminator, _)| terminator);
        returns
    }

    /// The roots of the nodes that are named after a rule. Its rounds all have one label, but one
    /// that begins with a keyword is known by that: `'procedure' id` is never `id '=' num`.
    fn of_nodes(automaton: &Automaton, planner: &Planner) -> RootSet {
        let mut roots = RootSet::default();
        if automaton.piece != Piece::Round {
            roots.insert(Root::Rule(automaton.rule));
            return roots;
        }
        for &first in &automaton.start.positions {
            let position = &automaton.positions[first];
            let patterns = planner.patterns;
            let is_keyword = |&each: &TerminalId| patterns.role(each) == Role::Keyword;
            let mut first_tokens: Vec<TerminalId> = patterns.sets.first(position.expr).collect();
            if !first_tokens.iter().all(is_keyword) {
                roots.insert(Root::Round(automaton.rule));
            }
            first_tokens.retain(is_keyword);
            roots.add(&RootSet::of_tokens(&first_tokens, planner, Root::Leaf));
        }
        roots
    }

    /// What can stand at a position.
    pub fn at(&self, position: &Position, planner: &Planner) -> Returns {
        match &position.symbol {
            &Symbol::Tree(tree) => self.returns[tree].clone(),
            Symbol::Token(terminals) => Returns(vec![(
                None,
                RootSet::of_tokens(terminals, planner, Root::Leaf),
            )]),
        }
    }

    pub fn can_be_terminated(&self, tree: AutomatonId) -> bool {
        let mut returns = self.returns[tree].0.iter();
        returns.any(|(terminator, _)| terminator.is_some())
    }

    pub fn can_be_sign(&self, tree: AutomatonId) -> bool {
        // What an action builds is unknown, and is no sign.
        let roots = self.returns[tree].roots();
        roots != RootSet::ALL && roots.overlaps(&self.signs)
    }
}

fn terminators_at<'a>(vertex: &Vertex, automaton: &'a Automaton) -> &'a [TerminalId] {
    match vertex.terminator {
        Some(terminator) => automaton.positions[terminator].terminals(),
        None => &[],
    }
}
