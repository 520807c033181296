//! Makes one model of what each goal of `fd_conflict/3` has posted by itself, and finds a conflict in it.

use fd_solver::clock::Instant;
use fd_solver::{Constraint, Control, Extract, IntVar, Model, Relation};

use crate::domains::fd::Bridge;
use crate::machine::Builtin;
use crate::term::Term;
use crate::term::error::Res;

/// What a goal has left on its variables, each of which has a slot among those of all goals. `None` if it has failed.
pub(crate) type Piece = Option<(Vec<usize>, Extract)>;

pub(super) const BUILTINS: &[Builtin] = &[
    // `'$fd_piece'(Position, Slots, Variables)`, or with `failed` for the variables. The background is at position 0.
    fd!("$fd_piece", 3, |m, a| {
        m.fd.catch_up(m.heap);
        let mut piece = None;
        if m.heap.shape(a[2]) != Some(("failed", 0)) {
            let slots =
                m.heap.items(a[1])?.into_iter().map(|it| m.heap.expect_count(it)).collect::<Res<_>>()?;
            let Some(vars) = operands(m, a[2])? else { return Ok(false) };
            piece = Some((slots, m.fd.solver.extract(&vars)));
        }
        let position = m.heap.expect_count(a[0])?;
        m.fd.pieces.truncate(position);
        m.fd.pieces.push(piece);
        Ok(m.fd.pieces.len() == position + 1)
    }),
    // `'$fd_conflict'(Variables, Positions, IsMinimal)`. The variables give the slots their domains. Fails if none is found.
    fd!("$fd_conflict", 3, conflict),
];

fn operands(m: &Bridge, list: Term) -> Res<Option<Vec<IntVar>>> {
    let operand = |item: Term| m.fd_index(item).or_else(|| item.as_int().map(IntVar::constant));
    Ok(m.heap
        .items(list)?
        .into_iter()
        .map(operand)
        .collect::<Option<_>>()
        .filter(|_| m.fd.recording.is_none()))
}

fn conflict(m: &mut Bridge, a: &[Term]) -> Res<bool> {
    m.fd.catch_up(m.heap);
    let (pieces, mut model, mut groups) = (std::mem::take(&mut m.fd.pieces), Model::new(), Vec::new());
    let Some(vars) = operands(m, a[0])? else { return Ok(false) };
    let vars: Vec<IntVar> = vars.into_iter().map(|x| model.new_var(m.fd.domain(x))).collect();
    for (position, piece) in pieces.into_iter().enumerate() {
        let first = model.constraints().len();
        match piece {
            None => model.post(Constraint::Clause(Vec::new())),
            // Only variables with finite domains are searched.
            Some((slots, _))
                if position > 0 && slots.iter().any(|&it| model.domain(vars[it]).size().is_none()) => {}
            Some((slots, piece)) => add(&mut model, slots.iter().map(|&slot| vars[slot]), &piece),
        }
        groups.extend((position > 0).then(|| Vec::from_iter(first..model.constraints().len())));
    }
    // The caller needs some of the time to take in a conflict that is not yet minimal.
    let (mut limits, now) = (m.fd_limits(), Instant::now());
    limits.deadline = limits.deadline.map(|end| now + end.saturating_duration_since(now) / 2);
    let Some(found) = fd_solver::minimal_conflict(&model, &groups, &limits) else {
        return m.check_time().and(Ok(false));
    };
    let positions = m.heap.list_of(found.groups.iter().map(|&group| group as i64 + 1).collect::<Vec<_>>());
    Ok(m.heap.answer(a[1], positions)?
        && m.heap.answer(a[2], if found.minimal { "true" } else { "false" })?)
}

/// Posts a piece with `vars` for its roots, and new variables for its others.
fn add(model: &mut Model, vars: impl Iterator<Item = IntVar>, Extract { model: piece, roots, .. }: &Extract) {
    let mut places: Vec<Option<IntVar>> = vec![None; piece.var_count() + 1];
    for (x, &root) in vars.zip(roots) {
        let domain = piece.domain(root);
        if domain != model.domain(x) {
            model.post(Constraint::Member { x, domain, control: Control::Always });
        }
        if let Some(twin) = places[root.index()].replace(x).filter(|_| root.index() != 0) {
            model.post(Constraint::compare(x, Relation::Equal, twin, Control::Always));
        }
    }
    for mut constraint in piece.constraints().iter().cloned() {
        constraint.substitute(|x| *places[x.index()].get_or_insert_with(|| model.new_var(piece.domain(x))));
        model.post(constraint);
    }
}
