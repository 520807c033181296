use crate::engine::{Builtin, Machine};
use crate::error::Res;
use crate::term::{Heap, Term};
pub(crate) const BUILTINS: &[Builtin] =
    &[crate::engine::det("$fd_residuals", 2, |m, a| m.heap.answer(a[1], Term::NIL))];
#[derive(Default)]
pub(crate) struct Store {}
impl Store {
    pub fn for_each_root(&mut self, _: &Heap, _: impl FnMut(&mut Term)) {}
}
impl Machine {
    pub fn fd_bound(&mut self, _: usize) -> Res<bool> {
        Ok(true)
    }
    pub fn fd_settle(&mut self) -> Res<bool> {
        Ok(true)
    }
    pub fn fd_reposting_goal(&mut self, _: Term) -> Term {
        Term::TRUE
    }
    pub fn constrained_variables(&mut self, t: Term) -> Vec<Term> {
        self.heap.attributed_variables(t)
    }
}
