//! The fuzzer's targets, which hold their own assertions, on the samples that it starts from and on
//! damaged copies of them.

#[path = "../fuzz/targets.rs"]
mod targets;

use std::path::Path;

use fastrand::Rng;
use parsescope::internals::{Language, Lesson, Rewrite, boundary_at, builtin};

use crate::common::{AWKWARD, noise, rounds};

/// The text of each file in a folder of the repository, in the order of their names.
fn samples(folder: &str) -> Vec<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let entries = std::fs::read_dir(folder).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    assert!(!paths.is_empty());
    paths
        .iter()
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect()
}

/// The text with one line removed, doubled, moved, cut short or given some noise.
fn damaged(text: &str, rng: &mut Rng) -> String {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    let index = rng.usize(..lines.len());
    let other = rng.usize(..lines.len());
    let offset = boundary_at(&lines[index], rng.usize(..=lines[index].len()));
    match rng.u8(..5) {
        0 => lines[index].clear(),
        1 => lines.insert(other, lines[index].clone()),
        2 => lines.swap(index, other),
        3 => lines[index].truncate(offset),
        _ => lines[index].insert_str(offset, &noise(rng, AWKWARD, 3)),
    }
    lines.join("\n")
}

#[test]
fn printing_and_rewriting_keep_the_meaning_of_the_sample_grammars() {
    let mut without_left_recursion = 0;
    let mut left_factored = 0;
    for text in [samples("assets/languages"), samples("tests/grammars")].concat() {
        targets::grammar(text.as_bytes());
        let language = Language::load(&text, None).unwrap();
        without_left_recursion +=
            usize::from(Rewrite::RemoveLeftRecursion.apply(&language).is_ok());
        left_factored += usize::from(Rewrite::LeftFactor.apply(&language).is_ok());
    }
    assert!(without_left_recursion >= 3, "{without_left_recursion}");
    assert!(left_factored >= 3, "{left_factored}");
}

#[test]
fn printing_and_rewriting_keep_the_meaning_of_damaged_grammars() {
    let grammars = samples("tests/grammars");
    let mut rng = Rng::with_seed(12);
    let mut loaded = 0;
    for _ in rounds(100) {
        let text = damaged(rng.choice(&grammars).unwrap(), &mut rng);
        targets::grammar(text.as_bytes());
        loaded += usize::from(Language::load(&text, None).is_ok());
    }
    assert!(loaded >= 30, "{loaded}");
}

#[test]
fn the_parser_target_holds_in_each_language() {
    for (index, each) in builtin::ALL.iter().enumerate() {
        let language = Language::load(each.source, None).unwrap();
        let example = language.file.directives.examples[0].input.as_bytes();
        for flags in (0..=u8::MAX).step_by(7) {
            for input in [example, b"(1 + x\xff"] {
                targets::parser(&[&[index as u8, flags], input].concat());
            }
        }
    }
}

#[test]
fn a_lesson_opens_or_names_the_line_of_its_error() {
    let mut rng = Rng::with_seed(13);
    let mut opened = 0;
    let mut refused = 0;
    for lesson in samples("assets/lessons") {
        assert!(!targets::may_name_a_file_elsewhere(&lesson), "{lesson}");
        targets::lesson(lesson.as_bytes());
        for _ in rounds(10) {
            let text = damaged(&lesson, &mut rng);
            if targets::may_name_a_file_elsewhere(&text) {
                continue;
            }
            targets::lesson(text.as_bytes());
            match Lesson::read(&text, "damaged", None) {
                Ok(_) => opened += 1,
                Err(_) => refused += 1,
            }
        }
    }
    assert!(opened >= 20 && refused >= 20, "{opened}, {refused}");
}

#[test]
fn each_reader_gives_a_sound_grammar_or_an_error_for_any_notation() {
    for text in [samples("tests/grammars"), samples("tests/fuzz/samples")].concat() {
        for notation in ["ebnf", "textbook", "yacc", "antlr", "peg", "pest", "abnf"] {
            targets::run(notation, text.as_bytes());
        }
    }
}

#[test]
fn printing_and_rewriting_keep_the_tokens_as_they_are() {
    for text in [
        "n ::= [ '-' ] [0-9]+",
        "s ::= 'let' { letter | digit }",
        "s ::= '$' [0-9] | 'x' s | '$' [0-9]",
        "s ::= 'x' '$' [0-9]{1,2} { 'y' }",
        "s -> 'go' id\nremark -> '!' s <any char>*",
        &format!("s <- '{}'\n%notation peg", "x".repeat(700)),
        &format!("s = \"{}\"\n%notation abnf", "x".repeat(700)),
    ] {
        targets::grammar(text.as_bytes());
    }
}

#[test]
fn any_bytes_are_saved_as_they_were_or_not_at_all() {
    let pieces: [&[u8]; 12] = [
        b"a",
        b"\r",
        b"\n",
        b"\r\n",
        b"\0",
        b"\xFF\xFE",
        b"\xEF\xBB\xBF",
        b"\xE9",
        b"\x87\x90",
        b"\x82\xA0",
        "é".as_bytes(),
        b"\xA0",
    ];
    let mut rng = Rng::with_seed(14);
    for _ in rounds(3000) {
        let chosen: Vec<_> = (0..rng.usize(..8))
            .map(|_| rng.choice(pieces).unwrap())
            .collect();
        targets::file(&chosen.concat());
    }
}
