//! Runs lexer rules over a text, with a stack of modes.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::Scan;
use super::kind::{StateAction, TokenKind, TokenKindId};
use super::lazy_dfa::{DEAD, LazyDfa, MAX_WORK};
use super::network::Network;
use super::rules::{LexerRule, LexerRules, ModeChange, RuleAction, Sampler};
use crate::grammar::{Role, Terminal, TerminalForm, TerminalId};
use crate::util::Arena;

/// A rule may match no text and change the mode, but only so many times in a row.
const MAX_EMPTY_MATCHES: usize = 16;

#[derive(Debug)]
pub struct ModalLexer {
    rules: Vec<LexerRule>,
    network: Network,
    ascii_classes: [usize; 128],
    kinds: Arena<TerminalId, TokenKindId>,
    dfa: Mutex<LazyDfa>,
}

/// The lexer in the middle of a text.
pub struct ModalRun<'a> {
    lexer: &'a ModalLexer,
    dfa: MutexGuard<'a, LazyDfa>,
    mode: usize,
    outer_modes: Vec<usize>,
}

impl ModalLexer {
    /// The lexer and its kinds of token, which are one for each terminal that a rule makes.
    pub fn new(
        rules: LexerRules,
        terminals: &Arena<TerminalId, Terminal>,
    ) -> Option<(Self, Arena<TokenKindId, TokenKind>)> {
        let network = Network::of(&rules)?;
        let any = terminals
            .ids()
            .find(|&id| terminals[id].form == TerminalForm::Any);
        let mut sampler = Sampler::new(&rules.fragments);
        let mut kinds = TokenKind::special_kinds();
        let mut kind_of_terminal = terminals.side_table(TokenKindId::unknown());
        for rule in &rules.rules {
            if let RuleAction::Token(terminal) = rule.outcome
                && kind_of_terminal[terminal] == TokenKindId::unknown()
            {
                let sample = sampler.sample(&rule.regex).unwrap_or_default();
                let mut kind = TokenKind::new(&[terminal], any, &sample, terminals);
                if kind.role == Role::Operand && !sample.is_empty() && sample.trim().is_empty() {
                    kind.role = Role::Separator;
                }
                kind_of_terminal[terminal] = kinds.push(kind);
            }
        }
        let lexer = Self {
            rules: rules.rules,
            ascii_classes: std::array::from_fn(|byte| {
                network.alphabet.class(char::from(byte as u8))
            }),
            dfa: Mutex::new(LazyDfa::new(&network)),
            network,
            kinds: kind_of_terminal,
        };
        Some((lexer, kinds))
    }

    pub fn run(&self) -> ModalRun<'_> {
        let mut dfa = self.dfa.lock().unwrap_or_else(PoisonError::into_inner);
        dfa.work = 0;
        ModalRun {
            lexer: self,
            dfa,
            mode: 0,
            outer_modes: Vec::new(),
        }
    }
}

impl<'a> ModalRun<'a> {
    /// The next token, or the next text to skip. It may take the matches of several rules.
    pub(super) fn scan(&mut self, text: &str, start: usize) -> Scan {
        let mut scan = Scan {
            action: StateAction::Nothing,
            end: start,
            reach: start,
        };
        let mut empty_matches = 0;
        while empty_matches < MAX_EMPTY_MATCHES {
            let Some((rule, end)) = self.longest_match(text, scan.end, &mut scan.reach) else {
                break;
            };
            empty_matches = if end == scan.end {
                empty_matches + 1
            } else {
                0
            };
            scan.end = end;
            rule.mode_changes
                .iter()
                .for_each(|&change| self.change_mode(change));
            scan.action = match rule.outcome {
                RuleAction::More => continue,
                _ if end == start => continue,
                RuleAction::Skip => StateAction::Skip,
                RuleAction::Token(terminal) => StateAction::Token(self.lexer.kinds[terminal]),
            };
            return scan;
        }
        if self.dfa.work > MAX_WORK {
            scan.reach = text.len() + super::MAX_LOOKAHEAD + 1;
            scan.end = text.len();
        }
        if scan.end > start {
            // What `more` has begun is never finished.
            scan.action = StateAction::Token(TokenKindId::bad_string());
        }
        scan
    }

    /// The rule that wins at `start`, and the end of its token.
    fn longest_match(
        &mut self,
        text: &str,
        start: usize,
        reach: &mut usize,
    ) -> Option<(&'a LexerRule, usize)> {
        let ModalLexer {
            rules,
            network,
            ascii_classes,
            ..
        } = self.lexer;
        let mode = self.mode;
        let starts_line = start == 0 || text.as_bytes()[start - 1] == b'\n';
        let active = (0..rules.len()).filter(|&index| {
            rules[index].mode == mode && (starts_line || !rules[index].needs_line_start)
        });
        let mut state = self.dfa.start(network, (mode, starts_line), active);
        let changes_mode = |&rule: &usize| !rules[rule].mode_changes.is_empty();
        let mut longest = self
            .dfa
            .matched_rule(state)
            .filter(changes_mode)
            .map(|rule| (rule, start));
        let mut end = start;
        for c in text[start..].chars().map(Some).chain([None]) {
            let class = c.map(|c| {
                ascii_classes
                    .get(c as usize)
                    .copied()
                    .unwrap_or_else(|| network.alphabet.class(c))
            });
            state = self.dfa.next(network, state, class);
            if state == DEAD {
                break;
            }
            end += c.map_or(0, char::len_utf8);
            longest = self
                .dfa
                .matched_rule(state)
                .map(|rule| (rule, end))
                .or(longest);
        }
        *reach = end.max(*reach);
        let (rule, end) = longest?;
        let length = rules[rule]
            .cut
            .map_or(end - start, |cut| cut.length_in(&text[start..end]));
        Some((&rules[rule], start + length))
    }

    fn change_mode(&mut self, change: ModeChange) {
        self.mode = match change {
            ModeChange::Set(mode) => mode,
            ModeChange::Push(mode) => {
                self.outer_modes.push(self.mode);
                mode
            }
            ModeChange::Pop => self.outer_modes.pop().unwrap_or(0),
        };
    }
}
