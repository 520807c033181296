//! Values. One that depends on variables holds the solver's handles for them.

use std::cell::Cell;
use std::hash::{Hash, Hasher};
use std::rc::Rc;

use fd_solver::{Domain, INFINITY, IntVar, LIMIT};

use crate::error::{Fault, Result, fail};
use crate::flat::{FloatSum, Linear, Lit};
use crate::syntax::ast::Name;

/// The integer `infinity`. Its negation is `-infinity`.
pub(crate) const INFINITE: i64 = i64::MAX;

/// The most items in one array.
pub(crate) const MOST_ITEMS: usize = 50_000_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Absent,
    /// A `_` whose declaration has yet to say what it ranges over.
    Unknown,
    Bool(bool),
    /// Also the case of an enum, from 1.
    Int(i64),
    Float(f64),
    Str(Rc<str>),
    /// Of integers, enum cases or Booleans.
    Set(Rc<Domain>),
    Floats(Rc<FloatSet>),
    Array(Rc<Array>),
    Struct(Rc<[Value]>),
    Ann(Rc<(Name, Vec<Value>)>),
    Lit(Lit),
    Var(IntVar),
    Linear(Rc<Linear>),
    FloatSum(Rc<FloatSum>),
    /// The possible members in order, each with whether it is one.
    SetVar(Rc<[(i64, Lit)]>),
    /// Whether it occurs, and its value if it does.
    Optional(Rc<(Lit, Value)>),
}

/// No value is ever NaN.
impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Absent | Self::Unknown | Self::Floats(_) => {}
            Self::Bool(it) => it.hash(state),
            Self::Int(it) => it.hash(state),
            Self::Float(it) => (it + 0.0).to_bits().hash(state),
            Self::Str(it) => it.hash(state),
            Self::Set(it) => it.hash(state),
            Self::Array(it) => it.items.hash(state),
            Self::Struct(it) => it.hash(state),
            Self::Ann(it) => it.hash(state),
            Self::Lit(it) => it.hash(state),
            Self::Var(it) => it.hash(state),
            Self::Linear(it) => it.hash(state),
            Self::FloatSum(it) => it.terms.iter().for_each(|term| term.1.hash(state)),
            Self::SetVar(it) => it.hash(state),
            Self::Optional(it) => it.hash(state),
        }
    }
}

/// The indices of one dimension of an array, both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Range {
    pub first: i64,
    pub last: i64,
}

impl Range {
    pub fn up_to(length: usize) -> Self {
        Self { first: 1, last: length as i64 }
    }

    /// The range that an index set is.
    pub fn of(set: &Domain) -> Result<Self> {
        match *set.intervals() {
            [] => Ok(Self::up_to(0)),
            [(first, last)] if set.size().is_some() => Ok(Self { first, last }),
            [_] => fail!("an index set must be finite"),
            _ => fail!("an index set must have no gaps"),
        }
    }

    pub fn len(self) -> usize {
        (self.last - self.first + 1).max(0) as usize
    }

    pub fn contains(self, index: i64) -> bool {
        (self.first..=self.last).contains(&index)
    }

    pub fn set(self) -> Domain {
        Domain::range(self.first, self.last)
    }
}

/// The number of items in an array with these index sets, unless it is too large to build.
pub(crate) fn item_count(ranges: &[Range]) -> Result<usize> {
    match ranges.iter().fold(1_usize, |count, range| count.saturating_mul(range.len())) {
        count if count <= MOST_ITEMS => Ok(count),
        _ => Err(too_many_items()),
    }
}

pub(crate) fn too_many_items() -> Fault {
    Fault::new(format!("this array is too large: the limit is {MOST_ITEMS} items"))
}

thread_local! {
    /// The number of items in all arrays that exist. Values never leave their thread.
    static LIVE_ITEMS: Cell<usize> = const { Cell::new(0) };
}

/// Refuses to go on once arrays would soon fill memory, as those of an endless recursion do.
#[inline]
pub(crate) fn check_live_items() -> Result<()> {
    const MOST_LIVE_ITEMS: usize = 100_000_000;
    if LIVE_ITEMS.get() > MOST_LIVE_ITEMS {
        fail!("the arrays of this model hold over {MOST_LIVE_ITEMS} items at once");
    }
    Ok(())
}

/// Made by [`Value::array`], which counts its items.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Array {
    pub ranges: Vec<Range>,
    /// In row-major order.
    pub items: Vec<Value>,
}

impl Drop for Array {
    fn drop(&mut self) {
        LIVE_ITEMS.set(LIVE_ITEMS.get() - self.items.capacity());
    }
}

impl Array {
    /// The index in one dimension of the item at `position`.
    pub fn index_at(ranges: &[Range], dimension: usize, position: usize) -> i64 {
        let stride: usize = ranges[dimension + 1..].iter().map(|range| range.len()).product();
        ranges[dimension].first + (position / stride % ranges[dimension].len()) as i64
    }

    /// An array of the same shape.
    pub fn map(&self, function: impl FnMut(&Value) -> Result<Value>) -> Result<Value> {
        Ok(Value::array(self.ranges.clone(), self.items.iter().map(function).collect::<Result<_>>()?))
    }

    /// An array of items that come with their indices, which have to fill a box exactly.
    pub fn keyed(dimensions: usize, mut entries: Vec<(Vec<i64>, Value)>) -> Result<Value> {
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        let range = |dimension: usize| Range::of(&set_of(entries.iter().map(|entry| entry.0[dimension]))?);
        let ranges: Vec<_> = (0..dimensions).map(range).collect::<Result<_>>()?;
        if item_count(&ranges)? != entries.len() || entries.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            fail!("the indices of this array must fill a rectangle, each exactly once");
        }
        Ok(Value::array(ranges, entries.into_iter().map(|entry| entry.1).collect()))
    }
}

/// An integer as the end of an interval of a set.
pub(crate) fn set_end(value: i64) -> Result<i64> {
    match value.unsigned_abs() {
        size if size <= LIMIT as u64 => Ok(value),
        size if size == INFINITE as u64 => Ok(value.signum() * INFINITY),
        _ => Err(Fault::overflow()),
    }
}

/// The end of an interval of a set as an integer.
pub(crate) fn from_set_end(end: i64) -> i64 {
    if end.abs() >= INFINITY { end.signum() * INFINITE } else { end }
}

pub(crate) fn set_of(members: impl Iterator<Item = i64>) -> Result<Domain> {
    members.map(set_end).collect()
}

/// The members of a set that is small enough to list.
pub(crate) fn members(set: &Domain) -> Result<impl DoubleEndedIterator<Item = i64> + '_> {
    match set.size() {
        None => Err(Fault::new("an infinite set cannot be listed").hint("give the variables in it bounds")),
        Some(size) if size > MOST_ITEMS as u64 => Err(too_many_items()),
        Some(_) => Ok(set.values()),
    }
}

/// Disjoint closed intervals, ascending.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct FloatSet(pub Vec<(f64, f64)>);

impl FloatSet {
    pub fn new(intervals: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let mut list: Vec<_> = intervals.into_iter().filter(|(min, max)| min <= max).collect();
        list.sort_by(|a, b| a.0.total_cmp(&b.0));
        list.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1;
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self(list)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self::new(self.0.iter().flat_map(|a| other.0.iter().map(|b| (a.0.max(b.0), a.1.min(b.1)))))
    }

    pub fn is_discrete(&self) -> bool {
        self.0.iter().all(|(min, max)| min == max)
    }
}

pub(crate) fn to_float(value: i64) -> f64 {
    if value.unsigned_abs() == INFINITE as u64 { value as f64 * f64::INFINITY } else { value as f64 }
}

fn not_fixed() -> Fault {
    Fault::new("this value must be known before solving, but it depends on variables")
}

impl Value {
    pub fn array(ranges: Vec<Range>, items: Vec<Value>) -> Self {
        LIVE_ITEMS.set(LIVE_ITEMS.get() + items.capacity());
        Self::Array(Rc::new(Array { ranges, items }))
    }

    pub fn list(items: Vec<Value>) -> Self {
        Self::array(vec![Range::up_to(items.len())], items)
    }

    pub fn optional(occurs: Lit, value: Value) -> Self {
        match occurs.as_constant() {
            Some(true) => value,
            Some(false) => Self::Absent,
            None => Self::Optional(Rc::new((occurs, value))),
        }
    }

    /// A set variable, or the set if all of its members are certain.
    pub fn set_var(mut members: Vec<(i64, Lit)>) -> Self {
        members.retain(|member| member.1 != Lit::FALSE);
        if members.iter().all(|member| member.1 == Lit::TRUE) {
            return members.iter().map(|member| member.0).collect::<Domain>().into();
        }
        Self::SetVar(members.into())
    }

    /// Whether it occurs, and its value unless it is surely absent.
    pub fn split(&self) -> (Lit, Option<&Value>) {
        match self {
            Self::Absent => (Lit::FALSE, None),
            Self::Optional(parts) => (parts.0, Some(&parts.1)),
            _ => (Lit::TRUE, Some(self)),
        }
    }

    #[inline]
    pub fn as_int(&self) -> Result<i64> {
        match self {
            Self::Int(value) => Ok(*value),
            Self::Bool(truth) => Ok(i64::from(*truth)),
            _ => Err(not_fixed()),
        }
    }

    pub fn as_float(&self) -> Result<f64> {
        match self {
            Self::Float(value) => Ok(*value),
            _ => self.as_int().map(to_float),
        }
    }

    pub fn as_str(&self) -> Result<&str> {
        if let Self::Str(text) = self { Ok(text) } else { Err(not_fixed()) }
    }

    pub fn as_set(&self) -> Result<&Domain> {
        if let Self::Set(set) = self { Ok(set) } else { Err(not_fixed()) }
    }

    pub fn as_array(&self) -> Result<&Array> {
        if let Self::Array(array) = self { Ok(array) } else { Err(not_fixed()) }
    }

    /// The items of this array under other index sets.
    pub fn reshaped(&self, ranges: Vec<Range>) -> Result<Value> {
        let (array, count) = (self.as_array()?, item_count(&ranges)?);
        if count != array.items.len() {
            fail!("the index sets have room for {count} items, but the array has {}", array.items.len());
        }
        Ok(if ranges == array.ranges { self.clone() } else { Self::array(ranges, array.items.clone()) })
    }

    /// The items of an array or the fields of a struct.
    pub fn parts(&self) -> &[Value] {
        match self {
            Self::Array(array) => &array.items,
            Self::Struct(fields) => fields,
            _ => &[],
        }
    }

    pub fn as_lit(&self) -> Result<Lit> {
        match self {
            Self::Bool(truth) => Ok((*truth).into()),
            Self::Lit(lit) => Ok(*lit),
            _ => Err(not_fixed()),
        }
    }

    /// The possible members of a set or a set variable.
    pub fn as_members(&self) -> Result<Rc<[(i64, Lit)]>> {
        match self {
            Self::SetVar(members) => Ok(members.clone()),
            _ => Ok(members(self.as_set()?)?.map(|member| (member, Lit::TRUE)).collect()),
        }
    }

    pub fn as_float_sum(&self) -> Result<FloatSum> {
        match self {
            Self::FloatSum(sum) => Ok((**sum).clone()),
            _ => Ok(FloatSum { terms: Vec::new(), constant: self.as_float()? }),
        }
    }

    pub fn is_float(&self) -> bool {
        matches!(self, Self::Float(_) | Self::FloatSum(_))
    }

    /// This value with `function` applied to each part that is neither an array nor a struct.
    pub fn map_leaves(&self, function: &mut dyn FnMut(&Value) -> Result<Value>) -> Result<Value> {
        match self {
            Self::Array(array) => array.map(|item| item.map_leaves(function)),
            Self::Struct(fields) => Ok(Self::Struct(
                fields.iter().map(|field| field.map_leaves(function)).collect::<Result<_>>()?,
            )),
            _ => function(self),
        }
    }
}

impl From<Lit> for Value {
    #[inline]
    fn from(lit: Lit) -> Self {
        lit.as_constant().map_or(Self::Lit(lit), Self::Bool)
    }
}

impl From<IntVar> for Value {
    fn from(x: IntVar) -> Self {
        x.as_constant().map_or(Self::Var(x), Self::Int)
    }
}

impl From<Linear> for Value {
    fn from(linear: Linear) -> Self {
        if linear.terms.is_empty() {
            return Self::Int(linear.constant);
        }
        linear.as_view().map_or_else(|| Self::Linear(Rc::new(linear)), Self::Var)
    }
}

impl From<FloatSum> for Value {
    fn from(sum: FloatSum) -> Self {
        if sum.terms.is_empty() { Self::Float(sum.constant) } else { Self::FloatSum(Rc::new(sum)) }
    }
}

impl From<Domain> for Value {
    fn from(set: Domain) -> Self {
        Self::Set(Rc::new(set))
    }
}

impl From<FloatSet> for Value {
    fn from(set: FloatSet) -> Self {
        Self::Floats(Rc::new(set))
    }
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Str(text.into())
    }
}
