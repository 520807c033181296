//! Values in the form in which they are read from a solution.

use fd_solver::IntVar;

use super::Evaluator;
use crate::error::Result;
use crate::flat::Lit;
use crate::types::Type;
use crate::value::Value;

impl Evaluator<'_> {
    /// A value in terms of solver variables that differ only if it does. Those are added to `vars`.
    pub fn settle(&mut self, value: &Value, vars: &mut Vec<IntVar>) -> Result<Value> {
        value.map_leaves(&mut |leaf| {
            Ok(match leaf {
                Value::Lit(lit) => self.settle_lit(*lit, vars).into(),
                Value::Var(_) | Value::Linear(_) => self.var(leaf).inspect(|&x| vars.push(x))?.into(),
                Value::SetVar(members) => Value::set_var(
                    members.iter().map(|&(it, lit)| (it, self.settle_lit(lit, vars))).collect(),
                ),
                Value::Optional(parts) => {
                    let pinned = self.pinned(parts.0, &parts.1)?;
                    Value::optional(self.settle_lit(parts.0, vars), self.settle(&pinned, vars)?)
                }
                Value::FloatSum(sum) => {
                    match &sum.exact {
                        Some(exact) => vars.extend(exact.formula().vars()),
                        None => self.flat.observed_floats.extend(sum.terms.iter().map(|term| term.1)),
                    }
                    leaf.clone()
                }
                _ => leaf.clone(),
            })
        })
    }

    /// An integer or a Boolean as a variable, which is 0 where it is absent.
    pub fn or_zero(&mut self, value: &Value) -> Result<IntVar> {
        let (occurs, Some(value)) = value.split() else { return Ok(0.into()) };
        let x = self.var(value)?;
        if occurs == Lit::TRUE || (occurs == self.flat.lit(x.at_least(1)) && self.flat.model.bounds(x).0 == 0)
        {
            return Ok(x);
        }
        self.choose(occurs, &x.into(), &Value::Int(0), &Type::INT).and_then(|value| self.var(&value))
    }

    fn settle_lit(&mut self, lit: Lit, vars: &mut Vec<IntVar>) -> Lit {
        let indicator = self.flat.indicator(lit);
        vars.extend(indicator.as_constant().is_none().then_some(indicator));
        Lit::Atom(indicator.at_least(1))
    }

    /// The value of an optional, made the same in all solutions in which it is absent.
    fn pinned(&mut self, occurs: Lit, value: &Value) -> Result<Value> {
        match value {
            Value::Var(x) if occurs == self.flat.lit(x.at_least(self.flat.model.bounds(*x).0 + 1)) => {
                Ok(value.clone())
            }
            Value::Var(_) | Value::Linear(_) => self.choose(occurs, value, &Value::Int(0), &Type::INT),
            Value::Lit(lit) => Ok(self.flat.both(occurs, *lit).into()),
            _ => Ok(value.clone()),
        }
    }
}
