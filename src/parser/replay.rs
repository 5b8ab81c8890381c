//! Plays a parse again for those who build trees from it, whichever strategy made it.

use super::{Event, Happening, Parse, Trace};

/// An event on its way to a tree builder.
#[derive(Clone, Copy, Debug)]
pub struct Beat {
    pub event: Event,
    pub step: u32,
    /// For a backtrack, the step after which all is undone. For a recall, its first token.
    pub since: u32,
}

impl Beat {
    pub fn new(event: Event, step: usize) -> Self {
        Self { event, step: step as u32, since: 0 }
    }
}

impl Parse {
    /// Gives `sink` the events of the parse that has this number. Only `all` has more than one.
    pub fn replay(&self, number: u64, mut sink: impl FnMut(Beat)) {
        match &self.forest {
            Some(forest) => forest
                .parse(number)
                .into_iter()
                .enumerate()
                .for_each(|(step, event)| sink(Beat::new(event, step))),
            None => self.trace.replay(sink),
        }
    }
}

impl Trace {
    /// A recall that is part of the final tree is played as the call that it remembers, all in its one
    /// step. The others stay bare: playing them would take the time that memoisation saved.
    fn replay(&self, mut sink: impl FnMut(Beat)) {
        let events = self.events();
        let has_recalls =
            self.origins.iter().any(|&(step, _)| events[step as usize].what == Happening::Recall);
        let mut lasting = Vec::new();
        if has_recalls {
            lasting.extend(
                self.lasting_steps(events.len() - 1).filter(|&step| events[step].what == Happening::Recall),
            );
        }
        let mut origins = self.origins.iter().map(|&(_, origin)| origin);
        for (step, &event) in events.iter().enumerate() {
            let mut beat = Beat::new(event, step);
            if matches!(event.what, Happening::Backtrack | Happening::Recall) {
                let origin = origins.next().unwrap_or_default();
                beat.since =
                    if event.what == Happening::Recall { self.consumed_before(step) as u32 } else { origin };
                if lasting.pop_if(|lasting| *lasting == step).is_some() {
                    self.remembered(step).into_iter().rev().for_each(|event| sink(Beat::new(event, step)));
                    continue;
                }
            }
            sink(beat);
        }
    }

    /// The steps from `last` backwards, without those that a backtrack or a failure undid.
    pub fn lasting_steps(&self, last: usize) -> impl Iterator<Item = usize> {
        let before = |&step: &usize| match self.events()[step].what {
            // The attempt's own first step stays, so a loop still shows that it went round.
            Happening::Backtrack => self.origin(step),
            _ => step.checked_sub(1),
        };
        std::iter::successors(Some(last), before)
            .filter(|&step| self.events()[step].what != Happening::Backtrack)
    }

    /// The lasting events of the call that a recall stands for, last first.
    fn remembered(&self, recall: usize) -> Vec<Event> {
        // The events of one call, with its first and last given to the place that calls it now.
        let call_at = |recall: usize| {
            let (call, mut depth) = (self.events()[recall].expr, 0);
            let steps = self.origin(recall).into_iter().flat_map(|end| self.lasting_steps(end)).enumerate();
            steps.map_while(move |(index, step)| {
                if index > 0 && depth == 0 {
                    return None;
                }
                let mut event = self.events()[step];
                depth += i32::from(matches!(event.what, Happening::Leave | Happening::Fail))
                    - i32::from(event.what == Happening::Enter);
                if index == 0 || depth == 0 {
                    event.expr = call;
                }
                Some((step, event))
            })
        };
        let mut events = Vec::new();
        let mut calls = vec![call_at(recall)];
        while let Some(innermost) = calls.last_mut() {
            match innermost.next() {
                // A tree of empty matches can be exponential in the grammar's size, so those stay bare.
                Some((step, event))
                    if event.what == Happening::Recall
                        && (events.len() < self.len() || event.consumed() > self.consumed_before(step)) =>
                {
                    calls.push(call_at(step));
                }
                Some((_, event)) => events.push(event),
                None => drop(calls.pop()),
            }
        }
        events
    }
}
