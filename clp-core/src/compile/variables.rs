//! Finds out where each variable of a clause is used.
//!
//! A chunk is a stretch of code in which the registers survive: it ends at a call, and at a branch
//! that backtracking enters. A variable that occurs in two chunks needs a slot in the frame.

use rustc_hash::FxHashMap;

use super::lower::Step;
use crate::code::Reg;
use crate::term::{Heap, Term};

pub(super) struct Variable {
    /// The occurrences for which no code has been emitted yet.
    pub remaining: usize,
    /// The chunk of its first occurrence, and the step of its last.
    pub chunk: usize,
    pub last_step: usize,
    pub slot: Option<Reg>,
    /// The argument register in which a call wants it.
    pub hint: Option<usize>,
    /// Where it is, once it has a value on the path that is being emitted.
    pub home: Option<Reg>,
}

pub(super) struct Variables {
    pub all: Vec<Variable>,
    index: FxHashMap<Term, usize>,
    /// The variable in each slot.
    pub slots: Vec<usize>,
    /// The chunk in which each step starts.
    pub chunks: Vec<usize>,
    /// For the step that opens a construct, the variables that its branches share with what follows it.
    pub shared: FxHashMap<usize, Vec<Term>>,
    /// The variable for the height at which the clause was called, if a cut needs it kept.
    pub cut_level: Option<Term>,
}

impl Variables {
    pub fn analyse(heap: &mut Heap, args: &[Term], steps: &[Step]) -> Self {
        let index = FxHashMap::default();
        let mut vars = Self {
            all: Vec::new(),
            index,
            slots: Vec::new(),
            chunks: Vec::new(),
            shared: FxHashMap::default(),
            cut_level: None,
        };
        args.iter().for_each(|&arg| vars.note(heap, arg, 0, 0));
        let (mut chunk, mut newest) = (0, 0);
        // For each open construct: its chunk, and the newest chunk at that point.
        let mut open: Vec<(usize, usize)> = Vec::new();
        for (at, step) in steps.iter().enumerate() {
            vars.chunks.push(chunk);
            step.terms().into_iter().for_each(|term| vars.note(heap, term, chunk, at));
            let starts_chunk = match *step {
                Step::Cut(None) if chunk != 0 => {
                    let level = vars.cut_level.unwrap_or_else(|| heap.new_var());
                    if vars.cut_level.replace(level).is_none() {
                        vars.note(heap, level, 0, 0);
                    }
                    vars.note(heap, level, chunk, at);
                    false
                }
                Step::Call { ref args, .. } => {
                    for (position, arg) in args.iter().enumerate().filter(|(_, arg)| arg.is_var()) {
                        vars.all[vars.index[arg]].hint.get_or_insert(position);
                    }
                    true
                }
                Step::Open { .. } => {
                    open.push((chunk, newest));
                    false
                }
                Step::Else { retried, .. } => {
                    chunk = open[open.len() - 1].0;
                    retried
                }
                Step::Close(_) => open.pop().is_some_and(|(_, newest_before)| newest != newest_before),
                _ => false,
            };
            if starts_chunk {
                newest += 1;
                chunk = newest;
            }
        }
        vars.find_shared(heap, steps);
        vars
    }

    /// Notes each occurrence at the outermost construct around it that its variable outlives.
    fn find_shared(&mut self, heap: &Heap, steps: &[Step]) {
        let (mut closes, mut waiting) = (vec![0; steps.len()], Vec::new());
        for (at, step) in steps.iter().enumerate() {
            match step {
                Step::Open { .. } => waiting.push(at),
                Step::Close(_) => waiting.pop().into_iter().for_each(|start| closes[start] = at),
                _ => {}
            }
        }
        let mut around: Vec<usize> = Vec::new();
        for (at, step) in steps.iter().enumerate() {
            around.extend(matches!(step, Step::Open { last: false }).then_some(at));
            around.pop_if(|start| closes[*start] == at);
            for term in step.terms().into_iter().filter(|_| !around.is_empty()) {
                heap.for_each_var(term, |var| {
                    let last_step = self.get(var).last_step;
                    if let Some(&start) =
                        around.get(around.partition_point(|&start| closes[start] > last_step))
                    {
                        self.shared.entry(start).or_default().push(var);
                    }
                });
            }
        }
    }

    fn note(&mut self, heap: &Heap, term: Term, chunk: usize, step: usize) {
        heap.for_each_var(term, |var| {
            let id = *self.index.entry(var).or_insert(self.all.len());
            if id == self.all.len() {
                self.all.push(Variable {
                    remaining: 0,
                    chunk,
                    last_step: 0,
                    slot: None,
                    hint: None,
                    home: None,
                });
            }
            let variable = &mut self.all[id];
            variable.remaining += 1;
            variable.last_step = step;
            if variable.chunk != chunk && variable.slot.is_none() {
                self.slots.push(id);
                variable.slot = Some(Reg((self.slots.len() as i16).wrapping_neg()));
            }
        });
    }

    pub fn id(&self, var: Term) -> usize {
        self.index[&var]
    }

    pub fn get(&self, var: Term) -> &Variable {
        &self.all[self.id(var)]
    }

    /// Whether a term is a variable that has no value yet.
    pub fn is_fresh(&self, term: Term) -> bool {
        term.is_var() && self.get(term).home.is_none()
    }
}
