//! How two grammars group the operators of one sentence. Their ASTs may differ in much else, so only
//! this is compared: for each two operators that both have as nodes, whether one is under the other.

use crate::language::Language;
use crate::lexer::Token;
use crate::parser::{self, Parse, ParseOutcome};
use crate::source::Span;
use crate::tree::{Ast, LinearForm, NodeKind, ParseContext};
use crate::util::CancelToken;

/// Of a sentence with more parses, only so many are looked at.
const MOST_PARSES: u64 = 50;

/// A sentence as one language parses it.
#[derive(Debug)]
pub struct ParsedSentence<'a> {
    language: &'a Language,
    text: &'a str,
    tokens: Vec<Token>,
    parse: Parse,
}

/// The operators of one parse, each with all the text of its node.
struct Grouping {
    ast: Ast,
    operators: Vec<(Span, Span)>,
}

impl<'a> ParsedSentence<'a> {
    pub fn new(language: &'a Language, text: &'a str, cancel: &CancelToken) -> Self {
        let tokens = language.lexer.tokenize(text).unwrap_or_default();
        let parse = parser::parse(language, &tokens, language.strategy.into(), cancel);
        Self {
            language,
            text,
            tokens,
            parse,
        }
    }

    /// None if the parser met a limit, and so gave no answer.
    pub fn is_accepted(&self) -> Option<bool> {
        match self.parse.outcome {
            ParseOutcome::OverBudget(_) => None,
            outcome => Some(outcome == ParseOutcome::Accepted),
        }
    }

    /// About what it takes to parse it and to build its trees.
    pub fn work(&self) -> usize {
        let trees = self.parse.selectable_parses().min(MOST_PARSES) as usize;
        self.language.grammar.exprs.len() + self.parse.trace.len() + trees * 8 * self.tokens.len()
    }

    fn context(&self) -> ParseContext<'_> {
        ParseContext {
            language: self.language,
            text: self.text,
            tokens: &self.tokens,
        }
    }

    fn groupings(&self) -> Vec<Grouping> {
        let grouping = |number| {
            let ast = Ast::build(self.context(), &[], None, |builder| {
                self.parse.replay_abridged(number, self.language, builder);
            });
            let mut operators = Vec::new();
            let mut pending: Vec<_> = ast.root.into_iter().collect();
            while let Some(id) = pending.pop() {
                let node = &ast.nodes[id];
                if matches!(
                    node.kind,
                    NodeKind::Prefix | NodeKind::Postfix | NodeKind::Infix
                ) {
                    operators.push((node.anchor, node.span));
                }
                pending.extend(ast.links.children(id));
            }
            Grouping { ast, operators }
        };
        (0..self.parse.selectable_parses().min(MOST_PARSES))
            .map(grouping)
            .collect()
    }

    fn written(&self, grouping: &Grouping) -> String {
        let written = |root| {
            grouping
                .ast
                .linear_form(root, LinearForm::Grouping, self.context(), usize::MAX)
        };
        grouping.ast.root.map(written).unwrap_or_default()
    }
}

impl Grouping {
    fn agrees_with(&self, other: &Self) -> bool {
        let in_both = |&(anchor, own): &(Span, Span)| {
            let &(_, others) = other.operators.iter().find(|(same, _)| *same == anchor)?;
            Some((anchor, own, others))
        };
        let shared: Vec<_> = self.operators.iter().filter_map(in_both).collect();
        shared.iter().all(|&(_, own, others)| {
            shared
                .iter()
                .all(|&(anchor, ..)| own.covers(anchor) == others.covers(anchor))
        })
    }
}

/// A grouping by each side, written with parentheses, if one side has a grouping that the other
/// lacks. Only an ambiguous sentence has several.
pub fn regrouping(sides: &[ParsedSentence; 2]) -> Option<[String; 2]> {
    let groupings = sides.each_ref().map(ParsedSentence::groupings);
    [0, 1].into_iter().find_map(|side| {
        let other = 1 - side;
        let is_unmatched = |own: &&Grouping| {
            !groupings[other]
                .iter()
                .any(|others| own.agrees_with(others))
        };
        let mut written = [String::new(), String::new()];
        written[side] = sides[side].written(groupings[side].iter().find(is_unmatched)?);
        written[other] = sides[other].written(groupings[other].first()?);
        (sides[other].parse.selectable_parses() <= MOST_PARSES).then_some(written)
    })
}
