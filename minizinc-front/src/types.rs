//! Type-insts, with their subtyping and their common supertypes.

use std::cell::Cell;
use std::rc::Rc;

use crate::syntax::ast::Name;

/// Which integers these are: plain ones, or the cases of an enum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tag {
    Int,
    Enum(usize),
    /// In a signature: `$$E`, or as an array's only index `$T`, which stands for any number of dimensions.
    Variable(Name),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Kind {
    /// The type of `<>`, `_` and the members of `[]` and `{}`, which is a subtype of all.
    Bottom,
    Bool,
    Int(Tag),
    Float,
    String,
    Ann,
    Set(Rc<Type>),
    Array(Rc<[Tag]>, Rc<Type>),
    /// A tuple, or with its field names in order a record.
    Struct(Rc<[Type]>, Option<Rc<[Name]>>),
    /// In a signature: `$T`, and whether it is `any $T`.
    Variable(Name, bool),
}

/// `var` is never set on an array or a struct, only on what it holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Type {
    pub kind: Kind,
    pub var: bool,
    pub opt: bool,
}

impl Tag {
    fn join(&self, other: &Self) -> Self {
        if self == other { self.clone() } else { Self::Int }
    }

    /// Whether these are two different enums.
    pub fn clashes(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Enum(a), Self::Enum(b)) if a != b)
    }
}

impl Type {
    pub const BOTTOM: Self = Self::par(Kind::Bottom);
    pub const BOOL: Self = Self::par(Kind::Bool);
    pub const INT: Self = Self::par(Kind::Int(Tag::Int));
    pub const FLOAT: Self = Self::par(Kind::Float);
    pub const STRING: Self = Self::par(Kind::String);
    pub const ANN: Self = Self::par(Kind::Ann);

    pub const fn par(kind: Kind) -> Self {
        Self { kind, var: false, opt: false }
    }

    pub fn tagged(tag: Tag) -> Self {
        Self::par(Kind::Int(tag))
    }

    pub fn set(member: Type) -> Self {
        Self::par(Kind::Set(Rc::new(member)))
    }

    pub fn array(indices: impl Into<Rc<[Tag]>>, element: Type) -> Self {
        Self::par(Kind::Array(indices.into(), Rc::new(element)))
    }

    pub fn list(element: Type) -> Self {
        Self::array([Tag::Int], element)
    }

    /// The type of an array's items or a set's members. Any other type is its own.
    pub fn element(&self) -> &Type {
        match &self.kind {
            Kind::Array(_, element) | Kind::Set(element) => element,
            _ => self,
        }
    }

    pub fn indices(&self) -> &[Tag] {
        match &self.kind {
            Kind::Array(indices, _) => indices,
            _ => &[],
        }
    }

    pub fn fields(&self) -> &[Type] {
        match &self.kind {
            Kind::Struct(fields, _) => fields,
            _ => &[],
        }
    }

    pub fn tag(&self) -> Tag {
        match &self.kind {
            Kind::Int(tag) => tag.clone(),
            _ => Tag::Int,
        }
    }

    pub fn is_array(&self) -> bool {
        matches!(self.kind, Kind::Array(..))
    }

    pub fn is_set(&self) -> bool {
        matches!(self.kind, Kind::Set(_))
    }

    /// Whether this is `bool` or `var bool`, which absorbs undefinedness.
    pub fn is_bool(&self) -> bool {
        matches!(self.kind, Kind::Bool) && !self.opt
    }

    /// Whether this is an integer or an enum, and not optional.
    pub fn is_int(&self) -> bool {
        matches!(self.kind, Kind::Int(_)) && !self.opt
    }

    /// Whether `test` holds for this type or for one inside it.
    pub fn contains(&self, test: &impl Fn(&Type) -> bool) -> bool {
        test(self)
            || match &self.kind {
                Kind::Array(_, inner) | Kind::Set(inner) => inner.contains(test),
                Kind::Struct(fields, _) => fields.iter().any(|field| field.contains(test)),
                _ => false,
            }
    }

    /// Whether this is made of more than `most` types. It looks at no more than that.
    pub fn is_larger_than(&self, most: usize) -> bool {
        let count = Cell::new(0);
        self.contains(&|_| count.replace(count.get() + 1) >= most)
    }

    pub fn is_var(&self) -> bool {
        self.contains(&|it| it.var)
    }

    pub fn is_generic(&self) -> bool {
        self.contains(&|it| {
            matches!(it.kind, Kind::Variable(..) | Kind::Int(Tag::Variable(_)))
                || it.indices().iter().any(|tag| matches!(tag, Tag::Variable(_)))
        })
    }

    /// This type with every value in it `var`, or every one `par`.
    pub fn with_inst(&self, var: bool) -> Type {
        let kind = match &self.kind {
            Kind::Array(indices, element) => Kind::Array(indices.clone(), Rc::new(element.with_inst(var))),
            Kind::Struct(fields, names) => {
                Kind::Struct(fields.iter().map(|field| field.with_inst(var)).collect(), names.clone())
            }
            kind => return Type { kind: kind.clone(), var, opt: self.opt },
        };
        Type { kind, var: false, opt: self.opt }
    }

    /// This type with plain integers for all enums.
    pub fn without_enums(&self) -> Type {
        let kind = match &self.kind {
            Kind::Int(_) => Kind::Int(Tag::Int),
            Kind::Set(member) => Kind::Set(Rc::new(member.without_enums())),
            Kind::Array(indices, element) => {
                Kind::Array(indices.iter().map(|_| Tag::Int).collect(), Rc::new(element.without_enums()))
            }
            Kind::Struct(fields, names) => {
                Kind::Struct(fields.iter().map(Type::without_enums).collect(), names.clone())
            }
            kind => kind.clone(),
        };
        Type { kind, ..*self }
    }

    pub fn var_if(self, var: bool) -> Type {
        if var { self.with_inst(true) } else { self }
    }

    pub fn opt_if(self, opt: bool) -> Type {
        Type { opt: self.opt || opt, ..self }
    }

    /// Whether two types have different enums in the same place.
    pub fn mixes_enums(&self, other: &Type) -> bool {
        let has_elements = |ty: &Type| ty.is_array() || ty.is_set();
        self.tag().clashes(&other.tag())
            || (has_elements(self) && has_elements(other) && self.element().mixes_enums(other.element()))
            || self.fields().iter().zip(other.fields()).any(|(a, b)| a.mixes_enums(b))
    }

    /// Whether variables of this type exist.
    pub fn is_possible(&self) -> bool {
        !self.contains(&|it| match &it.kind {
            Kind::String | Kind::Ann => it.var,
            Kind::Set(member) => match member.kind {
                Kind::Int(_) | Kind::Bottom | Kind::Variable(..) => it.var && it.opt,
                Kind::Bool | Kind::Float => it.var,
                _ => true,
            },
            Kind::Struct(..) => it.opt && it.is_var(),
            Kind::Array(..) => it.opt,
            _ => false,
        })
    }

    /// Whether a value of this type may stand for one of `other`. If `lenient`, any integer is any enum.
    pub fn fits(&self, other: &Type, lenient: bool) -> bool {
        if self.opt && !other.opt && !(self.is_set() && other.is_array()) {
            return false;
        }
        match (&self.kind, &other.kind) {
            (Kind::Set(member), Kind::Array(indices, element)) => {
                let item = Type { var: self.var, opt: self.var, ..(**member).clone() };
                indices.len() == 1 && !self.opt && member.kind != Kind::Float && item.fits(element, lenient)
            }
            (Kind::Bottom, _) => !self.var || other.is_var(),
            _ if self.var && !other.var => false,
            (Kind::Bool, Kind::Bool | Kind::Int(Tag::Int) | Kind::Float) | (Kind::Int(_), Kind::Float) => {
                true
            }
            (Kind::Bool, Kind::Int(_)) => lenient,
            (Kind::Int(a), Kind::Int(b)) => a == b || *b == Tag::Int || lenient,
            (Kind::Set(a), Kind::Set(b)) => a.fits(b, lenient),
            (Kind::Array(from, a), Kind::Array(to, b)) => {
                let agree =
                    from.len() == to.len() && (lenient || !from.iter().zip(&**to).any(|(a, b)| a.clashes(b)));
                (agree || (**a == Type::BOTTOM && from.len() == 1)) && a.fits(b, lenient)
            }
            (Kind::Struct(a, from), Kind::Struct(b, to)) => {
                from == to && a.len() == b.len() && a.iter().zip(&**b).all(|(a, b)| a.fits(b, lenient))
            }
            (a, b) => a == b,
        }
    }

    /// The least type that both fit.
    pub fn join(&self, other: &Type) -> Option<Type> {
        let kind = match (&self.kind, &other.kind) {
            (Kind::Bottom, _) => return Some(other.clone().var_if(self.var).opt_if(self.opt)),
            (_, Kind::Bottom) => return other.join(self),
            (Kind::Int(a), Kind::Int(b)) => Kind::Int(a.join(b)),
            (Kind::Bool, Kind::Int(_)) | (Kind::Int(_), Kind::Bool) => Kind::Int(Tag::Int),
            (Kind::Bool | Kind::Int(_), Kind::Float) | (Kind::Float, Kind::Bool | Kind::Int(_)) => {
                Kind::Float
            }
            (Kind::Set(a), Kind::Set(b)) => Kind::Set(Rc::new(a.join(b)?)),
            (Kind::Array(_, a), Kind::Array(..)) if **a == Type::BOTTOM => other.kind.clone(),
            (Kind::Array(..), Kind::Array(_, b)) if **b == Type::BOTTOM => self.kind.clone(),
            (Kind::Array(left, a), Kind::Array(right, b)) if left.len() == right.len() => {
                Kind::Array(left.iter().zip(&**right).map(|(a, b)| a.join(b)).collect(), Rc::new(a.join(b)?))
            }
            (Kind::Struct(a, left), Kind::Struct(b, right)) if left == right && a.len() == b.len() => {
                Kind::Struct(a.iter().zip(&**b).map(|(a, b)| a.join(b)).collect::<Option<_>>()?, left.clone())
            }
            (a, b) if a == b => a.clone(),
            _ => return None,
        };
        Some(Type { kind, var: self.var || other.var, opt: self.opt || other.opt })
    }

    /// Whether a value must change its form to be one of type `to`.
    pub fn needs_conversion(&self, to: &Type) -> bool {
        match (&self.kind, &to.kind) {
            (Kind::Bottom, _) => self.var && to.kind != Kind::Bottom,
            (Kind::Bool, Kind::Int(_) | Kind::Float) | (Kind::Int(_), Kind::Float) => true,
            (Kind::Set(_), Kind::Array(..)) => true,
            (Kind::Set(a), Kind::Set(b)) => a.kind != Kind::Float && b.kind == Kind::Float,
            (Kind::Array(from, a), Kind::Array(to, b)) => from.len() != to.len() || a.needs_conversion(b),
            (Kind::Struct(a, _), Kind::Struct(b, _)) => {
                a.iter().zip(&**b).any(|(a, b)| a.needs_conversion(b))
            }
            _ => false,
        }
    }

    /// The type as MiniZinc writes it, given the names of the enums.
    pub fn describe(&self, enum_name: &dyn Fn(usize) -> Name) -> String {
        let tag = |tag: &Tag| match tag {
            Tag::Int => "int".to_owned(),
            Tag::Enum(id) => enum_name(*id).to_string(),
            Tag::Variable(name) => name.to_string(),
        };
        let base = match &self.kind {
            Kind::Bottom => "_".to_owned(),
            Kind::Bool => "bool".to_owned(),
            Kind::Int(it) => tag(it),
            Kind::Float => "float".to_owned(),
            Kind::String => "string".to_owned(),
            Kind::Ann => "ann".to_owned(),
            Kind::Set(member) => format!("set of {}", member.describe(enum_name)),
            Kind::Array(indices, element) => {
                let indices: Vec<_> = indices.iter().map(tag).collect();
                format!("array[{}] of {}", indices.join(", "), element.describe(enum_name))
            }
            Kind::Struct(fields, names) => {
                let field = |(at, field): (usize, &Type)| match names {
                    Some(names) => format!("{}: {}", field.describe(enum_name), names[at]),
                    None => field.describe(enum_name),
                };
                let fields: Vec<_> = fields.iter().enumerate().map(field).collect();
                format!("{}({})", if names.is_some() { "record" } else { "tuple" }, fields.join(", "))
            }
            Kind::Variable(name, any) => format!("{}{name}", if *any { "any " } else { "" }),
        };
        format!("{}{}{base}", if self.var { "var " } else { "" }, if self.opt { "opt " } else { "" })
    }
}
