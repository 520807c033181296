//! Frees the atoms that a program has made and no longer has.

use super::Machine;
use crate::term::Term;

/// The least growth of the atoms between two collections, in bytes.
const MIN_ATOM_GROWTH: usize = 1 << 19;

impl Machine {
    /// Collects the heap and then the atoms. The first `arity` registers are live.
    ///
    /// It does nothing within a nested query, where Rust code may hold atoms that no cell does.
    pub fn collect_atoms(&mut self, arity: usize) {
        if self.depth != 1 {
            return;
        }
        self.collect_garbage(arity);
        let (stack_top, mut scanned) = (self.stack_top(), 0);
        let Self { heap, stack, db, bags, tables, flags, loader, .. } = self;
        heap.atoms.sweep(|mark| {
            let mut mark = |cells: &[Term]| {
                scanned += size_of_val(cells);
                mark(cells);
            };
            mark(heap.cells.slice(0..heap.cells.top));
            mark(heap.trail.slice(0..heap.trail.top));
            mark(stack.slice(0..stack_top));
            bags.iter().for_each(|bag| mark(bag.cells()));
            for pred in db.ids().map(|id| &db[id]) {
                mark(&[Term::atom(pred.module), pred.functor.header()]);
                pred.clauses.iter().chain(&pred.erased).for_each(|clause| mark(clause.record.cells()));
            }
            let pending = loader
                .reading
                .iter()
                .flat_map(|own| own.after_load.iter().chain(&own.rules))
                .map(|goal| &goal.0);
            flags.others.values().chain(&loader.main).chain(pending).for_each(|record| mark(record.cells()));
            tables.for_each_record(|record| mark(record.cells()));
        });
        let growth = MIN_ATOM_GROWTH
            .min(self.flags.database_limit / 8)
            .max(self.heap.atoms.bytes / 2)
            .max(scanned / 2);
        self.collector.atom_threshold = self.heap.atoms.bytes + growth;
    }
}
