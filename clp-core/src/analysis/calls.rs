//! Looks up each goal of the program, and reports those that nothing defines.

use hornbeam_analysis::{Place, Severity};
use rustc_hash::FxHashMap;

use super::{Body, Findings, Role, shape, token, unqualified};
use crate::code::PredId;
use crate::machine::{Definition, Machine};
use crate::syntax::{Layout, NodeId};
use crate::term::{Atom, Functor, atom};

/// Finding the names that may have been meant takes a while for each predicate.
const MOST_HINTS: usize = 30;

struct Walk<'a> {
    m: &'a mut Machine,
    findings: &'a mut Findings,
    waiting: Vec<Body>,
    unknown: Vec<(PredId, Place, bool)>,
}

pub(super) fn follow(m: &mut Machine, findings: &mut Findings) {
    let (layouts, waiting) = (std::mem::take(&mut findings.layouts), std::mem::take(&mut findings.bodies));
    let mut walk = Walk { m, findings, waiting, unknown: Vec::new() };
    while let Some(body) = walk.waiting.pop() {
        walk.goal(&layouts[body.file], body);
    }
    let Walk { m, findings, mut unknown, .. } = walk;
    unknown.sort_by_key(|call| call.1);
    let mut messages = FxHashMap::default();
    for (id, place, is_doubtful) in unknown {
        let (module, functor) = (m.db[id].module, m.db[id].functor);
        // A repair may have changed the count of the arguments, but hardly the name.
        let is_known = |name| {
            m.builtins.names().any(|it| it.name() == name)
                || m.db.ids().any(|it| m.db[it].defined && m.db[it].functor.name() == name)
        };
        let is_guess = findings.is_mended(place)
            && (is_known(functor.name())
                || functor.arity() == 0
                || m.library.public_names().any(|it| it == &**m.heap.name(functor.name())));
        if is_guess || findings.excused.contains(&functor.name()) || m.on_unknown(module) != "error" {
            continue;
        }
        let has_time = messages.len() < MOST_HINTS;
        let mut message =
            messages.entry(id).or_insert_with(|| describe(m, module, functor, has_time)).clone();
        if let Some(doubt) = findings.doubt.filter(|_| !message.contains("hint: ")) {
            message = format!("{message}\n  hint: {doubt}");
        }
        let is_sure = !is_doubtful && findings.doubt.is_none();
        findings.say(if is_sure { Severity::Error } else { Severity::Warning }, Some(place), &message);
    }
}

/// What a run would say on meeting the call.
fn describe(m: &mut Machine, module: Atom, functor: Functor, with_hint: bool) -> String {
    let (kind, indicator) = (m.heap.term("procedure"), m.indicator(module, functor));
    if !with_hint {
        return format!("unknown procedure {}", m.show(indicator));
    }
    let formal = m.heap.make("existence_error", &[kind, indicator]);
    let context = m.heap.new_var();
    let ball = m.heap.pair(atom::ERROR, formal, context);
    m.describe(ball)
}

impl Walk<'_> {
    fn goal(&mut self, layout: &Layout, body: Body) {
        let (Some(module), node) = unqualified(layout, body.node, body.module) else { return };
        let Some(functor) = layout.nodes[node].functor else { return };
        let (name, parts) = shape(self.m, layout, node);
        let mut inner = |node: NodeId, role| self.waiting.push(Body { node, module, role, ..body });
        let added = match (body.role, &*name, parts) {
            (Role::Goal(0) | Role::Grammar, "," | ";" | "|" | "->" | "*->", [_, _])
            | (Role::Goal(0) | Role::Grammar, "\\+", [_]) => {
                return parts.iter().for_each(|&part| inner(part, body.role));
            }
            (Role::Goal(0), "^", &[_, goal]) | (Role::Grammar, "{}", &[goal]) => {
                return inner(goal, Role::Goal(0));
            }
            (Role::Goal(0) | Role::Grammar, "!", []) | (Role::Grammar, "[]" | "[|]" | "{}", _) => return,
            // A lambda's body gets the arguments that its parameters leave over.
            (Role::Goal(count), ">>", &[parameters, goal]) => {
                let (name, parts) = shape(self.m, layout, parameters);
                let list =
                    if &*name == "/" { parts.last().copied().unwrap_or(parameters) } else { parameters };
                let is_list = matches!(&*shape(self.m, layout, list).0, "[]" | "[|]");
                let left = count.saturating_sub(layout.parts(list).len());
                return self.waiting.extend(is_list.then_some(Body {
                    node: goal,
                    module,
                    role: Role::Goal(left),
                    ..body
                }));
            }
            (Role::Goal(count), ..) => count,
            (Role::Grammar, ..) => 2,
        };
        // A list, a dict, or a function on one.
        if parts.len() != functor.arity() || functor.name() == atom::DOT {
            return;
        }
        let functor = Functor::new(functor.name(), functor.arity() + added);
        let definition = self.m.resolve(module, functor);
        let id = match definition {
            Some(Definition::Clauses(id)) => id,
            Some(Definition::Builtin(_)) => self.m.db.pred(atom::SYSTEM, functor),
            None => self.m.db.pred(module, functor),
        };
        let place = Place::new(body.file, token(layout, node));
        self.findings.symbol(self.m, id).uses.push(place);
        let mut inner = |node: NodeId, role| self.waiting.push(Body { node, module, role, ..body });
        match (definition, &*name, parts) {
            (None, ..) => self.unknown.push((id, place, body.is_doubtful)),
            (Some(Definition::Builtin(_)), "call", [closure, ..]) => {
                inner(*closure, Role::Goal(functor.arity() - 1));
            }
            (
                _,
                "assert" | "asserta" | "assertz" | "retract" | "retractall" | "current_predicate" | "dynamic",
                [it, ..],
            ) => {
                self.excuse(layout, *it, &name, body);
            }
            _ => {
                for (mode, &part) in self.m.db[id].meta_modes.iter().zip(parts) {
                    match (mode.as_int(), mode.as_atom()) {
                        (Some(count @ 0..=9), _) => inner(part, Role::Goal(count as usize)),
                        (_, Some(atom::CARET)) => inner(part, Role::Goal(0)),
                        (_, Some(atom::INT_DIV)) => inner(part, Role::Grammar),
                        _ => {}
                    }
                }
            }
        }
    }

    /// A predicate that the program changes or asks about need have no clauses.
    fn excuse(&mut self, layout: &Layout, argument: NodeId, verb: &str, body: Body) {
        let mut waiting = vec![argument];
        while let Some(node) = waiting.pop() {
            let (module, node) = unqualified(layout, node, body.module);
            let (name, parts) = shape(self.m, layout, node);
            match (&*name, layout.nodes[node].functor) {
                (":-" | "/" | "//", _) => waiting.extend(parts.first()),
                ("," | "[|]", _) => waiting.extend(parts),
                (_, Some(functor)) if verb == "dynamic" || verb == "current_predicate" => {
                    // A directive has declared it already, with its arity.
                    let is_declared =
                        |id: PredId| self.m.db[id].functor.name() == functor.name() && self.m.db[id].dynamic;
                    if !self.m.db.ids().any(is_declared) {
                        self.findings.excused.insert(functor.name());
                    }
                }
                (_, Some(functor)) => {
                    let module = module.unwrap_or(body.module);
                    let id = self
                        .m
                        .resolve_clauses(module, functor)
                        .unwrap_or_else(|| self.m.db.pred(module, functor));
                    self.findings.symbol(self.m, id).uses.push(Place::new(body.file, token(layout, node)));
                    self.findings.excused.extend((!self.m.db[id].defined).then_some(functor.name()));
                }
                (_, None) if verb.starts_with("assert") && layout.nodes[node].is_variable => {
                    self.findings
                        .doubt
                        .get_or_insert("the program asserts terms that it builds, which may define it");
                }
                _ => {}
            }
        }
    }
}
