//! The bound on a search. It counts work and not time, so that a result is the same on any machine.

use crate::util::CancelToken;

#[derive(Debug)]
pub struct Fuel<'a> {
    left: usize,
    pub cancel: &'a CancelToken,
}

/// The fuel has run out, or the search was cancelled.
#[derive(Clone, Copy, Debug)]
pub struct OutOfFuel;

impl<'a> Fuel<'a> {
    /// A unit is about one look into a hash table, and keeps at most a few words of memory.
    pub fn new(units: usize, cancel: &'a CancelToken) -> Self {
        Self {
            left: units,
            cancel,
        }
    }

    pub fn spend(&mut self, units: usize) -> Result<(), OutOfFuel> {
        if units >= self.left || self.cancel.is_cancelled() {
            self.left = 0;
            return Err(OutOfFuel);
        }
        self.left -= units;
        Ok(())
    }
}
