//! Records where constraints come from: their place, their generators' values, and the data that they read.

use std::rc::Rc;

use super::{Evaluator, Global};
use crate::error::Result;
use crate::ir::{Expr, Op};
use crate::source::Span;
use crate::value::{Array, Value};

/// A constraint keeps only its latest reads, which bounds the memory.
const MOST_READS: usize = 256;
/// Of more items of one array than this, or of a longer value, only the name is given.
const MOST_ITEMS: usize = 4;
const LONGEST_VALUE: usize = 80;

/// A piece of the model that constraints come from.
#[derive(Clone)]
pub(crate) struct Origin {
    pub span: Span,
    pub name: Option<Rc<str>>,
    /// The generators' names and values, as text.
    pub indices: Vec<(String, String)>,
    pub reads: Vec<Read>,
    pub is_declaration: bool,
}

/// A parameter, and the position of one of its items if only that was read.
pub(crate) type Read = (usize, Option<usize>);

/// An argument of `assume`: an expression, or with a subscript an item of one.
pub(crate) struct Assumption {
    pub span: Span,
    pub subscript: String,
    /// If constraints are kept.
    pub origin: Option<u32>,
}

impl Evaluator<'_> {
    /// Makes `expr` the origin of what follows. If it is no mere grouping, recording pauses until it ends.
    pub(super) fn enter_origin(&mut self, expr: &Expr) -> Option<Vec<(String, String)>> {
        if !matches!(expr.op, Op::And(_) | Op::Annotated(..)) {
            self.start_origin(expr.span, false);
        }
        let groups =
            matches!(expr.op, Op::And(_) | Op::Forall(_) | Op::Let(..) | Op::If(_) | Op::Annotated(..));
        if groups { None } else { self.loops.take() }
    }

    pub(super) fn start_origin(&mut self, span: Span, is_declaration: bool) {
        if self.flat.keeps_constraints {
            let (name, indices) = (self.name.clone(), self.loops.clone().unwrap_or_default());
            self.flat.origin = Some(self.origins.len() as u32);
            self.origins.push(Origin { span, name, indices, reads: Vec::new(), is_declaration });
        }
    }

    /// Gives the current origin what has been read for it and for the generators around it.
    pub(super) fn note_reads(&mut self) {
        if let Some(id) = self.flat.origin {
            self.origins[id as usize].reads =
                self.reads[self.reads.len().saturating_sub(MOST_READS)..].into();
        }
    }

    /// Starts or ends the noting of reads. A watched parameter is not there for the taking, so the quick ways to a value need
    /// not know of this. A set that is worked out from others, such as `Day = 1..days`, is no data.
    pub fn watch_data(&mut self, watches: bool) {
        for (state, global) in self.globals.iter_mut().zip(&self.program.globals) {
            let (ty, is_derived) = (&global.declaration.ty, !global.frame.globals.is_empty());
            let is_data = !(ty.is_var() || (ty.is_set() && is_derived && global.declaration.value.is_some()));
            match state {
                Global::Done(value) if watches && is_data => *state = Global::Watched(value.clone()),
                Global::Watched(value) if !watches => *state = Global::Done(value.clone()),
                _ => {}
            }
        }
    }

    /// The name of each parameter or item, and its value unless that is long.
    pub fn data(&mut self, reads: &[Read]) -> Vec<(String, Option<String>)> {
        let (mut reads, mut data) = (reads.to_vec(), Vec::new());
        reads.sort_unstable();
        reads.dedup();
        for reads in reads.chunk_by(|a, b| a.0 == b.0) {
            let Global::Done(whole) = self.globals[reads[0].0].clone() else { continue };
            let declaration = &self.program.globals[reads[0].0].declaration;
            let (name, ty) = (&declaration.name, &declaration.ty);
            let positions: Option<Vec<usize>> = reads.iter().map(|read| read.1).collect();
            let (Value::Array(array), Some(positions)) = (&whole, positions) else {
                data.push((name.to_string(), Some(self.shown(&whole, ty))));
                continue;
            };
            for items in positions.chunks(if positions.len() > MOST_ITEMS { positions.len() } else { 1 }) {
                let indices = ty.indices().iter().enumerate().map(|(at, tag)| {
                    let index = |position: usize| Array::index_at(&array.ranges, at, position);
                    let is_same = items.iter().all(|&position| index(position) == index(items[0]));
                    if is_same { self.shown_int(index(items[0]), tag) } else { "..".into() }
                });
                let name = format!("{name}[{}]", indices.collect::<Vec<_>>().join(","));
                data.push((
                    name,
                    (items.len() == 1).then(|| self.shown(&array.items[items[0]], ty.element())),
                ));
            }
        }
        data.iter_mut().for_each(|datum| _ = datum.1.take_if(|value| value.len() > LONGEST_VALUE));
        data
    }

    /// Requires each argument of `assume`, as a constraint of its own.
    pub(super) fn post_assumptions(&mut self, list: &Expr) -> Result<()> {
        let (values, mut written) = (self.eval(list)?, list);
        while let Some(inner) = match &written.op {
            Op::Convert(inner) | Op::Annotated(inner, _) => Some(&**inner),
            Op::Global(id) => self.program.globals[*id].declaration.value.as_ref(),
            _ => None,
        } {
            written = inner;
        }
        let array = values.as_array()?;
        for (at, value) in array.items.iter().enumerate() {
            let (span, subscript) = match &written.op {
                Op::Array(_, items) => (items[at].span, String::new()),
                _ => (list.span, format!("[{}]", Array::index_at(&array.ranges, 0, at))),
            };
            self.start_origin(span, false);
            self.assumptions.push(Assumption { span, subscript, origin: self.flat.origin });
            self.flat.require(value.as_lit()?);
        }
        Ok(())
    }
}
