//! Writes FlatZinc in its JSON form.

use std::io::{self, Write};

use serde_json::{Value as Json, json};

use crate::syntax::flatzinc::{Base, Constraint, Declaration, FlatZinc, Term};

fn term(model: &FlatZinc, written: &Term) -> Json {
    let all = |terms: &[Term]| terms.iter().map(|it| term(model, it)).collect::<Json>();
    match written {
        Term::Bool(truth) => json!(truth),
        Term::Int(value) => json!(value),
        Term::Float(value) => json!(value),
        Term::Str(text) => json!({ "string": &**text }),
        Term::Range(low, high) if low > high => json!({ "set": [] }),
        Term::Range(low, high) => json!({ "set": [[low, high]] }),
        Term::FloatRange(low, high) => json!({ "set": [[low, high]] }),
        Term::Ranges(ranges) => json!({ "set": ranges }),
        Term::FloatRanges(ranges) => json!({ "set": ranges }),
        Term::Set(members) => {
            json!({ "set": members.iter().copied().collect::<fd_solver::Domain>().intervals() })
        }
        Term::FloatSet(members) => json!({ "set": members.iter().map(|it| [it, it]).collect::<Vec<_>>() }),
        Term::List(items) => all(items),
        Term::Declared(id) => json!(&*model.declarations[*id].name),
        Term::Item(id, at) => {
            model.declarations[*id].value.as_ref().map_or(Json::Null, |it| term(model, it)[*at].take())
        }
        Term::Annotation(call) if call.1.is_empty() => json!(&*call.0),
        Term::Annotation(call) => json!({ "id": &*call.0, "args": all(&call.1) }),
    }
}

fn type_names(base: Base) -> (&'static str, &'static str) {
    match base {
        Base::Bool => ("bool", "bool_eq"),
        Base::Int => ("int", "int_eq"),
        Base::Float => ("float", "float_eq"),
        Base::IntSet => ("set of int", "set_eq"),
    }
}

/// Writes a member of the outermost object, with each of its items on a line.
fn part(
    out: &mut impl Write,
    name: &str,
    [open, close]: [char; 2],
    items: impl Iterator<Item = String>,
) -> io::Result<()> {
    write!(out, "  \"{name}\": {open}")?;
    for (at, item) in items.enumerate() {
        write!(out, "{}\n    {item}", if at > 0 { "," } else { "" })?;
    }
    writeln!(out, "\n  {close},")
}

pub(crate) fn write(model: &FlatZinc, mut out: impl Write) -> io::Result<()> {
    let all = |terms: &[Term]| terms.iter().map(|it| term(model, it)).collect::<Json>();
    let declared =
        |is_array: bool| model.declarations.iter().filter(move |it| it.length.is_some() == is_array);
    let member = |it: &Declaration, json: Json| format!("{}: {json}", json!(&*it.name));
    let variable = |it: &Declaration| {
        let mut json = json!({ "type": type_names(it.base).0 });
        // A set variable needs its universe, even if it equals another.
        let domain = it.domain.as_ref().or_else(|| match it.value.as_ref()? {
            Term::Declared(id) => model.declarations[*id].domain.as_ref(),
            set => matches!(it.base, Base::IntSet).then_some(set),
        });
        domain.iter().for_each(|domain| json["domain"] = term(model, domain)["set"].take());
        member(it, json)
    };
    let array = |it: &Declaration| {
        let mut json = json!({ "a": it.value.as_ref().map(|items| term(model, items)) });
        it.output
            .iter()
            .for_each(|sets| json["ann"] = json!([{ "id": "output_array", "args": [all(sets)] }]));
        member(it, json)
    };
    // In JSON a variable has no value of its own.
    let definitions = declared(false).filter_map(|it| {
        Some(json!({ "id": type_names(it.base).1, "args": [&*it.name, term(model, it.value.as_ref()?)] }))
    });
    let call = |it: &Constraint| json!({ "id": &*it.name, "args": all(&it.arguments) });
    let printed = model.declarations.iter().filter(|it| it.output.is_some()).map(|it| json!(&*it.name));
    let mut solve = match &model.objective {
        Some((value, true, _)) => json!({ "method": "maximize", "objective": term(model, value) }),
        Some((value, ..)) => json!({ "method": "minimize", "objective": term(model, value) }),
        None => json!({ "method": "satisfy" }),
    };
    solve["ann"] = model.search.iter().map(|it| term(model, &it.0)).collect();
    writeln!(out, "{{")?;
    part(&mut out, "variables", ['{', '}'], declared(false).map(variable))?;
    part(&mut out, "arrays", ['{', '}'], declared(true).map(array))?;
    let constraints = definitions.chain(model.constraints.iter().map(call));
    part(&mut out, "constraints", ['[', ']'], constraints.map(|it| it.to_string()))?;
    writeln!(
        out,
        "  \"output\": {},\n  \"solve\": {solve},\n  \"version\": \"1.0\"\n}}",
        printed.collect::<Json>()
    )
}
