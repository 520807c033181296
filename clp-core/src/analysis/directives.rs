//! Carries out the directives that say how to read the rest, and no others.

use hornbeam_analysis::Severity;

use super::reading::Reader;
use super::{Role, token};
use crate::syntax::NodeId;
use crate::term::error::Res;
use crate::term::{Term, atom};

/// The goals that are carried out. Each declares, loads, or works out a test or a path. None can write, or call the
/// program, which has no clauses here.
const HARMLESS: &str = "op/3 use_module/1 use_module/2 ensure_loaded/1 consult/1 [|]/2 reexport/1 reexport/2 \
    autoload/1 autoload/2 load_files/1 load_files/2 dynamic/1 dynamic/2 discontiguous/1 multifile/1 thread_local/1 \
    meta_predicate/1 export/1 import/1 add_import_module/3 set_module/1 style_check/1 expects_dialect/1 begin_tests/1 \
    begin_tests/2 end_tests/1 attach_packs/0 attach_packs/1 attach_packs/2 pack_attach/2 true/0 fail/0 false/0 !/0 =/2 \
    \\=/2 ==/2 \\==/2 @</2 @>/2 @=</2 @>=/2 </2 >/2 =</2 >=/2 =:=/2 =\\=/2 var/1 nonvar/1 current_prolog_flag/2 \
    current_op/3 current_predicate/1 current_predicate/2 current_module/1 exists_source/1 source_exports/2 exists_file/1 \
    exists_directory/1 prolog_load_context/2 source_location/2 source_file/1 source_file/2 absolute_file_name/2 \
    absolute_file_name/3 file_directory_name/2 file_base_name/2 directory_file_path/3 atom_concat/3 \
    atomic_list_concat/2 atomic_list_concat/3 getenv/2";

/// The directives that neither define a predicate nor change how a text is read.
const IDLE: &str = "initialization set_prolog_flag table module_transparent det encoding license public mode \
    set_prolog_stack write writeln print nl format halt run_tests create_prolog_flag";

const READING_FLAGS: [&str; 3] = ["double_quotes", "back_quotes", "unknown"];

/// The state of an `:- if`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Condition {
    Taken,
    Waiting,
    Passed,
    /// Only a run can tell, so every branch is read.
    Unknown,
}

impl Reader<'_> {
    pub fn is_skipping(&self) -> bool {
        self.conditions.iter().any(|it| matches!(it, Condition::Waiting | Condition::Passed))
    }

    pub fn is_doubtful(&self) -> bool {
        self.conditions.contains(&Condition::Unknown)
    }

    fn is_harmless(&self, goal: Term) -> bool {
        let (heap, mut waiting) = (&self.m.heap, vec![goal]);
        let first = |goal| heap.shape(heap.strip_module(atom::USER, heap.arg(goal, 0)).1);
        while let Some(goal) = waiting.pop() {
            let goal = heap.strip_module(atom::USER, goal).1;
            match heap.shape(goal) {
                Some(("," | ";" | "->" | "*->", 2) | ("\\+" | "once" | "ignore", 1)) => {
                    waiting.extend(heap.args(goal));
                }
                Some(("catch", 3)) => waiting.extend([heap.arg(goal, 0), heap.arg(goal, 2)]),
                Some(("set_prolog_flag", 2))
                    if first(goal).is_some_and(|it| READING_FLAGS.contains(&it.0)) => {}
                Some(("assert" | "asserta" | "assertz", 1))
                    if matches!(first(goal), Some(("file_search_path", 2) | ("library_directory", 1))) => {}
                Some((name, arity)) if HARMLESS.split(' ').any(|it| it == format!("{name}/{arity}")) => {}
                _ => return false,
            }
        }
        true
    }

    fn run(&mut self, goal: Term) -> Res<bool> {
        let goal = self.m.heap.pair(atom::COLON, Term::atom(self.m.source_module()), goal);
        self.m.succeeds(goal)
    }

    /// Handles `if`, `elif`, `else` and `endif`. Returns whether the directive was one of them.
    pub fn conditional(&mut self, directive: Term) -> bool {
        let before = match self.m.heap.shape(directive) {
            Some(("if", 1)) => Some(if self.is_skipping() { Condition::Passed } else { Condition::Waiting }),
            Some(("elif", 1) | ("else", 0)) => self.conditions.pop(),
            Some(("endif", 0)) => return self.conditions.pop().is_some(),
            _ => None,
        };
        let test = self.m.heap.args(directive).next();
        let condition = match (before, test) {
            (None, _) => return false,
            (Some(Condition::Waiting), Some(test)) => match self.is_harmless(test).then(|| self.run(test)) {
                Some(Ok(true)) => Condition::Taken,
                Some(Ok(false)) => Condition::Waiting,
                _ => Condition::Unknown,
            },
            (Some(Condition::Waiting), None) => Condition::Taken,
            (Some(Condition::Unknown), _) => Condition::Unknown,
            _ => Condition::Passed,
        };
        self.conditions.push(condition);
        true
    }

    /// Keeps a clause that says where files are, unless it needs the program to work that out.
    pub fn add_search_path(&mut self, clause: Term) {
        let (_, _, body) = self.m.split_clause(atom::USER, clause);
        if self.is_harmless(body) {
            let goal = self.m.heap.make("assertz", &[clause]);
            _ = self.run(goal);
        }
    }

    pub fn directive(&mut self, directive: Term, node: NodeId) {
        let (heap, mut is_whole) = (&self.m.heap, true);
        let outcome = if let Some([name, exports]) = heap.named(directive, "module") {
            self.m.start_module(name, exports)
        } else if let Some([spec]) = heap.named(directive, "include") {
            self.m.include(spec)
        } else {
            self.add_body(node, self.m.source_module(), Role::Goal(0));
            let (mut goals, mut rest) = (Vec::new(), directive);
            while let Some([first, others]) = heap.matches(rest, atom::COMMA) {
                goals.push(first);
                rest = others;
            }
            goals.push(rest);
            let (harmless, others): (Vec<_>, Vec<_>) =
                goals.into_iter().partition(|&it| self.is_harmless(it));
            is_whole = others.is_empty();
            others.into_iter().for_each(|goal| self.pass_over(goal));
            match &harmless[..] {
                [] => Ok(()),
                goals => {
                    let goal = self.m.heap.conjunction(goals);
                    self.run(goal).map(drop)
                }
            }
        };
        let Err(error) = outcome else { return };
        let message = self.describe(&error);
        let is_sure = is_whole && self.findings.borrow().doubt.is_none();
        let line = self.text[self.extent.clone()].lines().next().unwrap_or_default();
        let bytes = self.extent.start..(self.extent.start + line.len()).max(token(&self.layout, node).end);
        self.say(if is_sure { Severity::Error } else { Severity::Warning }, bytes, &message);
        let mut findings = self.findings.borrow_mut();
        findings.doubt.get_or_insert("a directive that has failed may be meant to load it");
        findings.may_lack_operators = true;
    }

    /// Notes what a goal that is not carried out might have done.
    fn pass_over(&mut self, goal: Term) {
        let heap = &self.m.heap;
        let declares = |part| {
            matches!(
                heap.shape(part),
                Some(("op", 3) | ("use_module" | "consult" | "ensure_loaded" | "load_files", 1..))
            )
        };
        let name = heap.shape(goal).map_or("", |shape| shape.0);
        let is_idle = IDLE.split(' ').any(|it| it == name);
        let mut findings = self.findings.borrow_mut();
        if heap.any_subterm(goal, declares) || (findings.has_hidden_declarations && !is_idle) {
            findings.doubt.get_or_insert("a directive that only a run carries out may load it");
            findings.may_lack_operators = true;
        } else if matches!(name, "record" | "persistent") {
            findings.doubt.get_or_insert("a declaration may define it");
        }
    }
}
