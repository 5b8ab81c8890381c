//! Standard output and standard error, in colour only where they are terminals.

use std::io::{self, BufWriter, IsTerminal, StdoutLock, Write};

use ratatui::backend::IntoCrossterm;

use super::Status;
use super::args::Flags;
use crate::diagnostic::{Diagnostic, Renderer};
use crate::source::LineIndex;
use crate::text::{Highlight, Line, ascii};
use crate::tui::Theme;

/// The width of the page when the output is not a terminal.
const COLUMNS: usize = 100;

#[derive(Debug)]
pub struct Output {
    pub out: BufWriter<Stdout>,
    pub columns: usize,
    theme: Theme,
    rule_chain: bool,
}

/// Whoever closes the pipe has all that they wanted. That is no error, and the command still ends
/// with its own status.
#[derive(Debug)]
pub struct Stdout {
    lock: StdoutLock<'static>,
    is_closed: bool,
}

impl Stdout {
    fn unless_closed<T>(
        &mut self,
        instead: T,
        write: impl FnOnce(&mut StdoutLock) -> io::Result<T>,
    ) -> io::Result<T> {
        if !self.is_closed {
            match write(&mut self.lock) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.is_closed = true,
                result => return result,
            }
        }
        Ok(instead)
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unless_closed(bytes.len(), |out| out.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.unless_closed((), |out| out.flush())
    }
}

impl Output {
    /// Whether nobody reads any more, so that the rest need not be made.
    pub fn is_closed(&self) -> bool {
        self.out.get_ref().is_closed
    }

    pub fn new(flags: &Flags) -> Self {
        let mut columns = COLUMNS;
        if io::stdout().is_terminal()
            && let Ok((width, _)) = crossterm::terminal::size()
        {
            columns = usize::from(width).max(40);
        }
        let out = BufWriter::with_capacity(
            1 << 16,
            Stdout {
                lock: io::stdout().lock(),
                is_closed: false,
            },
        );
        Self {
            out,
            columns,
            theme: Theme::new(flags.theme, flags.ascii),
            rule_chain: flags.rule_chain,
        }
    }

    /// Writes text as it is. The caller has removed its control characters.
    pub fn text(&mut self, text: &str) -> io::Result<()> {
        self.out.write_all(text.as_bytes())
    }

    pub fn lines(&mut self, lines: impl IntoIterator<Item = Line>) -> io::Result<()> {
        let coloured = io::stdout().is_terminal();
        for line in lines {
            write_line(&mut self.out, &line, self.theme, coloured)?;
            if self.is_closed() {
                break;
            }
        }
        Ok(())
    }

    /// Writes to standard error, after what is waiting for standard output. If that fails, there is
    /// nowhere to say so.
    pub fn stderr_lines(&mut self, lines: impl IntoIterator<Item = Line>) {
        let _ = self.out.flush();
        let mut stderr = BufWriter::new(io::stderr().lock());
        let coloured = io::stderr().is_terminal();
        for line in lines {
            if write_line(&mut stderr, &line, self.theme, coloured).is_err() {
                break;
            }
        }
    }

    pub fn usage_error(&mut self, message: &str) -> Status {
        self.stderr_lines([Line::of(Highlight::Error, "error: ").with(Highlight::Plain, message)]);
        Status::BadUsage
    }

    pub fn diagnostics<'a>(
        &mut self,
        diagnostics: impl IntoIterator<Item = &'a Diagnostic>,
        text: &str,
        origin: Option<&str>,
    ) {
        let mut diagnostics = diagnostics.into_iter().peekable();
        if diagnostics.peek().is_none() {
            return;
        }
        let columns = if io::stderr().is_terminal() {
            self.columns
        } else {
            2 * COLUMNS
        };
        let renderer = Renderer {
            text,
            line_index: &LineIndex::new(text),
            origin,
            columns,
            rule_chain: self.rule_chain,
            unfinished_as_hint: false,
        };
        self.stderr_lines(diagnostics.flat_map(|diagnostic| renderer.lines(diagnostic)));
    }
}

fn write_line(out: &mut impl Write, line: &Line, theme: Theme, coloured: bool) -> io::Result<()> {
    for (highlight, text) in line.pieces() {
        let text = if theme.ascii {
            ascii(text)
        } else {
            text.into()
        };
        if coloured && theme.has_colour() {
            write!(
                out,
                "{}",
                theme.style(highlight).into_crossterm().apply(text)
            )?;
        } else {
            out.write_all(text.as_bytes())?;
        }
    }
    out.write_all(b"\n")
}
