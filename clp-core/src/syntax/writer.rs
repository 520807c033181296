//! Writes terms as text.

use rustc_hash::FxHashMap;

use super::spelling::{
    is_alphanumeric, is_symbol, needs_quotes, number_text, quoted, starts_variable, variable_name,
};
use super::{Fixity, Operators};
use crate::term::error::{Res, check_text};
use crate::term::{Atom, Functor, Heap, Tag, Term, atom};

#[derive(Clone, Default)]
pub(crate) struct WriteOptions {
    pub quoted: bool,
    pub ignore_ops: bool,
    /// Write `'$VAR'(1)` as `B`.
    pub numbervars: bool,
    /// Put a space after each argument's comma.
    pub spaced: bool,
    /// Abbreviate what lies deeper; 0 for no limit.
    pub max_depth: usize,
    /// The priority of the place that the term stands in, if it is an operand or an argument.
    pub priority: Option<u16>,
    /// Text to write for particular variables, or for particular subterms below the root.
    pub names: FxHashMap<Term, String>,
}

impl WriteOptions {
    /// As `write/1`.
    pub fn plain() -> Self {
        Self { numbervars: true, ..Self::default() }
    }

    /// As `writeq/1`.
    pub fn quoted() -> Self {
        Self { quoted: true, ..Self::plain() }
    }

    /// As answers and listings.
    pub fn readable() -> Self {
        Self { spaced: true, ..Self::quoted() }
    }
}

enum Step {
    /// A term, the highest priority that needs no brackets, and its depth.
    Term(Term, u16, usize),
    /// The rest of a list, and its depth.
    Tail(Term, usize),
    /// The arguments of a term from an index on, and their depth.
    Arguments(Term, u32, usize),
    Text(&'static str),
    Infix(Atom),
    Name(Atom),
}

/// The priority of an argument, where an operator needs no brackets to be an atom.
const ARGUMENT: u16 = 999;

struct Writer<'a> {
    heap: &'a Heap,
    operators: &'a Operators,
    options: &'a WriteOptions,
    /// The subterms that contain themselves and have no name in the options.
    cycles: Vec<Term>,
    out: String,
    /// The last token was a prefix operator, so that a bracket must not touch it.
    after_prefix: Option<Atom>,
    steps: Vec<Step>,
}

/// The text of a term. A cyclic one is written as `@(Template, Substitutions)`.
pub(crate) fn write_term(
    heap: &Heap,
    operators: &Operators,
    term: Term,
    options: &WriteOptions,
) -> Res<String> {
    let term = heap.deref(term);
    let mut cycles = if options.max_depth == 0 { heap.cycle_heads(term) } else { Vec::new() };
    cycles.retain(|head| !options.names.contains_key(head));
    let out = String::new();
    let mut writer = Writer { heap, operators, options, cycles, out, after_prefix: None, steps: Vec::new() };
    if writer.cycles.is_empty() {
        writer.root(term, options.priority.unwrap_or(1200))?;
        return Ok(writer.out);
    }
    writer.out.push_str("@(");
    writer.steps.push(Step::Term(term, ARGUMENT, 1));
    writer.run()?;
    for (i, head) in writer.cycles.clone().into_iter().enumerate() {
        writer.out.push_str(&format!("{}S_{}=", if i == 0 { ",[" } else { "," }, i + 1));
        writer.root(head, 699)?;
    }
    Ok(writer.out + "])")
}

impl Writer<'_> {
    fn root(&mut self, term: Term, priority: u16) -> Res<()> {
        match self.name_of(term) {
            Some(name) if term.is_var() => self.token(&name),
            _ => self.term(term, priority, 1),
        }
        self.run()
    }

    fn name_of(&self, term: Term) -> Option<String> {
        let cycle = || self.cycles.iter().position(|&head| head == term).map(|i| format!("S_{}", i + 1));
        self.options.names.get(&term).cloned().or_else(cycle)
    }

    fn run(&mut self) -> Res<()> {
        while let Some(step) = self.steps.pop() {
            // Shared subterms can make a small term's text endless in effect.
            check_text(self.out.len().max(size_of_val(&self.steps[..]) / 2))?;
            match step {
                Step::Term(term, priority, depth) => match self.name_of(term) {
                    Some(name) => self.token(&name),
                    None => self.term(term, priority, depth),
                },
                Step::Tail(tail, depth) => self.tail(tail, depth),
                Step::Arguments(term, index, depth) => self.arguments(term, index, depth),
                Step::Text(text) => self.token(text),
                Step::Infix(name) => self.infix(name),
                Step::Name(name) => self.atom(name),
            }
        }
        Ok(())
    }

    /// Appends a token, after a space if it would otherwise join the one before.
    fn token(&mut self, text: &str) {
        let after_prefix = self.after_prefix.take();
        if let (Some(last), Some(first)) = (self.out.chars().next_back(), text.chars().next()) {
            let joins = is_alphanumeric(last)
                && (is_alphanumeric(first) || first == '\'' && last.is_ascii_digit())
                || is_symbol(last) && is_symbol(first)
                || last == first && matches!(first, '\'' | '"') && self.options.quoted
                || after_prefix.is_some() && matches!(first, '(' | '{')
                || after_prefix == Some(atom::MINUS) && first.is_ascii_digit();
            if joins {
                self.out.push(' ');
            }
        }
        self.out.push_str(text);
    }

    fn atom(&mut self, name: Atom) {
        let text = self.heap.name(name);
        if self.options.quoted && name != atom::NIL && needs_quotes(text) {
            self.token(&quoted(text, '\''));
        } else {
            self.token(text);
        }
    }

    fn comma(&self) -> &'static str {
        if self.options.spaced { ", " } else { "," }
    }

    fn infix(&mut self, name: Atom) {
        match name {
            atom::COMMA => self.token(self.comma()),
            atom::BAR => self.token("|"),
            _ => {
                // A space on the left is matched by one on the right.
                let start = self.out.len();
                self.atom(name);
                if self.out[start..].starts_with(' ') {
                    self.out.push(' ');
                } else if self.out.ends_with(is_alphanumeric) {
                    self.after_prefix = Some(name);
                }
            }
        }
    }

    fn too_deep(&self, depth: usize) -> bool {
        self.options.max_depth != 0 && depth > self.options.max_depth
    }

    fn term(&mut self, term: Term, priority: u16, depth: usize) {
        if self.too_deep(depth) {
            return self.token("...");
        }
        match term.tag() {
            Tag::Ref | Tag::Attributed => self.token(&format!("_{}", term.address())),
            Tag::List => {
                self.token("[");
                self.steps.push(Step::Tail(self.heap.arg(term, 1), depth + 1));
                self.steps.push(Step::Term(self.heap.arg(term, 0), ARGUMENT, depth + 1));
            }
            Tag::Struct => self.compound(term, priority, depth),
            _ => match (term.as_atom(), self.heap.number(term)) {
                (Some(name), _) => {
                    self.bracket(priority < ARGUMENT && self.operators.is_operator(name));
                    self.atom(name);
                }
                (_, Some(number)) => self.token(&number_text(&number)),
                _ => {
                    let text = self.heap.string(term).unwrap_or_default();
                    self.token(&if self.options.quoted { quoted(&text, '"') } else { text });
                }
            },
        }
    }

    fn tail(&mut self, tail: Term, depth: usize) {
        if tail == Term::NIL {
            self.token("]");
        } else if !tail.is(Tag::List) || self.name_of(tail).is_some() {
            self.token("|");
            self.steps.extend([Step::Text("]"), Step::Term(tail, ARGUMENT, depth)]);
        } else if self.too_deep(depth + 1) {
            self.token("|...]");
        } else {
            self.token(self.comma());
            self.steps.push(Step::Tail(self.heap.arg(tail, 1), depth + 1));
            self.steps.push(Step::Term(self.heap.arg(tail, 0), ARGUMENT, depth + 1));
        }
    }

    fn arguments(&mut self, term: Term, index: u32, depth: usize) {
        let Some(at) = self.heap.arg_addresses(term).nth(index as usize) else { return self.token(")") };
        if index > 0 {
            self.token(self.comma());
        }
        self.steps
            .extend([Step::Arguments(term, index + 1, depth), Step::Term(self.heap.at(at), ARGUMENT, depth)]);
    }

    /// Opens a bracket that closes after the steps pushed next.
    fn bracket(&mut self, needed: bool) {
        if needed {
            self.token("(");
            self.steps.push(Step::Text(")"));
        }
    }

    /// The name that `'$VAR'(1)` or `'$VAR'('Name')` stands for.
    fn numbered_variable(&self, term: Term) -> Option<String> {
        let [label] = self.heap.matches(term, atom::NUMBERED_VAR).filter(|_| self.options.numbervars)?;
        match label.as_atom().map(|name| self.heap.name(name)) {
            Some(name) => (name.starts_with(starts_variable) && name.chars().all(is_alphanumeric))
                .then(|| name.to_string()),
            None => Some(variable_name(label.as_int()?.try_into().ok()?)),
        }
    }

    fn compound(&mut self, term: Term, priority: u16, depth: usize) {
        let heap = self.heap;
        let Some((name, arity)) = heap.functor(term).map(Functor::parts) else { return };
        let arg = |index: usize, priority: u16| Step::Term(heap.arg(term, index), priority, depth + 1);
        // As an operand, an operator is bracketed even where the priority is an argument's.
        let operand = |index: usize, priority: u16| match heap.arg(term, index).is(Tag::Atom) {
            true => arg(index, 0),
            false => arg(index, priority),
        };
        let operator = |fixity, wanted: usize| {
            self.operators.get(name, fixity).filter(|_| arity == wanted && !self.options.ignore_ops)
        };
        if let Some(name) = self.numbered_variable(term) {
            self.token(&name);
        } else if heap.is_dict(term) {
            self.steps.push(Step::Text("}"));
            for (index, (key, value)) in heap.dict_pairs(term).enumerate().rev() {
                self.steps.extend([
                    Step::Term(value, 599, depth + 1),
                    Step::Text(":"),
                    Step::Term(key, ARGUMENT, depth),
                ]);
                self.steps.extend((index > 0).then_some(Step::Text(",")));
            }
            self.steps.extend([Step::Text("{"), arg(0, ARGUMENT)]);
        } else if (name, arity) == (atom::DOT, 2) {
            self.steps.extend([arg(1, ARGUMENT), Step::Text("."), arg(0, 0)]);
        } else if (name, arity) == (atom::CURLY, 1) && !self.options.ignore_ops {
            self.token("{");
            self.steps.extend([Step::Text("}"), arg(0, 1200)]);
        } else if let Some(op) = operator(Fixity::Infix, 2) {
            self.bracket(op.priority > priority);
            self.steps.extend([operand(1, op.right()), Step::Infix(name), operand(0, op.left())]);
        } else if let Some(op) = operator(Fixity::Prefix, 1) {
            self.bracket(op.priority > priority);
            self.atom(name);
            self.after_prefix = Some(name);
            self.steps.push(operand(0, op.right()));
        } else if let Some(op) = operator(Fixity::Postfix, 1) {
            self.bracket(op.priority > priority);
            self.steps.extend([Step::Name(name), operand(0, op.left())]);
        } else {
            self.atom(name);
            self.out.push('(');
            self.steps.push(Step::Arguments(term, 0, depth + 1));
        }
    }
}
