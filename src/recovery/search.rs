//! Gathers the candidates at an error, tries each, and ranks them by their `cost`.

use super::candidate::Candidate;
use super::cost::Cost;
use super::layout::{Layout, changes_pairs};
use super::site::ErrorSite;
use super::style::{self, Style};
use super::trial::{Reach, TrialResult, Trials};
use super::{brackets, characters, comments, edits, hints, regroup, strings, words};
use crate::diagnostic::{Certainty, Code};
use crate::grammar::Role;
use crate::lexer::{Token, TokenKindId, TokenOrigin};
use crate::limits;
use crate::parser::Recogniser;

/// How many errors are searched thoroughly. An input with more is not just mistyped.
const THOROUGH_ERRORS: usize = 8;
/// A repair after which fewer tokens parse has proved nothing.
const CONVINCING_TOKENS: usize = 3;
/// One missing closer can upset every pair around it.
const MAX_DISAGREEMENTS: usize = 3;
const MAX_OTHER_FIXES: usize = 8;

/// How much work an error gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// The error is only counted.
    Least,
    Near,
    /// The mistake may be anywhere before the error.
    Thorough,
}

impl Effort {
    pub fn after(earlier_errors: usize) -> Self {
        match earlier_errors {
            ..THOROUGH_ERRORS => Self::Thorough,
            _ if earlier_errors < limits::ERRORS => Self::Near,
            _ => Self::Least,
        }
    }

    /// How many tokens after the error a trial goes on for.
    fn horizon(self) -> usize {
        match self {
            Self::Least => 4,
            Self::Near => 40,
            Self::Thorough => 200,
        }
    }
}

/// The best repair at an error, and the others that are as good. The certainty of each is final.
#[derive(Debug)]
pub struct Choice {
    pub best: Candidate,
    pub others: Vec<Candidate>,
    /// After the best, the parse goes on for long enough to show that it is no mere accident.
    pub is_convincing: bool,
    /// After the best, the parse fails at no token.
    pub repairs_all: bool,
}

/// A candidate that gets past the error.
struct Tried {
    candidate: Candidate,
    outcome: TrialResult,
    /// How often the pairs then disagree with the layout.
    disagreements: usize,
    /// All that it assumes.
    total: Cost,
    without_layout: Cost,
}

pub fn choose(site: &ErrorSite, recogniser: &mut Recogniser, effort: Effort) -> Option<Choice> {
    let layout = if effort == Effort::Thorough {
        Layout::of(site)
    } else {
        None
    };
    let candidates = candidates(site, layout.as_ref(), recogniser, effort);
    let mut tried = try_all(site, candidates, layout.as_ref(), recogniser, effort);
    add_up_costs(site, &mut tried);
    let limit = tried.iter().map(|each| each.total).min()? + Cost::MARGIN;
    let (mut tried, beaten): (Vec<Tried>, Vec<Tried>) =
        tried.into_iter().partition(|each| each.total < limit);
    if tried.len() > 1 && effort >= Effort::Near {
        let style = Style::of(site);
        tried.sort_by_cached_key(|each| {
            (
                each.disagreements,
                each.total + style.oddness(&each.candidate),
            )
        });
    }
    let mut equals: Vec<Tried> = Vec::new();
    for each in tried {
        let is_new = !equals
            .iter()
            .any(|known| have_one_result(site, &known.candidate, &each.candidate));
        if is_new && equals.len() <= MAX_OTHER_FIXES {
            equals.push(each);
        }
    }
    // A layout that is still untidy after the repair proves nothing.
    let is_untidy =
        equals[0].disagreements > 0 || layout.is_some_and(|layout| layout.mixes_tabs_and_spaces);
    let is_rival = |other: &Tried| {
        other.without_layout < equals[0].without_layout + Cost::MARGIN
            && !have_one_result(site, &other.candidate, &equals[0].candidate)
    };
    let is_alone = equals.len() == 1 && !(is_untidy && beaten.iter().any(is_rival));
    let is_convincing = is_convincing(site, &equals[0]);
    let ends_too_soon = equals[0].outcome.reach == Reach::End;
    let repairs_all = equals[0].outcome.reach >= Reach::End;
    let mut settled = equals
        .into_iter()
        .map(|each| with_final_certainty(site, each, is_alone));
    let mut best = settled.next()?;
    if ends_too_soon
        && best
            .suggestion
            .as_ref()
            .is_some_and(|suggestion| suggestion.code == Code::BadString)
    {
        edits::finish_after(site, &mut best, recogniser);
    }
    let others = settled
        .filter(|other| other.certainty.is_some() && best.certainty.is_some())
        .collect();
    Some(Choice {
        best,
        others,
        is_convincing,
        repairs_all,
    })
}

/// Of two that cost the same, the earlier in this list wins.
fn candidates(
    site: &ErrorSite,
    layout: Option<&Layout>,
    recogniser: &mut Recogniser,
    effort: Effort,
) -> Vec<Candidate> {
    if let Some(comment) = comments::certain(site) {
        return vec![comment];
    }
    let mut candidates = Vec::new();
    if effort >= Effort::Near {
        candidates.extend(hints::candidates(site));
        candidates.extend(characters::candidates(site));
        candidates.extend(words::candidates(site, recogniser));
        candidates.extend(strings::candidates(site));
        candidates.extend(comments::in_braces(site));
        candidates.extend(regroup::candidates(site, recogniser));
    }
    candidates.extend(edits::candidates(site, recogniser, effort));
    if effort == Effort::Thorough {
        candidates.extend(brackets::candidates(site, layout, recogniser));
    }
    candidates
}

fn try_all(
    site: &ErrorSite,
    candidates: Vec<Candidate>,
    layout: Option<&Layout>,
    recogniser: &mut Recogniser,
    effort: Effort,
) -> Vec<Tried> {
    let mut trials = Trials::new(site, effort.horizon());
    let unrepaired = layout.map_or(0, |layout| layout.count_disagreements(None));
    let mut tried = Vec::new();
    for mut candidate in candidates {
        recogniser.spend(8 + candidate.tokens.len());
        let mut outcome = trials.run(&candidate, recogniser);
        // Operators fit between any two operands, so to repeat one proves nothing.
        let is_punctuation = |token: &Token| {
            site.kind(token.kind).role == Role::Separator
                || site.text_of(*token) == ":"
                || candidate.suggestion.is_some()
        };
        if effort > Effort::Least
            && outcome.reach < Reach::End
            && outcome.reach > trials.error()
            && candidate.tokens.iter().all(is_punctuation)
            && let Some(repeated) = trials.run_repeatedly(&candidate, recogniser)
        {
            outcome = repeated;
            candidate.cost = candidate.cost + Cost::REPEATED;
        }
        if outcome.reach < trials.error() {
            continue;
        }
        let gets_further = outcome.reach > trials.error();
        let disagreements = match layout {
            Some(layout)
                if (gets_further || site.is_at_end())
                    && candidate.certainty.is_some()
                    && changes_pairs(site, &candidate) =>
            {
                recogniser.spend(layout.work());
                layout.count_disagreements(Some(&candidate))
            }
            _ => unrepaired,
        };
        // At the end of the input, several closers may be missing, each in its own place.
        if gets_further || disagreements < unrepaired {
            tried.push(Tried {
                total: candidate.cost,
                without_layout: candidate.cost,
                candidate,
                outcome,
                disagreements,
            });
        }
    }
    tried
}

/// Adds to the cost of each mistake that of what is still wrong after its repair.
fn add_up_costs(site: &ErrorSite, tried: &mut [Tried]) {
    let fixes = || {
        tried
            .iter()
            .filter(|each| each.candidate.certainty.is_some())
    };
    let furthest = fixes().map(|each| each.outcome.reach).max();
    let leaders = fixes()
        .filter(|each| Some(each.outcome.reach) == furthest || each.outcome.reach >= Reach::End);
    let fewest = leaders.map(|each| each.disagreements).min().unwrap_or(0);
    for each in tried {
        let early_failure_cost = match tokens_gained(site, each) {
            0 => Cost::AT_ONCE,
            gained => Cost::SOON.halved(gained - 1),
        };
        let remaining_cost = match each.outcome.reach {
            Reach::AllTheWay => Cost::default(),
            Reach::End if early_failure_cost == Cost::AT_ONCE && !site.is_at_end() => {
                Cost::UNFINISHED + early_failure_cost
            }
            Reach::End => Cost::UNFINISHED,
            _ if stops_at_bad_token(site, each) => Cost::BAD_TOKEN_LEFT,
            reach => {
                Cost::FURTHER_ERROR + early_failure_cost + Cost::OUTRUN.when(Some(reach) < furthest)
            }
        };
        let layout = Cost::AGAINST_LAYOUT
            * each
                .disagreements
                .saturating_sub(fewest)
                .min(MAX_DISAGREEMENTS);
        let redundancy = Cost::AGAINST_LAYOUT.when(style::groups_nothing(site, &each.candidate));
        each.without_layout = each.candidate.cost + remaining_cost + redundancy;
        each.total = each.without_layout + layout;
    }
}

/// Whether the parse stops at a bad token that stands apart from the repair.
fn stops_at_bad_token(site: &ErrorSite, tried: &Tried) -> bool {
    tried.outcome.stop.is_some_and(|stop| {
        site.is_bad(stop)
            && (stop > tried.candidate.range.end
                || (tried.candidate.suggestion.is_some() && !site.touches_previous(stop)))
    })
}

/// How many tokens from the error on are parsed as they were typed. A named mistake counts as one.
fn tokens_gained(site: &ErrorSite, tried: &Tried) -> usize {
    let Tried {
        candidate, outcome, ..
    } = tried;
    let error = site.span(site.at).start();
    let is_gained = |token: &&Token| {
        token.origin == TokenOrigin::Typed
            && token.span.start() >= error
            && Reach::Token(token.span.start()) < outcome.reach
    };
    let own = candidate.tokens.iter().filter(is_gained).count();
    let later = outcome.stop.map_or(0, |stop| {
        stop.saturating_sub(candidate.range.end.max(site.at))
    });
    own + later + usize::from(candidate.suggestion.is_some())
}

fn is_convincing(site: &ErrorSite, tried: &Tried) -> bool {
    tried.outcome.reach >= Reach::End
        || stops_at_bad_token(site, tried)
        || tokens_gained(site, tried) >= CONVINCING_TOKENS
}

/// Lowers the certainty of a candidate to what its trial and its rivals allow.
fn with_final_certainty(site: &ErrorSite, tried: Tried, is_alone: bool) -> Candidate {
    let is_named = tried.candidate.suggestion.is_some();
    // A pair that is mended wrongly shows only much later.
    let leaves_doubt =
        changes_pairs(site, &tried.candidate) && tried.outcome.reach != Reach::AllTheWay;
    let is_convincing = is_convincing(site, &tried);
    if !is_convincing && tokens_gained(site, &tried) == 0 && !site.is_at_end() {
        tried.candidate.without_fix()
    } else if is_alone && (is_convincing || is_named) && !leaves_doubt {
        tried.candidate
    } else {
        tried.candidate.guess()
    }
}

/// Whether two repairs give the same tokens, as inserting `}` before or after another does. One
/// placeholder is as good as another.
fn have_one_result(site: &ErrorSite, first: &Candidate, second: &Candidate) -> bool {
    let is_placeholder =
        |candidate: &Candidate| candidate.certainty == Some(Certainty::Placeholder);
    if is_placeholder(first) && is_placeholder(second) {
        return true;
    }
    let start = first.range.start.min(second.range.start);
    let end = first.range.end.max(second.range.end);
    let result = |candidate: &Candidate| -> Vec<(TokenKindId, Option<&str>)> {
        let tokens = site
            .tokens(start..candidate.range.start)
            .chain(candidate.tokens.iter().copied())
            .chain(site.tokens(candidate.range.end..end));
        // With no lexer, it makes no difference on which side of a space something is inserted.
        let is_space = |token: &Token| {
            site.language.directives().words.is_some() && site.text_of(*token) == " "
        };
        tokens
            .filter(|token| !is_space(token))
            .map(|token| {
                (
                    token.kind,
                    site.traits(token.kind)
                        .is_content
                        .then(|| site.text_of(token)),
                )
            })
            .collect()
    };
    let edit = |candidate: &Candidate| {
        Some(
            candidate
                .suggestion
                .as_ref()?
                .edit
                .as_ref()?
                .apply_to(site.input),
        )
    };
    let makes_content = |candidate: &Candidate| {
        !is_placeholder(candidate)
            && candidate.tokens.iter().any(|token| {
                token.origin == TokenOrigin::Supplied && site.traits(token.kind).is_content
            })
    };
    if makes_content(first) || makes_content(second) {
        return edit(first) == edit(second);
    }
    result(first) == result(second)
}
