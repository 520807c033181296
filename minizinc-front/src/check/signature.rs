//! Signatures: their type variables, and the short notation in which built-ins state their types.

use std::cell::Cell;
use std::rc::Rc;

use super::Bindings;
use crate::syntax::ast::Name;
use crate::types::{Kind, Tag, Type};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Target {
    Builtin(usize),
    Defined(usize),
}

/// One signature of a built-in or of a defined function.
#[derive(Clone)]
pub(super) struct Candidate {
    pub target: Target,
    pub parameters: Rc<[Type]>,
    pub result: Type,
}

fn bind(bindings: &mut Bindings, name: &Name, ty: Type) -> Option<()> {
    match bindings.iter_mut().find(|binding| binding.0 == *name) {
        Some(binding) => binding.1 = binding.1.join(&ty)?,
        None => bindings.push((name.clone(), ty)),
    }
    Some(())
}

/// Widens `bindings` so that `given` may fit `pattern`. Whether it then does is for the caller to test.
pub(super) fn infer(pattern: &Type, given: &Type, bindings: &mut Bindings) -> Option<()> {
    match (&pattern.kind, &given.kind) {
        (Kind::Variable(name, true), _) => bind(bindings, name, given.clone()),
        (Kind::Variable(name, false), _) => {
            bind(bindings, name, Type { opt: false, ..given.with_inst(false) })
        }
        (Kind::Int(Tag::Variable(name)), Kind::Int(_) | Kind::Bool) => {
            bind(bindings, name, Type::tagged(given.tag()))
        }
        (Kind::Set(pattern), Kind::Set(given)) => infer(pattern, given, bindings),
        (Kind::Array(_, pattern), Kind::Set(member)) => {
            infer(pattern, &(**member).clone().var_if(given.var).opt_if(given.var), bindings)
        }
        (Kind::Array(wanted, pattern), Kind::Array(indices, element)) => {
            match &wanted[..] {
                [Tag::Variable(name)] if !name.starts_with("$$") && indices.len() > 1 => {
                    let tags = indices.iter().cloned().map(Type::tagged).collect();
                    bind(bindings, name, Type::par(Kind::Struct(tags, None)))?;
                }
                _ if **element == Type::BOTTOM => {}
                _ => {
                    for (wanted, tag) in wanted.iter().zip(&**indices) {
                        if let Tag::Variable(name) = wanted {
                            bind(bindings, name, Type::tagged(tag.clone()))?;
                        }
                    }
                }
            }
            infer(pattern, element, bindings)
        }
        (Kind::Struct(patterns, _), Kind::Struct(fields, _)) => {
            patterns.iter().zip(&**fields).try_for_each(|(pattern, field)| infer(pattern, field, bindings))
        }
        _ => Some(()),
    }
}

pub(super) fn substitute(pattern: &Type, bindings: &Bindings) -> Type {
    let bottom = Type::BOTTOM;
    let bound = |name: &Name| bindings.iter().find(|binding| binding.0 == *name).map_or(&bottom, |it| &it.1);
    let kind = match &pattern.kind {
        Kind::Variable(name, true) => return bound(name).clone(),
        Kind::Variable(name, false) => {
            return Type { opt: pattern.opt, ..bound(name).with_inst(pattern.var) };
        }
        Kind::Int(Tag::Variable(name)) => Kind::Int(bound(name).tag()),
        Kind::Set(member) => Kind::Set(Rc::new(substitute(member, bindings))),
        Kind::Array(indices, element) => {
            let tags = indices.iter().flat_map(|tag| match tag {
                Tag::Variable(name) if bound(name).fields().is_empty() => vec![bound(name).tag()],
                Tag::Variable(name) => bound(name).fields().iter().map(Type::tag).collect(),
                _ => vec![tag.clone()],
            });
            Kind::Array(tags.collect(), Rc::new(substitute(element, bindings)))
        }
        Kind::Struct(fields, names) => {
            Kind::Struct(fields.iter().map(|field| substitute(field, bindings)).collect(), names.clone())
        }
        kind => kind.clone(),
    };
    Type { kind, ..*pattern }
}

/// A type variable `$T` that stands for the indices of an array in one of these types, and for a value in one.
pub(super) fn index_used_as_value<'t>(types: impl Iterator<Item = &'t Type> + Clone) -> Option<Name> {
    let found = Cell::new(None);
    let is_index = |name: &Name| {
        let tag = Tag::Variable(name.clone());
        types.clone().any(|ty| ty.contains(&|part| part.indices().contains(&tag)))
    };
    let note = |part: &Type| match &part.kind {
        Kind::Variable(name, _) if is_index(name) => found.replace(Some(name.clone())).is_none(),
        _ => false,
    };
    types.clone().any(|ty| ty.contains(&note)).then(|| found.take())?
}

/// Reads `parameter, … -> result | …`.
///
/// A type is written as in MiniZinc, except that `{T}` is a set, `[I J] T` is an array, and `[] T` is an
/// array of any dimensions.
pub(super) fn parse_signatures(text: &str) -> impl Iterator<Item = (Vec<Type>, Type)> {
    text.split('|').map(|signature| {
        let (parameters, result) = signature.split_once("->").expect("a signature has an arrow");
        let parameters = parameters.split(',').filter(|it| !it.trim().is_empty()).enumerate();
        (parameters.map(|(at, text)| parse_type(text, at)).collect(), parse_type(result, 0))
    })
}

/// The signatures of a built-in, as a model would declare them.
pub(crate) fn describe_signatures(name: &str, text: &str) -> Vec<String> {
    let describe = |ty: &Type| ty.describe(&|_| unreachable!("a built-in knows no enum"));
    let written = parse_signatures(text).map(|(parameters, result)| {
        let parameters: Vec<_> = parameters.iter().map(describe).collect();
        format!("function {}: {name}({})", describe(&result), parameters.join(", "))
    });
    written.collect()
}

fn parse_type(text: &str, position: usize) -> Type {
    let text = text.trim();
    let tag = |name: &str| if name == "int" { Tag::Int } else { Tag::Variable(name.into()) };
    if let Some((indices, element)) = text.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        let tags = match indices {
            "" => vec![tag(&format!("$X{position}"))],
            _ => indices.split(' ').map(tag).collect(),
        };
        return Type::array(tags, parse_type(element, position));
    }
    if let Some(member) = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
        return Type::set(parse_type(member, position));
    }
    match text.split_once(' ').unwrap_or((text, "")) {
        ("var", rest) => Type { var: true, ..parse_type(rest, position) },
        ("opt", rest) => Type { opt: true, ..parse_type(rest, position) },
        ("any", name) => Type::par(Kind::Variable(name.into(), true)),
        ("bool", _) => Type::BOOL,
        ("float", _) => Type::FLOAT,
        ("string", _) => Type::STRING,
        ("ann", _) => Type::ANN,
        ("_", _) => Type::BOTTOM,
        (name, _) if name == "int" || name.starts_with("$$") => Type::tagged(tag(name)),
        (name, _) => {
            assert!(name.starts_with('$'), "`{name}` in a built-in's signature is not a type");
            Type::par(Kind::Variable(name.into(), false))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_built_in_has_signatures_that_parse() {
        for builtin in crate::eval::builtins::all() {
            assert!(parse_signatures(builtin.signatures).count() > 0, "{}", builtin.name);
        }
    }
}
