//! Calls: overload resolution, and the few functions that are part of the language.

use std::rc::Rc;

use super::signature::{Candidate, Target, infer, parse_signatures, substitute};
use super::{Bindings, Checker, Usage, convert, names, with_near_name};
use crate::error::{Fault, Result, collect_exactly, fail};
use crate::eval::builtins::{self, Native};
use crate::ir::{Expr, Op};
use crate::library::{Audience, INCLUDED_BY_CORE, Library, is_internal};
use crate::source::Span;
use crate::syntax::ast::{self, Argument, Name};
use crate::types::{Kind, Type};
use crate::value::Value;

/// A candidate that accepts the arguments.
struct Match {
    candidate: Candidate,
    bindings: Bindings,
    /// For each argument, the position of its parameter and the type that it is converted to.
    places: Vec<(usize, Type)>,
}

/// The arguments of a call. The last ones have the `names`.
struct Given<'g> {
    values: Vec<Expr>,
    names: Vec<Name>,
    annotations: &'g [ast::Expr],
}

fn is_defined(name: &str) -> bool {
    Library::shared().has(name) || Native::named(name).is_some()
}

/// Whether the library or the built-ins offer `name` to models.
pub(super) fn is_standard(name: &str) -> bool {
    !is_internal(name) && (is_defined(name) || builtins::all().any(|builtin| builtin.name == name))
}

impl Checker<'_> {
    pub(super) fn call(
        &mut self,
        name: &Name,
        arguments: &[Argument],
        notes: &[ast::Expr],
        span: Span,
    ) -> Result<Expr> {
        let names: Vec<_> = arguments.iter().filter_map(|argument| argument.name.clone()).collect();
        if let Some(late) = arguments[arguments.len() - names.len()..].iter().find(|it| it.name.is_none()) {
            fail!(late.value.span, "a positional argument cannot follow a named one");
        }
        if let ("output_to_section" | "output_to_json_section", [section, text]) = (&**name, arguments) {
            let op = self.defer(&section.value, &text.value, name.contains("json"))?;
            return Ok(Expr::new(op, Type::BOOL, span));
        }
        let values = collect_exactly(arguments.iter().map(|it| self.expr(&it.value)))?;
        let mut given = Given { values, names, annotations: notes };
        self.note_use(name, span, Usage::Call);
        if self.has_hole() && !span.in_library() && self.may_exist(name) {
            return Ok(self.hole(span));
        }
        if !given.names.is_empty()
            && (!self.builtin_candidates(name).is_empty() || self.matches(name, &given, span)?.1.is_empty())
        {
            self.put_in_order(name, &mut given);
        }
        if given.names.is_empty()
            && let Some(special) = self.special_form(name, &mut given.values, span)?
        {
            return Ok(special);
        }
        self.resolve(name, given, span)
    }

    /// Whether a call of this name may be right for some arguments. Special forms are known by their stems.
    fn may_exist(&self, name: &str) -> bool {
        let special = ["assert", "trace", "concat_index_", "select_from_index_", "slice_", "not"];
        let stem = ["_int", "_bool", "_float", "_set"].iter().find_map(|suffix| name.strip_suffix(suffix));
        self.user_functions.contains_key(name)
            || self.constructors.contains_key(name.trim_end_matches("⁻¹"))
            || [name].into_iter().chain(stem).any(is_standard)
            || special.iter().any(|start| name.starts_with(start))
            || name.ends_with("_constraint")
            || !name.starts_with(char::is_alphabetic)
    }

    /// Makes named arguments positional, if a listed form of the standard function `name` has those names.
    fn put_in_order(&self, name: &str, given: &mut Given) {
        let listed = names::positions(name, given.values.len(), &given.names).next();
        if let Some(positions) = listed.filter(|_| !self.user_functions.contains_key(name)) {
            let mut placed: Vec<_> = positions.into_iter().zip(given.values.drain(..)).collect();
            placed.sort_by_key(|it| it.0);
            (given.values, given.names) = (placed.into_iter().map(|it| it.1).collect(), Vec::new());
        }
    }

    /// Calls the function or operator `name` on checked arguments.
    pub(super) fn apply(&mut self, name: &str, values: Vec<Expr>, span: Span) -> Result<Expr> {
        self.resolve(&name.into(), Given { values, names: Vec::new(), annotations: &[] }, span)
    }

    /// Checks a call that is no ordinary function. It takes the arguments only if it is one of those.
    fn special_form(&mut self, name: &str, values: &mut Vec<Expr>, span: Span) -> Result<Option<Expr>> {
        let inverse_of = name.strip_suffix("⁻¹");
        if let Some(&(id, part)) =
            self.constructors.get(inverse_of.unwrap_or(name)).filter(|_| values.len() <= 1)
        {
            return self.construct(id, part, inverse_of.is_some(), values.pop(), span).map(Some);
        }
        let is_users = self.user_functions.contains_key(name) && !span.in_library();
        if !is_users && let Some(call) = self.by_dimension(name, values, span)? {
            return Ok(Some(call));
        }
        let yes = || Expr::constant(Value::Bool(true), Type::BOOL, span);
        Ok(Some(match (name, values.len()) {
            ("assert_dbg", 2 | 3) if self.settings.debug => return self.special_form("assert", values, span),
            ("trace_dbg", 1 | 2) if self.settings.debug => {
                self.apply("trace", std::mem::take(values), span)?
            }
            ("file_path", 0) if !is_users => {
                let path = self.included.paths.get(span.file as usize).map(|it| it.display().to_string());
                Expr::constant(path.unwrap_or_default().into(), Type::STRING, span)
            }
            ("hb_post", _) if span.in_library() => {
                let op = Op::Builtin(builtins::id_of(name), std::mem::take(values));
                Expr::new(op, Type::BOOL.var_if(true), span)
            }
            ("assert", 2 | 3) => {
                let condition = self.fit(values.remove(0), &Type::BOOL)?;
                let message = self.fit(values.remove(0), &Type::STRING)?;
                let result = values.pop().unwrap_or_else(yes);
                let ty = result.ty.clone();
                Expr::new(Op::Assert(Box::new([condition, message, result])), ty, span)
            }
            ("assert_dbg", 2) | ("trace_dbg", 1) => yes(),
            ("assert_dbg", 3) | ("trace_dbg", 2) => values.remove(values.len() - 1),
            ("redundant_constraint" | "symmetry_breaking_constraint" | "implied_constraint", 1)
                if values[0].ty.is_bool() =>
            {
                if self.is_on(&format!("mzn_ignore_{}s", name.replace("implied", "redundant"))) {
                    yes()
                } else {
                    values.remove(0)
                }
            }
            ("at_root", 2) if span.in_library() && !values[1].ty.is_var() => values.remove(1),
            ("at_root", 2) if span.in_library() => {
                let (mut forms, ty) = self.unify(std::mem::take(values))?;
                Expr::new(Op::AtRoot(Box::new([forms.remove(0), forms.remove(0)])), ty, span)
            }
            // Of all the types that `{}` has, a Boolean would hide that this has no value.
            ("min" | "max", 1) if values[0].ty == Type::set(Type::BOTTOM) => {
                values[0].ty = Type::set(Type::INT);
                return Ok(None);
            }
            ("not" | "-" | "+", 1) => self.prefix(name, values.remove(0), span)?,
            (_, 2) if super::operator::is_infix(name) => {
                self.infix(name, values.remove(0), values.remove(0), span)?
            }
            _ => return Ok(None),
        }))
    }

    fn builtin_candidates(&mut self, name: &Name) -> Rc<[Candidate]> {
        let parse = || {
            let named = builtins::all().enumerate().filter(|(_, builtin)| builtin.name == &**name);
            let candidates = named.flat_map(|(id, builtin)| {
                parse_signatures(builtin.signatures).map(move |(parameters, result)| Candidate {
                    target: Target::Builtin(id),
                    parameters: parameters.into(),
                    result,
                })
            });
            candidates.collect()
        };
        self.builtins.entry(name.clone()).or_insert_with(parse).clone()
    }

    fn defined_candidates(&mut self, ids: Vec<usize>) -> Result<Vec<Candidate>> {
        ids.into_iter().map(|id| self.signature(id)).collect()
    }

    /// Whether the model may call the library's `name`. It `is_served` if a definition of its own fits the call.
    fn is_visible(&self, name: &str, is_served: bool, span: Span) -> bool {
        let included = &self.included.library;
        span.in_library()
            || match Library::shared().audience(name) {
                Audience::All => true,
                Audience::Globals => !included.is_empty() || (!is_served && INCLUDED_BY_CORE.contains(&name)),
                Audience::Including(file) => !is_served && included.iter().any(|it| it.starts_with(file)),
                Audience::Lacking => !is_served,
            }
    }

    /// Whether `name` alone is a call, as that of an annotation without parameters is.
    pub(super) fn takes_no_arguments(&mut self, name: &Name, span: Span) -> Result<bool> {
        let given = Given { values: Vec::new(), names: Vec::new(), annotations: &[] };
        Ok(self.is_function(name, span) && !self.matches(name, &given, span)?.1.is_empty())
    }

    fn is_function(&self, name: &str, span: Span) -> bool {
        (self.user_functions.contains_key(name) && !span.in_library()) || is_defined(name)
    }

    fn resolve(&mut self, name: &Name, given: Given, span: Span) -> Result<Expr> {
        // Older models name a global together with its type, as in `lex_less_int`.
        let stem = ["_int", "_bool", "_float", "_set"].iter().find_map(|suffix| name.strip_suffix(suffix));
        if let Some(stem) = stem
            .filter(|stem| !self.is_function(name, span) && Library::shared().has(stem) && !span.in_library())
            && self.builtin_candidates(name).is_empty()
        {
            return self.resolve(&stem.into(), given, span);
        }
        let (candidates, matches) = self.matches(name, &given, span)?;
        match self.most_specific(name, matches, span)? {
            Some(best) => self.build_call(name, best, given, span),
            None if self.has_hole() && !candidates.is_empty() && !span.in_library() => Ok(self.hole(span)),
            None => self.unknown(name, span, |checker| checker.no_match(name, &candidates, &given, span)),
        }
    }

    /// The candidates that were tried for a call, and those of them that accept it.
    fn matches(&mut self, name: &Name, given: &Given, span: Span) -> Result<(Vec<Candidate>, Vec<Match>)> {
        // The library sees nothing of the model. It is parsed only if the built-ins may not be the best.
        let own = self.user_functions.get(name).filter(|_| !span.in_library()).cloned().unwrap_or_default();
        let mut candidates = self.defined_candidates(own)?;
        let (has_own, is_offered) = (!candidates.is_empty(), span.in_library() || !is_internal(name));
        if is_offered {
            candidates.extend(self.builtin_candidates(name).iter().cloned());
        }
        let mut matches: Vec<_> = candidates.iter().filter_map(|it| self.accept(it, given)).collect();
        if (matches.is_empty() || has_own) && is_offered && self.is_visible(name, !matches.is_empty(), span) {
            let ids = self.library_definitions(name)?;
            let more = self.defined_candidates(ids)?;
            matches.extend(more.iter().filter_map(|it| self.accept(it, given)));
            candidates.extend(more);
        }
        Ok((candidates, matches))
    }

    fn written(&self, candidate: &Candidate) -> Option<&ast::Function> {
        match candidate.target {
            Target::Defined(id) => Some(&self.definitions[id].written),
            Target::Builtin(_) => None,
        }
    }

    fn is_users(&self, candidate: &Candidate) -> bool {
        self.written(candidate).is_some_and(|function| !function.span.in_library())
    }

    fn accept(&self, candidate: &Candidate, given: &Given) -> Option<Match> {
        let written = self.written(candidate);
        let declared = written.map_or(&[][..], |function| &function.parameters);
        let mut positions: Vec<_> = (0..given.values.len() - given.names.len()).collect();
        for name in &given.names {
            let at = declared.iter().position(|it| it.name == *name && !name.starts_with('_'))?;
            // What a solver implements is called by position only. An annotation is no such thing.
            (written?.body.is_some() || (written?.span.in_library() && candidate.result == Type::ANN))
                .then_some(())?;
            (!positions.contains(&at)).then(|| positions.push(at))?;
        }
        let has_default = |at: usize| declared.get(at).is_some_and(|it| it.value.is_some());
        let count = candidate.parameters.len();
        (positions.len() <= count && (0..count).all(|at| positions.contains(&at) || has_default(at)))
            .then_some(())?;

        let mut bindings = Bindings::new();
        for (&at, value) in positions.iter().zip(&given.values) {
            infer(&candidate.parameters[at], &value.ty, &mut bindings)?;
        }
        let is_users = self.is_users(candidate);
        let place = |(at, value): (usize, &Expr)| {
            let ty = substitute(&candidate.parameters[at], &bindings);
            let ty = if is_users || value.ty.is_var() { ty } else { ty.with_inst(false) };
            (value.ty.fits(&ty, self.scope.lenient) && (!is_users || ty.is_possible())).then_some((at, ty))
        };
        let places = positions.into_iter().zip(&given.values).map(place).collect::<Option<_>>()?;
        Some(Match { candidate: candidate.clone(), bindings, places })
    }

    /// The match whose parameters fit those of the others. Ties go to what is not generic, then to the first.
    fn most_specific(&self, name: &str, mut matches: Vec<Match>, span: Span) -> Result<Option<Match>> {
        if matches.len() <= 1 {
            return Ok(matches.pop());
        }
        // The library's forms for integers serve enums too, in preference to its forms for any type.
        let narrower = |a: &Match, b: &Match| {
            let lenient = !self.is_users(&a.candidate) && !self.is_users(&b.candidate);
            a.places.iter().zip(&b.places).all(|(a, b)| a.1.fits(&b.1, lenient))
        };
        let rank = |it: &Match| {
            let beaten = matches.iter().filter(|other| narrower(other, it) && !narrower(it, other)).count();
            let parameters = &it.candidate.parameters;
            let generic = parameters.iter().filter(|ty| ty.is_generic()).count();
            let vague = parameters.iter().filter(|ty| matches!(ty.kind, Kind::Variable(..))).count();
            let is_users = self.is_users(&it.candidate);
            (beaten, !is_users, if is_users { (generic, vague) } else { (0, 0) }, parameters.len())
        };
        let best = (0..matches.len()).min_by_key(|&at| rank(&matches[at])).unwrap_or(0);
        let chosen = &matches[best].candidate;
        let parameter_names = |it: &Candidate| {
            self.written(it)
                .map(|function| function.parameters.iter().map(|it| it.name.clone()).collect::<Vec<_>>())
        };
        let is_twin = |other: &Match| {
            other.candidate.parameters == chosen.parameters
                && rank(other) == rank(&matches[best])
                && parameter_names(&other.candidate)
                    .is_some_and(|names| Some(names) != parameter_names(chosen))
        };
        if self.is_users(chosen) && matches.iter().any(is_twin) {
            let fault = Fault::new(format!("type error: this call fits several definitions of `{name}`"));
            return Err(fault.at(span).hint("name the arguments, as in `f(parameter: value)`"));
        }
        Ok(Some(matches.swap_remove(best)))
    }

    fn build_call(&mut self, name: &Name, best: Match, given: Given, span: Span) -> Result<Expr> {
        let Match { candidate, bindings, places } = best;
        let result = substitute(&candidate.result, &bindings);
        let is_var = given.values.iter().any(|value| value.ty.is_var());
        let mut slots: Vec<_> = candidate.parameters.iter().map(|_| None).collect();
        for (value, (at, ty)) in given.values.into_iter().zip(places) {
            slots[at] = Some((convert(value, &ty), ty));
        }
        let definition = match candidate.target {
            Target::Defined(definition) => definition,
            Target::Builtin(id) => {
                if name.starts_with("outputJSON") {
                    self.scope.frame.globals.extend(0..self.globals.len());
                }
                let result = if is_var { self.seen(result) } else { result.with_inst(false) };
                let arguments = slots.into_iter().flatten().map(|slot| slot.0).collect();
                return Ok(Expr::new(specialised(name, id, arguments, &result), result, span));
            }
        };
        let written = self.definitions[definition].written.clone();
        let is_global = Library::shared().audience(name) == Audience::Globals || name.starts_with("count");
        if written.span.in_library() && !span.in_library() && is_global {
            self.program.called_globals.insert(name.clone());
        }
        let (mut arguments, mut types) = (Vec::new(), Vec::new());
        for ((slot, parameter), pattern) in
            slots.into_iter().zip(&written.parameters).zip(&*candidate.parameters)
        {
            let (argument, ty) = match (slot, &parameter.value) {
                (Some(given), _) => given,
                (None, Some(default)) => {
                    let ty = substitute(pattern, &bindings);
                    (self.without_locals(|checker| checker.expect(default, &ty))?, ty)
                }
                (None, None) => fail!(span, "the argument `{}` is missing", parameter.name),
            };
            arguments.push(argument);
            types.push(ty);
        }
        if written.body.is_none() && result == Type::ANN {
            return Ok(Expr::new(Op::Annotation(name.clone(), arguments), result, span));
        }
        if written.capture.is_some() {
            let annotations = ast::Expr::list(given.annotations.to_vec(), span);
            arguments.push(self.expect(&annotations, &Type::list(Type::ANN))?);
        }
        let (id, result) = self.instantiate(definition, types, result, bindings, span)?;
        self.scope.frame.functions.push(id);
        Ok(Expr::new(Op::Call(id, arguments), self.seen(result), span))
    }

    fn no_match(&self, name: &str, candidates: &[Candidate], given: &Given, span: Span) -> Fault {
        if !self.is_visible(name, false, span) && !is_internal(name) {
            if let Audience::Including(file) = Library::shared().audience(name) {
                let fault = Fault::new(format!("`{name}` has not been included"));
                return fault.at(span).hint(format!("add `include \"{file}.mzn\";`"));
            }
            let fault = Fault::new(format!("`{name}` is a global constraint, which has not been included"));
            return fault.at(span).hint("add `include \"globals.mzn\";`");
        }
        if candidates.is_empty() {
            let end = span.end.min(span.start.saturating_add(name.len() as u32));
            let fault = Fault::new(format!("there is no function or predicate named `{name}`"));
            let fault = fault.at(if self.findings.is_some() { Span { end, ..span } } else { span });
            let known = self.user_functions.keys().map(|it| &**it).chain(Library::shared().names());
            return with_near_name(
                fault,
                name,
                known.chain(builtins::all().map(|builtin| builtin.name)).take(self.names_to_compare()),
            );
        }
        let positional = given.values.len() - given.names.len();
        let argument = |(at, value): (usize, &Expr)| match at.checked_sub(positional) {
            Some(named) => format!("{}: {}", given.names[named], self.describe(&value.ty)),
            None => self.describe(&value.ty),
        };
        let arguments: Vec<_> = given.values.iter().enumerate().map(argument).collect();
        let mut hint = "these exist:".to_owned();
        for candidate in candidates {
            let parameters: Vec<_> = candidate.parameters.iter().map(|ty| self.describe(ty)).collect();
            hint += &format!("\n{name}({})", parameters.join(", "));
        }
        let is_string = |value: &&Expr| value.ty.kind == Kind::String;
        if name == "++" && given.values.iter().filter(is_string).count() == 1 {
            hint =
                "`++` joins strings: write `show(x)` for a number, or put `\\(x)` within the string".into();
        }
        Fault::new(format!("type error: `{name}` does not take ({})", arguments.join(", ")))
            .at(span)
            .hint(hint)
    }
}

/// The operation for a call of a built-in. Some have forms that need not build their argument's array.
fn specialised(name: &str, id: usize, mut arguments: Vec<Expr>, result: &Type) -> Op {
    let is_sum = matches!(name, "sum" | "count") && result.is_int();
    let is_plain = |item: &Expr| !item.ty.opt;
    let streams = arguments.len() == 1
        && (is_sum || matches!(name, "forall" | "exists"))
        && match &arguments[0].op {
            Op::Comprehension(comprehension) => comprehension.key.is_none() && is_plain(&comprehension.body),
            Op::Array(_, items) => items.iter().all(is_plain),
            _ => false,
        };
    if !streams {
        return Op::Builtin(id, arguments);
    }
    match (arguments.remove(0).op, name) {
        (Op::Comprehension(it), "forall") => Op::Forall(it),
        (Op::Comprehension(it), "exists") => Op::Exists(it),
        (Op::Comprehension(it), _) => Op::SumOver(it),
        (Op::Array(_, items), "forall") => Op::And(items),
        (Op::Array(_, items), "exists") => Op::Or(items),
        (Op::Array(_, items), _) => Op::Sum(items.into_iter().map(|item| (1, item)).collect()),
        _ => unreachable!("only comprehensions and literals stream"),
    }
}
