//! Generates random sentences of a grammar.

use fastrand::Rng;

use crate::grammar::{Expr, Quantifier};
use crate::language::Language;
use crate::lexer::TokenKindId;
use crate::search::FILLERS;

const ATTEMPTS_PER_SENTENCE: usize = 20;
/// In tokens.
const LONGEST_SENTENCE: usize = 60;
/// An expression that needs more tokens is never chosen.
const LONGEST_USABLE: usize = 1_000;

/// Up to `count` different sentences of various lengths, short ones first. The same grammar always gives the same.
pub fn random_sentences(language: &Language, count: usize) -> Vec<String> {
    let mut rng = Rng::with_seed(1);
    // Each example comes after its number of tokens, by which they are sorted.
    let mut examples: Vec<(usize, String)> = Vec::new();
    for attempt in 0..ATTEMPTS_PER_SENTENCE * count {
        let choices = 2 * attempt.min(2 * examples.len() + attempt / 8);
        let Some(kinds) = random_kinds(language, choices, &mut rng) else {
            continue;
        };
        // For variety, the first half of the attempts count only if their length is new.
        let is_new = examples.iter().all(|(length, _)| *length != kinds.len())
            || attempt > ATTEMPTS_PER_SENTENCE / 2 * count;
        let text = spell(language, &kinds, Some(&mut rng));
        if is_new
            && kinds.len() <= LONGEST_SENTENCE
            && examples.len() < count
            && examples.iter().all(|(_, known)| *known != text)
        {
            examples.push((kinds.len(), text));
        }
    }
    examples.sort();
    examples.into_iter().map(|(_, text)| text).collect()
}

/// A sentence that makes about `choices` random choices, and then ends as soon as it can.
#[cfg(feature = "internals")]
pub fn random_sentence(language: &Language, choices: usize, rng: &mut Rng) -> Option<String> {
    let kinds = random_kinds(language, choices, rng)?;
    Some(spell(language, &kinds, Some(rng)))
}

fn random_kinds(
    language: &Language,
    mut choices: usize,
    rng: &mut Rng,
) -> Option<Vec<TokenKindId>> {
    let Language {
        grammar,
        shortest,
        lexer,
        ..
    } = language;
    let is_usable = |expr| {
        shortest
            .length(expr)
            .is_some_and(|length| length < LONGEST_USABLE)
    };
    let mut terminals = Vec::new();
    if !is_usable(grammar.root) {
        return None;
    }
    let mut pending = vec![grammar.root];
    let mut fuel = 1_000 + 100 * choices;
    while let Some(expr) = pending.pop() {
        fuel = fuel.saturating_sub(1);
        match &grammar.exprs[expr] {
            _ if choices == 0 || fuel == 0 => terminals.extend(shortest.sentence(grammar, expr)?),
            Expr::Terminal(terminal) => terminals.push(*terminal),
            Expr::Call(rule) => pending.push(grammar.rules[*rule].body),
            Expr::Sequence(items) => pending.extend(items.iter().rev()),
            Expr::Choice(alternatives) => {
                choices -= 1;
                let usable: Vec<_> = alternatives
                    .iter()
                    .filter(|&&alternative| is_usable(alternative))
                    .collect();
                pending.extend(rng.choice(usable));
            }
            Expr::Repeat(body, quantifier) if is_usable(*body) => {
                let most = if *quantifier == Quantifier::ZeroOrOne {
                    1
                } else {
                    2
                };
                let least = usize::from(*quantifier == Quantifier::OneOrMore);
                // Mostly none or one, so that nested loops stay short.
                let iterations = [0, 0, 0, 1, 1, most][rng.usize(..6)].max(least);
                choices = choices.saturating_sub(iterations);
                pending.extend(std::iter::repeat_n(*body, iterations));
            }
            _ => {}
        }
    }
    terminals
        .into_iter()
        .map(|terminal| lexer.kind_for(terminal))
        .collect()
}

/// Text for some kinds of token. With `rng`, names and numbers vary.
pub fn spell(
    Language { lexer, .. }: &Language,
    kinds: &[TokenKindId],
    mut rng: Option<&mut Rng>,
) -> String {
    lexer.spell(kinds.iter().map(|&id| {
        let kind = &lexer.kinds[id];
        let mut text = kind.sample.as_str();
        if kind.literal.is_none()
            && let Some(rng) = &mut rng
        {
            let fitting: Vec<&str> = FILLERS
                .into_iter()
                .filter(|filler| lexer.kind_of(filler) == Some(id))
                .collect();
            text = rng.choice(fitting).unwrap_or(text);
        }
        (id, text)
    }))
}
