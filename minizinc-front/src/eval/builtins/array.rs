//! Arrays.

use std::cmp::Ordering;

use fd_solver::Domain;

use super::{Builtin, Call, Evaluator, builtin};
use crate::error::{Fault, Result, fail};
use crate::eval::bounded;
use crate::eval::compare::{fixed_order, same_shape};
use crate::eval::comprehension::key_of;
use crate::types::Kind;
use crate::value::{Array, MOST_ITEMS, Range, Value, check_length, item_count, too_many_items};

/// One entry for each dimension of each number of dimensions.
macro_rules! index_set {
    ($name:literal, $indices:literal) => {
        builtin($name, concat!("[", $indices, "] any $T -> {$$E}"), index_set)
    };
}

pub(super) const TABLE: &[Builtin] = &[
    builtin("length", "[] any $T -> int", |_, call| Ok(Value::Int(call[0].parts().len() as i64))),
    builtin("++", "string, string -> string | [$$E] any $T, [$$F] any $T -> [int] any $T", concatenate),
    index_set!("index_set", "$$E"),
    index_set!("index_set_1of2", "$$E int"),
    index_set!("index_set_2of2", "int $$E"),
    index_set!("index_set_1of3", "$$E int int"),
    index_set!("index_set_2of3", "int $$E int"),
    index_set!("index_set_3of3", "int int $$E"),
    index_set!("index_set_1of4", "$$E int int int"),
    index_set!("index_set_2of4", "int $$E int int"),
    index_set!("index_set_3of4", "int int $$E int"),
    index_set!("index_set_4of4", "int int int $$E"),
    index_set!("index_set_1of5", "$$E int int int int"),
    index_set!("index_set_2of5", "int $$E int int int"),
    index_set!("index_set_3of5", "int int $$E int int"),
    index_set!("index_set_4of5", "int int int $$E int"),
    index_set!("index_set_5of5", "int int int int $$E"),
    index_set!("index_set_1of6", "$$E int int int int int"),
    index_set!("index_set_2of6", "int $$E int int int int"),
    index_set!("index_set_3of6", "int int $$E int int int"),
    index_set!("index_set_4of6", "int int int $$E int int"),
    index_set!("index_set_5of6", "int int int int $$E int"),
    index_set!("index_set_6of6", "int int int int int $$E"),
    builtin("array1d", "[] any $T -> [int] any $T", |_, call| {
        call[0].reshaped(vec![Range::up_to(call[0].parts().len())])
    }),
    builtin("array1d", "{$$A}, [] any $T -> [$$A] any $T", reshape),
    builtin("array2d", "{$$A}, {$$B}, [] any $T -> [$$A $$B] any $T", reshape),
    builtin("array3d", "{$$A}, {$$B}, {$$C}, [] any $T -> [$$A $$B $$C] any $T", reshape),
    builtin("array4d", "{$$A}, {$$B}, {$$C}, {$$D}, [] any $T -> [$$A $$B $$C $$D] any $T", reshape),
    builtin(
        "array5d",
        "{$$A}, {$$B}, {$$C}, {$$D}, {$$E}, [] any $T -> [$$A $$B $$C $$D $$E] any $T",
        reshape,
    ),
    builtin(
        "array6d",
        "{$$A}, {$$B}, {$$C}, {$$D}, {$$E}, {$$F}, [] any $T -> [$$A $$B $$C $$D $$E $$F] any $T",
        reshape,
    ),
    builtin("arrayXd", "[$X] any $U, [] any $T -> [$X] any $T", |_, call| {
        call[1].reshaped(call[0].as_array()?.ranges.clone())
    }),
    builtin(
        "index2int",
        "[$$A] any $T -> [int] any $T | [$$A $$B] any $T -> [int int] any $T | [$$A $$B $$C] any $T -> [int int int] any $T \
         | [$$A $$B $$C $$D] any $T -> [int int int int] any $T \
         | [$$A $$B $$C $$D $$E] any $T -> [int int int int int] any $T \
         | [$$A $$B $$C $$D $$E $$F] any $T -> [int int int int int int] any $T",
        |_, call| Ok(call[0].clone()),
    ),
    builtin("index_sets_agree", "[] any $T, [] any $U -> bool", |_, call| {
        Ok(Value::Bool(same_shape(call[0].as_array()?, call[1].as_array()?)))
    }),
    builtin("reverse", "[$$E] any $T -> [$$E] any $T", |_, call| {
        Ok(Value::array(call[0].as_array()?.ranges.clone(), call[0].parts().iter().rev().cloned().collect()))
    }),
    builtin("sort", "[$$E] $T -> [int] $T", |_, call| Ok(sorted(&call[0], &call[0]))),
    builtin("sort_by", "[$$E] any $T, [$$F] $U -> [int] any $T", |_, call| {
        if call[0].parts().len() != call[1].parts().len() {
            fail!("`sort_by` needs as many keys as items");
        }
        Ok(sorted(&call[0], &call[1]))
    }),
    builtin("arg_sort", "[$$E] $T -> [int] $$E", |_, call| {
        let range = call[0].as_array()?.ranges[0];
        Ok(sorted(&Value::list((range.first..=range.last).map(Value::Int).collect()), &call[0]))
    }),
    // The checker gives these two their types. The last argument is a dimension, from 0.
    builtin("hb_joined", "[] any $T, [] any $T, int -> [] any $T", joined),
    builtin("hb_selected", "[] any $T, {int}, int -> [] any $T", |_, call| {
        selected(call[0].as_array()?, call.set(1)?, call.int(2)? as usize)
    }),
    builtin("hb_sliced", "[] any $T, [int] {int} -> [int] any $T", |_, call| {
        if call[1].parts().len() != call[0].as_array()?.ranges.len() {
            fail!("a slice needs one set for each dimension of its array");
        }
        let mut cuts = call[1].parts().iter().enumerate();
        let slice = cuts
            .try_fold(call[0].clone(), |array, (at, cut)| selected(array.as_array()?, cut.as_set()?, at))?;
        slice.reshaped(vec![Range::up_to(slice.parts().len())])
    }),
    builtin("hb_keyed", "[int] $K, [int] any $T -> [int] any $T", keyed),
    builtin("hb_labelled", "[int int] any $T, [int] int, [int] int -> [int int] any $T", labelled),
];

fn index_set(_: &mut Evaluator, call: &Call) -> Result<Value> {
    let dimension = call.name.as_bytes().get("index_set_".len()).map_or(0, |digit| usize::from(digit - b'1'));
    Ok(call[0].as_array()?.ranges[dimension].set().into())
}

fn concatenate(_: &mut Evaluator, call: &Call) -> Result<Value> {
    if call.ty.kind == Kind::String {
        let parts = call.values.iter().map(Value::as_str).collect::<Result<Vec<_>>>()?;
        check_length(parts.iter().map(|part| part.len()).sum())?;
        return Ok(parts.concat().into());
    }
    if call.values.iter().map(|list| list.parts().len()).sum::<usize>() > MOST_ITEMS {
        return Err(too_many_items());
    }
    let mut ranges = call[0].as_array()?.ranges.clone();
    ranges[0] = Range::up_to(0);
    for operand in &call.values {
        let (first, inner) = operand.as_array()?.ranges.split_at(1);
        if *inner != ranges[1..] {
            fail!(
                "`++` joins arrays along their first dimension, so the others must have the same index sets"
            );
        }
        ranges[0].last += first[0].len() as i64;
    }
    bounded(Value::array(ranges, call.values.iter().map(Value::parts).collect::<Vec<_>>().concat()), call.ty)
}

/// The number of items that each index of a dimension has, between two steps of the dimensions before it.
fn stride(array: &Array, dimension: usize) -> usize {
    array.ranges[dimension + 1..].iter().map(|range| range.len()).product()
}

/// Two arrays side by side in one dimension, which is then numbered from 1.
fn joined(_: &mut Evaluator, call: &Call) -> Result<Value> {
    let (arrays, dimension) = ([call[0].as_array()?, call[1].as_array()?], call.int(2)? as usize);
    let [mut ranges, mut others] = arrays.map(|array| array.ranges.clone());
    ranges[dimension] = Range::up_to(ranges[dimension].len() + others[dimension].len());
    others[dimension] = ranges[dimension];
    if !ranges.iter().zip(&others).all(|(a, b)| a.len() == b.len()) {
        fail!("arrays that are joined in one dimension must agree in the others");
    }
    let mut items = Vec::with_capacity(item_count(&ranges)?);
    for outer in 0..ranges[..dimension].iter().map(|range| range.len()).product() {
        for array in arrays {
            let run = array.ranges[dimension].len() * stride(array, dimension);
            items.extend_from_slice(&array.items[outer * run..][..run]);
        }
    }
    bounded(Value::array(ranges, items), call.ty)
}

/// What an array has at some indices of one dimension, which is then numbered from 1.
fn selected(array: &Array, indices: &Domain, dimension: usize) -> Result<Value> {
    let whole = array.ranges[dimension].set();
    let kept = indices.intersection(&whole);
    if kept != *indices && indices.size().is_some() {
        return Err(Fault::undefined("these indices are not all in the array's index set"));
    }
    let is_kept = |&(at, _): &(usize, &Value)| kept.contains(Array::index_at(&array.ranges, dimension, at));
    let mut ranges = array.ranges.clone();
    ranges[dimension] = Range::up_to(kept.size().unwrap_or(0) as usize);
    Ok(Value::array(ranges, array.items.iter().enumerate().filter(is_kept).map(|it| it.1.clone()).collect()))
}

fn reshape(_: &mut Evaluator, call: &Call) -> Result<Value> {
    call.last()
        .reshaped((0..call.values.len() - 1).map(|at| Range::of(call.set(at)?)).collect::<Result<_>>()?)
}

/// The items in the order of their keys. Ties keep their order.
fn sorted(items: &Value, keys: &Value) -> Value {
    let mut pairs: Vec<_> = keys.parts().iter().zip(items.parts()).collect();
    pairs.sort_by(|a, b| fixed_order(a.0, b.0).unwrap_or(Ordering::Equal));
    Value::list(pairs.into_iter().map(|pair| pair.1.clone()).collect())
}

fn keyed(_: &mut Evaluator, call: &Call) -> Result<Value> {
    let items = call[1].parts().iter().cloned();
    if let [Value::Int(first)] = call[0].parts() {
        let first = crate::value::set_end(*first)?;
        return Ok(Value::array(
            vec![Range { first, last: first + items.len() as i64 - 1 }],
            items.collect(),
        ));
    }
    let keys = call[0].parts().iter().map(key_of).collect::<Result<Vec<_>>>()?;
    if keys.len() != items.len() {
        fail!("give an index to every item of this array");
    }
    Array::keyed(call.ty.indices().len(), keys.into_iter().zip(items).collect())
}

fn labelled(_: &mut Evaluator, call: &Call) -> Result<Value> {
    let (matrix, labels) = (call[0].as_array()?, [call.ints(1)?, call.ints(2)?]);
    let entry = |(position, item): (usize, &Value)| {
        let index = |dimension: usize| {
            let plain = Array::index_at(&matrix.ranges, dimension, position);
            labels[dimension].get(plain as usize - 1).copied().unwrap_or(plain)
        };
        (vec![index(0), index(1)], item.clone())
    };
    Array::keyed(2, matrix.items.iter().enumerate().map(entry).collect())
}
