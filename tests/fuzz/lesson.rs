//! Any text as a lesson. The files that it names are looked for in the fuzzer's own folder.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let names_a_file_elsewhere =
        (text.contains("file") || text.contains("with")) && text.contains(['/', '\\']);
    if !names_a_file_elsewhere && let Err(fault) = parsescope::internals::Lesson::read(text, "fuzzed", None) {
        assert!(fault.starts_with("fuzzed:"));
    }
});
