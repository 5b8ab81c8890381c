//! Polls the grammar's file, so that the user can edit it in another program.

use std::time::{Duration, Instant};

use super::overlays::{Entry, Picker};
use super::request::Request;
use super::saving::SaveRequest;
use super::workspace::GrammarDocument;

const POLL_INTERVAL: Duration = Duration::from_millis(400);

#[derive(Debug)]
pub struct FileWatcher {
    next_poll_at: Instant,
}

impl FileWatcher {
    pub fn new() -> Self {
        Self {
            next_poll_at: Instant::now() + POLL_INTERVAL,
        }
    }

    /// None if the grammar has no file.
    pub fn next_poll_at(&self, grammar: &GrammarDocument) -> Option<Instant> {
        grammar.path()?;
        Some(self.next_poll_at)
    }

    /// If a poll is due and the file has changed, reloads it or asks whether to. While an overlay
    /// is open the poll is skipped, so that no question replaces that overlay.
    pub fn poll(
        &mut self,
        now: Instant,
        grammar: &mut GrammarDocument,
        overlay_is_open: bool,
    ) -> Option<Request> {
        if now < self.next_poll_at {
            return None;
        }
        self.next_poll_at = now + POLL_INTERVAL;
        if overlay_is_open {
            return None;
        }
        let file_text = grammar.poll_external_change()?;
        if grammar.has_unsaved_edits() {
            return Some(ask_about_external_change(file_text));
        }
        grammar.reload(file_text);
        let message = format!("{} has changed, and was read again", grammar.name());
        Some(Request::Notify(message))
    }
}

fn ask_about_external_change(file_text: String) -> Request {
    let keep = Request::Save(SaveRequest::KeepEdits(file_text.clone()));
    let reload = Request::Save(SaveRequest::Reload(file_text));
    let answers = vec![
        Entry::new("Keep my edits", "k", keep),
        Entry::new("Load the file", "l", reload),
    ];
    let question = "Another program has changed the file, and you have edits that are not saved.";
    Request::open(Picker::asking("Grammar changed", question, answers))
}
