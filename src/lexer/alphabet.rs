//! Partitions all characters into equivalence classes: those that no pattern tells apart.
//!
//! With the patterns `[0-9]+` and `'0'` there are three classes: `0`, `1` to `9`, and all the rest.
//! The DFA then needs a column for each class, and not for each character.

use rustc_hash::{FxHashMap, FxHashSet};

/// The size of the table that says which classes are in which sets.
const MAX_MEMBERSHIPS: usize = 100_000_000;

/// Ranges of characters, each with both ends included.
pub type CharSet = Vec<(char, char)>;

/// The characters that samples are made of, where there is a choice.
const FAVOURITES: &str = "1xabcyz023456789XABC";

/// The character of a set that is best in a sample.
pub fn readable_member(set: &CharSet) -> Option<char> {
    let contains = |c: &char| set.iter().any(|&(first, last)| (first..=last).contains(c));
    let candidates = FAVOURITES.chars().chain('!'..='~').chain([' ', '\n']);
    candidates
        .chain(set.first().map(|&(first, _)| first))
        .find(contains)
}

/// A character for each way of being in a class of one alphabet and a class of another, the more
/// readable first.
pub fn common_samples(alphabets: [&Alphabet; 2]) -> Vec<char> {
    let starts = alphabets.iter().flat_map(|alphabet| &alphabet.intervals);
    let candidates = FAVOURITES
        .chars()
        .chain('!'..='~')
        .chain(starts.filter_map(|interval| char::from_u32(interval.start)));
    let mut seen = FxHashSet::default();
    candidates
        .filter(|&c| seen.insert(alphabets.map(|alphabet| alphabet.class(c))))
        .collect()
}

/// Consecutive characters that are all in one class. It ends where the next interval starts.
#[derive(Debug)]
struct Interval {
    start: u32,
    class: u16,
}

#[derive(Debug)]
pub struct Alphabet {
    intervals: Vec<Interval>,
    /// One character of each class. Classes with more readable samples have lower numbers.
    pub samples: Vec<char>,
}

impl Alphabet {
    /// The alphabet, and for each set the classes that make it up. `None` if it is too large.
    pub fn new(sets: &[CharSet]) -> Option<(Self, Vec<Vec<u16>>)> {
        let boundaries = sets
            .iter()
            .flatten()
            .flat_map(|&(first, last)| [first as u32, last as u32 + 1]);
        let mut starts: Vec<u32> = boundaries.chain([0]).collect();
        starts.sort_unstable();
        starts.dedup();
        if starts.len() > usize::from(u16::MAX) || starts.len() * sets.len() > MAX_MEMBERSHIPS {
            return None;
        }

        // Intervals that lie in the same sets form one class.
        let mut memberships = vec![Vec::new(); starts.len()];
        for (set, ranges) in sets.iter().enumerate() {
            for &(first, last) in ranges {
                let from = starts.partition_point(|&start| start < first as u32);
                let to = starts.partition_point(|&start| start <= last as u32);
                for membership in &mut memberships[from..to] {
                    membership.push(set);
                }
            }
        }
        let sample_of = |interval: usize| {
            let range = starts[interval]..starts.get(interval + 1).copied().unwrap_or(u32::MAX);
            let mut candidates = FAVOURITES
                .chars()
                .chain(['!'])
                .chain(char::from_u32(range.start));
            candidates
                .find(|&c| range.contains(&(c as u32)))
                .unwrap_or('\0')
        };
        let mut by_readability: Vec<(usize, char)> = (0..starts.len())
            .map(|interval| (interval, sample_of(interval)))
            .collect();
        by_readability.sort_by_cached_key(|&(_, c)| {
            (
                FAVOURITES.find(c).unwrap_or(usize::MAX),
                c.is_control(),
                c == ' ',
                c,
            )
        });

        let mut classes = FxHashMap::default();
        let mut classes_of_set = vec![Vec::new(); sets.len()];
        let mut intervals: Vec<Interval> = starts
            .iter()
            .map(|&start| Interval { start, class: 0 })
            .collect();
        let mut samples = Vec::new();
        for (interval, sample) in by_readability {
            let new_class = samples.len() as u16;
            let class = *classes.entry(&memberships[interval]).or_insert(new_class);
            if class == new_class {
                samples.push(sample);
                for &set in &memberships[interval] {
                    classes_of_set[set].push(class);
                }
            }
            intervals[interval].class = class;
        }
        Some((Self { intervals, samples }, classes_of_set))
    }

    /// Cold, because the DFA has a table of its own for ASCII.
    #[cold]
    pub fn class(&self, c: char) -> usize {
        let started = self
            .intervals
            .partition_point(|interval| interval.start <= c as u32);
        usize::from(self.intervals[started - 1].class)
    }
}
