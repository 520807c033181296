//! Functions of the model and of the library: their signatures, and their instances.

use std::ops::Deref;
use std::rc::Rc;

use super::declaration::{check_parameter_shape, relax_parameter_shape};
use super::signature::{Candidate, Target, index_used_as_value, infer, substitute};
use super::{Bindings, Checker, Lazy, Scope};
use crate::error::{Result, fail};
use crate::eval::builtins::Native;
use crate::ir::{Body, Declaration, Expr, Function};
use crate::library::Library;
use crate::source::Span;
use crate::stack::check_stack;
use crate::syntax::ast::{self, ExprKind, Name, has_annotation};
use crate::types::{Kind, Type};

/// The text of a function. The model's outlives the checker; the library's is parsed on demand.
#[derive(Clone)]
pub(super) enum Written<'a> {
    User(&'a ast::Function),
    Library(Rc<ast::Function>),
}

impl Deref for Written<'_> {
    type Target = ast::Function;

    fn deref(&self) -> &ast::Function {
        match self {
            Self::User(function) => function,
            Self::Library(function) => function,
        }
    }
}

pub(super) struct Definition<'a> {
    pub written: Written<'a>,
    signature: Lazy<Candidate>,
}

impl<'a> Definition<'a> {
    pub fn of_user(function: &'a ast::Function) -> Self {
        Self { written: Written::User(function), signature: Lazy::Waiting }
    }
}

/// A function at concrete types, whose body has yet to be checked.
pub(super) struct Instance {
    id: usize,
    definition: usize,
    parameters: Vec<Type>,
    result: Type,
    bindings: Bindings,
}

impl Checker<'_> {
    /// The library's definitions of `name`.
    pub(super) fn library_definitions(&mut self, name: &Name) -> Result<Vec<usize>> {
        if let Some(known) = self.library_functions.get(name) {
            return Ok(known.clone());
        }
        let first = self.definitions.len();
        let parsed = Library::shared()
            .parse(name, &Native::definitions(name, self.settings.decomposes))?
            .into_iter()
            .map(|function| Written::Library(Rc::new(function)));
        self.definitions.extend(parsed.map(|written| Definition { written, signature: Lazy::Waiting }));
        let ids: Vec<_> = (first..self.definitions.len()).collect();
        self.library_functions.insert(name.clone(), ids.clone());
        Ok(ids)
    }

    pub(super) fn signature(&mut self, id: usize) -> Result<Candidate> {
        let written = self.definitions[id].written.clone();
        match &self.definitions[id].signature {
            Lazy::Done(candidate) => return Ok(candidate.clone()),
            Lazy::Started => fail!(written.span, "the signature of `{}` depends on itself", written.name),
            Lazy::Failed => {
                fail!(self.hole(written.span).span, "the signature of `{}` is faulty", written.name)
            }
            Lazy::Waiting => self.definitions[id].signature = Lazy::Started,
        }
        let checked = self.in_scope(Scope::default(), |checker| {
            let mut parameters = Vec::new();
            for (at, parameter) in written.parameters.iter().enumerate() {
                let (ty, shape) = checker.type_inst(&parameter.type_inst)?;
                check_parameter_shape(&shape, parameter.span)?;
                if &*parameter.name != "_"
                    && written.parameters[..at].iter().any(|it| it.name == parameter.name)
                {
                    fail!(parameter.span, "`{}` has two parameters named `{}`", written.name, parameter.name);
                }
                if parameter.value.is_none() && written.parameters[..at].iter().any(|it| it.value.is_some()) {
                    fail!(
                        parameter.span,
                        "`{}` needs a default, since a parameter before it has one",
                        parameter.name
                    );
                }
                checker.declare(&parameter.name, ty.clone(), parameter.span);
                parameters.push(ty);
            }
            let result = checker.type_inst(&written.result)?.0;
            if let Some(name) = index_used_as_value(parameters.iter().chain([&result])) {
                fail!(
                    written.span,
                    "type error: `{name}` cannot stand both for an array's indices and for a value"
                );
            }
            Ok(Candidate { target: Target::Defined(id), parameters: parameters.into(), result })
        });
        let candidate = checked.map(|checked| checked.0);
        self.definitions[id].signature = candidate.as_ref().map_or(Lazy::Failed, |it| Lazy::Done(it.clone()));
        candidate
    }

    /// Checks that the model's functions can be told apart, and queues each one that is not polymorphic.
    pub(super) fn check_user_functions(&mut self) -> Result<()> {
        (0..self.definitions.len()).try_for_each(|id| self.attempt(|it| it.check_user_function(id)).map(drop))
    }

    fn check_user_function(&mut self, id: usize) -> Result<()> {
        let Written::User(written) = self.definitions[id].written else { return Ok(()) };
        let Candidate { parameters, result, .. } = self.signature(id)?;
        for earlier in self.user_functions[&written.name].clone().into_iter().filter(|&other| other < id) {
            self.check_distinct(earlier, id)?;
        }
        if result.is_generic() || parameters.iter().any(Type::is_generic) {
            return Ok(());
        }
        for (parameter, ty) in written.parameters.iter().zip(&*parameters) {
            if let Some(default) = &parameter.value {
                self.body(false, |checker| checker.expect(default, ty))?;
            }
        }
        if written.body.is_some() {
            self.instantiate(id, parameters.to_vec(), result, Vec::new(), written.span)?;
        }
        Ok(())
    }

    fn check_distinct(&mut self, earlier: usize, later: usize) -> Result<()> {
        let (first, second) =
            (self.definitions[earlier].written.clone(), self.definitions[later].written.clone());
        let (first_types, second_types) =
            (self.signature(earlier)?.parameters, self.signature(later)?.parameters);
        let required = |function: &ast::Function, types: &[Type]| {
            let named = function.parameters.iter().zip(types).filter(|(it, _)| it.value.is_none());
            let mut named: Vec<_> = named.map(|(it, ty)| (it.name.clone(), ty.clone())).collect();
            named.sort_by(|a, b| a.0.cmp(&b.0));
            named
        };
        let names = required(&first, &first_types);
        let by_name_alike =
            names == required(&second, &second_types) && !names.iter().any(|it| it.0.starts_with('_'));
        if first_types == second_types && (first.body.is_none() || second.body.is_none()) {
            // One declares what the other defines.
            let dropped = if second.body.is_none() { later } else { earlier };
            self.user_functions.entry(first.name.clone()).or_default().retain(|&id| id != dropped);
        } else if by_name_alike {
            fail!(second.span, "`{}` is defined twice with the same parameters", second.name);
        }
        Ok(())
    }

    /// The function for a definition at these types, and the type of its result.
    pub(super) fn instantiate(
        &mut self,
        definition: usize,
        parameters: Vec<Type>,
        result: Type,
        bindings: Bindings,
        called_at: Span,
    ) -> Result<(usize, Type)> {
        let key = (definition, parameters.clone());
        if let Some(known) = self.instances.get(&key) {
            return Ok(known.clone());
        }
        let id = self.functions.len();
        self.functions.push(None);
        self.instances.insert(key.clone(), (id, result.clone()));
        let instance = Instance { id, definition, parameters, result: result.clone(), bindings };
        if let Written::User(_) = self.definitions[definition].written {
            self.unchecked.push(instance);
            return Ok((id, result));
        }
        // A library function is as fixed as its body turns out to be, so one text serves `par` and `var`.
        let is_var = self.check_instance(instance).map_err(|fault| fault.at(called_at))?;
        let result = if is_var { result } else { result.with_inst(false) };
        self.instances.insert(key, (id, result.clone()));
        Ok((id, result))
    }

    /// Checks the body of an instance. Returns whether it depends on variables.
    pub(super) fn check_instance(&mut self, instance: Instance) -> Result<bool> {
        check_stack()?;
        let Instance { id, definition, parameters: types, result, bindings } = instance;
        let written = self.definitions[definition].written.clone();
        let lenient = written.span.in_library() || !bindings.is_empty();
        let in_output = has_annotation(&written.annotations, "output_only");
        let when_fixed = self.overloads_when_fixed(definition, &types, &result)?;
        let scope = Scope { bindings: Some(bindings), lenient, in_output, ..Scope::default() };
        let ((parameters, shape, expr, introduces), frame) = self.in_scope(scope, |checker| {
            let parameters = checker.parameters(&written, types)?;
            let shape = checker.type_inst(&written.result)?.1;
            let body = match &written.body {
                Some(body) => checker.expect(body, &result)?,
                None => checker.missing_body(&written, &result)?,
            };
            Ok((parameters, shape, body, checker.scope.introduces_variables))
        })?;
        let is_var = expr.ty.is_var();
        let marked = |name| has_annotation(&written.annotations, name);
        self.functions[id] = Some(Function {
            name: written.name.clone(),
            parameters,
            result: shape,
            body: Body { expr, frame },
            total: marked("promise_total") || written.body.is_none(),
            shared: (introduces && !marked("no_cse")) || marked("cache_result"),
            when_fixed,
        });
        Ok(is_var)
    }

    /// The instances of the model's other definitions that differ from this one only in taking fewer variables.
    fn overloads_when_fixed(
        &mut self,
        definition: usize,
        types: &[Type],
        result: &Type,
    ) -> Result<Vec<usize>> {
        let Written::User(written) = self.definitions[definition].written else { return Ok(Vec::new()) };
        let mut found = Vec::new();
        for other in self.user_functions[&written.name].clone() {
            let (Candidate { parameters, result: own_result, .. }, text) =
                (self.signature(other)?, self.definitions[other].written.clone());
            let is_alike = text.body.is_some() && text.capture.is_none() && written.capture.is_none();
            if other == definition || parameters.len() != types.len() || !is_alike {
                continue;
            }
            let narrowed = |(ty, pattern): (&Type, &Type)| {
                if pattern.is_var() { ty.clone() } else { ty.with_inst(false) }
            };
            let given: Vec<Type> = types.iter().zip(&*parameters).map(narrowed).collect();
            let mut bindings = Bindings::new();
            if given == types
                || parameters.iter().zip(&given).any(|(it, ty)| infer(it, ty, &mut bindings).is_none())
            {
                continue;
            }
            let own_result = substitute(&own_result, &bindings);
            let fits =
                parameters.iter().zip(&given).all(|(pattern, ty)| substitute(pattern, &bindings) == *ty);
            if fits && own_result.fits(result, false) && !own_result.needs_conversion(result) {
                let variables = given.iter().filter(|ty| ty.is_var()).count();
                found
                    .push((variables, self.instantiate(other, given, own_result, bindings, written.span)?.0));
            }
        }
        found.sort_unstable();
        Ok(found.into_iter().map(|it| it.1).collect())
    }

    fn parameters(&mut self, written: &ast::Function, types: Vec<Type>) -> Result<Vec<Declaration>> {
        let mut parameters = Vec::new();
        // The parameters take the first slots, whatever locals their type-insts have.
        self.scope.frame.slots = types.len() + usize::from(written.capture.is_some());
        for (slot, (parameter, ty)) in written.parameters.iter().zip(types).enumerate() {
            let mut shape = self.type_inst(&parameter.type_inst)?.1;
            relax_parameter_shape(&mut shape);
            let (name, span) = (parameter.name.clone(), parameter.span);
            self.scope.locals.push((name.clone(), slot, ty.clone(), span));
            self.note_local(self.scope.locals.len() - 1, None);
            parameters.push(Declaration { shape, ..Declaration::new(name, ty, span) });
        }
        if let Some(name) = &written.capture {
            self.scope.locals.push((name.clone(), parameters.len(), Type::list(Type::ANN), Span::NOWHERE));
        }
        Ok(parameters)
    }

    /// What a call of a function without a body means: its `_reif` form if there is one, and else an error.
    fn missing_body(&mut self, written: &ast::Function, result: &Type) -> Result<Expr> {
        let (span, reified) = (written.span, format!("{}_reif", written.name));
        if result.kind != Kind::Bool || !self.user_functions.contains_key(reified.as_str()) {
            let message = format!("`{}` is declared but never defined", written.name);
            return self.expr(&ast::Expr::call(
                "abort",
                [ast::Expr::new(ExprKind::Str(message.into()), span)],
                span,
            ));
        }
        let truth: Name = "truth of the call".into();
        let mention = |name: &Name| ast::Expr::new(ExprKind::Name(name.clone()), span);
        let arguments = written.parameters.iter().map(|it| mention(&it.name)).chain([mention(&truth)]);
        let type_inst = written.result.clone();
        let declaration =
            ast::Declaration { type_inst, name: truth.clone(), annotations: Vec::new(), value: None, span };
        let items = vec![
            ast::LetItem::Declaration(declaration),
            ast::LetItem::Constraint(ast::Expr::call(&reified, arguments, span)),
        ];
        self.expr(&ast::Expr::new(ExprKind::Let(items, Box::new(mention(&truth))), span))
    }
}
