//! Coercions.

use super::Evaluator;
use crate::error::Result;
use crate::types::{Kind, Type};
use crate::value::{FloatSet, Range, Value, from_set_end, members, to_float};

impl Evaluator<'_> {
    /// A value of type `from` in the form of type `to`.
    pub(super) fn convert(&mut self, value: &Value, from: &Type, to: &Type) -> Result<Value> {
        Ok(match (value, &to.kind) {
            (Value::Unknown, _) if to.var => return self.fresh(to),
            (Value::Optional(parts), _) => Value::optional(parts.0, self.convert(&parts.1, from, to)?),
            (Value::Bool(truth), Kind::Int(_)) => Value::Int((*truth).into()),
            (Value::Lit(lit), Kind::Int(_)) => self.flat.indicator(*lit).into(),
            // An integer that variables have fixed stays a formula. In the output there are no variables.
            (Value::Bool(_) | Value::Int(_), Kind::Float)
                if !from.var || self.flat.model.var_count() == 0 =>
            {
                Value::Float(value.as_float()?)
            }
            (
                Value::Bool(_) | Value::Int(_) | Value::Lit(_) | Value::Var(_) | Value::Linear(_),
                Kind::Float,
            ) => {
                let mut linear = self.linear(&[(1, value)], 0)?;
                self.flat.normalize(&mut linear)?;
                self.flat.float_of(&linear).into()
            }
            (Value::Set(set), Kind::Set(member)) if member.kind == Kind::Float && set.size().is_some() => {
                FloatSet::new(members(set)?.map(|it| (it as f64, it as f64))).into()
            }
            // What reaches `infinity`, as `0..infinity` does, can only be meant as a range of floats.
            (Value::Set(set), Kind::Set(member)) if member.kind == Kind::Float => {
                let end = |end: i64| to_float(from_set_end(end));
                FloatSet::new(set.intervals().iter().map(|&(min, max)| (end(min), end(max)))).into()
            }
            (Value::Set(_) | Value::SetVar(_), Kind::Array(_, element)) => {
                let member = |it: i64| {
                    if from.element().kind == Kind::Bool { Value::Bool(it == 1) } else { Value::Int(it) }
                };
                let items: Vec<_> = match value {
                    Value::Set(set) => members(set)?.map(member).collect(),
                    _ => value
                        .as_members()?
                        .iter()
                        .map(|&(it, lit)| Value::optional(lit, member(it)))
                        .collect(),
                };
                let list = Value::list(items);
                if element.kind == from.element().kind { list } else { self.convert(&list, from, to)? }
            }
            (Value::Array(array), Kind::Array(indices, _)) if array.ranges.len() != indices.len() => {
                Value::array(vec![Range::up_to(0); indices.len()], Vec::new())
            }
            (Value::Array(array), _) => array.map(|item| self.convert(item, from.element(), to.element()))?,
            (Value::Struct(fields), _) => {
                let parts = fields.iter().zip(from.fields()).zip(to.fields());
                Value::Struct(
                    parts.map(|((field, from), to)| self.convert(field, from, to)).collect::<Result<_>>()?,
                )
            }
            _ => value.clone(),
        })
    }
}
