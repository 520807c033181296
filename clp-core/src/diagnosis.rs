//! Adds to an uncaught error the cure for the usual slips, and the calls that it came through.

use crate::machine::{Machine, Origin};
use crate::term::{Functor, Term, atom};

const MOST_CALLERS: usize = 5;

impl Machine {
    /// What an uncaught ball means, what to do about it, and where it came from.
    pub fn diagnose(&mut self, ball: Term) -> String {
        let (origin, given) = (self.take_origin(), self.aids.hint.take());
        let called =
            origin.called.map(|called| self.shown_functor(called)).filter(|name| !name.starts_with("'$"));
        let mut text = self.describe(ball);
        if let Some([formal, context]) = self.heap.matches(ball, atom::ERROR) {
            let unknown = self.unknown_procedure(formal);
            let has_place = self.heap.named(context, "context").is_some_and(|[place, _]| !place.is_var());
            if unknown.as_deref() == Some("main/1") && called != unknown {
                // The library's `main/0` stands in for the program's, and calls `main/1`.
                text = "unknown procedure main/0\n  hint: define main/0, or main/1 to be given the arguments"
                    .into();
            } else if let Some(called) = called.as_ref().filter(|_| unknown.is_none() && !has_place) {
                text = format!("{called}: {text}");
            }
            if let Some(hint) = given.or_else(|| self.cure(formal, called.as_deref().unwrap_or_default())) {
                text = text.split("\n  hint: ").next().unwrap_or_default().to_owned() + "\n  hint: " + &hint;
            }
        }
        text + &self.chain_of_calls(&origin)
    }

    fn shown_functor(&self, functor: Functor) -> String {
        format!("{}/{}", self.show(Term::atom(functor.name())), functor.arity())
    }

    fn unknown_procedure(&mut self, formal: Term) -> Option<String> {
        let [kind, indicator] = self.heap.named(formal, "existence_error")?;
        let (_, functor) = self.parse_indicator(atom::USER, indicator).ok()?;
        (self.heap.shape(kind)?.0 == "procedure").then(|| self.shown_functor(functor))
    }

    fn cure(&mut self, formal: Term, called: &str) -> Option<String> {
        let unknown = self.unknown_procedure(formal);
        let args: Vec<Term> = self.heap.args(formal).collect();
        let word =
            |index: usize| args.get(index).and_then(|&arg| self.heap.shape(arg)).map_or("", |shape| shape.0);
        let (kind, culprit) = (self.heap.shape(formal)?.0, args.last().copied().unwrap_or(Term::NIL));
        let needs_list = kind == "instantiation_error" || (kind, word(0)) == ("type_error", "list");
        let is_list = self.heap.items(culprit).is_ok();
        let hint = match (kind, word(0), called) {
            (_, _, "label/1") if needs_list => "label/1 takes a list of variables, as in label([X])",
            (_, _, "labeling/2")
                if needs_list || word(0) == "labeling_option" && self.heap.is_integer(culprit) =>
            {
                "labeling/2 takes a list of options first and then a list of variables, as in labeling([ff], [X, Y])"
            }
            ("type_error", "integer", "indomain/1") if is_list => {
                "indomain/1 takes one variable: label/1 takes a list"
            }
            ("type_error", "integer", "label/1" | "labeling/2") if is_list => {
                "the variables must be in one flat list: append/2 joins the rows of a matrix"
            }
            ("type_error", "integer", "in/2") if is_list => {
                "`in` is for one variable: write `ins` for a list"
            }
            (_, _, "ins/2") if needs_list => {
                "`ins` needs a list of known length and known bounds: write `in` for one variable, or call length/2 first"
            }
            ("domain_error", "clpfd_expression", _)
                if self.heap.matches::<2>(culprit, atom::SLASH).is_some() =>
            {
                "constraints are on integers: write // to divide"
            }
            ("existence_error", ..) => match unknown.as_deref()? {
                ":-/2" | "-->/2" => "a clause is no goal: put it in a file, or type it after [user].",
                ":-/1" => "a directive is a goal as it stands: leave out the :-",
                _ => return None,
            },
            ("permission_error", "modify", _) if word(1) == "static_procedure" => {
                return self.cure_for_static(culprit);
            }
            _ => return None,
        };
        Some(hint.into())
    }

    fn cure_for_static(&mut self, indicator: Term) -> Option<String> {
        let (module, functor) = self.parse_indicator(atom::USER, indicator).ok()?;
        let (shown, name) = (self.shown_functor(functor), self.heap.name(functor.name()));
        if self.db.find_defined(module, functor).is_some() {
            Some(format!("to change its clauses, put the line :- dynamic {shown}. before them"))
        } else {
            let hint = format!("{shown} is built in: give yours another name, such as my_{name}");
            name.starts_with(char::is_alphabetic).then_some(hint)
        }
    }

    fn chain_of_calls(&self, origin: &Origin) -> String {
        let mut text = String::new();
        for (caller, number) in origin.callers.iter().zip(0..MOST_CALLERS) {
            // A tabled predicate's clauses are stored under a name of their own.
            let tabled = self
                .db
                .ids()
                .map(|id| &self.db[id])
                .find(|pred| pred.tabled_as == Some(caller.functor.name()));
            let name = self.shown_functor(tabled.map_or(caller.functor, |pred| pred.functor));
            let place = caller.place.map(|(file, line)| format!(" at {}:{line}", self.shown_file(file)));
            text += &format!(
                "\n  {} {name}{}",
                if number == 0 { "in" } else { "called from" },
                place.unwrap_or_default()
            );
        }
        text + if origin.callers.len() > MOST_CALLERS { "\n  …" } else { "" }
    }

    /// A source file's path, from the current folder if it lies within that.
    fn shown_file(&self, file: crate::term::Atom) -> String {
        let path = std::path::Path::new(&**self.heap.name(file));
        path.strip_prefix(self.loader.file_system.working_folder()).unwrap_or(path).display().to_string()
    }
}
