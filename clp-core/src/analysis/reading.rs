//! Reads one text: notes what each clause defines, and the likely mistakes in it.

use std::ops::Range;

use hornbeam_analysis::{Draft, Kind, Place, Severity, Symbol};
use rustc_hash::{FxHashMap, FxHashSet};

use super::directives::Condition;
use super::{Body, Role, Shared, shape, token, unqualified};
use crate::code::PredId;
use crate::machine::Machine;
use crate::syntax::{Layout, NodeId, spellings};
use crate::term::error::Error;
use crate::term::{Atom, Functor, Term, atom};

pub(super) struct Reader<'a> {
    pub m: &'a mut Machine,
    /// Never borrowed while a directive runs, as that may read another file.
    pub findings: &'a Shared,
    pub file: usize,
    pub text: &'a str,
    pub layout: Layout,
    /// The bytes of the term that is being looked at.
    pub extent: Range<usize>,
    /// The open `:- if` directives.
    pub conditions: Vec<Condition>,
    /// How much more may be parsed to mend its faults.
    pub allowance: usize,
    seen: FxHashSet<PredId>,
    previous: Option<PredId>,
}

pub(super) fn read(m: &mut Machine, findings: &Shared, text: &str) {
    let path = m.loader.reading.last().map(|reading| reading.path.clone()).unwrap_or_default();
    let file = findings.borrow_mut().add_source(&path, text);
    let (layout, extent, conditions, seen, previous) = Default::default();
    let mut reader = Reader {
        m,
        findings,
        file,
        text,
        layout,
        extent,
        conditions,
        allowance: Draft::ALLOWANCE,
        seen,
        previous,
    };
    let is_remark = ["#!", "# ", "##"].iter().any(|start| text.starts_with(start));
    let mut position = Some(if is_remark { text.find('\n').unwrap_or(text.len()) } else { 0 });
    while let Some(start) = position {
        let top = reader.m.heap.top();
        position = reader.next(start);
        reader.m.heap.woken.clear();
        reader.m.heap.truncate(top);
    }
    findings.borrow_mut().layouts[file] = reader.layout;
}

impl Reader<'_> {
    pub fn say(&self, severity: Severity, bytes: Range<usize>, text: &str) {
        let severity = if self.is_doubtful() { Severity::Warning } else { severity };
        self.findings.borrow_mut().say(severity, Some(Place::new(self.file, bytes)), text);
    }

    pub fn describe(&mut self, error: &Error) -> String {
        let ball = error.to_term(&mut self.m.heap, None);
        self.m.diagnose(ball)
    }

    /// Makes a symbol of each variable of the term.
    pub fn variables(&mut self, tokens: impl Iterator<Item = Range<usize>>, warns: bool) {
        let (mut symbols, mut numbers) = (Vec::new(), FxHashMap::default());
        for bytes in tokens.filter(|bytes| &self.text[bytes.clone()] != "_") {
            let (name, place) = (&self.text[bytes.clone()], Place::new(self.file, bytes));
            let number = *numbers.entry(name).or_insert(symbols.len());
            if number == symbols.len() {
                let mut symbol = Symbol::new(name, Kind::Variable);
                (symbol.definitions, symbol.scope) =
                    (vec![place], Some(Place::new(self.file, self.extent.clone())));
                symbols.push(symbol);
            } else {
                symbols[number].uses.push(place);
            }
        }
        for Symbol { name, definitions, .. } in
            symbols.iter().filter(|it| warns && it.uses.is_empty() && !it.name.starts_with('_'))
        {
            // Its other use may have gone with a repair.
            if self.findings.borrow().is_mended(Place::new(self.file, self.extent.clone()))
                && spellings(self.text, self.extent.start, self.extent.end).filter(|it| it.1 == name).count()
                    > 1
            {
                continue;
            }
            let message = format!("singleton variable {name}\n  hint: if that is meant, write _{name} or _");
            self.say(Severity::Warning, definitions[0].start..definitions[0].end, &message);
        }
        self.findings.borrow_mut().analysis.symbols.append(&mut symbols);
    }

    pub fn term(&mut self, term: Term, extent: Range<usize>) {
        let (root, module) = (self.layout.root(), self.m.source_module());
        self.extent = extent;
        let directive = self.m.heap.matches(term, atom::NECK).or(self.m.heap.matches(term, atom::QUERY));
        if directive.is_some_and(|[directive]| self.conditional(directive)) || self.is_skipping() {
            return;
        }
        let (mut waiting, mut variables) = (vec![root], Vec::new());
        while let Some(node) = waiting.pop() {
            let (name, parts) = shape(self.m, &self.layout, node);
            if directive.is_none()
                && matches!((&*name, parts.len()), ("op", 3) | ("use_module" | "consult", 1))
            {
                self.findings.borrow_mut().has_hidden_declarations = true;
            }
            variables.extend(self.layout.nodes[node].is_variable.then(|| token(&self.layout, node)));
            waiting.extend(parts.iter().rev());
        }
        self.variables(variables.into_iter(), directive.is_none() && self.m.flags.warn_singletons);
        match directive {
            _ if self.m.is_for_chr(term) => self.excuse_names(root),
            Some([directive]) => self.directive(directive, self.layout.parts(root)[0]),
            None => self.clause(term, root, module),
        }
    }

    /// Takes each name within a term for that of a predicate.
    fn excuse_names(&mut self, root: NodeId) {
        let mut waiting = vec![root];
        while let Some(node) = waiting.pop() {
            self.findings.borrow_mut().excused.extend(self.layout.nodes[node].functor.map(Functor::name));
            waiting.extend(self.layout.parts(node));
        }
    }

    pub fn add_body(&self, node: NodeId, module: Atom, role: Role) {
        let body = Body { file: self.file, node, module, role, is_doubtful: self.is_doubtful() };
        self.findings.borrow_mut().bodies.push(body);
    }

    fn clause(&mut self, term: Term, root: NodeId, module: Atom) {
        let (Some(module), root) = unqualified(&self.layout, root, module) else { return };
        let (neck, parts) = shape(self.m, &self.layout, root);
        let (mut head, mut hidden, mut neck_at) = (root, 0, None);
        if let (":-" | "-->" | "=>", &[left, body]) = (&*neck, parts) {
            let role = if &*neck == "-->" { Role::Grammar } else { Role::Goal(0) };
            (head, hidden) = (left, if role == Role::Grammar { 2 } else { 0 });
            neck_at = Some(token(&self.layout, root).start);
            self.add_body(body, module, role);
            // A guard, or what a grammar rule puts back.
            if let (Some((atom::COMMA, 2)), &[proper, extra], false) =
                (self.layout.nodes[left].functor.map(Functor::parts), self.layout.parts(left), &*neck == ":-")
            {
                head = proper;
                self.add_body(extra, module, role);
            }
            self.warn_of_swallowed_directive(root, body);
        }
        let (Some(module), head) = unqualified(&self.layout, head, module) else { return };
        if self.findings.borrow().is_mended(Place::new(self.file, token(&self.layout, head))) {
            return self
                .findings
                .borrow_mut()
                .excused
                .extend(self.layout.nodes[head].functor.map(Functor::name));
        }
        let defined = match self.layout.nodes[head].functor.map(Functor::parts) {
            Some((atom::COMMA, 2)) => Err(Error::formal("cannot_redefine_comma", &[], None)),
            Some((name, arity)) => self.m.definable(module, Functor::new(name, arity + hidden)),
            None => return self.misfit(head, "the head of a clause must be a name, with any arguments"),
        };
        match defined {
            Ok(id) => self.define(id, head, neck_at, term),
            Err(error) => {
                let message = self.describe(&error);
                self.misfit(head, &message);
            }
        }
    }

    /// Reports what is no clause, unless the program may turn it into some.
    fn misfit(&mut self, head: NodeId, message: &str) {
        if self.findings.borrow().doubt != Some(EXPANDS) {
            self.say(Severity::Error, token(&self.layout, head), message);
        }
        let parts = self.layout.parts(head).iter().filter_map(|&part| self.layout.nodes[part].functor);
        self.findings.borrow_mut().excused.extend(parts.take(1).map(Functor::name));
    }

    /// A fact without its full stop makes a valid rule with the directive after it.
    fn warn_of_swallowed_directive(&self, rule: NodeId, body: NodeId) {
        let (neck, name) = (token(&self.layout, rule), shape(self.m, &self.layout, body).0);
        let directives = ["use_module", "initialization", "discontiguous", "dynamic", "table", "op"];
        if self.text[..neck.start].ends_with('\n') && directives.contains(&&*name) {
            let hint = "is the full stop missing before :- ?";
            self.say(
                Severity::Warning,
                neck,
                &format!("the directive {name} is the body of a rule\n  hint: {hint}"),
            );
        }
    }

    fn define(&mut self, id: PredId, head: NodeId, neck: Option<usize>, clause: Term) {
        let (name, arity) = self.m.db[id].functor.parts();
        let (spelled, bytes) = (self.m.heap.name(name).clone(), token(&self.layout, head));
        let is_hook = matches!(name, atom::TERM_EXPANSION | atom::GOAL_EXPANSION);
        let is_path = matches!((&*spelled, arity), ("file_search_path", 2) | ("library_directory", 1));
        if is_hook {
            self.findings.borrow_mut().doubt = Some(EXPANDS);
        } else if is_path {
            self.add_search_path(clause);
        } else {
            self.m.db.define(id);
        }
        let pred = &self.m.db[id];
        let may_be_apart = pred.discontiguous || pred.multifile || pred.dynamic || pred.module == atom::CLPFD;
        let is_apart = self.previous.replace(id) != Some(id) && !self.seen.insert(id);
        if is_apart && self.m.flags.warn_discontiguous && !(may_be_apart || is_hook || is_path) {
            let indicator = format!("{spelled}/{arity}");
            let hint = format!("move them together, or add the line :- discontiguous {indicator}.");
            let message = format!("the clauses of {indicator} are not together\n  hint: {hint}");
            self.say(Severity::Warning, bytes.clone(), &message);
        }
        let mut findings = self.findings.borrow_mut();
        if findings.symbol(self.m, id).signatures.is_empty() {
            let doc = findings.analysis.sources[self.file].comment_above(self.extent.start);
            let written = self.text[self.extent.start..neck.unwrap_or(self.extent.end)].trim_end_matches('.');
            // A doc comment's own head names the arguments better than a clause's does.
            let is_head =
                |line: &&str| line.strip_prefix(&*spelled).is_some_and(|rest| rest.starts_with('('));
            let (heads, lines): (Vec<_>, Vec<_>) = doc.lines().partition(is_head);
            let written: Vec<_> = written.split_whitespace().take(40).collect();
            let symbol = findings.symbol(self.m, id);
            symbol.signatures = heads.iter().map(|&head| head.into()).collect();
            symbol.signatures.extend(heads.is_empty().then(|| written.join(" ")));
            symbol.doc = lines.join("\n").trim().into();
        }
        findings.symbol(self.m, id).definitions.push(Place::new(self.file, bytes));
    }
}

const EXPANDS: &str = "the program expands terms or goals, which may define it";
