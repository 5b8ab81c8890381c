//! Runs the explorer in the real terminal: draws a frame, sleeps until something happens, and hands
//! that to the explorer.

use std::io::{self, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event};
use ratatui::Terminal;
use ratatui::backend::CrosstermBackend;

use super::keystrokes::KeyReleases;
use super::terminal::{self, Signal, TerminalGuard};
use super::{Explorer, Opening, Theme};
use crate::text::visible;

/// Events that have queued up are all handled before the next frame, but for no longer than this.
const MAX_BATCH_TIME: Duration = Duration::from_millis(30);
/// A paste that comes as keys may come in parts, but no further apart than this.
const GAP_IN_A_PASTE: Duration = Duration::from_millis(5);
/// After so many events at once, more are waited for.
const KEYS_OF_A_PASTE: usize = 4;
/// Enough for a whole frame, so that the terminal gets it in one write.
const OUTPUT_BUFFER_BYTES: usize = 1 << 16;

/// What other threads send to the loop. With none of these and no timer, it sleeps.
enum Message {
    /// Events that came at once.
    Terminal(io::Result<Vec<Event>>),
    /// The worker has a result, which the next frame will pick up.
    WorkerResult,
    Signal(Signal),
}

enum Exit {
    Quit,
    Signal(i32),
}

pub fn run(opening: Opening, theme: Theme) -> io::Result<()> {
    run_watched(opening, theme, |_| {})
}

/// Runs the explorer, and lets `watch` see each event after the explorer has.
pub fn run_watched(opening: Opening, theme: Theme, watch: impl Fn(&Event)) -> io::Result<()> {
    // Sending fails only once the loop has ended, and then nobody needs the message.
    let (sender, messages) = mpsc::channel();
    let worker_sender = sender.clone();
    let mut explorer = Explorer::new(opening, theme, move || {
        let _ = worker_sender.send(Message::WorkerResult);
    });
    let signal_sender = sender.clone();
    let guard = TerminalGuard::new(move |signal| {
        let _ = signal_sender.send(Message::Signal(signal));
    })?;
    // The first poll makes crossterm listen for resizes, so that none after the first frame is
    // lost. With a timeout of zero it would return before it got that far.
    event::poll(Duration::from_micros(1))?;
    std::thread::spawn(move || {
        let mut releases = KeyReleases::default();
        while sender
            .send(Message::Terminal(read_burst(&mut releases)))
            .is_ok()
        {}
    });

    let exit = panic::catch_unwind(AssertUnwindSafe(|| {
        run_loop(&mut explorer, &messages, watch)
    }));
    drop(guard);
    if !matches!(exit, Ok(Ok(Exit::Quit))) {
        print_unsaved(&explorer);
    }
    match exit {
        Ok(Ok(Exit::Quit)) => Ok(()),
        Ok(Ok(Exit::Signal(signal))) => std::process::exit(128 + signal),
        Ok(Err(error)) => Err(error),
        Err(panic) => panic::resume_unwind(panic),
    }
}

/// The next event, and those right after it. A lone key is not held up for more.
fn read_burst(releases: &mut KeyReleases) -> io::Result<Vec<Event>> {
    let mut burst = Vec::new();
    loop {
        burst.extend(releases.filter(event::read()?));
        let timeout = if burst.len() > KEYS_OF_A_PASTE {
            GAP_IN_A_PASTE
        } else {
            Duration::from_micros(1)
        };
        if !burst.is_empty() && !event::poll(timeout)? {
            return Ok(burst);
        }
    }
}

fn run_loop(
    explorer: &mut Explorer,
    messages: &Receiver<Message>,
    watch: impl Fn(&Event),
) -> io::Result<Exit> {
    let blank_screen = || {
        Terminal::new(CrosstermBackend::new(io::BufWriter::with_capacity(
            OUTPUT_BUFFER_BYTES,
            io::stdout(),
        )))
    };
    let mut screen = blank_screen()?;
    let mut needs_frame = true;
    while !explorer.has_quit() {
        if needs_frame {
            screen.draw(|frame| {
                if let Some(cursor) = explorer.draw(frame.buffer_mut()) {
                    frame.set_cursor_position(cursor);
                }
            })?;
        }
        let mut next = match explorer.next_timer() {
            Some(due) => {
                let timeout = due.saturating_duration_since(Instant::now());
                messages.recv_timeout(timeout).ok()
            }
            None => messages.recv().ok(),
        };
        needs_frame = explorer.tick(Instant::now());

        let batch_began = Instant::now();
        while let Some(message) = next {
            needs_frame = true;
            match message {
                Message::Terminal(events) => {
                    let events = events?;
                    explorer.handle_burst(&events);
                    events.iter().for_each(&watch);
                }
                Message::WorkerResult => {}
                Message::Signal(Signal::End(signal)) => return Ok(Exit::Signal(signal)),
                Message::Signal(signal) => {
                    if let Signal::Suspend = signal {
                        terminal::suspend()?;
                    }
                    terminal::resume()?;
                    screen = blank_screen()?;
                }
            }
            if batch_began.elapsed() >= MAX_BATCH_TIME {
                break;
            }
            next = messages.try_recv().ok();
        }
        if let Some(text) = explorer.take_clipboard() {
            terminal::copy(&text)?;
        }
    }
    Ok(Exit::Quit)
}

/// Prints the user's work where they can copy it, when the program ends without their asking.
fn print_unsaved(explorer: &Explorer) {
    for (what, text) in explorer.unsaved() {
        let lines: Vec<String> = text.lines().map(visible_with_tabs).collect();
        let _ = writeln!(io::stderr(), "\nYour {what} was:\n{}", lines.join("\n"));
    }
}

/// A line with every control character made visible, but for its tabs.
fn visible_with_tabs(line: &str) -> String {
    let parts: Vec<_> = line.split('\t').map(visible).collect();
    parts.join("\t")
}
