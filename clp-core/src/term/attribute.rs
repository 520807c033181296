//! The attributes of a variable, for the constraint domains. They are a chain of `att(Module, Value, Rest)`.

use super::{Atom, Heap, Tag, Term, atom};

impl Heap {
    /// For the variable at an address: the cell that leads to a module's attribute, or else the chain's last.
    #[inline]
    fn attribute_link(&self, at: usize, module: Atom) -> (usize, Option<Term>) {
        let mut link = at + 2;
        while let Some([owner, value, _]) = self.matches(self.at(link), atom::ATT) {
            if owner == Term::atom(module) {
                return (link, Some(value));
            }
            link = self.at(link).address() + 3;
        }
        (link, None)
    }

    /// Nothing if the term is no variable.
    #[inline]
    pub fn attribute(&self, var: Term, module: Atom) -> Option<Term> {
        var.is(Tag::Attributed).then(|| self.attribute_link(var.address(), module).1)?
    }

    /// The variable must be in its attributed form.
    pub fn set_attribute(&mut self, var: Term, module: Atom, value: Term) {
        assert!(var.is(Tag::Attributed));
        match self.attribute_link(var.address(), module) {
            (link, Some(_)) => self.assign(self.at(link).address() + 2, value),
            (link, None) => {
                let attribute = self.compound(atom::ATT, &[Term::atom(module), value, Term::NIL]);
                self.assign(link, attribute);
            }
        }
    }

    pub fn remove_attribute(&mut self, var: Term, module: Atom) {
        if var.is(Tag::Attributed)
            && let (link, Some(_)) = self.attribute_link(var.address(), module)
        {
            self.assign(link, self.arg(self.at(link), 2));
        }
    }

    /// Whether an attributed variable has any other attribute, or a finite domain.
    pub fn has_attributes_besides(&self, var: Term, module: Atom) -> bool {
        let first = self.matches(self.at(var.address() + 2), atom::ATT);
        self.at(var.address() + 1) != Term::NIL
            || first.is_some_and(|[owner, _, rest]| owner != Term::atom(module) || rest != Term::NIL)
    }

    pub(super) fn has_linear_constraints(&self, var: Term) -> bool {
        [atom::CLPQ_ATTRIBUTE, atom::CLPR_ATTRIBUTE].into_iter().any(|key| self.attribute(var, key).is_some())
    }
}
