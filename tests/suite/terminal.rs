//! The real binary in a pseudo-terminal.

use std::process::Command;

use portable_pty::CommandBuilder;

use crate::common::TempFile;
use crate::common::pty::{Pty, parsescope};

const QUIT: &str = "\x11";
const PANIC_KEY: char = '§';

fn explorer(arguments: &[&str]) -> Pty {
    let mut pty = Pty::spawn(parsescope(arguments), (80, 24));
    pty.shows("Result");
    pty
}

fn signal(pty: &Pty, name: &str) {
    let kill = format!("kill -{name} {}", pty.child.process_id().unwrap());
    let status = Command::new("sh").args(["-c", &kill]).status().unwrap();
    assert!(status.success());
}

/// The screen's modes are off, and the line discipline is that of a fresh terminal.
#[track_caller]
fn assert_restored(pty: &Pty) {
    let screen = pty.terminal.screen();
    assert!(!screen.alternate_screen() && !screen.bracketed_paste() && !screen.hide_cursor());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    let untouched = portable_pty::native_pty_system()
        .openpty(crate::common::pty::size(80, 24))
        .unwrap();
    assert_eq!(
        pty.master.get_termios().unwrap().local_flags,
        untouched.master.get_termios().unwrap().local_flags
    );
}

#[test]
fn it_parses_at_each_key_and_restores_the_terminal_on_either_quit() {
    for quit in [QUIT, "\x03"] {
        let mut pty = explorer(&[]);
        assert!(
            pty.terminal.screen().alternate_screen() && pty.terminal.screen().bracketed_paste()
        );
        pty.send("6*7")
            .shows("= 42")
            .send("0\x08\x7f2")
            .shows("= 12")
            .send("\x0e")
            .shows("step 1/")
            .send(quit);
        assert_eq!(pty.finish(), 0);
        assert_restored(&pty);
    }
}

#[test]
fn a_signal_restores_the_terminal_and_prints_the_input() {
    for (name, status) in [("TERM", 143), ("HUP", 129), ("INT", 130)] {
        let mut pty = explorer(&[]);
        signal(pty.send("6*7").shows("= 42"), name);
        assert_eq!(pty.finish(), status);
        assert_restored(&pty);
        assert!(pty.screen().contains("6*7"));
    }
}

#[test]
fn it_ends_when_its_terminal_goes_away() {
    let pair = portable_pty::native_pty_system()
        .openpty(crate::common::pty::size(80, 24))
        .unwrap();
    let mut child = pair.slave.spawn_command(parsescope(&[])).unwrap();
    std::io::Read::read_exact(&mut pair.master.try_clone_reader().unwrap(), &mut [0; 200]).unwrap();
    drop(pair);
    assert!(!child.wait().unwrap().success());
}

/// The program that the next test runs: the explorer, with a key that panics.
#[test]
#[ignore = "it is run by the test of a panic, in a terminal"]
fn explorer_with_a_panic_key() {
    let (opening, theme) = parsescope::internals::opening_for(&[]).unwrap();
    let is_panic_key = |event: &crossterm::event::Event| {
        event
            .as_key_event()
            .is_some_and(|key| key.code.is_char(PANIC_KEY))
    };
    parsescope::internals::run_watched(opening, theme, |event| {
        assert!(!is_panic_key(event), "on purpose")
    })
    .unwrap();
}

#[test]
fn a_panic_restores_the_terminal_and_loses_nothing() {
    let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["--ignored", "--nocapture", "explorer_with_a_panic_key"]);
    let mut pty = Pty::spawn(command, (100, 200));
    pty.shows("Result")
        .send("6*7\x07\r")
        .shows("Grammar")
        .send(&format!(" 'mine' {PANIC_KEY}"));
    assert_ne!(pty.finish(), 0);
    assert_restored(&pty);
    assert!(
        ["on purpose", "Your input was:\n6*7", "'mine'"]
            .iter()
            .all(|text| pty.screen().contains(text)),
        "{}",
        pty.screen()
    );
}

#[test]
fn a_large_paste_is_one_edit_and_one_undo() {
    let mut pty = explorer(&["6*7"]);
    pty.send(&format!("\x1b[200~{}\r8\x1b[201~", " + 1".repeat(25_000)))
        .shows("= 8")
        .send("\x1a")
        .shows("= 42");
}

#[test]
fn with_piped_input_the_keyboard_still_works() {
    let mut command = CommandBuilder::new("sh");
    command.args([
        "-c",
        "echo '6*7' | \"$0\"",
        env!("CARGO_BIN_EXE_parsescope"),
    ]);
    let mut pty = Pty::spawn(command, (80, 24));
    assert_eq!(
        pty.shows("= 42")
            .send("+1")
            .shows("= 43")
            .send(QUIT)
            .finish(),
        0
    );
}

#[test]
fn every_view_survives_any_size() {
    // The keys that open each view, and a text that only that view shows.
    let views = [
        ("", "postfix"),
        ("\x0e", "step 1/"),          // Ctrl+N
        ("\x04", "├─ 6"),             // Ctrl+D
        ("\x04\x14", "parse tree"),   // Ctrl+D, Ctrl+T
        ("\x1b[17~", "calc, pinned"), // F6
        ("\x07\r", "editing"),        // Ctrl+G, Enter
        ("\x1bOP", "┏ Help"),         // F1
        ("\x1bOQ", "┏ Languages"),    // F2
        ("\x1bOR", "┏ Operators"),    // F3
        ("\x0f", "┏ Commands"),       // Ctrl+O
    ];
    for (keys, text) in views {
        let mut pty = explorer(&["6*7"]);
        pty.send(keys).shows(text);
        for (cols, rows) in [(1, 1), (2, 3), (31, 13), (80, 2), (7, 24), (80, 24)] {
            let seen = pty.raw.len();
            pty.resize(cols, rows).until("a new frame", |pty| {
                pty.raw[seen..].windows(4).any(|bytes| bytes == b"\x1b[2J")
            });
        }
        assert_eq!(pty.shows(text).send(QUIT).finish(), 0);
    }
    let mut tiny = Pty::spawn(parsescope(&[]), (1, 1));
    assert_eq!(
        tiny.until("the start", |pty| pty.terminal.screen().alternate_screen())
            .send("1+\x0e")
            .send(QUIT)
            .finish(),
        0
    );
}

#[test]
fn no_colour_means_none_and_marks_still_show() {
    let mut command = parsescope(&["1 + * 2"]);
    command.env("NO_COLOR", "1");
    let mut pty = Pty::spawn(command, (80, 24));
    let screen = pty.shows("quit").terminal.screen();
    assert!(
        (0..24)
            .flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column)))
            .all(|cell| cell.fgcolor() == vt100::Color::Default)
    );
    assert!(
        screen
            .cell(2, 6)
            .is_some_and(|cell| cell.contents() == "*" && cell.inverse())
    );
}

#[test]
fn control_characters_never_reach_the_terminal_raw() {
    const EVIL: &str = "\x1b]0;x\x07\u{9b}9m";
    let grammar = TempFile::new(&format!("{EVIL}.txt"), format!("S -> '{EVIL}' | b"));
    let lesson = TempFile::new(
        "l.toml",
        "format = 1\ntitle = \"\\u001b]0;x\\u0007\"\n[[slide]]\nnote = \"\\u009b9m\"",
    );
    for arguments in [
        &["-g", grammar.path(), EVIL][..],
        &["lesson", lesson.path()],
    ] {
        let mut pty = explorer(arguments);
        // The printable parts are on the screen, so the text was drawn and not just left out.
        pty.shows("]0;x").shows("9m");
        pty.send("\x07")
            .shows("Grammar")
            .send("\r")
            .shows("editing");
        assert_eq!(pty.send(QUIT).finish(), 0);
        assert!(!String::from_utf8_lossy(&pty.raw).contains(['\x07', '\u{9b}']));
    }
}

#[test]
fn a_tree_is_copied_by_osc_52() {
    let mut pty = explorer(&["1+2"]);
    pty.send("\x0fcopy the tree\rs-expr\r")
        .until("the clipboard", |pty| {
            String::from_utf8_lossy(&pty.raw).contains("\x1b]52;c;KCsgMSAyKQo=\x07")
        });
}

#[test]
fn a_faulty_grammar_file_opens_in_the_editor() {
    explorer(&["-g", TempFile::new("g.txt", "S ::= 'a").path(), "a"])
        .shows("never closed")
        .send("\x05'")
        .shows("accepted");
}

#[test]
fn errors_are_coloured_only_on_a_terminal() {
    let mut pty = Pty::spawn(parsescope(&["parse", "1 +"]), (80, 24));
    assert_eq!(pty.finish(), 1);
    assert!(
        pty.raw.contains(&0x1b)
            && !crate::common::run(&["parse", "1 +"], "")
                .err
                .contains('\x1b')
    );
}

#[test]
fn it_gives_the_terminal_back_while_it_is_stopped() {
    let mut pty = explorer(&[]);
    signal(pty.send("6*7").shows("= 42"), "TSTP");
    pty.until("the shell's screen", |pty| {
        pty.raw.windows(8).any(|bytes| bytes == b"\x1b[?1049l")
    });
    // The signal to go on must not overtake the stop.
    while !pty.terminal.screen().alternate_screen() {
        signal(&pty, "CONT");
        pty.pump(std::time::Duration::from_millis(100));
    }
    pty.shows("= 42").send("0").shows("= 420").send(QUIT);
    assert_eq!(pty.finish(), 0);
    assert_restored(&pty);
}

#[test]
fn a_dumb_terminal_gets_no_full_screen() {
    let mut command = parsescope(&["6*7"]);
    command.env("TERM", "dumb");
    let mut pty = Pty::spawn(command, (80, 24));
    pty.finish();
    assert!(
        pty.screen().contains("parsescope parse"),
        "{}",
        pty.screen()
    );
    assert!(
        !pty.raw.contains(&0x1b),
        "{}",
        String::from_utf8_lossy(&pty.raw)
    );
}
