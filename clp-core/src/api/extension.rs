//! Extending the Prolog from Rust.

use std::fmt;
use std::rc::Rc;

use super::Prolog;
use crate::machine::foreign::{Context, Solutions, Start, Supplied};
use crate::term::Value;

/// A library that programs can load, with predicates in Rust. See [`Prolog::add_library`].
///
/// ```
/// use clp_core::{Extension, Options, Prolog, Value};
///
/// let library = Extension::new("divisors", ":- module(divisors, [divisor/2]).").predicate(
///     "divisor",
///     2,
///     |_, args| match args[0] {
///         Value::Integer(n) => Ok((1..=n).filter(move |d| n % d == 0).map(|d| vec![Value::Integer(d)])),
///         _ => Err(Value::error(Value::term("type_error", [Value::term("integer", []), args[0].clone()]))),
///     },
/// );
/// let mut prolog = Prolog::new(Options::default());
/// prolog.add_library(library);
/// assert!(prolog.run("use_module(library(divisors))")?);
/// assert!(prolog.run("findall(D, divisor(6, D), [1, 2, 3, 6])")?);
/// # Ok::<(), clp_core::Error>(())
/// ```
pub struct Extension {
    name: &'static str,
    text: &'static str,
    predicates: Vec<(&'static str, usize, Start)>,
}

impl fmt::Debug for Extension {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Extension").field("name", &self.name).finish_non_exhaustive()
    }
}

impl Extension {
    /// `library(name)`. Its Prolog text declares a module of that name, and is read only when a program loads it.
    /// The text is read with the standard operators, and any that it declares are its own.
    pub fn new(name: &'static str, text: &'static str) -> Self {
        Self { name, text, predicates: Vec::new() }
    }

    /// Adds a predicate to the module. `start` takes a call's arguments, and gives its solutions or the term to throw.
    #[must_use]
    pub fn predicate<S: Solutions + 'static>(
        mut self,
        name: &'static str,
        arity: usize,
        start: impl Fn(&mut Context<'_>, Vec<Value>) -> Result<S, Value> + 'static,
    ) -> Self {
        self.predicates.push((
            name,
            arity,
            Rc::new(move |context, args| Ok(Box::new(start(context, args)?))),
        ));
        self
    }
}

impl Prolog {
    /// Lets programs load a library. It hides an earlier one of the same name, but not one that is bundled.
    pub fn add_library(&mut self, Extension { name, text, predicates }: Extension) {
        let foreign = &mut self.machine.foreign;
        let number = |(name, arity, start)| {
            foreign.predicates.push(start);
            (name, arity, foreign.predicates.len() - 1)
        };
        let predicates = predicates.into_iter().map(number).collect();
        foreign.libraries.insert(0, Supplied { name, text, predicates, is_loaded: false });
    }
}
