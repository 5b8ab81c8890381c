//! A thread for work that may outlast a frame, so that typing never waits. It works in the order
//! in which it was asked.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use crate::util::CancelToken;

/// Does some work, and returns whether there is now something new to show.
type WorkItem = Box<dyn FnOnce() -> bool + Send>;

#[derive(Debug)]
pub struct Worker {
    queue: Sender<WorkItem>,
}

/// A result that the worker may still be computing. Dropping it cancels the work.
#[derive(Debug)]
pub struct Pending<T> {
    receiver: Receiver<T>,
    cancel: CancelToken,
    requested_at: Instant,
}

/// As much as the main thread has, since a long count in a grammar nests deeply.
const STACK_BYTES: usize = 8 << 20;

/// Also notifies when the thread ends, or a panic there would go unnoticed until the next key.
struct NotifyOnDrop<F: Fn()> {
    notify: F,
}

impl<F: Fn()> Drop for NotifyOnDrop<F> {
    fn drop(&mut self) {
        (self.notify)();
    }
}

impl Worker {
    /// The thread calls `notify` whenever there is something new to show.
    pub fn new(notify: impl Fn() + Send + 'static) -> Self {
        let (queue, items) = mpsc::channel::<WorkItem>();
        // If no thread can be started, the first wait for a result says so.
        let _ = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || {
                let notifier = NotifyOnDrop { notify };
                for item in items {
                    let has_result = item();
                    if has_result {
                        (notifier.notify)();
                    }
                }
            });
        Self { queue }
    }

    pub fn spawn<T: Send + 'static>(
        &self,
        work: impl FnOnce(&CancelToken) -> T + Send + 'static,
    ) -> Pending<T> {
        let (sender, receiver) = mpsc::channel();
        let pending = Pending::new(receiver);
        let cancel = pending.cancel.clone();
        let _ = self.queue.send(Box::new(move || {
            if cancel.is_cancelled() {
                return false;
            }
            sender.send(work(&cancel)).is_ok()
        }));
        pending
    }

    /// Drops a value on the worker's thread. Freeing a large analysis takes longer than a frame.
    pub fn discard(&self, value: impl Send + 'static) {
        let _ = self.queue.send(Box::new(move || {
            drop(value);
            false
        }));
    }

    /// Cancels work, and discards its result in case that has already come.
    pub fn cancel<T: Send + 'static>(&self, pending: Pending<T>) {
        pending.cancel.cancel();
        self.discard(pending);
    }
}

impl<T> Pending<T> {
    fn new(receiver: Receiver<T>) -> Self {
        Self {
            receiver,
            cancel: CancelToken::default(),
            requested_at: Instant::now(),
        }
    }

    /// A result that is there already.
    pub fn ready(value: T) -> Self {
        let (sender, receiver) = mpsc::channel();
        let _ = sender.send(value);
        Self::new(receiver)
    }

    /// The result, if it comes in time. The timeout counts from when the work was asked for, so
    /// that slow work delays only the first frame that waits for it.
    pub fn wait(&self, timeout: Duration) -> Option<T> {
        let remaining = timeout.saturating_sub(self.requested_at.elapsed());
        match self.receiver.recv_timeout(remaining) {
            Ok(result) => Some(result),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => panic!("the worker stopped short"),
        }
    }
}

impl<T> Drop for Pending<T> {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}
