//! What other tools read: FlatZinc in its other forms, and a solver library for `minizinc`.

use std::io::{self, Write};

use crate::compiler::Compiler;
use crate::eval::builtins::{NATIVES, Native};
use crate::instance::Instance;

/// A form of FlatZinc. Start from `FlatZincForm::default()`, which is text with the solver's own globals.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FlatZincForm {
    /// Only the predicates that every solver has: globals are decomposed.
    pub standard: bool,
    /// JSON in place of text.
    pub json: bool,
}

impl Instance {
    /// As [`write_flatzinc`](Self::write_flatzinc), in the given form.
    ///
    /// # Errors
    ///
    /// As for that, or the decomposed model is too large.
    pub fn write_flatzinc_as(&self, form: FlatZincForm, mut out: impl Write) -> io::Result<()> {
        let (mut text, mut has_globals) = self.flatzinc(form.standard)?;
        // Read back, each global becomes its meaning. That may use a plainer global in turn.
        while form.standard && has_globals {
            let decomposed = Compiler::new().add_text("model.fzn", text).without_natives().compile();
            (text, has_globals) =
                decomposed.map_err(|it| io::Error::other(it.message().to_owned()))?.flatzinc(true)?;
        }
        if !form.json {
            return out.write_all(text.as_bytes());
        }
        let model = crate::syntax::flatzinc::parse(&text, 0);
        crate::flatzinc::json::write(
            &model.map_err(|_| io::Error::other("this model has no JSON form"))?,
            out,
        )
    }
}

/// The files of the library with which `minizinc` passes to this solver all that it propagates as a whole, each
/// with its name.
pub fn solver_library() -> Vec<(String, String)> {
    let others = include_str!("library/redefinitions.txt").split("%% ").skip(1);
    let others = others
        .filter_map(|file| file.split_once('\n'))
        .map(|(name, text)| (name.trim_end().into(), text.into()));
    NATIVES.iter().flat_map(Native::solver_files).chain(others).collect()
}
