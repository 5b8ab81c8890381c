//! Any text as an input. The first two bytes choose the language and the options.
#![no_main]

use std::sync::{Arc, LazyLock};

use parsescope::internals::{
    Analysis, Cancel, Export, Language, Options, Phase, Strategy, TreeKind, builtin,
};

static LANGUAGES: LazyLock<Vec<Arc<Language>>> = LazyLock::new(|| {
    builtin::ALL.iter().map(|each| Language::load(each.source, None).unwrap().into()).collect()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [language, flags, input @ ..] = bytes else { return };
    let (flags, input) = (usize::from(*flags), String::from_utf8_lossy(input));
    let strategy = Strategy::EACH.get(flags & 3).copied();
    let options = Options { strategy, memo: flags & 4 != 0, partial: flags & 8 != 0, ..Options::default() };
    let language = LANGUAGES[usize::from(*language) % LANGUAGES.len()].clone();
    let analysis = Analysis::new(language, input.to_string(), &options, &Cancel::default());

    assert!(analysis.is_accepted() || !analysis.is_ok());
    for diagnostic in analysis.diagnostics() {
        assert!(input.get(diagnostic.span.range()).is_some());
        diagnostic.fix.as_ref().map(|fix| fix.applied_to(&input));
    }
    if analysis.steps() < 20_000 {
        let kind = if flags & 16 == 0 { TreeKind::Ast } else { TreeKind::Parse };
        let _ = Export::EACH[(flags >> 5) % Export::EACH.len()].of(&analysis, kind);
        for step in (0..analysis.steps()).step_by(analysis.steps() / 20 + 1) {
            analysis.narrate(step);
            analysis.moment(step).view(kind, true).pre_order().count();
        }
        for step in 0..analysis.steps_in(Phase::Evaluation).min(20) {
            analysis.reduced_text(step, 40);
        }
    }
});
