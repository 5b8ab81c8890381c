//! Sets the terminal's modes, and restores them on a quit, an error, a panic or a signal.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use base64::Engine;
use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute};

/// Whether the modes are set, so that they are restored only once.
static MODES_ARE_SET: AtomicBool = AtomicBool::new(false);

/// What a signal asks of the process. Windows has none.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(unix), allow(dead_code))]
pub enum Signal {
    /// With the signal's number.
    End(i32),
    Suspend,
    /// It has been stopped, and the shell may have changed the modes and the screen.
    Resume,
}

pub fn is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|name| name == "dumb")
}

/// Restores the terminal when it is dropped.
#[derive(Debug)]
pub struct TerminalGuard(());

impl TerminalGuard {
    /// Takes over the terminal.
    pub fn new(on_signal: impl Fn(Signal) + Send + 'static) -> io::Result<Self> {
        if is_dumb() {
            return Err(io::Error::other("TERM says that it is dumb"));
        }
        watch_signals(on_signal)?;
        let previous_hook = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            restore();
            previous_hook(panic);
        }));
        let guard = Self(());
        set_modes()?;
        Ok(guard)
    }
}

impl Drop for TerminalGuard {
    fn drop(&mut self) {
        restore();
    }
}

fn set_modes() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    MODES_ARE_SET.store(true, Ordering::SeqCst);
    execute!(io::stdout(), EnterAlternateScreen, EnableMouseCapture)?;
    // An old Windows console refuses this, and a paste then comes as keys.
    let _ = execute!(io::stdout(), EnableBracketedPaste);
    Ok(())
}

/// Each mode is undone even if another cannot be. The order is the reverse of [`set_modes`]: on
/// Windows, ending mouse capture brings back the console's mode from when it began, which is raw.
fn restore() {
    if MODES_ARE_SET.swap(false, Ordering::SeqCst) {
        let _ = execute!(io::stdout(), DisableBracketedPaste);
        let _ = execute!(io::stdout(), DisableMouseCapture);
        let _ = execute!(io::stdout(), LeaveAlternateScreen, cursor::Show);
        let _ = terminal::disable_raw_mode();
    }
}

/// Gives the terminal back to the shell, and returns once the process goes on.
pub fn suspend() -> io::Result<()> {
    restore();
    #[cfg(unix)]
    signal_hook::low_level::emulate_default_handler(signal_hook::consts::SIGTSTP)?;
    Ok(())
}

/// Takes over the terminal again, with a blank screen.
pub fn resume() -> io::Result<()> {
    restore();
    set_modes()?;
    execute!(io::stdout(), terminal::Clear(terminal::ClearType::All))
}

#[cfg(unix)]
fn watch_signals(on_signal: impl Fn(Signal) + Send + 'static) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
    let watched = [SIGTERM, SIGHUP, SIGINT, SIGQUIT, SIGTSTP, SIGCONT];
    let mut signals = signal_hook::iterator::Signals::new(watched)?;
    std::thread::spawn(move || {
        for signal in signals.forever() {
            match signal {
                SIGTSTP => on_signal(Signal::Suspend),
                SIGCONT => on_signal(Signal::Resume),
                _ => {
                    // The event loop gets a moment to print the user's work and exit. After a
                    // hang-up it may never get that far, so this thread then ends the process.
                    on_signal(Signal::End(signal));
                    std::thread::sleep(std::time::Duration::from_millis(400));
                    restore();
                    std::process::exit(128 + signal);
                }
            }
        }
    });
    Ok(())
}

#[cfg(not(unix))]
fn watch_signals(_: impl Fn(Signal) + Send + 'static) -> io::Result<()> {
    Ok(())
}

/// Asks the terminal to put text on the clipboard, by OSC 52.
pub fn copy(text: &str) -> io::Result<()> {
    let encoded = base64::engine::general_purpose::STANDARD.encode(text);
    write!(io::stdout(), "\x1b]52;c;{encoded}\x07")?;
    io::stdout().flush()
}
