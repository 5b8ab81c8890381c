//! Keeps the README and the manual true: runs their commands, and checks their numbers and their
//! keys.

use std::path::{Path, PathBuf};

use parsescope::internals::{BINDINGS, Binding, Code, Lesson, Scope, builtin, limits};

use crate::common::*;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn page(name: &str) -> String {
    std::fs::read_to_string(root().join("assets/docs").join(name)).unwrap()
}

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let docs = std::fs::read_dir(root().join("assets/docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.is_file());
    docs.chain([root().join("README.md")])
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
}

/// The info line and the body of each block of code.
fn blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("```")
        .skip(1)
        .step_by(2)
        .map(|block| block.split_once('\n').unwrap())
}

/// All that a shell prints for a command, with this build of parsescope on its path.
#[cfg(unix)]
fn shell(command: &str, folder: &Path) -> String {
    let path = format!(
        "{}:{}",
        Path::new(env!("CARGO_BIN_EXE_parsescope"))
            .parent()
            .unwrap()
            .display(),
        std::env::var("PATH").unwrap()
    );
    let output = std::process::Command::new("sh")
        .args(["-c", &format!("{command} 2>&1")])
        .env("PATH", path)
        .current_dir(folder)
        .output()
        .unwrap();
    String::from_utf8(output.stdout).unwrap()
}

/// Checks a file that the tests generate, or rewrites it when snapshots are being updated.
pub fn generated(name: &str, wanted: &str) {
    let path = root().join("assets/docs").join(name);
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        std::fs::write(&path, wanted).unwrap();
    }
    assert!(
        page(name) == wanted,
        "{name} is out of date; run INSTA_UPDATE=always cargo test"
    );
}

#[cfg(unix)]
#[test]
fn the_commands_print_what_the_pages_show() {
    let folder = tempfile::tempdir().unwrap();
    let mut commands = 0;
    for (_, text) in pages() {
        for (info, body) in blocks(&text) {
            if let Some((_, file)) = info.split_once(' ') {
                std::fs::write(folder.path().join(file), body).unwrap();
                assert!(!file.ends_with(".toml") || Lesson::read(body, file, None).is_ok());
            }
            if info != "console" {
                continue;
            }
            for run in format!("\n{body}").split("\n$ ").skip(1) {
                let (command, shown) = run.split_once('\n').unwrap();
                assert_eq!(
                    shell(command, folder.path()).trim_end(),
                    shown.trim_end(),
                    "{command}"
                );
                commands += 1;
            }
        }
    }
    assert!(commands >= 10);
}

#[cfg(unix)]
#[test]
fn each_codes_example_gives_that_code() {
    let page = page("errors.md");
    let sections: Vec<&str> = page.split("\n### ").skip(1).collect();
    assert_eq!(sections.len(), Code::ALL.len());
    for section in sections {
        let code = section.lines().next().unwrap();
        let (info, example) = blocks(section).next().unwrap();
        let grammar = TempFile::new("g.txt", example);
        let printed = shell(
            if info == "sh" {
                example.trim()
            } else {
                "parsescope check -g g.txt"
            },
            grammar.0.path(),
        );
        assert!(printed.contains(&format!("[{code}]")), "{code}: {printed}");
    }
}

#[test]
fn the_manual_explains_every_code_with_an_example() {
    for code in Code::ALL {
        assert!(code.explanation().contains("```"), "{}", code.name());
    }
}

#[test]
fn every_link_leads_to_a_file() {
    let mut links = 0;
    for (path, text) in pages() {
        for target in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
        {
            assert!(
                path.parent().unwrap().join(target).exists(),
                "{target} in {path:?}"
            );
            links += 1;
        }
    }
    assert!(links >= 10, "{links}");
}

#[test]
fn the_manual_names_every_language_flag_and_limit() {
    assert!(
        builtin::ALL
            .iter()
            .all(|each| page("languages.md").contains(&format!("`{}`", each.name)))
    );
    let help = run(&["--help"], "").out;
    let flags: Vec<&str> = help
        .split_whitespace()
        .filter(|word| word.starts_with("--") && !["--help", "--version"].contains(word))
        .collect();
    assert!(flags.contains(&"--language"), "{help}");
    for flag in flags {
        assert!(page("command-line.md").contains(flag), "{flag}");
    }
    let numbers = [
        limits::TOKENS,
        limits::NESTING,
        limits::GRAMMAR_SYMBOLS,
        limits::TERMINALS,
        limits::GRAMMAR_NESTING,
        limits::COUNT,
        limits::LEXER_STATES,
        limits::BASE_STEPS,
        limits::STEPS_PER_TOKEN,
        limits::MAX_STEPS,
        limits::MAX_STEPS_OF_ALL,
        limits::DIGITS,
        limits::ERRORS,
        limits::RESULTS,
        limits::DRAWING_CELLS,
        limits::SET_MEMBERS,
    ];
    let stated = page("limits.md").replace(',', "");
    for limit in numbers
        .map(|number| format!(" {number} "))
        .into_iter()
        .chain(
            [limits::INPUT_BYTES, limits::GRAMMAR_BYTES]
                .map(|bytes| format!(" {} MiB", bytes >> 20)),
        )
    {
        assert!(stated.contains(&limit), "{limit}");
    }
}

#[test]
fn the_page_on_keys_is_the_key_map() {
    let mut text = "# Keys\n\n<!-- The tests write this page from src/tui/keymap/table.rs. -->\n\nCtrl+O finds every command by its name, also those that have no key, so none depends on a key that a terminal keeps for itself. The hints in the footer and the items in the header can be clicked. Only an editor takes typed text: Input, or Grammar while it is being edited.\n".to_owned();
    // A scope repeats a key that works anywhere, to give it another place in the footer.
    let is_repeated = |binding: &Binding| {
        binding.scope != Scope::Anywhere
            && BINDINGS.iter().any(|other| {
                other.scope == Scope::Anywhere
                    && other.keys == binding.keys
                    && other.name == binding.name
            })
    };
    for bindings in BINDINGS.chunk_by(|a, b| a.scope == b.scope) {
        let heading = match bindings[0].scope {
            Scope::Anywhere => "Anywhere",
            Scope::Editor => "In an editor\n\nWith Shift, a movement selects.",
            Scope::Selection => "With text selected",
            Scope::Tokens => "In Tokens",
            Scope::Tree => "In the AST",
            Scope::Result => "In Result",
            Scope::Grammar => "In Grammar",
            Scope::Guesses => "Among the guesses",
            Scope::Stack => "In Stack, and in Result while stepping",
            Scope::Stepping => {
                "While stepping\n\nOutside an editor, these need no Alt. A capital letter goes backwards."
            }
            Scope::Finding => "When a test or a search finds a fault",
            Scope::Diagnostic => "At an error",
            Scope::Ambiguous => "With several parses",
            Scope::Lesson => "In a lesson",
        };
        text += &format!("\n## {heading}\n\n| Key | Command |\n|---|---|\n");
        for binding in bindings
            .iter()
            .filter(|binding| !binding.keys.is_empty() && !is_repeated(binding))
        {
            let keys: Vec<String> = binding
                .keys
                .split_whitespace()
                .map(|key| format!("`{key}`"))
                .collect();
            text += &format!("| {} | {} |\n", keys.join(" "), binding.name);
        }
    }
    generated("keys.md", &text);
}
