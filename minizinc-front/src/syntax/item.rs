//! Items and type-insts.

use super::ast::{Base, Declaration, Definition, Expr, ExprKind, Function, Item, LetItem, Solve, TypeInst};
use super::{Builder, Pair, Pairs, Rule, name, next, next_if};
use crate::error::{Result, fail};

impl Builder<'_> {
    pub(super) fn item(&mut self, pair: Pair) -> Result<Item> {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        let mut parts = pair.into_inner();
        Ok(match rule {
            Rule::assignment => {
                let target = next(&mut parts);
                let value = self.expr(next(&mut parts))?;
                Item::Assignment(name(&target), self.span(&target), Definition::Expr(value))
            }
            Rule::constraint => Item::Constraint(self.constraint(parts)?),
            Rule::include => match self.primary(next(&mut parts))? {
                Expr { kind: ExprKind::Str(path), span } => Item::Include(path.to_string(), span),
                _ => fail!(span, "the name of an included file must be a plain string"),
            },
            Rule::solve => {
                let annotations = self.annotations(&mut parts)?;
                let objective = match (next(&mut parts).as_str(), self.optional_expr(&mut parts)?) {
                    ("satisfy", None) => None,
                    ("satisfy", Some(extra)) => {
                        fail!(extra.span, "syntax error: expected `;` after `satisfy`")
                    }
                    (goal, None) => fail!(span, "syntax error: expected an expression to {goal}"),
                    (goal, Some(objective)) => Some((objective, goal == "maximize")),
                };
                Item::Solve(Solve { annotations, objective, span })
            }
            Rule::enumeration | Rule::synonym => {
                let declared = next(&mut parts);
                self.annotations(&mut parts)?;
                let (name, span) = (name(&declared), self.span(&declared));
                match rule {
                    Rule::enumeration => Item::Enum(name, span, self.optional_expr(&mut parts)?),
                    _ => Item::Synonym(name, span, self.type_inst(next(&mut parts))?),
                }
            }
            Rule::output => {
                let tag = next_if(&mut parts, Rule::tag).map(|tag| self.tag(tag)).transpose()?;
                Item::Output { tag, text: self.expr(next(&mut parts))? }
            }
            Rule::declaration if parts.clone().all(|part| part.as_rule() != Rule::parameters) => {
                Item::Declaration(self.declaration(parts)?)
            }
            _ => Item::Function(self.function(parts)?),
        })
    }

    pub(super) fn let_item(&mut self, pair: Pair) -> Result<LetItem> {
        Ok(match pair.as_rule() {
            Rule::constraint => LetItem::Constraint(self.constraint(pair.into_inner())?),
            _ => LetItem::Declaration(self.declaration(pair.into_inner())?),
        })
    }

    fn tag(&mut self, pair: Pair) -> Result<Expr> {
        self.primary(next(&mut pair.into_inner()))
    }

    fn constraint(&mut self, mut parts: Pairs) -> Result<Expr> {
        let mut tags = Vec::new();
        while let Some(tag) = next_if(&mut parts, Rule::tag) {
            tags.push(self.tag(tag)?);
        }
        let expr = self.expr(next(&mut parts))?;
        let span = expr.span;
        Ok(if tags.is_empty() { expr } else { Expr::new(ExprKind::Annotated(Box::new(expr), tags), span) })
    }

    fn optional_expr(&mut self, parts: &mut Pairs) -> Result<Option<Expr>> {
        next_if(parts, Rule::expr).map(|pair| self.expr(pair)).transpose()
    }

    /// A declaration, or a parameter, whose name may be missing.
    fn declaration(&mut self, mut parts: Pairs) -> Result<Declaration> {
        let type_inst = self.type_inst(next(&mut parts))?;
        let (name, span) = match parts.next() {
            Some(declared) => (name(&declared), self.span(&declared)),
            None => ("_".into(), type_inst.span),
        };
        if next_if(&mut parts, Rule::parameters).is_some() {
            fail!(span, "a function cannot be defined inside `let`");
        }
        let annotations = self.annotations(&mut parts)?;
        Ok(Declaration { type_inst, name, annotations, value: self.optional_expr(&mut parts)?, span })
    }

    fn function(&mut self, mut parts: Pairs) -> Result<Function> {
        let head = next(&mut parts);
        let plain = |base| TypeInst::plain(base, self.span(&head));
        let result = match (head.as_rule(), head.as_str()) {
            (Rule::type_inst, _) => self.type_inst(head)?,
            (_, "predicate") => TypeInst { var: Some(true), ..plain(Base::Bool) },
            (_, "test") => plain(Base::Bool),
            _ => plain(Base::Ann),
        };
        let declared = next(&mut parts);
        let parameters = next_if(&mut parts, Rule::parameters).into_iter().flat_map(Pair::into_inner);
        let parameters = parameters.map(|it| self.declaration(it.into_inner())).collect::<Result<_>>()?;
        Ok(Function {
            name: name(&declared),
            parameters,
            capture: next_if(&mut parts, Rule::capture).map(|it| name(&next(&mut it.into_inner()))),
            result,
            annotations: self.annotations(&mut parts)?,
            body: self.optional_expr(&mut parts)?,
            span: self.span(&declared),
        })
    }

    fn type_inst(&mut self, pair: Pair) -> Result<TypeInst> {
        let span = self.span(&pair);
        let mut parts: Vec<_> = pair.into_inner().map(|part| self.type_part(part)).collect::<Result<_>>()?;
        Ok(if parts.len() == 1 { parts.remove(0) } else { TypeInst::plain(Base::Concatenation(parts), span) })
    }

    fn type_part(&mut self, pair: Pair) -> Result<TypeInst> {
        let (rule, span) = (pair.as_rule(), self.span(&pair));
        let mut parts = pair.into_inner();
        self.nested(1, span, |builder| {
            let mut built = TypeInst::plain(Base::Inferred, span);
            if rule != Rule::base_type {
                let mut indices = Vec::new();
                while let Some(index) = next_if(&mut parts, Rule::type_inst) {
                    indices.push(builder.type_inst(index)?);
                }
                let element = Box::new(builder.type_part(next(&mut parts))?);
                built.base =
                    if indices.is_empty() { Base::List(element) } else { Base::Array { indices, element } };
                return Ok(built);
            }
            while let Some(modifier) = next_if(&mut parts, Rule::modifier) {
                match modifier.as_str() {
                    "opt" => built.opt = true,
                    "any" => built.any = true,
                    inst => built.var = Some(inst == "var"),
                }
            }
            let set_of = next_if(&mut parts, Rule::set_of);
            if let Some(tail) = parts.next() {
                built.base = builder.type_tail(tail)?;
            }
            if let Some(set_of) = set_of {
                let cardinality = builder.optional_expr(&mut set_of.into_inner())?.map(Box::new);
                built.base = Base::Set { member: Box::new(TypeInst::plain(built.base, span)), cardinality };
            }
            Ok(built)
        })
    }

    fn type_tail(&mut self, pair: Pair) -> Result<Base> {
        Ok(match (pair.as_rule(), pair.as_str()) {
            (Rule::primitive, "bool") => Base::Bool,
            (Rule::primitive, "int") => Base::Int,
            (Rule::primitive, "float") => Base::Float,
            (Rule::primitive, "string") => Base::String,
            (Rule::primitive, _) => Base::Ann,
            (Rule::type_variable, text) => Base::Variable(text.into()),
            (Rule::tuple_type, _) => {
                Base::Tuple(pair.into_inner().map(|field| self.type_inst(field)).collect::<Result<_>>()?)
            }
            (Rule::record_type, _) => {
                let (mut parts, mut fields) = (pair.into_inner(), Vec::new());
                while let Some(field) = parts.next() {
                    fields.push((name(&next(&mut parts)), self.type_inst(field)?));
                }
                Base::Record(fields)
            }
            _ => Base::Domain(Box::new(self.expr(pair)?)),
        })
    }
}
