//! The explorer: parsescope's terminal interface.
//!
//! # The path of one key
//!
//! 1. **Terminal.** A thread reads each event and sends it to `event_loop::run_loop`, which calls
//!    [`Explorer::handle_burst`].
//! 2. **Key map.** `Explorer::handle_key` asks `Panes::scopes` which parts of the table of
//!    bindings apply, and [`keymap::lookup`] finds an `Action` there. An open overlay takes every
//!    key but Esc and those that quit. A key with no action is typed, by `Editor::type_char`.
//! 3. **Pane.** `Explorer::perform` waits a moment for the analysis, and defers the action if it
//!    needs one that is still under way. Otherwise `Explorer::route_action` passes it to its owner.
//!    Left in a tree goes to `TreePane::perform`, which folds a node, and F8 to
//!    `ResultPane::perform`, which goes to an error. The owner changes its own state and the
//!    `Context` that it is lent. For the rest, such as a move of the focus, it returns `Request`s
//!    to `Explorer::handle_request`.
//! 4. **Workspace.** The loop now calls [`Explorer::draw`], which starts with
//!    [`Explorer::refresh`]. If the key has changed a text or a setting, `Workspace::refresh` sees
//!    that, and `Workspace::submit` makes a `Job` of it.
//! 5. **Worker.** `Job::run` lexes, parses and evaluates, and returns a `Snapshot`. Unless that is
//!    very quick, `Worker::spawn` runs it on another thread, and `Workspace::receive` waits a few
//!    milliseconds for it. If it takes longer, this frame says "working…", and the worker wakes the
//!    loop for another when it is done.
//! 6. **Frame.** `FrameModels::new` turns the snapshot and the current step into a `ViewModel` for
//!    each side. `Selection::link` finds what the panes underline. `Panes::draw` lays them out and
//!    calls `Pane::draw` on each, and ratatui sends the cells that have changed to the terminal.
//!
//! # Who owns what
//!
//! | Module | Owns |
//! |---|---|
//! | `explorer` | All the parts below, and only routes between them |
//! | `action`, `keymap`, `request` | What keys ask for, and what the parts ask of each other |
//! | `workspace` | The input, the grammar, the settings and their newest analysis |
//! | `panes`, `overlays` | Each its own state, drawing, actions, clicks and scrolling |
//! | `view_model`, `selection`, `side` | What the panes show, and how they are linked |
//! | `stepper`, `slideshow` | The current step and the current slide, with their commands |
//! | `operators`, `saving`, `watcher`, `export` | The commands on the operator table and on files |
//! | `tasks`, `worker` | Slow work, and the actions that wait for it |
//! | `status`, `layout` | The header, the footer and the areas of the panes |
//! | `canvas`, `theme`, `editor`, `markdown` | What the panes and overlays are drawn with |
//! | `findings` | What the searches on the grammar have found |
//! | `event_loop`, `keystrokes`, `terminal` | The real terminal, which nothing else touches |

mod action;
mod canvas;
mod editor;
mod event_loop;
mod explorer;
mod export;
mod findings;
pub mod keymap;
mod keystrokes;
mod layout;
mod markdown;
mod operators;
mod overlays;
mod panes;
mod request;
mod saving;
mod selection;
mod side;
mod slideshow;
mod status;
mod stepper;
mod tasks;
mod terminal;
mod theme;
mod view_model;
mod watcher;
mod worker;
mod workspace;

pub use event_loop::run;
#[cfg(feature = "internals")]
pub use event_loop::run_watched;
pub use explorer::{Explorer, Opening};
#[cfg(feature = "internals")]
pub use keystrokes::KeyReleases;
pub use theme::{Palette, Theme};
