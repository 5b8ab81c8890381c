//! The one table of key bindings. The key map, the command palette, the footer and the manual's
//! page on keys are all made from it.

use super::{Binding, Scope};
use crate::check::Rewrite;
use crate::grammar::Strategy;
use crate::setup::GrammarView;
use crate::stepping::Direction::{Back, Forward};
use crate::stepping::{Phase, SeekTarget};
use crate::tui::action::Action::{self, *};
use crate::tui::action::{
    DiagnosticAction, Dialog, Distance, GrammarAction, OperatorAction, ScrollUnit, StepAction,
    Switch, TreeAction,
};
use crate::tui::editor::{EditCommand, Motion};
use crate::tui::workspace::Document;

/// A row is `"keys" "name" / "hint" => action`, and the hint may be left out.
macro_rules! table {
    ($($scope:ident { $($keys:literal $name:literal $(/ $hint:literal)? => $action:expr,)* })*) => {
        &[$($(Binding { scope: Scope::$scope, keys: $keys, action: $action, name: $name, hint: concat!($($hint)?) },)*)*]
    };
}

const fn move_cursor(motion: Motion) -> Action {
    Edit(EditCommand::Move(motion))
}

const fn delete(motion: Motion) -> Action {
    Edit(EditCommand::Delete(motion))
}

pub const BINDINGS: &[Binding] = table! {
    Anywhere {
        "Tab" "Next pane" / "pane" => Focus(Forward),
        "Shift+Tab" "Previous pane" => Focus(Back),
        "Ctrl+N" "Step forward" / "step" => Step(StepAction::Go(Forward, Distance::One)),
        "Ctrl+P" "Step back" => Step(StepAction::Go(Back, Distance::One)),
        "F2" "Choose a language" / "language" => Open(Dialog::Languages),
        "Ctrl+T" "Switch between the AST and the parse tree" / "tree" => Toggle(Switch::ParseTree),
        "Ctrl+D" "Draw the tree top-down, or as an outline" / "draw" => Toggle(Switch::Drawn),
        "Ctrl+G" "Show or hide the Grammar pane" / "grammar" => Toggle(Switch::GrammarPane),
        "F3" "Edit the operator table (precedence)" / "operators" => Operator(OperatorAction::EditTable),
        "F4" "Flip the grouping of the operator (associativity)" / "flip" => Operator(OperatorAction::FlipAssociativity),
        "F5" "Play or pause the steps" => Step(StepAction::Play),
        "F6" "Pin this grammar and parse as the second side, or close it" => TogglePin,
        "" "Compare with a second language" => Open(Dialog::Compare),
        "F7" "Next strategy" => NextStrategy,
        "" "Use the strategy predictive" => UseStrategy(Strategy::Predictive),
        "" "Use the strategy ordered" => UseStrategy(Strategy::Ordered),
        "" "Use the strategy all" => UseStrategy(Strategy::All),
        "Alt+r" "Memoisation on or off (remember results)" => Toggle(Switch::Memo),
        "" "Partial parses on or off" => Toggle(Switch::Partial),
        "" "Choose the start rule" => Open(Dialog::StartRule),
        "" "Bind a name" => Open(Dialog::Bind),
        "Alt+e" "Choose an example sentence" => Open(Dialog::Examples),
        "Alt+1" "Step through lexing" => Step(StepAction::Phase(Phase::Lexing)),
        "Alt+2" "Step through parsing" => Step(StepAction::Phase(Phase::Parsing)),
        "Alt+3" "Step through evaluation" => Step(StepAction::Phase(Phase::Evaluation)),
        "" "Go to the step that built this node" => Step(StepAction::ToSelectedNode),
        "F9" "Set or clear a breakpoint on this rule or token" => Step(StepAction::ToggleBreakpoint),
        "" "Clear all breakpoints" => Step(StepAction::ClearBreakpoints),
        "" "Grammar: show the rules as read" => Grammar(GrammarAction::Show(GrammarView::Rules)),
        "" "Grammar: show the guesses" => Grammar(GrammarAction::Show(GrammarView::Guesses)),
        "" "Grammar: show the rules as code" => Grammar(GrammarAction::Show(GrammarView::Code)),
        "" "Grammar: show ambiguity, tests and conflicts" => Grammar(GrammarAction::Show(GrammarView::Analysis)),
        "" "Grammar: show FIRST and FOLLOW" => Grammar(GrammarAction::Show(GrammarView::Sets)),
        "" "Grammar: show the LL(1) table and its run" => Grammar(GrammarAction::Show(GrammarView::Table)),
        "" "Grammar: show the leftmost derivation" => Grammar(GrammarAction::Show(GrammarView::Leftmost)),
        "" "Grammar: show the rightmost derivation" => Grammar(GrammarAction::Show(GrammarView::Rightmost)),
        "" "Grammar: show the cost of each rule" => Grammar(GrammarAction::Show(GrammarView::Cost)),
        "Alt+l" "Grammar: remove left recursion" => Grammar(GrammarAction::Rewrite(Rewrite::RemoveLeftRecursion)),
        "Alt+a" "Grammar: left-factor" => Grammar(GrammarAction::Rewrite(Rewrite::LeftFactor)),
        "" "Grammar: turn EBNF into plain BNF" => Grammar(GrammarAction::Rewrite(Rewrite::Plain)),
        "" "Grammar: turn declared precedence into levels" => Grammar(GrammarAction::Rewrite(Rewrite::Levels)),
        "" "Grammar: turn levels into precedence climbing" => Grammar(GrammarAction::Rewrite(Rewrite::Climbing)),
        "" "Grammar: open a file" => Grammar(GrammarAction::Open),
        "" "Grammar: save as a copy" => Open(Dialog::SaveAs(Document::Grammar)),
        "" "Input: open a file" => Open(Dialog::OpenInput),
        "" "Input: save as a copy" => Open(Dialog::SaveAs(Document::Input)),
        "Ctrl+S" "Save the input or the grammar" / "save" => Save,
        "Ctrl+F" "Find text" => Open(Dialog::Find),
        "Ctrl+X" "Export the tree or a table to a file" => Open(Dialog::Export),
        "" "Copy the tree or a table to the clipboard" => Open(Dialog::Copy),
        "" "Open a lesson" => Open(Dialog::Lessons),
        "" "Close the lesson" => CloseLesson,
        "Alt+s" "Add this screen to a lesson file as a slide" => Open(Dialog::AddSlide),
        "Alt+h" "Hide or show the tree and the value" => Toggle(Switch::Hidden),
        "" "Projector theme on or off (high contrast)" => Toggle(Switch::Projector),
        "" "ASCII only on or off" => Toggle(Switch::Ascii),
        "Ctrl+L" "Zoom this pane, or back" / "zoom" => Zoom,
        "Ctrl+Z" "Undo" => Edit(EditCommand::Undo),
        "Ctrl+Y" "Redo" => Edit(EditCommand::Redo),
        "Ctrl+U" "Delete to the start of the line" => delete(Motion::LineStart),
        "PageDown" "Page down" => Scroll(Forward, ScrollUnit::Page),
        "PageUp" "Page up" => Scroll(Back, ScrollUnit::Page),
        "Esc" "Close, cancel, or leave stepping" => Escape,
        "Ctrl+O" "Find a command by name" / "commands" => Open(Dialog::Commands),
        "F1" "Help" / "help" => Open(Dialog::Help),
        "Ctrl+Q Ctrl+C" "Quit" / "quit" => Quit,
    }
    Editor {
        "Left" "Cursor left" => move_cursor(Motion::Left),
        "Right" "Cursor right" => move_cursor(Motion::Right),
        "Up" "Cursor up" => move_cursor(Motion::Up),
        "Down" "Cursor down" => move_cursor(Motion::Down),
        "Ctrl+Left Alt+Left Alt+b" "Cursor a word left" => move_cursor(Motion::WordLeft),
        "Ctrl+Right Alt+Right Alt+f" "Cursor a word right" => move_cursor(Motion::WordRight),
        "Home Ctrl+A" "Cursor to the start of the line" => move_cursor(Motion::LineStart),
        "End Ctrl+E" "Cursor to the end of the line" => move_cursor(Motion::LineEnd),
        "Ctrl+Home" "Cursor to the start of the text" => move_cursor(Motion::Start),
        "Ctrl+End" "Cursor to the end of the text" => move_cursor(Motion::End),
        "Enter Ctrl+J" "New line" => Edit(EditCommand::NewLine),
        "Backspace Ctrl+H" "Delete the character before" => delete(Motion::Left),
        "Delete" "Delete the character after" => delete(Motion::Right),
        "Ctrl+W Alt+Backspace" "Delete the word before" => delete(Motion::WordLeft),
        "Ctrl+Delete" "Delete the word after" => delete(Motion::WordRight),
        "Ctrl+K" "Delete to the end of the line" => delete(Motion::LineEnd),
        "Alt+y" "Put back what was deleted last" => Edit(EditCommand::Yank),
        "" "Select all the text" => Edit(EditCommand::SelectAll),
    }
    Selection {
        "Ctrl+C" "Copy the selected text" / "copy" => Edit(EditCommand::Copy),
    }
    Tokens {
        "Left Up" "Previous token" / "previous" => Token(Back, Distance::One),
        "Right Down" "Next token" / "next" => Token(Forward, Distance::One),
        "Home" "First token" => Token(Back, Distance::ToEnd),
        "End" "Last token" => Token(Forward, Distance::ToEnd),
    }
    Tree {
        "Up" "Previous node" => Tree(TreeAction::Move(Back, Distance::One)),
        "Down" "Next node" => Tree(TreeAction::Move(Forward, Distance::One)),
        "Home" "First node" => Tree(TreeAction::Move(Back, Distance::ToEnd)),
        "End" "Last node" => Tree(TreeAction::Move(Forward, Distance::ToEnd)),
        "Left" "Collapse the node, or go to its parent" / "collapse" => Tree(TreeAction::Collapse),
        "Right" "Expand the node, or go into it" / "expand" => Tree(TreeAction::Expand),
        "Enter Space" "Collapse or expand the node" => Tree(TreeAction::Toggle),
        "Backspace" "Collapse all nodes" / "fold all" => Tree(TreeAction::CollapseAll),
        "*" "Expand all nodes" / "open all" => Tree(TreeAction::ExpandAll),
        "Shift+Left" "Pan the drawn tree left" => Tree(TreeAction::Pan { columns: -8, rows: 0 }),
        "Shift+Right" "Pan the drawn tree right" => Tree(TreeAction::Pan { columns: 8, rows: 0 }),
        "" "Pan the drawn tree up" => Tree(TreeAction::Pan { columns: 0, rows: -2 }),
        "" "Pan the drawn tree down" => Tree(TreeAction::Pan { columns: 0, rows: 2 }),
    }
    Result {
        "Up" "Scroll up" => Scroll(Back, ScrollUnit::Row),
        "Down" "Scroll down" / "scroll" => Scroll(Forward, ScrollUnit::Row),
        "Enter" "Bind a name" / "bind a name" => Open(Dialog::Bind),
        "Left" "Previous parse" => OtherParse(Back),
        "Right" "Next parse" => OtherParse(Forward),
    }
    Grammar {
        "Up" "Scroll up" => Scroll(Back, ScrollUnit::Row),
        "Down" "Scroll down" => Scroll(Forward, ScrollUnit::Row),
        "Left" "Grammar: previous view" => Grammar(GrammarAction::NextView(Back)),
        "Right" "Grammar: next view" / "view" => Grammar(GrammarAction::NextView(Forward)),
        "Enter" "Grammar: edit" / "edit" => Grammar(GrammarAction::Show(GrammarView::Source)),
    }
    Guesses {
        "Up" "Previous guess" => Scroll(Back, ScrollUnit::Row),
        "Down" "Next guess" / "next guess" => Scroll(Forward, ScrollUnit::Row),
        "Left" "Grammar: previous view" => Grammar(GrammarAction::NextView(Back)),
        "Right" "Grammar: next view" / "view" => Grammar(GrammarAction::NextView(Forward)),
        "Enter" "Change the guess" / "change" => Grammar(GrammarAction::ChangeGuess),
    }
    Stack {
        "Right Space" "Step forward" / "next" => Step(StepAction::Go(Forward, Distance::One)),
        "Left" "Step back" / "back" => Step(StepAction::Go(Back, Distance::One)),
        "Home" "First step" => Step(StepAction::Go(Back, Distance::ToEnd)),
        "End" "Last step" => Step(StepAction::Go(Forward, Distance::ToEnd)),
        "Up" "Scroll up" => Scroll(Back, ScrollUnit::Row),
        "Down" "Scroll down" => Scroll(Forward, ScrollUnit::Row),
    }
    Stepping {
        "Ctrl+N" "Step forward" / "next" => Step(StepAction::Go(Forward, Distance::One)),
        "Ctrl+P" "Step back" / "back" => Step(StepAction::Go(Back, Distance::One)),
        "Esc" "Close, cancel, or leave stepping" / "leave" => Escape,
        "Alt+v" "Step over" / "over" => Step(StepAction::Seek(SeekTarget::Over, Forward)),
        "" "Step back over" => Step(StepAction::Seek(SeekTarget::Over, Back)),
        "Alt+u" "Step out" / "out" => Step(StepAction::Seek(SeekTarget::Out, Forward)),
        "" "Step back out" => Step(StepAction::Seek(SeekTarget::Out, Back)),
        "Alt+t" "Show every step of the trace, or only the key steps" / "every step" => Toggle(Switch::EveryStep),
        "Alt+o" "Open or fold the rules that are only passed through" / "open rules" => Toggle(Switch::Unfolded),
        "F5" "Play or pause the steps" / "play" => Step(StepAction::Play),
        "Alt+m" "Step to the next match" => Step(StepAction::Seek(SeekTarget::Match, Forward)),
        "" "Step to the previous match" => Step(StepAction::Seek(SeekTarget::Match, Back)),
        "Alt+k" "Step to the next backtrack" / "backtrack" => Step(StepAction::Seek(SeekTarget::Backtrack, Forward)),
        "" "Step to the previous backtrack" => Step(StepAction::Seek(SeekTarget::Backtrack, Back)),
        "Alt+c" "Run to the next breakpoint" => Step(StepAction::Seek(SeekTarget::Breakpoint, Forward)),
        "" "Run back to the previous breakpoint" => Step(StepAction::Seek(SeekTarget::Breakpoint, Back)),
        "Alt++" "Play faster" => Step(StepAction::Faster),
        "Alt+-" "Play slower" => Step(StepAction::Slower),
        "Alt+x" "Keep failed attempts in the parse tree, or not" => Toggle(Switch::Failed),
    }
    Finding {
        "F8" "Try the sentence that a test or a search has found" / "try it" => TryFinding,
    }
    Diagnostic {
        "Ctrl+R" "Apply the error's fix, or amend the grammar" / "fix" => Diagnostic(DiagnosticAction::Fix),
        "" "Fix the input, even if the grammar could be amended" => Diagnostic(DiagnosticAction::FixInput),
        "F8" "Next error" / "next error" => Diagnostic(DiagnosticAction::Go(Forward)),
        "Shift+F8" "Previous error" => Diagnostic(DiagnosticAction::Go(Back)),
        "Alt+?" "Explain the error" / "explain" => Diagnostic(DiagnosticAction::Explain),
        "Alt+j" "Go to the step where the error arose" / "its step" => Diagnostic(DiagnosticAction::ToStep),
        "" "Show or hide the rules that led to the error" => Toggle(Switch::RuleChain),
    }
    Ambiguous {
        "F8 Alt+." "Next parse" / "next parse" => OtherParse(Forward),
        "" "Previous parse" => OtherParse(Back),
    }
    Lesson {
        "PageDown" "Next slide, or show the answer" / "next slide" => Slide(Forward),
        "PageUp" "Previous slide" / "previous" => Slide(Back),
    }
};
