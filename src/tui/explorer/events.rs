//! Routes the terminal's events. An open overlay gets all but Esc and the keys that quit. Otherwise
//! a key becomes an action or is typed, and the mouse goes to a pane, the header or the footer.

use crossterm::event::{Event, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{ACTION_TIMEOUT, Explorer};
use crate::tui::action::{Action, TreeAction};
use crate::tui::editor::Editor;
use crate::tui::keymap::{self, Scope};
use crate::tui::keystrokes;
use crate::tui::layout::PaneId;
use crate::tui::overlays::{Reply, menus};
use crate::tui::request::{Request, Response};
use crate::tui::side::Side;
use crate::tui::workspace::Document;

const WHEEL_ROWS: isize = 3;
const WHEEL_COLUMNS: isize = 8;

impl Explorer {
    /// Handles events that came at once. Over the panes, a run of text among them is a paste.
    pub fn handle_burst(&mut self, mut events: &[Event]) {
        while !self.has_quit
            && let Some(first) = events.first()
        {
            let paste = if self.overlay.is_none() {
                keystrokes::pasted_text(events)
            } else {
                None
            };
            let (event, length) = paste.map_or((first.clone(), 1), |(text, length)| {
                (Event::Paste(text), length)
            });
            self.handle(&event);
            events = &events[length..];
        }
    }

    pub fn handle(&mut self, event: &Event) {
        match event {
            Event::Key(key) => self.handle_key(*key),
            Event::Paste(text) => self.handle_paste(text),
            Event::Mouse(mouse) => self.handle_mouse(*mouse),
            _ => {}
        }
        self.workspace.note_changes();
    }

    fn handle_key(&mut self, key: KeyEvent) {
        self.footer.clear_message();
        let scopes = self.with_panes(|panes, context| panes.scopes(context));
        match (&mut self.overlay, keymap::lookup(key, &scopes)) {
            (Some(_), Some(Action::Escape)) => self.overlay = None,
            (Some(_), Some(Action::Quit)) => self.perform(Action::Quit),
            (Some(overlay), _) => {
                let reply = overlay.key(key);
                self.handle_reply(reply);
            }
            (None, Some(action)) => self.perform(action),
            (None, None) => match keymap::typed_char(key) {
                Some(c) if scopes.contains(&Scope::Editor) => self.begin_typing().type_char(c),
                Some(_) => {
                    let way = self.with_panes(|panes, context| panes.way_to_editor(context));
                    self.footer.notify(&format!("nothing is typed here: {way}"));
                }
                None => {}
            },
        }
    }

    fn handle_paste(&mut self, text: &str) {
        self.footer.clear_message();
        let is_editing_grammar = self.panes.typing_target(&self.view) == Document::Grammar;
        if let Some(overlay) = &mut self.overlay {
            overlay.paste(text.lines().next().unwrap_or_default());
        } else if self.panes.focus == PaneId::Grammar && !is_editing_grammar {
            self.run_command(|explorer| {
                explorer.with_panes(|panes, context| panes.grammar.paste_grammar(text, context))
            });
        } else {
            let replaces_example = self.workspace.input_is_example;
            self.begin_typing().paste(text);
            if !is_editing_grammar && self.workspace.looks_like_a_grammar(text) {
                self.overlay = Some(Box::new(menus::pasted_grammar(text, replaces_example)));
            }
        }
    }

    fn begin_typing(&mut self) -> &mut Editor {
        let document = self.focus_document();
        self.workspace.begin_typing(document)
    }

    fn handle_mouse(&mut self, mouse: MouseEvent) {
        if matches!(mouse.kind, MouseEventKind::Moved | MouseEventKind::Up(_)) {
            return;
        }
        if let Some(overlay) = &mut self.overlay {
            let reply = overlay.mouse(mouse);
            self.handle_reply(reply);
        } else {
            self.refresh(ACTION_TIMEOUT);
            self.run_command(|explorer| explorer.route_mouse_to_pane(mouse));
        }
    }

    fn route_mouse_to_pane(&mut self, mouse: MouseEvent) -> Response {
        let at = Position::new(mouse.column, mouse.row);
        let pan = |columns| {
            let action = Action::Tree(TreeAction::Pan { columns, rows: 0 });
            Ok(vec![Request::Perform(action)])
        };
        match (mouse.kind, self.panes.pane_at(at)) {
            (MouseEventKind::Down(MouseButton::Left), Some(id)) => {
                self.footer.clear_message();
                let is_shifted = mouse.modifiers.contains(KeyModifiers::SHIFT);
                self.with_panes(|panes, context| panes.click(id, at, is_shifted, context))
            }
            (MouseEventKind::Down(MouseButton::Left), None) => {
                self.footer.clear_message();
                let button = self.buttons.iter().find(|(area, _)| area.contains(at));
                Ok(button
                    .map(|&(_, action)| Request::Perform(action))
                    .into_iter()
                    .collect())
            }
            (MouseEventKind::Drag(MouseButton::Left), _) => {
                self.with_panes(|panes, context| panes.drag(at, context))
            }
            (MouseEventKind::ScrollUp, Some(id)) => self.scroll(id, -WHEEL_ROWS),
            (MouseEventKind::ScrollDown, Some(id)) => self.scroll(id, WHEEL_ROWS),
            (MouseEventKind::ScrollLeft, Some(PaneId::Tree(Side::First))) => pan(-WHEEL_COLUMNS),
            (MouseEventKind::ScrollRight, Some(PaneId::Tree(Side::First))) => pan(WHEEL_COLUMNS),
            _ => Ok(Vec::new()),
        }
    }

    fn scroll(&mut self, id: PaneId, rows: isize) -> Response {
        self.with_panes(|panes, context| panes.get(id).scroll(rows, context));
        Ok(Vec::new())
    }

    fn handle_reply(&mut self, reply: Reply) {
        if matches!(reply, Reply::Close | Reply::CloseAnd(_)) {
            self.overlay = None;
        }
        if let Reply::StayAnd(request) | Reply::CloseAnd(request) = reply {
            self.run_command(|explorer| explorer.handle_request(request));
        }
    }
}
