//! What the instructions do to terms: following references, unifying, taking apart and building.

use super::step::{FULL, Next};
use super::window::Window;
use crate::code::{Code, Reg, Template};
use crate::term::{Functor, OccursCheck, Tag, Term};

/// What an instruction does with one argument of a compound term. Its operands are read as late as possible, which
/// saves registers.
#[derive(Clone, Copy)]
pub(super) enum Argument<'a> {
    /// Puts it in a register.
    Var(&'a Reg),
    /// Unifies it with a register. An instruction unifies at most one argument.
    Value(&'a Reg),
    Const(&'a Term),
    /// Leaves it to the next instruction, if there is such an argument.
    Later,
}

use Argument::{Const, Later, Value, Var};

impl Window<'_> {
    #[inline(always)]
    pub fn follow(&self, mut term: Term) -> Term {
        while term.is_var() {
            let next = self.cell(term.as_ref());
            if next == term {
                break;
            }
            term = next;
        }
        term
    }

    #[inline(always)]
    pub fn value(&self, reg: Reg) -> Term {
        self.follow(self.get(reg))
    }

    #[inline(always)]
    pub fn new_var(&mut self) -> Option<Term> {
        self.claim(1).inspect(|&var| self.set_cell(var, var))
    }

    #[inline(always)]
    fn bind_and_go(&mut self, var: Term, value: Term, next: Code) -> Next {
        if self.bind(var, value) { Next::Go(next) } else { Next::Bind(var, value) }
    }

    /// Unifies a term with an atom or a small integer.
    #[inline(always)]
    pub fn unify_immediate(&mut self, term: Term, value: Term, next: Code) -> Next {
        match self.follow(term) {
            var if var.is_var() => self.bind_and_go(var, value, next),
            term if term == value => Next::Go(next),
            _ => Next::Fail,
        }
    }

    #[inline(always)]
    pub fn unify(&mut self, a: Term, b: Term, next: Code) -> Next {
        let (a, b) = (self.follow(a), self.follow(b));
        let (var, value) = match (a.is_var(), b.is_var()) {
            _ if a == b => return Next::Go(next),
            (false, false) if a.is_immediate() || !a.has_tag_of(b) => return Next::Fail,
            (false, false) => return Next::Unify(a, b),
            (true, true) if a.binds_to(b) => (a, b),
            (true, false) => (a, b),
            _ => (b, a),
        };
        if self.heap.occurs_check == OccursCheck::Off {
            self.bind_and_go(var, value, next)
        } else {
            Next::Unify(a, b)
        }
    }

    /// Unifies what a step has left. Most pairs of compound terms are decided by their arguments, with no stack.
    #[inline(always)]
    pub fn unify_fully(&mut self, a: Term, b: Term) -> bool {
        if a.is_var() || a.is_immediate() || !a.has_tag_of(b) {
            return self.outside(|m| m.heap.unify(a, b));
        }
        let Some((left, right, count)) = self.heap.argument_pairs(a, b) else { return false };
        for index in 0..count {
            let (left, right) = (self.cell(Term::var(left + index)), self.cell(Term::var(right + index)));
            match self.unify(left, right, Code::PROCEED) {
                Next::Go(_) => {}
                Next::Fail => return false,
                _ => return self.outside(|m| m.heap.unify_compounds(a, b)),
            }
        }
        true
    }

    /// Matches the arguments of a term that exists. The unification comes last, so that the step can end with it.
    #[inline(always)]
    fn read(&mut self, cell: Term, arguments: [Argument; 2], next: Code) -> Next {
        let second = cell.after(1);
        match arguments {
            [Var(to), other] => {
                self.set(*to, self.cell(cell));
                match other {
                    Var(to) => self.set(*to, self.cell(second)),
                    Value(from) => return self.unify(self.cell(second), self.get(*from), next),
                    Const(value) => return self.unify_immediate(self.cell(second), *value, next),
                    Later => {}
                }
                Next::Go(next)
            }
            [first @ (Value(_) | Const(_)), other] => {
                // The second argument may go to the register that the first is unified with.
                let value = if let Value(from) = first { self.get(*from) } else { Term::NIL };
                debug_assert!(matches!(other, Var(_) | Later));
                if let Var(to) = other {
                    self.set(*to, self.cell(second));
                }
                match first {
                    Const(value) => self.unify_immediate(self.cell(cell), *value, next),
                    _ => self.unify(self.cell(cell), value, next),
                }
            }
            [Later, _] => Next::Go(next),
        }
    }

    #[inline(always)]
    fn write(&mut self, cell: Term, argument: Argument) {
        match argument {
            Var(to) => {
                self.set_cell(cell, cell);
                self.set(*to, cell);
            }
            Value(from) => self.set_cell(cell, self.get(*from)),
            Const(value) => self.set_cell(cell, *value),
            Later => {}
        }
    }

    /// Matches a register with a list cell, or with a structure if there is a functor, and up to two of its arguments.
    #[inline(always)]
    pub fn enter(
        &mut self,
        from: Reg,
        functor: Option<&Functor>,
        arguments: [Argument; 2],
        next: Code,
    ) -> Next {
        let (tag, first) = if functor.is_some() { (Tag::Struct, 1) } else { (Tag::List, 0) };
        let rest =
            first + usize::from(!matches!(arguments[0], Later)) + usize::from(!matches!(arguments[1], Later));
        let may_go_on = functor.is_some() || rest < 2;
        let mut term = self.register(from);
        while term.is_var() {
            let bound = self.cell(term.as_ref());
            if bound == term {
                let Some(start) = self.claim(functor.map_or(2, |it| it.arity() + 1)) else { return FULL };
                if let Some(functor) = functor {
                    self.set_cell(start, functor.header());
                }
                self.write(start.after(first), arguments[0]);
                self.write(start.after(first + 1), arguments[1]);
                if may_go_on {
                    self.set_cursor(start.after(rest));
                }
                return self.bind_and_go(term, start.tagged(tag), next);
            }
            term = bound;
        }
        if !term.is(tag) || functor.is_some_and(|it| self.cell(term.untagged(tag)) != it.header()) {
            return Next::Fail;
        }
        let start = term.untagged(tag);
        if may_go_on {
            self.set_cursor(start.after(rest).tagged(Tag::Attributed));
        }
        self.read(start.after(first), arguments, next)
    }

    /// Matches the next one or two arguments of the term that was entered.
    #[inline(always)]
    pub fn go_on(&mut self, arguments: [Argument; 2], next: Code) -> Next {
        let at = self.cursor;
        self.set_cursor(at.after(if matches!(arguments[1], Later) { 1 } else { 2 }));
        if at.bits() & Tag::Attributed as u64 != 0 {
            return self.read(at.untagged(Tag::Attributed), arguments, next);
        }
        self.write(at, arguments[0]);
        self.write(at.after(1), arguments[1]);
        Next::Go(next)
    }

    #[inline(always)]
    pub fn build(&mut self, template: &Template) -> Option<Term> {
        let start = self.claim_with_room(template.length, Template::BLOCK)?;
        let mut at = start;
        for block in &template.blocks {
            let moved: [Term; Template::BLOCK] = std::array::from_fn(|index| {
                Term::from_bits(block.cells[index].bits() + (start.bits() & block.pointers[index]))
            });
            for cell in moved {
                self.set_cell(at, cell);
                at = at.after(1);
            }
        }
        for &(at, from) in &template.inputs {
            self.set_cell(start.after(at as usize), self.get(from));
        }
        for &(at, to) in &template.outputs {
            self.set(to, start.after(at as usize));
        }
        Some(Term::from_bits(template.root.bits() + start.bits()))
    }

    /// The name and arity of a structure.
    #[inline(always)]
    pub fn functor_of(&self, term: Term) -> Option<Functor> {
        term.is(Tag::Struct).then(|| Functor::of_header(self.cell(term.untagged(Tag::Struct))))
    }

    /// What `arg/3` gives, for a structure that has the argument.
    #[inline(always)]
    pub fn argument_of(&self, index: Term, term: Term) -> Option<Term> {
        let arity = self.functor_of(term).filter(|_| index.is(Tag::Int))?.arity();
        (((index.value() - 1) as u64) < arity as u64)
            .then(|| self.cell(term.untagged(Tag::Struct).after(index.value() as usize)))
    }
}
