//! Domains, from terms and as terms.

use fd_solver::{Domain, INFINITY};

use super::{Bridge, Posted, Stop, require};
use crate::term::error::Error;
use crate::term::{Functor, Tag, Term, atom};

impl Bridge<'_> {
    pub fn declare_domain(&mut self, term: Term, domain: &Domain) -> Posted {
        if let Some(value) = term.as_int() {
            return require(domain.contains(value));
        }
        if !term.is_var() {
            let value = self.heap.number(term).filter(|_| self.heap.is_integer(term));
            let is_negative = value.ok_or_else(|| Error::type_of("integer", term))?.to_f64() < 0.0;
            return require(
                !domain.is_empty()
                    && if is_negative { domain.min() == -INFINITY } else { domain.max() == INFINITY },
            );
        }
        require(!domain.is_empty())?;
        if let Some(value) = domain.value() {
            let value = self.heap.term(value);
            return require(self.heap.unify(term, value));
        }
        let is_settled = self.fd_index(term).is_none() && domain.intervals().len() == 1;
        let x = self.fd_variable(term, (domain.min(), domain.max()));
        if is_settled { Ok(()) } else { self.fd.restrict(x, domain) }
    }

    pub(crate) fn parse_domain(&self, whole: Term) -> Posted<Domain> {
        if let Some([low, high]) =
            self.heap.matches(whole, atom::RANGE).filter(|[low, high]| low.both_ints(*high))
        {
            return Ok(Domain::range(low.value(), high.value()));
        }
        if !self.heap.is_ground(whole) {
            return Err(Error::instantiation().into());
        }
        if self.heap.is_cyclic(whole) {
            return Err(Error::domain("clpfd_domain", whole).into());
        }
        self.parse_union(whole, whole, 0)
    }

    fn parse_union(&self, union: Term, whole: Term, depth: usize) -> Posted<Domain> {
        let bound = |term: Term, infinite: Option<(crate::term::Atom, i64)>| match infinite {
            _ if term.is(Tag::Int) => Ok(term.value()),
            Some((name, value)) if term.as_atom() == Some(name) => Ok(value),
            _ if self.heap.is_integer(term) => Err(Stop::TooBig),
            _ => Err(Error::domain("clpfd_domain", whole).into()),
        };
        let (mut intervals, mut waiting) = (Vec::new(), vec![union]);
        while let Some(part) = waiting.pop() {
            let arg = |index| self.heap.arg(part, index);
            match self.heap.functor(part).map(Functor::parts) {
                Some((atom::BIT_OR | atom::COMMA, 2)) => waiting.extend([arg(1), arg(0)]),
                Some((name, 2)) if &**self.heap.name(name) == "/\\" && depth < 100 => {
                    let [left, right] = [0, 1].map(|index| self.parse_union(arg(index), whole, depth + 1));
                    intervals.extend(left?.intersection(&right?).intervals());
                }
                Some((atom::CURLY, 1)) => waiting.push(arg(0)),
                Some((atom::BACKSLASH, 1)) if depth < 100 => {
                    intervals.extend(self.parse_union(arg(0), whole, depth + 1)?.complement().intervals());
                }
                Some((atom::RANGE, 2)) => {
                    intervals.push((
                        bound(arg(0), Some((atom::INF, -INFINITY)))?,
                        bound(arg(1), Some((atom::SUP, INFINITY)))?,
                    ));
                }
                _ => intervals.push((bound(part, None)?, bound(part, None)?)),
            }
        }
        Ok(Domain::from_intervals(intervals.into_iter().filter(|(low, high)| low <= high)))
    }

    pub fn bound_term(&mut self, bound: i64) -> Term {
        match bound {
            INFINITY => Term::atom(atom::SUP),
            _ if bound == -INFINITY => Term::atom(atom::INF),
            _ => self.heap.term(bound),
        }
    }

    pub(crate) fn domain_term(&mut self, domain: &Domain) -> Term {
        let mut union = None;
        for &(low, high) in domain.intervals() {
            let (low, high) = (self.bound_term(low), self.bound_term(high));
            let part = if low == high && domain.intervals().len() > 1 {
                low
            } else {
                self.heap.pair(atom::RANGE, low, high)
            };
            union = Some(union.map_or(part, |union| self.heap.pair(atom::BIT_OR, union, part)));
        }
        union.unwrap_or_else(|| self.heap.pair(atom::RANGE, Term::int(1), Term::int(0)))
    }
}
