//! The key steps of a parse, and what the explorer shows at each.

use fastrand::Rng;
use parsescope::internals::{Strategy, Timeline, TreeKind, TreeView, builtin, random_sentence};
use serde_json::Value;

use crate::common::*;

const TAILS: &str =
    "E -> T E'\nE' -> + T E' | - T E' | ε\nT -> F T'\nT' -> * F T' | ε\nF -> ( E ) | num";

fn trace(arguments: &[&str], input: &str) -> Vec<Value> {
    let printed = run(&[&["trace", "--format", "json"], arguments].concat(), input).out;
    printed
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

fn told(arguments: &[&str], input: &str) -> String {
    run(&[&["trace", "--view", "key"], arguments].concat(), input).out
}

#[test]
fn a_short_sum_takes_few_key_steps() {
    insta::assert_snapshot!(told(&[], "1 + 2 * 3"));
    assert!(trace(&["--view", "key"], "1 + 2 * 3").len() <= 20);
    assert_eq!(trace(&[], "1 + 2 * 3").len(), 111);
}

#[test]
fn key_steps_are_steps_of_the_full_trace_with_every_match_and_the_last() {
    let mut rng = Rng::with_seed(15);
    for _ in rounds(120) {
        let name = rng.choice(builtin::ALL).unwrap().name;
        let input = random_sentence(&language(name), 8, &mut rng).unwrap()
            + rng.choice(["", "", ")"]).unwrap();
        let strategy = rng.choice(Strategy::EACH).unwrap().name();
        let full = trace(&["-l", name, "--strategy", strategy], &input);
        let keys = trace(
            &["-l", name, "--strategy", strategy, "--view", "key"],
            &input,
        );
        let numbers: Vec<usize> = keys
            .iter()
            .map(|key| key["step"].as_u64().unwrap() as usize)
            .collect();
        assert!(
            numbers.is_sorted_by(|a, b| a < b)
                && numbers.last().copied().unwrap_or(0) == full.len()
        );
        for (key, number) in keys.iter().zip(&numbers) {
            assert_eq!(key["event"], full[number - 1]["event"], "{name} on {input}");
        }
        let matches =
            |steps: &[Value]| steps.iter().filter(|step| step["event"] == "match").count();
        assert_eq!(matches(&keys), matches(&full), "{name} on {input}");
    }
}

#[test]
fn the_step_that_decides_a_grouping_says_so() {
    let tails = TempFile::new("tails.txt", TAILS);
    let left = TempFile::new("left.txt", "E -> E - T | T\nT -> T * num | num");
    for grammar in [
        ["-l", "arithmetic"],
        ["-l", "calc"],
        ["-g", tails.path()],
        ["-g", left.path()],
    ] {
        let once = |input: &str, reason: &str| {
            let steps = told(&grammar, input);
            assert_eq!(steps.matches("this is why").count(), 1, "{steps}");
            assert!(steps.contains(reason), "{steps}");
        };
        once("8 - 3 - 2", "`-` groups left");
        once("1 - 2 * 3", "`*` binds tighter than `-`");
        once("1 * 2 - 3", "`*` binds tighter than `-`");
    }
    assert!(told(&["-l", "milewski"], "8 - 3 - 2").contains("`-` groups right"));
    assert!(!told(&["-l", "ambiguous"], "8 - 3 - 2").contains("this is why"));
}

#[test]
fn the_narration_has_balanced_brackets() {
    for view in ["steps", "key"] {
        for step in trace(&["-l", "milewski", "--view", view], "1+2*3") {
            let text = step["text"]
                .as_str()
                .unwrap()
                .replace("'('", "")
                .replace("')'", "");
            for (open, close) in [('(', ')'), ('[', ']'), ('{', '}')] {
                assert_eq!(
                    text.matches(open).count(),
                    text.matches(close).count(),
                    "{text}"
                );
            }
        }
    }
}

#[test]
fn under_all_a_call_returns_a_list_and_the_last_step_has_every_success() {
    let steps = told(&["-l", "ambiguous"], "1 - 2 - 3");
    assert!(
        steps.contains(r#"E has the results `[(2, "- 3"), (2 - 3, "")]`"#),
        "{steps}"
    );
    assert!(
        steps.ends_with(
            "((1 - 2) - 3, \"\"), (1 - (2 - 3), \"\")]`, and one with no rest is a parse\n"
        ),
        "{steps}"
    );
}

#[test]
fn recovery_says_where_it_goes_back_to() {
    assert!(
        told(&["-l", "arithmetic"], "1 + * 2").contains("recovery goes back to just after `+`")
    );
}

/// Each infix operator, by its offset, with the text of its left operand.
fn left_operands(tree: &TreeView) -> Vec<(usize, String)> {
    let nodes = tree.pre_order().map(|(node, _)| node);
    nodes
        .filter(|&node| tree.children(node).count() == 2)
        .map(|node| {
            let left = tree.span(tree.first_child(node).unwrap());
            (
                tree.stable_id(node).offset,
                left.of(tree.context.text).to_owned(),
            )
        })
        .collect()
}

#[test]
fn an_operator_is_in_the_tree_once_it_is_taken_and_has_its_final_left_operand() {
    let mut rng = Rng::with_seed(16);
    for language in [
        language("arithmetic"),
        language(TAILS),
        language("hutton-ext"),
    ] {
        for _ in rounds(40) {
            let input = random_sentence(&language, 12, &mut rng).unwrap();
            let timeline = Timeline::new(analyse_with(
                &language,
                &input,
                &under(Strategy::Predictive),
            ));
            let finished = left_operands(&timeline.analysis.view(TreeKind::Ast).unwrap());
            for step in 0..timeline.analysis.steps() {
                let state = timeline.parser_state(step);
                let taken = state
                    .context
                    .tokens
                    .get(state.step.consumed())
                    .map_or(input.len(), |next| next.span.start());
                let mut wanted: Vec<_> = finished
                    .iter()
                    .filter(|(offset, _)| *offset < taken)
                    .cloned()
                    .collect();
                let mut shown = left_operands(&state.view(TreeKind::Ast, false));
                wanted.sort();
                shown.sort();
                assert_eq!(shown, wanted, "step {step} of {input}");
            }
        }
    }
}

#[test]
fn the_step_that_makes_minus_group_left() {
    insta::assert_snapshot!(
        Driver::new(&["-l", "arithmetic"])
            .resize(80, 24)
            .press("Ctrl+N", 9)
            .screen()
    );
}

#[test]
fn the_code_builds_in_a_loop_or_by_recursion() {
    Driver::new(&["8 - 3 - 2"])
        .press("Ctrl+N", 4)
        .says(
            "Grammar",
            "while next is '+' or '-': op = take() left = Node(op, left, product())",
        )
        .keys("F4")
        .says(
            "Grammar",
            "if next is '+' or '-': op = take() left = Node(op, left, sum())",
        );
}

#[test]
fn rules_that_are_passed_through_are_folded_and_can_be_opened() {
    let mut driver = Driver::new(&["1 + 2 * 3"]);
    driver
        .press("Ctrl+N", 10)
        .shows("step 10/18")
        .says("AST", "2 …");
    assert_eq!(
        driver.prose("Stack"),
        "call holds rest … 3 more sum 1 + product 2 * 3"
    );
    driver
        .says("Grammar", "… sign, power, factorial")
        .click("… 3 more");
    driver
        .says("Stack", "program assignment comparison sum")
        .says("Grammar", "function sign");
    driver
        .keys("o")
        .says("Stack", "… 3 more")
        .keys("t")
        .shows("step 57/111");
}

#[test]
fn the_parse_tree_has_the_symbols_that_are_still_expected() {
    Driver::new(&["-l", "arithmetic", "(1)"])
        .resize(160, 45)
        .keys("Ctrl+T")
        .press("Ctrl+N", 3)
        .says("AST", "( expression ')'");
}

#[test]
fn stepping_takes_the_focus_and_goes_on_to_the_next_phase() {
    let mut driver = Driver::new(&["-l", "arithmetic", "1+2"]);
    driver
        .keys("Ctrl+N Right Space Space Left")
        .shows("step 3/")
        .lacks("backtrack");
    driver.keys("Tab").type_text("*3").shows("step 3/");
    driver
        .keys("Alt+1")
        .shows("lexing 1/")
        .lacks("Grammar")
        .lacks("Stack");
    driver
        .keys("End Ctrl+N")
        .shows("step 1/")
        .keys("Left")
        .shows("lexing 11/11");
    driver
        .keys("Right End Right")
        .shows("evaluation 1/")
        .lacks("Grammar")
        .lacks("Stack");
    assert_eq!(driver.keys("Esc").type_text("0").input(), "1+2*30");
}

#[test]
fn grammar_and_stack_mark_the_same_call() {
    for (name, input) in [
        ("calc", "-1 + 2 ^ f(3)"),
        ("hutton-naive", "1*2"),
        ("words", "one + two"),
    ] {
        let mut driver = Driver::new(&["-l", name, input]);
        driver.resize(160, 45).keys("Ctrl+N");
        while !driver.screen().contains("o call is active") {
            let screen = driver.screen();
            let row_of = |title: &str, skip: usize| {
                let (left, top) = driver.find(&format!("╭ {title}"));
                let rows = screen.lines().skip(usize::from(top) + skip);
                rows.take_while(|row| row.chars().nth(usize::from(left) + 1) != Some('▸'))
                    .count()
            };
            let calls = driver.pane("Stack");
            let call = calls
                .lines()
                .nth(row_of("Stack", 1))
                .unwrap()
                .split(' ')
                .next()
                .unwrap();
            let code = driver.pane("Grammar");
            let function = code
                .lines()
                .take(row_of("Grammar", 1) + 1)
                .filter(|row| row.starts_with("function"))
                .last();
            assert!(
                function.unwrap().starts_with(&format!("function {call}(")),
                "{screen}"
            );
            driver.keys("Right");
        }
    }
}

#[test]
fn a_slide_counts_the_full_trace_unless_it_asks_for_key_steps() {
    let slide = "[[slide]]\ninput = '1 + 2 * 3'\nstep = 16\n";
    let file = TempFile::new(
        "l.toml",
        format!("format = 1\n{slide}{slide}key-steps = true"),
    );
    Driver::new(&["lesson", file.path()])
        .shows("step 16/111")
        .keys("PageDown")
        .shows("step 2/18");
}

#[test]
fn an_operand_is_only_so_far_until_its_call_returns() {
    let mut driver = Driver::new(&["-l", "arithmetic", "1 + 2 * 3"]);
    driver
        .keys("Ctrl+N")
        .press("Right", 6)
        .says("AST", "2 so far");
    driver.keys("End").lacks("so far");
}
