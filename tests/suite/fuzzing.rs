//! The fuzzer's targets, which hold their own assertions, on the samples that it starts from and on
//! what it has found.

#[path = "../fuzz/targets.rs"]
mod targets;

use parsescope::internals::builtin;

#[test]
fn the_targets_hold_on_the_built_in_files() {
    for (index, each) in builtin::ALL.iter().enumerate() {
        targets::grammar(each.source.as_bytes());
        targets::lesson(each.source.as_bytes());
        for flags in (0..=u8::MAX).step_by(7) {
            targets::parser(&[&[index as u8, flags], &b"(1 + x\xff"[..]].concat());
        }
    }
    targets::lesson(include_bytes!("../../assets/lessons/tokens.toml"));
}
