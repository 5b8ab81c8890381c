//! Random keys, clicks, pastes and resizes, through every view and language.

use crossterm::event::{MouseButton, MouseEventKind};
use fastrand::Rng;
use parsescope::internals::{BINDINGS, builtin, random_sentence, read};

use crate::common::*;

/// One of each notation, to be pasted over a built-in language.
const GRAMMARS: [&str; 7] = [
    "E -> E + E | ( E ) | num\n%accept '1 + 2'\n%reject '1'",
    "%left '+'\ne ::= e '+' e | '-' e | number\nf ::= e",
    include_str!("../fuzz/samples/statements.y"),
    include_str!("../fuzz/samples/Lists.g4"),
    include_str!("../fuzz/samples/pairs.pegjs"),
    include_str!("../fuzz/samples/sections.pest"),
    include_str!("../fuzz/samples/schedule.abnf"),
];

/// Does one random thing. A prompt that would write a file is opened, and closed again.
fn act(driver: &mut Driver, rng: &mut Rng, sentences: &[String]) {
    let binding = rng.choice(BINDINGS).unwrap();
    let keys: Vec<&str> = binding.keys.split_whitespace().collect();
    let area = driver.buffer.area;
    let cell = (rng.u16(..=area.width), rng.u16(..=area.height));
    let mouse_kinds = [
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::Drag(MouseButton::Left),
        MouseEventKind::ScrollDown,
        MouseEventKind::ScrollUp,
    ];
    match rng.u8(..20) {
        0..9 if !keys.is_empty() => driver.keys(rng.choice(keys).unwrap()),
        0..10 => driver.keys("Esc Ctrl+O").paste(binding.name).keys("Enter"),
        10..13 => driver.type_text(&noise(rng, AWKWARD, 2).replace(char::is_control, "")),
        13 if rng.u8(..4) == 0 => driver.paste(&sentences.join("\n\n")),
        13 => driver.paste(rng.choice(sentences).unwrap()),
        14 if rng.u8(..4) == 0 => driver.paste(rng.choice(GRAMMARS).unwrap()).keys("Enter"),
        14 => driver.paste(&noise(rng, AWKWARD, 8)),
        15..19 => driver.mouse(rng.choice(mouse_kinds).unwrap(), cell),
        _ if rng.bool() => driver.resize(rng.u16(..40), rng.u16(..16)),
        _ => driver.resize(rng.u16(60..200), rng.u16(20..50)),
    };
    if driver.explorer.is_asking_for_a_file() {
        driver.keys("Esc");
    }
}

/// Whether a fresh start could show this screen. It would have neither the last good grammar in
/// the place of a broken one, nor a lesson's note.
fn can_start_afresh(driver: &mut Driver) -> bool {
    driver.explorer.reset_navigation();
    let screen = driver.draw().screen();
    !screen.contains("last good")
        && !screen.contains("slide ")
        && read(&driver.explorer.setup().grammar.text).is_ok()
}

/// The screen without the rows that name the grammar: the header, and the titles of two sides.
/// They say whether it is saved, which a fresh start cannot know.
fn comparable_screen(driver: &mut Driver) -> String {
    driver.explorer.reset_navigation();
    let screen = driver.draw().screen();
    let is_title = |row: &str| row.contains("╭ AST") || row.contains("╭ Result");
    let rows: Vec<&str> = screen
        .lines()
        .skip(1)
        .filter(|row| !is_title(row))
        .collect();
    rows.join("\n")
}

#[test]
fn nothing_panics_and_the_screen_is_that_of_a_fresh_analysis() {
    let mut compared = 0;
    for seed in rounds(builtin::ALL.len() as u64) {
        let mut rng = Rng::with_seed(seed);
        let name = builtin::ALL[seed as usize % builtin::ALL.len()].name;
        let sentences: Vec<String> = (0..4)
            .filter_map(|_| random_sentence(&language(name), 8, &mut rng))
            .collect();
        let mut driver = Driver::new(&["-l", name]);
        for _ in 0..8 {
            for _ in 0..25 {
                act(&mut driver, &mut rng, &sentences);
                for cell in &driver.buffer.content {
                    assert!(!cell.symbol().contains(char::is_control), "seed {seed}");
                }
            }
            driver.resize(160, 50);
            if can_start_afresh(&mut driver) {
                let fresh = comparable_screen(&mut driver.fresh());
                let used = comparable_screen(&mut driver);
                assert!(used == fresh, "seed {seed}:\n{used}\n{fresh}");
                compared += 1;
            }
        }
    }
    assert!(compared > 50, "{compared}");
}
