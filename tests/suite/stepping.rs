//! Stepping through lexing, parsing and evaluation, and `parsescope trace`.

use std::time::{Duration, Instant};

use fastrand::Rng;
use parsescope::internals::{
    AnalysisOptions, Strategy, Timeline, TreeKind, TreeView, builtin, random_sentence,
};
use ratatui::style::Modifier;

use crate::common::*;

fn step(driver: &Driver) -> usize {
    driver.explorer.setup().step.unwrap().1 + 1
}

#[test]
fn a_predictive_parse() {
    insta::assert_snapshot!(
        Driver::new(&["-l", "milewski", "2 * 3 - 4"])
            .press("Ctrl+N", 7)
            .screen()
    );
}

#[test]
fn a_backtracking_parse_with_its_failed_attempts() {
    insta::assert_snapshot!(
        Driver::new(&["-l", "hutton-naive", "1+2"])
            .keys("Ctrl+N x k")
            .screen()
    );
}

#[test]
fn a_failing_parse_and_its_recovery() {
    let mut driver = Driver::new(&["-l", "eli-infix", "--strategy", "predictive", "(1 + ) * 2"]);
    let failure = driver.resize(80, 24).keys("Alt+j").screen();
    let repair = driver.keys("Ctrl+N Ctrl+N").screen();
    insta::assert_snapshot!(format!("{failure}\n\n{repair}"));
}

#[test]
fn the_grammar_as_code_matches_the_strategy() {
    let code = Strategy::EACH.map(|strategy| {
        let mut driver = Driver::new(&["-l", "templates", "--strategy", strategy.name(), "21"]);
        driver
            .command("every step")
            .press("Ctrl+N", 5)
            .resize(60, 40)
            .keys("Ctrl+G Ctrl+L")
            .screen()
    });
    insta::assert_snapshot!(code.join("\n\n"));
}

#[test]
fn the_grammar_marks_the_symbol_and_the_failed_alternatives() {
    let mut driver = Driver::new(&["-l", "eli-infix", "3"]);
    driver
        .command("every step")
        .command("rules as read")
        .press("Ctrl+N", 8)
        .says(
            "Result",
            "factor tries its second alternative, val, because var did not match `3`",
        )
        .says("Grammar", "✗var | val");
    assert_eq!(
        (
            driver.marked("Grammar", Modifier::REVERSED).as_str(),
            driver.prose("Stack").as_str()
        ),
        ("val", "call holds rest expression term factor 3")
    );
}

#[test]
fn over_out_and_the_next_match_go_both_ways() {
    let mut driver = Driver::new(&["-l", "eli-infix", "1 * 2"]);
    driver
        .command("every step")
        .keys("Ctrl+N Ctrl+N Ctrl+N")
        .says("Result", "term calls factor")
        .keys("Alt+v")
        .says("Result", "factor succeeds");
    driver
        .keys("Alt+V")
        .says("Result", "term calls factor")
        .keys("Alt+u")
        .says("Result", "term succeeds, having taken `1 * 2`");
    driver
        .keys("Alt+M")
        .says("Result", "takes `2`")
        .keys("Alt+U")
        .says("Result", "factor calls val")
        .keys("Home Alt+m")
        .says("Result", "takes `1`");
    driver
        .keys("Alt+k")
        .shows("there is no backtrack after")
        .keys("End")
        .says("Result", "= 2")
        .keys("Esc")
        .lacks("Stack");
}

#[test]
fn breakpoints_stop_at_rules_and_tokens_in_either_direction() {
    let mut driver = Driver::new(&["-l", "eli-infix", "1 + 2 * 3"]);
    driver
        .command("every step")
        .keys("F9 Ctrl+G Down Down Down F9 Ctrl+N")
        .shows("●addop");
    driver
        .keys("c")
        .says("Result", "calls addop, at `+`")
        .keys("c")
        .says("Result", "takes `3`")
        .keys("C")
        .says("Result", "calls addop, at `+`");
}

#[test]
fn a_node_leads_to_the_step_that_built_it() {
    for strategy in Strategy::EACH {
        let mut driver = Driver::new(&[
            "-l",
            "eli-infix",
            "--strategy",
            strategy.name(),
            "1 + 2 * 3",
        ]);
        let told = driver
            .keys("Tab Tab Down Down")
            .command("step that built")
            .prose("Result");
        let (earlier, current) = told.split_once("term sees").unwrap_or(("", &told));
        assert!(
            !earlier.contains("(2 * 3") && current.contains("2 * 3") && !current.contains("1 + (2"),
            "{told}"
        );
    }
}

#[test]
fn the_timeline_can_be_clicked_and_the_steps_played() {
    let mut driver = Driver::new(&["-l", "hutton", "1"]);
    let (_, row) = driver.keys("Ctrl+N").find("[parsing]");
    driver
        .mouse(
            crossterm::event::MouseEventKind::Down(crossterm::event::MouseButton::Left),
            (97, row),
        )
        .says("Result", "accepted");
    driver.keys("F5").shows("▶ 2/s  step 1/");
    assert!(
        driver
            .explorer
            .tick(Instant::now() + Duration::from_secs(1))
    );
    driver
        .draw()
        .shows("step 2/")
        .keys("F5")
        .click(" lexing ")
        .shows("lexing 1/3");
    assert_eq!(driver.explorer.next_timer(), None);
}

#[test]
fn an_edit_keeps_the_nearest_step_that_still_applies() {
    let mut driver = Driver::new(&["-l", "eli-infix", "1 + 2"]);
    assert_eq!(
        step(
            driver
                .command("every step")
                .press("Ctrl+N", 20)
                .keys("Tab")
                .type_text(" * 3")
        ),
        20
    );
    assert_eq!(step(driver.keys("Ctrl+U").type_text("x")), 5);
}

#[test]
fn lexing_scans_and_then_classifies() {
    let mut driver = Driver::new(&["30 + x"]);
    driver
        .keys("Ctrl+N Alt+1")
        .says("Result", "begins with `3`")
        .keys("Ctrl+N")
        .says("Result", "has `30`");
    driver
        .keys("Ctrl+N")
        .says("Result", "`30` is classified as a number");
    assert_eq!(driver.prose("Tokens"), "30 number");
}

#[test]
fn evaluation_makes_one_reduction_at_a_time() {
    let mut driver = Driver::new(&["8 - 3 - 2"]);
    driver
        .keys("Ctrl+N Alt+3")
        .lacks("⇒5")
        .keys("Ctrl+N")
        .says("Result", "8 - 3 - 2 → 5 - 2")
        .lacks("⇒3")
        .keys("Ctrl+N")
        .says("Result", "5 - 2 → 3");
    let mut driver = Driver::new(&["x = 2; 1 + x / 0"]);
    driver
        .keys("Ctrl+N Alt+3 Ctrl+N")
        .says("Result", "bindings x = 2")
        .keys("Ctrl+N Ctrl+N")
        .says("Result", "→ 2; 1 + error");
    driver.keys("Ctrl+N").says("Result", "the error rises");
}

#[test]
fn cost_is_shown_in_all_and_for_each_rule() {
    let mut driver = Driver::new(&["-l", "hutton-naive", "1"]);
    driver
        .command("cost of each")
        .says("Grammar", "in all 43 11 3 3 expr 7 1 1 0");
    driver
        .keys("Alt+r")
        .says("Grammar", "in all 21 4 2 0")
        .keys("Ctrl+N t k Ctrl+N Ctrl+N")
        .says("Result", "memo hit");
}

#[test]
fn any_walk_ends_on_the_screen_of_a_direct_jump() {
    let moves = [
        "Ctrl+N", "Ctrl+N", "Ctrl+P", "Alt+v", "Alt+V", "Alt+u", "Alt+U", "Alt+m", "Alt+M", "Home",
        "End", "t", "o", "Alt+c", "Alt+k", "Alt+K",
    ];
    let mut rng = Rng::with_seed(12);
    let mut past_the_first_step = 0;
    for _ in rounds(60) {
        let name = rng.choice(builtin::ALL).unwrap().name;
        let input = random_sentence(&language(name), 12, &mut rng).unwrap()
            + rng.choice(["", "", ")"]).unwrap();
        let mut driver = Driver::new(&[
            "-l",
            name,
            "--strategy",
            rng.choice(Strategy::EACH).unwrap().name(),
            "--",
            &input,
        ]);
        driver.resize(80, 24).keys("Ctrl+N").keys(
            rng.choice(["", "Ctrl+T", "Alt+x", "Ctrl+D", "Alt+r"])
                .unwrap(),
        );
        for _ in 0..20 {
            driver.keys(rng.choice(moves).unwrap());
        }
        // A key that does nothing clears the notice of one that found nothing.
        driver.keys("Alt+9");
        assert!(
            driver.buffer == driver.fresh().buffer,
            "{name} on {input}:\n{}\n{}",
            driver.screen(),
            driver.fresh().screen()
        );
        if matches!(driver.explorer.setup().step, Some((_, 1..))) {
            past_the_first_step += 1;
        }
    }
    assert!(past_the_first_step > 20, "{past_the_first_step}");
}

#[test]
fn the_last_steps_tree_is_the_parses_tree() {
    let outline = |view: &TreeView| {
        view.pre_order()
            .map(|(node, depth)| {
                format!(
                    "{depth} {} {:?}",
                    view.node_label(node).label,
                    view.span(node)
                )
            })
            .collect::<Vec<_>>()
    };
    let mut rng = Rng::with_seed(13);
    for each in builtin::ALL {
        let language = language(each.name);
        for _ in rounds(20) {
            let options = AnalysisOptions {
                memo: rng.bool(),
                strategy: rng.choice([None, Some(Strategy::All)]).unwrap(),
                ..AnalysisOptions::default()
            };
            let analysis = analyse_with(
                &language,
                &random_sentence(&language, 8, &mut rng).unwrap(),
                &options,
            );
            let timeline = Timeline::new(analysis);
            let analysis = &timeline.analysis;
            let last = timeline.parser_state(analysis.steps() - 1);
            for kind in [TreeKind::Ast, TreeKind::Parse]
                .into_iter()
                .filter(|_| analysis.is_accepted())
            {
                assert_eq!(
                    outline(&last.view(kind, false)),
                    outline(&analysis.view(kind).unwrap()),
                    "{} on {}",
                    each.name,
                    analysis.text
                );
            }
        }
    }
}

#[test]
fn trace_prints_the_steppers_steps() {
    insta::assert_snapshot!(run(&["trace", "-l", "hutton-naive", "--memo", "1"], "").out);
    for arguments in [
        ["calc", "1 + 2"],
        ["calc", "1 + * 2"],
        ["ambiguous", "1 - 2 - 3"],
    ] {
        let with = |first: &[&str]| run(&[first, &["-l"], &arguments].concat(), "").out;
        let steps = json(&["parse", "-l", arguments[0]], arguments[1])["steps"]
            .as_u64()
            .unwrap() as usize;
        let last: serde_json::Value =
            serde_json::from_str(with(&["trace", "--format", "json"]).lines().last().unwrap())
                .unwrap();
        assert_eq!(
            (
                with(&["trace"]).lines().count(),
                &last["step"],
                &last["event"]
            ),
            (steps, &steps.into(), &"accept".into())
        );
        Driver::new(&["-l", arguments[0], arguments[1]])
            .keys("Ctrl+N t Home")
            .shows(&format!("step 1/{steps}"));
    }
}

#[test]
fn left_recursion_is_seen_before_it_is_stopped() {
    let ran = run(
        &["trace", "-l", "ambiguous", "--strategy", "ordered", "1"],
        "",
    );
    assert!(
        ran.out.contains("E calls E, at `1`") && ran.err.contains("E → E") && ran.status == 1,
        "{}",
        ran.out
    );
}

#[test]
fn under_all_a_long_way_is_abridged_and_its_stack_stays_right() {
    let input = vec!["1"; 30_000].join(" - ");
    for (rules, depth) in [
        ("E -> T { O T }\nO -> + | -", 1),
        ("E -> E - T | T", 1),
        ("E -> T - E | T", 30_000),
    ] {
        let analysis = analyse_with(
            &language(&format!("{rules}\nT -> num")),
            &input,
            &under(Strategy::All),
        );
        let timeline = Timeline::new(analysis);
        let analysis = &timeline.analysis;
        let last_match = (0..analysis.steps())
            .rfind(|&step| timeline.narrate(step).to_string().contains("takes `1`"))
            .unwrap();
        let parser_state = timeline.parser_state(last_match);
        assert_eq!(parser_state.stack().next().unwrap().depth, depth, "{rules}");
        assert!(
            parser_state
                .view(TreeKind::Parse, false)
                .pre_order()
                .count()
                < 20_000,
            "{rules}"
        );

        let end = timeline.parser_state(analysis.steps() - 1);
        let tree = end.view(TreeKind::Ast, false);
        assert_eq!(
            tree.roots()
                .iter()
                .map(|&root| tree.outer_span(root).len())
                .collect::<Vec<_>>(),
            [input.len()]
        );
        assert_eq!(tree.node_label(tree.roots()[0]).label, "-");
    }
}

#[test]
fn a_search_that_passes_over_stretches_finds_the_nearest_step() {
    use parsescope::internals::{Breakpoints, Direction, SeekTarget};
    let long = format!("({})", ["1 * (2 - 3)"; 120].join(" + "));
    for input in [
        format!("{long} * {long}"),
        format!("{long} + * {long} + (2 {long}"),
    ] {
        for strategy in Strategy::EACH {
            let analysis = analyse_with(&language("calc"), &input, &under(strategy));
            let timeline = Timeline::new(analysis);
            let analysis = &timeline.analysis;
            let steps: Vec<_> = (0..analysis.steps())
                .map(|number| timeline.step(number))
                .collect();
            let depths: Vec<usize> = steps.iter().map(|step| step.depth()).collect();
            assert!(steps.len() > 10_000);
            let shallow = (0..steps.len()).filter(|&number| depths[number] < 10);
            for from in shallow.chain((0..steps.len()).step_by(997)) {
                for direction in [Direction::Forward, Direction::Back] {
                    let seek = |goal| timeline.seek(from, direction, goal, &Breakpoints::default());
                    let scan = |wanted: &dyn Fn(usize) -> bool| {
                        direction.from(from, steps.len()).find(|&at| wanted(at))
                    };
                    let backtracks = |at: usize| {
                        steps[at]
                            .event()
                            .is_some_and(|event| event.kind.name() == "backtrack")
                    };
                    assert_eq!(
                        seek(SeekTarget::Over),
                        scan(&|at| depths[at] <= depths[from])
                    );
                    assert_eq!(seek(SeekTarget::Out), scan(&|at| depths[at] < depths[from]));
                    assert_eq!(seek(SeekTarget::Backtrack), scan(&backtracks));
                }
            }
        }
    }
}

#[test]
fn a_memo_hit_shows_its_subtree_at_once() {
    let mut driver = Driver::new(&["-l", "hutton-naive", "--memo", "1+2"]);
    driver.keys("Ctrl+T Ctrl+N");
    while !driver.prose("Result").contains("memo hit") {
        driver.keys("Right");
    }
    driver.says("AST", "digit");
}
