//! Expressions other than calls and operators.

use super::declaration::{needs_value, sorted_fields};
use super::{Checker, Symbol, Usage, convert, with_near_name};
use crate::error::{Fault, Result, collect_exactly, fail};
use crate::eval::builtins;
use crate::ir::{Comprehension, Cut, Expr, Generator, LetItem, Op, Shape, Source};
use crate::library::Library;
use crate::source::Span;
use crate::stack::check_stack;
use crate::syntax::ast::{self, ExprKind, Name, Numbers};
use crate::types::{Kind, Tag, Type};
use crate::value::{INFINITE, Range, Value};

fn structure(fields: Vec<Expr>, names: Option<std::rc::Rc<[Name]>>) -> (Op, Type) {
    let ty = Type::par(Kind::Struct(fields.iter().map(|field| field.ty.clone()).collect(), names));
    (Op::Struct(fields), ty)
}

fn ranges(sizes: &[usize]) -> Vec<Range> {
    sizes.iter().map(|&size| Range::up_to(size)).collect()
}

impl Checker<'_> {
    pub(super) fn expr(&mut self, expr: &ast::Expr) -> Result<Expr> {
        // A fault in the library is one of the call that led there.
        if self.findings.is_some() && !expr.span.in_library() {
            self.expr_or_hole(expr)
        } else {
            self.whole_expr(expr)
        }
    }

    pub(super) fn whole_expr(&mut self, expr: &ast::Expr) -> Result<Expr> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(4096) && self.limits.reached() {
            return Err(Fault::stopped());
        }
        let outer = std::mem::take(&mut self.scope.is_conditional);
        let mut checked = self.unconditional(expr)?;
        self.check_type_size(&checked.ty, expr.span)?;
        // What observes whether a value is defined depends on variables if that does, even for a fixed value.
        if self.scope.is_conditional && (checked.ty.is_bool() || matches!(checked.op, Op::Default(_))) {
            checked.ty = self.seen(checked.ty.var_if(true));
        }
        self.scope.is_conditional = outer || (self.scope.is_conditional && !checked.ty.is_bool());
        Ok(checked)
    }

    fn unconditional(&mut self, expr: &ast::Expr) -> Result<Expr> {
        check_stack().map_err(|fault| fault.at(expr.span))?;
        let span = expr.span;
        let (op, ty) = match &expr.kind {
            ExprKind::Absent => (Op::Constant(Value::Absent), Type::BOTTOM.opt_if(true)),
            ExprKind::Anonymous if self.scope.in_output => (Op::Constant(Value::Unknown), Type::BOTTOM),
            ExprKind::Anonymous => (Op::Fresh, Type::BOTTOM.var_if(true)),
            ExprKind::Bool(value) => (Op::Constant(Value::Bool(*value)), Type::BOOL),
            ExprKind::Int(value) => (Op::Constant(Value::Int(*value)), Type::INT),
            ExprKind::Float(value) => (Op::Constant(Value::Float(*value)), Type::FLOAT),
            ExprKind::Str(text) => (Op::Constant(Value::Str(text.clone())), Type::STRING),
            ExprKind::Name(name) => return self.name(name, span),
            ExprKind::Set(members) => {
                let members = self.array(&[members.len()], members, span)?;
                return self.set_of(members);
            }
            ExprKind::Array(sizes, items) => return self.array(sizes, items, span),
            ExprKind::Numbers(sizes, numbers) => {
                let (items, element) = match &**numbers {
                    Numbers::Ints(values) => (values.iter().map(|&it| Value::Int(it)).collect(), Type::INT),
                    Numbers::Floats(values) => {
                        (values.iter().map(|&it| Value::Float(it)).collect(), Type::FLOAT)
                    }
                };
                (
                    Op::Constant(Value::array(ranges(sizes), items)),
                    Type::array(vec![Tag::Int; sizes.len()], element),
                )
            }
            ExprKind::Labelled(matrix, labels) => self.labelled(matrix, labels)?,
            ExprKind::Keyed(keys, items) => {
                let (keys, items) =
                    (self.array(&[keys.len()], keys, span)?, self.array(&[items.len()], items, span)?);
                let ty = Type::array(self.key_tags(keys.ty.element(), span)?, items.ty.element().clone());
                (Op::Builtin(builtins::id_of("hb_keyed"), vec![keys, items]), ty)
            }
            ExprKind::Tuple(fields) => structure(self.exprs(fields)?, None),
            ExprKind::Record(fields) => {
                let fields = fields.iter().map(|(name, field)| Ok((name.clone(), self.expr(field)?)));
                let (names, fields) = sorted_fields(fields.collect::<Result<_>>()?, span)?;
                structure(fields, Some(names))
            }
            ExprKind::Comprehension(comprehension) => {
                let array = self.in_block(|checker| checker.comprehension(comprehension, span))?;
                return if comprehension.is_set { self.set_of(array) } else { Ok(array) };
            }
            ExprKind::Access(array, indices) => self.access(array, indices, span)?,
            ExprKind::Field(whole, field) => {
                let whole = self.expr(whole)?;
                let (at, ty) = self.field(&whole.ty, field, span)?;
                (Op::Field(Box::new(whole), at), ty)
            }
            ExprKind::If(branches, otherwise) => {
                return self.conditional(branches, otherwise.as_deref(), span);
            }
            ExprKind::Let(items, body) => self.in_block(|checker| checker.let_in(items, body))?,
            // Without its brackets it is an annotation.
            ExprKind::Call(name, arguments)
                if &**name == "complete"
                    && arguments.is_empty()
                    && !self.user_functions.contains_key(name) =>
            {
                return self
                    .apply("hb_complete", Vec::new(), Span::NOWHERE)
                    .map(|call| Expr { span, ..call });
            }
            ExprKind::Call(name, arguments) => return self.call(name, arguments, &[], span),
            ExprKind::Chain(first, rest) => return self.chain(first, rest),
            ExprKind::OpenRange(low, symbol, high) => {
                let Some(bound) = low.as_ref().or(high.as_ref()) else {
                    fail!(span, "`{symbol}` needs a bound, except in an array slice");
                };
                let bound = self.expr(bound)?;
                return self.apply(
                    &if low.is_some() { format!("{symbol}o") } else { format!("o{symbol}") },
                    vec![bound],
                    span,
                );
            }
            ExprKind::Annotated(subject, annotations) => return self.annotated(subject, annotations),
        };
        Ok(Expr::new(op, ty, span))
    }

    fn exprs(&mut self, exprs: &[ast::Expr]) -> Result<Vec<Expr>> {
        collect_exactly(exprs.iter().map(|expr| self.expr(expr)))
    }

    /// Checks a constraint or a condition. An absent truth value counts as true.
    pub(super) fn condition(&mut self, expr: &ast::Expr) -> Result<Expr> {
        let mut checked = self.expr(expr)?;
        if checked.ty.opt && checked.ty.kind == Kind::Bool {
            checked = self.or_else(checked, Expr::constant(Value::Bool(true), Type::BOOL, expr.span))?;
        }
        self.fit(checked, &Type::BOOL.var_if(true))
    }

    fn name(&mut self, name: &Name, span: Span) -> Result<Expr> {
        if let Some(position) = self.scope.locals.iter().rposition(|local| local.0 == *name) {
            let (_, slot, ty, _) = &self.scope.locals[position];
            let (slot, ty) = (*slot, self.seen(ty.clone()));
            self.note_local(position, Some(span));
            self.meet(&ty, span);
            self.scope.mentions.push(slot);
            return Ok(Expr::new(Op::Local(slot), ty, span));
        }
        self.note_use(name, span, Usage::Value);
        let (op, ty) = match self.symbols.get(name).filter(|_| !span.in_library()) {
            Some(&Symbol::Global(id)) => {
                let ty = self.global_type(id, span)?;
                self.scope.frame.globals.push(id);
                (Op::Global(id), self.seen(ty))
            }
            Some(&Symbol::Enum(id)) => (Op::Enum(id), Type::set(Type::tagged(Tag::Enum(id)))),
            Some(&Symbol::Case(id, part, at)) => (Op::EnumCase(id, part, at), Type::tagged(Tag::Enum(id))),
            Some(Symbol::Synonym(_)) => fail!(span, "`{name}` is a type, not a value"),
            None if &**name == "infinity" => (Op::Constant(Value::Int(INFINITE)), Type::INT),
            None => {
                if self.takes_no_arguments(name, span)? {
                    return self.call(name, &[], &[], span);
                } else if let Some(value) = self.option(name, span)? {
                    return Ok(value);
                }
                return self.unknown(name, span, |checker| {
                    let fault = Fault::new(format!("`{name}` is not declared")).at(span);
                    let own = checker.scope.locals.iter().map(|local| &local.0).chain(checker.symbols.keys());
                    let known =
                        own.map(|it| &**it).chain(Library::shared().names()).take(checker.names_to_compare());
                    checker.unless_a_case(with_near_name(fault, name, known.filter(|it| *it != &**name)))
                });
            }
        };
        Ok(Expr::new(op, ty, span))
    }

    fn array(&mut self, sizes: &[usize], items: &[ast::Expr], span: Span) -> Result<Expr> {
        let items = self.exprs(items)?;
        let (items, element) = self.unify(items)?;
        self.check_possible(&element, span)?;
        let constant =
            |item: &Expr| if let Op::Constant(value) = &item.op { Some(value.clone()) } else { None };
        let op = match items.iter().map(constant).collect() {
            Some(values) => Op::Constant(Value::array(ranges(sizes), values)),
            None => Op::Array(sizes.to_vec(), items),
        };
        Ok(Expr::new(op, Type::array(vec![Tag::Int; sizes.len()], element), span))
    }

    fn set_of(&mut self, members: Expr) -> Result<Expr> {
        let (element, span) = (members.ty.element().clone(), members.span);
        let member =
            if element.var && element.kind == Kind::Bool { Type::INT } else { Type::par(element.kind) };
        let ty = Type { var: element.var, ..Type::set(member.clone()) };
        self.check_possible(&ty, span)?;
        let members = convert(members, &Type::list(member.var_if(element.var).opt_if(element.opt)));
        Ok(Expr::new(Op::Builtin(builtins::id_of("array2set"), vec![members]), ty, span))
    }

    /// The index types that keys of this type give an array.
    fn key_tags(&self, key: &Type, span: Span) -> Result<Vec<Tag>> {
        let parts = if key.fields().is_empty() { std::slice::from_ref(key) } else { key.fields() };
        if parts.iter().any(|part| !part.is_int() || part.var) {
            fail!(span, "type error: an index must be a fixed integer or enum, not `{}`", self.describe(key));
        }
        Ok(parts.iter().map(Type::tag).collect())
    }

    fn labelled(&mut self, matrix: &ast::Expr, labels: &[Vec<ast::Expr>; 2]) -> Result<(Op, Type)> {
        let (mut operands, mut tags) = (vec![self.expr(matrix)?], Vec::new());
        for labels in labels {
            let list = self.array(&[labels.len()], labels, matrix.span)?;
            tags.push(if labels.is_empty() {
                Tag::Int
            } else {
                self.key_tags(list.ty.element(), matrix.span)?.remove(0)
            });
            operands.push(list);
        }
        let ty = Type::array(tags, operands[0].ty.element().clone());
        Ok((Op::Builtin(builtins::id_of("hb_labelled"), operands), ty))
    }

    fn comprehension(&mut self, written: &ast::Comprehension, span: Span) -> Result<Expr> {
        let (mut generators, mut is_optional) = (Vec::<Generator>::new(), false);
        for generator in &written.generators {
            let holes = self.holes();
            let source = self.expr(&generator.source)?;
            let ty = if generator.assigns || self.holes() > holes {
                source.ty.clone()
            } else if source.ty.is_array() || (source.ty.is_set() && !source.ty.opt) {
                is_optional |= source.ty.var;
                source.ty.element().clone()
            } else {
                return Err(self.mismatch("a set or an array", &source));
            };
            let mut source =
                Some(if generator.assigns { Source::Assigned(source) } else { Source::Each(source) });
            for name in &generator.names {
                let slot = self.declare(name, ty.clone(), generator.source.span);
                let source = source.take().unwrap_or(Source::Again);
                generators.push(Generator {
                    name: name.clone(),
                    slot,
                    source,
                    ty: ty.clone(),
                    filters: Vec::new(),
                });
            }
            // Each fixed conjunct of a `where` is tested as soon as its variables have their values.
            for conjunct in generator.filter.iter().flat_map(|filter| filter.operands("/\\")) {
                let first_mention = self.scope.mentions.len();
                let filter = self.condition(conjunct)?;
                is_optional |= filter.ty.var;
                let mentions = &self.scope.mentions[first_mention..];
                let needed = generators.iter().rposition(|it| filter.ty.var || mentions.contains(&it.slot));
                let is_plain =
                    matches!(filter.op, Op::Compare(..) | Op::Access(..) | Op::Not(_) | Op::Builtin(..));
                // A call may abort, unless the conjuncts before it have been tested.
                let level = needed.filter(|_| is_plain).unwrap_or(generators.len() - 1);
                generators[level].filters.push(filter);
            }
        }
        let key = written.key.as_ref().map(|key| self.expr(key)).transpose()?;
        let tags = key.as_ref().map_or(Ok(vec![Tag::Int]), |key| self.key_tags(&key.ty, key.span))?;
        let body = self.expr(&written.body)?;
        let element = body.ty.clone().var_if(is_optional).opt_if(is_optional);
        if !element.is_possible() {
            let fault =
                Fault::new(format!("type error: no value can be of type `{}`", self.describe(&element)));
            return Err(fault
                .at(span)
                .hint("a generator or a `where` that depends on variables makes the items optional"));
        }
        Ok(Expr::new(
            Op::Comprehension(Box::new(Comprehension { generators, key, body })),
            Type::array(tags, element),
            span,
        ))
    }

    fn access(&mut self, array: &ast::Expr, indices: &[ast::Expr], span: Span) -> Result<(Op, Type)> {
        let mut array = self.expr(array)?;
        if self.has_hole() {
            for index in indices.iter().filter(|index| !matches!(index.kind, ExprKind::OpenRange(..))) {
                self.expr(index)?;
            }
        }
        if array.ty.is_set() && !array.ty.var {
            let list = Type::list(array.ty.element().clone());
            array = self.fit(array, &list)?;
        }
        let Kind::Array(tags, element) = array.ty.kind.clone() else {
            return Err(self.mismatch("an array", &array));
        };
        if tags.len() != indices.len() {
            fail!(span, "type error: this array takes {} indices, not {}", tags.len(), indices.len());
        }
        let (mut cuts, mut kept, mut ty) =
            (Vec::with_capacity(indices.len()), Vec::new(), (*element).clone());
        for (index, tag) in indices.iter().zip(&*tags) {
            let index_type = Type::tagged(tag.clone());
            if let ExprKind::OpenRange(low, symbol, high) = &index.kind {
                let mut end = |bound: &Option<Box<ast::Expr>>| {
                    bound.as_ref().map(|it| self.expect(it, &index_type)).transpose()
                };
                let (low, high) = (end(low)?, end(high)?);
                cuts.push(Cut::Range(Box::new([
                    (low, symbol.starts_with('<').into()),
                    (high, symbol.ends_with('<').into()),
                ])));
                kept.push(tag.clone());
                continue;
            }
            let index = self.expr(index)?;
            if index.ty.is_set() {
                cuts.push(Cut::Set(self.fit(index, &Type::set(index_type))?));
                kept.push(tag.clone());
            } else {
                ty = ty.var_if(index.ty.var).opt_if(index.ty.opt);
                let index_type = index_type.var_if(index.ty.var).opt_if(index.ty.opt);
                cuts.push(Cut::Index(self.fit(index, &index_type)?));
            }
        }
        if !ty.is_possible() {
            fail!(
                span,
                "type error: an array of `{}` cannot be indexed by a variable",
                self.describe(&element)
            );
        }
        if !kept.is_empty() {
            return Ok((Op::Slice(Box::new(array), cuts), Type::array(kept, ty)));
        }
        let indices =
            cuts.into_iter().filter_map(|cut| if let Cut::Index(index) = cut { Some(index) } else { None });
        Ok((Op::Access(Box::new(array), indices.collect()), ty))
    }

    /// The position and the type of a field. The field of an array is the array of its items' fields.
    fn field(&self, whole: &Type, field: &str, span: Span) -> Result<(usize, Type)> {
        let at = match &whole.kind {
            Kind::Array(indices, element) => {
                return self
                    .field(element, field, span)
                    .map(|(at, ty)| (at, Type::array(indices.clone(), ty)));
            }
            Kind::Struct(_, Some(names)) => names.iter().position(|name| &**name == field),
            _ => field.parse::<usize>().ok().and_then(|number| number.checked_sub(1)),
        };
        let Some((at, ty)) = at.and_then(|at| Some((at, whole.fields().get(at)?.clone().opt_if(whole.opt))))
        else {
            fail!(span, "type error: `{}` has no field `{field}`", self.describe(whole));
        };
        self.check_possible(&ty, span)?;
        Ok((at, ty))
    }

    fn conditional(
        &mut self,
        branches: &[(ast::Expr, ast::Expr)],
        otherwise: Option<&ast::Expr>,
        span: Span,
    ) -> Result<Expr> {
        let (mut conditions, mut results) = (Vec::new(), Vec::new());
        for (condition, result) in branches {
            conditions.push(self.expect(condition, &Type::BOOL.var_if(true))?);
            results.push(self.expr(result)?);
        }
        results.push(match (otherwise, &results[0].ty.kind) {
            (Some(otherwise), _) => self.expr(otherwise)?,
            (None, Kind::Bool | Kind::Bottom) => Expr::constant(Value::Bool(true), Type::BOOL, span),
            (None, Kind::String) => Expr::constant(String::new().into(), Type::STRING, span),
            (None, Kind::Ann) => {
                Expr::new(Op::Annotation("empty_annotation".into(), Vec::new()), Type::ANN, span)
            }
            (None, Kind::Array(..)) => {
                Expr::constant(Value::list(Vec::new()), Type::list(Type::BOTTOM), span)
            }
            _ => fail!(
                span,
                "this `if` needs an `else`, since its type is `{}`",
                self.describe(&results[0].ty)
            ),
        });
        let (mut results, common) = self.unify(results)?;
        let is_var = conditions.iter().any(|condition| condition.ty.var);
        let ty = common.var_if(is_var);
        if !ty.is_possible() || (is_var && ty.fields().iter().any(|field| field.contains(&Type::is_array))) {
            fail!(
                span,
                "type error: a condition on variables cannot choose between values of type `{}`",
                self.describe(&ty.with_inst(false))
            );
        }
        let last = results.remove(results.len() - 1);
        let nest = |otherwise, (condition, result)| {
            Expr::new(Op::If(Box::new([condition, result, otherwise])), ty.clone(), span)
        };
        Ok(conditions.into_iter().zip(results).rfold(last, nest))
    }

    fn let_in(&mut self, written: &[ast::LetItem], body: &ast::Expr) -> Result<(Op, Type)> {
        let (mut items, mut has_variables, first_local) = (Vec::new(), false, self.scope.locals.len());
        for item in written {
            match item {
                ast::LetItem::Constraint(constraint) => {
                    let Some(constraint) = self.attempt_at(constraint.span, |it| it.condition(constraint))?
                    else {
                        continue;
                    };
                    self.scope.is_conditional |= constraint.ty.var;
                    items.push(LetItem::Constraint(constraint));
                }
                ast::LetItem::Declaration(written) => {
                    let (name, span) = (&written.name, written.span);
                    let declaration =
                        self.attempt_at(span, |it| it.declaration(written, written.value.as_ref()))?;
                    let Some(mut declaration) = declaration else {
                        self.declare(name, Type::BOTTOM, span);
                        continue;
                    };
                    if self.scope.locals[first_local..].iter().any(|local| local.0 == *name) {
                        fail!(span, "`{name}` is declared twice in this `let`");
                    } else if written.value.is_none() && needs_value(&declaration.ty) {
                        fail!(span, "the local parameter `{name}` needs a value");
                    }
                    has_variables |= declaration.ty.is_var();
                    let has_domain = !matches!(declaration.shape, Shape::Any);
                    self.scope.is_conditional |=
                        has_domain && declaration.value.as_ref().is_some_and(|it| it.ty.is_var());
                    self.scope.introduces_variables |= written.value.is_none();
                    let slot = self.declare(name, declaration.ty.clone(), span);
                    declaration.effects = self.effects(written)?;
                    let mark = written
                        .annotations
                        .last()
                        .filter(|_| ast::has_annotation(&written.annotations, "output"));
                    let end = written.value.as_ref().or(mark).filter(|_| mark.is_some());
                    declaration.printed_as = end.map(|end| written.type_inst.span.to(end.span));
                    items.push(LetItem::Declaration(slot, declaration));
                }
            }
        }
        let body = self.expr(body)?;
        let ty = self.seen(body.ty.clone().var_if(has_variables && body.ty.is_bool()));
        Ok((Op::Let(items, Box::new(body)), ty))
    }

    fn annotated(&mut self, subject: &ast::Expr, annotations: &[ast::Expr]) -> Result<Expr> {
        let checked = match &subject.kind {
            ExprKind::Call(name, arguments) => self.call(name, arguments, annotations, subject.span)?,
            _ => self.expr(subject)?,
        };
        let mut kept = Vec::new();
        for annotation in annotations {
            let applied = self.applied_annotation(annotation, subject);
            kept.push(self.annotation(applied.as_ref().unwrap_or(annotation))?);
        }
        let ty = checked.ty.clone();
        Ok(Expr::new(Op::Annotated(Box::new(checked), kept), ty, subject.span))
    }
}
