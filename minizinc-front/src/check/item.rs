//! Top-level items: what they declare, and their checking in order.

use super::call::is_standard;
use super::declaration::needs_value;
use super::enums::EnumEntry;
use super::function::Definition;
use super::{Checker, GlobalEntry, Lazy, Scope, Symbol, json, with_near_name};
use crate::error::{Fault, Result, fail};
use crate::ir::{Body, Expr, Global, Indexing, Op, Output, Shape};
use crate::source::Span;
use crate::stack::check_stack;
use crate::syntax::ast::{self, Base, ExprKind, Item, Name, has_annotation};
use crate::types::{Kind, Type};

impl<'a> Checker<'a> {
    pub(super) fn define(&mut self, name: &Name, symbol: Symbol<'a>, span: Span) -> Result<()> {
        if self.symbols.contains_key(name) {
            self.attempt::<()>(|_| fail!(span, "`{name}` is declared twice"))?;
        }
        self.symbols.entry(name.clone()).or_insert(symbol);
        Ok(())
    }

    /// Enters every top-level name, and pairs the assignments with their declarations.
    pub(super) fn collect(&mut self, items: &'a [Item]) -> Result<()> {
        for item in items {
            match item {
                Item::Declaration(declaration) => {
                    self.define(&declaration.name, Symbol::Global(self.globals.len()), declaration.span)?;
                    self.globals.push(GlobalEntry { declaration, assigned: None, ty: Lazy::Waiting });
                }
                Item::Enum(name, span, cases) => {
                    self.define(name, Symbol::Enum(self.enums.len()), *span)?;
                    self.enums.push(EnumEntry { name: name.clone(), span: *span, parts: None });
                    if let Some(cases) = cases {
                        self.attempt(|it| it.define_enum(it.enums.len() - 1, cases))?;
                    }
                }
                Item::Synonym(name, span, type_inst) => {
                    self.define(name, Symbol::Synonym(type_inst), *span)?;
                }
                // A model may declare a predicate that it expects the solver to have.
                Item::Function(function) if function.body.is_none() && is_standard(&function.name) => {}
                Item::Function(function) => {
                    self.user_functions
                        .entry(function.name.clone())
                        .or_default()
                        .push(self.definitions.len());
                    self.definitions.push(Definition::of_user(function));
                }
                _ => {}
            }
        }
        for item in items {
            if let Item::Assignment(name, span, definition) = item {
                self.attempt(|it| it.assign(name, *span, definition))?;
            }
        }
        Ok(())
    }

    fn assign(&mut self, name: &Name, span: Span, definition: &'a ast::Definition) -> Result<()> {
        match (self.symbols.get(name), definition) {
            (Some(&Symbol::Global(id)), _) => {
                let global = &mut self.globals[id];
                if global.declaration.value.is_some() || global.assigned.is_some() {
                    if !self.settings.allows_reassigning {
                        fail!(span, "`{name}` is given a value twice");
                    }
                    self.reassigned.push((id, span, definition));
                } else {
                    global.assigned = Some(definition);
                }
                Ok(())
            }
            (Some(&Symbol::Enum(id)), _) if self.enums[id].parts.is_some() => {
                fail!(span, "`{name}` is given a value twice")
            }
            (Some(&Symbol::Enum(id)), ast::Definition::Expr(cases)) => self.define_enum(id, cases),
            (Some(&Symbol::Enum(id)), ast::Definition::Json(cases, _)) => {
                self.define_enum(id, &json::enum_cases(cases, span)?)
            }
            (None, ast::Definition::Expr(value)) if name.starts_with("mzn_") => {
                if name.starts_with("mzn_ignore_") && !matches!(value.kind, ExprKind::Bool(_)) {
                    fail!(value.span, "expected `true` or `false`");
                }
                self.options.insert(name.clone(), value);
                Ok(())
            }
            // It steers the library for linear solvers.
            (None, _) if &**name == "fMIPdomains" => Ok(()),
            // JSON files often carry more than one model needs.
            (None, ast::Definition::Json(text, _)) => {
                self.program.spare_data.push((name.clone(), text.clone()));
                Ok(())
            }
            (None, _) if self.may_be_unread(name) => Ok(()),
            _ => {
                let fault = Fault::new(format!("`{name}` is given a value, but it is not declared")).at(span);
                Err(with_near_name(
                    fault,
                    name,
                    self.symbols.keys().map(|it| &**it).take(self.names_to_compare()),
                ))
            }
        }
    }

    pub(super) fn global_type(&mut self, id: usize, used_at: Span) -> Result<Type> {
        let declaration = self.globals[id].declaration;
        match &self.globals[id].ty {
            Lazy::Done(ty) => return Ok(ty.clone()),
            Lazy::Started => fail!(used_at, "the type of `{}` depends on itself", declaration.name),
            Lazy::Failed => return Ok(self.hole(used_at).ty),
            Lazy::Waiting => self.globals[id].ty = Lazy::Started,
        }
        check_stack()?;
        let in_output = has_annotation(&declaration.annotations, "output_only");
        let holes = self.holes();
        let (ty, _) = self.in_scope(Scope { in_output, ..Scope::default() }, |checker| {
            checker.attempt(|checker| match declaration.type_inst.base {
                Base::Inferred => Ok(checker.declaration(declaration, declaration.value.as_ref())?.ty),
                _ => Ok(checker.type_inst(&declaration.type_inst)?.0),
            })
        })?;
        let ty = ty.filter(|_| self.holes() == holes);
        self.globals[id].ty = ty.clone().map_or(Lazy::Failed, Lazy::Done);
        Ok(ty.unwrap_or(Type::BOTTOM))
    }

    fn global(&mut self, id: usize, only_marked: bool) -> Result<Global> {
        let GlobalEntry { declaration: written, assigned, .. } = self.globals[id];
        let ty = self.global_type(id, written.span)?;
        let (from_json, indexing) = match assigned {
            Some(ast::Definition::Json(text, span)) => self
                .json_value(&written.name, text, &ty, *span)
                .map(|(value, indexing)| (Some(value), indexing))?,
            _ => (None, Indexing::Own),
        };
        let value = match assigned {
            Some(ast::Definition::Expr(value)) => Some(value),
            _ => from_json.as_ref().or(written.value.as_ref()),
        };
        let marked = |name| has_annotation(&written.annotations, name);
        let output_only = marked("output_only");
        if output_only
            && (value.is_none() || (ty.is_var() && !matches!(written.type_inst.base, Base::Inferred)))
        {
            fail!(
                written.span,
                "`{}` is `output_only`, so it must be a parameter with a value",
                written.name
            );
        }
        let scope = Scope { in_output: output_only, lenient: indexing != Indexing::Own, ..Scope::default() };
        let (mut declaration, frame) = self.in_scope(scope, |checker| {
            let mut declaration = checker.declaration(written, value)?;
            declaration.effects = checker.effects(written)?;
            Ok(declaration)
        })?;
        if let (Some(value), Indexing::Filled, Shape::Any) = (&from_json, indexing, &declaration.shape) {
            fail!(
                value.span,
                "`{}` has no index sets to shape it, so it needs a list for each row",
                written.name
            );
        }
        declaration.indexing = indexing;
        let is_decision = ty.is_var() && written.value.as_ref().is_none_or(has_anonymous);
        let printed = marked("output")
            || marked("add_to_output")
            || (is_decision && !only_marked && !marked("no_output"));
        let missing = value.is_none() && needs_value(&ty);
        Ok(Global { declaration, frame, is_decision, printed, output_only, missing })
    }

    pub(super) fn check_items(&mut self, items: &[Item]) -> Result<()> {
        self.check_enums()?;
        self.check_user_functions()?;
        let only_marked =
            self.globals.iter().any(|it| has_annotation(&it.declaration.annotations, "add_to_output"));
        for id in 0..self.globals.len() {
            let global = self.attempt(|checker| checker.global(id, only_marked))?;
            self.program.globals.extend(global);
        }
        self.check_versions()?;
        for (id, span, definition) in std::mem::take(&mut self.reassigned) {
            let agreement = self.agreement(id, span, definition)?;
            self.program.constraints.push(agreement);
        }
        let mut has_solve = false;
        for item in items {
            self.attempt(|checker| checker.check_item(item, &mut has_solve))?;
        }
        Ok(())
    }

    fn check_item(&mut self, item: &Item, has_solve: &mut bool) -> Result<()> {
        match item {
            Item::Constraint(constraint) => {
                let body = self.body(false, |checker| checker.condition(constraint))?;
                self.program.constraints.push(body);
            }
            Item::Solve(solve) if *has_solve => fail!(solve.span, "a model has only one `solve` item"),
            Item::Solve(solve) => {
                *has_solve = true;
                self.solve(solve)?;
            }
            Item::Output { tag, text } => self.output(tag.as_ref(), text)?,
            Item::Synonym(_, _, type_inst) => {
                self.in_scope(Scope::default(), |checker| checker.type_inst(type_inst))?;
            }
            _ => {}
        }
        Ok(())
    }

    /// The constraint that a global has a further value that is given for it.
    fn agreement(&mut self, id: usize, span: Span, definition: &ast::Definition) -> Result<Body> {
        let (ty, name) = (self.global_type(id, span)?, self.globals[id].declaration.name.clone());
        let (name, is_json) =
            (ast::Expr::new(ExprKind::Name(name), span), matches!(definition, ast::Definition::Json(..)));
        let value = match definition {
            ast::Definition::Expr(value) => value.clone(),
            ast::Definition::Json(text, span) => {
                self.json_value(&self.globals[id].declaration.name, text, &ty, *span)?.0
            }
        };
        // An array from JSON has no index sets of its own.
        let side =
            |side| if is_json && ty.is_array() { ast::Expr::call("array1d", [side], span) } else { side };
        let equation = ast::Expr::call("=", [side(name), side(value)], span);
        let (expr, frame) =
            self.in_scope(Scope { lenient: is_json, ..Scope::default() }, |it| it.condition(&equation))?;
        Ok(Body { expr, frame })
    }

    fn solve(&mut self, solve: &ast::Solve) -> Result<()> {
        for annotation in &solve.annotations {
            if let Some(ast::Expr { kind: ExprKind::Str(name), span }) = argument_of(annotation, "on_restart")
            {
                let body =
                    self.body(false, |checker| checker.condition(&ast::Expr::call(name, [], *span)))?;
                self.program.constraints.push(body);
            }
            let body = self.body(false, |checker| checker.annotation(annotation))?;
            self.program.search.push(body);
        }
        if let Some((objective, maximize)) = &solve.objective {
            let body =
                self.body(false, |checker| checker.expr(objective).and_then(|it| checker.objective(it)))?;
            self.program.objective = Some((body, *maximize));
        }
        Ok(())
    }

    /// An objective as a number. An absent one counts as 0.
    pub(super) fn objective(&mut self, mut objective: Expr) -> Result<Expr> {
        if objective.ty.opt {
            let zero = self.expr(&ast::Expr::new(ExprKind::Int(0), objective.span))?;
            objective = self.or_else(objective, zero)?;
        }
        if objective.ty.kind == Kind::Float {
            Ok(objective)
        } else {
            self.fit(objective, &Type::INT.var_if(true))
        }
    }

    fn output(&mut self, tag: Option<&ast::Expr>, text: &ast::Expr) -> Result<()> {
        // What is meant for the visualisations of the MiniZinc IDE has no place in text.
        if let ExprKind::Call(name, _) = &tag.unwrap_or(text).kind
            && name.starts_with("vis_")
            && !self.user_functions.contains_key(name)
        {
            return Ok(());
        }
        let json_section = tag.and_then(|tag| argument_of(tag, "json_section"));
        let tag = tag.map(|tag| argument_of(tag, "mzn_output_section").unwrap_or(tag));
        let section = json_section.or(tag).map(|name| self.body(false, |it| it.expect(name, &Type::STRING)));
        let (section, is_json) = (section.transpose()?, json_section.is_some());
        let text = self.body(true, |checker| checker.output_text(text, is_json))?;
        self.program.outputs.push(Output { section, is_json, text });
        Ok(())
    }

    /// A string or a list of strings, or any value if it is to be shown as JSON.
    pub(super) fn output_text(&mut self, text: &ast::Expr, is_json: bool) -> Result<Expr> {
        let text = self.expr(text)?;
        if is_json || text.ty == Type::STRING { Ok(text) } else { self.fit(text, &Type::list(Type::STRING)) }
    }

    /// A call of `output_to_section`. Its text sees the locals of the call, with the values of a solution.
    pub(super) fn defer(&mut self, section: &ast::Expr, text: &ast::Expr, is_json: bool) -> Result<Op> {
        let section = Box::new(self.expect(section, &Type::STRING)?);
        let mut scope = Scope { locals: self.scope.locals.clone(), in_output: true, ..Scope::default() };
        (scope.frame.slots, scope.lenient) = (self.scope.frame.slots, self.scope.lenient);
        let (expr, frame) = self.in_scope(scope, |checker| checker.output_text(text, is_json))?;
        self.program.deferred.push(Body { expr, frame });
        Ok(Op::Defer { section, text: self.program.deferred.len() - 1, is_json })
    }
}

/// The argument of a call of `name` that has just one.
fn argument_of<'e>(expr: &'e ast::Expr, name: &str) -> Option<&'e ast::Expr> {
    match &expr.kind {
        ExprKind::Call(called, arguments) if &**called == name && arguments.len() == 1 => {
            Some(&arguments[0].value)
        }
        _ => None,
    }
}

/// Whether an array literal leaves some of its items to the solver.
fn has_anonymous(value: &ast::Expr) -> bool {
    match &value.kind {
        ExprKind::Anonymous => true,
        ExprKind::Array(_, items) | ExprKind::Keyed(_, items) => items.iter().any(has_anonymous),
        ExprKind::Labelled(matrix, _) => has_anonymous(matrix),
        ExprKind::Call(name, arguments) if name.starts_with("array") => {
            arguments.last().is_some_and(|argument| has_anonymous(&argument.value))
        }
        _ => false,
    }
}
