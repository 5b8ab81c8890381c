//! The sentential forms of a derivation.

use super::{Derivation, NodeId, Rows, Symbol, SymbolNames};
use crate::text::{Grid, Highlight, Line};
use crate::util::Id;

/// Which rule of a form is replaced next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DerivationOrder {
    Leftmost,
    Rightmost,
}

#[derive(Debug)]
pub struct SententialForm {
    pub symbols: Vec<Symbol>,
    /// None for the first form.
    pub replacement: Option<Replacement>,
}

/// How a form comes from the one before.
#[derive(Debug)]
pub struct Replacement {
    rule: Symbol,
    /// Where the symbols that replace it stand in the new form.
    pub place: std::ops::Range<usize>,
    /// The parser's step that called the rule.
    pub step: usize,
}

impl DerivationOrder {
    pub fn name(self) -> &'static str {
        match self {
            Self::Leftmost => "leftmost",
            Self::Rightmost => "rightmost",
        }
    }
}

impl Derivation<'_> {
    /// For a rejected input, they end where a rule is next that the parser never got to.
    pub fn forms(&self, order: DerivationOrder, most_symbols: usize) -> Rows<SententialForm> {
        let grammar = &self.analysis.language.grammar;
        let is_nonterminal =
            |&node: &NodeId| grammar.terminal(self.nodes[node].symbol.expr()).is_none();
        let mut form = vec![NodeId::new(0)];
        let mut replacement = None;
        let mut rows = Vec::new();
        let mut symbols = 0;
        loop {
            symbols += form.len() + 1;
            if symbols > most_symbols {
                return Rows {
                    rows,
                    is_cut_short: true,
                };
            }
            rows.push(SententialForm {
                symbols: form.iter().map(|&node| self.nodes[node].symbol).collect(),
                replacement,
            });
            let next = match order {
                DerivationOrder::Leftmost => form.iter().position(is_nonterminal),
                DerivationOrder::Rightmost => form.iter().rposition(is_nonterminal),
            };
            let Some(index) = next.filter(|&index| self.nodes[form[index]].children.is_some())
            else {
                return Rows {
                    rows,
                    is_cut_short: false,
                };
            };
            let node = &self.nodes[form[index]];
            let body = self.body_of(form[index]);
            replacement = Some(Replacement {
                rule: node.symbol,
                place: index..index + body.len(),
                step: node.step,
            });
            form.splice(index..=index, body);
        }
    }

    /// The children of a rule, with each group and loop as it turned out.
    fn body_of(&self, rule: NodeId) -> Vec<NodeId> {
        let grammar = &self.analysis.language.grammar;
        let mut body = Vec::new();
        let mut pending = vec![rule];
        while let Some(id) = pending.pop() {
            let node = &self.nodes[id];
            match &node.children {
                Some(children) if id == rule || grammar.callee(node.symbol.expr()).is_none() => {
                    pending.extend(children.iter().rev());
                }
                _ => body.push(id),
            }
        }
        body
    }
}

impl SententialForm {
    /// After the first form, it starts with `⇒`.
    pub fn line(&self, names: &SymbolNames) -> Line {
        let arrow = if self.replacement.is_some() {
            "⇒ "
        } else {
            "  "
        };
        Line::of(Highlight::Faint, arrow).then(names.row(&self.symbols))
    }

    /// The production that gave it.
    pub fn production(&self, names: &SymbolNames) -> Option<Line> {
        let Replacement { rule, place, .. } = self.replacement.as_ref()?;
        Some(names.production(*rule, &self.symbols[place.clone()]))
    }

    pub fn grid(forms: &[Self], order: DerivationOrder, names: &SymbolNames) -> Grid {
        let row = |form: &Self| vec![form.line(names), form.production(names).unwrap_or_default()];
        let headings = [format!("{} derivation", order.name()), "by".to_owned()];
        let mut grid = Grid::new(headings.map(Line::plain), forms.iter().map(row));
        grid.notes = names.legend(forms.iter().flat_map(|form| form.symbols.iter().copied()));
        grid
    }
}
