//! Operator tables, the reasons for a grouping, and two languages side by side.

use fastrand::Rng;
use parsescope::internals::{OperatorTable, Strategy, builtin};

use crate::common::*;

type Table = Vec<(&'static str, Vec<&'static str>)>;

fn random_table(rng: &mut Rng) -> Table {
    let mut operators = vec!["+", "-", "*", "/", "%", "^", "<", "=="];
    rng.shuffle(&mut operators);
    let mut table: Table = operators
        .chunks(rng.usize(1..4))
        .map(|level| {
            (
                rng.choice(["left", "left", "right", "right", "none"])
                    .unwrap(),
                level.to_vec(),
            )
        })
        .collect();
    table.extend([("prefix", vec!["-"]), ("postfix", vec!["!"])]);
    rng.shuffle(&mut table);
    table
}

/// Precedence climbing: one loop, driven by the table, that knows no grammar.
struct Climber<'a> {
    table: &'a Table,
    tokens: std::iter::Peekable<std::vec::IntoIter<&'a str>>,
}

impl Climber<'_> {
    fn level(&mut self, fixities: &[&str]) -> Option<usize> {
        let next = *self.tokens.peek()?;
        self.table
            .iter()
            .position(|(fixity, operators)| fixities.contains(fixity) && operators.contains(&next))
    }

    /// An expression whose operators are all on `loosest` or a tighter level.
    fn expression(&mut self, loosest: usize) -> Option<String> {
        // `tightest` falls as operators are taken: after `a + b`, no `*` can follow.
        let (mut left, mut tightest) = match self.level(&["prefix"]) {
            Some(level) if level >= loosest => (
                format!("({} {})", self.tokens.next()?, self.expression(level)?),
                level,
            ),
            _ if self.tokens.next_if_eq(&"(").is_some() => (
                self.expression(0)
                    .filter(|_| self.tokens.next() == Some(")"))?,
                usize::MAX,
            ),
            _ => (
                self.tokens
                    .next()
                    .filter(|token| token.parse::<u8>().is_ok())?
                    .to_owned(),
                usize::MAX,
            ),
        };
        while let Some(level) = self
            .level(&["left", "right", "none", "postfix"])
            .filter(|level| (loosest..tightest).contains(level))
        {
            let operator = self.tokens.next()?;
            let fixity = self.table[level].0;
            let takes_sign = level > 0 && self.table[level - 1].0 == "prefix";
            left = match fixity {
                "postfix" => format!("({operator} {left})"),
                "right" => {
                    format!(
                        "({operator} {left} {})",
                        self.expression(level - usize::from(takes_sign))?
                    )
                }
                _ => format!("({operator} {left} {})", self.expression(level + 1)?),
            };
            tightest = level + usize::from(matches!(fixity, "left" | "postfix"));
        }
        Some(left)
    }
}

fn random_tokens(rng: &mut Rng, depth: u32) -> Vec<&'static str> {
    let mut tokens = Vec::new();
    for index in 0..rng.usize(1..5) {
        tokens.extend(
            rng.choice(["+", "-", "*", "/", "%", "^", "<", "=="])
                .filter(|_| index > 0),
        );
        tokens.extend((rng.u8(..6) == 0).then_some("-"));
        match rng.u8(..5) {
            0 if depth > 0 => {
                tokens.extend([vec!["("], random_tokens(rng, depth - 1), vec![")"]].concat())
            }
            _ => tokens.extend(rng.choice(["1", "2", "3"])),
        }
        tokens.extend((rng.u8(..8) == 0).then_some("!"));
    }
    tokens
}

#[test]
fn random_tables_group_as_precedence_climbing_does() {
    let calc = language("calc");
    let mut rng = Rng::with_seed(11);
    let mut accepted = 0;
    for _ in rounds(100) {
        let table = random_table(&mut rng);
        let text = table
            .iter()
            .map(|(fixity, operators)| format!("{fixity} {}", operators.join(" ")))
            .collect::<Vec<_>>()
            .join("; ");
        let parsed: OperatorTable = text.parse().unwrap();
        let layered = language(&parsed.apply_to(&calc.source, &calc.file).unwrap());
        assert_eq!(OperatorTable::of(&layered.file), Some(parsed));
        for _ in 0..30 {
            let tokens = random_tokens(&mut rng, 2);
            let mut climber = Climber {
                table: &table,
                tokens: tokens.clone().into_iter().peekable(),
            };
            let wanted = climber
                .expression(0)
                .filter(|_| climber.tokens.peek().is_none());
            let analysis = analyse_with(
                &layered,
                &tokens.join(" "),
                &under(rng.choice(Strategy::EACH).unwrap()),
            );
            assert_eq!(
                ast(&analysis),
                wanted.unwrap_or_default(),
                "{} under {text}",
                analysis.text
            );
            accepted += usize::from(analysis.is_accepted());
        }
    }
    assert!(accepted > 1000, "{accepted}");
}

#[test]
fn the_variants_of_calc_differ_from_it_only_in_their_tables() {
    let calc = language("calc");
    let essence = |source: &str| {
        source
            .lines()
            .skip_while(|line| !line.is_empty())
            .take_while(|line| !line.starts_with("%assign"))
            .collect::<Vec<_>>()
            .join("\n")
    };
    assert!(essence(&calc.source).contains("::="));
    for name in ["calc", "left-to-right", "right-to-left", "spreadsheet"] {
        let regenerated = OperatorTable::of(&language(name).file)
            .unwrap()
            .apply_to(&calc.source, &calc.file)
            .unwrap();
        assert_eq!(
            essence(&regenerated),
            essence(builtin::find(name).unwrap().source)
        );
    }
}

#[test]
fn a_faulty_table_names_its_fault() {
    let cases = [
        ("lft + -", "not `lft`"),
        ("left + -; right +", "`+` is in the table twice"),
        ("left; left +", "has no operator"),
        ("", "is empty"),
        ("left + @", "`@` cannot be on a left level"),
        ("postfix -", "`-` cannot be on a postfix level"),
        ("left + right -", "a `;` is missing"),
    ];
    for (table, words) in cases {
        let ran = run(&["parse", "--operators", table, "1"], "");
        assert!(
            ran.status == 2 && ran.err.contains(words),
            "{table}: {}",
            ran.err
        );
    }
    assert!(
        run(&["parse", "-l", "json", "--operators", "left +", "1"], "")
            .err
            .contains("has no operator table")
    );
}

#[test]
fn one_key_turns_three_into_seven() {
    let mut driver = Driver::new(&[]);
    driver
        .type_text("8 - 3 - 2")
        .keys("Ctrl+D")
        .says("Result", "= 3")
        .keys("F4");
    insta::assert_snapshot!(driver.says("Result", "= 7").screen());
    driver
        .keys("F4")
        .says("Result", "= 3")
        .lacks("(changed)")
        .keys("F4 Ctrl+Q");
    assert!(driver.explorer.has_quit());
}

#[test]
fn the_overlay_moves_operators_and_resets() {
    let mut driver = Driver::new(&["1 + 2 * 3"]);
    driver
        .keys("F3 d")
        .says("Result", "= 9")
        .keys("o")
        .says("Result", "(1 + 2) * 3")
        .keys("0")
        .says("Result", "= 7");
    driver
        .keys("Esc Ctrl+U")
        .type_text("8 - 3 - 2")
        .keys("F3 Space")
        .says("Result", "= 7")
        .keys("Space")
        .says("Result", "cannot be chained");
}

#[test]
fn the_reason_for_a_grouping_comes_from_the_grammar() {
    let why = |grammar: &str, input: &str| {
        let analysis = analyse(&language(grammar), input);
        analysis
            .explain_grouping(analysis.ast().unwrap().root.unwrap())
            .join(" ")
    };
    assert_eq!(
        why("calc", "1 + 2 * 3"),
        "`*` binds tighter than `+`, so it takes `2` first: product is called from within sum."
    );
    assert_eq!(
        why("calc", "8 - 3 - 2"),
        "`-` groups left: the rule sum loops instead of calling itself."
    );
    assert_eq!(
        why("calc", "(1 + 2) * 3"),
        "The brackets make `(1 + 2)` one operand of `*`."
    );
    assert!(
        why("calc", "2^3^2").starts_with("`^` groups right")
            && why("calc", "-2^2").starts_with("`^` binds tighter than `-`")
    );
    assert!(
        why("milewski", "5 - 3 - 2")
            .starts_with("`-` groups right: the rule expression calls itself")
    );
    assert!(
        why("milewski", "5 - 3 + 2").starts_with("`-` shares a level with `+`, and groups right")
    );
    assert!(why("E -> E - num | num", "8 - 3 - 2").contains("calls itself for its left operand"));
    assert!(
        why("E -> num R\nR -> - num R | ε", "8 - 3 - 2")
            .contains("R only goes on with what E has built")
    );
    assert!(why("ambiguous", "1 + 2 * 3").starts_with("The grammar does not say"));
}

#[test]
fn two_languages_stand_side_by_side() {
    insta::assert_snapshot!(
        Driver::new(&["--with", "milewski", "2 * (8 - 3 - 2)"])
            .keys("Ctrl+D")
            .screen()
    );
    assert_eq!(
        run(
            &[
                "parse",
                "--with",
                "spreadsheet",
                "--format",
                "value",
                "-2^2"
            ],
            ""
        )
        .out,
        "-4\n4\n"
    );
    assert_eq!(
        json(&["parse", "--with", "milewski"], "8 - 3 - 2")["with"]["value"],
        "7"
    );
}

#[test]
fn a_pinned_grammar_or_parse_shows_before_and_after() {
    Driver::new(&["8 - 3 - 2"])
        .keys("F6 F4")
        .shows("= 7")
        .shows("= 3")
        .shows("calc, pinned")
        .keys("F6")
        .lacks("pinned");
    Driver::new(&["-l", "ambiguous", "8 - 3 - 2"])
        .keys("F6 Alt+.")
        .shows("parse 2 of 2")
        .shows("parse 1 of 2")
        .shows("= 7")
        .shows("= 3");
}

#[test]
fn the_strategy_can_be_switched_live() {
    let mut driver = Driver::new(&["-l", "words", "one plus two"]);
    driver
        .says("Result", "= 3")
        .keys("F7")
        .shows("words · predictive")
        .keys("F7")
        .says(
            "Result",
            "`ordered` rejects this input, though `all` accepts it",
        );
}

#[test]
fn a_drawn_tree_has_the_right_widths_for_any_script() {
    let drawn = run(
        &[
            "parse",
            "--format",
            "tree",
            "--let",
            "长度=1",
            "--let",
            "e\u{301}=2",
            "max(长度, e\u{301}, 1) + 2",
        ],
        "",
    )
    .out;
    insta::assert_snapshot!(drawn);
}

#[test]
fn undo_takes_back_a_flip_before_it_takes_back_typing() {
    let mut driver = Driver::new(&[]);
    driver
        .type_text("8 - 3 - 2")
        .keys("F4 Ctrl+Z")
        .says("Result", "= 3")
        .keys("Ctrl+Y")
        .says("Result", "= 7")
        .lacks("edited");
    assert_eq!(driver.keys("Ctrl+Z Ctrl+Z").input(), "8 - 3 - ");
}

#[test]
fn a_changed_language_never_passes_for_the_built_in_one() {
    Driver::new(&["--operators", "right -", "8 - 3 - 2"])
        .shows("calc (changed)")
        .keys("F6 F2 Enter")
        .shows("calc (changed), pinned");
}
