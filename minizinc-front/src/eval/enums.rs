//! Enums. A case is its position, from 1; each part of the definition takes the next run of positions.

use std::rc::Rc;

use fd_solver::{Domain, IntVar};

use super::Evaluator;
use super::set::{has, possible};
use crate::error::{Fault, Result, fail};
use crate::ir::EnumPart;
use crate::syntax::ast::Name;
use crate::types::Type;
use crate::value::{Value, possible_members};

#[derive(Clone)]
pub(super) enum Layout {
    Waiting,
    Started,
    Done(Rc<Positions>),
}

pub(super) struct Positions {
    /// The set of all cases.
    pub cases: Value,
    /// The first position of each part, and the arguments of its constructor.
    pub parts: Vec<(i64, Domain)>,
}

/// How a case is written.
pub(super) enum Case<'p> {
    Named(&'p Name),
    Anonymous(&'p Name),
    /// The constructor, and its argument with its type.
    Constructed(&'p Name, i64, &'p Type),
}

/// How many members of `set` are less than `value`.
fn rank(set: &Domain, value: i64) -> i64 {
    set.intervals().iter().map(|&(min, max)| (value.min(max + 1) - min).max(0)).sum()
}

fn nth(set: &Domain, mut rank: i64) -> Option<i64> {
    set.intervals().iter().find_map(|&(min, max)| {
        rank -= max - min + 1;
        (rank < 0).then_some(max + 1 + rank)
    })
}

impl<'p> Evaluator<'p> {
    #[inline]
    pub(super) fn layout(&mut self, id: usize) -> Result<Rc<Positions>> {
        match &self.enums[id] {
            Layout::Done(positions) => Ok(positions.clone()),
            _ => self.lay_out(id),
        }
    }

    fn lay_out(&mut self, id: usize) -> Result<Rc<Positions>> {
        let definition = &self.program.enums[id];
        if let Layout::Started = std::mem::replace(&mut self.enums[id], Layout::Started) {
            fail!(definition.span, "the enum `{}` is defined in terms of itself", definition.name);
        }
        let (mut next, mut parts) = (1, Vec::new());
        for part in &definition.parts {
            let arguments = match part {
                EnumPart::Cases(names) => Domain::range(1, names.len() as i64),
                EnumPart::Constructor(_, set) => self.run(set).map_err(Fault::fatal)?.as_set()?.clone(),
            };
            let Some(size) = arguments.size() else { fail!(definition.span, "an enum must be finite") };
            parts.push((next, arguments));
            next = crate::value::set_end(next + size as i64)?;
        }
        let positions = Rc::new(Positions { cases: Domain::range(1, next - 1).into(), parts });
        self.enums[id] = Layout::Done(positions.clone());
        Ok(positions)
    }

    /// The case of an enum at a position, if it has one there.
    pub(super) fn case(&mut self, id: usize, position: i64) -> Option<Case<'p>> {
        let (definition, positions) = (&self.program.enums[id], self.layout(id).ok()?);
        let part = positions.parts.iter().rposition(|part| part.0 <= position)?;
        let (first, arguments) = &positions.parts[part];
        let argument = nth(arguments, position - first)?;
        Some(match &definition.parts[part] {
            EnumPart::Cases(names) => Case::Named(&names[argument as usize - 1]),
            EnumPart::Constructor(Some(name), set) => {
                Case::Constructed(name, argument, set.expr.ty.element())
            }
            EnumPart::Constructor(None, _) => Case::Anonymous(&definition.name),
        })
    }

    /// Applies a constructor, or its inverse, to an integer or to each member of a set.
    pub(super) fn construct(
        &mut self,
        id: usize,
        part: usize,
        inverse: bool,
        operand: &Value,
    ) -> Result<Value> {
        let positions = self.layout(id)?;
        let (first, arguments) = &positions.parts[part];
        let cases = Domain::range(*first, first + arguments.size().unwrap_or(0) as i64 - 1);
        let (from, to) = if inverse { (&cases, arguments) } else { (arguments, &cases) };
        let image = |value: i64| nth(to, rank(from, value)).unwrap_or(to.max());
        let outside = |_: &mut Self| "this is outside the range of the constructor".to_owned();
        match operand {
            Value::Absent => Ok(Value::Absent),
            Value::Optional(parts) => {
                let attempt = self.attempt(|this| this.construct(id, part, inverse, &parts.1))?;
                let (value, defined) = attempt.unwrap_or((Value::Absent, false.into()));
                let condition = self.flat.implies(parts.0, defined);
                self.assume(condition, outside)?;
                Ok(if value == Value::Absent { value } else { Value::optional(parts.0, value) })
            }
            Value::Set(_) | Value::SetVar(_) => {
                let inside = self.is_subset(operand, &from.clone().into())?;
                self.assume(inside, outside)?;
                let kept = possible(operand).intersection(from);
                if let Value::Set(_) = operand {
                    let spans = kept.intervals().iter().map(|&(min, max)| (image(min), image(max)));
                    return Ok(to.intersection(&Domain::from_intervals(spans)).into());
                }
                Ok(Value::set_var(kept.values().map(|value| (image(value), has(operand, value))).collect()))
            }
            _ => {
                let x = self.var(operand)?;
                let x = self.confine(x, from, outside)?;
                let (min, max) = self.flat.model.bounds(x);
                if arguments.intervals().len() == 1 || min == max {
                    return Ok((x + (image(min) - min)).into());
                }
                let images = possible_members(&Domain::range(min, max))?
                    .map(|value| IntVar::constant(image(value)))
                    .collect();
                Ok(self.flat.element(x - min, images).into())
            }
        }
    }
}
