//! Sets of small numbers.

/// One set of column numbers for each row, packed in one allocation.
#[derive(Clone, Debug)]
pub struct BitMatrix {
    words: Vec<u64>,
    row_words: usize,
}

impl BitMatrix {
    pub fn new(rows: usize, columns: usize) -> Self {
        let row_words = columns.div_ceil(64).max(1);
        Self {
            words: vec![0; rows * row_words],
            row_words,
        }
    }

    pub fn insert(&mut self, row: usize, column: usize) {
        self.words[row * self.row_words + column / 64] |= 1 << (column % 64);
    }

    pub fn contains(&self, row: usize, column: usize) -> bool {
        self.words[row * self.row_words + column / 64] & (1 << (column % 64)) != 0
    }

    /// Adds every member of the row `from` to the row `to`.
    pub fn merge(&mut self, to: usize, from: usize) {
        for word in 0..self.row_words {
            self.words[to * self.row_words + word] |= self.words[from * self.row_words + word];
        }
    }

    /// Takes away the rows from `row` on, as a matrix of their own.
    pub fn split_off(&mut self, row: usize) -> Self {
        Self {
            words: self.words.split_off(row * self.row_words),
            row_words: self.row_words,
        }
    }

    /// The members of a row, in ascending order.
    pub fn members(&self, row: usize) -> impl Iterator<Item = usize> {
        members(&self.words[row * self.row_words..][..self.row_words])
    }
}

/// One set of numbers below some bound.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct BitSet {
    words: Box<[u64]>,
}

impl BitSet {
    pub fn new(bound: usize) -> Self {
        Self {
            words: vec![0; bound.div_ceil(64)].into(),
        }
    }

    /// How many machine words it takes.
    pub fn words(&self) -> usize {
        self.words.len()
    }

    pub fn insert(&mut self, number: usize) {
        self.words[number / 64] |= 1 << (number % 64);
    }

    pub fn remove(&mut self, number: usize) {
        self.words[number / 64] &= !(1 << (number % 64));
    }

    pub fn contains(&self, number: usize) -> bool {
        self.words[number / 64] & (1 << (number % 64)) != 0
    }

    /// Adds every member of another set, and says whether any was new.
    pub fn merge(&mut self, other: &Self) -> bool {
        let mut new = 0;
        for (own, others) in self.words.iter_mut().zip(&other.words) {
            new |= others & !*own;
            *own |= others;
        }
        new != 0
    }

    pub fn members(&self) -> impl Iterator<Item = usize> {
        members(&self.words)
    }
}

fn members(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            if rest == 0 {
                return None;
            }
            let lowest = rest.trailing_zeros() as usize;
            rest &= !(1 << lowest);
            Some(index * 64 + lowest)
        })
    })
}
