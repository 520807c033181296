//! Enums: their definitions, and calls of their constructors.

use std::rc::Rc;

use super::{Checker, Symbol};
use crate::error::{Fault, Result, fail};
use crate::ir::{Body, Enum, EnumPart, Expr, Op};
use crate::source::Span;
use crate::stack::check_stack;
use crate::syntax::ast::{self, ExprKind, Name};
use crate::types::{Kind, Tag, Type};

pub(super) struct EnumEntry {
    pub name: Name,
    pub span: Span,
    /// `None` until it is defined.
    pub parts: Option<Vec<Part>>,
}

#[derive(Clone)]
pub(super) enum Part {
    Cases(Vec<Name>),
    Constructor(Option<Name>, ast::Expr),
}

impl Checker<'_> {
    pub(super) fn define_enum(&mut self, id: usize, cases: &ast::Expr) -> Result<()> {
        let mut parts = Vec::new();
        for (at, part) in cases.operands("++").into_iter().enumerate() {
            parts.push(match &part.kind {
                ExprKind::Set(cases) | ExprKind::Array(_, cases) => {
                    let mut names = Vec::new();
                    for case in cases {
                        let Some(name) = case.as_name() else {
                            fail!(case.span, "the case of an enum must be a name")
                        };
                        self.define(name, Symbol::Case(id, at, names.len()), case.span)?;
                        names.push(name.clone());
                    }
                    Part::Cases(names)
                }
                ExprKind::Call(name, arguments) if arguments.len() == 1 => {
                    let argument = arguments[0].value.clone();
                    match &**name {
                        "_" | "anon_enum_set" => Part::Constructor(None, argument),
                        "anon_enum" => {
                            let one = ast::Expr::new(ExprKind::Int(1), part.span);
                            Part::Constructor(None, ast::Expr::call("..", [one, argument], part.span))
                        }
                        _ if self.constructors.insert(name.clone(), (id, at)).is_some() => {
                            fail!(part.span, "the constructor `{name}` is declared twice")
                        }
                        _ => Part::Constructor(Some(name.clone()), argument),
                    }
                }
                _ => fail!(part.span, "expected the cases of an enum: `{{A, B}}`, `C(set)` or `_(1..n)`"),
            });
        }
        self.enums[id].parts = Some(parts);
        Ok(())
    }

    /// The set that a constructor takes its arguments from.
    fn constructor_set(&mut self, set: &ast::Expr) -> Result<Body> {
        check_stack().map_err(|_| Fault::new("this enum is defined in terms of itself").at(set.span))?;
        self.body(false, |checker| checker.expect(set, &Type::set(Type::INT)))
    }

    pub(super) fn check_enums(&mut self) -> Result<()> {
        for id in 0..self.enums.len() {
            let (name, span) = (self.enums[id].name.clone(), self.enums[id].span);
            let mut parts = Vec::new();
            for part in self.enums[id].parts.clone().into_iter().flatten() {
                parts.push(match part {
                    Part::Cases(names) => EnumPart::Cases(names),
                    Part::Constructor(name, set) => {
                        let Some(set) = self.attempt(|it| it.constructor_set(&set))? else { continue };
                        EnumPart::Constructor(name, set)
                    }
                });
            }
            self.program.enums.push(Enum { name, parts, missing: self.enums[id].parts.is_none(), span });
        }
        Ok(())
    }

    /// A call of a constructor or of its inverse. Without an operand, it is applied to its whole set.
    pub(super) fn construct(
        &mut self,
        id: usize,
        part: usize,
        inverse: bool,
        operand: Option<Expr>,
        span: Span,
    ) -> Result<Expr> {
        let Some(Part::Constructor(_, set)) = self.enums[id].parts.as_ref().map(|parts| parts[part].clone())
        else {
            fail!(span, "this is not a constructor");
        };
        let mut tags = [self.constructor_set(&set)?.expr.ty.element().tag(), Tag::Enum(id)];
        tags.rotate_left(usize::from(inverse));
        let operand = match operand {
            Some(operand) => operand,
            None => self.without_locals(|checker| checker.expr(&set))?,
        };
        fn retagged(ty: &Type, tag: &Tag) -> Type {
            let kind = match &ty.kind {
                Kind::Array(indices, element) => {
                    Kind::Array(indices.clone(), Rc::new(retagged(element, tag)))
                }
                Kind::Set(member) => Kind::Set(Rc::new(retagged(member, tag))),
                _ => Kind::Int(tag.clone()),
            };
            Type { kind, ..*ty }
        }
        let (from, to) = (retagged(&operand.ty, &tags[0]), retagged(&operand.ty, &tags[1]));
        let operand = Box::new(self.fit(operand, &from)?);
        Ok(Expr::new(Op::Construct { id, part, inverse, operand }, to, span))
    }
}
