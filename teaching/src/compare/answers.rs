//! The answers of a version, and the way to hold them against those of another that is written differently.

use std::collections::BTreeSet;

/// Past this many bytes of answers, versions are compared by their number.
const MOST_BYTES: usize = 200 << 20;

#[derive(Default)]
pub struct Answers {
    /// The variables.
    names: Vec<String>,
    /// A line for each answer, with a tab after each value. What follows the last is the constraints that remain.
    rows: String,
    pub is_model: bool,
}

/// Which values of each answer are compared, and whether only the numbers and names in them are.
pub struct View {
    columns: Vec<usize>,
    is_flat: bool,
}

impl Answers {
    /// Every answer must have the same variables.
    pub fn add<'a>(&mut self, bindings: impl Iterator<Item = (&'a str, &'a str)>, residuals: &[String]) {
        let is_first = self.rows.is_empty();
        if self.is_whole() {
            for (name, value) in bindings {
                self.names.extend(is_first.then(|| name.into()));
                self.rows.extend([value, "\t"]);
            }
            self.rows.extend([&residuals.join(", "), "\n"]);
        }
    }

    pub fn is_whole(&self) -> bool {
        self.rows.len() < MOST_BYTES
    }

    /// The named variables or, where there are none, the anonymous ones.
    fn columns(&self) -> Vec<usize> {
        let named: Vec<usize> =
            (0..self.names.len()).filter(|&at| !self.names[at].starts_with('_')).collect();
        if named.is_empty() { (0..self.names.len()).collect() } else { named }
    }

    /// Pairs the variables by name if one version has all the names of the other, and else by their order.
    /// Returns `None` if a version has answers, but no variables to show them in.
    pub fn views(&self, other: &Self) -> Option<[View; 2]> {
        let (own, others, has_model) = (self.columns(), other.columns(), self.is_model || other.is_model);
        if own.is_empty() && !self.rows.is_empty() || others.is_empty() && !other.rows.is_empty() {
            return None;
        }
        let is_same =
            |a: &str, b: &str| !a.starts_with('_') && (a == b || has_model && a.eq_ignore_ascii_case(b));
        let namesake =
            |&at: &usize| Some((at, *others.iter().find(|&&it| is_same(&self.names[at], &other.names[it]))?));
        let shared: (Vec<usize>, Vec<usize>) = own.iter().filter_map(namesake).unzip();
        let by_name = !shared.0.is_empty() && shared.0.len() == own.len().min(others.len());
        let (own, others) = if by_name { shared } else { (own, others) };
        let is_flat = has_model || own.len() != others.len();
        Some([own, others].map(|columns| View { columns, is_flat }))
    }

    fn key(row: &str, view: &View) -> String {
        let values: Vec<&str> = row.split('\t').collect();
        let shown = view.columns.iter().map(|&at| values[at]);
        let parts: Vec<String> =
            if view.is_flat { shown.flat_map(leaves).collect() } else { shown.map(Into::into).collect() };
        parts.join("\t") + "\t" + values[values.len() - 1]
    }

    /// The first of these answers that the other version lacks, as the toplevel would show it.
    pub fn first_missing(&self, view: &View, other: &Self, other_view: &View) -> Option<String> {
        let known: BTreeSet<String> = other.rows.lines().map(|row| Self::key(row, other_view)).collect();
        let values: Vec<&str> =
            self.rows.lines().find(|row| !known.contains(&Self::key(row, view)))?.split('\t').collect();
        let name = |at: usize| if self.names[at].starts_with('_') { "_" } else { &self.names[at] };
        let bindings = view.columns.iter().map(|&at| format!("{} = {}", name(at), values[at]));
        let residuals = values.last().filter(|text| !text.is_empty()).map(ToString::to_string);
        Some(bindings.chain(residuals).collect::<Vec<_>>().join(", "))
    }

    /// Whether there are answers, and each has a variable with this value.
    pub fn all_have(&self, value: &str) -> bool {
        !self.rows.is_empty() && self.rows.lines().all(|row| row.split('\t').any(|it| it == value))
    }
}

/// The numbers and names in a value, spelt so that the two languages can agree on them.
fn leaves(value: &str) -> Vec<String> {
    let (mut leaves, mut leaf) = (Vec::new(), String::new());
    for letter in value.chars().chain([' ']) {
        if letter.is_alphanumeric() || matches!(letter, '_' | '.') || letter == '-' && leaf.is_empty() {
            leaf.extend(letter.to_lowercase());
            continue;
        }
        match &*std::mem::take(&mut leaf) {
            "" | "-" => {}
            "false" => leaves.push("0".into()),
            "true" => leaves.push("1".into()),
            other => leaves.push(other.into()),
        }
    }
    leaves
}
