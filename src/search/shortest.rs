//! The shortest sentences of a grammar, as examples.

use super::alphabet::Alphabet;
use super::bnf::Bnf;
use super::fuel::Fuel;
use super::grouping::ParsedSentence;
use super::sentence_sets::{Enumerator, SentenceSets};
use crate::language::Language;
use crate::util::CancelToken;

const FUEL: usize = 1_000_000;
const LONGEST: usize = 40;
/// Of one length, so that the list gets on to sentences with some structure.
const MOST_OF_ONE_LENGTH: usize = 3;
/// Those are spread over the first so many.
const CANDIDATES_OF_ONE_LENGTH: usize = 60;

/// Up to `count` sentences that the parser accepts, shortest first, and a few of each length.
pub fn shortest_sentences(language: &Language, count: usize, cancel: &CancelToken) -> Vec<String> {
    let bnf = Bnf::of(language);
    let alphabet = Alphabet::of([language]);
    let mut sets = SentenceSets::new(Fuel::new(FUEL, cancel));
    let mut enumerator = Enumerator::new(&bnf, &alphabet.by_terminal(0), &mut sets);
    let is_accepted =
        |text: &String| ParsedSentence::new(language, text, cancel).is_accepted() == Some(true);
    let mut sentences = Vec::new();
    for _ in 0..=LONGEST {
        let Ok(set) = enumerator.next_length(&mut sets) else {
            break;
        };
        let candidates: Vec<_> = sets.sentences(set).take(CANDIDATES_OF_ONE_LENGTH).collect();
        let spread = candidates
            .iter()
            .step_by(candidates.len().div_ceil(MOST_OF_ONE_LENGTH).max(1));
        sentences.extend(
            spread
                .map(|letters| alphabet.spell(letters))
                .filter(is_accepted),
        );
        if sentences.len() >= count {
            break;
        }
    }
    sentences.truncate(count);
    sentences
}
