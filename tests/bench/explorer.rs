//! The explorer: from a key to the bytes of the finished frame, at 100×30.

use std::io::Read;
use std::time::{Duration, Instant};

use crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};
use parsescope::internals::{Explorer, GrammarSource, boundary_at, opening_for};
use ratatui::backend::CrosstermBackend;
use ratatui::layout::Rect;
use ratatui::{Terminal, TerminalOptions, Viewport};

use crate::engine::{analyse, with_file};
use crate::inputs::{expression, json};
use crate::program::{GRAMMAR, program};
use crate::{median, ms, time};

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
        let options = TerminalOptions {
            viewport: Viewport::Fixed(Rect::new(0, 0, 100, 30)),
        };
        let mut bench = Self {
            explorer: Explorer::new(opening, theme, || {}),
            terminal: Terminal::with_options(CrosstermBackend::new(std::io::sink()), options)
                .unwrap(),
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
                if let Some(cursor) = self.explorer.draw(frame.buffer_mut()) {
                    frame.set_cursor_position(cursor);
                }
            })
            .unwrap();
    }

    fn frames(&mut self, events: &[Event]) {
        for event in events {
            self.frame(event);
        }
    }

    /// The mean time of a frame. The events are run in several rounds, and the median round counts.
    fn measure(&mut self, events: &[Event]) -> Duration {
        time(|| self.frames(events)) / events.len() as u32
    }
}

pub fn keys() {
    println!(
        "| Tokens of `calc` | Valid | Unfinished | An error in the middle | Three errors |\n|---|---|---|---|---|"
    );
    for tokens in [100, 10_000] {
        let whole = expression(tokens);
        let half = expression(tokens / 2);
        let third = expression(tokens / 3);
        let inputs = [
            whole.clone(),
            format!("({whole}"),
            format!("{half} + * {half}"),
            format!("{third} 2 {third}) + * {third}"),
        ];
        let times = inputs.map(|input| {
            ms(Bench::new(&[&(input + " + 1")])
                .measure(&[key(KeyCode::Char('2')), key(KeyCode::Backspace)]))
        });
        println!("| {tokens} | {} |", times.join(" | "));
    }
    keys_in_broken_json();
    println!(
        "\nFrom the start of the process to the first frame: {}",
        ms(median(first_frame))
    );
}

/// Each mistake is near the start, so recovery has to look far back or to lex much again.
fn keys_in_broken_json() {
    println!(
        "\n| 10,000 tokens of `json` | Valid | No `}}` | No `[` | No quote |\n|---|---|---|---|---|"
    );
    let value: serde_json::Value = serde_json::from_str(&json(10_000)).unwrap();
    for (name, whole) in [
        ("Indented", format!("{value:#}")),
        ("On one line", value.to_string()),
    ] {
        let without = |c: char| {
            let (start, rest) = whole.split_at(boundary_at(&whole, 200));
            start.to_owned() + &rest.replacen(c, "", 1)
        };
        let times = [whole.clone(), without('}'), without('['), without('"')].map(|input| {
            ms(Bench::new(&["-l", "json", &input])
                .measure(&[key(KeyCode::Char(' ')), key(KeyCode::Backspace)]))
        });
        println!("| {name} | {} |", times.join(" | "));
    }
}

pub fn keys_in_a_program() {
    with_file(GRAMMAR, |grammar| keys_in(grammar, &program(1_000)));
}

/// The keys are typed at the start of the line in the middle of the input.
pub fn keys_in(grammar_file: &str, input: &str) {
    let lines = input.lines().count();
    let grammar = GrammarSource::read(grammar_file.as_ref()).unwrap();
    assert!(analyse(&grammar.load(None).unwrap().into(), input, None).is_accepted());
    let mut bench = Bench::new(&["-g", grammar_file, "--", input]);
    bench.frame(&Event::Key(KeyEvent::new(
        KeyCode::Home,
        KeyModifiers::CONTROL,
    )));
    bench.frames(&vec![key(KeyCode::Down); lines / 2]);
    let valid = bench.measure(&[key(KeyCode::Char(' ')), key(KeyCode::Backspace)]);
    bench.frame(&key(KeyCode::Char('(')));
    let broken = bench.measure(&[key(KeyCode::Char(' ')), key(KeyCode::Backspace)]);
    println!("| Lines | Valid | An error in the middle |\n|---|---|---|");
    println!("| {lines} | {} | {} |", ms(valid), ms(broken));
}

fn first_frame() -> Duration {
    let pair = portable_pty::native_pty_system()
        .openpty(portable_pty::PtySize {
            rows: 30,
            cols: 100,
            ..Default::default()
        })
        .unwrap();
    let mut reader = pair.master.try_clone_reader().unwrap();
    let mut seen: Vec<u8> = Vec::new();
    let began = Instant::now();
    let mut child = pair
        .slave
        .spawn_command(portable_pty::CommandBuilder::new(env!(
            "CARGO_BIN_EXE_parsescope"
        )))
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

fn click(column: u16, row: u16) -> Event {
    let kind = MouseEventKind::Down(MouseButton::Left);
    Event::Mouse(MouseEvent {
        kind,
        column,
        row,
        modifiers: KeyModifiers::NONE,
    })
}

fn there_and_back(there: Event, back: Event) -> Vec<Event> {
    [vec![there; 10], vec![back; 10]].concat()
}

/// Times the frames that need no new parse, in the order of the table's columns. They are drawn at
/// one `end` of the input, with a node folded there.
fn browse(bench: &mut Bench, end: KeyCode) -> [Duration; 6] {
    use KeyCode::{Char, Down, Enter, Esc, Home, Left, Right, Up};
    let (inward, outward, near_end) = if end == Home {
        (Right, Left, 44)
    } else {
        (Left, Right, 94)
    };
    let in_input = click(50, 2);
    let in_tree = click(30, 20);
    let in_stepped_tree = click(90, 12);
    let on_timeline = |column: u16| click(column, 21);

    bench.frames(&[
        key(Esc),
        in_input.clone(),
        key(end),
        key(inward),
        in_tree,
        key(Left),
    ]);
    let fold = bench.measure(&[key(Enter)]);
    bench.frames(&[key(Left), key(Left)]);
    let scroll = bench.measure(&there_and_back(key(Down), key(Up)));
    bench.frames(&[in_input, key(end), key(inward)]);
    let cursor = bench.measure(&there_and_back(key(inward), key(outward)));

    bench.frames(&[control('p'), on_timeline(near_end), in_stepped_tree]);
    let step = bench.measure(&there_and_back(control('n'), control('p')));
    let out = bench.measure(&[
        on_timeline(60),
        key(Char('u')),
        key(Char('u')),
        key(Char('u')),
    ]);
    let before = bench.explorer.setup().step;
    bench.frame(&on_timeline(46));
    assert_ne!(
        bench.explorer.setup().step,
        before,
        "the click missed the timeline"
    );
    let jump = bench.measure(&[90, 45, 70, 97, 50, 42].map(on_timeline));
    [cursor, scroll, fold, step, out, jump]
}

pub fn browsing() {
    type Input = fn(usize) -> String;
    let broken: Input = |tokens| expression(tokens) + " + * 1";
    let chain: Input = |tokens| format!("1{}", " - 1".repeat(tokens / 2));
    let rows: [(&str, &str, Input); 6] = [
        ("AST", "-l eli-infix", expression),
        ("Parse tree", "-l eli-infix --tree parse", expression),
        ("With an error", "-l eli-infix", broken),
        ("Under `all`", "-l eli-infix --strategy all", expression),
        ("Right chain, AST", "-l right-to-left", chain),
        (
            "Right chain, parse tree",
            "-l right-to-left --tree parse",
            chain,
        ),
    ];
    println!(
        "| View | Tokens | Cursor | Scroll | Fold | Step | Out | Jump |\n|---|---|---|---|---|---|---|---|"
    );
    for (name, flags, input) in rows {
        for tokens in [1_000, 1_000_000] {
            let input = input(tokens);
            let mut bench =
                Bench::new(&flags.split(' ').chain([input.as_str()]).collect::<Vec<_>>());
            let [first, last] = [KeyCode::Home, KeyCode::End].map(|end| browse(&mut bench, end));
            let slower: Vec<String> = first
                .into_iter()
                .zip(last)
                .map(|(a, b)| ms(a.max(b)))
                .collect();
            println!("| {name} | {tokens} | {} |", slower.join(" | "));
        }
    }
}
