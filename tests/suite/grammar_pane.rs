//! Editing, saving and reloading the grammar in the explorer.

use std::time::{Duration, Instant};

use crate::common::*;

fn wait_for_the_watcher(driver: &mut Driver, seconds: u64) -> &mut Driver {
    driver
        .explorer
        .tick(Instant::now() + Duration::from_secs(seconds));
    driver.draw()
}

#[test]
fn a_pasted_grammar_just_works() {
    let mut driver = Driver::new(&["8 - 3 - 2"]);
    driver
        .keys("Ctrl+G")
        .paste("E->num-E|num\r\n")
        .says("Result", "= 7")
        .keys("Esc")
        .says("Grammar", "E ::= num '-' E | num");
    driver.keys("Ctrl+Z").says("Result", "= 3");
}

#[test]
fn while_the_grammar_is_broken_the_last_good_one_stays_in_use() {
    let file = TempFile::new("g.txt", "s ::= 'a'\n");
    let mut driver = Driver::new(&["-g", file.path(), "a b"]);
    driver
        .keys("Ctrl+G Enter")
        .type_text(" 'b")
        .shows("using the last good grammar")
        .says("Grammar", "line 1: this quote is never closed")
        .says("Result", "error");
    driver
        .type_text("'")
        .lacks("last good")
        .says("Result", "accepted");
}

#[test]
fn no_way_out_drops_unsaved_edits_without_asking() {
    for (way_out, quits) in [("Ctrl+Q", true), ("F2 Down Enter", false)] {
        let mut driver = Driver::new(&[]);
        driver
            .keys("Ctrl+G Enter")
            .type_text(" 'x'")
            .keys(way_out)
            .shows("not saved")
            .keys("Esc")
            .shows("calc (edited)");
        assert!(!driver.explorer.has_quit());
        driver.keys(way_out).keys("d");
        assert_eq!(driver.explorer.has_quit(), quits);
        if !quits {
            assert_ne!(driver.lacks("edited").explorer.setup().grammar.name, "calc");
        }
    }
}

#[test]
fn a_built_in_language_is_saved_as_a_copy() {
    let file = TempFile::new("mine.grammar", "old");
    let mut driver = Driver::new(&["-l", "hutton"]);
    driver
        .keys("Ctrl+G Enter")
        .type_text(" '!'")
        .keys("Ctrl+Q s")
        .paste(file.path())
        .keys("Enter")
        .shows("exists already");
    assert_eq!(file.read(), "old");
    assert!(driver.keys("y").explorer.has_quit());
    assert_eq!(
        run(&["parse", "-g", file.path(), "--format", "sexpr", "3!"], "").out,
        "(expr 3 !)\n"
    );
    assert_eq!(std::fs::read_dir(file.0.path()).unwrap().count(), 1);
}

#[test]
fn a_save_that_fails_says_why_and_keeps_the_edits() {
    Driver::new(&[])
        .keys("Ctrl+G Enter")
        .type_text(" 'x'")
        .keys("Ctrl+S")
        .type_text("/no/such/folder/g\n")
        .shows("cannot write")
        .keys("Esc")
        .shows("(edited)");
}

#[test]
fn a_file_that_another_editor_changes_reloads() {
    let file = TempFile::new("g.txt", "E -> E - num | num\n");
    let mut driver = Driver::new(&["-g", file.path(), "8 - 3 - 2"]);
    std::fs::write(file.path(), "E -> num - E | num \n").unwrap();
    wait_for_the_watcher(&mut driver, 1).says("Result", "= 7");

    driver.keys("Ctrl+G Enter").type_text(" | id");
    std::fs::write(file.path(), "E -> num\n").unwrap();
    wait_for_the_watcher(&mut driver, 2)
        .shows("Another program")
        .keys("k")
        .says("Grammar", "| id")
        .keys("Ctrl+S");
    assert!(file.read().contains("| id"));
}

#[test]
fn one_key_rewrites_and_one_undo_takes_it_back() {
    let file = TempFile::new("g.txt", "E -> E - num | num\n");
    let mut driver = Driver::new(&["-g", file.path(), "8 - 3 - 2"]);
    driver
        .keys("Alt+l")
        .says("Grammar", "E' ::= '-' num E' | ε")
        .shows("· predictive")
        .says("Result", "= 3")
        .keys("Ctrl+Z")
        .shows("g.txt · all");
}

#[test]
fn the_analysis_and_example_sentences_are_at_hand() {
    let mut driver = Driver::new(&["-l", "dangling-else"]);
    driver
        .keys("Ctrl+G")
        .click("analysis")
        .says("Grammar", "not LL(1): 1 conflict")
        .keys("Right Right")
        .says("Grammar", "✗ else stmt | ε");
    driver
        .keys("Alt+e")
        .shows("made up")
        .keys("Down Down Enter")
        .says("Result", "accepted");
}

#[test]
fn a_stray_key_in_the_listing_does_not_edit_the_grammar() {
    assert_eq!(
        Driver::new(&["1"])
            .keys("Ctrl+N Ctrl+G Space")
            .shows("┏ Grammar")
            .type_text("7")
            .lacks("edited")
            .input(),
        "1"
    );
}

#[test]
fn a_save_asks_before_it_undoes_what_another_program_wrote() {
    let file = TempFile::new("g.txt", "S -> a\n");
    let mut driver = Driver::new(&["-g", file.path()]);
    driver.keys("Ctrl+G Enter").type_text(" | b");
    std::fs::write(file.path(), "S -> outside\n").unwrap();
    wait_for_the_watcher(&mut driver, 1)
        .keys("Esc Ctrl+S")
        .shows("changed by")
        .keys("Esc Ctrl+S")
        .shows("changed by");
    assert_eq!(file.read(), "S -> outside\n");
}

#[test]
fn a_grammar_whose_file_is_gone_counts_as_unsaved() {
    let file = TempFile::new("g.txt", "S -> a\n");
    let mut driver = Driver::new(&["-g", file.path()]);
    std::fs::remove_file(file.path()).unwrap();
    driver.keys("Ctrl+Q").shows("not saved").keys("s");
    assert_eq!(file.read(), "S -> a\n");
}

#[test]
fn a_start_rule_that_is_edited_away_is_not_saved() {
    let mut driver = Driver::new(&["--start", "sum", "a"]);
    assert_eq!(driver.explorer.setup().start.as_deref(), Some("sum"));
    driver
        .keys("Ctrl+G")
        .paste("s ::= 'a'")
        .says("Result", "accepted");
    assert_eq!(driver.explorer.setup().start, None);
}

#[test]
fn a_large_grammar_is_analysed_while_the_explorer_goes_on() {
    let rules: String = (0..300)
        .map(|at| format!("e{at} ::= e{0} {{ 'op{at}' e{0} }}\n", at + 1))
        .collect();
    let file = TempFile::new("large.txt", rules + "e300 ::= num");
    let mut driver = Driver::new(&["-g", file.path(), "1"]);
    driver
        .command("Grammar: show ambiguity")
        .shows("[analysis]");
    driver.keys("Tab").type_text("2").says("Result", "= 12");
    while driver.draw().screen().contains("Working") {
        std::thread::yield_now();
    }
    driver.says("Grammar", "LL(1): one token");
}

#[test]
fn a_long_rule_is_broken_between_its_items() {
    let rules = Driver::new(&[]).keys("F6 F4").pane("Grammar");
    let rows: Vec<&str> = rules.lines().map(str::trim).take(3).collect();
    assert_eq!(
        rows,
        [
            "program    ::= assignment",
            "{ break [ assignment ] }",
            "| break program"
        ]
    );
}
