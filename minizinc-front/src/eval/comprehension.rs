//! Generators.

use std::ops::ControlFlow;

use super::Evaluator;
use crate::error::{Fault, Result, fail};
use crate::flat::Lit;
use crate::ir::{Comprehension, Expr, Generator, Source};
use crate::types::{Kind, Type};
use crate::value::{Array, MOST_ITEMS, Value, check_live_items, too_many_items};

type Flow = Result<ControlFlow<()>>;

/// Called for each combination of values, with the condition under which it counts.
type Visitor<'v, 'p> = dyn FnMut(&mut Evaluator<'p>, Lit) -> Flow + 'v;

/// Nested generators that would run this often are refused: at once if their sizes show it, and else as soon as
/// the rounds so far do.
const MOST_ITERATIONS: u64 = 20_000_000_000;
/// How many rounds within a generator are a fair sample of those to come.
const SAMPLE: u64 = 50_000_000;

#[cold]
fn runs_too_often(generator: &Generator, size: u64) -> Fault {
    let fault = Fault::new(format!("the generator `{}` runs too often", generator.name));
    match size {
        u64::MAX => fault.hint("its set is infinite"),
        _ => fault.hint(format!("the limit is {MOST_ITERATIONS} rounds, with those within it")),
    }
}

/// What the outer generators have established.
#[derive(Clone, Copy)]
struct Outer<'o> {
    guard: Lit,
    collection: &'o Value,
    /// The product of their sizes, since the last `where`.
    iterations: u64,
}

impl<'p> Evaluator<'p> {
    pub(super) fn generate(
        &mut self,
        comprehension: &Comprehension,
        visit: &mut Visitor<'_, 'p>,
    ) -> Result<()> {
        let outer = Outer { guard: Lit::TRUE, collection: &Value::Absent, iterations: 1 };
        self.iterate(&comprehension.generators, outer, visit).map(|_| ())
    }

    fn iterate(&mut self, generators: &[Generator], outer: Outer, visit: &mut Visitor<'_, 'p>) -> Flow {
        let generator = &generators[0];
        let collection = match &generator.source {
            Source::Again => outer.collection.clone(),
            Source::Each(source) => self.guarded(outer.guard, source)?.unwrap_or(Value::list(Vec::new())),
            Source::Assigned(source) => Value::list(self.guarded(outer.guard, source)?.into_iter().collect()),
        };
        let size = match &collection {
            Value::Set(set) => set.size().unwrap_or(u64::MAX),
            _ => collection.parts().len() as u64,
        };
        let iterations = outer.iterations.saturating_mul(size);
        if iterations > MOST_ITERATIONS {
            return Err(runs_too_often(generator, size));
        }
        let inner = Outer {
            collection: &collection,
            iterations: if generator.filters.is_empty() { iterations } else { 1 },
            ..outer
        };
        let sifted = self.sift(generator, &collection);
        let filters = &generator.filters[usize::from(sifted.is_some())..];
        let (steps_before, mut rounds) = (self.steps, 0);
        let mut round = |this: &mut Self, value: Value, lit: Lit| {
            rounds += 1;
            this.set_local(generator.slot, value);
            this.step()?;
            // Most rounds of a search through data end at a plain comparison.
            let rejects = |filter: &Expr| this.peek_truth(filter).map(|truth| !truth && !filter.ty.var);
            if filters.iter().map_while(rejects).any(|rejected| rejected) {
                return Ok(ControlFlow::Continue(()));
            }
            let spent = this.steps - steps_before;
            if spent > SAMPLE && rounds > 10 && (spent / rounds).saturating_mul(size) > MOST_ITERATIONS {
                return Err(runs_too_often(generator, size));
            }
            let guard = this.flat.both(outer.guard, lit);
            this.round(generators, filters, Outer { guard, ..inner }, visit)
        };
        macro_rules! each {
            ($values:expr) => {
                for (value, lit) in $values {
                    if round(self, value, lit)?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
            };
        }
        match &collection {
            _ if sifted.is_some() => each!(sifted.iter().flatten().map(|&it| (Value::Int(it), Lit::TRUE))),
            Value::Set(set) if generator.ty.kind == Kind::Bool => {
                each!(set.values().map(|it| (Value::Bool(it == 1), Lit::TRUE)))
            }
            Value::Set(set) => each!(set.values().map(|it| (Value::Int(it), Lit::TRUE))),
            Value::SetVar(members) => each!(members.iter().map(|&(it, lit)| (Value::Int(it), lit))),
            Value::Floats(set) if set.is_discrete() => {
                each!(set.0.iter().map(|it| (Value::Float(it.0), Lit::TRUE)))
            }
            Value::Floats(_) => fail!("a range of floats cannot be listed"),
            _ => each!(collection.parts().iter().map(|it| (it.clone(), Lit::TRUE))),
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Goes on from the value that the first generator has been given.
    fn round(
        &mut self,
        generators: &[Generator],
        filters: &[Expr],
        outer: Outer,
        visit: &mut Visitor<'_, 'p>,
    ) -> Flow {
        let generator = &generators[0];
        let shown = |this: &mut Self| this.shown(&this.local(generator.slot).clone(), &generator.ty);
        if self.loops.is_some() {
            let index = (generator.name.to_string(), shown(self));
            self.loops.get_or_insert_default().push(index);
        }
        let (reads, result) = (self.reads.len(), self.filtered(generators, filters, outer, visit));
        if let Some(loops) = &mut self.loops {
            loops.pop();
            self.reads.truncate(reads);
        }
        result.map_err(|fault| fault.note(|| format!("with {} = {:.80}", generator.name, shown(self))))
    }

    #[inline]
    fn filtered(
        &mut self,
        generators: &[Generator],
        filters: &[Expr],
        mut outer: Outer,
        visit: &mut Visitor<'_, 'p>,
    ) -> Flow {
        for filter in filters {
            let lit = self.truth(filter)?;
            outer.guard = self.flat.both(outer.guard, lit);
            if outer.guard == Lit::FALSE {
                // A `where` on variables leaves an absent item, even when it has become false.
                if filter.ty.var {
                    break;
                }
                return Ok(ControlFlow::Continue(()));
            }
        }
        match &generators[1..] {
            [] => visit(self, outer.guard),
            inner => self.iterate(inner, outer, visit),
        }
    }

    pub(super) fn comprehension(&mut self, comprehension: &Comprehension, ty: &Type) -> Result<Value> {
        let (mut keys, mut items) = (Vec::new(), Vec::new());
        self.generate(comprehension, &mut |this, guard| {
            if items.len() == MOST_ITEMS {
                return Err(too_many_items());
            }
            check_live_items()?;
            if let Some(key) = &comprehension.key {
                keys.push(key_of(&this.eval(key)?)?);
            }
            let item = if guard == Lit::FALSE { None } else { this.guarded(guard, &comprehension.body)? };
            items.push(match item {
                Some(item) if guard == Lit::TRUE => item,
                _ => match item.as_ref().map(Value::split) {
                    Some((occurs, Some(value))) => {
                        Value::optional(this.flat.both(guard, occurs), value.clone())
                    }
                    _ => Value::Absent,
                },
            });
            Ok(ControlFlow::Continue(()))
        })?;
        match comprehension.key {
            Some(_) => Array::keyed(ty.indices().len(), keys.into_iter().zip(items).collect()),
            None => Ok(Value::list(items)),
        }
    }
}

/// The indices that an integer or a tuple of them stands for.
pub(super) fn key_of(key: &Value) -> Result<Vec<i64>> {
    match key {
        Value::Struct(indices) => indices.iter().map(Value::as_int).collect(),
        _ => Ok(vec![key.as_int()?]),
    }
}
