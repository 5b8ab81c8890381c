//! `cargo bench` measures parsescope beside pest_vm and a hand-written parser, and prints the
//! tables of the manual's page on limits. A word after `--` runs only the sections that have it in
//! their names. `-- program GRAMMAR INPUT` times a key in files of your own.

mod by_hand;
mod engine;
mod explorer;
mod inputs;
mod peer;
mod program;
mod searches;

use std::time::{Duration, Instant};

/// The median time of some runs. There are at least five, and as many more as fit in half a second.
fn median(mut run: impl FnMut() -> Duration) -> Duration {
    let began = Instant::now();
    let mut times = Vec::new();
    while times.len() < 5 || (began.elapsed() < Duration::from_millis(500) && times.len() < 2000) {
        times.push(run());
    }
    times.sort();
    times[times.len() / 2]
}

/// The median time of some work, with that of freeing its result.
fn time<T>(mut work: impl FnMut() -> T) -> Duration {
    median(|| {
        let began = Instant::now();
        drop(std::hint::black_box(work()));
        began.elapsed()
    })
}

fn ms(time: Duration) -> String {
    let ms = time.as_secs_f64() * 1000.0;
    format!(
        "{ms:.0$} ms",
        if ms < 1.0 { 2 } else { usize::from(ms < 100.0) }
    )
}

fn main() {
    let arguments: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| argument != "--bench")
        .collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["parsing", "warm"] => return engine::parsing_warm(),
        ["program", grammar, input] => {
            return explorer::keys_in(grammar, &std::fs::read_to_string(input).unwrap());
        }
        [mode, file] => return engine::child(mode, file),
        _ => {}
    }
    let sections: [(&str, fn()); 8] = [
        ("parsing", engine::parsing),
        ("processes", engine::processes),
        ("others", engine::others),
        ("searches", searches::searches),
        ("limits", engine::limits),
        ("keys", explorer::keys),
        ("program", explorer::keys_in_a_program),
        ("browsing", explorer::browsing),
    ];
    for (name, section) in sections.into_iter().filter(|(name, _)| {
        arguments
            .iter()
            .all(|wanted| name.contains(wanted.as_str()))
    }) {
        println!("\n## {name}\n");
        section();
    }
}
