//! The grammar that the AST is built by, where that is not the one that the parser runs.
//!
//! With no lexer, the parser takes one character at a time, but a person wants a tree of words. So
//! each word of the grammar becomes one terminal here, and spacing and predicates are left out:
//!
//! ```text
//! the parser runs    sum ::= number _ '+' _ !'0' [0-9]+
//! the AST has        sum ::= «number»  '+'       «[0-9]+»
//! ```
//!
//! Every expression keeps its number, and one that is no longer reached becomes `∅`. `traits` tells
//! what is a word. A grammar with a lexer only loses its predicates.

mod traits;

use rustc_hash::FxHashMap;

use super::LookaheadSets;
use crate::grammar::{
    Abbreviation, Expr, ExprId, Grammar, Role, RuleId, ShortestSentences, Terminal, TerminalForm,
    TerminalId, ValueType,
};
use crate::lexer::{Lexer, TokenKind, TokenKindId};
use crate::notation::Directives;
use crate::parser::{Event, EventKind};
use crate::util::{Arena, Id};
use traits::{Shape, Survey};

#[derive(Debug)]
pub struct Words {
    pub grammar: Grammar,
    pub shortest: ShortestSentences,
    pub sets: LookaheadSets,
    pub kinds: Arena<TokenKindId, TokenKind>,
    /// False if the grammar has a lexer.
    pub joins_characters: bool,
    /// For each expression in a word, in spacing or in a predicate, the one that stands for that.
    word_of: Arena<ExprId, Option<ExprId>>,
    /// It is a whole word or an item of one, and not a part of that.
    is_outermost: Arena<ExprId, bool>,
    rules: Arena<RuleId, RuleRole>,
}

#[derive(Clone, Copy, Debug)]
struct RuleRole {
    is_declared: bool,
    is_word: bool,
    is_spacing: bool,
    is_silent: bool,
}

impl Words {
    pub fn of(
        grammar: &Grammar,
        directives: &Directives,
        shortest: &ShortestSentences,
        lexer: &Lexer,
    ) -> Option<Self> {
        let joins_characters = directives.characters && directives.words.is_some();
        if !joins_characters && !grammar.has_predicates() {
            return None;
        }
        let survey = joins_characters.then(|| Survey::of(grammar, directives, shortest, lexer));
        let rules = grammar
            .rules
            .ids()
            .map(|rule| RuleRole::of(rule, grammar, directives, survey.as_ref()))
            .collect();
        let mut cutter = Cutter {
            source: grammar,
            shortest,
            lexer,
            survey,
            rules,
            grammar: Grammar {
                exprs: grammar.exprs.side_table(Expr::Fail),
                ..grammar.clone()
            },
            word_of: grammar.exprs.side_table(None),
            is_outermost: grammar.exprs.side_table(false),
            terminal_ids: FxHashMap::default(),
            samples: Arena::default(),
        };
        if joins_characters {
            cutter.grammar.terminals = Arena::default();
        }
        cutter.cut();
        let is_flat = cutter
            .survey
            .as_ref()
            .is_some_and(|survey| !survey.is_recursive);
        if is_flat && directives.value_type == ValueType::None {
            // This describes a format such as a date, whose signs are no operators.
            for id in cutter.grammar.terminals.ids() {
                let terminal = &mut cutter.grammar.terminals[id];
                if terminal.role == Role::Operator {
                    terminal.role = Role::Keyword;
                    terminal.label = "sign".to_owned();
                }
            }
        }
        let kinds = if joins_characters {
            cutter.kinds()
        } else {
            lexer.kinds.clone()
        };
        let shortest = ShortestSentences::of(&cutter.grammar);
        Some(Self {
            sets: LookaheadSets::of(&cutter.grammar, &shortest, &kinds),
            grammar: cutter.grammar,
            shortest,
            kinds,
            joins_characters,
            word_of: cutter.word_of,
            is_outermost: cutter.is_outermost,
            rules: cutter.rules,
        })
    }

    /// The word, the spacing or the predicate that an expression belongs to.
    pub fn word_of(&self, expr: ExprId) -> Option<ExprId> {
        self.word_of[expr]
    }

    /// The same for an event. To try a word as an alternative, or to give it up, is no part of it.
    #[inline]
    pub fn word_at(&self, event: Event) -> Option<ExprId> {
        let is_around = matches!(event.kind, EventKind::Try | EventKind::Backtrack)
            && self.is_outermost[event.expr];
        if is_around {
            None
        } else {
            self.word_of[event.expr]
        }
    }

    /// Whether it is a real word, and not spacing or a predicate.
    pub fn is_terminal(&self, word: ExprId) -> bool {
        self.grammar.terminal(word).is_some()
    }

    /// With no lexer there is one kind for each terminal, after the special ones.
    pub fn kind_of(&self, word: ExprId) -> TokenKindId {
        let special = self.kinds.len() - self.grammar.terminals.len();
        self.grammar
            .terminal(word)
            .map_or(TokenKindId::unknown(), |terminal| {
                TokenKindId::new(special + terminal.index())
            })
    }

    /// Whether `%words` names a rule, which then has nothing but its text in the parse tree.
    pub fn is_declared(&self, rule: RuleId) -> bool {
        self.rules[rule].is_declared
    }

    /// Whether some call of a rule is outside every word.
    pub fn builds_tree(&self, rule: RuleId) -> bool {
        self.shortest
            .length(self.grammar.rules[rule].body)
            .is_some()
    }

    pub fn is_spacing(&self, rule: RuleId) -> bool {
        self.rules[rule].is_spacing
    }

    pub fn is_silent(&self, rule: RuleId) -> bool {
        self.rules[rule].is_silent
    }

    /// The words that can begin at a symbol of the parser's grammar, each with its number. None in
    /// the middle of a word.
    pub fn first_at(&self, source: &Grammar, symbol: ExprId) -> Option<Vec<(usize, &Terminal)>> {
        let expr = self.word_of[symbol].unwrap_or(symbol);
        let mut inside = source.enclosing(symbol).take_while(|&inner| inner != expr);
        let begins_word = source.enclosing(symbol).any(|outer| outer == expr)
            && inside.all(|inner| {
                source
                    .parent_and_index(inner)
                    .is_some_and(|(parent, index)| {
                        index == 0 || matches!(source.exprs[parent], Expr::Choice(_))
                    })
            });
        let is_left_out = self.word_of[symbol].is_some() && !self.is_terminal(expr);
        let is_reached = self.shortest.length(expr).is_some();
        (self.joins_characters && (is_left_out || begins_word && is_reached)).then(|| {
            self.sets
                .first(expr)
                .map(|id| (id.index(), &self.grammar.terminals[id]))
                .collect()
        })
    }
}

impl RuleRole {
    fn of(id: RuleId, grammar: &Grammar, directives: &Directives, survey: Option<&Survey>) -> Self {
        let rule = &grammar.rules[id];
        let traits = survey
            .map(|survey| survey.of_exprs[rule.body])
            .unwrap_or_default();
        let is_declared = directives
            .words
            .iter()
            .flatten()
            .any(|name| *name == rule.name);
        // `value ::= number | string` is a choice among words.
        let only_calls = traits.calls_word
            && rule
                .alternatives
                .iter()
                .all(|&each| grammar.callee(each).is_some());
        let has_action = rule
            .alternatives
            .iter()
            .any(|&each| grammar.expr_info[each].action.is_some());
        Self {
            is_declared,
            is_word: !has_action
                && !only_calls
                && (traits.is_word() || (is_declared && traits.is_open)),
            is_spacing: traits.is_spacing() || directives.spacing.contains(&rule.name),
            is_silent: directives.silent.contains(&rule.name),
        }
    }
}

/// Copies the parser's grammar from its root down, as far as the words.
struct Cutter<'a> {
    source: &'a Grammar,
    shortest: &'a ShortestSentences,
    lexer: &'a Lexer,
    survey: Option<Survey<'a>>,
    rules: Arena<RuleId, RuleRole>,
    grammar: Grammar,
    word_of: Arena<ExprId, Option<ExprId>>,
    is_outermost: Arena<ExprId, bool>,
    terminal_ids: FxHashMap<(TerminalForm, String), TerminalId>,
    samples: Arena<TerminalId, String>,
}

impl Cutter<'_> {
    fn cut(&mut self) {
        let source = self.source;
        let mut is_seen = source.rules.side_table(false);
        let mut pending = vec![source.root];
        while let Some(expr) = pending.pop() {
            if self.is_left_out(expr) {
                self.mark(&[expr], Expr::Empty);
            } else if self.is_word(expr) {
                self.add_word(&[expr]);
            } else if let Expr::Sequence(items) = &source.exprs[expr] {
                let kept = self.cut_sequence(items, &mut pending);
                self.grammar.exprs[expr] = if kept.is_empty() {
                    Expr::Empty
                } else {
                    Expr::Sequence(kept.into())
                };
            } else {
                self.grammar.exprs[expr] = source.exprs[expr].clone();
                pending.extend(source.exprs[expr].parts());
                let callee = source
                    .callee(expr)
                    .filter(|&rule| !std::mem::replace(&mut is_seen[rule], true));
                pending.extend(callee.map(|rule| source.rules[rule].body));
            }
        }
    }

    /// The items that stay. Pieces of a word that stand side by side become one.
    fn cut_sequence(&mut self, items: &[ExprId], pending: &mut Vec<ExprId>) -> Vec<ExprId> {
        let runs: Vec<&[ExprId]> = items
            .chunk_by(|&one, &next| self.is_piece(one) && self.is_piece(next))
            .collect();
        let mut kept = Vec::new();
        for run in runs {
            if run.len() > 1 && run.iter().any(|&item| self.is_open(item)) {
                self.add_word(run);
                kept.push(run[0]);
                continue;
            }
            for &item in run {
                if self.is_left_out(item) {
                    self.mark(&[item], Expr::Fail);
                } else {
                    kept.push(item);
                    pending.push(item);
                }
            }
        }
        kept
    }

    fn is_left_out(&self, expr: ExprId) -> bool {
        let is_spacing = self
            .survey
            .as_ref()
            .is_some_and(|survey| survey.of_exprs[expr].is_spacing());
        self.source.is_predicate(expr) || (is_spacing && !self.is_choice_of_rule(expr))
    }

    fn is_choice_of_rule(&self, expr: ExprId) -> bool {
        let info = &self.source.expr_info[expr];
        info.parent.is_none() && !info.is_alternative
    }

    fn is_piece(&self, expr: ExprId) -> bool {
        self.survey.as_ref().is_some_and(|survey| {
            survey.of_exprs[expr].shape == Shape::Word && !survey.of_exprs[expr].calls_word
        })
    }

    fn is_open(&self, expr: ExprId) -> bool {
        self.survey
            .as_ref()
            .is_some_and(|survey| survey.of_exprs[expr].is_open)
    }

    fn is_word(&self, expr: ExprId) -> bool {
        match self.source.exprs[expr] {
            _ if self.survey.is_none() || self.is_choice_of_rule(expr) => false,
            Expr::Terminal(_) => true,
            Expr::Call(rule) => self.rules[rule].is_word,
            _ => self.literal(expr).is_some() || (self.is_piece(expr) && self.is_open(expr)),
        }
    }

    fn literal(&self, expr: ExprId) -> Option<&str> {
        match self.source.expr_info[expr].abbreviation.as_deref() {
            Some(Abbreviation::Literal(text) | Abbreviation::Caseless(text)) => Some(text),
            _ => {
                let terminal = &self.source.terminals[self.source.terminal(expr)?];
                (terminal.form == TerminalForm::Literal).then_some(&terminal.name)
            }
        }
    }

    /// Has the first of some items stand for them all, as `replacement`.
    fn mark(&mut self, items: &[ExprId], replacement: Expr) {
        for &item in items {
            self.is_outermost[item] = true;
            for inner in self.source.descendants(item) {
                self.word_of[inner] = Some(items[0]);
                self.grammar.expr_info[inner].abbreviation = None;
            }
        }
        self.grammar.exprs[items[0]] = replacement;
    }

    fn add_word(&mut self, items: &[ExprId]) {
        let sample = self.sample(items);
        let terminal = self.terminal_for(items, &sample);
        let id = *self
            .terminal_ids
            .entry((terminal.form, terminal.name.clone()))
            .or_insert_with(|| {
                self.samples.push(sample);
                self.grammar.terminals.push(terminal)
            });
        self.mark(items, Expr::Terminal(id));
    }

    fn terminal_for(&self, items: &[ExprId], sample: &str) -> Terminal {
        let source = self.source;
        let terminal = |form, name: &str, label: &str, role| Terminal {
            name: name.to_owned(),
            form,
            label: label.to_owned(),
            role,
            used: true,
        };
        if let [only] = *items {
            if let Some(text) = self.literal(only) {
                return terminal(
                    TerminalForm::Literal,
                    text,
                    Role::of_text(text).label(text),
                    Role::of_text(text),
                );
            } else if let Some(class) = source.terminal(only) {
                return source.terminals[class].clone();
            } else if let Some(rule) = source.callee(only).map(|rule| &source.rules[rule]) {
                return terminal(
                    TerminalForm::Derived,
                    &rule.name,
                    rule.display.as_deref().map_or(&rule.name, without_article),
                    Role::Operand,
                );
            }
        }
        let written: Vec<String> = items.iter().map(|&item| source.to_ebnf(item)).collect();
        let label = if sample.starts_with(|c: char| c.is_ascii_digit())
            && !self.can_start_with(items[0], "a")
        {
            "number"
        } else {
            "word"
        };
        terminal(
            TerminalForm::Class,
            &written.join(" "),
            label,
            Role::Operand,
        )
    }

    fn can_start_with(&self, expr: ExprId, text: &str) -> bool {
        let kind = self.lexer.kind_of(text);
        let mut terminals = self
            .source
            .descendants(expr)
            .filter_map(|inner| self.source.terminal(inner));
        terminals.any(|terminal| kind.is_some_and(|kind| self.lexer.matches(kind, terminal)))
    }

    fn sample(&self, items: &[ExprId]) -> String {
        let terminals = items.iter().flat_map(|&item| {
            self.shortest
                .sentence(self.source, item)
                .unwrap_or_default()
        });
        let kinds = terminals
            .take(LONGEST_SAMPLE)
            .filter_map(|terminal| self.lexer.kind_for(terminal));
        kinds
            .map(|kind| self.lexer.kinds[kind].sample.as_str())
            .collect()
    }

    fn kinds(&self) -> Arena<TokenKindId, TokenKind> {
        let mut kinds = TokenKind::special_kinds();
        for (terminal, sample) in self.samples.entries() {
            kinds.push(TokenKind::new(
                &[terminal],
                None,
                sample,
                &self.grammar.terminals,
            ));
        }
        kinds
    }
}

const LONGEST_SAMPLE: usize = 20;

/// `%name` gives "a number", where a label is "number".
fn without_article(name: &str) -> &str {
    name.strip_prefix("a ")
        .or(name.strip_prefix("an "))
        .unwrap_or(name)
}
