//! What the fuzzer calls with any bytes. `run` builds each of these into a program.

use std::sync::{Arc, LazyLock};

use parsescope::internals::{
    Ambiguity, Analysis, AnalysisOptions, CancelToken, Code, Companion, Export, FileContext,
    FileForm, GrammarReport, GridContent, Language, Lesson, Phase, Rewrite, Strategy, Timeline,
    TreeKind, builtin, decode, print, random_sentences, unix_line_ends,
};

static LANGUAGES: LazyLock<Vec<Arc<Language>>> = LazyLock::new(|| {
    builtin::ALL
        .iter()
        .map(|each| Language::load(each.source, None).unwrap().into())
        .collect()
});

/// How many sentences of a grammar are tried.
const SENTENCES: usize = 4;

fn analyse(language: &Arc<Language>, input: &str, options: &AnalysisOptions) -> Analysis {
    Analysis::new(
        language.clone(),
        input.to_owned(),
        options,
        &CancelToken::default(),
    )
}

/// Runs a target by its name, which for a reader is that of its notation.
pub fn run(target: &str, bytes: &[u8]) {
    match target {
        "grammar" => grammar(bytes),
        "parser" => parser(bytes),
        "lesson" => lesson(bytes),
        "file" => file(bytes),
        notation => grammar(&[bytes, b"\n%notation ", notation.as_bytes()].concat()),
    }
}

/// A file that is opened and saved with no edit keeps its bytes, or the save is refused.
pub fn file(bytes: &[u8]) {
    let form = FileForm::of(bytes);
    if let Ok(decoded) = decode(bytes.to_vec())
        && let Ok(saved) = form.encode(&unix_line_ends(&decoded.text))
    {
        assert_eq!(saved, bytes);
    }
}

/// A grammar is read, checked, printed, rewritten and run on its own sentences. What stands before
/// a form feed is its lexer's file.
pub fn grammar(bytes: &[u8]) {
    let whole = String::from_utf8_lossy(bytes);
    let mut context = FileContext::default();
    let mut text = &*whole;
    if let Some((lexer, rest)) = whole.split_once('\x0C') {
        text = rest;
        context.lexer = Some(Companion {
            name: "lexer".to_owned(),
            text: lexer.into(),
        });
    }
    let language = match Language::load_in(text, &context, None) {
        Ok(language) => Arc::new(language),
        Err(errors) => {
            assert!(!errors.is_empty());
            for error in errors {
                assert!(text.get(error.span.range()).is_some(), "{error:?}");
            }
            return;
        }
    };
    let report = GrammarReport::new(&language, language.strategy);
    for diagnostic in &report.diagnostics {
        assert!(
            text.get(diagnostic.span.range()).is_some(),
            "{diagnostic:?}"
        );
    }
    assert!(!report.summary(80).is_empty());
    let cancel = CancelToken::default();
    if let Some(sentence) = Ambiguity::of(&language, &cancel).sentence() {
        assert_eq!(
            accepts(&language, &sentence.text, Strategy::All),
            Some(true),
            "{text}"
        );
    }
    for input in inputs_near(&language) {
        let analysis = analyse(&language, &input, &AnalysisOptions::default());
        assert_sound(&analysis);
        for grid in GridContent::EACH
            .iter()
            .filter_map(|content| content.grid(&analysis).ok())
        {
            assert!(grid.rows.iter().all(|row| row.len() == grid.headings.len()));
        }
    }

    let printed = reload(&print(&language.file), &language);
    // Another tool's rules may be spelt differently in our notation.
    if !language.file.notation.is_foreign() {
        assert_eq!(printed.file.rules, language.file.rules, "{text}");
    }
    assert_same_language(&language, &printed, language.strategy);

    for rewrite in [
        Rewrite::RemoveLeftRecursion,
        Rewrite::LeftFactor,
        Rewrite::Plain,
    ] {
        let Ok(rewritten) = rewrite.apply(&language) else {
            continue;
        };
        let rewritten = reload(&print(&rewritten), &language);
        assert_same_language(&language, &rewritten, Strategy::All);
        // Removing left recursion is meant to change what `ordered` accepts. Left-factoring is not.
        if rewrite == Rewrite::LeftFactor && language.strategy == Strategy::Ordered {
            assert_same_language(&language, &rewritten, Strategy::Ordered);
        }
    }
}

/// Loads a grammar that was printed from `original`. It must start at the same rule.
fn reload(text: &str, original: &Language) -> Arc<Language> {
    let context = format!("{}\nbecame\n{text}", original.source);
    let language = Language::load(text, None)
        .unwrap_or_else(|errors| panic!("{}:\n{context}", errors[0].message));
    let start = |language: &Language| language.grammar.rules[language.grammar.start].name.clone();
    assert_eq!(start(&language), start(original), "{context}");
    Arc::new(language)
}

/// Sentences of a grammar, and the same made shorter or longer, which mostly are not sentences.
fn inputs_near(language: &Language) -> Vec<String> {
    let mut inputs = Vec::new();
    for sentence in random_sentences(language, SENTENCES) {
        let mut shorter = sentence.clone();
        shorter.pop();
        inputs.extend([
            shorter,
            format!("{sentence} ("),
            format!("{sentence} {sentence}"),
            sentence,
        ]);
    }
    inputs
}

/// Whether a language accepts an input. `None` if the parser hit a limit or left recursion.
fn accepts(language: &Arc<Language>, input: &str, strategy: Strategy) -> Option<bool> {
    let options = AnalysisOptions {
        strategy: Some(strategy),
        ..AnalysisOptions::default()
    };
    let analysis = analyse(language, input, &options);
    let was_aborted = analysis.diagnostics().any(|diagnostic| {
        diagnostic.is_error() && matches!(diagnostic.code, Code::Limit | Code::LeftRecursion)
    });
    if was_aborted && !analysis.is_accepted() {
        None
    } else {
        Some(analysis.is_accepted())
    }
}

/// Inputs come from both grammars, so that a sentence gained shows as well as a sentence lost.
fn assert_same_language(old: &Arc<Language>, new: &Arc<Language>, strategy: Strategy) {
    let mut inputs = [inputs_near(old), inputs_near(new)].concat();
    inputs.sort();
    inputs.dedup();
    for input in inputs {
        if let Some(by_old) = accepts(old, &input, strategy)
            && let Some(by_new) = accepts(new, &input, strategy)
        {
            assert_eq!(
                by_old, by_new,
                "{input:?} under {strategy:?} in\n{}\nand in\n{}",
                old.source, new.source
            );
        }
    }
}

/// A rejected input has an error, and every diagnostic points into the input.
fn assert_sound(analysis: &Analysis) {
    let input = &analysis.text;
    assert!(analysis.is_accepted() || !analysis.is_ok(), "{input:?}");
    for diagnostic in analysis.diagnostics() {
        assert!(input.get(diagnostic.span.range()).is_some(), "{input:?}");
        for fix in diagnostic.fixes.iter().map(|fix| &fix.edit) {
            assert!(input.get(fix.span.range()).is_some(), "{input:?}");
        }
    }
}

/// An input is parsed, exported and stepped through. The first two bytes choose the language and
/// the options.
pub fn parser(bytes: &[u8]) {
    let [language, flags, input @ ..] = bytes else {
        return;
    };
    let flags = usize::from(*flags);
    let strategy = Strategy::EACH.get(flags & 3).copied();
    let options = AnalysisOptions {
        strategy,
        memo: flags & 4 != 0,
        partial: flags & 8 != 0,
        ..AnalysisOptions::default()
    };
    let language = &LANGUAGES[usize::from(*language) % LANGUAGES.len()];
    let analysis = analyse(language, &String::from_utf8_lossy(input), &options);
    assert_sound(&analysis);

    let timeline = Timeline::new(analysis);
    let analysis = &timeline.analysis;
    if analysis.steps() < 20_000 {
        let kind = if flags & 16 == 0 {
            TreeKind::Ast
        } else {
            TreeKind::Parse
        };
        let export = Export::EACH[(flags >> 5) % Export::EACH.len()];
        if let Ok(text) = export.of(analysis, kind) {
            assert_eq!(text.is_some(), analysis.ast().is_some());
            let text = text.unwrap_or_default();
            assert!(!text.contains(|c: char| c.is_control() && c != '\n'));
        }
        for step in (0..analysis.steps()).step_by(analysis.steps() / 20 + 1) {
            let sentence = timeline.narrate(step);
            assert!(!sentence.is_empty() && !sentence.contains(char::is_control));
            let state = timeline.parser_state(step);
            let view = state.view(kind, true);
            for (node, _) in view.pre_order() {
                assert!(analysis.text.get(view.span(node).range()).is_some());
            }
        }
        for step in 0..timeline.steps_in(Phase::Evaluation).min(20) {
            assert!(timeline.reduced_text(step, 40).width() <= 40);
        }
    }
}

/// A lesson is read. Either each of its slides can be opened, or the error names one of its lines.
pub fn lesson(bytes: &[u8]) {
    let text = &String::from_utf8_lossy(bytes);
    if may_name_a_file_elsewhere(text) {
        return;
    }
    match Lesson::read(text, "fuzzed", None) {
        Ok(lesson) => {
            assert!(!lesson.slides.is_empty());
            for slide in lesson.slides {
                let setup = slide.setup;
                let first = Language::load(&setup.grammar.text, setup.start.as_deref());
                assert!(first.is_ok(), "{text}");
                if let Some(second) = setup.second {
                    assert!(Language::load(&second.text, None).is_ok(), "{text}");
                }
            }
        }
        Err(error) => {
            let place = error.strip_prefix("fuzzed:").expect(&error);
            let (line, message) = place.split_once(": ").expect(&error);
            let line: usize = line.parse().expect(&error);
            let line_count = text.split(['\n', '\r']).count();
            assert!((1..=line_count).contains(&line), "{error}");
            assert!(!message.is_empty(), "{error}");
        }
    }
}

/// Whether a key that can name a file may have a path as its value. The fuzzer must not read
/// outside the current folder. A string in triple quotes could go on in the next line.
pub fn may_name_a_file_elsewhere(text: &str) -> bool {
    for key in ["grammar-file", "with"] {
        for (start, _) in text.match_indices(key) {
            let rest =
                text[start + key.len()..].trim_start_matches(['"', '\'', ' ', '\t', '\u{A0}']);
            let line = rest.lines().next().unwrap_or_default();
            let may_be_path = ["/", "\\", "\"\"\"", "'''"]
                .iter()
                .any(|mark| line.contains(mark));
            if line.starts_with('=') && may_be_path {
                return true;
            }
        }
    }
    false
}
