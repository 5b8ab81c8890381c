//! Runs the recogniser over a repaired input, to see how far it gets.

use rustc_hash::FxHashMap;

use super::candidate::Candidate;
use super::site::ErrorSite;
use crate::lexer::{Token, TokenOrigin};
use crate::parser::Recogniser;

/// Further than this before the error, only one state in so many is remembered.
const SPARSE: usize = 32;

/// Where a parse stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    /// At the token that starts at this offset.
    Token(usize),
    /// The input ends too soon.
    End,
    /// Nowhere within the horizon.
    AllTheWay,
}

/// The state of the recogniser before a token of the input.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    token: usize,
    fingerprint: u64,
}

/// What became of a repair.
#[derive(Clone, Copy, Debug)]
pub struct TrialResult {
    pub reach: Reach,
    /// The input's token at which the parse stops, unless it stops inside the repair or nowhere.
    pub stop: Option<usize>,
}

/// The trials at one error.
pub struct Trials<'a> {
    site: &'a ErrorSite<'a>,
    /// The offset up to which a parse is followed.
    horizon: usize,
    /// The outcome from each state that a trial has passed through. Most repairs soon lead to one
    /// of a few states, so most trials end with a look-up here.
    known: FxHashMap<State, TrialResult>,
}

impl<'a> Trials<'a> {
    /// Each trial goes on for at most `tokens` after the error.
    pub fn new(site: &'a ErrorSite<'a>, tokens: usize) -> Self {
        let horizon = site
            .token(site.at + tokens)
            .map_or(usize::MAX, |token| token.span.start());
        Self {
            site,
            horizon,
            known: FxHashMap::default(),
        }
    }

    /// Where the parse stops without a repair.
    pub fn error(&self) -> Reach {
        self.site
            .token(self.site.at)
            .map_or(Reach::End, |token| Reach::Token(token.span.start()))
    }

    pub fn run(&mut self, candidate: &Candidate, recogniser: &mut Recogniser) -> TrialResult {
        let mut states = Vec::new();
        let outcome =
            recogniser.trial(|recogniser| self.follow(candidate, recogniser, &mut states));
        self.known
            .extend(states.into_iter().map(|state| (state, outcome)));
        outcome
    }

    /// Who leaves out one comma often leaves out all. This runs a repair of one token at the error,
    /// and makes it again wherever the parse then fails.
    pub fn run_repeatedly(
        &self,
        candidate: &Candidate,
        recogniser: &mut Recogniser,
    ) -> Option<TrialResult> {
        let site = self.site;
        let [new] = candidate.tokens[..] else {
            return None;
        };
        if candidate.range.start != site.at
            || candidate.range.len() > 1
            || site.traits(new.kind).is_content
            || site.traits(new.kind).side.is_some()
        {
            return None;
        }
        recogniser.trial(|recogniser| {
            let mut threads = site.threads(site.at).to_vec();
            let mut next = Vec::new();
            let mut repairs = 0;
            for index in site.at.. {
                let token = site.token(index);
                let kind = site.kind_at(index);
                if token.is_some_and(|token| token.span.start() > self.horizon) {
                    break;
                }
                let mut goes_on = recogniser.step(&threads, index, kind, &mut next);
                let replaces = !candidate.range.is_empty();
                if !goes_on
                    && token.is_some()
                    && (!replaces || site.text(index) == site.text(site.at))
                {
                    let mut repaired = Vec::new();
                    goes_on = recogniser.step(&threads, index, new.kind, &mut repaired)
                        && (replaces || recogniser.step(&repaired, index, kind, &mut next));
                    if replaces {
                        next = repaired;
                    }
                    repairs += usize::from(goes_on);
                }
                match token {
                    None if goes_on => break,
                    _ if goes_on && !recogniser.is_exhausted() => {
                        std::mem::swap(&mut threads, &mut next)
                    }
                    _ => {
                        let reach =
                            token.map_or(Reach::End, |token| Reach::Token(token.span.start()));
                        return (repairs > 1).then_some(TrialResult {
                            reach,
                            stop: Some(index),
                        });
                    }
                }
            }
            (repairs > 1).then_some(TrialResult {
                reach: Reach::AllTheWay,
                stop: None,
            })
        })
    }

    fn follow(
        &self,
        candidate: &Candidate,
        recogniser: &mut Recogniser,
        states: &mut Vec<State>,
    ) -> TrialResult {
        let site = self.site;
        let mut threads = site.threads(candidate.range.start).to_vec();
        let mut next = Vec::new();
        let own = candidate.tokens.iter().map(|&token| (None, Some(token)));
        let later = (candidate.range.end..).map(|index| (Some(index), site.token(index)));
        for (position, (index, token)) in (candidate.range.start..).zip(own.chain(later)) {
            if token.is_some_and(|token| token.span.start() > self.horizon) {
                break;
            }
            if let Some(token) =
                index.filter(|&index| index + SPARSE > site.at || index.is_multiple_of(SPARSE))
                && let Some(fingerprint) = recogniser.fingerprint(&threads)
            {
                let state = State { token, fingerprint };
                if let Some(&outcome) = self.known.get(&state) {
                    return outcome;
                }
                states.push(state);
            }
            let upcoming = |offset: usize| {
                let ahead = position + offset - candidate.range.start;
                Some(match candidate.tokens.get(ahead) {
                    Some(own) => own.kind,
                    None => site.kind_at(candidate.range.end + ahead - candidate.tokens.len()),
                })
            };
            if recogniser.is_exhausted()
                || !recogniser.step_knowing(&threads, position, &upcoming, &mut next)
            {
                let reach = match token {
                    // What a repair supplies must fit, wherever it stands.
                    Some(Token {
                        origin: TokenOrigin::Supplied,
                        ..
                    }) if index.is_none() && candidate.suggestion.is_none() => Reach::Token(0),
                    Some(token) => Reach::Token(token.span.start()),
                    None => Reach::End,
                };
                return TrialResult { reach, stop: index };
            }
            if token.is_none() {
                break;
            }
            std::mem::swap(&mut threads, &mut next);
        }
        TrialResult {
            reach: Reach::AllTheWay,
            stop: None,
        }
    }
}
