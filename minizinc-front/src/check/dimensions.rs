//! The standard functions that come in a form for each number of dimensions, and for each of those dimensions.

use super::Checker;
use crate::error::{Result, fail};
use crate::eval::builtins;
use crate::ir::{Expr, Op};
use crate::source::Span;
use crate::types::{Tag, Type};
use crate::value::Value;

const MOST_DIMENSIONS: usize = 6;

/// The number between `prefix` and `suffix`.
fn numbered(name: &str, prefix: &str, suffix: &str) -> Option<usize> {
    let number = name.strip_prefix(prefix)?.strip_suffix(suffix)?.parse().ok();
    number.filter(|number| (1..=MOST_DIMENSIONS).contains(number))
}

/// The array's type, with plain integers as the indices of one dimension, from 1.
fn renumbered(array: &Type, dimension: usize) -> Type {
    let mut tags = array.indices().to_vec();
    tags[dimension - 1] = Tag::Int;
    Type::array(tags, array.element().clone())
}

impl Checker<'_> {
    /// Checks a call of `concat_index_K`, `select_from_index_K` or `slice_Nd`. It takes the arguments only then.
    pub(super) fn by_dimension(
        &mut self,
        name: &str,
        values: &mut Vec<Expr>,
        span: Span,
    ) -> Result<Option<Expr>> {
        let dimensions = values.first().map_or(0, |array| array.ty.indices().len());
        let along = |prefix| numbered(name, prefix, "").filter(|&it| it <= dimensions && values.len() == 2);
        let number = |dimension: usize| Expr::constant(Value::Int(dimension as i64 - 1), Type::INT, span);
        let (builtin, operands, ty) = if let Some(dimension) = along("concat_index_") {
            if values[1].ty.indices().len() != dimensions {
                fail!(span, "type error: `{name}` needs two arrays with the same number of dimensions");
            }
            values.iter_mut().for_each(|array| array.ty = renumbered(&array.ty, dimension));
            let (mut arrays, ty) = self.unify(std::mem::take(values))?;
            arrays.push(number(dimension));
            ("hb_joined", arrays, ty)
        } else if let Some(dimension) = along("select_from_index_") {
            let indices = Type::set(Type::tagged(values[0].ty.indices()[dimension - 1].clone()));
            let (array, indices) = (values.remove(0), self.fit(values.remove(0), &indices)?);
            let ty = renumbered(&array.ty, dimension);
            ("hb_selected", vec![array, indices, number(dimension)], ty)
        } else if let Some(count) = numbered(name, "slice_", "d").filter(|count| values.len() == count + 2) {
            let mut operands = values.split_off(2);
            operands.push(
                self.apply("hb_sliced", std::mem::take(values), Span::NOWHERE).map_err(|it| it.at(span))?,
            );
            return self.apply(&format!("array{count}d"), operands, span).map(Some);
        } else {
            return Ok(None);
        };
        Ok(Some(Expr::new(Op::Builtin(builtins::id_of(builtin), operands), ty, span)))
    }
}
