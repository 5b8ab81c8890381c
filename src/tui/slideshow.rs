//! Goes through the slides of a lesson, and adds slides to a lesson's file.

use std::path::{Path, PathBuf};

use super::overlays::{Entry, Picker, menus};
use super::request::{Request, Response};
use super::saving::{Destination, PendingLeave, SaveRequest};
use super::workspace::{Document, GrammarDocument, Workspace};
use crate::lesson::{Lesson, Slide};
use crate::setup::{Setup, ViewOptions};
use crate::stepping::Direction;

#[derive(Debug, Default)]
pub struct Slideshow {
    open: Option<OpenLesson>,
    /// The file that was last opened or added to.
    last_file: Option<PathBuf>,
}

#[derive(Debug)]
pub struct OpenLesson {
    lesson: Lesson,
    /// The index of the slide that is shown.
    index: usize,
    /// For each slide, whether it hid its answer when it was read. Its setup does not keep this,
    /// since that changes as the user works.
    starts_hidden: Vec<bool>,
    /// For each slide, the grammar that it was read with.
    first_grammars: Vec<String>,
}

impl OpenLesson {
    pub fn title(&self) -> &str {
        &self.lesson.title
    }

    pub fn slide(&self) -> &Slide {
        &self.lesson.slides[self.index]
    }

    /// If a slide is an exercise whose answer is in no file, the grammar that it began with.
    fn start_of_unsaved_answer(&self, index: usize) -> Option<&str> {
        let Setup {
            grammar, reference, ..
        } = &self.lesson.slides[index].setup;
        let first = self.first_grammars.get(index)?;
        (reference.is_some() && grammar.path.is_none() && grammar.text != *first).then_some(first)
    }

    /// Such as `slide 2 of 5`.
    pub fn progress(&self) -> String {
        format!("slide {} of {}", self.index + 1, self.lesson.slides.len())
    }
}

impl Slideshow {
    /// Opens a lesson, and returns the setup of its first slide.
    pub fn open(&mut self, lesson: Lesson) -> Setup {
        let setup = lesson.slides[0].setup.clone();
        let slides = lesson.slides.iter();
        let starts_hidden = slides.map(|slide| slide.setup.view.hidden).collect();
        let first_grammars = lesson
            .slides
            .iter()
            .map(|slide| slide.setup.grammar.text.clone())
            .collect();
        self.last_file = lesson.path.clone();
        self.open = Some(OpenLesson {
            lesson,
            index: 0,
            starts_hidden,
            first_grammars,
        });
        setup
    }

    /// Closes the lesson, and leaves its slide to work with.
    pub fn close(
        &mut self,
        view: &mut ViewOptions,
        workspace: &mut Workspace,
    ) -> Result<(), String> {
        self.open.take().ok_or("no lesson is open")?;
        view.hidden = false;
        workspace.settings.reference = None;
        Ok(())
    }

    /// An answer that comes back with its slide is still not saved.
    pub fn mark_unsaved_answer(&self, grammar: &mut GrammarDocument) {
        if let Some(open) = &self.open
            && let Some(first) = open.start_of_unsaved_answer(open.index)
        {
            grammar.count_as_edit_of(first);
        }
    }

    /// The question to ask before the lesson is left, if another slide has an unsaved answer.
    pub fn ask_about_answers(&self, destination: &Destination) -> Option<Request> {
        let open = self.open.as_ref()?;
        let index = (0..open.lesson.slides.len())
            .find(|&index| index != open.index && open.start_of_unsaved_answer(index).is_some())?;
        let answers = vec![
            Entry::new(
                "Go to it",
                "g",
                Request::Leave(Destination::Slide(index).into()),
            ),
            Entry::new(
                "Discard all answers",
                "d",
                Request::DiscardAnswers(destination.clone().into()),
            ),
            Entry::cancel("Cancel", "c"),
        ];
        let question = format!("Your answer on slide {} is not saved.", index + 1);
        Some(Request::open(Picker::asking(
            "Unsaved answer",
            &question,
            answers,
        )))
    }

    pub fn discard_answers(&mut self) {
        if let Some(open) = &mut self.open {
            open.first_grammars.clear();
        }
    }

    pub fn lesson(&self) -> Option<&OpenLesson> {
        self.open.as_ref()
    }

    /// The file to suggest for a new slide.
    pub fn suggested_file(&self) -> &Path {
        let default = Path::new("lesson.toml");
        self.last_file.as_deref().unwrap_or(default)
    }

    /// Goes to the next or the previous slide. Showing or hiding an answer takes a turn of its own,
    /// since a presenter's remote has only these two keys.
    pub fn turn(&self, direction: Direction, view: &mut ViewOptions) -> Response {
        if direction == Direction::Forward && view.hidden {
            return Ok(vec![Request::ShowAnswer]);
        }
        let open = self.open.as_ref().ok_or("no lesson is open")?;
        if direction == Direction::Back && !view.hidden && open.starts_hidden[open.index] {
            view.hidden = true;
            return Ok(Vec::new());
        }
        let next = direction.from(open.index, open.lesson.slides.len()).next();
        match (next, direction) {
            // The slide of an exercise keeps the student's grammar.
            (Some(index), _) if open.slide().setup.reference.is_some() => Ok(vec![Request::Save(
                SaveRequest::ConfirmLeave(Box::new(PendingLeave {
                    destination: Destination::Slide(index),
                    unchecked: vec![Document::Input],
                })),
            )]),
            (Some(index), _) => Ok(vec![Request::confirm_leave(Destination::Slide(index))]),
            (None, Direction::Forward) => Ok(vec![Request::open(menus::end_of_lesson(
                open.lesson.next(),
            ))]),
            (None, Direction::Back) => Err("this is the first slide".to_owned()),
        }
    }

    /// Goes to a slide, and returns its setup. The slide that is left keeps `current`, the state
    /// that the user has made of it, but not a grammar whose edits the user chose to discard.
    pub fn go_to(
        &mut self,
        index: usize,
        mut current: Setup,
        discards_grammar: bool,
    ) -> Option<Setup> {
        let open = self.open.as_mut()?;
        let left = &mut open.lesson.slides[open.index].setup;
        if discards_grammar {
            current.grammar = left.grammar.clone();
        }
        *left = current;
        open.index = index;
        Some(open.slide().setup.clone())
    }

    /// Appends a slide to a file, and to the open lesson too if that is its file.
    pub fn add_slide(&mut self, path: &Path, note: String, setup: Setup) -> Response {
        let slide = Slide {
            note,
            answer: None,
            setup,
        };
        let mut saved = Lesson::append(path, &slide)?;
        let message = format!("this is slide {} of {}", saved.slides.len(), path.display());
        self.last_file = Some(path.to_owned());
        if let Some(open) = &mut self.open
            && open.lesson.path.as_deref() == Some(path)
            && let Some(added) = saved.slides.pop()
        {
            open.starts_hidden.push(slide.setup.view.hidden);
            open.lesson.slides.push(added);
        }
        Ok(vec![Request::Notify(message)])
    }
}
