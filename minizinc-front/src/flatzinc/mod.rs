//! Writes a flat model as FlatZinc.
//!
//! FlatZinc has neither views nor atoms, so each one that is used gets a variable of its own.

mod constraint;
pub(crate) mod json;

use std::fmt::{Display, Write as _};
use std::io::{self, Write};

use fd_solver::{Atom, Comparison, Domain, FloatVar, INFINITY, IntVar, Model, Objective};
use rustc_hash::FxHashMap;

use crate::eval::{Global, quoted_name};
use crate::flat::{FloatSum, Lit};
use crate::instance::Instance;
use crate::ir::Declaration;
use crate::search::Directive;
use crate::types::Kind;
use crate::value::Value;

/// A variable's name or a constant.
#[derive(Clone, Copy)]
enum Term {
    Int(i64),
    Bool(bool),
    Float(f64),
    Var(usize),
    Extra(usize),
}

impl Display for Term {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Int(value) => value.fmt(f),
            Self::Bool(truth) => truth.fmt(f),
            Self::Float(value) => write!(f, "{value:?}"),
            Self::Var(index) => write!(f, "X_{index}_"),
            Self::Extra(number) => write!(f, "Y_{number}_"),
        }
    }
}

struct List<T>(Vec<T>);

impl<T: Display> Display for List<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_char('[')?;
        for (at, item) in self.0.iter().enumerate() {
            f.write_str(if at > 0 { "," } else { "" })?;
            item.fmt(f)?;
        }
        f.write_char(']')
    }
}

/// A finite set as a literal.
fn set_text(set: &Domain) -> String {
    match set.intervals() {
        [(min, max)] => format!("{min}..{max}"),
        _ => format!("{{{}}}", set.values().map(|value| value.to_string()).collect::<Vec<_>>().join(",")),
    }
}

fn is_listable(set: &Domain) -> bool {
    set.size().is_some_and(|size| size <= 100_000 || set.intervals().len() == 1)
}

struct Writer<'m> {
    model: &'m Model,
    declarations: String,
    constraints: String,
    /// The declarations of the predicates that are not FlatZinc's own.
    predicates: Vec<String>,
    /// Whether to keep to what every solver has, as far as that needs no decomposition.
    is_standard: bool,
    is_declared: Vec<bool>,
    views: FxHashMap<IntVar, Term>,
    atoms: FxHashMap<Atom, Term>,
    extras: usize,
}

impl Writer<'_> {
    fn call(&mut self, name: impl Display, arguments: &[&dyn Display]) {
        _ = write!(self.constraints, "constraint {name}(");
        for (at, argument) in arguments.iter().enumerate() {
            _ = write!(self.constraints, "{}{argument}", if at > 0 { "," } else { "" });
        }
        self.constraints.push_str(");\n");
    }

    fn extra(&mut self, type_inst: &str) -> Term {
        self.extras += 1;
        _ = writeln!(
            self.declarations,
            "var {type_inst}: {} :: var_is_introduced;",
            Term::Extra(self.extras)
        );
        Term::Extra(self.extras)
    }

    fn domain_text(domain: &Domain) -> String {
        if is_listable(domain) { set_text(domain) } else { "int".into() }
    }

    fn is_bool(&self, x: IntVar) -> bool {
        self.model.bounds(IntVar::from_index(x.index())) == (0, 1)
    }

    fn int(&mut self, x: IntVar) -> Term {
        let (plain, name) = (IntVar::from_index(x.index()), Term::Var(x.index()));
        if let Some(value) = x.as_constant() {
            return Term::Int(value);
        } else if x != plain {
            return self.view(x);
        } else if std::mem::replace(&mut self.is_declared[x.index()], true) {
            return name;
        }
        let domain = self.model.domain(x);
        _ = writeln!(self.declarations, "var {}: {name};", Self::domain_text(&domain));
        if !is_listable(&domain) && domain != Domain::ALL {
            self.outside_of(x, &domain.complement(), None);
        }
        if let Some(&truth) = self.atoms.get(&x.at_least(1)).filter(|_| self.is_bool(x)) {
            self.call("bool2int", &[&truth, &name]);
        }
        name
    }

    /// Writes that `x` is in no interval of `set`, or else that `unless` holds.
    fn outside_of(&mut self, x: IntVar, set: &Domain, unless: Option<Atom>) {
        for &(min, max) in set.intervals() {
            let (below, above) = (
                (min > -INFINITY).then(|| x.at_most(min - 1)),
                (max < INFINITY).then(|| x.at_least(max + 1)),
            );
            self.clause(&[below, above, unless].into_iter().flatten().collect::<Vec<_>>());
        }
    }

    fn view(&mut self, x: IntVar) -> Term {
        if let Some(&known) = self.views.get(&x) {
            return known;
        }
        let (plain, view) =
            (self.int(IntVar::from_index(x.index())), self.extra(&Self::domain_text(&self.model.domain(x))));
        let factor = if x.is_negated() { 1 } else { -1 };
        self.call("int_lin_eq", &[&List(vec![1, factor]), &List(vec![view, plain]), &x.offset()]);
        self.views.insert(x, view);
        view
    }

    fn ints(&mut self, vars: impl IntoIterator<Item = IntVar>) -> List<Term> {
        List(vars.into_iter().map(|x| self.int(x)).collect())
    }

    /// An atom as a Boolean variable and a sign.
    fn signed(&mut self, atom: Atom) -> (Term, bool) {
        let x = atom.var();
        if let Some(truth) =
            atom.as_constant().or_else(|| self.is_bool(x).then(|| self.model.truth(atom)).flatten())
        {
            return (Term::Bool(truth), true);
        }
        let (positive, sign) = match atom.comparison().0 {
            _ if self.is_bool(x) => (x.at_least(1), atom.holds_at(1)),
            Comparison::AtLeast | Comparison::Equal => (atom, true),
            _ => (!atom, false),
        };
        if let Some(&known) = self.atoms.get(&positive) {
            return (known, sign);
        }
        let (truth, (comparison, value)) = (self.extra("bool"), positive.comparison());
        self.atoms.insert(positive, truth);
        if !self.is_bool(x) {
            let x = self.int(x);
            self.call(
                if comparison == Comparison::Equal { "int_eq_reif" } else { "int_le_reif" },
                &[&value, &x, &truth],
            );
        } else if self.is_declared[x.index()] {
            self.call("bool2int", &[&truth, &Term::Var(x.index())]);
        }
        (truth, sign)
    }

    fn bool(&mut self, atom: Atom) -> Term {
        let (truth, sign) = self.signed(atom);
        let negative = if self.is_bool(atom.var()) { atom.var().at_most(0) } else { atom };
        if sign {
            return truth;
        } else if let Some(&known) = self.atoms.get(&negative) {
            return known;
        }
        let negation = self.extra("bool");
        self.call("bool_not", &[&truth, &negation]);
        self.atoms.insert(negative, negation);
        negation
    }

    fn bools(&mut self, atoms: impl IntoIterator<Item = Atom>) -> List<Term> {
        List(atoms.into_iter().map(|atom| self.bool(atom)).collect())
    }

    fn clause(&mut self, atoms: &[Atom]) {
        let mut sides = [List(Vec::new()), List(Vec::new())];
        for &atom in atoms {
            let (truth, sign) = self.signed(atom);
            sides[usize::from(sign)].0.push(truth);
        }
        self.call("bool_clause", &[&sides[1], &sides[0]]);
    }

    fn float(&mut self, x: FloatVar) -> Term {
        if let Some(value) = x.as_constant() {
            return Term::Float(value);
        }
        let name = Term::Var(x.index());
        if !std::mem::replace(&mut self.is_declared[x.index()], true) {
            let (min, max) = self.model.float_bounds(x);
            let (low, high) = (Term::Float(min), Term::Float(max));
            let type_inst =
                if min.is_finite() && max.is_finite() { format!("{low}..{high}") } else { "float".into() };
            _ = writeln!(self.declarations, "var {type_inst}: {name};");
            match (min.is_finite(), max.is_finite()) {
                (true, false) => self.call("float_le", &[&low, &name]),
                (false, true) => self.call("float_le", &[&name, &high]),
                _ => {}
            }
        }
        name
    }

    fn floats(&mut self, vars: impl IntoIterator<Item = FloatVar>) -> List<Term> {
        List(vars.into_iter().map(|x| self.float(x)).collect())
    }

    fn float_sum(&mut self, sum: &FloatSum) -> Term {
        if let (&[(1.0, x)], 0.0) = (&sum.terms[..], sum.constant) {
            return self.float(x);
        }
        let (mut vars, result) = (self.floats(sum.terms.iter().map(|term| term.1)), self.extra("float"));
        vars.0.push(result);
        let factors = List(sum.terms.iter().map(|term| term.0).chain([-1.0]).map(Term::Float).collect());
        self.call("float_lin_eq", &[&factors, &vars, &Term::Float(-sum.constant)]);
        result
    }

    /// A value that FlatZinc has a type for.
    fn scalar(&mut self, value: &Value) -> String {
        match value {
            Value::Var(x) => self.int(*x).to_string(),
            Value::Lit(Lit::Atom(atom)) => self.bool(*atom).to_string(),
            Value::FloatSum(sum) => self.float_sum(sum).to_string(),
            Value::Float(value) => Term::Float(*value).to_string(),
            Value::Bool(truth) => truth.to_string(),
            Value::Set(set) => set_text(set),
            Value::SetVar(members) => {
                let set = self
                    .extra(&format!("set of {}", set_text(&members.iter().map(|member| member.0).collect())));
                for &(member, lit) in members.iter() {
                    let truth = self.scalar(&lit.into());
                    self.call("set_in_reif", &[&member, &set, &truth]);
                }
                set.to_string()
            }
            _ => value.as_int().unwrap_or(0).to_string(),
        }
    }

    /// Declares a printed global under its own name, or its parts if FlatZinc has no type for it.
    fn output(&mut self, name: &str, value: &Value, kind: &Kind) {
        let item = if let Kind::Array(_, element) = kind { &element.kind } else { kind };
        let is_optional = |item: &Value| matches!(item, Value::Absent | Value::Optional(_));
        let type_inst = match item {
            Kind::Int(_) => "int",
            Kind::Bool => "bool",
            Kind::Float => "float",
            Kind::Set(member) if member.is_int() => "set of int",
            _ => "",
        };
        match value {
            Value::Optional(parts) => {
                self.output(&format!("{name}_occurs"), &parts.0.into(), &Kind::Bool);
                self.output(&format!("{name}_value"), &parts.1, kind);
            }
            _ if type_inst.is_empty() || is_optional(value) || value.parts().iter().any(is_optional) => {
                for (at, part) in value.parts().iter().enumerate() {
                    let kind = if let Kind::Struct(fields, _) = kind { &fields[at].kind } else { item };
                    self.output(&format!("{name}_{}", at + 1), part, kind);
                }
            }
            Value::Array(array) => {
                let (count, items) =
                    (array.items.len(), List(array.items.iter().map(|item| self.scalar(item)).collect()));
                let ranges = List(
                    array.ranges.iter().map(|range| format!("{}..{}", range.first, range.last)).collect(),
                );
                let name = quoted_name(name);
                _ = writeln!(
                    self.declarations,
                    "array [1..{count}] of var {type_inst}: {name} :: output_array({ranges}) = {items};"
                );
            }
            _ => {
                let value = self.scalar(value);
                _ = writeln!(
                    self.declarations,
                    "var {type_inst}: {} :: output_var = {value};",
                    quoted_name(name)
                );
            }
        }
    }

    fn directive(&mut self, directive: &Directive) -> String {
        match directive {
            Directive::Ints(vars, select, choice) => {
                format!("int_search({},{select},{choice},complete)", self.ints(vars.iter().copied()))
            }
            Directive::Floats(vars, precision, select, choice) => {
                format!(
                    "float_search({},{},{select},{choice},complete)",
                    self.floats(vars.iter().copied()),
                    Term::Float(*precision)
                )
            }
        }
    }

    fn solve_item(&mut self, instance: &Instance) -> String {
        let (search, mut item) = (&instance.search, "solve".to_owned());
        let phases = List(instance.directives.iter().map(|directive| self.directive(directive)).collect());
        if !phases.0.is_empty() {
            item += &format!(" :: seq_search({phases})");
        }
        item.extend(
            search.restart.map(|restart| format!(" :: {}", crate::search::restart_annotation(restart))),
        );
        if !search.warm_start.is_empty() {
            let (vars, values): (Vec<_>, _) = search.warm_start.iter().copied().unzip();
            item += &format!(" :: warm_start({},{})", self.ints(vars), List::<i64>(values));
        }
        if let Some((vars, percentage)) = &search.relax_and_reconstruct {
            item += &format!(" :: relax_and_reconstruct({},{percentage})", self.ints(vars.iter().copied()));
        }
        match search.objective {
            Some(Objective::Minimize(x)) => format!("{item} minimize {};", self.int(x)),
            Some(Objective::Maximize(x)) => format!("{item} maximize {};", self.int(x)),
            Some(Objective::MinimizeFloat(x)) => format!("{item} minimize {};", self.float(x)),
            Some(Objective::MaximizeFloat(x)) => format!("{item} maximize {};", self.float(x)),
            _ => format!("{item} satisfy;"),
        }
    }
}

impl Instance {
    /// Writes the flat model as FlatZinc, with the variables that solutions are printed from as its output.
    ///
    /// # Errors
    ///
    /// Writing fails, or the model has a constraint that FlatZinc cannot express.
    pub fn write_flatzinc(&self, mut out: impl Write) -> io::Result<()> {
        out.write_all(self.flatzinc(false)?.0.as_bytes())
    }

    /// The text, and whether it calls predicates that are not FlatZinc's own.
    pub(crate) fn flatzinc(&self, is_standard: bool) -> io::Result<(String, bool)> {
        if self.steers_restarts() {
            return Err(io::Error::other("FlatZinc for a model with `on_restart` is not supported"));
        }
        self.check_single_objective("FlatZinc")
            .map_err(|error| io::Error::other(error.message().to_owned()))?;
        let mut writer = Writer {
            is_standard,
            model: &self.model,
            declarations: String::new(),
            constraints: String::new(),
            predicates: Vec::new(),
            is_declared: vec![false; self.model.var_count() + 1],
            views: FxHashMap::default(),
            atoms: FxHashMap::default(),
            extras: 0,
        };
        for &id in &self.printing.varying {
            let Declaration { name, ty, .. } = &self.program.globals[id].declaration;
            if let Global::Done(value) = &self.globals[id] {
                writer.output(name, value, &ty.kind);
            }
        }
        self.model.constraints().iter().try_for_each(|constraint| writer.constraint(constraint))?;
        let solve = writer.solve_item(self);
        let head: String = writer.predicates.iter().map(|declaration| format!("{declaration}\n")).collect();
        Ok((format!("{head}{}{}{solve}\n", writer.declarations, writer.constraints), !head.is_empty()))
    }
}
