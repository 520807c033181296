//! Declarations: making variables, and holding values to their type-insts.

use fd_solver::{Domain, INFINITY};

use super::set::has;
use super::{Evaluator, Global};
use crate::error::{Fault, Result, fail};
use crate::flat::{FloatSum, Lit};
use crate::ir::{Declaration, Dimension, Expr, Indexing, LetItem, Op, Shape};
use crate::stack::check_stack;
use crate::types::{Kind, Tag, Type};
use crate::value::{Array, FloatSet, Range, Value, item_count};

impl Evaluator<'_> {
    #[inline(never)]
    pub(super) fn define_global(&mut self, id: usize) -> Result<Value> {
        if let Global::Watched(value) = &self.globals[id] {
            self.reads.push((id, None));
            return Ok(value.clone());
        }
        let global = &self.program.globals[id];
        let declaration = &global.declaration;
        if let Global::Started = std::mem::replace(&mut self.globals[id], Global::Started) {
            fail!(declaration.span, "`{}` is defined in terms of itself", declaration.name);
        }
        check_stack()?;
        let steps = self.steps;
        let result = self.at_top_level(global.frame.slots, |this| {
            if declaration.value.is_some() && declaration.ty.is_var() {
                this.start_origin(declaration.span, true);
            }
            let value = this.declare(declaration, 1)?;
            this.globals[id] = Global::Done(value.clone());
            this.eval_all(&declaration.effects)?;
            Ok(value)
        });
        // What is done once says nothing about the cost of the loop that first needs it.
        self.steps = steps + 1;
        result.map_err(|fault| match fault.at(declaration.span) {
            fault if declaration.ty.is_var() => self.refute_if_undefined(fault),
            fault => fault.fatal(),
        })
    }

    /// A scalar of FlatZinc: a new variable, or `value` held to the domain.
    pub fn declare_scalar(
        &mut self,
        name: &str,
        domain: Option<&Value>,
        ty: &Type,
        value: Option<&Value>,
    ) -> Result<Value> {
        self.step()?;
        let Some(value) = value else { return self.create_scalar(domain, ty) };
        let value = self.convert(value, ty, ty)?;
        match domain {
            Some(domain) => self.hold_to_domain(&|_| name.into(), domain, ty, &value),
            None => Ok(value),
        }
    }

    /// Gives up on a model if the fault is that something at its root is undefined.
    pub fn refute_if_undefined(&mut self, fault: Fault) -> Fault {
        if !fault.is_undefined() {
            return fault;
        }
        self.warn(fault);
        self.flat.contradict();
        Fault::refuted()
    }

    pub(super) fn bind(&mut self, items: &[LetItem]) -> Result<()> {
        for item in items {
            match item {
                LetItem::Constraint(constraint) if self.root && constraint.ty.var => self.post(constraint)?,
                LetItem::Constraint(constraint) => {
                    let holds = self.truth(constraint)?;
                    self.assume(holds, |_| "this constraint does not hold".into())
                        .map_err(|it| it.at(constraint.span))?;
                }
                LetItem::Declaration(slot, declaration) => {
                    let before = self.flat.model.var_count();
                    let value = self.declare(declaration, 3).map_err(|fault| fault.at(declaration.span))?;
                    if !self.root && declaration.value.is_none() && self.flat.model.var_count() > before {
                        self.conditions.push(self.flat.existential(declaration.span));
                    }
                    if let Some(span) = declaration.printed_as {
                        self.printed_locals.push((
                            declaration.name.clone(),
                            span,
                            value.clone(),
                            declaration.ty.clone(),
                        ));
                    }
                    self.set_local(*slot, value);
                    self.eval_all(&declaration.effects)?;
                }
            }
        }
        Ok(())
    }

    /// The value of a declaration. A sum of more than `longest` terms gets a variable, as it may be used often.
    fn declare(&mut self, declaration: &Declaration, longest: usize) -> Result<Value> {
        let Some(definition) = &declaration.value else {
            return self.create(declaration, &declaration.shape, &declaration.ty);
        };
        let mut value = self.eval(definition)?;
        let is_long = |item: &Value| matches!(item, Value::Linear(linear) if linear.terms.len() > longest);
        if declaration.ty.is_var() && (is_long(&value) || value.parts().iter().any(is_long)) {
            value = value.map_leaves(&mut |it| {
                if is_long(it) { self.var(it).map(Value::from) } else { Ok(it.clone()) }
            })?;
        }
        self.conform(declaration, &declaration.shape, &declaration.ty, value)
    }

    /// The value of `_`. Only a declaration can say what a set ranges over.
    pub(super) fn fresh(&mut self, ty: &Type) -> Result<Value> {
        match ty.kind {
            Kind::Int(_) | Kind::Bool | Kind::Float if !ty.opt => self.create_scalar(None, ty),
            _ => Ok(Value::Unknown),
        }
    }

    fn create(&mut self, declaration: &Declaration, shape: &Shape, ty: &Type) -> Result<Value> {
        match (&ty.kind, shape) {
            _ if ty.opt && !ty.var => Ok(Value::Absent),
            (Kind::Ann, _) => Ok(Value::annotation(declaration.name.clone(), Vec::new())),
            (Kind::Struct(fields, _), _) => {
                let shapes = if let Shape::Struct(shapes) = shape { &shapes[..] } else { &[] };
                let field = |(at, ty)| self.create(declaration, shapes.get(at).unwrap_or(&Shape::Any), ty);
                fields.iter().enumerate().map(field).collect::<Result<_>>().map(Value::Struct)
            }
            (Kind::Array(_, element), Shape::Array(dimensions, item))
                if dimensions.iter().all(|it| it.indices.is_some()) =>
            {
                let mut ranges = Vec::new();
                for indices in dimensions.iter().flat_map(|dimension| &dimension.indices) {
                    ranges.push(
                        Range::of(self.eval(indices)?.as_set()?).map_err(|fault| fault.at(indices.span))?,
                    );
                }
                let count = item_count(&ranges)?;
                self.flat.check_size(count)?;
                let domain = self.common_domain(dimensions, item)?;
                let mut items = Vec::with_capacity(count);
                for position in 0..count {
                    self.step()?;
                    self.bind_indices(dimensions, &ranges, position);
                    items.push(match &domain {
                        Some(domain) => self.create_scalar(Some(domain), element)?,
                        None => self.create(declaration, item, element)?,
                    });
                }
                Ok(Value::array(ranges, items))
            }
            (Kind::Array(..), _) => fail!("the array `{}` needs index sets, or a value", declaration.name),
            (_, Shape::Scalar { domain, cardinality }) => {
                let domain = domain.as_ref().map(|domain| self.eval(domain)).transpose()?;
                let value = self.create_scalar(domain.as_ref(), ty)?;
                self.hold_to_cardinality(&value, cardinality.as_deref())?;
                Ok(value)
            }
            _ => self.create_scalar(None, ty),
        }
    }

    /// The domain of all items of an array, if that is all that their shape says.
    fn common_domain(&mut self, dimensions: &[Dimension], item: &Shape) -> Result<Option<Value>> {
        match item {
            Shape::Scalar { domain: Some(domain), cardinality: None }
                if dimensions.iter().all(|it| it.binder.is_none()) =>
            {
                self.eval(domain).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn bind_indices(&mut self, dimensions: &[Dimension], ranges: &[Range], position: usize) {
        for (at, dimension) in dimensions.iter().enumerate() {
            if let Some(slot) = dimension.binder {
                self.set_local(slot, Value::Int(Array::index_at(ranges, at, position)));
            }
        }
    }

    fn create_scalar(&mut self, domain: Option<&Value>, ty: &Type) -> Result<Value> {
        if let (None, Tag::Enum(id)) = (domain, ty.element().tag()) {
            let cases = self.layout(id)?.cases.clone();
            return self.create_scalar(Some(&cases), ty);
        }
        let is_empty = match domain {
            Some(Value::Set(set)) => set.is_empty(),
            Some(Value::Floats(set)) => set.0.is_empty(),
            _ => false,
        };
        let value = match (&ty.kind, domain) {
            (Kind::Set(_), Some(Value::Set(set))) if set.size().is_some() => {
                return self.set_where(set, |this, _| Ok(this.flat.new_lit()));
            }
            (Kind::Set(_), _) => fail!("a set variable needs a finite set to draw its members from"),
            _ if is_empty && ty.opt => return Ok(Value::Absent),
            _ if is_empty => return Err(Fault::undefined("the domain of this variable is empty")),
            // One more value, below the others, stands for absence.
            (Kind::Int(_), Some(Value::Set(set))) if ty.opt && set.min() > -INFINITY => {
                let x = self.flat.new_var(set.union(&Domain::range(set.min() - 1, set.min())));
                return Ok(Value::optional(self.flat.lit(x.at_least(set.min())), x.into()));
            }
            (Kind::Int(_), Some(Value::Set(set))) => Value::Var(self.flat.new_var((**set).clone())),
            (Kind::Int(_), _) => Value::Var(self.flat.new_var(Domain::ALL)),
            (Kind::Float, _) => {
                let all = FloatSet(vec![(f64::NEG_INFINITY, f64::INFINITY)]);
                let set = if let Some(Value::Floats(set)) = domain { &**set } else { &all };
                match (set.0[0].0, set.0[set.0.len() - 1].1) {
                    (min, max) if min == max => Value::Float(min),
                    (min, max) => FloatSum::from(self.flat.model.new_float(min, max)).into(),
                }
            }
            _ => self.flat.new_lit().into(),
        };
        let has_gaps = |domain: &&Value| {
            matches!(domain, Value::Floats(set) if set.0.len() > 1) || ty.kind == Kind::Bool
        };
        if let Some(domain) = domain.filter(has_gaps) {
            let inside = self.is_member(&value, domain)?;
            self.flat.require(inside);
        }
        if !ty.opt {
            return Ok(value);
        }
        // An absent variable is pinned, so that it is one solution and not many.
        let pin = match (domain, &value) {
            (Some(Value::Floats(set)), _) => Value::Float(0.0_f64.clamp(set.0[0].0, set.0[0].1)),
            (Some(Value::Set(set)), _) => Value::Int(set.max().min(0).max(set.min())),
            (_, Value::FloatSum(_)) => Value::Float(0.0),
            _ => Value::Bool(false),
        };
        let (occurs, pinned) = (self.flat.new_lit(), self.equal(&value, &pin)?);
        self.flat.require_any(vec![occurs, pinned]);
        Ok(Value::optional(occurs, value))
    }

    fn hold_to_cardinality(&mut self, set: &Value, cardinality: Option<&Expr>) -> Result<()> {
        let Some(cardinality) = cardinality else { return Ok(()) };
        let (size, wanted) = (self.cardinality(set)?, self.eval(cardinality)?);
        let holds = if cardinality.ty.is_set() {
            self.is_member(&size, &wanted)
        } else {
            self.equal(&size, &wanted)
        }?;
        self.assume(holds, |_| "this set cannot have its declared cardinality".into())
    }

    /// Holds a value to the domains and index sets of its declaration.
    pub(super) fn conform(
        &mut self,
        declaration: &Declaration,
        shape: &Shape,
        ty: &Type,
        value: Value,
    ) -> Result<Value> {
        match (shape, &value) {
            (_, Value::Unknown) if ty.var => self.create(declaration, shape, ty),
            (Shape::Any, Value::Array(array))
                if ty.element().opt && array.items.contains(&Value::Unknown) =>
            {
                array.map(|item| self.conform(declaration, shape, ty.element(), item.clone()))
            }
            (Shape::Scalar { domain, cardinality }, _) => {
                let value = match domain {
                    Some(domain) => self.eval(domain).and_then(|domain| {
                        self.hold_to_domain(&|_| declaration.name.to_string(), &domain, ty, &value)
                    })?,
                    None => value,
                };
                self.hold_to_cardinality(&value, cardinality.as_deref())?;
                Ok(value)
            }
            (Shape::Struct(shapes), Value::Struct(fields)) => {
                let parts = shapes.iter().zip(ty.fields()).zip(&**fields);
                let fields =
                    parts.map(|((shape, ty), field)| self.conform(declaration, shape, ty, field.clone()));
                fields.collect::<Result<_>>().map(Value::Struct)
            }
            (Shape::Array(dimensions, item), Value::Array(array)) => {
                let ranges = self.declared_ranges(declaration, dimensions, array, ty)?;
                let domain = self.common_domain(dimensions, item)?;
                let is_inside = |item: &Value| matches!((item, &domain), (Value::Int(it), Some(Value::Set(set))) if set.contains(*it));
                if matches!(**item, Shape::Any) && !ty.element().opt || array.items.iter().all(is_inside) {
                    return Ok(if ranges == array.ranges {
                        value
                    } else {
                        Value::array(ranges, array.items.clone())
                    });
                }
                let mut items = Vec::with_capacity(array.items.len());
                for (position, value) in array.items.iter().enumerate() {
                    self.bind_indices(dimensions, &ranges, position);
                    items.push(match &domain {
                        Some(domain) if *value != Value::Unknown => {
                            let name =
                                |this: &mut Self| this.item_name(&declaration.name, ty, &ranges, position);
                            self.hold_to_domain(&name, domain, ty.element(), value)?
                        }
                        _ => self.conform(declaration, item, ty.element(), value.clone())?,
                    });
                }
                Ok(Value::array(ranges, items))
            }
            _ => Ok(value),
        }
    }

    /// The index sets that an array has under its declaration.
    fn declared_ranges(
        &mut self,
        declaration: &Declaration,
        dimensions: &[Dimension],
        array: &Array,
        ty: &Type,
    ) -> Result<Vec<Range>> {
        let (mut ranges, mut open) = (array.ranges.clone(), Vec::new());
        for (at, dimension) in dimensions.iter().enumerate() {
            let Some(indices) = &dimension.indices else {
                open.push(at);
                continue;
            };
            ranges[at] = match self.eval(indices)?.as_set()? {
                set if set.min() == 1 && set.max() == INFINITY => {
                    open.push(at);
                    Range::up_to(ranges[at].len())
                }
                set => Range::of(set).map_err(|fault| fault.at(indices.span))?,
            };
        }
        if let Indexing::Labelled(labelled) = declaration.indexing {
            let pairs = ranges.iter().zip(&array.ranges).zip(ty.indices()).enumerate();
            for (_, ((declared, given), tag)) in
                pairs.filter(|it| ty == &declaration.ty && labelled >> it.0.min(63) & 1 == 1)
            {
                let stray = |a: &Range, b: &Range| (a.first..=a.last).find(|&it| !b.contains(it));
                if let Some(index) = stray(given, declared) {
                    fail!(
                        "`{}` has the label `{}`, which is none of its indices",
                        declaration.name,
                        self.shown_int(index, tag)
                    );
                } else if let Some(index) = stray(declared, given) {
                    fail!("there is no value for `{}` in `{}`", self.shown_int(index, tag), declaration.name);
                }
            }
        }
        // The dimensions whose sizes the lists of the data state.
        let stated = match declaration.indexing {
            Indexing::Filled => array.ranges.iter().rposition(|it| it.len() != 1).unwrap_or(0),
            _ => ranges.len(),
        };
        open.retain(|&at| at >= stated);
        if let [only] = open[..] {
            ranges[only] = Range::up_to(1);
            ranges[only] = Range::up_to(array.items.len() / item_count(&ranges)?.max(1));
        }
        let is_reindexed = declaration.indexing != Indexing::Own;
        let fits =
            open.len() < 2 && ranges.iter().zip(&array.ranges).take(stated).all(|(a, b)| a.len() == b.len());
        let same_size = item_count(&ranges)? == array.items.len();
        // An empty literal suits any empty shape, but an indexed comprehension has a shape of its own.
        let states_indices = matches!(declaration.value.as_ref().map(|it| &it.op), Some(Op::Comprehension(it)) if it.key.is_some());
        let all_empty = ranges.iter().any(|range| range.len() == 0)
            && array.items.is_empty()
            && (!states_indices || ranges.iter().zip(&array.ranges).all(|(a, b)| a.len() == b.len()));
        if ranges == array.ranges || all_empty || (is_reindexed && same_size && fits) {
            return Ok(ranges);
        }
        let list = |ranges: &[Range]| {
            ranges.iter().map(|it| format!("{}..{}", it.first, it.last)).collect::<Vec<_>>().join(", ")
        };
        let (name, declared) = (&declaration.name, list(&ranges));
        let fault = Fault::new(format!(
            "`{name}` is declared over [{declared}], but its value is over [{}]",
            list(&array.ranges)
        ));
        Err(if same_size && !is_reindexed {
            fault.hint(format!("`array{}d({declared}, …)` gives it those indices", ranges.len()))
        } else {
            fault
        })
    }

    fn hold_to_domain(
        &mut self,
        name: &dyn Fn(&mut Self) -> String,
        domain: &Value,
        ty: &Type,
        value: &Value,
    ) -> Result<Value> {
        let outside = |this: &mut Self| {
            let (value, domain) =
                (this.shown(value, ty), this.shown(domain, &Type::set(ty.element().clone())));
            format!("the value {value:.80} of `{}` is outside its domain {domain:.80}", name(this))
        };
        let inside = match (value, domain) {
            (Value::Var(_) | Value::Linear(_), Value::Set(set)) if self.root && self.flat.folds() => {
                let x = self.var(value)?;
                return self.confine(x, set, outside).map(Value::Var);
            }
            (Value::SetVar(_), _) => {
                let inside = self.is_subset(value, domain)?;
                self.assume(inside, outside)?;
                let kept =
                    value.as_members()?.iter().copied().filter(|it| has(domain, it.0) == Lit::TRUE).collect();
                return Ok(Value::set_var(kept));
            }
            (Value::Set(_) | Value::Floats(_), _) => self.is_subset(value, domain)?,
            _ => self.is_member(value, domain)?,
        };
        self.assume(inside, outside)?;
        Ok(value.clone())
    }
}
