//! What each path through an automaton builds. The automaton is run together with a small
//! recogniser of expressions, so that a sign is an operator only if all its paths are expressions.

use rustc_hash::FxHashMap;

use super::Part;
use super::automaton::{Automaton, Piece, Position, PositionId, Successors, Symbol};
use super::planner::{OverBudget, Planner};
use super::roots::Roots;
use crate::grammar::{Role, TerminalId};
use crate::util::graph;

/// The paths through an automaton, as a graph in which every path to a vertex builds the same.
/// Vertex 0 is the start.
pub struct Paths {
    pub vertices: Vec<Vertex>,
    pub successors: Vec<Vec<usize>>,
}

pub struct Vertex {
    pub position: Option<PositionId>,
    /// What is built if the path ends here, where it can.
    pub outcome: Option<PathResult>,
    /// The separator that the path ends in.
    pub terminator: Option<PositionId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathResult {
    Nothing,
    /// Punctuation with no child is one leaf: `[]`.
    Text,
    /// The one child is passed up.
    Child(PositionId),
    Operation,
    /// A node with the name of the rule.
    Node,
    /// One child would be passed up without a separator that may matter, as in `',' e`.
    LostSeparator,
    /// Signs are taken for operators in something that is no expression.
    NoExpression,
}

/// What has been seen of a path.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Seen {
    children: Children,
    form: Form,
    parentheses: Parentheses,
    has_operator: bool,
    terminator: Option<PositionId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Children {
    None,
    OnlySeparators,
    OnlyPunctuation,
    One(PositionId),
    OneAndSeparators,
    /// Several, or one with punctuation that only a node can stand for.
    NeedNode,
}

/// The states of the recogniser of expressions, each with an example of what leads to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    Start,
    /// `return`
    Keyword,
    /// `x`, `f(x)`, `a.b`
    Operand,
    /// `-`
    Sign,
    /// `-x`
    Signed,
    /// `a .`
    Dot,
    /// `-a .`
    SignedDot,
    /// `x <`
    Infix,
    /// `x +` in a loop
    RepeatedInfix,
    /// `x + y` in a loop, or `x!`
    Chain,
    /// `f(`
    Arguments(Closer),
    /// `f(x`
    Argument(Closer),
    /// `f(x,` or `a[`
    NeedsArgument(Closer),
    /// `+` in Polish notation
    Polish,
    /// `+ x`
    PolishOperands,
    /// `x y`
    Operands,
    /// `x < y`, `x y +`
    Complete,
    Invalid,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Closer {
    Parenthesis,
    /// That of `print(x)`. What follows it is no suffix: `fun (x) => x`.
    LastParenthesis,
    Bracket,
}

/// The parentheses around a whole operation, as in `'(' e '+' e ')'`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Parentheses {
    None,
    Open,
    Closed,
}

impl Paths {
    /// `roots` says what the calls can return. Without it, each is taken to return a plain operand.
    pub fn of(
        automaton: &Automaton,
        planner: &Planner,
        roots: Option<&Roots>,
    ) -> Result<Self, OverBudget> {
        let start = Seen {
            children: Children::None,
            form: Form::Start,
            parentheses: Parentheses::None,
            has_operator: false,
            terminator: None,
        };
        let reader = Reader {
            automaton,
            planner,
            roots,
        };
        let mut states = vec![(None, start)];
        let mut numbers = FxHashMap::default();
        let mut paths = Self {
            vertices: Vec::new(),
            successors: Vec::new(),
        };
        while let Some(&(position, seen)) = states.get(paths.vertices.len()) {
            let next: &Successors = match position {
                Some(position) => &automaton.positions[position].next,
                None => &automaton.start,
            };
            planner.spend(1 + next.positions.len())?;
            let mut successors = Vec::new();
            for &id in &next.positions {
                for after in [Some(reader.read(seen, id)), reader.read_lone_sign(seen, id)] {
                    let Some(after) = after else { continue };
                    successors.push(*numbers.entry((id, after)).or_insert_with(|| {
                        states.push((Some(id), after));
                        states.len() - 1
                    }));
                }
            }
            paths.successors.push(successors);
            paths.vertices.push(Vertex {
                position,
                outcome: next.may_end.then(|| reader.outcome(seen)),
                terminator: seen.terminator,
            });
        }
        Ok(paths)
    }

    pub fn can_build(&self, outcome: PathResult) -> bool {
        let mut vertices = self.vertices.iter();
        vertices.any(|vertex| vertex.outcome == Some(outcome))
    }

    /// Which vertices lie on a path with this outcome.
    pub fn leading_to(&self, outcome: PathResult) -> Vec<bool> {
        let mut predecessors = vec![Vec::new(); self.vertices.len()];
        for (from, successors) in self.successors.iter().enumerate() {
            for &to in successors {
                predecessors[to].push(from);
            }
        }
        let mut leads = vec![false; self.vertices.len()];
        for (index, vertex) in self.vertices.iter().enumerate() {
            if vertex.outcome == Some(outcome) {
                graph::post_order(&predecessors, index, &mut leads);
            }
        }
        leads
    }

    /// The positions on the paths with this outcome.
    pub fn positions_of(&self, outcome: PathResult) -> Vec<PositionId> {
        if !self.can_build(outcome) {
            return Vec::new();
        }
        let vertices = self.vertices.iter().zip(self.leading_to(outcome));
        let on_path = vertices.filter(|&(_, leads)| leads);
        on_path.filter_map(|(vertex, _)| vertex.position).collect()
    }
}

struct Reader<'a> {
    automaton: &'a Automaton,
    planner: &'a Planner<'a>,
    roots: Option<&'a Roots>,
}

impl Reader<'_> {
    fn outcome(&self, seen: Seen) -> PathResult {
        let is_complete = match seen.form {
            Form::Operand | Form::Signed | Form::Chain | Form::PolishOperands | Form::Complete => {
                seen.parentheses != Parentheses::Open
            }
            _ => false,
        };
        let is_chain = self.automaton.piece == Piece::Chain;
        match seen.children {
            _ if is_chain && seen.terminator.is_some() => PathResult::NoExpression,
            Children::One(only) if !seen.has_operator || seen.terminator.is_none() => {
                PathResult::Child(only)
            }
            _ if seen.has_operator && is_complete => PathResult::Operation,
            _ if seen.has_operator || is_chain => PathResult::NoExpression,
            Children::None => PathResult::Nothing,
            Children::OnlySeparators | Children::OnlyPunctuation => PathResult::Text,
            Children::OneAndSeparators => PathResult::LostSeparator,
            Children::One(_) | Children::NeedNode => PathResult::Node,
        }
    }

    fn read(&self, seen: Seen, id: PositionId) -> Seen {
        let position = &self.automaton.positions[id];
        let part = self.planner.part_at(position);
        let mut next = Seen {
            children: self.count(seen, id, part),
            has_operator: seen.has_operator || part.is_operator(),
            terminator: (part == Part::Separator).then_some(id),
            ..seen
        };
        let is_in_brackets = matches!(
            seen.form,
            Form::Arguments(_) | Form::Argument(_) | Form::NeedsArgument(_)
        );
        let patterns = self.planner.patterns;
        let follows_separator = seen.terminator.is_some_and(|separator| {
            let terminals = self.automaton.positions[separator].terminals();
            part == Part::Separator || !terminals.iter().all(|&t| patterns.is_white_space(t))
        });
        let is_parenthesis = |text| part == Part::Dropped && patterns.spells(position.expr, text);

        if is_in_brackets {
            next.form = self.read_argument(seen.form, position, part);
            next.terminator = None;
        } else if follows_separator {
            next.form = Form::Invalid;
        } else if part == Part::Separator {
            if seen.form == Form::Start {
                next.form = Form::Invalid;
            }
        } else if seen.parentheses == Parentheses::Closed {
            next.form = Form::Invalid;
        } else if is_parenthesis("(") && seen.children == Children::None {
            next.parentheses = Parentheses::Open;
        } else if is_parenthesis(")") && seen.parentheses == Parentheses::Open {
            next.parentheses = Parentheses::Closed;
            // `(+)` has its operands, of which there are none.
            if seen.form == Form::Polish {
                next.form = Form::Complete;
            }
        } else {
            next.form = self.read_form(seen.form, position, part);
        }
        next
    }

    /// A sign is no operand of a prefix operator. Where a call returns one alone, as in `'-' e`
    /// with `e ::= id | '*'`, the two are leaves of a node.
    fn read_lone_sign(&self, seen: Seen, id: PositionId) -> Option<Seen> {
        let Symbol::Tree(tree) = self.automaton.positions[id].symbol else {
            return None;
        };
        (seen.form == Form::Sign && self.roots?.can_be_sign(tree)).then_some(Seen {
            children: Children::NeedNode,
            form: Form::Invalid,
            has_operator: false,
            terminator: None,
            ..seen
        })
    }

    fn count(&self, seen: Seen, id: PositionId, part: Part) -> Children {
        match (part, seen.children) {
            (Part::Separator, Children::None) => Children::OnlySeparators,
            (Part::Separator, Children::One(only)) => {
                let is_second = seen.terminator.is_some()
                    || (self.is_terminated(&self.automaton.positions[only])
                        && !self.is_whole_program());
                if is_second {
                    Children::OneAndSeparators
                } else {
                    Children::One(only)
                }
            }
            (Part::Separator, same) => same,
            (
                Part::Dropped,
                Children::None | Children::OnlySeparators | Children::OnlyPunctuation,
            ) => Children::OnlyPunctuation,
            (Part::Dropped, _) => Children::NeedNode,
            (_, Children::None) => Children::One(id),
            (_, Children::OnlySeparators) => Children::OneAndSeparators,
            _ => Children::NeedNode,
        }
    }

    /// Whether this is `program ::= block '.'`. No other rule sees what that drops.
    fn is_whole_program(&self) -> bool {
        self.automaton.piece == Piece::Rule
            && self.automaton.positions.len() == 2
            && !self.planner.callees[self.automaton.rule].is_called
    }

    /// Whether a call may have dropped a separator at its end. That makes it a statement.
    fn is_terminated(&self, position: &Position) -> bool {
        match (&position.symbol, self.roots) {
            (&Symbol::Tree(tree), Some(roots)) => roots.can_be_terminated(tree),
            _ => false,
        }
    }

    fn read_argument(&self, form: Form, position: &Position, part: Part) -> Form {
        let patterns = self.planner.patterns;
        let is_operand = part == Part::Operand && !self.is_terminated(position);
        let is = |text| part.is_erased() && patterns.spells(position.expr, text);
        let closes = |closer| match closer {
            Closer::Parenthesis | Closer::LastParenthesis => part == Part::Dropped && is(")"),
            Closer::Bracket => part == Part::Dropped && is("]"),
        };
        match form {
            Form::Arguments(closer) | Form::NeedsArgument(closer) if is_operand => {
                Form::Argument(closer)
            }
            Form::Argument(closer) if is(",") => Form::NeedsArgument(closer),
            Form::Arguments(closer) | Form::Argument(closer) if closes(closer) => match closer {
                Closer::LastParenthesis => Form::Complete,
                _ => Form::Operand,
            },
            _ => Form::Invalid,
        }
    }

    fn read_form(&self, form: Form, position: &Position, part: Part) -> Form {
        let patterns = self.planner.patterns;
        if part == Part::Operand {
            return self.read_operand(form, position);
        }
        let is_any_of = |texts: &[&str]| {
            let is_listed = |&terminal: &TerminalId| texts.contains(&patterns.name(terminal));
            position.terminals().iter().all(is_listed)
        };
        let takes_left = form == Form::Operand || (form == Form::Chain && position.repeats);
        match (form, part) {
            (Form::Start | Form::Sign, Part::Prefix) => Form::Sign,
            (Form::Start, Part::Polish) => Form::Polish,
            (Form::Operands, Part::ReversePolish) => Form::Complete,
            (Form::Operand | Form::Keyword, Part::Infix) if is_any_of(&["."]) => Form::Dot,
            (Form::Keyword, Part::Infix) if is_any_of(&["=", ":="]) => Form::Infix,
            // `[ '-' ] int [ '.' int ]` is a number, and `'λ' id '.' e` is no expression.
            (Form::Signed, Part::Infix) if is_any_of(&["."]) => {
                if position.is_optional {
                    Form::SignedDot
                } else {
                    Form::Invalid
                }
            }
            (Form::Signed, Part::Infix) if position.repeats => Form::RepeatedInfix,
            (Form::Signed, Part::Infix) if position.is_optional => Form::Infix,
            (_, Part::Infix) if takes_left && position.repeats => Form::RepeatedInfix,
            (Form::Operand, Part::Infix) => Form::Infix,
            (_, Part::Postfix) if takes_left => Form::Chain,
            (Form::Keyword, Part::Call) => Form::Arguments(Closer::LastParenthesis),
            (_, Part::Call) if takes_left => Form::Arguments(Closer::Parenthesis),
            (_, Part::Index) if takes_left => Form::NeedsArgument(Closer::Bracket),
            _ => Form::Invalid,
        }
    }

    fn read_operand(&self, form: Form, position: &Position) -> Form {
        let patterns = self.planner.patterns;
        let is_keyword = matches!(position.terminals(), &[only] if patterns.is_reserved_word(only));
        let is_member = || {
            let mut first = patterns.sets.first(position.expr);
            first.all(|first| patterns.is_word(first) || patterns.role(first) != Role::Operand)
        };
        match form {
            _ if self.is_terminated(position) => Form::Invalid,
            Form::Start if is_keyword => Form::Keyword,
            Form::Start => Form::Operand,
            Form::Dot if is_member() => Form::Operand,
            Form::Dot | Form::Infix => Form::Complete,
            Form::RepeatedInfix => Form::Chain,
            Form::Sign | Form::SignedDot => Form::Signed,
            _ if is_keyword => Form::Invalid,
            Form::Polish | Form::PolishOperands => Form::PolishOperands,
            Form::Operand | Form::Operands => Form::Operands,
            _ => Form::Invalid,
        }
    }
}
