//! Pairs the model's variables with the values of a warm start. What has no partner is left open.

use fd_solver::{Domain, IntVar};
use rustc_hash::FxHashMap;
use serde_json::Value as Json;

use super::{Evaluator, Global, Remark};
use crate::error::{Fault, Result};
use crate::flat::Lit;
use crate::start::{Start, label};
use crate::types::{Kind, Tag, Type};
use crate::value::{Range, Value};

impl Evaluator<'_> {
    /// Adds what it takes for a variable to have a value. A float is left to follow from the integers.
    pub fn wish(&mut self, variable: &Value, value: &Value, wishes: &mut Vec<(IntVar, i64)>) -> Result<()> {
        let (occurs, Some(variable)) = variable.split() else { return Ok(()) };
        // One more value, below the others, may stand for absence.
        let absence = match variable {
            Value::Var(x) => Some((*x, self.flat.model.bounds(*x).0)),
            _ => None,
        };
        match absence
            .filter(|&(x, least)| occurs != Lit::TRUE && occurs == self.flat.lit(x.at_least(least + 1)))
        {
            Some(absence) => wishes.extend((*value == Value::Absent).then_some(absence)),
            None if occurs == Lit::TRUE => {}
            None => wishes.push((self.flat.indicator(occurs), (*value != Value::Absent).into())),
        }
        match (variable, value) {
            (Value::SetVar(members), Value::Set(set)) => {
                wishes.extend(
                    members.iter().map(|&(it, lit)| (self.flat.indicator(lit), set.contains(it).into())),
                );
            }
            (_, Value::Int(_) | Value::Bool(_)) if !variable.is_float() => {
                wishes.push((self.var(variable)?, value.as_int()?));
            }
            _ => {}
        }
        Ok(())
    }

    /// The values for the decision variables. Those that are defined by others count only if there is nothing else, as a
    /// change to the data would have changed them.
    pub fn warm_start(&mut self, Start { values, file }: &Start) -> Result<Vec<(IntVar, i64)>> {
        let globals = &self.program.globals;
        let mut named = Vec::new();
        for (name, given) in values.iter().filter(|it| !it.0.starts_with('_') && !it.0.contains('@')) {
            match globals.iter().position(|it| *it.declaration.name == **name) {
                Some(id) => named.extend(globals[id].declaration.ty.is_var().then_some((id, given))),
                None => {
                    self.caution(format!("the warm start in {file} has `{name}`, which the model does not"));
                }
            }
        }
        if named.is_empty()
            && values.keys().all(|name| !globals.iter().any(|it| *it.declaration.name == **name))
        {
            return Err(Fault::new(format!("the warm start in {file} has none of the model's variables")));
        } else if named.is_empty() {
            self.caution(format!("the warm start in {file} has only parameters"));
        }
        let has_decisions = named.iter().any(|it| globals[it.0].is_decision);
        named.retain(|it| globals[it.0].is_decision || !has_decisions);
        named.sort_unstable_by_key(|it| it.0);
        let mut matcher = Matcher { ev: self, cases: FxHashMap::default(), wishes: Vec::new(), misfits: 0 };
        for (id, given) in named {
            let (Global::Done(variable), declaration) =
                (matcher.ev.globals[id].clone(), &globals[id].declaration)
            else {
                continue;
            };
            matcher.pair(&variable, &declaration.ty, given)?;
            if std::mem::take(&mut matcher.misfits) > 0 {
                let name = &declaration.name;
                matcher
                    .ev
                    .caution(format!("some values for `{name}` in {file} do not fit it, and are left out"));
            }
        }
        Ok(matcher.wishes)
    }

    fn caution(&self, message: String) {
        (self.remark)(Remark::Warning(Fault::new(message)));
    }
}

struct Matcher<'m, 'p> {
    ev: &'m mut Evaluator<'p>,
    /// By enum and by the text of a case.
    cases: FxHashMap<usize, FxHashMap<String, i64>>,
    wishes: Vec<(IntVar, i64)>,
    misfits: usize,
}

impl Matcher<'_, '_> {
    fn int(&mut self, given: &Json, tag: &Tag) -> Option<i64> {
        let text = label(given);
        let (Tag::Enum(id), Err(_)) = (tag, text.parse::<i64>()) else {
            return text.trim_end_matches(".0").parse().ok();
        };
        if !self.cases.contains_key(id) {
            let all = self.ev.layout(*id).ok()?.cases.clone();
            let named = all.as_set().ok()?.values().map(|it| (label(&self.ev.shown_int(it, tag).into()), it));
            self.cases.insert(*id, named.collect());
        }
        self.cases[id].get(&text).copied()
    }

    fn value(&mut self, given: &Json, ty: &Type) -> Option<Value> {
        Some(match (given, &ty.kind) {
            (Json::Null, _) => Value::Absent,
            (Json::Bool(truth), _) => Value::Bool(*truth),
            (Json::Number(_), Kind::Float) => Value::Unknown,
            (_, Kind::Set(member)) => {
                let ends = |it: &Json| {
                    if it.is_array() { [it[0].clone(), it[1].clone()] } else { [it.clone(), it.clone()] }
                };
                let members = given.get("set").unwrap_or(given).as_array()?.iter().map(ends);
                let ranges = members.filter_map(|ends| {
                    let [min, max] = ends.map(|end| self.int(&end, &member.tag()));
                    min.zip(max).filter(|range| {
                        range.0 <= range.1 && range.0.abs_diff(0).max(range.1.abs_diff(0)) < 1 << 60
                    })
                });
                Domain::from_intervals(ranges.collect::<Vec<_>>()).into()
            }
            _ => Value::Int(self.int(given, &ty.tag())?),
        })
    }

    fn pair(&mut self, variable: &Value, ty: &Type, given: &Json) -> Result<()> {
        match (variable, &ty.kind) {
            _ if !ty.is_var() || given.as_object().is_some_and(serde_json::Map::is_empty) => {}
            (Value::Array(array), _) => self.pair_items(&array.ranges, &array.items, ty, given)?,
            (Value::Struct(fields), Kind::Struct(types, names)) => {
                for (at, (field, ty)) in fields.iter().zip(&**types).enumerate() {
                    let given = names.as_ref().map_or(given.get(at), |names| given.get(&*names[at]));
                    given.into_iter().try_for_each(|given| self.pair(field, ty, given))?;
                }
            }
            _ => match self.value(given, ty) {
                Some(value) => self.ev.wish(variable, &value, &mut self.wishes)?,
                None => self.misfits += 1,
            },
        }
        Ok(())
    }

    /// The `ranges` are the last dimensions of an array of type `ty`. A list goes by position, and an object by label.
    fn pair_items(&mut self, ranges: &[Range], items: &[Value], ty: &Type, given: &Json) -> Result<()> {
        let [range, inner @ ..] = ranges else { return self.pair(&items[0], ty.element(), given) };
        let (tag, width) =
            (&ty.indices()[ty.indices().len() - ranges.len()], items.len() / range.len().max(1));
        let is_row = |given: &Json| match given {
            Json::Array(_) => ty.element().fields().is_empty() || given[0].is_array(),
            Json::Object(row) => {
                ty.element().fields().is_empty()
                    && !["set", "e"].iter().any(|key| row.contains_key(*key))
                    && !row.is_empty()
            }
            _ => false,
        };
        let rows: Vec<(Option<i64>, &Json)> = match given {
            _ if items.is_empty() => Vec::new(),
            // In a flat list only the first dimension can be told to have changed.
            Json::Array(flat) if !inner.is_empty() && !flat.iter().any(is_row) && flat.len() % width == 0 => {
                return items
                    .iter()
                    .zip(flat)
                    .try_for_each(|(item, given)| self.pair(item, ty.element(), given));
            }
            Json::Array(rows) => (range.first..).map(Some).zip(rows).collect(),
            Json::Object(rows) => {
                rows.iter().map(|(key, row)| (self.int(&key.as_str().into(), tag), row)).collect()
            }
            Json::Null => Vec::new(),
            _ => vec![(None, given)],
        };
        for (index, row) in rows {
            match index.filter(|&index| range.contains(index)) {
                Some(index) => self.pair_items(
                    inner,
                    &items[(index - range.first) as usize * width..][..width],
                    ty,
                    row,
                )?,
                None => self.misfits += 1,
            }
        }
        Ok(())
    }
}
