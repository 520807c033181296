//! The options of MiniZinc's library: parameters that a model may set and read without declaring them.

use super::Checker;
use crate::error::Result;
use crate::ir::Expr;
use crate::source::Span;
use crate::syntax::ast::{self, ExprKind};
use crate::types::Type;
use crate::value::Value;

const VERSIONS: [&str; 2] = ["mzn_min_version_required", "mzn_max_version_required"];

const SWITCHES: [&str; 7] = [
    "mzn_ignore_symmetry_breaking_constraints",
    "mzn_ignore_redundant_constraints",
    "mzn_opt_only_range_domains",
    "mzn_opt_annotate_defines_var",
    "mzn_opt_annotate_computed_domains",
    "mzn_absent_zero",
    "mzn_half_reify_clause",
];

impl Checker<'_> {
    /// The value of the option `name`, if there is such an option.
    pub(super) fn option(&mut self, name: &str, span: Span) -> Result<Option<Expr>> {
        let ty = match name {
            "debug_mode" => {
                return Ok(Some(Expr::constant(Value::Bool(self.settings.debug), Type::BOOL, span)));
            }
            _ if VERSIONS.contains(&name) => Type::INT.opt_if(true),
            _ if SWITCHES.contains(&name) => Type::BOOL.opt_if(true),
            _ => return Ok(None),
        };
        let value = match self.options.get(name) {
            Some(&value) => self.without_locals(|checker| checker.expect(value, &ty))?,
            None => Expr::constant(Value::Absent, ty.clone(), span),
        };
        Ok(Some(Expr { ty, ..value }))
    }

    /// Whether a switch is set to `true`.
    pub(super) fn is_on(&self, name: &str) -> bool {
        self.options.get(name).is_some_and(|value| matches!(value.kind, ExprKind::Bool(true)))
    }

    /// Adds the test of the versions that the model asks for, as its first constraint.
    pub(super) fn check_versions(&mut self) -> Result<()> {
        if let Some(given) = VERSIONS.iter().find_map(|name| self.options.get(*name)).map(|it| it.span) {
            let test = ast::Expr::call("hb_has_version", [], Span::NOWHERE);
            let mut body = self.body(false, |checker| checker.condition(&test))?;
            body.expr.span = given;
            self.program.constraints.push(body);
        }
        Ok(())
    }
}
