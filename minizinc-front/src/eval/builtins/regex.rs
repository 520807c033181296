//! The regular expressions of `regular`, as automata with one state for each symbol written (Glushkov's).

use fd_solver::Domain;

use super::{Call, Evaluator};
use crate::error::{Result, fail};
use crate::ir::EnumPart;
use crate::stack::check_stack;
use crate::value::{Value, members};

const MOST_STATES: usize = 10_000;
const MOST_MOVES: usize = 1_000_000;

/// A piece of an expression: the states in which it can start and end, and whether it matches nothing.
#[derive(Clone, Default)]
struct Piece {
    first: Vec<usize>,
    last: Vec<usize>,
    is_nullable: bool,
}

struct Builder<'b, 'p> {
    ev: &'b mut Evaluator<'p>,
    rest: &'b str,
    alphabet: &'b Domain,
    /// The symbols that lead into each state. State 0 is the first, and state 1 the only accepting one.
    symbols: Vec<Domain>,
    follows: Vec<(usize, usize)>,
}

/// The moves as a flat list of triples, and then 1 if the empty word matches and 0 if not.
pub(super) fn transitions(ev: &mut Evaluator, call: &Call) -> Result<Value> {
    let symbols = vec![Domain::empty(); 2];
    let mut builder =
        Builder { ev, rest: call[0].as_str()?, alphabet: call.set(1)?, symbols, follows: Vec::new() };
    let mut whole = builder.alternatives()?;
    if !builder.rest.trim().is_empty() {
        fail!("this regular expression makes no sense at `{:.20}`", builder.rest);
    }
    builder.link(&[0], &whole.first)?;
    whole.last.sort_unstable();
    let mut list = Vec::new();
    for &(from, to) in &builder.follows {
        for symbol in members(&builder.symbols[to].intersection(builder.alphabet))? {
            let targets = [to].into_iter().chain(whole.last.binary_search(&to).is_ok().then_some(1));
            check_moves(list.len() / 3)?;
            list.extend(targets.flat_map(|to| [from as i64, symbol, to as i64]));
        }
    }
    list.push(whole.is_nullable.into());
    Ok(Value::list(list.into_iter().map(Value::Int).collect()))
}

fn check_moves(count: usize) -> Result<()> {
    if count > MOST_MOVES {
        fail!("this regular expression needs over {MOST_MOVES} transitions");
    }
    Ok(())
}

impl Builder<'_, '_> {
    fn eat(&mut self, mark: char) -> bool {
        self.rest.trim_start().strip_prefix(mark).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, mark: char) -> Result<()> {
        if !self.eat(mark) {
            fail!("this regular expression needs `{mark}` at `{:.20}`", self.rest);
        }
        Ok(())
    }

    /// A number, or the case of an enum.
    fn symbol(&mut self) -> Result<i64> {
        let text = self.rest.trim_start();
        let length = match text.strip_prefix('\'') {
            Some(quoted) => quoted.find('\'').map_or(0, |end| end + 2),
            None => text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(text.len()),
        };
        let word = text[..length].trim_matches('\'');
        self.rest = &text[length..];
        for (id, definition) in self.ev.program.enums.iter().enumerate() {
            for (part, cases) in definition.parts.iter().enumerate() {
                if let EnumPart::Cases(names) = cases
                    && let Some(at) = names.iter().position(|name| &**name == word)
                {
                    return Ok(self.ev.layout(id)?.parts[part].0 + at as i64);
                }
            }
        }
        word.parse()
            .or_else(|_| fail!("this regular expression needs a number or an enum case at `{text:.20}`"))
    }

    fn link(&mut self, from: &[usize], to: &[usize]) -> Result<()> {
        check_moves(self.follows.len() + from.len() * to.len())?;
        self.follows.extend(from.iter().flat_map(|&from| to.iter().map(move |&to| (from, to))));
        Ok(())
    }

    fn then(&mut self, a: Piece, b: Piece) -> Result<Piece> {
        self.link(&a.last, &b.first)?;
        let joined =
            |own: Vec<usize>, other: Vec<usize>, skips: bool| if skips { [own, other].concat() } else { own };
        let (first, last) = (joined(a.first, b.first, a.is_nullable), joined(b.last, a.last, b.is_nullable));
        Ok(Piece { first, last, is_nullable: a.is_nullable && b.is_nullable })
    }

    fn alternatives(&mut self) -> Result<Piece> {
        check_stack()?;
        let mut all = Piece::default();
        loop {
            let mut sequence = Piece { is_nullable: true, ..Piece::default() };
            while !self.rest.trim_start().starts_with(['|', ')']) && !self.rest.trim_start().is_empty() {
                let next = self.repetition()?;
                sequence = self.then(sequence, next)?;
            }
            all.first.extend(sequence.first);
            all.last.extend(sequence.last);
            all.is_nullable |= sequence.is_nullable;
            if !self.eat('|') {
                return Ok(all);
            }
        }
    }

    fn repetition(&mut self) -> Result<Piece> {
        let text = self.rest;
        let mut copy = self.atom()?;
        let (least, most) = match () {
            () if self.eat('*') => (0, None),
            () if self.eat('+') => (1, None),
            () if self.eat('?') => (0, Some(1)),
            () if self.eat('{') => {
                let least = self.symbol()?;
                let is_open = |this: &Self| this.rest.trim_start().starts_with('}');
                let most = if self.eat(',') {
                    (!is_open(self)).then(|| self.symbol()).transpose()?
                } else {
                    Some(least)
                };
                self.expect('}')?;
                (least, most)
            }
            () => return Ok(copy),
        };
        let (after, count) = (self.rest, most.unwrap_or(least.max(1)).min(MOST_STATES as i64));
        let mut whole = Piece { is_nullable: true, ..Piece::default() };
        for number in 1..=count {
            if number > 1 {
                self.rest = text;
                copy = self.atom()?;
            }
            if most.is_none() && number == count {
                self.link(&copy.last, &copy.first)?;
            }
            whole =
                self.then(whole, Piece { is_nullable: copy.is_nullable || number > least, ..copy.clone() })?;
        }
        self.rest = after;
        Ok(whole)
    }

    fn atom(&mut self) -> Result<Piece> {
        let symbols = if self.eat('(') {
            return self.alternatives().and_then(|inner| self.expect(')').map(|()| inner));
        } else if self.eat('.') {
            Domain::ALL
        } else if self.eat('[') {
            let (is_negated, mut intervals) = (self.eat('^'), Vec::new());
            while !self.eat(']') {
                let low = self.symbol()?;
                intervals.push((low, if self.eat('-') { self.symbol()? } else { low }));
            }
            let listed = Domain::from_intervals(intervals);
            if is_negated { listed.complement() } else { listed }
        } else {
            self.symbol().map(|symbol| Domain::range(symbol, symbol))?
        };
        if self.symbols.len() >= MOST_STATES {
            fail!("this regular expression needs over {MOST_STATES} states");
        }
        self.symbols.push(symbols);
        let state = vec![self.symbols.len() - 1];
        Ok(Piece { first: state.clone(), last: state, is_nullable: false })
    }
}
