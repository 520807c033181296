//! Numbers, variables and constraints as a person reads them.

use std::collections::HashMap;

use fd_solver::{Atom, Comparison, Constraint, Control, Domain, INFINITY, IntVar, Operation, Relation};

/// A count with its thousands apart, or in powers of ten once its digits say nothing.
pub fn grouped(count: f64) -> String {
    if count.is_infinite() {
        return "over 1e308".into();
    }
    if count >= 1e12 {
        return format!("{count:.1e}");
    }
    let digits = format!("{count:.0}");
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

pub fn duration(seconds: f64) -> String {
    let units = [("years", 31_557_600.0), ("days", 86_400.0), ("h", 3600.0), ("min", 60.0), ("s", 1.0)];
    match units.into_iter().find(|unit| seconds >= unit.1) {
        Some((name, size)) if seconds / size >= 100.0 => format!("{} {name}", grouped(seconds / size)),
        Some((name, size)) => format!("{:.1} {name}", seconds / size),
        None => format!("{:.1} ms", seconds * 1e3),
    }
}

pub fn domain(domain: &Domain) -> String {
    let end = |value: i64| match value {
        INFINITY => "sup".into(),
        _ if value == -INFINITY => "inf".into(),
        _ => value.to_string(),
    };
    let interval =
        |&(min, max): &(i64, i64)| if min == max { end(min) } else { format!("{}..{}", end(min), end(max)) };
    domain.intervals().iter().map(interval).collect::<Vec<_>>().join(", ")
}

/// What the source calls the variables and constraints of a model.
#[derive(Default)]
pub struct Names {
    /// By variable index: the name, and the view that it names.
    pub vars: HashMap<usize, (String, IntVar)>,
    /// By position in the model.
    pub constraints: HashMap<usize, String>,
}

impl Names {
    pub fn var(&self, x: IntVar) -> String {
        let Some((name, named)) = self.vars.get(&x.index()) else {
            return x
                .as_constant()
                .map_or_else(|| view(&format!("_{}", x.index()), x), |value| value.to_string());
        };
        view(name, x.over(inverse(*named)))
    }

    pub fn atom(&self, atom: Atom) -> String {
        let named = self.vars.get(&atom.var().index()).map_or(atom.var(), |entry| entry.1);
        let (comparison, value) = atom.over(inverse(named)).comparison();
        let symbol = match comparison {
            Comparison::AtLeast => '≥',
            Comparison::AtMost => '≤',
            Comparison::Equal => '=',
            Comparison::NotEqual => '≠',
        };
        format!("{} {symbol} {value}", self.var(named))
    }

    /// A constraint for which there is no source text.
    pub fn constraint(&self, constraint: &Constraint) -> String {
        let controlled = |text: String, control: &Control| match control {
            Control::Always => text,
            Control::If(atom) => format!("{} → {text}", self.atom(*atom)),
            Control::Iff(atom) => format!("{} ↔ {text}", self.atom(*atom)),
        };
        match constraint {
            Constraint::Clause(atoms) => {
                atoms.iter().map(|&atom| self.atom(atom)).collect::<Vec<_>>().join(" ∨ ")
            }
            Constraint::Linear { terms, relation, rhs, control } => {
                controlled(self.linear(terms, *relation, *rhs), control)
            }
            Constraint::Member { x, domain: set, control } => {
                controlled(format!("{} in {}", self.var(*x), domain(set)), control)
            }
            Constraint::Arithmetic { operation: Operation::Times, x, y, result } => {
                format!("{} = {} · {}", self.var(*result), self.var(*x), self.var(*y))
            }
            Constraint::Arithmetic { operation, .. } => self.call(&format!("{operation:?}"), constraint),
            _ => self.call(&format!("{constraint:?}"), constraint),
        }
    }

    /// `all_different(X1, X2)`, from a description that starts with `AllDifferent`.
    fn call(&self, description: &str, constraint: &Constraint) -> String {
        let mut name = String::new();
        for letter in description.chars().take_while(char::is_ascii_alphabetic) {
            name.extend((letter.is_ascii_uppercase() && !name.is_empty()).then_some('_'));
            name.push(letter.to_ascii_lowercase());
        }
        let mut vars = Vec::new();
        constraint.for_each_var(|x| vars.push(self.var(x)));
        format!("{name}({})", vars.join(", "))
    }

    /// Puts each term on the side on which it is positive.
    fn linear(&self, terms: &[(i64, IntVar)], relation: Relation, rhs: i64) -> String {
        let (mut sides, mut rest) = ([Vec::new(), Vec::new()], i128::from(rhs));
        for &(factor, x) in terms {
            rest -= i128::from(factor) * i128::from(x.offset());
            if x.index() != 0 {
                let (name, size) = (self.var(IntVar::from_index(x.index())), factor.unsigned_abs());
                sides[usize::from((factor < 0) != x.is_negated())].push(if size == 1 {
                    name
                } else {
                    format!("{size}·{name}")
                });
            }
        }
        if rest != 0 {
            sides[usize::from(rest > 0)].push(rest.abs().to_string());
        }
        let [left, right] = sides.map(|side| if side.is_empty() { "0".into() } else { side.join(" + ") });
        let symbol = match relation {
            Relation::Equal => '=',
            Relation::NotEqual => '≠',
            Relation::AtMost => '≤',
        };
        format!("{left} {symbol} {right}")
    }
}

/// If `y` is `named` of `x`, the view that gives `x` from `y`.
fn inverse(named: IntVar) -> IntVar {
    let plain = IntVar::from_index(named.index());
    if named.is_negated() { -plain + named.offset() } else { plain - named.offset() }
}

fn view(name: &str, x: IntVar) -> String {
    let sign = if x.is_negated() { "-" } else { "" };
    if x.offset() == 0 { format!("{sign}{name}") } else { format!("({sign}{name}{:+})", x.offset()) }
}
