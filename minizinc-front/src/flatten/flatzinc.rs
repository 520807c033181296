//! Evaluates FlatZinc. Each item is freed once it is in the flat model.

use fd_solver::Domain;

use super::goal::Aim;
use crate::check::flatzinc::scalar_type;
use crate::error::{Fault, Result, collect_exactly, fail};
use crate::eval::{Evaluator, Global};
use crate::ir::Program;
use crate::syntax::flatzinc::{Declaration, FlatZinc, Term};
use crate::value::{FloatSet, Range, Value, item_count, set_end, set_of};

/// `calls` has the position among the program's constraints for each constraint of `model`.
pub(super) fn evaluate(
    ev: &mut Evaluator,
    program: &Program,
    model: FlatZinc,
    calls: Vec<usize>,
) -> Result<Aim> {
    let (mut values, mut printed) = (Values(Vec::with_capacity(model.declarations.len())), 0);
    for declaration in model.declarations {
        let placed = |fault: Fault| fault.at(declaration.span);
        let value =
            values.declare(ev, &declaration).map_err(|fault| ev.refute_if_undefined(placed(fault)))?;
        if let Some(index_sets) = &declaration.output {
            ev.globals[printed] = Global::Done(values.as_printed(&value, index_sets).map_err(placed)?);
            printed += 1;
        }
        values.0.push(value);
        ev.note_introductions(declaration.span);
    }
    for (constraint, call) in model.constraints.into_iter().zip(calls) {
        let mut post = || {
            let (operands, annotations) =
                (values.all(&constraint.arguments)?, values.all(&constraint.annotations)?);
            ev.constrain_with(&program.constraints[call], operands, &annotations, constraint.span)
        };
        post().map_err(|fault| fault.at(constraint.span))?;
    }
    let mut aim = Aim::default();
    if let Some(((term, _, span), (objective, maximize))) = model.objective.zip(program.objective.as_ref()) {
        let value = ev.run_with(objective, vec![values.of(&term)?])?;
        aim.optimise(ev, &value, *maximize, span)?;
    }
    for (annotation, span) in model.search {
        values
            .of(&annotation)
            .and_then(|value| aim.follow(ev, &value, span))
            .map_err(|fault| fault.at(span))?;
    }
    Ok(aim)
}

/// The values of the declarations so far.
struct Values(Vec<Value>);

impl Values {
    fn of(&self, term: &Term) -> Result<Value> {
        Ok(match term {
            Term::Bool(truth) => Value::Bool(*truth),
            Term::Int(value) => Value::Int(*value),
            Term::Float(value) => Value::Float(*value),
            Term::Str(text) => Value::Str(text.clone()),
            Term::Range(low, high) => Domain::range(set_end(*low)?, set_end(*high)?).into(),
            Term::FloatRange(low, high) => FloatSet::new([(*low, *high)]).into(),
            Term::Set(members) => set_of(members.iter().copied())?.into(),
            Term::FloatSet(members) => FloatSet::new(members.iter().map(|&it| (it, it))).into(),
            Term::Ranges(ranges) => {
                let ranges = ranges.iter().map(|&(low, high)| Ok((set_end(low)?, set_end(high)?)));
                Domain::from_intervals(ranges.collect::<Result<Vec<_>>>()?).into()
            }
            Term::FloatRanges(ranges) => FloatSet::new(ranges.iter().copied()).into(),
            Term::List(items) => Value::list(self.all(items)?),
            Term::Declared(id) => self.0[*id].clone(),
            Term::Item(id, position) => self.0[*id].parts()[*position].clone(),
            Term::Annotation(call) => Value::annotation(call.0.clone(), self.all(&call.1)?),
        })
    }

    fn all(&self, terms: &[Term]) -> Result<Vec<Value>> {
        collect_exactly(terms.iter().map(|term| self.of(term)))
    }

    fn declare(&self, ev: &mut Evaluator, declaration: &Declaration) -> Result<Value> {
        let Declaration { name, domain, value, length, .. } = declaration;
        let [domain, value] = [domain, value].map(|term| term.as_ref().map(|term| self.of(term)).transpose());
        let (domain, value, ty) = (domain?, value?, scalar_type(declaration));
        let mut scalar = |value: Option<&Value>| ev.declare_scalar(name, domain.as_ref(), &ty, value);
        match (*length, &value) {
            (None, _) => scalar(value.as_ref()),
            (Some(length), None) => {
                let items = (0..item_count(&[Range::up_to(length)])?).map(|_| scalar(None));
                items.collect::<Result<_>>().map(Value::list)
            }
            (Some(length), Some(array)) if array.parts().len() == length => {
                array.as_array()?.map(|item| scalar(Some(item)))
            }
            (Some(length), Some(array)) => {
                fail!("`{name}` is declared with {length} items, but given {}", array.parts().len())
            }
        }
    }

    fn as_printed(&self, value: &Value, index_sets: &[Term]) -> Result<Value> {
        if index_sets.is_empty() {
            return Ok(value.clone());
        }
        value.reshaped(
            self.all(index_sets)?.iter().map(|set| Range::of(set.as_set()?)).collect::<Result<_>>()?,
        )
    }
}
