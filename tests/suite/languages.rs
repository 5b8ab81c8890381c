//! What the built-in languages accept and compute, and what holds for all of them.

use fastrand::Rng;
use parsescope::internals::{
    AnalysisOptions, Export, LinearForm, Phase, Strategy, Timeline, TreeKind, boundary_at, builtin,
    random_sentence,
};

use crate::common::*;

#[track_caller]
fn gives(name: &str, cases: &[(&str, &str)]) {
    let language = language(name);
    for (input, wanted) in cases {
        assert_eq!(outcome(&analyse(&language, input)), *wanted, "{input}");
    }
}

#[test]
fn calc_is_exact_wherever_it_can_be() {
    gives(
        "calc",
        &[
            (".5 + 2e3", "2000.5"),
            ("1e-3", "0.001"),
            ("-1/8", "-0.125"),
            ("-2/6", "-1/3"),
            ("007", "7"),
            ("9223372036854775807 + 1", "9223372036854775808"),
            ("(-9223372036854775807 - 1) / -1", "9223372036854775808"),
            ("7 % -3", "-2"),
            ("5.5 % 2", "1.5"),
            ("0^0", "1"),
            ("(2/3)^-2", "2.25"),
            ("8^(2/3)", "4"),
            ("(-1)^(10^30 + 1)", "-1"),
            ("sqrt(1/9)", "1/3"),
            ("sqrt(0)", "0"),
            ("floor(-2.5)", "-3"),
            ("ceil(pi)", "4"),
            ("abs(-1/3)", "1/3"),
            ("min(3, 1/2, 2)", "0.5"),
            ("ln(1) + exp(0) + 1/3", "4/3"),
            ("25!", "15511210043330985984000000"),
            ("0!", "1"),
            ("3!!", "720"),
            ("0.1 + 0.2 == 0.3", "true"),
        ],
    );
}

#[test]
fn calc_becomes_floating_point_only_where_it_must() {
    gives(
        "calc",
        &[
            ("sqrt(2)", "1.4142135623730951"),
            ("pi", "3.141592653589793"),
            ("pi - pi", "0"),
            ("ln(e)", "1"),
            ("cos(pi)", "-1"),
            ("exp(100)", "2.6881171418161356e43"),
            ("2 ≤ e", "true"),
            ("10^400 > pi", "true"),
            ("(-pi/pi)^(10^20 + 1)", "-1"),
            ("(-1)^(10^20 + 1/2)", "domain"),
            ("pi / 10^-400", "overflow"),
            ("1\u{a0}·\u{a0}2 ≠ 2", "false"),
        ],
    );
}

#[test]
fn calc_has_statements() {
    gives(
        "calc",
        &[
            ("\n\nx = 2;;\r\n# twice\nx = x * x; x + 1;", "5"),
            ("pi = 3; pi", "3"),
            ("1 + (x = 2) * x", "5"),
            ("", "missing-operand"),
        ],
    );
}

#[test]
fn evaluation_errors_have_their_kinds() {
    gives(
        "calc",
        &[
            ("1 % 0", "division-by-zero"),
            ("0^-1", "division-by-zero"),
            ("pi / 0", "division-by-zero"),
            ("sqrt(-1)", "domain"),
            ("ln(0)", "domain"),
            ("(-8)^0.5", "domain"),
            ("(1/2)!", "domain"),
            ("(-1)!", "domain"),
            ("(1 < 2) + 1", "wrong-type"),
            ("-(1 < 2)", "wrong-type"),
            ("exp(1000)", "overflow"),
            ("min()", "arity"),
            ("y", "unbound-name"),
            ("1 + x = 2", "not-assignable"),
        ],
    );
}

#[test]
fn each_family_has_its_own_numbers() {
    gives(
        "eli-infix",
        &[
            ("-9223372036854775808", "-9223372036854775808"),
            ("-9223372036854775808 / -1", "overflow"),
            ("7 / -2", "-4"),
            ("- 3", "-3"),
            ("4294967296 * 4294967296", "overflow"),
            ("1 / 0", "division-by-zero"),
        ],
    );
    gives(
        "milewski",
        &[
            ("6 / 3", "2"),
            ("-0", "0"),
            ("1 / 0", "division-by-zero"),
            ("(x) = 2", "2"),
            ("2 * pi", "6.283185307179586"),
        ],
    );
    gives("hutton-ext", &[("(0-7)/2", "-4"), ("8/4/2", "4")]);
    gives(
        "hutton-prefix",
        &[(
            " ( * 99999999999999999999\n-10 ) ",
            "-999999999999999999990",
        )],
    );
    gives("several", &[("", "[]"), ("007 (a", "[007, (a]")]);
}

#[test]
fn json_follows_its_standard() {
    let json = language("json");
    for good in ["0", "-0.0e+1", r#""\u00e9\/""#, "[[],{}]", " \t\r\n null"] {
        assert!(analyse(&json, good).is_ok(), "{good}");
    }
    for bad in [
        "", "1.", "+1", "-", "[1 2]", r#""\x""#, "\"a\tb\"", "{1: 2}", "True", "\u{a0}1", "\u{c}1",
        "[1,,2]", "nullx",
    ] {
        assert!(!analyse(&json, bad).is_ok(), "{bad}");
    }
    assert_eq!(
        ast(&analyse(&json, r#"{"a": [1, true]}"#)),
        r#"(object (: "a" (array 1 true)))"#
    );
}

#[test]
fn pl0_builds_trees_in_any_letter_case() {
    let tree = ast(&analyse(
        &language("pl0"),
        "VAR x; Begin x := -1 + 2 * x; IF odd x THEN call p END.",
    ));
    assert_eq!(
        tree,
        "(program (block (var x) (begin (:= x (+ (- 1) (* 2 x))) (if (odd x) (call p)))))"
    );
}

#[test]
fn a_copy_of_eli_can_add_keywords_and_arities() {
    let source = builtin::find("eli-prefix")
        .unwrap()
        .source
        .replace("%keywords", "%keywords if\n%arity 3 +\n%arity 1 -");
    gives(
        &source,
        &[
            ("(+ 1 2 3)", "6"),
            ("(- (+ 1 2))", "-3"),
            ("(* 1 2 3)", "arity"),
            ("if", "unexpected-token"),
            ("iffy", "unbound-name"),
        ],
    );
    let kinds = json(&["parse", "-l", "eli-prefix"], "(+ x 1 <=)")["tokens"]
        .as_array()
        .unwrap()
        .iter()
        .map(|token| token["kind"].to_string())
        .collect::<Vec<_>>()
        .join(" ");
    assert_eq!(
        kinds,
        r#""left parenthesis" "operator" "identifier" "number" "other" "right parenthesis""#
    );
}

#[test]
fn a_printed_language_behaves_as_the_built_in_one() {
    for each in builtin::ALL {
        let file = TempFile::new("copy.grammar", run(&["languages", each.name], "").out);
        let directives = language(each.name).file.directives.clone();
        assert!(
            directives.title.is_some()
                && !directives.about.is_empty()
                && !directives.examples.is_empty(),
            "{}",
            each.name
        );
        for example in directives.examples {
            let start: Vec<&str> = example
                .start
                .iter()
                .flat_map(|start| ["--start", start])
                .collect();
            let by = |flag: &str, name: &str| {
                json(
                    &[&["parse", flag, name], start.as_slice()].concat(),
                    &example.input,
                )
            };
            assert_eq!(by("-g", file.path()), by("-l", each.name));
        }
    }
}

#[test]
fn no_built_in_grammar_needs_a_guess() {
    for each in builtin::ALL {
        let notes = language(each.name).file.notes.clone();
        assert!(notes.is_empty(), "{}: {}", each.name, notes[0].message);
    }
}

#[test]
fn tokens_cover_the_input() {
    for each in builtin::ALL {
        let language = language(each.name);
        let mut rng = Rng::with_seed(1);
        // `#` and `;` start a comment only in a language that makes no token of them.
        let comment_marks: Vec<char> = ['#', ';']
            .into_iter()
            .filter(|mark| analyse(&language, &mark.to_string()).tokens().is_empty())
            .collect();
        let is_skippable = |gap: &str| {
            gap.split('\n')
                .map(str::trim)
                .all(|line| line.is_empty() || line.starts_with(&comment_marks[..]))
        };
        for _ in rounds(100) {
            let input = noise(&mut rng, AWKWARD, 12);
            let mut end = 0;
            for token in analyse(&language, &input).tokens() {
                let gap = &input[end..token.span.start()];
                assert!(
                    is_skippable(gap),
                    "{} loses {gap:?} of {input:?}",
                    each.name
                );
                assert!(!token.span.of(&input).is_empty());
                end = token.span.end();
            }
            assert!(
                is_skippable(&input[end..]),
                "{} loses the end of {input:?}",
                each.name
            );
        }
    }
}

#[test]
fn a_printed_ast_parses_to_the_same_ast() {
    let forms = [
        ("calc", LinearForm::Grouping),
        ("spreadsheet", LinearForm::Grouping),
        ("eli-infix", LinearForm::Grouping),
        ("milewski", LinearForm::Grouping),
        ("ambiguous", LinearForm::Grouping),
        ("eli-prefix", LinearForm::Prefix),
    ];
    for (name, form) in forms {
        let language = language(name);
        let mut rng = Rng::with_seed(2);
        let mut printed = 0;
        for round in rounds(300) {
            let first = analyse(
                &language,
                &random_sentence(&language, round as usize % 30, &mut rng).unwrap(),
            );
            assert!(first.is_accepted(), "{}", first.text);
            if let Some(text) = first.linear_form(form) {
                assert_eq!(
                    ast(&analyse(&language, &text)),
                    ast(&first),
                    "{} as {text}",
                    first.text
                );
                printed += 1;
            }
        }
        assert!(printed > 100, "{name} printed only {printed}");
    }
}

#[test]
fn no_text_panics_any_language() {
    for each in builtin::ALL {
        let language = language(each.name);
        let mut rng = Rng::with_seed(3);
        for round in rounds(120) {
            let mut input = random_sentence(&language, rng.usize(..10), &mut rng).unwrap();
            input.insert_str(
                boundary_at(&input, rng.usize(..=input.len())),
                &noise(&mut rng, AWKWARD, round as usize % 6),
            );
            let options = AnalysisOptions {
                strategy: rng.choice(Strategy::EACH),
                memo: rng.bool(),
                partial: rng.u8(..4) == 0,
                ..AnalysisOptions::default()
            };
            let analysis = analyse_with(&language, &input, &options);
            assert!(
                analysis.is_accepted() || !analysis.is_ok(),
                "{input:?} is neither accepted nor in error"
            );
            for diagnostic in analysis.diagnostics() {
                let spans = [diagnostic.span]
                    .into_iter()
                    .chain(diagnostic.related.iter().map(|(span, _)| *span))
                    .chain(diagnostic.fixes.iter().map(|fix| fix.edit.span));
                assert!(
                    spans
                        .into_iter()
                        .all(|span| input.get(span.range()).is_some()),
                    "{input:?}: {diagnostic:?}"
                );
            }
            let timeline = Timeline::new(analysis);
            let analysis = &timeline.analysis;
            for step in 0..analysis.steps().min(200) {
                assert!(!timeline.narrate(step).contains(char::is_control));
            }
            for step in 0..timeline.steps_in(Phase::Lexing) {
                assert!(!timeline.lexer_step(step).sentence.is_empty());
            }
            let export = rng.choice(Export::EACH).unwrap().of(
                analysis,
                rng.choice([TreeKind::Ast, TreeKind::Parse]).unwrap(),
            );
            assert!(
                !export
                    .unwrap()
                    .unwrap_or_default()
                    .contains(|c: char| c.is_control() && c != '\n')
            );
        }
    }
}

#[test]
fn a_tiny_number_is_lost_in_a_sum_and_is_an_error_in_a_product() {
    let calc = language("calc");
    assert_eq!(
        outcome(&analyse(&calc, "1e-400 + pi")),
        outcome(&analyse(&calc, "pi"))
    );
    assert!(run(&["parse", "1e-400 * pi"], "").err.contains("underflow"));
}
