//! The built-in lessons, and the lesson file.

use parsescope::internals::{Lesson, lessons};

use crate::common::*;

/// Whatever a note sets in bold is a claim, which a pane under it must show.
#[test]
fn every_slide_shows_what_its_note_claims() {
    assert!(lessons().count() >= 8);
    for (name, title) in lessons() {
        let mut driver = Driver::new(&["lesson", name]);
        driver.resize(80, 24);
        let slides = Lesson::named(name).unwrap().slides;
        let mut claims = 0;
        for (index, slide) in slides.iter().enumerate() {
            driver.shows(&format!("slide {} of {}", index + 1, slides.len()));
            if slide.setup.view.hidden {
                driver.says("AST", "Hidden").keys("PageDown");
            }
            let screen = driver.screen();
            let note = format!(
                "{} {}",
                slide.note,
                slide.answer.as_deref().unwrap_or_default()
            );
            let (above, below) = screen.split_once(" Input ").unwrap();
            assert!(
                above.contains(&title) && !above.contains('▼'),
                "the note does not fit:\n{screen}"
            );
            let panes = format!("{below} {}", driver.prose("Result"));
            for claim in note.split("**").skip(1).step_by(2) {
                assert!(
                    panes.contains(&claim.replace('\n', " ")),
                    "{name} claims {claim:?}:\n{screen}"
                );
                claims += 1;
            }
            driver.keys("PageDown");
        }
        assert!(claims + 1 >= slides.len(), "{name} claims too little");
        driver.shows("This is the last slide");
    }
}

#[test]
fn a_slide_hides_its_answer_and_stays_live() {
    let mut driver = Driver::new(&["lesson", "precedence"]);
    driver
        .lacks("= 7")
        .lacks("⇒7")
        .keys("PageDown")
        .says("Result", "= 7")
        .keys("PageUp")
        .lacks("= 7");
    driver
        .keys("PageDown")
        .type_text("0")
        .says("Result", "= 61")
        .keys("PageDown PageUp")
        .says("Result", "= 61");
}

#[test]
fn the_explorer_offers_the_lessons() {
    Driver::new(&[])
        .command("open a lesson")
        .type_text("ambig\n")
        .shows("slide 1 of 5");
}

#[test]
fn a_screen_that_is_added_to_a_file_comes_back_the_same() {
    const START: &str = "format = 1 # mine\n\n# Remember the chalk.\n[[slide]]\nnote = 'one'";
    let grammar = TempFile::new("g.txt", "S -> \"'''\" S | '\"' | num\n");
    let screens: [(&[&str], &str); 5] = [
        (
            &[
                "--let",
                "x=1/3",
                "--let",
                "长=true",
                "x - 3 - 2\n\"\\\u{1b}",
            ],
            "Ctrl+D",
        ),
        (&["8 - 3 - 2"], "F6 F4 Alt+h"),
        (
            &["-l", "hutton-naive", "--memo", "1+2"],
            "Ctrl+N Alt+x Alt+k",
        ),
        (
            &[
                "-l",
                "ambiguous",
                "--partial",
                "--strategy",
                "all",
                "1 - 2 - 3",
            ],
            "Alt+. F6 Alt+. Ctrl+T",
        ),
        (
            &["-g", grammar.path(), "--with", "calc", "7"],
            "Ctrl+N Alt+1 Ctrl+N",
        ),
    ];
    let file = TempFile::new("mine.toml", START);
    for (arguments, keys) in screens {
        let mut driver = Driver::new(arguments);
        driver
            .keys(keys)
            .keys("Alt+s")
            .type_text("a \"note\"\n")
            .paste(file.path())
            .keys("Enter")
            .shows("this is slide");
        let saved = Lesson::named(file.path()).unwrap().slides.pop().unwrap();
        let mut shown = driver.explorer.setup();
        shown.grammar.path = None;
        shown.grammar.context = Default::default();
        shown.second_options.partial = false;
        assert_eq!((saved.note.as_str(), saved.setup), ("a \"note\"", shown));
    }
    assert!(file.read().starts_with(START) && file.read().contains("operators = \"none"));
}

#[test]
fn a_faulty_lesson_names_its_file_and_line() {
    let cases = [
        ("title = 'x'", ":1: a lesson starts with its version"),
        (
            "\nformat = 2\n[[page]]\nnew = 1",
            ":2: this lesson has format version 2",
        ),
        ("format = 1", ":1: the lesson has no slide"),
        ("format = 1\n[[slide]]\nnote = 'open", ":3: "),
        (
            "format = 1\n[[slide]]\n\nimput = '1'",
            ":4: there is no key `imput`; did you mean input?",
        ),
        (
            "format = 1\n[[slide]]\nlanguage = 'huton'",
            ":3: there is no language `huton`",
        ),
        ("format = 1\n[[slide]]\nstep = 0", ":3: "),
        (
            "format = 1\n[[slide]]\ngrammar = \"S -> a\\nT -> 'b\"",
            ":3: in line 2 of the grammar",
        ),
        (
            "format = 1\n[[slide]]\ngrammar-file = 'gone.txt'",
            ":3: cannot read",
        ),
        (
            "format = 1\n[[slide]]\nstart = 'summ'",
            ":3: there is no rule `summ`",
        ),
        (
            "format = 1\n[[slide]]\noperators = 'left @'",
            ":3: `@` cannot be",
        ),
        (
            "format = 1\n[[slide]]\nlet = { x = 'y' }",
            ":3: `y` is not a number",
        ),
    ];
    for (text, words) in cases {
        let ran = run(&["lesson", TempFile::new("bad.toml", text).path()], "");
        assert!(
            ran.status == 2 && ran.err.contains(&format!("bad.toml{words}")),
            "{text}: {}",
            ran.err
        );
    }
}

#[test]
fn a_slide_is_never_added_to_a_file_that_is_no_lesson() {
    let file = TempFile::new("notes.txt", "my notes");
    Driver::new(&["1"])
        .keys("Alt+s Enter")
        .paste(file.path())
        .keys("Enter")
        .shows("✗");
    assert_eq!(file.read(), "my notes");
}

#[test]
fn adding_a_slide_keeps_the_bytes_of_the_file() {
    for (start, is_added) in [
        (&b"\xEF\xBB\xBFformat = 1\r\n# \xCE\xB5\r\n"[..], true),
        (b"format = 1\n# \xCE\xB5 \xFF\n", false),
    ] {
        let file = TempFile::new("l.toml", start);
        Driver::new(&["1\n2"])
            .keys("Alt+s Enter")
            .paste(file.path())
            .keys("Enter")
            .shows(if is_added { "slide 1 of" } else { "not UTF-8" });
        assert!(std::fs::read(file.path()).unwrap().starts_with(start));
    }
}

#[test]
fn opening_a_lesson_leaves_the_input_one_undo_away() {
    assert_eq!(
        Driver::new(&["123 + 456"])
            .command("open a lesson")
            .keys("Enter")
            .shows("slide 1 of")
            .lacks("123 + 456")
            .keys("Ctrl+Z")
            .input(),
        "123 + 456"
    );
}

#[test]
fn the_last_slide_offers_the_next_lesson_and_a_lesson_can_be_closed() {
    let names: Vec<_> = lessons().collect();
    let mut driver = Driver::new(&["lesson", names[0].0]);
    while !driver.screen().contains("last slide") {
        driver.keys("PageDown");
    }
    driver.keys("n").shows(&names[1].1).shows("slide 1 of");
    driver
        .command("close the lesson")
        .lacks("slide 1 of")
        .lacks("Hidden");
}

#[test]
fn a_note_is_markdown() {
    let note =
        "* one *word*\n* 2*3*4 is <expr>\n* **(* 2 3)**\n\n| a | b |\n| :- | -: |\n| `x` | y |";
    let file = TempFile::new(
        "l.toml",
        format!("format = 1\ntitle = 'T'\n[[slide]]\nnote = \'\'\'{note}\'\'\'"),
    );
    let mut driver = Driver::new(&["lesson", file.path()]);
    driver
        .shows("• one word")
        .shows("• 2*3*4 is <expr>")
        .shows("• (* 2 3)")
        .shows("a  b")
        .shows("x  y")
        .lacks(":-");
    let at = driver.find("word");
    assert!(
        driver.buffer[at]
            .modifier
            .contains(ratatui::style::Modifier::ITALIC)
    );
}

#[test]
fn an_answer_on_another_slide_is_not_left_without_asking() {
    let mut driver = Driver::new(&["lesson", "exercises"]);
    driver
        .keys("Ctrl+End")
        .type_text(" | ε")
        .keys("PageDown Ctrl+Q")
        .shows("answer on slide 1");
    driver
        .keys("g")
        .shows("S -> a b | ε")
        .keys("Ctrl+Q")
        .shows("Unsaved grammar");
    assert!(driver.keys("c PageDown Ctrl+Q d").explorer.has_quit());
}
