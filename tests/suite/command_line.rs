//! Arguments, files, pipes and exit statuses.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::common::*;

#[test]
fn parse_prints_tokens_tree_and_result() {
    insta::assert_snapshot!(run(&["parse", "-(1 + 2) / 9"], "").out);
}

#[test]
fn the_input_is_an_argument_a_file_or_a_pipe() {
    let file = TempFile::new("input.txt", "2*3\r\n");
    for arguments in [&["2*3"][..], &["-f", file.path()], &["-f", "-"], &[]] {
        assert_eq!(
            run(
                &[&["parse", "-l", "hutton", "--format", "value"], arguments].concat(),
                "2*3\n"
            )
            .out,
            "6\n"
        );
    }
    assert_eq!(run(&["parse", "-l", "hutton"], "2*3\n\n").status, 1);
    assert_eq!(
        run(&["parse", "-2^2", "--format", "sexpr"], "").out,
        "(- (^ 2 2))\n"
    );
    assert_eq!(
        run(
            &[
                "--format", "value", "--let", "abc=-1/2", "parse", "--", "--abc"
            ],
            ""
        )
        .out,
        "-0.5\n"
    );
}

#[test]
fn a_wrong_call_exits_with_two_and_says_why() {
    let broken = TempFile::new("broken.txt", "S ::= 'a");
    let cases: [(&[&str], &str); 12] = [
        (&["parse", "-l", "huton", "1"], "did you mean hutton"),
        (&["languages", "eli"], "eli-infix or eli-prefix"),
        (&["lesson", "presedence"], "did you mean precedence"),
        (&["parse", "--formt"], "there is no flag"),
        (&["parse", "--format", "pdf", "1"], "invalid value"),
        (&["parse", "-f", "no-such-file"], "cannot read no-such-file"),
        (&["parse", "--start", "summ", "1"], "did you mean sum"),
        (&["parse", "--let", "x", "1"], "looks like `x=3`"),
        (
            &["parse", "-l", "eli-infix", "--let", "x=1.5", "1"],
            "only integers",
        ),
        (&["parse", "--nth", "2", "1"], "past the last parse"),
        (&["check", "-g", broken.path()], "broken.txt:1:7"),
        (&["1 + 2"], "use `parsescope parse`"),
    ];
    for (arguments, words) in cases {
        let ran = run(arguments, "");
        assert!(
            ran.status == 2 && ran.out.is_empty() && ran.err.contains(words),
            "{arguments:?}: {}",
            ran.err
        );
    }
    assert_eq!(
        json(&["parse", "-g", broken.path()], "a")["diagnostics"][0]["code"],
        "notation"
    );
}

#[test]
fn json_has_its_fixed_keys() {
    insta::assert_snapshot!(
        serde_json::to_string_pretty(&json(&["parse", "-l", "hutton"], "(1")).unwrap()
    );
}

#[test]
fn files_are_read_as_people_save_them() {
    let grammar = "# größe\nsum -> sum + num\n  | num\n";
    let input = "1\u{a0}+ 2\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    type Saving<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let savings: [Saving; 7] = [
        &|text| format!("\u{feff}{text}").into_bytes(),
        &|text| utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
        &|text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes),
        &|text| utf16(text, u16::to_le_bytes),
        &|text| text.chars().map(|c| c as u8).collect(),
        &|text| text.replace('\n', "\r\n").into_bytes(),
        &|text| text.replace('\n', "\r").replace(' ', "\u{a0}").into_bytes(),
    ];
    for (number, save) in savings.into_iter().enumerate() {
        let ran = run(
            &[
                "parse",
                "--format",
                "value",
                "-g",
                TempFile::new("g.txt", save(grammar)).path(),
            ],
            save(input),
        );
        assert_eq!(
            (ran.out.as_str(), ran.err.contains("Windows-1252")),
            ("3\n", number == 4),
            "{}",
            ran.err
        );
    }
}

#[test]
fn no_control_character_is_printed_raw() {
    const EVIL: &str = "a\u{1b}[2J\u{9b}1m\u{7f}";
    let grammar = TempFile::new("g.txt", format!("S -> {EVIL} | '{EVIL}' <{EVIL}"));
    let formats = [
        "text", "value", "json", "sexpr", "dot", "svg", "latex", "tree",
    ];
    let mut calls: Vec<Vec<&str>> = formats
        .iter()
        .flat_map(|format| {
            ["several", "calc"].map(|name| vec!["parse", "-l", name, "--format", format, EVIL])
        })
        .collect();
    calls.extend([
        vec!["trace", EVIL],
        vec!["check", "-g", grammar.path()],
        vec!["parse", "-f", EVIL],
        vec!["parse", "-l", EVIL],
        vec!["lesson", EVIL],
        vec!["parse", "--format", EVIL],
    ]);
    for arguments in calls {
        let ran = run(&arguments, "");
        let printed = ran.out + &ran.err;
        // A stand-in for a control character shows that the command did print the text.
        let stand_ins = ["␛", "\\u001b", "U+001B", "\\diamond", "\u{FFFD}"];
        assert!(
            stand_ins.iter().any(|stand_in| printed.contains(stand_in)),
            "{arguments:?}: {printed}"
        );
        assert!(
            !printed.contains(|c: char| c.is_control() && c != '\n'),
            "{arguments:?}"
        );
    }
}

#[test]
fn a_closed_pipe_is_no_error_and_hides_none() {
    for command in ["trace", "parse"] {
        for (last, status) in [("1", 0), ("", 1)] {
            let mut child = Command::new(env!("CARGO_BIN_EXE_parsescope"))
                .args([command, &("1+".repeat(20_000) + last)])
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap();
            child
                .stdout
                .take()
                .unwrap()
                .read_exact(&mut [0; 10])
                .unwrap();
            let output = child.wait_with_output().unwrap();
            assert_eq!(output.status.code(), Some(status), "{command}");
            assert!(!String::from_utf8_lossy(&output.stderr).contains("pipe"));
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_no_panic() {
    for arguments in [
        &["parse", "1"][..],
        &["languages"],
        &["completions", "bash"],
        &["--help"],
    ] {
        let full = std::fs::File::create("/dev/full").unwrap();
        let output = Command::new(env!("CARGO_BIN_EXE_parsescope"))
            .args(arguments)
            .stdout(full)
            .output()
            .unwrap();
        assert!(
            output.status.code() == Some(2)
                && output.stderr.starts_with(b"error: cannot write the output")
        );
    }
}

#[test]
fn the_lists_start_each_line_with_a_name() {
    assert!(
        run(&["languages"], "").out.starts_with("calc ")
            && run(&["lesson"], "").out.starts_with("tokens ")
    );
    assert!(run(&["completions", "zsh"], "").out.contains("--operators"));
}
