//! Lifted covers of knapsack rows.
//!
//! If the items of a *cover* weigh more than the capacity, at least one is left out. Lower their weights to a common
//! ceiling at which they just fit. Any item that is heavier than the `h` heaviest of those together then counts as
//! `h` items of the cover (Letchford and Souli, 2019).

use crate::engine::Engine;
use crate::relaxation::Relaxation;
use crate::relaxation::combination::Inequality;
use crate::relaxation::program::Row;

/// A 0..1 column, or its complement: `sign · (column − base)`.
#[derive(Clone, Copy)]
pub(super) struct Item {
    pub column: u32,
    pub sign: f64,
    pub base: f64,
    pub weight: f64,
}

impl Item {
    pub fn value(&self, values: &[f64]) -> f64 {
        self.sign * (values[self.column as usize] - self.base)
    }
}

/// `Σ count · item ≤ most`
pub(super) fn inequality(items: impl Iterator<Item = (f64, Item)>, most: f64) -> Inequality {
    let mut cut = Inequality { entries: Vec::new(), rhs: most };
    for (count, item) in items.filter(|it| it.0 > 0.0) {
        cut.entries.push((item.column, count * item.sign));
        cut.rhs += count * item.sign * item.base;
    }
    cut
}

impl Relaxation {
    /// One side of a row as items with positive weights and a capacity, which is rounded up. The columns that are not
    /// 0..1 count at their least.
    pub(super) fn knapsack(&self, row: &Row, sign: f64) -> Option<(Vec<Item>, f64)> {
        let (mut items, mut capacity) = (Vec::new(), sign * row.limit(sign) + row.error);
        let mut size = capacity.abs();
        for &(column, factor) in &row.entries {
            let ((lower, upper), weight) = (self.program.root[column as usize], sign * factor);
            let base = if weight > 0.0 { lower } else { upper };
            (capacity, size) = (capacity - weight * base, size + (weight * base).abs() + weight.abs());
            if self.program.is_binary(column) && base.abs() < 1e9 {
                items.push(Item { column, sign: weight.signum(), base, weight: weight.abs() });
            }
        }
        (size.is_finite() && items.len() > 1).then_some((items, capacity + 1e-9 * size))
    }
}

pub(super) fn separate(relaxation: &mut Relaxation, _: &Engine, cuts: &mut Vec<Row>) {
    for (at, sign) in relaxation.tight_rows() {
        let row = &relaxation.program.rows[at];
        relaxation.operations += 30 * row.entries.len() as u64;
        let Some((mut items, capacity)) = relaxation.knapsack(row, sign) else { continue };
        if items.iter().all(|item| item.weight == items[0].weight) {
            continue;
        }
        // Covers are filled from the items that are most in use, or that give most weight for what they lack.
        for by_weight in [false, true] {
            let values = &relaxation.values;
            let lack = |item: &Item| {
                (1.0 - item.value(values)).max(1e-9) / if by_weight { item.weight } else { 1.0 }
            };
            items.sort_by(|a, b| lack(a).total_cmp(&lack(b)).then(b.weight.total_cmp(&a.weight)));
            cuts.extend(lifted_cover(&mut items, capacity).and_then(|cut| relaxation.finished_cut(cut)));
        }
    }
}

/// The cut for the shortest cover at the start of `items`.
fn lifted_cover(items: &mut [Item], capacity: f64) -> Option<Inequality> {
    let mut total = 0.0;
    let mut size = 1 + items.iter().position(|item| {
        total += item.weight;
        total > capacity * (1.0 + 1e-9)
    })?;
    for at in (0..size - 1).rev() {
        if total - items[at].weight > capacity * (1.0 + 1e-9) {
            total -= items[at].weight;
            items[at..size].rotate_left(1);
            size -= 1;
        }
    }
    items[..size].sort_by(|a, b| b.weight.total_cmp(&a.weight));
    let (mut lighter, mut ceiling) = (total, 0.0);
    for (heavy, item) in items[..size].iter().enumerate() {
        lighter -= item.weight;
        ceiling = (capacity - lighter) / (heavy + 1) as f64;
        if items[..size].get(heavy + 1).is_none_or(|next| next.weight <= ceiling) {
            break;
        }
    }
    let heaviest = |sum: &mut f64, item: &Item| {
        *sum += item.weight.min(ceiling);
        Some(*sum * (1.0 + 1e-9))
    };
    let sums: Vec<f64> = items[..size].iter().scan(0.0, heaviest).collect();
    let counts = items.iter().enumerate().map(|(at, &item)| {
        (sums.partition_point(|&sum| sum < item.weight).max(usize::from(at < size)) as f64, item)
    });
    (ceiling > 0.0).then(|| inequality(counts, size as f64 - 1.0))
}
