//! Checks all of a faulty model, and notes what its names mean.
//!
//! A faulty expression becomes a *hole*, and so does any expression around one. A hole has the bottom type, and
//! nothing is said about the type of what contains one. So each fault is reported once, and its neighbours are
//! still checked: `x[i] + y > "a"` with `x` and `y` undeclared has just those two.

use rustc_hash::FxHashMap;

use super::{Checker, Scope, Settings, Symbol};
use crate::error::{Fault, Result};
use crate::ir::Expr;
use crate::load::{Included, Unread};
use crate::source::Span;
use crate::syntax::ast::{self, Item, Name};
use crate::types::Type;
use crate::value::Value;

#[derive(Default)]
pub(crate) struct Findings {
    pub faults: Vec<Fault>,
    /// Each use of a name that is no local one. A call's span starts with the name.
    pub uses: Vec<(Name, Span, Usage)>,
    /// The local names by the place of their declaration, each with its type and its uses.
    pub locals: FxHashMap<(Name, Span), (Option<String>, Vec<Span>)>,
    /// The type of each global whose type is known.
    pub types: FxHashMap<Name, String>,
    unread: Unread,
    /// How many holes have been made or met.
    holes: usize,
    /// The count of holes when the innermost expression or step began.
    holes_before: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Usage {
    Value,
    Call,
}

pub(crate) fn examine(items: &[Item], included: Included, settings: &Settings, unread: Unread) -> Findings {
    let findings = Some(Box::new(Findings { unread, ..Findings::default() }));
    let mut checker = Checker { included, settings: settings.clone(), findings, ..Checker::default() };
    _ = checker.attempt(|checker| checker.collect(items).and_then(|()| checker.check_items(items)));
    while let Some(instance) = checker.unchecked.pop() {
        _ = checker.attempt(|checker| checker.check_instance(instance));
    }
    checker.note_generic_functions(items);
    checker.note_types();
    checker.findings.map(|findings| *findings).unwrap_or_default()
}

impl Checker<'_> {
    pub(super) fn holes(&self) -> usize {
        self.findings.as_ref().map_or(0, |findings| findings.holes)
    }

    /// Whether the expression or the step that is being checked has a hole in it so far.
    pub(super) fn has_hole(&self) -> bool {
        self.findings.as_ref().is_some_and(|findings| findings.holes > findings.holes_before)
    }

    pub(super) fn hole(&mut self, span: Span) -> Expr {
        self.findings.iter_mut().for_each(|findings| findings.holes += 1);
        Expr::constant(Value::Unknown, Type::BOTTOM, span)
    }

    /// Runs one step. If the checker is to go on after faults, the step's fault is noted and nothing is returned.
    pub(super) fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        let Some(findings) = &mut self.findings else { return step(self).map(Some) };
        let outer = std::mem::replace(&mut findings.holes_before, findings.holes);
        let result = step(self);
        let is_consequence = self.has_hole();
        let findings = self.findings.as_mut().expect("they stay to the end");
        findings.holes_before = outer;
        Ok(result
            .map_err(|fault| {
                findings.faults.extend((!is_consequence).then_some(fault));
                findings.holes += 1;
            })
            .ok())
    }

    /// As `attempt`, but a fault in the library is one of the call that led there.
    pub(super) fn attempt_at<T>(
        &mut self,
        span: Span,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        if span.in_library() { step(self).map(Some) } else { self.attempt(step) }
    }

    pub(super) fn expr_or_hole(&mut self, expr: &ast::Expr) -> Result<Expr> {
        let before = self.holes();
        let checked = self.attempt(|checker| {
            checker.meet_repairs(expr.span);
            checker.whole_expr(expr).map_err(|fault| fault.at(expr.span))
        })?;
        Ok(checked.filter(|_| self.holes() == before).unwrap_or_else(|| self.hole(expr.span)))
    }

    /// What the reader has mended is only a guess, and so counts as a hole.
    pub(super) fn meet_repairs(&mut self, span: Span) {
        let touches = |it: &Span| it.file == span.file && it.start <= span.end && span.start <= it.end;
        if self.findings.as_ref().is_some_and(|findings| findings.unread.repairs.iter().any(touches)) {
            self.hole(span);
        }
    }

    /// What has the bottom type in a faulty model has got it from a hole.
    pub(super) fn meet(&mut self, ty: &Type, span: Span) {
        if *ty == Type::BOTTOM && self.holes() > 0 && !span.in_library() {
            self.hole(span);
        }
    }

    /// Whether something that could not be read may have declared this name, or an overload of it.
    pub(super) fn may_be_unread(&self, name: &str) -> bool {
        let is_name = name.starts_with(|letter: char| letter.is_alphabetic() || letter == '_');
        self.findings
            .as_ref()
            .is_some_and(|it| (it.unread.has_files && is_name) || it.unread.names.contains(name))
    }

    /// The outcome for a name that nothing declares. This is no consequence of a hole beside it.
    pub(super) fn unknown(
        &mut self,
        name: &str,
        span: Span,
        fault: impl FnOnce(&Self) -> Fault,
    ) -> Result<Expr> {
        if self.findings.is_none() || span.in_library() {
            return Err(fault(self));
        }
        let fault = (!self.may_be_unread(name)).then(|| fault(self));
        self.findings.as_mut().expect("they were there above").faults.extend(fault);
        Ok(self.hole(span))
    }

    /// How many names to compare with an unknown one. A flood of faults gets no such hints.
    pub(super) fn names_to_compare(&self) -> usize {
        if self.findings.as_ref().is_some_and(|findings| findings.faults.len() > 50) { 0 } else { usize::MAX }
    }

    /// A name that is not declared is only doubtful while an enum awaits its cases from the data.
    pub(super) fn unless_a_case(&self, fault: Fault) -> Fault {
        match self.enums.iter().find(|it| it.parts.is_none()).filter(|_| self.findings.is_some()) {
            Some(open) => {
                fault.warning().or_hint(|| format!("it may be a case of `{}` in the data", open.name))
            }
            None => fault,
        }
    }

    pub(super) fn note_use(&mut self, name: &Name, span: Span, usage: Usage) {
        if let Some(findings) = self.findings.as_mut().filter(|_| !span.in_library()) {
            findings.uses.push((name.clone(), span, usage));
        }
    }

    /// Notes the local at this position in the scope, with a use of it if there is one.
    pub(super) fn note_local(&mut self, position: usize, used_at: Option<Span>) {
        let (name, _, ty, declared) = &self.scope.locals[position];
        if let Some(findings) = self.findings.as_mut().filter(|_| !declared.in_library()) {
            let described = || (*ty != Type::BOTTOM).then(|| ty.describe(&|id| self.enums[id].name.clone()));
            let local =
                findings.locals.entry((name.clone(), *declared)).or_insert_with(|| (described(), Vec::new()));
            local.1.extend(used_at);
        }
    }

    /// A generic function is checked only when it is called. This finds the names in it, and none of its faults.
    fn note_generic_functions(&mut self, items: &[Item]) {
        let faults = self.findings.as_mut().map(|findings| std::mem::take(&mut findings.faults));
        for item in items {
            if let Item::Function(function) = item
                && let Some(body) = &function.body
                && self.instances.keys().all(|key| self.definitions[key.0].written.span != function.span)
            {
                self.hole(function.span);
                _ = self.in_scope(Scope::default(), |checker| {
                    for parameter in &function.parameters {
                        checker.declare(&parameter.name, Type::BOTTOM, parameter.span);
                    }
                    checker.expr(body)
                });
            }
        }
        self.findings.iter_mut().zip(faults).for_each(|(findings, faults)| findings.faults = faults);
    }

    fn note_types(&mut self) {
        let typed = self.symbols.iter().filter_map(|(name, symbol)| match symbol {
            Symbol::Global(id) => match &self.globals[*id].ty {
                super::Lazy::Done(ty) => Some((name.clone(), self.describe(ty))),
                _ => None,
            },
            Symbol::Case(id, ..) => Some((name.clone(), self.enums[*id].name.to_string())),
            _ => None,
        });
        let types = typed.collect();
        self.findings.as_mut().expect("only they need the types").types = types;
    }
}
