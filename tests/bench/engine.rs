//! The engine alone: in this process, and as whole processes with their memory.

use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Instant;

use parsescope::internals::{
    Analysis, AnalysisOptions, Cache, CancelToken, GrammarReport, Language, Rewrite, Strategy,
    Timeline, builtin, print,
};

use crate::inputs::{expression, json};
use crate::{by_hand, median, ms, peer, time};

fn language(name: &str) -> Arc<Language> {
    Arc::new(Language::load(builtin::find(name).unwrap().source, None).unwrap())
}

pub fn analyse(language: &Arc<Language>, input: &str, strategy: Option<Strategy>) -> Analysis {
    Analysis::new(
        language.clone(),
        input.to_owned(),
        &AnalysisOptions {
            strategy,
            ..AnalysisOptions::default()
        },
        &CancelToken::default(),
    )
}

/// Left alone, glibc gives memory back between runs at some sizes and not at others, and touching
/// fresh memory is a third of the time. So here it keeps it at every size, and `processes` never
/// has any warm.
const KEEP_MEMORY: [(&str, &str); 2] = [
    ("MALLOC_MMAP_MAX_", "0"),
    ("MALLOC_TRIM_THRESHOLD_", "4000000000"),
];

pub fn parsing() {
    let mut again = Command::new(std::env::current_exe().unwrap());
    assert!(
        again
            .args(["parsing", "warm"])
            .envs(KEEP_MEMORY)
            .status()
            .unwrap()
            .success()
    );
}

pub fn parsing_warm() {
    let eli = language("eli-infix");
    let vm = peer::load(peer::EXPRESSIONS);
    println!("| Tokens | parsescope | pest_vm | Ratio | By hand |\n|---|---|---|---|---|");
    for tokens in [1_000, 10_000, 100_000, 1_000_000] {
        let input = expression(tokens);
        assert_eq!(
            analyse(&eli, &input, None).value().unwrap().to_string(),
            by_hand::evaluate(&input).to_string()
        );
        let ours = time(|| analyse(&eli, &input, None));
        let theirs = time(|| vm.parse("input", &input).unwrap());
        println!(
            "| {tokens} | {} | {} | {:.2} | {} |",
            ms(ours),
            ms(theirs),
            ours.div_duration_f64(theirs),
            ms(time(|| by_hand::evaluate(&input)))
        );
    }
    under_a_pest_grammar();
}

/// Both read the same grammar, so here parsescope has no lexer either.
fn under_a_pest_grammar() {
    let language = Arc::new(Language::load(peer::JSON, None).unwrap());
    let vm = peer::load(peer::JSON);
    let compact = json(50_000);
    let value: serde_json::Value = serde_json::from_str(&json(22_000)).unwrap();
    println!("\n| JSON under a pest grammar | parsescope | pest_vm | Ratio |\n|---|---|---|---|");
    for (how, input) in [("on one line", compact), ("indented", format!("{value:#}"))] {
        assert!(analyse(&language, &input, None).is_accepted());
        let ours = time(|| analyse(&language, &input, None));
        let theirs = time(|| vm.parse("input", &input).unwrap());
        println!(
            "| {} KB, {how} | {} | {} | {:.2} |",
            input.len() / 1000,
            ms(ours),
            ms(theirs),
            ours.div_duration_f64(theirs)
        );
    }
}

/// What this program does when it is run as a process to be measured. It prints its peak memory.
pub fn child(mode: &str, file: &str) {
    let input = std::fs::read_to_string(file).unwrap();
    if let Some(name) = mode.strip_prefix("pest ") {
        let grammar = if name == "json" {
            peer::JSON
        } else {
            peer::EXPRESSIONS
        };
        std::mem::forget(peer::load(grammar).parse("input", &input).unwrap());
    } else {
        // A language, then maybe a strategy, then maybe the word `steps`.
        let words: Vec<&str> = mode.split(' ').collect();
        let strategy = Strategy::EACH
            .into_iter()
            .find(|each| words.contains(&each.name()));
        let analysis = analyse(&language(words[0]), &input, strategy);
        let timeline = Timeline::new(analysis);
        if words.contains(&"steps") {
            timeline.prepare(Cache::Steps);
        }
        std::mem::forget(timeline);
    }
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?
            .split_whitespace()
            .next()?
            .parse::<usize>()
            .ok()
    });
    print!(
        "{}",
        kilobytes.map_or("unknown".to_owned(), |kilobytes| format!(
            "{} MiB",
            kilobytes / 1024
        ))
    );
}

pub fn with_file<T>(input: &str, measure: impl FnOnce(&str) -> T) -> T {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, input).unwrap();
    measure(file.path().to_str().unwrap())
}

/// Runs this program as a child, and gives its peak memory.
fn memory(mode: &str, file: &str) -> String {
    String::from_utf8(
        Command::new(std::env::current_exe().unwrap())
            .args([mode, file])
            .output()
            .unwrap()
            .stdout,
    )
    .unwrap()
}

pub fn processes() {
    println!(
        "| Language | Tokens | `parsescope parse` | pest_vm | Ratio | Memory | pest_vm's memory |"
    );
    println!("|---|---|---|---|---|---|---|");
    for tokens in [100_000, 1_000_000] {
        for (name, input) in [("eli-infix", expression(tokens)), ("json", json(tokens))] {
            with_file(&input, |file| {
                let mut command = Command::new(env!("CARGO_BIN_EXE_parsescope"));
                command
                    .args(["parse", "-l", name, "--format", "value", "-f", file])
                    .stdout(Stdio::null());
                let peer = format!("pest {name}");
                let ours = time(|| assert!(command.status().unwrap().success()));
                let theirs = time(|| memory(&peer, file));
                println!(
                    "| `{name}` | {tokens} | {} | {} | {:.2} | {} | {} |",
                    ms(ours),
                    ms(theirs),
                    ours.div_duration_f64(theirs),
                    memory(name, file),
                    memory(&peer, file)
                );
            });
        }
    }
}

pub fn others() {
    println!("| Task | Time |\n|---|---|");
    let ambiguous = language("ambiguous");
    let operands = ["1"; 100].join("+");
    println!(
        "| Count the parses of 100 operands in `ambiguous` | {} |",
        ms(time(|| analyse(&ambiguous, &operands, None).parse_count()))
    );
    let recursive = Arc::new(
        Language::load(
            "E -> E + T | E - T | T\nT -> T * F | T / F | F\nF -> ( E ) | num",
            None,
        )
        .unwrap(),
    );
    for tokens in [100_000, 1_000_000] {
        let input = expression(tokens);
        println!(
            "| `all` on a left-recursive grammar, {tokens} tokens | {} |",
            ms(time(|| analyse(&recursive, &input, None)))
        );
    }
    let declared = Language::load(
        "%left + -\n%left * /\n%precedence NEG\n\
         e ::= e '+' e | e '-' e | e '*' e | e '/' e | '-' e %prec NEG | '(' e ')' | num",
        None,
    )
    .unwrap();
    let levels = print(&Rewrite::Levels.apply(&declared).unwrap());
    let levels = Language::load(&levels, None).unwrap();
    let input = expression(100_000);
    for (how, language) in [("by precedence climbing", declared), ("as levels", levels)] {
        let language = Arc::new(language);
        assert!(analyse(&language, &input, None).is_accepted());
        println!(
            "| One operator table {how}, 100,000 tokens | {} |",
            ms(time(|| analyse(&language, &input, None)))
        );
    }
    type Rule = fn(usize) -> String;
    let shapes: [(&str, Rule); 2] = [
        ("LL(1)", |level| {
            format!("e{level} ::= e{0} {{ 'op{level}' e{0} }}\n", level + 1)
        }),
        ("left-recursive", |level| {
            format!("e{level} ::= e{level} 'op{level}' e{0} | e{0}\n", level + 1)
        }),
    ];
    for (shape, rule) in shapes {
        let text = (0..999).map(rule).collect::<String>() + "e999 ::= num | '(' e0 ')'";
        let check = || {
            GrammarReport::new(&Language::load(&text, None).unwrap(), Strategy::Ordered).diagnostics
        };
        println!(
            "| Read and check 1,000 {shape} rules | {} |",
            ms(time(check))
        );
    }
}

/// The largest inputs that must work, and those that are refused. Each is a whole process.
pub fn limits() {
    let million = format!("1{}", "+1".repeat(500_000));
    let cases = [
        (
            "1,000,000 tokens of `calc`, `predictive`",
            "calc predictive",
            million.clone(),
        ),
        (
            "1,000,000 tokens of `calc`, `ordered`",
            "calc ordered",
            million.clone(),
        ),
        (
            "1,000,000 tokens of `calc`, `all`",
            "calc all",
            million.clone(),
        ),
        (
            "The same under `ordered`, ready for stepping",
            "calc ordered steps",
            million.clone(),
        ),
        (
            "The same under `ordered`, with an error at the end",
            "calc ordered",
            million + "+",
        ),
        (
            "1,000,000 tokens in short statements, `all`",
            "calc all",
            format!("x=1{}", ";x=x+1".repeat(166_666)),
        ),
        (
            "Refused: a million open brackets",
            "calc",
            "(".repeat(1_000_000),
        ),
        (
            "Refused: 20,000 operands in `ambiguous`",
            "ambiguous",
            ["1"; 20_000].join("+"),
        ),
        (
            "Refused: 30 parentheses in `hutton-naive`",
            "hutton-naive",
            format!("{}1{}", "(".repeat(30), ")".repeat(30)),
        ),
        (
            "Refused: 50,000 products of 7,600-digit numbers",
            "calc",
            format!("x = 7^9000{}", "; x * x".repeat(50_000)),
        ),
    ];
    println!("| Input | Time | Memory |\n|---|---|---|");
    for (what, mode, input) in cases {
        let mut peak = String::new();
        let time = with_file(&input, |file| {
            median(|| {
                let began = Instant::now();
                peak = memory(mode, file);
                began.elapsed()
            })
        });
        println!("| {what} | {} | {peak} |", ms(time));
    }
}
