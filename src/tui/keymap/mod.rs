//! Finds the action of a key in the `table`.

mod table;

pub use table::BINDINGS;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::action::{Action, StepAction};
use super::editor::EditCommand;
use crate::stepping::Direction;

/// Where a key applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Anywhere,
    Editor,
    /// An editor in which text is selected.
    Selection,
    Tokens,
    Tree,
    Result,
    Grammar,
    /// The Grammar pane, while it shows the guesses.
    Guesses,
    /// Stack, and Result while stepping.
    Stack,
    /// While stepping. Outside an editor, its Alt keys work without Alt too.
    Stepping,
    /// While a search has found a sentence that shows a fault of the grammar.
    Finding,
    /// While there is an error or a warning.
    Diagnostic,
    /// While the input has several parses.
    Ambiguous,
    Lesson,
}

#[derive(Debug)]
pub struct Binding {
    pub scope: Scope,
    /// Separated by spaces. The first is the one that is shown.
    pub keys: &'static str,
    pub action: Action,
    /// Its name in the command palette and in the manual.
    pub name: &'static str,
    /// Its word in the footer. Empty if the footer does not show it.
    pub hint: &'static str,
}

impl Binding {
    pub fn first_key(&self) -> &'static str {
        self.keys.split(' ').next().unwrap_or_default()
    }
}

/// The action of a key in the first of `scopes` that has one.
pub fn lookup(key: KeyEvent, scopes: &[Scope]) -> Option<Action> {
    let name = key_name(key)?;
    if let Some(action) = scopes.iter().find_map(|&scope| find(scope, &name)) {
        return Some(action);
    }
    if scopes.contains(&Scope::Editor) {
        // In an editor, Shift makes a movement select, and is otherwise ignored.
        match find(Scope::Editor, &name.replace("Shift+", ""))? {
            Action::Edit(EditCommand::Move(motion)) => {
                Some(Action::Edit(EditCommand::Select(motion)))
            }
            other => Some(other),
        }
    } else if scopes.contains(&Scope::Stepping) {
        // Outside an editor a letter is not needed for typing, so the stepper's keys need no Alt.
        let with_alt = format!("Alt+{name}");
        let is_step = |action: &Action| matches!(action, Action::Step(_));
        find(Scope::Stepping, &with_alt)
            .or_else(|| find(Scope::Anywhere, &with_alt).filter(is_step))
    } else {
        None
    }
}

/// With a capital letter, a key that seeks a step goes backwards.
fn find(scope: Scope, key_name: &str) -> Option<Action> {
    find_exactly(scope, key_name).or_else(|| {
        let small = format!(
            "Alt+{}",
            key_name.strip_prefix("Alt+")?.to_ascii_lowercase()
        );
        match find_exactly(scope, &small)? {
            Action::Step(StepAction::Seek(target, _)) => {
                Some(Action::Step(StepAction::Seek(target, Direction::Back)))
            }
            _ => None,
        }
    })
}

fn find_exactly(scope: Scope, key_name: &str) -> Option<Action> {
    BINDINGS
        .iter()
        .filter(|binding| binding.scope == scope)
        .find(|binding| binding.keys.split(' ').any(|key| key == key_name))
        .map(|binding| binding.action)
}

/// The character that a key types. On Windows, AltGr arrives as Ctrl+Alt, and types one too.
pub fn typed_char(key: KeyEvent) -> Option<char> {
    let control = key.modifiers.contains(KeyModifiers::CONTROL);
    let alt = key.modifiers.contains(KeyModifiers::ALT);
    if !(control || alt) || (control && alt && cfg!(windows)) {
        key.code.as_char()
    } else {
        None
    }
}

/// A key as the table writes it, such as `Ctrl+N` or `Shift+Left`.
fn key_name(key: KeyEvent) -> Option<String> {
    let has = |modifier: KeyModifiers| key.modifiers.contains(modifier);
    let base = match key.code {
        KeyCode::Char(' ') => "Space".to_owned(),
        KeyCode::Char(c) if has(KeyModifiers::CONTROL) => c.to_ascii_uppercase().to_string(),
        KeyCode::Char(c) => c.to_string(),
        KeyCode::F(number) => format!("F{number}"),
        KeyCode::BackTab => return Some("Shift+Tab".to_owned()),
        code => {
            let &(name, _) = NAMED_KEYS.iter().find(|(_, known)| *known == code)?;
            name.to_owned()
        }
    };
    let mut name = String::new();
    if has(KeyModifiers::CONTROL) {
        name += "Ctrl+";
    }
    if has(KeyModifiers::ALT) {
        name += "Alt+";
    }
    // A character already shows Shift, as in `Alt+V`.
    if has(KeyModifiers::SHIFT) && key.code.as_char().is_none() {
        name += "Shift+";
    }
    Some(name + &base)
}

pub const NAMED_KEYS: [(&str, KeyCode); 13] = [
    ("Left", KeyCode::Left),
    ("Right", KeyCode::Right),
    ("Up", KeyCode::Up),
    ("Down", KeyCode::Down),
    ("Home", KeyCode::Home),
    ("End", KeyCode::End),
    ("PageUp", KeyCode::PageUp),
    ("PageDown", KeyCode::PageDown),
    ("Tab", KeyCode::Tab),
    ("Enter", KeyCode::Enter),
    ("Esc", KeyCode::Esc),
    ("Backspace", KeyCode::Backspace),
    ("Delete", KeyCode::Delete),
];
