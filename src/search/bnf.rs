//! A grammar as plain productions. Each group, option and loop becomes a nonterminal:
//!
//! ```text
//! sum ::= term { '+' term }       sum → term R      R → '+' term R      R → ε
//! ```
//!
//! So a sentence has as many parses here as there. A predicate is left out, which can only add
//! parses. So are the rules that the start does not reach, and the productions that match nothing.

use rustc_hash::FxHashMap;

use crate::grammar::{Expr, ExprId, Quantifier, TerminalId};
use crate::language::Language;
use crate::util::{Arena, Id, index_type};

index_type!(NonterminalId(u32));
index_type!(ProductionId(u32));
index_type!(
    /// The items of a production are numbered in a row.
    ItemId(u32)
);

/// A number of tokens. A grammar can double it with each rule, so sums of it must saturate.
pub type Length = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
}

#[derive(Debug)]
pub struct Nonterminal {
    /// The rule's body, the group or the repetition.
    pub expr: ExprId,
    pub productions: Vec<ProductionId>,
    /// That of its shortest sentence.
    pub length: Length,
}

#[derive(Debug)]
pub struct Production {
    pub head: NonterminalId,
    pub symbols: Vec<Symbol>,
    /// The alternative, or the repetition, that it comes from.
    pub expr: ExprId,
    pub first_item: ItemId,
}

/// A production with a dot in it.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub production: ProductionId,
    /// How many symbols stand before the dot.
    pub dot: usize,
    pub next: Option<Symbol>,
    /// That of the shortest sentence of all that stands after the dot.
    pub rest_length: Length,
}

#[derive(Debug, Default)]
pub struct Bnf {
    /// The first stands for a whole input, and has the first production.
    pub nonterminals: Arena<NonterminalId, Nonterminal>,
    pub productions: Arena<ProductionId, Production>,
    pub items: Arena<ItemId, Item>,
}

impl ItemId {
    /// The item with the dot one symbol further on.
    pub fn advanced(self) -> Self {
        Self::new(self.index() + 1)
    }
}

impl Production {
    pub fn last_item(&self) -> ItemId {
        ItemId::new(self.first_item.index() + self.symbols.len())
    }
}

impl Bnf {
    pub fn start() -> NonterminalId {
        NonterminalId::new(0)
    }

    pub fn of(language: &Language) -> Self {
        let mut builder = Builder {
            language,
            bnf: Self::default(),
            sources: Vec::new(),
            known: FxHashMap::default(),
        };
        builder.nonterminal(Source::Body(language.grammar.root));
        let mut done = 0;
        while let Some(&source) = builder.sources.get(done) {
            builder.add_productions(NonterminalId::new(done), source);
            done += 1;
        }
        builder.bnf
    }

    pub fn length(&self, symbol: Symbol) -> Length {
        match symbol {
            Symbol::Terminal(_) => 1,
            Symbol::Nonterminal(id) => self.nonterminals[id].length,
        }
    }

    pub fn head_of(&self, item: ItemId) -> NonterminalId {
        self.productions[self.items[item].production].head
    }

    /// The items that have their dot before all of a production of a nonterminal.
    pub fn first_items(&self, head: NonterminalId) -> impl Iterator<Item = ItemId> {
        let productions = &self.nonterminals[head].productions;
        productions
            .iter()
            .map(|&production| self.productions[production].first_item)
    }
}

/// What a nonterminal is made from.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Source {
    /// The body of a rule, or a group: a production for each alternative.
    Body(ExprId),
    /// The rounds of a repetition that need not be there.
    Rounds(ExprId),
}

struct Builder<'a> {
    language: &'a Language,
    bnf: Bnf,
    /// For each nonterminal.
    sources: Vec<Source>,
    known: FxHashMap<Source, NonterminalId>,
}

impl Builder<'_> {
    fn nonterminal(&mut self, source: Source) -> Symbol {
        let id = *self.known.entry(source).or_insert_with(|| {
            let (expr, length) = match source {
                Source::Body(expr) => (expr, self.language.shortest.length(expr)),
                Source::Rounds(expr) => (expr, Some(0)),
            };
            self.sources.push(source);
            self.bnf.nonterminals.push(Nonterminal {
                expr,
                productions: Vec::new(),
                length: length
                    .and_then(|length| length.try_into().ok())
                    .unwrap_or(Length::MAX),
            })
        });
        Symbol::Nonterminal(id)
    }

    fn add_productions(&mut self, head: NonterminalId, source: Source) {
        let Language {
            grammar, shortest, ..
        } = self.language;
        let (Source::Body(expr) | Source::Rounds(expr)) = source;
        match (source, &grammar.exprs[expr]) {
            (Source::Rounds(_), &Expr::Repeat(body, quantifier)) => {
                if shortest.length(body).is_some() {
                    let mut symbols = self.symbols(body);
                    if quantifier != Quantifier::ZeroOrOne {
                        symbols.push(Symbol::Nonterminal(head));
                    }
                    self.add(head, symbols, expr);
                }
                self.add(head, Vec::new(), expr);
            }
            (_, other) => {
                let alternatives = match other {
                    Expr::Choice(alternatives) => &alternatives[..],
                    _ => std::slice::from_ref(&expr),
                };
                for &alternative in alternatives {
                    if shortest.length(alternative).is_some() {
                        let symbols = self.symbols(alternative);
                        self.add(head, symbols, alternative);
                    }
                }
            }
        }
    }

    fn symbols(&mut self, expr: ExprId) -> Vec<Symbol> {
        let grammar = &self.language.grammar;
        match &grammar.exprs[expr] {
            &Expr::Terminal(terminal) => vec![Symbol::Terminal(terminal)],
            &Expr::Call(rule) => vec![self.nonterminal(Source::Body(grammar.rules[rule].body))],
            Expr::Sequence(items) => items.iter().flat_map(|&item| self.symbols(item)).collect(),
            Expr::Choice(_) => vec![self.nonterminal(Source::Body(expr))],
            &Expr::Repeat(body, Quantifier::OneOrMore) => {
                let mut symbols = self.symbols(body);
                symbols.push(self.nonterminal(Source::Rounds(expr)));
                symbols
            }
            Expr::Repeat(..) => vec![self.nonterminal(Source::Rounds(expr))],
            Expr::Predicate(..) | Expr::Empty | Expr::Fail => Vec::new(),
        }
    }

    fn add(&mut self, head: NonterminalId, symbols: Vec<Symbol>, expr: ExprId) {
        let bnf = &mut self.bnf;
        let production = bnf.productions.next_id();
        let first_item = bnf.items.next_id();
        let mut rest_lengths: Vec<Length> = vec![0; symbols.len() + 1];
        for (dot, &symbol) in symbols.iter().enumerate().rev() {
            rest_lengths[dot] = rest_lengths[dot + 1].saturating_add(bnf.length(symbol));
        }
        for (dot, rest_length) in rest_lengths.into_iter().enumerate() {
            bnf.items.push(Item {
                production,
                dot,
                next: symbols.get(dot).copied(),
                rest_length,
            });
        }
        bnf.nonterminals[head].productions.push(production);
        bnf.productions.push(Production {
            head,
            symbols,
            expr,
            first_item,
        });
    }
}
