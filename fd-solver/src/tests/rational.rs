//! An exact solver for small linear programs, to hold the floating-point one against.
//!
//! It is the primal simplex method with Bland's rule, on a tableau of integers over one common denominator.

/// `Σ coefficients·x ≤ rhs`
pub(super) type Inequality = (Vec<i64>, i64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Exact {
    Infeasible,
    Unbounded,
    Least(f64),
}

/// Each row reads `denominator·basic = row[0] − Σ row[j]·others[j]`. The last two rows are objectives to maximise.
struct Tableau {
    rows: Vec<Vec<i128>>,
    denominator: i128,
    basic: Vec<usize>,
    others: Vec<usize>,
}

/// The variable that makes every row feasible in the first phase. Bland's rule drives it out first.
const AUXILIARY: usize = 0;

impl Tableau {
    fn pivot(&mut self, at: usize, column: usize) {
        let (chosen, old) = (self.rows[at].clone(), self.denominator);
        for (_, row) in self.rows.iter_mut().enumerate().filter(|&(other, _)| other != at) {
            let factor = row[column];
            row.iter_mut()
                .zip(&chosen)
                .for_each(|(entry, by)| *entry = (*entry * chosen[column] - factor * by) / old);
            row[column] = -factor;
        }
        (self.rows[at][column], self.denominator) = (old, chosen[column]);
        if self.denominator < 0 {
            self.rows.iter_mut().flatten().chain([&mut self.denominator]).for_each(|entry| *entry = -*entry);
        }
        std::mem::swap(&mut self.basic[at], &mut self.others[column]);
    }

    /// Returns whether the objective in this row has a maximum.
    fn maximise(&mut self, objective: usize) -> bool {
        loop {
            let may_enter = |&at: &usize| self.rows[objective][at] < 0 && self.others[at] != AUXILIARY;
            let Some(column) = (1..self.others.len()).filter(may_enter).min_by_key(|&at| self.others[at])
            else {
                return true;
            };
            let by_ratio = |&a: &usize, &b: &usize| {
                let (one, other) = (&self.rows[a], &self.rows[b]);
                (one[0] * other[column])
                    .cmp(&(other[0] * one[column]))
                    .then(self.basic[a].cmp(&self.basic[b]))
            };
            let limiting = (0..self.basic.len()).filter(|&at| self.rows[at][column] > 0).min_by(by_ratio);
            let Some(at) = limiting else { return false };
            self.pivot(at, column);
        }
    }
}

/// Minimises over variables that have no bounds but the inequalities.
pub(super) fn minimise(costs: &[i64], inequalities: &[Inequality]) -> Exact {
    // Each variable is the difference of two that are not negative.
    let row = |constant: i64, auxiliary: i64, coefficients: &[i64]| -> Vec<i128> {
        let split = coefficients.iter().flat_map(|&it| [it, -it]);
        [constant, auxiliary].into_iter().chain(split).map(i128::from).collect()
    };
    let mut rows: Vec<_> =
        inequalities.iter().map(|(coefficients, rhs)| row(*rhs, -1, coefficients)).collect();
    rows.extend([row(0, 0, costs), row(0, 1, &vec![0; costs.len()])]);
    let (count, width) = (inequalities.len(), 2 * costs.len() + 1);
    let others = [usize::MAX].into_iter().chain(0..width).collect();
    let mut tableau = Tableau { rows, denominator: 1, basic: (width..width + count).collect(), others };
    if let Some(worst) = (0..count).filter(|&at| inequalities[at].1 < 0).min_by_key(|&at| inequalities[at].1)
    {
        tableau.pivot(worst, 1);
        tableau.maximise(count + 1);
        if tableau.rows[count + 1][0] < 0 {
            return Exact::Infeasible;
        }
        assert!(!tableau.basic.contains(&AUXILIARY));
    }
    match tableau.maximise(count) {
        true => Exact::Least(-tableau.rows[count][0] as f64 / tableau.denominator as f64),
        false => Exact::Unbounded,
    }
}

#[test]
fn it_solves_textbook_programs() {
    let quadrant = [(vec![-1, 0], 0), (vec![0, -1], 0)];
    let with = |more: &[Inequality]| [&quadrant[..], more].concat();
    assert_eq!(
        minimise(&[-3, -5], &with(&[(vec![1, 0], 4), (vec![0, 2], 12), (vec![3, 2], 18)])),
        Exact::Least(-36.0)
    );
    assert_eq!(minimise(&[1, 1], &with(&[(vec![-2, -1], -2), (vec![-1, -3], -3)])), Exact::Least(1.4));
    assert_eq!(minimise(&[-1, 0], &with(&[(vec![1, -1], 1)])), Exact::Unbounded);
    assert_eq!(minimise(&[-1, 0], &with(&[(vec![1, 1], -1)])), Exact::Infeasible);
}
