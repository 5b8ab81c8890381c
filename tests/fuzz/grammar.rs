//! Any text as a grammar: it is read, checked, printed, rewritten and run on its own sentences.
#![no_main]

use std::sync::Arc;

use parsescope::internals::{Analysis, Cancel, Language, Options, Report, Rewrite, examples, print, read};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let language = match Language::load(text, None) {
        Ok(language) => Arc::new(language),
        Err(faults) => return assert!(faults.iter().all(|fault| text.get(fault.span.range()).is_some())),
    };
    let report = Report::new(&language, language.strategy);
    assert!(report.diagnostics.iter().all(|each| text.get(each.span.range()).is_some()));
    report.tables(80);
    let _ = read(&print(&language.file));
    let _ = [Rewrite::RemoveLeftRecursion, Rewrite::LeftFactor].map(|rewrite| rewrite.apply(&language));
    for sentence in examples(&language, 2) {
        for input in [format!("{sentence} ("), sentence] {
            Analysis::new(language.clone(), input, &Options::default(), &Cancel::default());
        }
    }
});
