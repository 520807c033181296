//! Building terms and taking them apart. Every term passed in or handed back is dereferenced.

use std::rc::Rc;

use super::error::{Error, Res};
use super::{Atom, Functor, Heap, Number, Tag, Term, atom};

/// A Rust value with an obvious term.
pub(crate) trait IntoTerm {
    fn into_term(self, heap: &mut Heap) -> Term;
}

macro_rules! into_term {
    ($($type:ty => |$value:ident, $heap:pat_param| $term:expr;)*) => {$(
        impl IntoTerm for $type {
            #[inline]
            fn into_term(self, $heap: &mut Heap) -> Term {
                let $value = self;
                $term
            }
        }
    )*};
}

into_term! {
    Term => |term, _| term;
    Atom => |atom, _| Term::atom(atom);
    usize => |count, _| Term::index(count);
    bool => |truth, _| Term::atom(if truth { atom::TRUE } else { atom::FALSE });
    i64 => |value, heap| heap.new_number(Number::Int(value));
    f64 => |value, heap| heap.new_float(value);
    Number => |number, heap| heap.new_number(number);
    &str => |name, heap| Term::atom(heap.intern(name));
    String => |name, heap| Term::atom(heap.intern(&name));
    char => |letter, heap| Term::atom(heap.intern(letter.encode_utf8(&mut [0; 4])));
    Vec<Term> => |items, heap| heap.list(&items);
    Functor => |functor, heap| heap.pair(atom::SLASH, Term::atom(functor.name()), Term::index(functor.arity()));
}

/// How a chain of list cells ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ListEnd {
    Nil,
    Open(Term),
    /// In something that is no list, or in a cycle.
    Other,
}

impl Heap {
    pub fn term(&mut self, value: impl IntoTerm) -> Term {
        value.into_term(self)
    }

    pub fn intern(&mut self, name: &str) -> Atom {
        self.atoms.intern(name)
    }

    pub fn name(&self, atom: Atom) -> &Rc<str> {
        self.atoms.name(atom)
    }

    /// A compound term whose arguments the caller fills in, from the address returned.
    #[inline]
    pub fn claim_compound(&mut self, functor: Functor) -> (Term, usize) {
        if functor == Functor::LIST {
            let at = self.cells.claim(2);
            return (Term::pointer(Tag::List, at), at);
        }
        let at = self.cells.claim(functor.arity() + 1);
        self.cells[at] = functor.header();
        (Term::pointer(Tag::Struct, at), at + 1)
    }

    /// A compound term, or the atom if there are no arguments.
    #[inline]
    pub fn compound(&mut self, name: Atom, args: &[Term]) -> Term {
        if args.is_empty() {
            return Term::atom(name);
        }
        let (term, at) = self.claim_compound(Functor::new(name, args.len()));
        self.cells.slice_mut(at..at + args.len()).copy_from_slice(args);
        term
    }

    pub fn make(&mut self, name: &str, args: &[Term]) -> Term {
        let name = self.intern(name);
        self.compound(name, args)
    }

    /// The term `name(value)`.
    pub fn tagged(&mut self, name: &str, value: impl IntoTerm) -> Term {
        let value = self.term(value);
        self.make(name, &[value])
    }

    #[inline]
    pub fn pair(&mut self, name: Atom, left: Term, right: Term) -> Term {
        self.compound(name, &[left, right])
    }

    /// A compound term with fresh variables as arguments.
    pub fn fresh_compound(&mut self, functor: Functor) -> Term {
        let (term, first) = self.claim_compound(functor);
        for at in first..first + functor.arity() {
            self.cells[at] = Term::var(at);
        }
        term
    }

    /// The most general goal of a predicate.
    pub fn fresh_goal(&mut self, functor: Functor) -> Term {
        if functor.arity() == 0 { Term::atom(functor.name()) } else { self.fresh_compound(functor) }
    }

    pub fn list(&mut self, items: &[Term]) -> Term {
        self.list_with_tail(items, Term::NIL)
    }

    pub fn list_with_tail(&mut self, items: &[Term], tail: Term) -> Term {
        if items.is_empty() {
            return tail;
        }
        let start = self.cells.claim(2 * items.len());
        for (i, &item) in items.iter().enumerate() {
            self.cells[start + 2 * i] = item;
            self.cells[start + 2 * i + 1] = Term::pointer(Tag::List, start + 2 * i + 2);
        }
        self.cells[start + 2 * items.len() - 1] = tail;
        Term::pointer(Tag::List, start)
    }

    pub fn list_of<T: IntoTerm>(&mut self, items: impl IntoIterator<Item = T>) -> Term {
        let items: Vec<Term> = items.into_iter().map(|item| item.into_term(self)).collect();
        self.list(&items)
    }

    /// The goals joined by commas, or `true`.
    pub fn conjunction(&mut self, goals: &[Term]) -> Term {
        let joined = goals.iter().copied().rev().reduce(|rest, goal| self.pair(atom::COMMA, goal, rest));
        joined.unwrap_or(Term::TRUE)
    }

    /// The name and arity of an atom or a compound term.
    #[inline(always)]
    pub fn functor(&self, term: Term) -> Option<Functor> {
        if !term.is_compound() {
            return term.as_atom().map(|name| Functor::new(name, 0));
        }
        Some(if term.is(Tag::List) { Functor::LIST } else { Functor::of_header(self.cells[term.address()]) })
    }

    /// The name as text and the arity, for matching on rare paths.
    pub fn shape(&self, term: Term) -> Option<(&str, usize)> {
        self.functor(term).map(|functor| (&**self.name(functor.name()), functor.arity()))
    }

    /// The addresses of the arguments, which are none unless the term is compound.
    #[inline(always)]
    pub fn arg_addresses(&self, term: Term) -> std::ops::Range<usize> {
        let at = term.address();
        match term.tag() {
            Tag::Struct => at + 1..at + 1 + Functor::of_header(self.cells[at]).arity(),
            Tag::List => at..at + 2,
            _ => 0..0,
        }
    }

    /// An argument of a compound term, counted from 0.
    #[inline(always)]
    pub fn arg(&self, term: Term, index: usize) -> Term {
        debug_assert!(index < self.arg_addresses(term).len());
        self.at(term.address() + usize::from(term.is(Tag::Struct)) + index)
    }

    pub fn args(&self, term: Term) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator {
        self.arg_addresses(term).map(|at| self.at(at))
    }

    /// The arguments, if the term is a structure with this name and `N` of them.
    #[inline(always)]
    pub fn matches<const N: usize>(&self, term: Term, name: Atom) -> Option<[Term; N]> {
        (term.is(Tag::Struct) && self.cells[term.address()] == Functor::new(name, N).header())
            .then(|| std::array::from_fn(|i| self.at(term.address() + 1 + i)))
    }

    /// Like [`Self::matches`], with the name as text.
    pub fn named<const N: usize>(&self, term: Term, name: &str) -> Option<[Term; N]> {
        (self.shape(term) == Some((name, N))).then(|| std::array::from_fn(|i| self.arg(term, i)))
    }

    /// Takes the `Module:` prefixes off a term, and returns the innermost.
    #[inline]
    pub fn strip_module(&self, mut module: Atom, mut term: Term) -> (Atom, Term) {
        // Only a cyclic term has more prefixes than the heap has cells.
        for _ in 0..self.top() {
            let Some([prefix, inner]) = self.matches(term, atom::COLON) else { break };
            let Some(name) = prefix.as_atom() else { break };
            (module, term) = (name, inner);
        }
        (module, term)
    }

    /// Visits the items of a list. A cyclic list is cut short.
    #[inline]
    pub fn for_each_item(&self, mut list: Term, mut visit: impl FnMut(Term)) -> ListEnd {
        let (mut landmark, mut count) = (list, 0usize);
        while list.is(Tag::List) {
            visit(self.at(list.address()));
            list = self.at(list.address() + 1);
            if list == landmark {
                return ListEnd::Other;
            }
            count += 1;
            if count.is_power_of_two() {
                landmark = list;
            }
        }
        match list {
            Term::NIL => ListEnd::Nil,
            _ if list.is_var() => ListEnd::Open(list),
            _ => ListEnd::Other,
        }
    }

    pub fn list_length(&self, list: Term) -> (usize, ListEnd) {
        let mut length = 0;
        let end = self.for_each_item(list, |_| length += 1);
        (length, end)
    }

    /// The items of a proper list.
    pub fn items(&self, list: Term) -> Res<Vec<Term>> {
        let mut items = Vec::with_capacity(16);
        match self.for_each_item(list, |item| items.push(item)) {
            ListEnd::Nil => Ok(items),
            ListEnd::Open(_) => Err(Error::instantiation()),
            ListEnd::Other => Err(Error::type_of("list", list)),
        }
    }

    /// The value of a small integer.
    #[inline]
    pub fn expect_int(&self, term: Term) -> Res<i64> {
        match term.as_int() {
            Some(value) => Ok(value),
            None if self.is_integer(term) => Err(Error::representation("int64_t")),
            None => Err(Error::expected("integer", term)),
        }
    }

    /// The value of an integer that is not negative.
    pub fn expect_count(&self, term: Term) -> Res<usize> {
        match self.expect_int(term)? {
            ..0 => Err(Error::domain("not_less_than_zero", term)),
            count => Ok(usize::try_from(count).unwrap_or(usize::MAX)),
        }
    }

    /// The atom, which is pinned so that the caller may keep it.
    pub fn expect_atom(&self, term: Term) -> Res<Atom> {
        term.as_atom().inspect(|&name| self.atoms.pin(name)).ok_or_else(|| Error::expected("atom", term))
    }

    /// The text of an atom.
    pub fn expect_name(&self, term: Term) -> Res<Rc<str>> {
        Ok(self.name(term.as_atom().ok_or_else(|| Error::expected("atom", term))?).clone())
    }

    pub fn expect_callable(&self, term: Term) -> Res<Functor> {
        self.functor(term).ok_or_else(|| Error::expected("callable", term))
    }

    pub fn expect_bool(&self, term: Term) -> Res<bool> {
        match self.shape(term) {
            Some(("true" | "on", 0)) => Ok(true),
            Some(("false" | "off", 0)) => Ok(false),
            _ => Err(Error::expected("bool", term)),
        }
    }

    /// The names and values in a list of `name(Value)` or `name=Value` options.
    pub fn options(&self, list: Term, domain: &'static str) -> Res<Vec<(Rc<str>, Term)>> {
        let parse = |option: Term| match (self.matches(option, atom::UNIFY), self.functor(option)) {
            (Some([name, value]), _) => Ok((self.expect_name(name)?, value)),
            (_, Some(functor)) if functor.arity() == 1 => {
                Ok((self.name(functor.name()).clone(), self.arg(option, 0)))
            }
            _ if option.is_var() => Err(Error::instantiation()),
            _ => Err(Error::domain(domain, option)),
        };
        self.items(list)?.into_iter().map(parse).collect()
    }
}
