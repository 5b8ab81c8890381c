//! What an analysis makes only when it is first wanted. The explorer has it made ahead, off its own thread.

use crate::analysis::Analysis;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extra {
    ParseTree,
    Costs,
    /// All that stepping needs, in any phase.
    Steps,
}

impl Analysis {
    pub fn prepare(&self, extra: Extra) {
        match extra {
            Extra::ParseTree => {
                self.shown().tree();
            }
            Extra::Costs => {
                self.costs();
            }
            Extra::Steps => {
                // The first step and the last one make the histories and the indexes of both runs.
                for step in [0, self.steps().saturating_sub(1)] {
                    self.moment(step).step.event();
                }
                self.costs();
                self.reduction_steps();
                self.stretches();
                self.lexing_steps();
            }
        }
    }

    pub fn has(&self, extra: Extra) -> bool {
        match extra {
            Extra::ParseTree => self.shown().has_tree(),
            Extra::Costs => self.indexes.costs.get().is_some(),
            // This is made last, and by nothing else.
            Extra::Steps => self.indexes.lexing.get().is_some(),
        }
    }
}
