//! Which overlay each dialog opens, and what each picker offers.

use super::picker::Variant;
use super::{Entry, Help, Picker, Question};
use crate::diagnostic::{Diagnostic, Fix};
use crate::export::{Export, GridContent, GridFormat};
use crate::language::Language;
use crate::language::builtin::{self, Builtin};
use crate::notation::{self, Example};
use crate::search::shortest_sentences;
use crate::setup::{GrammarView, ViewOptions};
use crate::text::{Highlight, Line, clip};
use crate::tui::action::{Action, Dialog};
use crate::tui::canvas::faint;
use crate::tui::export::{ExportChoice, ExportContent};
use crate::tui::keymap::{BINDINGS, Binding, Scope};
use crate::tui::request::{GRAMMAR_HAS_ERRORS, Request, Response};
use crate::tui::saving::{Destination, FileContent};
use crate::tui::side::Side;
use crate::tui::tasks::Task;
use crate::tui::workspace::Workspace;
use crate::util::CancelToken;
use crate::{check, lesson};

const GENERATED_EXAMPLES: usize = 10;
const RANDOM_EXAMPLES: usize = 4;
const SUGGESTED_EXAMPLES: usize = 5;
const PREVIEW_COLUMNS: usize = 30;

/// Opens a dialog. `side` and `view` say what is shown, for one that exports it.
pub fn open(dialog: Dialog, workspace: &Workspace, side: Side, view: ViewOptions) -> Response {
    let request = match dialog {
        Dialog::Help => Request::open(Help::default()),
        Dialog::Commands => Request::open(commands(workspace)),
        Dialog::Languages => Request::open(languages(workspace.grammar.name())),
        Dialog::Compare => Request::open(second_languages()),
        Dialog::Lessons => Request::open(lessons()),
        Dialog::StartRule => {
            let language = workspace.language().ok_or(GRAMMAR_HAS_ERRORS)?;
            Request::open(start_rules(language))
        }
        Dialog::Examples => {
            // Generating sentences from a large grammar takes a while.
            let start = workspace.settings.start.clone();
            Request::StartTask(Task::expiring(move |timeline, cancel| {
                Ok(vec![Request::OpenIfFree {
                    overlay: Box::new(examples(&timeline.analysis.language, start, cancel)),
                    warning: None,
                }])
            }))
        }
        Dialog::Export => Request::open(exports("Export", view, |content| {
            Request::Ask(Question::Path(FileContent::Export(ExportChoice {
                side,
                content,
            })))
        })),
        Dialog::Copy => Request::open(exports("Copy", view, |content| {
            Request::StartTask(ExportChoice { side, content }.to_clipboard())
        })),
        Dialog::OpenInput => Request::Ask(Question::OpenInput),
        Dialog::SaveAs(document) => {
            Request::Ask(Question::Path(FileContent::Document(document, None)))
        }
        Dialog::Find => Request::Ask(Question::Find),
        Dialog::Bind => Request::Ask(Question::Bind),
        Dialog::AddSlide => Request::Ask(Question::SlideNote),
    };
    Ok(vec![request])
}

/// The fixes of an error that are equally good, each with the line that it would give.
pub fn fixes(error: &Diagnostic, text: &str) -> Picker {
    let entry = |fix: &Fix| {
        let edit = &fix.edit;
        let before = text[..edit.span.start()]
            .rsplit('\n')
            .next()
            .unwrap_or_default();
        let after = text[edit.span.end()..].lines().next().unwrap_or_default();
        let near = before
            .char_indices()
            .rev()
            .nth(PREVIEW_COLUMNS / 2)
            .map_or(before, |(offset, _)| &before[offset..]);
        let line = [near, &edit.text, after].concat();
        let preview = line
            .split_whitespace()
            .take(PREVIEW_COLUMNS)
            .collect::<Vec<_>>()
            .join(" ");
        Entry::new(
            fix.describe(text, error.span),
            clip(&preview, PREVIEW_COLUMNS),
            Request::FixInput(fix.clone()),
        )
    };
    Picker::new("Which was meant?", error.fixes.iter().map(entry).collect())
}

/// The offer for a grammar that has just been pasted into Input.
pub fn pasted_grammar(text: &str, replaces_example: bool) -> Picker {
    let request = Request::MovePasteToGrammar {
        text: text.to_owned(),
        replaces_example,
    };
    let answers = vec![
        Entry::new("Use it as the grammar", "u", request),
        Entry::cancel("Keep it as the input", "k"),
    ];
    Picker::asking(
        "A grammar?",
        "What you have pasted looks like a grammar.",
        answers,
    )
}

/// What can follow the last slide. `next` is the name and the title of a lesson.
pub fn end_of_lesson(next: Option<(&str, String)>) -> Picker {
    let next = next
        .map(|(name, title)| Entry::new(format!("Next lesson: {title}"), "n", open_lesson(name)));
    let others = [
        Entry::cancel("Stay here", "s"),
        Entry::new(
            "Close the lesson",
            "c",
            Request::Perform(Action::CloseLesson),
        ),
    ];
    Picker::asking(
        "The end",
        "This is the last slide.",
        next.into_iter().chain(others).collect(),
    )
}

/// The command palette: the lessons, the language's examples, and then every action by name. Those
/// that only move within a pane come last.
fn commands(workspace: &Workspace) -> Picker {
    let is_for_one_pane = |binding: &&Binding| {
        matches!(
            binding.scope,
            Scope::Editor
                | Scope::Selection
                | Scope::Guesses
                | Scope::Tokens
                | Scope::Tree
                | Scope::Result
                | Scope::Grammar
                | Scope::Stack
        )
    };
    let (local, general): (Vec<&Binding>, Vec<&Binding>) =
        BINDINGS.iter().partition(is_for_one_pane);
    let mut names = Vec::new();
    let examples = workspace
        .language()
        .into_iter()
        .flat_map(|language| &language.directives().examples);
    let examples = examples
        .take(SUGGESTED_EXAMPLES)
        .map(|example| example_entry(example.clone(), "").in_group("Examples"));
    let lessons = lesson::titles()
        .map(|(name, title)| Entry::new(title, "", open_lesson(name)).in_group("Lessons"));
    let mut entries: Vec<Entry> = lessons.chain(examples).map(Entry::suggested).collect();
    for binding in general.into_iter().chain(local) {
        if binding.action != Action::Open(Dialog::Commands) && !names.contains(&binding.name) {
            names.push(binding.name);
            let request = Request::Perform(binding.action);
            entries
                .push(Entry::new(binding.name, binding.first_key(), request).in_group("Commands"));
        }
    }
    Picker::new("Commands", entries)
}

/// The entry of a built-in language, and that language's examples.
fn language_entry(builtin: Builtin, request: Request) -> (Entry, Vec<Example>) {
    let directives = notation::read(builtin.source)
        .map(|file| file.directives)
        .unwrap_or_default();
    let mut entry = Entry::new(builtin.name, builtin.title(), request).in_group(builtin.topic);
    entry.details = vec![
        Line::of(Highlight::Strong, builtin.title()),
        Line::default(),
        Line::prose(Highlight::Plain, directives.about),
    ];
    if !directives.credit.is_empty() {
        let credit = faint(format!("After: {}", directives.credit));
        entry.details.extend([Line::default(), credit]);
    }
    (entry, directives.examples)
}

fn grammar_file_entry(question: Question) -> Entry {
    let mut entry = Entry::new("a file…", "", Request::Ask(question)).in_group("Your own");
    let description = "A grammar from a textbook, or for yacc, ANTLR, a PEG tool, pest or ABNF.";
    entry.details.push(Line::plain(description));
    entry
}

fn languages(current: &str) -> Picker {
    let mut entries = Vec::new();
    for &builtin in builtin::ALL {
        let open = |example| {
            Request::confirm_leave(Destination::Language(Box::new(builtin.into()), example))
        };
        let (mut entry, examples) = language_entry(builtin, open(None));
        let heading = faint("Examples (choose one with ← →, or keep your input)");
        entry.details.extend([Line::default(), heading]);
        for example in examples {
            entry.variants.push(Variant {
                label: example_label(&example),
                request: open(Some(example)),
            });
        }
        entries.push(entry);
    }
    entries.push(grammar_file_entry(Question::OpenGrammar));
    Picker::new("Languages", entries).starting_at(current)
}

fn second_languages() -> Picker {
    let mut entries = Vec::new();
    for &builtin in builtin::ALL {
        let (entry, _) = language_entry(builtin, Request::CompareWith(builtin.into()));
        entries.push(entry);
    }
    entries.push(grammar_file_entry(Question::CompareFile));
    Picker::new("Compare with", entries)
}

fn lessons() -> Picker {
    let mut entries = Vec::new();
    for (name, title) in lesson::titles() {
        entries.push(Entry::new(name, title, open_lesson(name)));
    }
    let ask_for_file = Request::Ask(Question::OpenLesson);
    entries.push(Entry::new("a file…", "", ask_for_file));
    Picker::new("Lessons", entries)
}

fn open_lesson(name: &str) -> Request {
    Request::confirm_leave(Destination::Lesson(name.to_owned()))
}

fn example_entry(example: Example, hint: &str) -> Entry {
    Entry::new(example_label(&example), hint, Request::use_example(example))
}

fn example_label(example: &Example) -> String {
    let text = if example.input.is_empty() {
        "(the empty input)".to_owned()
    } else {
        clip(&example.input, 70)
    };
    match &example.start {
        Some(start) => format!("{text}   from {start}"),
        None => text,
    }
}

/// The file's own examples, then some that are generated from its rules.
fn examples(language: &Language, start: Option<String>, cancel: &CancelToken) -> Picker {
    let mut entries = Vec::new();
    for example in &language.directives().examples {
        entries.push(example_entry(example.clone(), ""));
    }
    for input in generated_examples(language, cancel) {
        let start = start.clone();
        entries.push(example_entry(Example { input, start }, "made up"));
    }
    Picker::new("Examples", entries)
}

/// The shortest sentences. Those of a large grammar show little of it, so a few longer ones follow.
fn generated_examples(language: &Language, cancel: &CancelToken) -> Vec<String> {
    let mut sentences = shortest_sentences(language, GENERATED_EXAMPLES, cancel);
    let length = |text: &String| {
        language
            .lexer
            .tokenize(text)
            .map_or(0, |tokens| tokens.len())
    };
    let longest = sentences.last().map(length);
    let random = check::random_sentences(language, GENERATED_EXAMPLES);
    sentences.extend(
        random
            .into_iter()
            .filter(|text| Some(length(text)) > longest)
            .take(RANDOM_EXAMPLES),
    );
    sentences
}

fn start_rules(language: &Language) -> Picker {
    let grammar = &language.grammar;
    let entries = grammar.rules.iter().map(|rule| {
        let body = clip(&grammar.to_ebnf(rule.body), 40);
        Entry::new(&rule.name, body, Request::UseStartRule(rule.name.clone()))
    });
    Picker::new("Start rule", entries.collect()).starting_at(&grammar.rules[grammar.start].name)
}

/// The tables that the Grammar pane shows come first, then the tree, and then the other tables.
fn exports(title: &str, view: ViewOptions, request: impl Fn(ExportContent) -> Request) -> Picker {
    let entry = |group, content: ExportContent| {
        let (name, file_name) = content.title_and_file_name();
        Entry::new(name, file_name, request(content)).in_group(group)
    };
    let entries_of = |grid: &GridContent| {
        GridFormat::EACH.map(|format| entry(grid.name(), ExportContent::Grid(*grid, format)))
    };
    let shown = view.grammar.map_or(&[][..], GrammarView::grids);
    let others = GridContent::EACH
        .iter()
        .filter(|grid| !shown.contains(grid));
    let tree = Export::EACH.map(|format| entry("tree", ExportContent::Tree(view.tree, format)));
    let entries = shown
        .iter()
        .flat_map(entries_of)
        .chain(tree)
        .chain(others.flat_map(entries_of));
    Picker::new(title, entries.collect())
}
