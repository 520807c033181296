//! The arrays of a solution and of its model as JSON, for drawing them.

use fd_solver::Solution;

use crate::error::{Error, Result};
use crate::eval::Global;
use crate::ir::Shape;
use crate::print::{Printer, is_discrete_array};
use crate::stack::with_deep_stack;
use crate::types::{Kind, Tag, Type};
use crate::value::Value;

impl Printer<'_> {
    /// The arrays of integers, Booleans and enums that a solution has, whatever the output items print, as a JSON
    /// object. It is for charts, and is empty without [`Format::arrays`](crate::Format::arrays).
    ///
    /// # Errors
    ///
    /// An array has no value in this solution.
    pub fn arrays(&mut self, solution: &Solution) -> std::result::Result<String, Error> {
        let (program, printing) = (self.program, self.printing);
        let values = with_deep_stack(|| {
            self.assign(&printing.checked, solution)?;
            printing.charted(program).map(|id| Ok((id, self.ev.global(id)?))).collect::<Result<_>>()
        });
        Ok(self.json_object(values.map_err(|fault| fault.report(self.sources))?))
    }

    /// Likewise the parameters that are such arrays, and are small enough to draw.
    pub fn parameter_arrays(&mut self) -> String {
        const LARGEST: usize = 10_000;
        let globals = self.program.globals.iter().zip(self.globals).enumerate();
        let values = globals.filter_map(|(id, (global, state))| match (&global.declaration.ty, state) {
            (ty, Global::Done(value)) if !ty.is_var() && is_discrete_array(ty) => {
                value.as_array().is_ok_and(|array| array.items.len() <= LARGEST).then(|| (id, value.clone()))
            }
            _ => None,
        });
        self.json_object(values.collect())
    }

    /// For those arrays and the printed ones, a JSON object with a list for each dimension: its indices as they are
    /// shown. Where just one list of strings is declared over the same index set, those strings stand for them.
    pub fn array_labels(&mut self) -> String {
        const MOST: usize = 2500;
        let (program, sources) = (self.program, self.sources);
        let arrays = || {
            program.globals.iter().zip(self.globals).filter_map(|(global, state)| {
                let (Global::Done(value), Shape::Array(dimensions, _)) = (state, &global.declaration.shape)
                else {
                    return None;
                };
                let written =
                    dimensions.iter().map(|it| it.indices.as_ref().map_or("", |set| sources.text(set.span)));
                let array = value.as_array().ok().filter(|array| array.items.len() <= MOST)?;
                Some((&global.declaration, array, written.collect::<Vec<_>>()))
            })
        };
        let strings: Vec<_> =
            arrays().filter(|it| it.0.ty.element().kind == Kind::String && it.2.len() == 1).collect();
        let mut labels = serde_json::Map::new();
        for (declaration, array, sets) in
            arrays().filter(|it| is_discrete_array(&it.0.ty) && !it.1.items.is_empty())
        {
            let dimensions =
                array.ranges.iter().zip(declaration.ty.indices()).zip(&sets).map(|((range, tag), set)| {
                    let mut lists =
                        strings.iter().filter(|it| it.2[0] == *set && it.1.ranges[..] == [*range]);
                    match (lists.next(), lists.next()) {
                        (Some(list), None) if *tag == Tag::Int && !set.is_empty() => {
                            let text = |name: &Value| {
                                if let Value::Str(text) = name { text.to_string() } else { String::new() }
                            };
                            list.1.items.iter().map(text).collect::<serde_json::Value>()
                        }
                        _ => (range.first..=range.last)
                            .map(|at| self.ev.shown(&Value::Int(at), &Type::tagged(tag.clone())))
                            .collect(),
                    }
                });
            labels.insert(declaration.name.to_string(), dimensions.collect());
        }
        serde_json::Value::from(labels).to_string()
    }

    fn json_object(&mut self, values: Vec<(usize, Value)>) -> String {
        let field = |(id, value): (usize, Value)| {
            let declaration = &self.program.globals[id].declaration;
            let mut text = format!("{}:", serde_json::Value::from(&*declaration.name));
            self.ev.write_json(&mut text, &value, &declaration.ty);
            text
        };
        format!("{{{}}}", values.into_iter().map(field).collect::<Vec<_>>().join(","))
    }
}
