//! FlatZinc in its JSON form, read into the same items as its text.

use std::fmt;

use rustc_hash::FxHashMap;
use serde_json::Value as Json;
use serde_json::value::RawValue;

use super::flatzinc::{Base, Constraint, Declaration, FlatZinc, Term};
use crate::error::{Fault, Result, fail};
use crate::source::Span;

/// The members of an object in their order, each still as text so that it has a place.
pub(crate) struct Members<'t>(pub Vec<(String, &'t RawValue)>);

impl<'t> serde_core::Deserialize<'t> for Members<'t> {
    fn deserialize<D: serde_core::Deserializer<'t>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_map(Members(Vec::new()))
    }
}

impl<'t> serde_core::de::Visitor<'t> for Members<'t> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: serde_core::de::MapAccess<'t>>(
        mut self,
        mut map: A,
    ) -> std::result::Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

impl<'t> Members<'t> {
    fn get(&self, name: &str) -> Option<&'t RawValue> {
        self.0.iter().find(|member| member.0 == name).map(|member| member.1)
    }

    /// No data file can have a member `solve`, since that is a keyword.
    pub fn is_flatzinc(&self) -> bool {
        self.get("solve").is_some() && self.get("constraints").is_some()
    }
}

/// The place of a value that was read from `text`.
pub(crate) fn span_of(value: &RawValue, text: &str, file: u32) -> Span {
    let start = value.get().as_ptr().addr() - text.as_ptr().addr();
    Span { file, start: start as u32, end: (start + value.get().len()) as u32 }
}

struct Reader<'t> {
    text: &'t str,
    file: u32,
    declared: FxHashMap<String, usize>,
    model: FlatZinc,
}

pub(crate) fn parse<'t>(whole: &Members<'t>, text: &'t str, file: u32) -> Result<FlatZinc> {
    let mut reader = Reader { text, file, declared: FxHashMap::default(), model: FlatZinc::default() };
    for (part, are_arrays) in [("variables", false), ("arrays", true)] {
        let members = whole.get(part).map(|raw| reader.read::<Members>(raw)).transpose()?;
        for (name, raw) in members.into_iter().flat_map(|members| members.0) {
            reader.item(raw, |reader, json, span| reader.declare(name, &json, are_arrays, span))?;
        }
    }
    for (part, add) in
        [("constraints", Reader::constraint as fn(&mut _, _, _) -> _), ("output", Reader::output)]
    {
        for raw in
            whole.get(part).map(|raw| reader.read::<Vec<&RawValue>>(raw)).transpose()?.into_iter().flatten()
        {
            reader.item(raw, add)?;
        }
    }
    whole.get("solve").into_iter().try_for_each(|raw| reader.item(raw, Reader::solve))?;
    Ok(reader.model)
}

fn list(json: &Json) -> &[Json] {
    json.as_array().map_or(&[], Vec::as_slice)
}

/// A set from its list of ranges.
fn set(ranges: &Json) -> Result<Term> {
    let ends = |range: &Json| match range.as_array().map_or(std::slice::from_ref(range), Vec::as_slice) {
        [only] if only.is_number() => Ok((only.clone(), only.clone())),
        [low, high] if low.is_number() && high.is_number() => Ok((low.clone(), high.clone())),
        _ => Err(Fault::new(format!("`{:.40}` is not a range of numbers", range.to_string()))),
    };
    let ranges = ranges.as_array().ok_or_else(|| Fault::new("a set is a list of ranges"))?;
    let ranges = ranges.iter().map(ends).collect::<Result<Vec<_>>>()?;
    Ok(match ranges.iter().map(|(low, high)| low.as_i64().zip(high.as_i64())).collect() {
        Some(ints) => Term::Ranges(ints),
        None => Term::FloatRanges(
            ranges.iter().filter_map(|(low, high)| low.as_f64().zip(high.as_f64())).collect(),
        ),
    })
}

impl<'t> Reader<'t> {
    fn read<T: serde_core::Deserialize<'t>>(&self, raw: &'t RawValue) -> Result<T> {
        let span = span_of(raw, self.text, self.file);
        serde_json::from_str(raw.get()).or_else(|error| fail!(span, "this is not JSON FlatZinc: {error}"))
    }

    fn item(
        &mut self,
        raw: &'t RawValue,
        add: impl FnOnce(&mut Self, Json, Span) -> Result<()>,
    ) -> Result<()> {
        let (json, span) = (self.read(raw)?, span_of(raw, self.text, self.file));
        add(self, json, span).map_err(|fault| fault.at(span))
    }

    fn term(&self, json: &Json, in_annotation: bool) -> Result<Term> {
        let annotation = |name: &str, arguments| Term::Annotation(Box::new((name.into(), arguments)));
        Ok(match json {
            Json::Bool(truth) => Term::Bool(*truth),
            Json::Number(number) if number.is_f64() => Term::Float(number.as_f64().unwrap_or_default()),
            Json::Number(number) => {
                Term::Int(number.as_i64().filter(|&it| it != i64::MIN).ok_or_else(Fault::overflow)?)
            }
            Json::String(name) => match self.declared.get(name) {
                Some(&id) => Term::Declared(id),
                None if in_annotation => annotation(name, Box::default()),
                None => fail!("`{name}` is not declared"),
            },
            Json::Array(_) => Term::List(self.terms(json, in_annotation)?),
            _ => match (json.get("set"), json["string"].as_str(), json["id"].as_str()) {
                (Some(ranges), ..) => set(ranges)?,
                (_, Some(text), _) => Term::Str(text.into()),
                (.., Some(name)) if in_annotation => annotation(name, self.terms(&json["args"], true)?),
                _ => fail!("`{:.40}` is not a value of FlatZinc", json.to_string()),
            },
        })
    }

    fn terms(&self, json: &Json, in_annotation: bool) -> Result<Box<[Term]>> {
        list(json).iter().map(|item| self.term(item, in_annotation)).collect()
    }

    /// The type that an array has by this item, and whether the item is a variable.
    fn base_of(&self, item: &Term) -> (Base, bool) {
        match item {
            Term::Declared(id) => (self.model.declarations[*id].base, true),
            Term::Bool(_) => (Base::Bool, false),
            Term::Float(_) => (Base::Float, false),
            Term::Ranges(_) => (Base::IntSet, false),
            _ => (Base::Int, false),
        }
    }

    fn declare(&mut self, name: String, json: &Json, is_array: bool, span: Span) -> Result<()> {
        let (base, is_var, length, value) = if is_array {
            if !json["a"].is_array() {
                fail!("the array `{name}` needs its items, as `a`");
            }
            let items = self.terms(&json["a"], false)?;
            let bases = || items.iter().map(|item| self.base_of(item));
            let base = bases().map(|it| it.0).find(|it| !matches!(it, Base::Int)).unwrap_or(Base::Int);
            (base, bases().any(|it| it.1), Some(items.len()), Some(Term::List(items)))
        } else {
            let base = match json["type"].as_str() {
                Some("bool") => Base::Bool,
                Some("int") => Base::Int,
                Some("float") => Base::Float,
                Some("set of int") => Base::IntSet,
                _ => fail!("the `type` of `{name}` must be \"bool\", \"int\", \"float\" or \"set of int\""),
            };
            (base, true, None, json.get("rhs").map(|value| self.term(value, false)).transpose()?)
        };
        let domain = match (json.get("domain").map(set).transpose()?, base) {
            (Some(Term::Ranges(ints)), Base::Float) => {
                Some(Term::FloatRanges(ints.iter().map(|&(low, high)| (low as f64, high as f64)).collect()))
            }
            (Some(Term::FloatRanges(_)), Base::Int | Base::IntSet) | (Some(_), Base::Bool) => {
                fail!("the domain of `{name}` does not suit its type")
            }
            (domain, _) => domain,
        };
        let shape = list(&json["ann"]).iter().find(|it| it["id"] == "output_array").filter(|_| is_array);
        let output =
            shape.map(|it| self.terms(&it["args"][0], false)).transpose()?.filter(|sets| !sets.is_empty());
        self.model.declarations.push(Declaration {
            name: (*name).into(),
            base,
            is_var,
            length,
            domain,
            value,
            output,
            span,
        });
        if let Some(earlier) = self.declared.insert(name, self.model.declarations.len() - 1) {
            fail!("`{}` is declared twice", self.model.declarations[earlier].name);
        }
        Ok(())
    }

    fn constraint(&mut self, json: Json, span: Span) -> Result<()> {
        let (Some(name), true) = (json["id"].as_str(), json["args"].is_array()) else {
            fail!("a constraint needs its `id` and its `args`")
        };
        let (arguments, annotations) = (self.terms(&json["args"], false)?, self.terms(&json["ann"], true)?);
        self.model.constraints.push(Constraint { name: name.into(), arguments, annotations, span });
        Ok(())
    }

    fn output(&mut self, name: Json, _: Span) -> Result<()> {
        let Term::Declared(id) = self.term(&name, false)? else { fail!("the output is a list of names") };
        let declaration = &mut self.model.declarations[id];
        declaration
            .output
            .get_or_insert(declaration.length.map(|it| Term::Range(1, it as i64)).into_iter().collect());
        Ok(())
    }

    fn solve(&mut self, json: Json, span: Span) -> Result<()> {
        self.model.search = self.terms(&json["ann"], true)?.into_iter().map(|it| (it, span)).collect();
        match json["method"].as_str() {
            Some("satisfy") => {}
            Some(method @ ("minimize" | "maximize")) => {
                self.model.objective =
                    Some((self.term(&json["objective"], false)?, method == "maximize", span));
            }
            _ => fail!("the `method` must be \"satisfy\", \"minimize\" or \"maximize\""),
        }
        Ok(())
    }
}
