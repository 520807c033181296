//! Emits the instructions for a clause's steps, and keeps track of what each register holds.

use rustc_hash::FxHashMap;

use super::lower::{Label, Step, Test};
use super::variables::Variables;
use crate::arith::Evaluator;
use crate::code::{Copies, Fresh, Input, Instr, Keep, Live, PredId, Reg, outcome};
use crate::term::error::{Error, Res};
use crate::term::{Heap, Term};

pub(super) struct Emitter<'a> {
    pub heap: &'a mut Heap,
    pub evaluator: &'a Evaluator,
    pub keep: &'a mut Keep,
    pub vars: Variables,
    pub code: Vec<Instr>,
    /// A variable may have been bound since the last check for woken goals.
    pub may_have_bound: bool,
    framed: bool,
    chunk: usize,
    /// The variable last put in each argument register.
    pub occupants: Vec<Option<usize>>,
    /// The head's argument registers that are still to be read.
    unread: std::ops::Range<usize>,
    /// Registers from `first_scratch` up hold values only within one step.
    first_scratch: usize,
    next_register: usize,
    registers_used: usize,
    /// The variables that have a value, in order, and how many had at the start of each open construct.
    defined: Vec<usize>,
    open: Vec<usize>,
    /// Variables in registers that may still be needed.
    temporaries: Vec<usize>,
    /// The instructions that lead to each label.
    jumps: FxHashMap<Label, Vec<usize>>,
    /// Control can enter at this instruction from elsewhere, so it fuses with none before it.
    joined_at: usize,
    /// The home of the last variable that was declared, if it had no value yet.
    declared: Option<Reg>,
}

pub(super) struct Emitted {
    pub instrs: Vec<Instr>,
    /// How many of the instructions are the head's.
    pub head_length: usize,
    /// How many registers they use.
    pub registers: usize,
}

pub(super) fn emit(
    heap: &mut Heap,
    evaluator: &Evaluator,
    keep: &mut Keep,
    args: &[Term],
    steps: &[Step],
) -> Res<Emitted> {
    let vars = Variables::analyse(heap, args, steps);
    let arity = |step: &Step| if let Step::Call { args, .. } = step { args.len() } else { 0 };
    let arguments = steps.iter().map(arity).fold(args.len(), usize::max);
    let needs_frame = |step: &Step| matches!(step, Step::Call { last: false, .. } | Step::Try(_));
    let slots = vars.slots.len();
    let mut emitter = Emitter {
        framed: slots > 0 || steps.iter().any(needs_frame),
        heap,
        evaluator,
        keep,
        vars,
        code: Vec::new(),
        may_have_bound: false,
        chunk: 0,
        occupants: vec![None; arguments],
        unread: 0..args.len(),
        first_scratch: arguments,
        next_register: arguments,
        registers_used: arguments,
        defined: Vec::new(),
        open: Vec::new(),
        temporaries: Vec::new(),
        jumps: FxHashMap::default(),
        joined_at: 0,
        declared: None,
    };
    if slots >= Reg::COUNT {
        return Err(Error::resource("variables_in_clause"));
    }
    emitter.head(args);
    let head_length = emitter.code.len();
    for (at, step) in steps.iter().enumerate() {
        emitter.step(step, at);
    }
    if emitter.registers_used >= Reg::COUNT {
        return Err(Error::resource("variables_in_clause"));
    }
    Ok(Emitted { instrs: emitter.code, head_length, registers: emitter.registers_used })
}

impl Emitter<'_> {
    fn head(&mut self, args: &[Term]) {
        let (slots, mut saved) = (self.vars.slots.len(), Vec::new());
        if slots > Live::MAX_TRACKED {
            self.code.push(Instr::AllocateFilled { slots: slots as u16 });
            self.vars.all.iter_mut().for_each(|variable| variable.home = variable.slot);
        } else if self.framed {
            // An argument that first occurs as such goes to its slot at once.
            let mut saves = Vec::new();
            for (index, &arg) in args.iter().enumerate() {
                if self.vars.is_fresh(arg)
                    && let Some(slot) = self.vars.get(arg).slot
                    && !args[..index].iter().any(|&earlier| self.heap.occurs_in(arg, earlier))
                {
                    saves.push((slot, Reg::arg(index)));
                }
            }
            let all = saves.clone();
            self.code.push(Instr::Allocate { slots: slots as u16, saves: Copies::take_last(&mut saves) });
            saved = all[saves.len()..].to_vec();
        }
        if let Some(level) = self.vars.cut_level {
            let to = self.define(level, false);
            match self.code.last_mut() {
                Some(last @ &mut Instr::Allocate { slots, saves }) => {
                    *last = Instr::AllocateAndSaveCut { slots, cut: to, saves };
                }
                _ => self.code.push(Instr::SaveCut { to }),
            }
        }
        for (index, &arg) in args.iter().enumerate() {
            if self.vars.is_fresh(arg) {
                let id = self.vars.id(arg);
                let home = self.vars.all[id].slot.unwrap_or(Reg::arg(index));
                self.define_in(id, home);
                if !saved.contains(&(home, Reg::arg(index))) {
                    self.copy(home, Reg::arg(index));
                }
                self.occupants[index] = Some(id);
            } else {
                self.unread.start = index + 1;
                self.get(arg, Reg::arg(index));
            }
            self.next_register = self.first_scratch;
        }
        self.unread = 0..0;
    }

    fn step(&mut self, step: &Step, at: usize) {
        self.chunk = self.vars.chunks[at];
        self.next_register = self.first_scratch;
        let wakes_itself = matches!(step, Step::Call { .. } | Step::Proceed);
        if std::mem::take(&mut self.may_have_bound) && !wakes_itself {
            if at == 0 && matches!(step, Step::Unify(..)) {
                self.may_have_bound = true;
            } else {
                self.wake();
            }
        }
        match *step {
            Step::Unify(left, right) => self.unify(left, right),
            Step::Is(result, expression) => self.is(result, expression),
            Step::Declare(var) => {
                // One that an outer construct or a large frame has made already is bound like any other.
                self.declared = self.vars.is_fresh(var).then(|| self.define(var, false));
                if self.declared.is_none() {
                    self.read(var);
                }
            }
            Step::Assign(var, expression) => match self.declared {
                Some(home) => {
                    self.read(var);
                    self.evaluate(expression, &mut |_| home);
                }
                None => self.is(var, expression),
            },
            Step::Renew(var) => {
                let to = self.read(var);
                self.code.extend(self.declared.map(|_| Instr::PutVar { to, also: to }));
            }
            Step::Test { test, otherwise } => {
                self.test(test);
                otherwise.into_iter().for_each(|label| self.leads_to(label));
            }
            Step::Inline { builtin, shortcut, ref args } => self.inline(builtin, shortcut, args),
            Step::Post(comparison, ref items) => {
                let input = |&(k, term): &(i64, Term)| {
                    (
                        k,
                        if term.is_immediate() {
                            Input::Value(term)
                        } else {
                            Input::Register(self.operand(term))
                        },
                    )
                };
                let items = items.iter().map(input).collect();
                self.code.push(Instr::Post { comparison, items: self.keep.hold(items) });
                self.may_have_bound = true;
            }
            Step::Call { pred, ref args, last } => self.call(pred, args, last),
            Step::Proceed => {
                self.code.push(if self.framed { Instr::LeaveAndProceed } else { Instr::Proceed });
            }
            Step::Fail => self.code.push(Instr::Fail),
            Step::Mark(mark) if self.vars.get(mark).remaining == 1 => {}
            Step::Mark(mark) => {
                let to = self.define(mark, false);
                self.code.push(Instr::Mark { to });
            }
            Step::Cut(None) if self.chunk == 0 => self.code.push(Instr::NeckCut),
            Step::Cut(mark) => {
                let from = self.operand(mark.or(self.vars.cut_level).expect("the analysis keeps the level"));
                self.code.push(Instr::Cut { from });
            }
            Step::SoftCut(mark) => {
                let from = self.operand(mark);
                self.code.push(Instr::SoftCut { from });
            }
            Step::Open { .. } => {
                for var in self.vars.shared.remove(&at).unwrap_or_default() {
                    if self.vars.is_fresh(var) {
                        let id = self.vars.id(var);
                        self.vars.all[id].remaining += 1;
                        self.operand(var);
                    }
                }
                self.open.push(self.defined.len());
            }
            Step::Try(label) | Step::Jump(label) => {
                let is_try = matches!(step, Step::Try(_));
                self.code.push(if is_try { Instr::TryElse { offset: 0 } } else { Instr::Jump { offset: 0 } });
                self.leads_to(label);
            }
            Step::Else { label, retried } => {
                self.start_path(label);
                if retried {
                    self.code.push(Instr::Else { live: self.live() });
                }
            }
            Step::Close(label) => {
                self.start_path(label);
                self.open.pop();
            }
        }
    }

    fn leads_to(&mut self, label: Label) {
        self.jumps.entry(label).or_default().push(self.code.len() - 1);
    }

    /// Places a label, and forgets the variables that only the branch before it defined.
    fn start_path(&mut self, label: Label) {
        self.joined_at = self.code.len();
        for at in self.jumps.remove(&label).unwrap_or_default() {
            match &mut self.code[at] {
                Instr::TryElse { offset }
                | Instr::Jump { offset }
                | Instr::Type { otherwise: offset, .. }
                | Instr::Compare { otherwise: offset, .. }
                | Instr::CompareInt { otherwise: offset, .. }
                | Instr::Order { otherwise: offset, .. }
                | Instr::Identical { otherwise: offset, .. } => *offset = (self.joined_at - at - 1) as i32,
                _ => unreachable!("only these lead to labels"),
            }
        }
        for id in self.defined.split_off(self.open[self.open.len() - 1]) {
            self.vars.all[id].home = None;
        }
    }

    fn live(&self) -> Live {
        if self.vars.slots.len() > Live::MAX_TRACKED {
            return Live::all(self.vars.slots.len());
        }
        let slots = self.vars.slots.iter().enumerate();
        Live(slots.map(|(slot, &id)| u32::from(self.is_needed(id)) << slot).sum())
    }

    fn is_needed(&self, id: usize) -> bool {
        self.vars.all[id].home.is_some() && self.vars.all[id].remaining > 0
    }

    pub fn wake(&mut self) {
        let mut temporaries = std::mem::take(&mut self.temporaries);
        temporaries.retain(|&id| self.is_needed(id));
        let here =
            temporaries.iter().map(|&id| &self.vars.all[id]).filter(|variable| variable.chunk == self.chunk);
        let mut registers: Vec<Reg> = here.filter_map(|variable| variable.home).collect();
        self.temporaries = temporaries;
        // A call may count on finding a variable of the frame in the register that it came in.
        let lingering = |&index: &usize| self.occupants[index].is_some_and(|id| self.lingers(id, index));
        registers.extend((0..self.occupants.len()).filter(lingering).map(Reg::arg));
        let (framed, live, registers) = (self.framed, self.live(), self.keep.hold(registers));
        self.code.push(Instr::Wake { framed, live, registers });
    }

    /// Whether a variable of the frame is also still in an argument register.
    fn lingers(&self, id: usize, index: usize) -> bool {
        self.chunk == 0 && self.occupants[index] == Some(id) && self.vars.all[id].slot.is_some()
    }

    pub fn scratch(&mut self) -> Reg {
        self.next_register += 1;
        self.registers_used = self.registers_used.max(self.next_register);
        Reg::arg((self.next_register - 1).min(Reg::COUNT))
    }

    pub fn is_free(&self, index: usize) -> bool {
        let holds = |id: usize| self.is_needed(id) && self.vars.all[id].home == Some(Reg::arg(index));
        !self.unread.contains(&index) && !self.occupants[index].is_some_and(holds)
    }

    /// Picks the home of a variable that the next instruction sets. With `hinted`, that may be an
    /// argument register whose last reader is that instruction or an earlier one.
    pub fn define(&mut self, var: Term, hinted: bool) -> Reg {
        let id = self.vars.id(var);
        let variable = &self.vars.all[id];
        let home = match (variable.slot, variable.hint) {
            (Some(slot), _) => slot,
            (_, Some(index)) if hinted && self.is_free(index) => {
                self.occupants[index] = Some(id);
                Reg::arg(index)
            }
            _ if variable.remaining == 1 => self.scratch(),
            _ => {
                let register = self.scratch();
                self.first_scratch = self.next_register;
                register
            }
        };
        self.define_in(id, home);
        home
    }

    fn define_in(&mut self, id: usize, home: Reg) {
        let variable = &mut self.vars.all[id];
        variable.remaining = variable.remaining.saturating_sub(1);
        // The slots of a filled frame have a value on every path.
        if variable.home.replace(home).is_none() {
            self.defined.push(id);
        }
        if variable.slot.is_none() {
            self.temporaries.push(id);
        }
    }

    /// The home of a variable that has one.
    pub fn read(&mut self, var: Term) -> Reg {
        let id = self.vars.id(var);
        let variable = &mut self.vars.all[id];
        variable.remaining = variable.remaining.saturating_sub(1);
        variable.home.expect("the variable has a value")
    }

    pub fn copy(&mut self, to: Reg, from: Reg) {
        if to == from {
            return;
        }
        let fused = match self.code.last().filter(|_| self.code.len() > self.joined_at) {
            Some(&Instr::Move { to: a, from: b }) => Instr::Move2 { moves: [(a, b), (to, from)] },
            Some(&Instr::Move2 { moves: [a, b] }) => Instr::Move3 { moves: [a, b, (to, from)] },
            _ => return self.code.push(Instr::Move { to, from }),
        };
        self.code.pop();
        self.code.push(fused);
    }

    fn test(&mut self, test: Test) {
        let instr = match test {
            Test::Type(types, term) => Instr::Type {
                tags: crate::code::types::whole_tags(types),
                from: self.operand(term),
                types,
                otherwise: 0,
            },
            Test::Compare(outcomes, left, right) => self.comparison(outcomes, left, right),
            Test::Order(outcomes, left, right) => {
                let (left, right) = (self.operand(left), self.operand(right));
                match outcomes == outcome::mirrored(outcomes) {
                    true => {
                        Instr::Identical { wanted: outcomes == outcome::EQUAL, left, right, otherwise: 0 }
                    }
                    false => Instr::Order { outcomes, left, right, otherwise: 0 },
                }
            }
        };
        self.code.push(instr);
    }

    /// Structures are built while their parts are in place, then values move, then the rest is set.
    fn call(&mut self, pred: PredId, args: &[Term], last: bool) {
        let mut moves = Vec::new();
        for (index, &arg) in args.iter().enumerate().filter(|(_, arg)| !arg.is_var() && !arg.is_immediate()) {
            let built = self.put(arg, |emitter| {
                if !emitter.is_free(index) {
                    return emitter.scratch();
                }
                emitter.occupants[index] = None;
                Reg::arg(index)
            });
            moves.push((Reg::arg(index), built));
        }
        let mut later = Vec::new();
        for (index, &arg) in args.iter().enumerate() {
            if arg.is_immediate() || self.vars.is_fresh(arg) {
                later.push((Reg::arg(index), arg));
            } else if arg.is_var() {
                let home = self.read(arg);
                moves.extend((!self.lingers(self.vars.id(arg), index)).then_some((Reg::arg(index), home)));
            }
        }
        let mut moves = self.ordered(moves);
        // The call itself can make one new variable, after the moves.
        let mut fresh = None;
        let is_single =
            |arg: Term| self.vars.is_fresh(arg) && later.iter().filter(|it| it.1 == arg).count() == 1;
        if let Some(at) = later.iter().position(|&(_, arg)| !last && is_single(arg)) {
            let (to, arg) = later[at];
            let also = self.vars.get(arg).slot.unwrap_or(to);
            if let Some(made) = Fresh::new(to, also) {
                self.define_in(self.vars.id(arg), also);
                later.remove(at);
                fresh = Some(made);
            }
        }
        // What is set in a register that no move reads can come first, so that the call can make the moves.
        if later.iter().any(|&(to, _)| moves.iter().any(|&(_, from)| from == to)) {
            moves.drain(..).for_each(|(to, from)| self.copy(to, from));
        }
        for (to, arg) in later {
            if self.vars.is_fresh(arg) {
                let (id, also) = (self.vars.id(arg), self.vars.get(arg).slot.unwrap_or(to));
                self.define_in(id, also);
                self.code.push(Instr::PutVar { to, also });
            } else {
                self.put(arg, |_| to);
            }
        }
        let instr = match (last, self.framed) {
            (false, _) => {
                let (loads, live) = (Copies::take_last(&mut moves), self.live());
                fresh.map_or(Instr::Call { loads, pred, live }, |fresh| Instr::CallWithVar {
                    loads,
                    fresh,
                    pred,
                    live,
                })
            }
            (true, false) => Instr::Execute { loads: Copies::take_last(&mut moves), pred },
            (true, true) => Instr::LeaveAndExecute { loads: Copies::take_last(&mut moves), pred },
        };
        moves.into_iter().for_each(|(to, from)| self.copy(to, from));
        self.code.push(instr);
        if self.open.is_empty() {
            self.first_scratch = self.occupants.len();
            self.occupants.fill(None);
            self.temporaries.clear();
        }
    }

    /// An order in which moves have the effect of being made all at once. Their targets are no slots.
    fn ordered(&mut self, mut moves: Vec<(Reg, Reg)>) -> Vec<(Reg, Reg)> {
        let mut ordered = Vec::new();
        moves.retain(|(to, from)| to != from);
        while let Some(&(blocked, _)) = moves.first() {
            if let Some(ready) = moves.iter().position(|(to, _)| moves.iter().all(|(_, from)| from != to)) {
                ordered.push(moves.remove(ready));
            } else {
                let spare = self.scratch();
                ordered.push((spare, blocked));
                moves.iter_mut().filter(|(_, from)| *from == blocked).for_each(|(_, from)| *from = spare);
            }
        }
        ordered
    }
}
