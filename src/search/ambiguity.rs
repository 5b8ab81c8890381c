//! Whether a grammar is ambiguous. That cannot be decided in general, so there are three verdicts:
//! a sentence with two parses, a proof that there is none, or the length up to which there is none.

use std::sync::Arc;

use super::alphabet::Alphabet;
use super::bnf::Bnf;
use super::described;
use super::fuel::{Fuel, OutOfFuel};
use super::lr::{Automaton, Construction, Label, LrAction, LrConflict};
use super::parser_pair::{Candidate, PairSearch, SearchSpace};
use crate::grammar::{ExprId, Grammar, RuleId, Strategy};
use crate::language::Language;
use crate::lexer::TokenKindId;
use crate::parser::{self, ParseCount};
use crate::text::words::{counted, listed, quoted};
use crate::tree::{NodeId, ParseTree};
use crate::util::CancelToken;

const FUEL_FOR_AUTOMATON: usize = 12_000_000;
/// A larger grammar gets more fuel for its search, up to the most.
const LEAST_SEARCH_FUEL: usize = 500_000;
const SEARCH_FUEL_PER_STATE: usize = 10_000;
const MOST_SEARCH_FUEL: usize = 8_000_000;
/// The same for the conflicts of one state, where the search of all together has found nothing.
const LEAST_FUEL_FOR_ONE_STATE: usize = 100_000;
/// A sentence that is longer is not written out.
const LONGEST_SENTENCE: u32 = 2_000;

#[derive(Clone, Debug)]
pub enum Ambiguity {
    Ambiguous(AmbiguousSentence),
    Unambiguous(Proof),
    /// No sentence of up to so many tokens has two parses. None if not even the shortest was tried.
    Unknown(Option<usize>),
}

#[derive(Clone, Debug)]
pub struct AmbiguousSentence {
    pub text: String,
    /// How many tokens it has.
    length: usize,
    /// No shorter sentence than this has two parses.
    least_length: usize,
    parses: ParseCount,
    /// The rules at which two of its parses part.
    pub rules: Vec<String>,
    /// Says which token the two take for different terminals, if any.
    two_readings: Option<String>,
    /// The grammar has a `%prefer`, or comes from a tool that has one, so only one parse is shown.
    is_settled: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proof {
    OrderedChoice,
    Ll1,
    Lr1,
    Lr1WithPrecedence,
    /// The search has come to an end.
    Exhaustion,
}

impl Proof {
    pub fn name(self) -> &'static str {
        match self {
            Self::OrderedChoice => "ordered choice",
            Self::Ll1 => "LL(1)",
            Self::Lr1 => "LR(1)",
            Self::Lr1WithPrecedence => "LR(1) with precedence",
            Self::Exhaustion => "exhaustion",
        }
    }

    fn reason(self) -> &'static str {
        match self {
            Self::OrderedChoice => "its choices are ordered, as in any PEG",
            Self::Ll1 => "it is LL(1)",
            Self::Lr1 => "it is LR(1)",
            Self::Lr1WithPrecedence => "with its precedence, it is LR(1)",
            Self::Exhaustion => "at each of its LR(1) conflicts, all ways but one are sure to fail",
        }
    }
}

impl Ambiguity {
    pub fn of(language: &Arc<Language>, cancel: &CancelToken) -> Self {
        if language.file.has_ordered_choice && language.strategy == Strategy::Ordered {
            return Self::Unambiguous(Proof::OrderedChoice);
        }
        if language.is_ll1 && !language.precedence.has_climbing() {
            return Self::Unambiguous(Proof::Ll1);
        }
        let Some(impartial) = language.without_preference() else {
            return Self::Unknown(None);
        };
        let finder = Finder {
            language: &impartial,
            bnf: Bnf::of(&impartial),
            alphabet: Alphabet::of([&impartial]),
            is_settled: !Arc::ptr_eq(language, &impartial),
            cancel,
        };
        finder.decide().unwrap_or(Self::Unknown(None))
    }

    pub fn verdict(&self) -> &'static str {
        match self {
            Self::Ambiguous(_) => "ambiguous",
            Self::Unambiguous(_) => "unambiguous",
            Self::Unknown(_) => "unknown",
        }
    }

    pub fn sentence(&self) -> Option<&AmbiguousSentence> {
        match self {
            Self::Ambiguous(sentence) => Some(sentence),
            _ => None,
        }
    }

    /// Up to how many tokens the search covers every sentence. A proof needs no search.
    pub fn searched(&self) -> usize {
        match self {
            Self::Ambiguous(sentence) if sentence.least_length == sentence.length => {
                sentence.length
            }
            Self::Ambiguous(sentence) => sentence.least_length.saturating_sub(1),
            Self::Unambiguous(_) => 0,
            Self::Unknown(searched) => searched.unwrap_or(0),
        }
    }

    pub fn message(&self) -> String {
        match self {
            Self::Ambiguous(sentence) => format!("ambiguous: {}", sentence.message()),
            Self::Unambiguous(proof) => format!("unambiguous: {}", proof.reason()),
            Self::Unknown(Some(searched)) => format!(
                "no sentence of up to {} is ambiguous; a longer one may be",
                counted(*searched, "token")
            ),
            Self::Unknown(None) => {
                "whether it is ambiguous is not known: it is too large to search".to_owned()
            }
        }
    }
}

impl AmbiguousSentence {
    fn message(&self) -> String {
        let parses = match &self.parses {
            ParseCount::Finite(count) => count.to_string(),
            ParseCount::Infinite => "endlessly many".to_owned(),
            ParseCount::Uncounted => "very many".to_owned(),
        };
        let readings = self.two_readings.as_deref().unwrap_or_default();
        let settled = if self.is_settled {
            "; the grammar's preference picks one"
        } else {
            ""
        };
        format!(
            "{} has {parses} parses, which differ in {}{readings}{settled}",
            described(&self.text),
            listed(&self.rules, "and")
        )
    }
}

struct Finder<'a> {
    language: &'a Language,
    bnf: Bnf,
    alphabet: Alphabet<'a, 1>,
    is_settled: bool,
    cancel: &'a CancelToken,
}

impl Finder<'_> {
    fn decide(&self) -> Result<Ambiguity, OutOfFuel> {
        let mut fuel = Fuel::new(FUEL_FOR_AUTOMATON, self.cancel);
        let automaton = Automaton::build(self.language, &self.bnf, Construction::Lalr, &mut fuel)?;
        let conflicts = automaton.conflicts(&mut fuel)?;
        let search_fuel = (SEARCH_FUEL_PER_STATE * automaton.states.len())
            .clamp(LEAST_SEARCH_FUEL, MOST_SEARCH_FUEL);
        if conflicts.is_empty() || self.is_canonical_lr1(&conflicts, search_fuel) {
            return Ok(Ambiguity::Unambiguous(if automaton.uses_precedence {
                Proof::Lr1WithPrecedence
            } else {
                Proof::Lr1
            }));
        }
        let kinds = self.language.lexer.kinds.ids().collect();
        let space = SearchSpace::new(
            &self.bnf,
            &automaton,
            kinds,
            &mut Fuel::new(FUEL_FOR_AUTOMATON, self.cancel),
        )?;
        let verdict = self.search(&space, &conflicts, search_fuel);
        let Ambiguity::Unknown(searched) = verdict else {
            return Ok(verdict);
        };

        // A harmless conflict in short sentences can take all the fuel from one in longer sentences.
        let by_state: Vec<&[LrConflict]> = conflicts
            .chunk_by(|one, other| one.state == other.state)
            .collect();
        if by_state.len() == 1 {
            return Ok(verdict);
        }
        let share = (search_fuel / by_state.len()).max(LEAST_FUEL_FOR_ONE_STATE);
        let found = by_state
            .into_iter()
            .take(search_fuel / share)
            .find_map(|conflicts| self.search(&space, conflicts, share).sentence().cloned());
        Ok(found.map_or(verdict, |sentence| {
            Ambiguity::Ambiguous(AmbiguousSentence {
                least_length: searched.map_or(0, |searched| searched + 1),
                ..sentence
            })
        }))
    }

    /// Whether the conflicts of the LALR(1) automaton come only from its merged states.
    fn is_canonical_lr1(&self, conflicts: &[LrConflict], fuel: usize) -> bool {
        let mut fuel = Fuel::new(fuel, self.cancel);
        let mut actions = conflicts.iter().flat_map(|conflict| conflict.actions);
        actions.all(|action| matches!(action, LrAction::Reduce(_)))
            && Automaton::build(self.language, &self.bnf, Construction::Canonical, &mut fuel)
                .and_then(|automaton| automaton.conflicts(&mut fuel))
                .is_ok_and(|conflicts| conflicts.is_empty())
    }

    fn search(&self, space: &SearchSpace, conflicts: &[LrConflict], fuel: usize) -> Ambiguity {
        let fuel = &mut Fuel::new(fuel, self.cancel);
        let Ok(mut search) = PairSearch::new(space, conflicts, fuel) else {
            return Ambiguity::Unknown(None);
        };
        // A predicate or the lexer may refuse a candidate. It then stands for others that were never
        // made, so nothing is known of its length.
        let mut first_refused = None;
        loop {
            let candidate = search.next(fuel);
            let least_length = first_refused.unwrap_or(search.reached) as usize;
            match candidate {
                Ok(Some(candidate)) => match self.confirm(&candidate, least_length, fuel) {
                    Some(sentence) => return Ambiguity::Ambiguous(sentence),
                    None => first_refused = first_refused.or(Some(candidate.length)),
                },
                Ok(None) if first_refused.is_none() => {
                    return Ambiguity::Unambiguous(Proof::Exhaustion);
                }
                Ok(None) | Err(OutOfFuel) => {
                    return Ambiguity::Unknown(least_length.checked_sub(1));
                }
            }
        }
    }

    /// Writes a candidate as text, and has the real parser count its parses.
    fn confirm(
        &self,
        candidate: &Candidate,
        least_length: usize,
        fuel: &mut Fuel,
    ) -> Option<AmbiguousSentence> {
        let Language { grammar, lexer, .. } = self.language;
        fuel.spend(grammar.exprs.len()).ok()?;
        let letters: Option<Vec<_>> = self
            .kinds_of(candidate)?
            .into_iter()
            .map(|kind| self.alphabet.letter_of(kind))
            .collect();
        let text = self.alphabet.spell(&letters?);
        let tokens = lexer.tokenize(&text).ok()?;
        let parse = parser::parse(self.language, &tokens, Strategy::All.into(), self.cancel);
        // What has been parsed is worth a look, even if that took the last of the fuel.
        let _ = fuel.spend(parse.trace.len());
        let parses = parse.forest.as_ref()?.count().clone();
        if parse.selectable_parses() < 2 && parses != ParseCount::Infinite {
            return None;
        }
        let trees = (parse.selectable_parses() > 1).then(|| {
            [0, 1].map(|number| {
                let mut tree = ParseTree::default();
                parse.replay(number, &mut tree);
                tree
            })
        });
        let two_readings = trees
            .as_ref()
            .and_then(|trees| two_readings(grammar, trees))
            .map(|(token, [one, other])| {
                format!(
                    ", since {} fits both {one} and {other}",
                    quoted(tokens[token].span.of(&text))
                )
            });
        let parting = trees
            .as_ref()
            .and_then(|trees| diverging_rules(grammar, trees));
        let mut rules = parting.unwrap_or_else(|| self.reduced_rules(candidate.conflict));
        rules.sort_unstable();
        rules.dedup();
        Some(AmbiguousSentence {
            text,
            length: tokens.len(),
            least_length: least_length.min(tokens.len()),
            parses,
            rules: rules
                .into_iter()
                .map(|rule| grammar.rules[rule].name.clone())
                .collect(),
            two_readings,
            is_settled: self.is_settled,
        })
    }

    /// A candidate's tokens, with the shortest sentence of each of its nonterminals.
    fn kinds_of(&self, candidate: &Candidate) -> Option<Vec<TokenKindId>> {
        let Language {
            grammar,
            lexer,
            shortest,
            ..
        } = self.language;
        if candidate.length > LONGEST_SENTENCE {
            return None;
        }
        let mut kinds = Vec::new();
        for &label in &candidate.symbols {
            match label {
                Label::Token(kind) => kinds.push(kind),
                Label::Nonterminal(id) if self.bnf.nonterminals[id].length == 0 => {}
                Label::Nonterminal(id) => {
                    for terminal in shortest.sentence(grammar, self.bnf.nonterminals[id].expr)? {
                        kinds.push(lexer.kind_for(terminal)?);
                    }
                }
            }
        }
        Some(kinds)
    }

    fn reduced_rules(&self, conflict: LrConflict) -> Vec<RuleId> {
        let grammar = &self.language.grammar;
        let rule = |action| match action {
            LrAction::Reduce(production) => match self.bnf.productions[production].expr {
                expr if expr == grammar.root => Some(grammar.start),
                expr => Some(grammar.expr_info[expr].rule),
            },
            LrAction::Shift(_) => None,
        };
        conflict.actions.into_iter().filter_map(rule).collect()
    }
}

/// The rule of the topmost node that two parses expand differently, and those of the children that
/// only one of them has. None if no two trees differ, as with a loop inside a loop.
fn diverging_rules(grammar: &Grammar, [first, second]: &[ParseTree; 2]) -> Option<Vec<RuleId>> {
    let children = |tree: &ParseTree, node: NodeId| -> Vec<(ExprId, usize, usize)> {
        let nodes = tree.links.children(node).map(|child| &tree.nodes[child]);
        nodes
            .map(|child| (child.expr, child.start(), child.end_at(usize::MAX, 0)))
            .collect()
    };
    let mut pending = vec![(first.root()?, second.root()?)];
    while let Some((one, other)) = pending.pop() {
        let (ones, others) = (children(first, one), children(second, other));
        if ones != others {
            let has_like =
                |list: &[(ExprId, usize, usize)], &(expr, start, end): &(ExprId, usize, usize)| {
                    list.iter().any(|other| {
                        (grammar.callee(other.0), other.1, other.2)
                            == (grammar.callee(expr), start, end)
                    })
                };
            let unshared = ones
                .iter()
                .chain(&others)
                .filter(|child| !has_like(&ones, child) || !has_like(&others, child));
            let calls = unshared
                .map(|&(expr, ..)| expr)
                .chain([first.nodes[one].expr]);
            return Some(calls.filter_map(|expr| grammar.callee(expr)).collect());
        }
        pending.extend(first.links.children(one).zip(second.links.children(other)));
    }
    None
}

/// The index of the first token that two parses take for different terminals, and those.
fn two_readings(grammar: &Grammar, trees: &[ParseTree; 2]) -> Option<(usize, [String; 2])> {
    let [first, second] = trees.each_ref().map(|tree| {
        tree.nodes
            .iter()
            .filter_map(|node| grammar.terminal(node.expr))
    });
    let (token, terminals) = first
        .zip(second)
        .enumerate()
        .find(|(_, (one, other))| one != other)?;
    Some((
        token,
        <[_; 2]>::from(terminals).map(|terminal| grammar.terminals[terminal].to_ebnf()),
    ))
}
