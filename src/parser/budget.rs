//! Stops a parse that takes too many steps, or that nobody waits for any more.

use super::ParseOutcome;
use crate::grammar::Strategy;
use crate::limits;
use crate::util::CancelToken;

const STEPS_BETWEEN_CHECKS: usize = 1 << 14;

#[derive(Debug)]
pub struct Budget<'a> {
    steps: usize,
    next_check: usize,
    cancel: &'a CancelToken,
}

impl<'a> Budget<'a> {
    pub fn new(tokens: usize, strategy: Strategy, cancel: &'a CancelToken) -> Self {
        let most = if strategy == Strategy::All {
            limits::MAX_STEPS_OF_ALL
        } else {
            limits::MAX_STEPS
        };
        Self {
            steps: (limits::BASE_STEPS + limits::STEPS_PER_TOKEN * tokens).min(most),
            next_check: 0,
            cancel,
        }
    }

    pub fn steps(&self) -> usize {
        self.steps
    }

    /// Fails once `spent` steps are too many. It looks at the clock only now and then.
    pub fn check(&mut self, spent: usize) -> Result<(), ParseOutcome> {
        if spent >= self.next_check {
            if spent >= self.steps || self.cancel.is_cancelled() {
                return Err(ParseOutcome::OverBudget(self.steps));
            }
            self.next_check = self.steps.min(spent + STEPS_BETWEEN_CHECKS);
        }
        Ok(())
    }
}
