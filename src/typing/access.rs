//! The types of property accesses, indexed accesses, and the parts that patterns and `for` loops take from a value.

use super::Typer;
use crate::bind::Meaning;
use crate::flow::accessed_name;
use crate::syntax::{MemberAccess, Name, Part, Selector};
use crate::types::{Checker, Flags, IndexInfo, Kind, Mutability, SiteNode, Ty, Types, Usage};

/// One step from a value to a part of it.
#[derive(Copy, Clone, PartialEq, Eq, Hash)]
pub enum Access<'a> {
    Property(Name<'a>),
    /// An index that is a number literal.
    Position(u32),
    /// Any other index, or iteration.
    Element,
}

/// The type for reading a part of a value, or for writing to it.
pub fn accessed_type<'a>(checker: &mut Checker<'a>, holder: Ty, access: Access<'a>, usage: Usage) -> Option<Ty> {
    let apparent = checker.apparent(holder);
    let apparent = checker.reduced(apparent);
    if checker.is(apparent, Flags::ANY | Flags::NEVER) {
        return Some(apparent);
    }
    let key = match access {
        Access::Property(name) => match checker.property(apparent, name) {
            Some(prop) if usage == Usage::Write => return Some(checker.write_type(prop)),
            Some(prop) => return Some(checker.prop_type(prop)),
            None => checker.intern(Kind::StringLiteral(name)),
        },
        Access::Position(position) => checker.number_literal(position.into()),
        Access::Element => return element_type(checker, apparent).or_else(|| checker.index_type(apparent, Ty::STRING)),
    };
    checker.try_access(apparent, key, usage)
}

/// The type of the values that iterating over `list` gives.
pub fn element_type(checker: &mut Checker, list: Ty) -> Option<Ty> {
    iterated_type(checker, list, "[Symbol.iterator]")
}

fn iterated_type(checker: &mut Checker, list: Ty, method: &str) -> Option<Ty> {
    if let Some(sequence) = checker.as_sequence(list) {
        return Some(checker.elements_between(sequence, 0, 0, Usage::Read).unwrap_or(Ty::NEVER));
    }
    match checker.view(list) {
        _ if checker.is(list, Flags::ANY | Flags::NEVER) => Some(list),
        _ if checker.is(list, Flags::STRING_LIKE) => Some(Ty::STRING),
        Kind::Union(members) => {
            let elements = members.iter().map(|&it| iterated_type(checker, it, method)).collect::<Option<Types>>()?;
            Some(checker.union(&elements))
        }
        _ => {
            let iterator = method_result(checker, list, Name::new(method).salted(0))?;
            iterator_value(checker, iterator)
        }
    }
}

/// The return type of a method's first signature.
fn method_result(checker: &mut Checker, holder: Ty, name: Name) -> Option<Ty> {
    let method = checker.apparent_shape(holder).get(name)?;
    let method = checker.prop_type(method);
    let first = *checker.shape(method).calls.first()?;
    Some(checker.result(first))
}

fn iterator_value(checker: &mut Checker, iterator: Ty) -> Option<Ty> {
    // The first type argument of each iterator in the standard library is what it yields.
    if let Kind::Instance(symbol, &[value, ..]) = checker.view(iterator)
        && checker.binder.is_from_library(symbol)
    {
        return Some(value);
    }
    let result = method_result(checker, iterator, Name::new("next"))?;
    let [done, value] = ["done", "value"].map(|name| Access::Property(Name::new(name)));
    let yielded = checker.filter(result, |checker, it| accessed_type(checker, it, done, Usage::Read) != Some(Ty::TRUE));
    accessed_type(checker, yielded, value, Usage::Read)
}

impl<'a> Typer<'_, 'a> {
    pub(super) fn member_type(&mut self, access: &'a MemberAccess<'a>) -> Option<Ty> {
        let holder = self.present_type_of(&access.object);
        self.property_type(holder, accessed_name(self.file, access))
    }

    pub(super) fn property_type(&mut self, holder: Ty, name: Name<'a>) -> Option<Ty> {
        // Look up just this export, which is cheaper than listing all the members of the module.
        if let Kind::Object(closure) = self.checker.kind(holder)
            && let SiteNode::Value(space) = self.checker.site(closure.site).node
            && let Some(member) = self.checker.binder.member(space, name)
            && let Some(symbol) = self.checker.binder.follow(member, Meaning::VALUE)
        {
            return Some(self.checker.value_type(symbol));
        }
        let holder = self.strict_function_for(holder, name).unwrap_or(holder);
        let ty = accessed_type(self.checker, holder, Access::Property(name), Usage::Read)?;
        Some(self.as_read(holder, Some(name), ty))
    }

    /// Under `strictBindCallApply`, functions have these three methods from interfaces that know their parameters.
    fn strict_function_for(&mut self, holder: Ty, name: Name) -> Option<Ty> {
        if !matches!(name.text(), "bind" | "call" | "apply") || !self.checker.settings.strict_bind_call_apply {
            return None;
        }
        let apparent = self.checker.apparent(holder);
        let shape = self.checker.shape(*self.checker.alternatives(apparent).first()?);
        let interface = if shape.calls.is_empty() { "NewableFunction" } else { "CallableFunction" };
        (shape.is_callable() && shape.get(name).is_none()).then(|| self.global_type(interface, &[]))
    }

    /// Adjusts the declared type `ty` of a property to the type that reading it gives.
    fn as_read(&mut self, holder: Ty, name: Option<Name>, ty: Ty) -> Ty {
        // A member of an enum widens to the enum, as a literal does to its primitive.
        if self.is_type_of_declaration(holder) && self.checker.is(ty, Flags::ENUM) {
            return self.checker.fresh(ty);
        }
        if !self.checker.settings.no_unchecked_indexed_access || self.checker.is(ty, Flags::ACCESS) {
            return ty;
        }
        let apparent = self.checker.apparent(holder);
        let apparent = self.checker.reduced(apparent);
        let is_declared = name.is_some_and(|name| self.checker.property(apparent, name).is_some());
        if is_declared { ty } else { self.or_missing(ty) }
    }

    /// Under `noUncheckedIndexedAccess`, what an index signature gives may be absent.
    fn or_missing(&mut self, ty: Ty) -> Ty {
        let settings = self.checker.settings;
        let may_be_absent = settings.no_unchecked_indexed_access && settings.strict_null_checks;
        if may_be_absent { self.checker.union(&[ty, Ty::MISSING]) } else { ty }
    }

    pub(super) fn indexed_type(&mut self, holder: Ty, index: Ty) -> Option<Ty> {
        let is_generic = self.checker.is_generic_index(index);
        // In an expression, only a generic index defers the access.
        let is_kept = is_generic || self.checker.as_generic_tuple(holder).is_some();
        let holder = if is_kept { holder } else { self.checker.apparent(holder) };
        let ty = self.checker.try_access(holder, index, Usage::Read)?;
        // Indexing an enum by one of its own members always gives a name, and never `undefined`.
        let is_enum_name = self.checker.shape(holder).indexes.contains(&IndexInfo::ENUM_NAMES)
            && self.checker.every_alternative(index, |checker, it| checker.is(it, Flags::ENUM));
        if is_enum_name || self.checker.is(ty, Flags::ANY) {
            return Some(ty);
        }
        Some(self.checker.cases(index).iter().fold(ty, |ty, &key| {
            let name = self.checker.property_name(key);
            self.as_read(holder, name.map(|(name, _)| name), ty)
        }))
    }

    pub(super) fn part_type(&mut self, part: &'a Part<'a>) -> Option<Ty> {
        let whole = self.present_type_of(part.whole);
        self.selected_type(whole, part.selector)
    }

    pub(super) fn selected_type(&mut self, whole: Ty, selector: Selector<'a>) -> Option<Ty> {
        match selector {
            Selector::Key if self.checker.is_generic_object(whole) => {
                let keys = self.checker.keyof(whole);
                let is_open = self.checker.is(keys, Flags::PARAM | Flags::KEYOF);
                Some(if is_open { self.global_type("Extract", &[keys, Ty::STRING]) } else { Ty::STRING })
            }
            Selector::Key => Some(Ty::STRING),
            _ if self.checker.is(whole, Flags::ANY) => Some(whole),
            Selector::Property(name) => self.property_type(whole, name),
            Selector::Computed(key) => {
                let key = self.type_of(key);
                self.indexed_type(whole, key)
            }
            Selector::Position(position) => {
                let bound = self.bound_of(whole);
                if !self.checker.every_alternative(bound, |checker, it| checker.index_type(it, Ty::NUMBER).is_some()) {
                    return element_type(self.checker, whole).map(|it| self.or_missing(it));
                }
                let index = self.checker.number_literal(position.into());
                self.indexed_type(whole, index)
            }
            Selector::ElementsFrom(position) => match self.checker.as_tuple(whole) {
                Some(tuple) => Some(self.checker.slice(tuple, position as usize, 0)),
                None if self.checker.is(whole, Flags::UNION | Flags::PENDING) => None,
                None => {
                    element_type(self.checker, whole).map(|element| self.checker.array(element, Mutability::Mutable))
                }
            },
            Selector::OtherProperties(names) => Some(self.map(whole, |this, member| this.rest_type(member, names))),
            Selector::Element => element_type(self.checker, whole),
            Selector::AwaitedElement => {
                let element = iterated_type(self.checker, whole, "[Symbol.asyncIterator]");
                element.or_else(|| element_type(self.checker, whole)).map(|it| self.awaited(it))
            }
        }
    }

    fn rest_type(&mut self, whole: Ty, names: &[Name<'a>]) -> Ty {
        if !self.checker.is_generic_object(whole) {
            return crate::types::rest_object(self.checker, whole, names);
        }
        if names.is_empty() {
            return whole;
        }
        let keys: Types = names.iter().map(|&name| self.checker.intern(Kind::StringLiteral(name))).collect();
        let keys = self.checker.union(&keys);
        self.global_type("Omit", &[whole, keys])
    }
}
