//! The four panes, how they are linked, and the overlays.

use parsescope::internals::BINDINGS;
use ratatui::style::{Color, Modifier};

use crate::common::*;

const LIT: Modifier = Modifier::UNDERLINED;

#[test]
fn the_first_screen() {
    insta::assert_snapshot!(Driver::new(&[]).resize(80, 24).screen());
}

#[test]
fn a_tree_is_drawn_top_down_while_it_fits() {
    let mut driver = Driver::new(&["1 + 2"]);
    driver
        .says("AST", "┴")
        .type_text(&" + 3".repeat(12))
        .says("AST", "├─");
    driver
        .keys("Ctrl+D")
        .says("AST", "┴")
        .keys("Ctrl+D Ctrl+U")
        .type_text("1+2")
        .says("AST", "┴");
}

#[test]
fn the_first_screen_has_the_rules_that_it_speaks_of_and_invites() {
    let mut driver = Driver::new(&[]);
    driver
        .says("Result", "sum ::= product")
        .says("Result", "product ::= sign")
        .lacks("atom ::=");
    driver.says(
        "AST",
        "Ctrl+N step through it F4 flip a grouping Ctrl+O open a lesson",
    );
    driver
        .keys("Ctrl+O")
        .says("Commands", "Lessons Tokens")
        .says("Commands", "Examples 8 - 3");
    driver.keys("Esc").type_text("1").lacks("open a lesson");
}

#[test]
fn only_an_expression_has_a_prefix_and_a_postfix_form() {
    Driver::new(&["1 + 2"]).shows("postfix");
    Driver::new(&["-l", "json", "[1, 2]"])
        .shows("read as")
        .lacks("postfix");
}

#[test]
fn text_that_is_typed_outside_an_editor_edits_nothing() {
    let mut driver = Driver::new(&[]);
    driver.type_text("1 + 2").keys("Tab Tab").type_text("* 3");
    assert_eq!(driver.shows("Tab, Tab goes to Input").input(), "1 + 2");
    assert_eq!(
        driver
            .keys("Ctrl+N")
            .type_text("4")
            .shows(": Tab goes to Input")
            .input(),
        "1 + 2"
    );
}

#[test]
fn code_has_backticks_only_where_there_is_no_colour() {
    let grammar = TempFile::new("g.txt", "S -> a { b } | a c");
    for keys in [
        "",
        "Ctrl+N Ctrl+N",
        "Alt+1",
        "Ctrl+G Right",
        "Ctrl+G Left Left",
        "Ctrl+G Enter",
        "F1",
        "Ctrl+F",
    ] {
        for arguments in [
            &["1 + 2 * 3"][..],
            &["1 + * x"],
            &["-g", grammar.path(), "a b"],
        ] {
            let screen = Driver::new(arguments).keys(keys).screen();
            assert!(!screen.contains('`'), "{screen}");
        }
    }
    assert!(
        Driver::new(&["--theme", "plain", "1 + 2 * 3"])
            .screen()
            .contains("`*` binds")
    );
}

#[test]
fn an_error() {
    insta::assert_snapshot!(
        Driver::new(&["-l", "json", r#"{"a": [1, 2}"#])
            .resize(80, 24)
            .screen()
    );
}

#[test]
fn the_language_picker() {
    insta::assert_snapshot!(
        Driver::new(&[])
            .resize(80, 24)
            .keys("F2")
            .type_text("mile")
            .keys("Right")
            .screen()
    );
}

#[test]
fn the_result_has_decimals_pairs_and_acceptance() {
    Driver::new(&["1/3"]).says("Result", "= 1/3 ≈ 0.3333333333333333");
    Driver::new(&["-l", "hutton", "2*3+"])
        .command("partial parses")
        .says("Result", r#"(6, "+")"#);
    Driver::new(&["-l", "templates", "21"]).says("Result", "✓ accepted");
}

#[test]
fn a_name_can_be_bound_inside_the_explorer() {
    let mut driver = Driver::new(&["x + 1"]);
    driver
        .says("Result", "not bound")
        .keys("Shift+Tab Enter")
        .type_text("x = one\n")
        .shows("`one` is not a number");
    driver
        .keys("Ctrl+W")
        .type_text("1/2\n")
        .says("Result", "= 1.5")
        .says("Result", "bindings x = 0.5");
    driver
        .command("bind a name")
        .type_text("x\n")
        .says("Result", "not bound");
}

#[test]
fn nodes_collapse_and_expand_by_key_and_by_mouse() {
    let mut driver = Driver::new(&["1 * 2 + 3 * 4"]);
    assert_eq!(
        driver.keys("Ctrl+D Tab Tab Left").prose("AST"),
        "▸ + 1 * 2 + 3 * 4 = 14"
    );
    assert_eq!(
        driver.keys("Right Down Left").prose("AST"),
        "▾ + = 14 ├─▸ * 1 * 2 = 2 ╰─▾ * = 12 ├─ 3 ╰─ 4"
    );
    assert_eq!(
        driver.click("▾ *").prose("AST"),
        "▾ + = 14 ├─▸ * 1 * 2 = 2 ╰─▸ * 3 * 4 = 12"
    );
    assert_eq!(driver.keys("Backspace").pane("AST").lines().count(), 1);
    assert_eq!(driver.keys("*").pane("AST").lines().count(), 7);
}

#[test]
fn folds_and_the_selection_survive_an_edit_elsewhere() {
    for (tree_key, downs, folded) in [
        ("Ctrl+D", 2, "▸ * 3 * 4"),
        ("Ctrl+D Ctrl+T", 7, "▸ term 3 * 4"),
    ] {
        let mut driver = Driver::new(&["-l", "eli-infix", "1 + 3 * 4"]);
        driver
            .resize(100, 50)
            .keys(tree_key)
            .keys("Tab Tab")
            .press("Down", downs)
            .keys("Left")
            .says("AST", folded);
        driver
            .keys("Shift+Tab Shift+Tab Home")
            .type_text("10 - ")
            .keys("End")
            .type_text(" + 5")
            .says("AST", folded);
        assert!(
            driver
                .keys("Tab Tab")
                .marked("AST", Modifier::REVERSED)
                .ends_with("3 * 4")
        );
    }
}

#[test]
fn one_key_shows_the_parse_tree() {
    assert_eq!(
        Driver::new(&["-l", "hutton", "7"])
            .keys("Ctrl+T Ctrl+D")
            .prose("AST"),
        "▾ expr ├─▾ term │ ├─▾ factor │ │ ╰─▾ digit │ │ ╰─ 7 │ ╰─ ε ╰─ ε"
    );
}

#[test]
fn the_panes_are_linked_in_every_direction() {
    for (look, value) in [("Ctrl+D", "= 30"), ("", "⇒30")] {
        let mut driver = Driver::new(&["(10 + 20) * 30"]);
        driver.keys(look).says("AST", value).click("20)");
        assert_eq!(
            [driver.marked("Tokens", LIT), driver.marked("AST", LIT)],
            ["20", "20"]
        );
        driver
            .keys("Tab Left")
            .shows("3 of 7 · line 1, column 5 · bytes 4..5");
        assert_eq!(
            [driver.marked("Input", LIT), driver.marked("AST", LIT)],
            ["+", "+"]
        );
        driver.keys("Tab Down");
        assert_eq!(
            [driver.marked("Input", LIT), driver.marked("Tokens", LIT)],
            ["(10 + 20)", "( 10 + 20 )"]
        );
    }
}

#[test]
fn a_deep_tree_scrolls_and_pans_to_its_selection() {
    let input = (1..=900)
        .map(|number| number.to_string())
        .collect::<Vec<_>>()
        .join(" ^ x ^ ");
    for (look, edge) in [("", "├─"), ("Ctrl+D", "┴")] {
        let mut driver = Driver::new(&[&input]);
        assert_eq!(
            driver
                .keys(look)
                .says("AST", edge)
                .keys("Tab Tab End")
                .marked("AST", Modifier::REVERSED),
            "900"
        );
        assert_eq!(
            driver.press("Up", 3).marked("AST", Modifier::REVERSED),
            "899"
        );
    }
}

#[test]
fn a_change_of_language_keeps_what_the_user_typed() {
    Driver::new(&[])
        .type_text("8 - 3 - 2")
        .keys("F2")
        .type_text("milewski\n")
        .says("Result", "= 7");
    assert_eq!(
        Driver::new(&[]).keys("F2").type_text("hutton\n").input(),
        "2*(3+4)"
    );
    let mut driver = Driver::new(&["1"]);
    driver
        .keys("F2")
        .type_text("several")
        .keys("Right Right Enter")
        .says("Result", "[12, 4, 128]");
    assert_eq!(driver.keys("Ctrl+Z").input(), "1");
}

#[test]
fn every_action_is_in_the_palette() {
    let mut driver = Driver::new(&[]);
    for binding in BINDINGS
        .iter()
        .filter(|binding| binding.name != "Find a command by name")
    {
        let chosen = driver
            .keys("Ctrl+O")
            .paste(binding.name)
            .marked("Commands", Modifier::REVERSED);
        assert!(
            chosen.starts_with(binding.name),
            "{} finds {chosen}",
            binding.name
        );
        driver.keys("Esc");
    }
}

#[test]
fn esc_closes_and_never_quits_and_a_pane_zooms() {
    let mut driver = Driver::new(&[]);
    driver
        .keys("F1")
        .shows("┏ Help")
        .lacks("Previous pane")
        .keys("Right")
        .shows("Previous pane")
        .keys("Esc")
        .lacks("Help");
    driver
        .keys("Tab Tab")
        .shows("collapse")
        .keys("Ctrl+L")
        .lacks("Tokens")
        .keys("Esc Esc Esc")
        .shows("Tokens");
    assert!(!driver.explorer.has_quit() && driver.keys("F1 Ctrl+C").explorer.has_quit());
}

#[test]
fn the_plain_theme_has_no_colour_and_ascii_mode_no_other_character() {
    for (keys, text) in [
        ("", "error"),
        ("Ctrl+D Ctrl+T", "parse tree"),
        ("Ctrl+N Alt+x Alt+k", "Stack"),
        ("F1", "Help"),
        ("F2", "Languages"),
        ("F3", "Operators"),
        ("F6 F4", "now groups"),
        ("Ctrl+O", "Commands"),
        ("Ctrl+G Right Right", "[analysis]"),
    ] {
        let mut driver = Driver::new(&["--theme", "plain", "--ascii", "1/3 - (2 + $"]);
        let screen = driver.keys(keys).shows(text).screen();
        assert!(screen.is_ascii(), "{screen}");
        assert!(
            driver
                .buffer
                .content
                .iter()
                .all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset))
        );
    }
}

#[test]
fn the_projector_theme_paints_every_cell() {
    let mut driver = Driver::new(&[]);
    assert!(
        driver
            .command("projector")
            .keys("F2")
            .shows("Languages")
            .buffer
            .content
            .iter()
            .all(|cell| cell.bg == Color::Indexed(231) && cell.fg != Color::Reset)
    );
}

#[test]
fn a_slow_analysis_never_shows_an_old_result() {
    let mut driver = Driver::new(&["6 * 7"]);
    driver
        .shows("= 42")
        .explorer
        .handle(&crossterm::event::Event::Paste(" + 1".repeat(400_000)));
    let screen = driver.draw_at_once().lacks("= 42").screen();
    assert!(
        screen.contains("1 + 1") && (screen.contains("working…") || screen.contains("= 400042")),
        "{screen}"
    );
    driver.draw().shows("= 400042");
}

#[test]
fn a_fold_hides_a_node_however_far_below_it() {
    let mut driver = Driver::new(&[&format!("77{}", " - 1".repeat(2_000))]);
    driver
        .keys("Home")
        .says("AST", "─ 77")
        .keys("Tab Tab Home Down Down Enter");
    driver
        .keys("Shift+Tab Shift+Tab Right Left")
        .says("AST", "▸ - 77 - 1");
    driver
        .keys("Tab Tab Enter Shift+Tab Shift+Tab Right Left")
        .says("AST", "─ 77")
        .lacks("▸");
}

#[test]
fn the_rows_go_on_after_a_deep_subtree() {
    let mut driver = Driver::new(&[&format!("{}77 + 88", "1 ^ ".repeat(2_000))]);
    driver.keys("Tab Tab End Up Down Up");
    assert!(
        driver.prose("AST").ends_with("╰─ 77 … 88"),
        "{}",
        driver.screen()
    );

    // At a step, the calls that are still active have no later rows.
    driver
        .keys("Ctrl+T Ctrl+P Alt+M Alt+M Alt+M")
        .says("AST", "77");
    assert!(!driver.prose("AST").contains("88"));
    driver.keys("Alt+m Alt+m").says("AST", "88");
}

#[test]
fn the_nodes_of_a_left_recursion_fold_one_by_one() {
    let file = TempFile::new("bangs.txt", "s ::= s '!' {% node f $1 %} | 'x'");
    let mut driver = Driver::new(&["-g", file.path(), "x!!!"]);
    driver.keys("Ctrl+D Tab Tab Down Down Enter");
    assert_eq!(driver.prose("AST"), "▾ f ╰─▾ f ╰─▸ f x!");
}

#[test]
fn keys_that_come_during_a_slow_analysis_are_done_after_it() {
    let mut driver = Driver::new(&[&"1+".repeat(400_000)]);
    let mut burst = |keys: &str| {
        keys.split(' ')
            .for_each(|name| driver.explorer.handle(&crate::common::driver::key(name)));
        driver
            .draw()
            .explorer
            .setup()
            .step
            .map(|(_, number)| number + 1)
    };
    // The third key step is the way back from the first number, and the fourth a round of `sum`.
    assert_eq!(burst("1 Ctrl+N Ctrl+N Ctrl+N"), Some(32));
    assert_eq!(burst("Ctrl+N Ctrl+N Ctrl+P"), Some(33));
    assert_eq!(burst("Tab 1 Ctrl+N Esc"), None);
}

#[test]
fn an_export_is_finished_before_a_quit() {
    let file = TempFile::new("other.txt", "");
    let path = file.0.path().join("tree.svg");
    let mut driver = Driver::new(&[&format!("{}1", "1+".repeat(50_000))]);
    driver.keys("Ctrl+X Enter").paste(path.to_str().unwrap());
    ["Enter", "Ctrl+Q"]
        .map(crate::common::driver::key)
        .iter()
        .for_each(|key| driver.explorer.handle(key));
    assert!(
        driver.explorer.has_quit() && std::fs::read_to_string(path).unwrap().ends_with("</svg>\n")
    );
}

#[test]
fn too_large_a_tree_is_not_sent_to_the_clipboard() {
    let mut driver = Driver::new(&[&format!("{}1", "1+".repeat(50_000))]);
    driver
        .command("Copy the tree")
        .keys("Enter")
        .shows("over the clipboard's limit");
    assert_eq!(driver.explorer.take_clipboard(), None);
}

#[test]
fn the_header_and_the_footer_can_be_clicked() {
    let mut driver = Driver::new(&[]);
    driver.click("ordered").shows("calc · all");
    driver.click("^T tree").shows("parse tree");
    driver.click("calc").shows("Languages");
}
