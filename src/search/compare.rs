//! Compares two languages, on all their sentences from the shortest up.
//!
//! The sets of sentences show a difference without any parsing. But the real parsers have to see each
//! sentence to say how they group it, and to say whether ordered choice or a predicate refuses it. So
//! that part of the search usually ends first.

use super::alphabet::{Alphabet, LetterId};
use super::bnf::Bnf;
use super::described;
use super::fuel::{Fuel, OutOfFuel};
use super::grouping::{ParsedSentence, regrouping};
use super::sentence_sets::{Enumerator, Operation, SentenceSets, SetId};
use crate::grammar::{Role, Strategy};
use crate::language::Language;
use crate::text::words::counted;
use crate::util::CancelToken;

const FUEL_FOR_SETS: usize = 4_000_000;
/// For the sentences that only one set has, and again for those that both have.
const FUEL_FOR_PARSING: usize = 8_000_000;
/// The sets go so many tokens past the shortest sentence, and the parsing of shared sentences fewer.
const LENGTHS_OF_SETS: usize = 24;
const LENGTHS_PARSED: usize = 11;
/// The operations on sets recurse this deep.
const LONGEST: usize = 200;

#[derive(Clone, Debug, Default)]
pub struct LanguageComparison {
    pub difference: Option<Difference>,
    pub regrouping: Option<Regrouping>,
    /// Every sentence of up to so many tokens is covered.
    pub searched: usize,
}

/// A sentence that only one side accepts.
#[derive(Clone, Debug)]
pub struct Difference {
    pub sentence: String,
    /// 0 for the first side, and 1 for the second.
    pub accepted_by: usize,
}

/// A sentence whose operators the two sides group differently.
#[derive(Clone, Debug)]
pub struct Regrouping {
    pub sentence: String,
    /// By each side, with parentheses.
    pub groupings: [String; 2],
}

impl Difference {
    pub fn message(&self, names: [&str; 2]) -> String {
        format!(
            "only {} accepts {}",
            names[self.accepted_by],
            described(&self.sentence)
        )
    }
}

impl Regrouping {
    pub fn message(&self, [first, second]: [&str; 2]) -> String {
        let [one, other] = self
            .groupings
            .each_ref()
            .map(|grouping| described(grouping));
        format!("{first} groups {one}, and {second} groups {other}")
    }
}

impl LanguageComparison {
    pub fn of(languages: [&Language; 2], cancel: &CancelToken) -> Self {
        let grammars = languages.map(Bnf::of);
        let mut alphabet = Alphabet::of(languages);
        alphabet.merge_interchangeable(grammars.each_ref());
        let mut sets = SentenceSets::new(Fuel::new(FUEL_FOR_SETS, cancel));
        let mut enumerators = [0, 1]
            .map(|side| Enumerator::new(&grammars[side], &alphabet.by_terminal(side), &mut sets));
        let shortest = grammars
            .iter()
            .map(|bnf| bnf.nonterminals[Bnf::start()].length as usize)
            .min()
            .unwrap_or(0);

        let mut search = Search::new(languages, alphabet, cancel);
        // The first length that is not wholly covered.
        let mut gap = None;
        let mut length = 0;
        while length <= shortest.saturating_add(LENGTHS_OF_SETS).min(LONGEST) {
            let parses_shared = gap.is_none() && length <= shortest.saturating_add(LENGTHS_PARSED);
            match search.try_length(length, &mut enumerators, &mut sets, parses_shared) {
                Ok(true) => {}
                Ok(false) => gap = gap.or(Some(length)),
                Err(OutOfFuel) => break,
            }
            length += 1;
            if search.difference.is_some() && (gap.is_some() || search.regrouping.is_some()) {
                break;
            }
        }
        Self {
            difference: search.difference.or(search.difference_in_reserved_words),
            regrouping: search.regrouping,
            searched: gap.unwrap_or(length).saturating_sub(1),
        }
    }

    pub fn finds_nothing(&self) -> bool {
        self.difference.is_none() && self.regrouping.is_none()
    }

    /// What was not found, and how far it was looked for. None if both were found.
    pub fn negative_message(&self) -> Option<String> {
        let words = match (&self.difference, &self.regrouping) {
            (Some(_), Some(_)) => return None,
            (Some(_), None) => "no regrouping in sentences",
            (None, Some(_)) => "they accept the same sentences",
            (None, None) => "no difference in sentences",
        };
        Some(format!(
            "{words} of up to {}",
            counted(self.searched, "token")
        ))
    }
}

struct Search<'a> {
    languages: [&'a Language; 2],
    alphabet: Alphabet<'a, 2>,
    /// For each side, the letters without the words that only the other side reserves.
    own_letters: [Vec<LetterId>; 2],
    /// Each parser accepts just the sentences that its rules derive.
    is_context_free: bool,
    difference: Option<Difference>,
    /// If one side has `while` and the other not, the other alone accepts `x = while`. That says
    /// little, so it counts only if there is no other difference.
    difference_in_reserved_words: Option<Difference>,
    regrouping: Option<Regrouping>,
    fuel_for_unshared: Fuel<'a>,
    fuel_for_shared: Fuel<'a>,
}

impl<'a> Search<'a> {
    fn new(
        languages: [&'a Language; 2],
        alphabet: Alphabet<'a, 2>,
        cancel: &'a CancelToken,
    ) -> Self {
        let is_context_free = |language: &&Language| {
            let takes_every_way = match language.strategy {
                Strategy::All => true,
                Strategy::Predictive => language.is_ll1,
                Strategy::Ordered => false,
            };
            takes_every_way && !language.has_predicates && !language.precedence.has_climbing()
        };
        let own_letters = [0, 1].map(|side| {
            alphabet
                .letters
                .ids()
                .filter(|&letter| !alphabet.is_reserved_by_other(letter, side))
                .collect()
        });
        Self {
            languages,
            alphabet,
            own_letters,
            is_context_free: languages.iter().all(is_context_free),
            difference: None,
            difference_in_reserved_words: None,
            regrouping: None,
            fuel_for_unshared: Fuel::new(FUEL_FOR_PARSING, cancel),
            fuel_for_shared: Fuel::new(FUEL_FOR_PARSING, cancel),
        }
    }

    /// Looks at the sentences of the next length, and says whether it has covered them all.
    fn try_length(
        &mut self,
        length: usize,
        [first, second]: &mut [Enumerator; 2],
        sets: &mut SentenceSets,
        parses_shared: bool,
    ) -> Result<bool, OutOfFuel> {
        let sentences = [first.next_length(sets)?, second.next_length(sets)?];
        for side in [0, 1] {
            let unshared =
                sets.apply(Operation::Difference, sentences[side], sentences[1 - side])?;
            let of_own_letters = sets.strings_of(&self.own_letters[side], length);
            let plain = sets.apply(Operation::Intersection, unshared, of_own_letters)?;
            if self.difference.is_none() {
                self.difference = self.first_difference(sets, plain)?;
            }
            if self.difference.is_none() && self.difference_in_reserved_words.is_none() {
                self.difference_in_reserved_words = self.first_difference(sets, unshared)?;
            }
        }
        let shared = sets.apply(Operation::Intersection, sentences[0], sentences[1])?;
        if shared == SetId::empty() || !self.wants_acceptance() && !self.wants_grouping() {
            return Ok(true);
        }
        Ok(parses_shared && self.parse_shared(sets, shared).is_ok())
    }

    fn wants_acceptance(&self) -> bool {
        self.difference.is_none() && !self.is_context_free
    }

    fn wants_grouping(&self) -> bool {
        let is_shared_operator = |id| {
            self.is_operator(id) && self.alphabet.letters[id].kinds.iter().all(Option::is_some)
        };
        self.regrouping.is_none() && self.alphabet.letters.ids().any(is_shared_operator)
    }

    fn is_operator(&self, letter: LetterId) -> bool {
        self.alphabet.letters[letter].role == Role::Operator
    }

    fn first_difference(
        &mut self,
        sets: &SentenceSets,
        set: SetId,
    ) -> Result<Option<Difference>, OutOfFuel> {
        for letters in sets.sentences(set) {
            let text = self.alphabet.spell(&letters);
            let sides = parse_both(self.languages, &text, &mut self.fuel_for_unshared)?;
            if let Some(difference) = difference_of(&text, &sides)? {
                return Ok(Some(difference));
            }
        }
        Ok(None)
    }

    fn parse_shared(&mut self, sets: &SentenceSets, set: SetId) -> Result<(), OutOfFuel> {
        for letters in sets.sentences(set) {
            self.fuel_for_shared.spend(letters.len())?;
            let operators = letters
                .iter()
                .filter(|&&letter| self.is_operator(letter))
                .count();
            let may_regroup = self.regrouping.is_none() && operators > 1;
            if !may_regroup && !self.wants_acceptance() {
                if self.regrouping.is_some() {
                    break;
                }
                continue;
            }
            let sentence = self.alphabet.spell(&letters);
            let sides = parse_both(self.languages, &sentence, &mut self.fuel_for_shared)?;
            if self.difference.is_none() {
                self.difference = difference_of(&sentence, &sides)?;
            }
            if may_regroup && let Some(groupings) = regrouping(&sides) {
                self.regrouping = Some(Regrouping {
                    sentence,
                    groupings,
                });
            }
        }
        Ok(())
    }
}

fn parse_both<'a>(
    languages: [&'a Language; 2],
    text: &'a str,
    fuel: &mut Fuel,
) -> Result<[ParsedSentence<'a>; 2], OutOfFuel> {
    let sides = languages.map(|language| ParsedSentence::new(language, text, fuel.cancel));
    fuel.spend(sides.iter().map(ParsedSentence::work).sum())?;
    Ok(sides)
}

fn difference_of(text: &str, sides: &[ParsedSentence; 2]) -> Result<Option<Difference>, OutOfFuel> {
    let [first, second] = sides
        .each_ref()
        .map(|side| side.is_accepted().ok_or(OutOfFuel));
    let (first, second) = (first?, second?);
    Ok((first != second).then(|| Difference {
        sentence: text.to_owned(),
        accepted_by: usize::from(second),
    }))
}
