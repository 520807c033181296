//! Items and slices of arrays, and fields of tuples and records.

use std::ops::RangeInclusive;
use std::rc::Rc;

use fd_solver::Domain;

use super::{Evaluator, Global};
use crate::error::{Fault, Result};
use crate::flat::{Lit, Lookup, shifted};
use crate::ir::{Cut, Expr, Op};
use crate::types::{Kind, Tag, Type};
use crate::value::{Array, Range, Value, item_count};

/// So many numbers are worth keeping for the next time that variables index them, and so many such boxes are kept.
const LARGE_BOX: usize = 4096;
const MOST_BOXES: usize = 8;

/// The part of an array of numbers that some indices can reach, by the offsets of each.
pub(super) struct Reach {
    array: Rc<Array>,
    offsets: Vec<RangeInclusive<usize>>,
    lookup: Lookup,
}

pub(super) fn field(whole: &Value, at: usize) -> Result<Value> {
    match whole {
        Value::Array(array) => array.map(|item| field(item, at)),
        Value::Struct(fields) => Ok(fields[at].clone()),
        _ => Ok(Value::Absent),
    }
}

impl Evaluator<'_> {
    pub(super) fn access(&mut self, array: &Expr, indices: &[Expr], ty: &Type) -> Result<Value> {
        if let Some(item) = self.peek_item(array, indices) {
            return Ok(item.clone());
        }
        let (read, whole, tags) = (self.reads.len(), self.eval(array)?, array.ty.indices());
        let is_watched = matches!(array.op, Op::Global(_)) && self.reads.len() > read;
        let array = whole.as_array()?;
        if indices.iter().any(|index| index.ty.var || index.ty.opt) {
            let indices = self.eval_all(indices)?;
            return self.item(array, tags, &indices, ty);
        }
        let mut position = 0;
        for (dimension, (index, range)) in indices.iter().zip(&array.ranges).enumerate() {
            let index = self.int(index)?;
            if !range.contains(index) {
                return Err(Fault::undefined(self.out_of_bounds(Some(index), *range, &tags[dimension])));
            }
            position = position * range.len() + (index - range.first) as usize;
        }
        if is_watched {
            self.reads[read].1 = Some(position);
        }
        Ok(array.items[position].clone())
    }

    /// The value of a name or of an item, if it is there for the taking. Inner loops spend their time here.
    #[inline]
    pub(super) fn peek<'v>(&'v self, expr: &'v Expr) -> Option<&'v Value> {
        match &expr.op {
            Op::Local(slot) => Some(self.local(*slot)),
            Op::Constant(value) => Some(value),
            Op::Global(id) => {
                if let Global::Done(value) = &self.globals[*id] {
                    Some(value)
                } else {
                    None
                }
            }
            Op::Access(array, indices) => self.peek_item(array, indices),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn peek_int(&self, expr: &Expr) -> Option<i64> {
        if let Value::Int(value) = self.peek(expr)? { Some(*value) } else { None }
    }

    fn peek_item<'v>(&'v self, array: &'v Expr, indices: &[Expr]) -> Option<&'v Value> {
        let (Value::Array(array), mut position) = (self.peek(array)?, 0) else { return None };
        for (index, range) in indices.iter().zip(&array.ranges) {
            let index = self.peek_int(index).filter(|&index| range.contains(index))?;
            position = position * range.len() + (index - range.first) as usize;
        }
        array.items.get(position)
    }

    #[cold]
    fn out_of_bounds(&mut self, index: Option<i64>, range: Range, tag: &Tag) -> String {
        let index = index.map_or("variable".into(), |index| self.shown_int(index, tag));
        let (first, last) = (self.shown_int(range.first, tag), self.shown_int(range.last, tag));
        format!("the index {index} is outside the array's index set {first}..{last}")
    }

    /// The item at indices that may be variables, or absent.
    fn item(&mut self, array: &Rc<Array>, tags: &[Tag], indices: &[Value], ty: &Type) -> Result<Value> {
        let occurs = self.flat.and(indices.iter().map(|index| index.split().0).collect());
        let present: Option<Vec<_>> = indices.iter().map(|index| index.split().1).collect();
        let Some(present) = present else { return Ok(Value::Absent) };
        if occurs == Lit::TRUE {
            return self.present_item(array, tags, &present, ty);
        }
        let attempt = self.attempt(|this| this.present_item(array, tags, &present, ty))?;
        let (item, defined) = attempt.unwrap_or((Value::Absent, Lit::FALSE));
        let condition = self.flat.implies(occurs, defined);
        self.assume(condition, |_| "an index is outside the array's index set".into())?;
        let (item_occurs, item) = item.split();
        Ok(Value::optional(self.flat.both(occurs, item_occurs), item.cloned().unwrap_or(Value::Absent)))
    }

    fn present_item(
        &mut self,
        array: &Rc<Array>,
        tags: &[Tag],
        indices: &[&Value],
        ty: &Type,
    ) -> Result<Value> {
        // Only the box that the indices can reach is passed on.
        let (mut offsets, mut open) = (Vec::new(), Vec::new());
        for ((index, &range), tag) in indices.iter().zip(&array.ranges).zip(tags) {
            let x = self.var(index)?;
            let x =
                self.confine(x, &range.set(), |this| this.out_of_bounds(this.flat.fixed(x), range, tag))?;
            let (min, max) = self.flat.model.bounds(x);
            offsets.push((min - range.first) as usize..=(max - range.first) as usize);
            if min < max {
                open.iter_mut().for_each(|(stride, _)| *stride *= max - min + 1);
                open.push((1, shifted(x, -min)?));
            }
        }
        let position = match open[..] {
            [] => 0.into(),
            [(_, index)] => index,
            _ => self.flat.position(&open)?,
        };
        if let Some(known) =
            self.reaches.iter().find(|it| Rc::ptr_eq(&it.array, array) && it.offsets == offsets)
        {
            return Ok(self.flat.look_up(position, &known.lookup).into());
        }
        let mut positions = vec![0];
        for (offsets, range) in offsets.iter().zip(&array.ranges) {
            positions = positions
                .iter()
                .flat_map(|&at| offsets.clone().map(move |it| at * range.len() + it))
                .collect();
        }
        let items: Vec<_> = positions.iter().map(|&at| &array.items[at]).collect();
        let are_numbers =
            || matches!(ty.kind, Kind::Int(_)) && items.iter().all(|it| matches!(it, Value::Int(_)));
        if items.len() < LARGE_BOX || open.len() < 2 || !are_numbers() {
            return self.select(position, &items, ty);
        }
        let numbers = items.iter().map(|item| self.var(item)).collect::<Result<_>>()?;
        self.reaches.truncate(MOST_BOXES - 1);
        self.reaches.insert(0, Reach { array: array.clone(), offsets, lookup: self.flat.lookup(numbers) });
        Ok(self.flat.look_up(position, &self.reaches[0].lookup).into())
    }

    pub(super) fn slice(&mut self, array: &Expr, cuts: &[Cut], ty: &Type) -> Result<Value> {
        let (whole, tags) = (self.eval(array)?, array.ty.indices());
        let array = whole.as_array()?;
        let (mut indices, mut kept, mut ranges) = (Vec::new(), Vec::new(), Vec::new());
        for (dimension, (cut, &whole)) in cuts.iter().zip(&array.ranges).enumerate() {
            let set = match cut {
                Cut::Index(index) => {
                    indices.push(self.eval(index)?);
                    continue;
                }
                Cut::Set(set) => match self.eval(set)?.as_set()? {
                    unbounded if unbounded.size().is_none() => unbounded.intersection(&whole.set()),
                    set => set.clone(),
                },
                Cut::Range(ends) => {
                    let [(low, skipped), (high, dropped)] = &**ends;
                    let low = low.as_ref().map_or(Ok(whole.first), |low| self.int(low))?;
                    let high = high.as_ref().map_or(Ok(whole.last), |high| self.int(high))?;
                    Domain::range(low.saturating_add(*skipped), high.saturating_sub(*dropped))
                }
            };
            let range = Range::of(&set)?;
            if let Some(end) =
                [range.first, range.last].into_iter().find(|&end| range.len() > 0 && !whole.contains(end))
            {
                return Err(Fault::undefined(self.out_of_bounds(Some(end), whole, &tags[dimension])));
            }
            indices.push(Value::Absent);
            kept.push(dimension);
            ranges.push(range);
        }
        let mut items = Vec::with_capacity(item_count(&ranges)?);
        for position in 0..item_count(&ranges)? {
            for (at, &dimension) in kept.iter().enumerate() {
                indices[dimension] = Value::Int(Array::index_at(&ranges, at, position));
            }
            let fixed = indices.iter().zip(&array.ranges).try_fold(0, |at, (index, range)| match index {
                Value::Int(index) if range.contains(*index) => {
                    Some(at * range.len() + (index - range.first) as usize)
                }
                _ => None,
            });
            items.push(match fixed {
                Some(at) => array.items[at].clone(),
                None => self.item(array, tags, &indices, ty.element())?,
            });
        }
        Ok(Value::array(ranges, items))
    }
}
