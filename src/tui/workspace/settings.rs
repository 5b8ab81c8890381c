//! All that an analysis depends on, besides the input and the grammar's text.

use std::sync::Arc;

use crate::analysis::AnalysisOptions;
use crate::eval;
use crate::files::GrammarSource;
use crate::grammar::{Strategy, ValueType};
use crate::language::Language;
use crate::tui::side::Side;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    /// The start rule, if the user has chosen one.
    pub start: Option<String>,
    pub options: AnalysisOptions,
    pub second: Option<SecondSide>,
    /// The hidden grammar of an exercise. It never sees the input.
    pub reference: Option<SecondSide>,
}

/// What the first side is compared with.
#[derive(Clone, Debug)]
pub struct SecondSide {
    pub source: GrammarSource,
    pub language: Arc<Language>,
    /// Only its strategy and its parse number are used. The rest is as on the first side.
    pub options: AnalysisOptions,
}

impl PartialEq for SecondSide {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.language, &other.language) && self.options == other.options
    }
}

impl SecondSide {
    pub fn load(source: GrammarSource, options: AnalysisOptions) -> Result<Self, String> {
        let language = source
            .load(None)
            .map_err(|errors| format!("{}: {}", source.name, errors[0].message))?;
        Ok(Self {
            source,
            language: language.into(),
            options,
        })
    }
}

impl Settings {
    pub(super) fn options_mut(&mut self, side: Side) -> &mut AnalysisOptions {
        match (side, &mut self.second) {
            (Side::Second, Some(second)) => &mut second.options,
            _ => &mut self.options,
        }
    }

    /// The language and the options that the second side is analysed with.
    pub(super) fn second_analysis(&self) -> Option<(Arc<Language>, AnalysisOptions)> {
        let second = self.second.as_ref()?;
        let options = AnalysisOptions {
            strategy: second.options.strategy,
            parse_number: second.options.parse_number,
            ..self.options.clone()
        };
        Some((second.language.clone(), options))
    }

    pub fn compare_with(&mut self, source: GrammarSource) -> Result<(), String> {
        self.second = Some(SecondSide::load(source, AnalysisOptions::default())?);
        Ok(())
    }

    pub fn use_strategy(&mut self, side: Side, strategy: Strategy) {
        self.options_mut(side).strategy = Some(strategy);
    }

    /// Binds a name, as in `x = 3`. A bound name alone, as in `x` or `x =`, is unbound.
    pub(super) fn bind(&mut self, binding: &str, value_type: ValueType) -> Result<(), String> {
        if binding.is_empty() {
            return Ok(());
        }
        let bindings = &mut self.options.bindings;
        let unbound = bindings.remove(binding.trim_end_matches(['=', ' ']));
        if unbound.is_none() {
            let (name, value) = eval::read_binding(binding, value_type)?;
            bindings.insert(name, value);
        }
        Ok(())
    }
}
