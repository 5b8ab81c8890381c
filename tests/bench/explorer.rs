//! The explorer: from a key to the bytes of the finished frame, at 100×30.

use std::io::Read;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use parsescope::internals::{Explorer, opening_for};
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Terminal, TerminalOptions, Viewport};

use crate::{expression, median, ms, time};

struct Bench {
    explorer: Explorer,
    terminal: Terminal<CrosstermBackend<std::io::Sink>>,
}

fn key(code: KeyCode) -> Event {
    Event::Key(code.into())
}

fn control(c: char) -> Event {
    Event::Key(KeyEvent::new(KeyCode::Char(c), KeyModifiers::CONTROL))
}

impl Bench {
    fn new(arguments: &[&str]) -> Self {
        let (opening, theme) = opening_for(arguments).unwrap();
        let options = TerminalOptions { viewport: Viewport::Fixed(Rect::new(0, 0, 100, 30)) };
        let mut bench = Self {
            explorer: Explorer::new(opening, theme, || {}),
            terminal: Terminal::with_options(CrosstermBackend::new(std::io::sink()), options).unwrap(),
        };
        bench.frame(&Event::FocusGained);
        bench
    }

    /// Handles an event, waits for the whole analysis, and draws.
    fn frame(&mut self, event: &Event) {
        self.explorer.handle(event);
        self.explorer.refresh(Duration::from_secs(60));
        self.terminal
            .draw(|frame| {
                self.explorer
                    .draw(frame.buffer_mut())
                    .into_iter()
                    .for_each(|at| frame.set_cursor_position(at))
            })
            .unwrap();
    }

    /// The median frame, over these events in turn.
    fn measure(&mut self, events: &[Event]) -> String {
        let mut events = events.iter().cycle();
        ms(time(|| self.frame(events.next().unwrap())))
    }
}

pub fn keys() {
    println!(
        "| Tokens of `calc` | Valid | Unfinished | An error in the middle | Three errors |\n|---|---|---|---|---|"
    );
    for tokens in [100, 10_000] {
        let (whole, half, third) = (expression(tokens), expression(tokens / 2), expression(tokens / 3));
        let inputs = [
            whole.clone(),
            format!("({whole}"),
            format!("{half} + * {half}"),
            format!("{third} 2 {third}) + * {third}"),
        ];
        let times = inputs.map(|input| {
            Bench::new(&[&(input + " + 1")]).measure(&[key(KeyCode::Char('2')), key(KeyCode::Backspace)])
        });
        println!("| {tokens} | {} |", times.join(" | "));
    }
    println!("\nFrom the start of the process to the first frame: {}", ms(median(first_frame)));
}

fn first_frame() -> Duration {
    let pair = portable_pty::native_pty_system()
        .openpty(portable_pty::PtySize { rows: 30, cols: 100, ..Default::default() })
        .unwrap();
    let (mut reader, mut seen, began) =
        (pair.master.try_clone_reader().unwrap(), Vec::<u8>::new(), Instant::now());
    let mut child = pair
        .slave
        .spawn_command(portable_pty::CommandBuilder::new(env!("CARGO_BIN_EXE_parsescope")))
        .unwrap();
    // The footer is the last row, and this its last word.
    while !seen.windows(4).any(|bytes| bytes == b"quit") {
        let mut bytes = [0; 1 << 14];
        let count = reader.read(&mut bytes).unwrap();
        seen.extend(&bytes[..count]);
    }
    let taken = began.elapsed();
    child.kill().unwrap();
    child.wait().unwrap();
    taken
}

pub fn browsing() {
    let click = |column: u16| {
        Event::Mouse(MouseEvent {
            kind: MouseEventKind::Down(MouseButton::Left),
            column,
            row: 25,
            modifiers: KeyModifiers::NONE,
        })
    };
    println!(
        "| Tokens of `eli-infix` | Strategy | Cursor | Scroll | Fold | Step | Jump |\n|---|---|---|---|---|---|---|"
    );
    for (tokens, strategy) in
        [(1_000, "ordered"), (100_000, "ordered"), (1_000_000, "ordered"), (1_000, "all"), (1_000_000, "all")]
    {
        let mut bench = Bench::new(&["-l", "eli-infix", "--strategy", strategy, &expression(tokens)]);
        let cursor = bench.measure(&[vec![key(KeyCode::Left); 200], vec![key(KeyCode::Right); 200]].concat());
        [KeyCode::Tab, KeyCode::Tab, KeyCode::End].into_iter().for_each(|code| bench.frame(&key(code)));
        let scroll = bench.measure(&[vec![key(KeyCode::Up); 200], vec![key(KeyCode::Down); 200]].concat());
        [KeyCode::End, KeyCode::Left].into_iter().for_each(|code| bench.frame(&key(code)));
        let fold = bench.measure(&[key(KeyCode::Enter)]);
        [control('p'), click(60)].iter().for_each(|event| bench.frame(event));
        let step = bench.measure(&[control('n')]);
        let before = bench.explorer.setup().step;
        bench.frame(&click(40));
        assert_ne!(bench.explorer.setup().step, before, "the click missed the timeline");
        let jump = bench.measure(&[90, 35, 70, 97, 50, 32].map(click));
        println!("| {tokens} | `{strategy}` | {cursor} | {scroll} | {fold} | {step} | {jump} |");
    }
}
