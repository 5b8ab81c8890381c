//! Opening and saving the user's files in the explorer.

use crate::common::*;

fn edited(file: &TempFile) -> Driver {
    let mut driver = Driver::new(&["-f", file.path()]);
    driver.type_text("7");
    driver
}

fn bytes_of(file: &TempFile) -> Vec<u8> {
    std::fs::read(file.path()).unwrap()
}

#[test]
fn a_long_file_opens_at_its_top_beside_the_tree_and_follows_the_parser() {
    let lines: Vec<String> = (101..=160).map(|number| format!("{number}\n")).collect();
    let file = TempFile::new("sums.txt", lines.concat());
    let mut driver = Driver::new(&["-f", file.path()]);
    assert!(driver.screen().starts_with(" parsescope  sums.txt · calc"));
    assert!(driver.pane("Input").starts_with(" 1 101\n 2 102"));
    assert_eq!(driver.find(" Input ").1, driver.find(" AST ").1);
    driver
        .keys("Ctrl+N End")
        .says("Input", "60 160")
        .keys("Home")
        .says("Input", "1 101");
}

#[test]
fn a_save_keeps_the_encoding_the_line_ends_and_the_last_line_break() {
    let utf16 = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<u8>>()
    };
    let cyrillic = |text| encoding_rs::WINDOWS_1251.encode(text).0.into_owned();
    let files: [(Vec<u8>, Vec<u8>); 6] = [
        ("1\r\n2\r\n".into(), "71\r\n2\r\n".into()),
        ("1\r2".into(), "71\r2".into()),
        ("1\r\n2\n3\r\n".into(), "71\r\n2\n3\r\n".into()),
        ("\u{FEFF}1\n".into(), "\u{FEFF}71\n".into()),
        (utf16("\u{FEFF}1\r\n"), utf16("\u{FEFF}71\r\n")),
        (
            cyrillic(" + длина стороны\n"),
            cyrillic("7 + длина стороны\n"),
        ),
    ];
    for (before, after) in files {
        let file = TempFile::new("input.txt", before);
        edited(&file)
            .shows("(edited)")
            .keys("Ctrl+S")
            .lacks("(edited)");
        assert_eq!(bytes_of(&file), after);
    }
}

#[test]
fn a_character_that_the_encoding_lacks_is_not_lost() {
    let before = encoding_rs::WINDOWS_1251.encode("длина стороны").0;
    let file = TempFile::new("input.txt", &before);
    let mut driver = Driver::new(&["-f", file.path()]);
    driver
        .type_text("长")
        .keys("Ctrl+S")
        .shows("Windows-1251, which has no");
    assert_eq!(bytes_of(&file), &*before);
    driver.keys("y");
    assert_eq!(file.read(), "长длина стороны");
}

#[test]
fn legacy_code_pages_are_told_apart() {
    for (encoding, text) in [
        (encoding_rs::WINDOWS_1251, "выражение состоит из слагаемых"),
        (
            encoding_rs::WINDOWS_1252,
            "une phrase très brève à vérifier",
        ),
        (encoding_rs::WINDOWS_1253, "η έκφραση αποτελείται από όρους"),
        (encoding_rs::SHIFT_JIS, "式は項をたしたものです"),
        (encoding_rs::GBK, "表达式由若干个项组成"),
    ] {
        let quoted = format!("\"{text}\"");
        let ran = run(&["parse", "-l", "json"], encoding.encode(&quoted).0);
        assert!(ran.out.contains(text), "{}", ran.out);
    }
}

#[cfg(unix)]
#[test]
fn a_save_goes_through_a_symbolic_link() {
    let file = TempFile::new("input.txt", "1");
    let link = file.0.path().join("link.txt");
    std::os::unix::fs::symlink("input.txt", &link).unwrap();
    Driver::new(&["-f", link.to_str().unwrap()])
        .type_text("7")
        .keys("Ctrl+S");
    assert!(link.is_symlink());
    assert_eq!(file.read(), "71");
}

#[test]
fn leaving_an_edited_file_asks_first() {
    let file = TempFile::new("input.txt", "1");
    let mut driver = edited(&file);
    driver.keys("Alt+e Enter").shows("Unsaved input").keys("c");
    driver.keys("Ctrl+Q").shows("Unsaved input").keys("c");
    assert!(!driver.explorer.has_quit());
    assert!(driver.keys("Ctrl+Q s").explorer.has_quit());
    assert_eq!(file.read(), "71");
}

#[test]
fn a_save_asks_before_it_overwrites_another_programs_text() {
    let file = TempFile::new("input.txt", "1");
    let mut driver = edited(&file);
    std::fs::write(file.path(), "2").unwrap();
    driver.keys("Ctrl+S").shows("Overwrite?");
    assert_eq!(file.read(), "2");
}

#[test]
fn control_s_saves_the_text_that_has_the_focus() {
    let input = TempFile::new("input.txt", "1");
    let grammar = TempFile::new("g.txt", "S -> num");
    let mut driver = Driver::new(&["-g", grammar.path(), "-f", input.path()]);
    driver
        .type_text("7")
        .command("grammar: edit")
        .keys("Ctrl+End")
        .type_text(" num");
    driver.click("71").keys("Ctrl+S");
    assert_eq!(
        (input.read(), grammar.read()),
        ("71".into(), "S -> num".into())
    );
    driver.keys("Ctrl+Q").shows("Unsaved grammar").keys("s");
    assert_eq!(grammar.read(), "S -> num num");
}

#[test]
fn the_palette_opens_and_saves_an_input() {
    let file = TempFile::new("first.txt", "6 * 7\n");
    let copy = file.0.path().join("second.txt");
    let mut driver = Driver::new(&[]);
    driver
        .command("input: open")
        .paste(file.path())
        .keys("Enter")
        .says("Result", "= 42");
    driver
        .command("input: save as")
        .paste(copy.to_str().unwrap())
        .keys("Enter");
    assert_eq!(std::fs::read_to_string(copy).unwrap(), "6 * 7\n");
}

#[test]
fn a_grammar_that_is_pasted_into_input_is_offered_as_one() {
    let grammar = "S -> a S b\n  | c";
    let mut driver = Driver::new(&["1"]);
    driver
        .paste(grammar)
        .shows("looks like a grammar")
        .keys("k");
    assert_eq!(driver.input(), format!("1{grammar}"));
    let mut driver = Driver::new(&["a c b"]);
    driver.paste(grammar).keys("u").says("Result", "accepted");
    assert_eq!(driver.input(), "a c b");
    Driver::new(&[])
        .paste("x = 1\ny = x + 2")
        .lacks("looks like a grammar");
}

#[test]
fn an_export_that_fails_stops_a_quit() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("no such folder/tree.svg");
    let mut driver = Driver::new(&[]);
    driver.keys("Ctrl+X Enter").paste(path.to_str().unwrap());
    driver.explorer.handle(&key("Enter"));
    driver.explorer.handle(&key("Ctrl+Q"));
    assert!(!driver.explorer.has_quit());
    driver.draw().shows("cannot write");
}

#[test]
fn a_grammar_that_is_too_large_to_be_read_whole_is_not_opened() {
    let file = TempFile::new("g.txt", "S -> a\n".repeat(400_000));
    Driver::new(&[])
        .command("grammar: open")
        .paste(file.path())
        .keys("Enter")
        .shows("limit");
}
