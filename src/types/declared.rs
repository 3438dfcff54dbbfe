//! The types that classes, interfaces, aliases and enums declare.

use std::num::NonZeroU32;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Alias, Casing, Checker, Doubt, Kind, Mapper, Shape, Ty, Types};
use crate::bind::{DeclRef, FileId, Meaning, SymbolId};
use crate::syntax::{DeclKind, EnumMember, Name, Owner, ParamId};

/// The type parameters of a class, an interface or an alias.
#[derive(Copy, Clone, Default)]
pub struct Generic<'a> {
    /// For a local class, the enclosing type parameters come first. Merged declarations share one list.
    pub parameters: &'a [Ty],
    pub outer: usize,
    /// For a class or an interface, `parameters` and then `this`.
    pub with_this: &'a [Ty],
    pub is_alias: bool,
}

/// The types of the standard library that the language itself refers to.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Known {
    Array,
    ReadonlyArray,
    Object,
    Function,
    String,
    Number,
    Boolean,
    BigInt,
    Symbol,
    Promise,
    RegExp,
}

const KNOWN: [&str; 11] = [
    "Array",
    "ReadonlyArray",
    "Object",
    "Function",
    "String",
    "Number",
    "Boolean",
    "BigInt",
    "Symbol",
    "Promise",
    "RegExp",
];

/// The cached results for one symbol that declares a type.
#[derive(Copy, Clone, Default)]
pub(super) struct SymbolLinks<'a> {
    generic: Option<Generic<'a>>,
    ty: Option<Ty>,
    pub bases: Option<&'a [Ty]>,
    pub layout: Option<&'a Shape<'a>>,
    /// Whether `layout` is still being built, and lacks the inherited members.
    pub is_partial: bool,
    /// The bases that `layout` leaves out, since their members depend on the type arguments.
    pub open_bases: &'a [Ty],
}

#[derive(Default)]
pub struct DeclaredTypes<'a> {
    /// For each symbol, its position in `links` counted from 1, and its type as a value. Most symbols are variables or
    /// imports, and need no links.
    symbols: Vec<(Option<NonZeroU32>, Option<Ty>)>,
    links: Vec<SymbolLinks<'a>>,
    known: [Option<SymbolId>; KNOWN.len()],
    /// The instances of the known types that have no type parameters, such as `Object`.
    known_instances: [Option<Ty>; KNOWN.len()],
    parameters: crate::bind::PerFile<Ty>,
    enum_members: FxHashMap<(SymbolId, Name<'a>), Ty>,
}

#[inline]
fn entry_of<T: Clone + Default>(entries: &mut Vec<T>, symbol: SymbolId) -> &mut T {
    if entries.len() <= symbol.0 as usize {
        entries.resize(symbol.0 as usize + 1, T::default());
    }
    &mut entries[symbol.0 as usize]
}

impl<'a> Checker<'a> {
    #[inline]
    pub(super) fn links(&mut self, symbol: SymbolId) -> &mut SymbolLinks<'a> {
        let DeclaredTypes { symbols, links, .. } = &mut self.declared;
        let position = entry_of(symbols, symbol).0.get_or_insert_with(|| {
            links.push(SymbolLinks::default());
            NonZeroU32::new(links.len() as u32).expect("it has just got an entry")
        });
        &mut links[position.get() as usize - 1]
    }

    /// The cache entry for the type of a symbol as a value.
    pub(super) fn known_value(&mut self, symbol: SymbolId) -> &mut Option<Ty> {
        &mut entry_of(&mut self.declared.symbols, symbol).1
    }

    /// The symbol of a global type, or `SymbolId::UNKNOWN` where no library declares it.
    pub fn known(&mut self, known: Known) -> SymbolId {
        *self.declared.known[known as usize].get_or_insert_with(|| {
            self.binder.global(Name::new(KNOWN[known as usize]), Meaning::TYPE).unwrap_or(SymbolId::UNKNOWN)
        })
    }

    /// Whether `symbol` is the given global type. It avoids parsing the library just to find out.
    pub fn is_known(&mut self, symbol: SymbolId, known: Known) -> bool {
        match self.declared.known[known as usize] {
            Some(found) => symbol == found,
            None => self.binder.symbol(symbol).name.text() == KNOWN[known as usize] && self.known(known) == symbol,
        }
    }

    pub fn known_instance(&mut self, known: Known, arguments: &[Ty]) -> Ty {
        if let (Some(ty), []) = (self.declared.known_instances[known as usize], arguments) {
            return ty;
        }
        let symbol = self.known(known);
        if symbol.is_unresolved() || self.generic(symbol).parameters.len() != arguments.len() {
            return self.opaque(Doubt::Unresolved, arguments);
        }
        let ty = self.instance(symbol, arguments);
        self.declared.known_instances[known as usize] = arguments.is_empty().then_some(ty);
        ty
    }

    #[inline]
    pub fn generic(&mut self, symbol: SymbolId) -> Generic<'a> {
        self.links(symbol).generic.unwrap_or_else(|| self.add_generic(symbol))
    }

    #[inline(never)]
    fn add_generic(&mut self, symbol: SymbolId) -> Generic<'a> {
        let declarations = self.binder.declarations(symbol);
        let is_type = |kind| matches!(kind, DeclKind::Interface(_) | DeclKind::Class(_) | DeclKind::Alias(_));
        let mut types = declarations.iter().filter(|(_, decl)| is_type(decl.kind));
        let mut generic = Generic::default();
        if let Some(&(at, first)) = types.next() {
            let mut parameters = Types::new();
            self.add_parameters(&mut parameters, at.file, first.class().map_or(&[], |class| class.outer));
            let outer = parameters.len();
            for &(at, decl) in std::iter::once(&(at, first)).chain(types) {
                for &id in decl.type_parameters().iter().skip(parameters.len() - outer) {
                    parameters.push(self.intern(Kind::Param(at.file, id)));
                }
            }
            let count = parameters.len();
            parameters.extend(first.class().map(|class| self.intern(Kind::Param(at.file, class.this))));
            let with_this = self.list(&parameters);
            generic = Generic { parameters: &with_this[..count], outer, with_this, is_alias: first.class().is_none() };
        }
        self.links(symbol).generic = Some(generic);
        generic
    }

    /// The type that a type parameter declares. Merged declarations share one.
    #[inline]
    pub fn parameter(&mut self, file: FileId, id: ParamId) -> Ty {
        self.declared.parameters.get(file, id.0).unwrap_or_else(|| self.add_parameter(file, id))
    }

    fn add_parameter(&mut self, file: FileId, id: ParamId) -> Ty {
        let owner = self.binder.tree(file).type_parameter(id).owner;
        let mut generic = |id| {
            let symbol = self.binder.symbol_of(DeclRef { file, id });
            self.generic(symbol)
        };
        let merged = match owner {
            Owner::Declaration(decl, index) => {
                let generic = generic(decl);
                generic.parameters.get(generic.outer + index as usize)
            }
            Owner::This(decl) => Some(generic(decl)).filter(|it| !it.is_alias).and_then(|it| it.with_this.last()),
            _ => None,
        };
        let ty = merged.copied().unwrap_or_else(|| self.intern(Kind::Param(file, id)));
        self.declared.parameters.set(file, id.0, self.binder.tree(file).type_parameters.len(), ty);
        ty
    }

    /// The declarations of a type parameter. There are several if it belongs to a merged interface.
    pub fn parameter_declarations(&mut self, ty: Ty) -> SmallVec<[(FileId, &'a crate::syntax::TypeParameter<'a>); 2]> {
        let Kind::Param(file, id) = self.kind(ty) else { return SmallVec::new() };
        let written = self.binder.tree(file).type_parameter(id);
        let Owner::Declaration(id, index) = written.owner else { return smallvec::smallvec![(file, written)] };
        let symbol = self.binder.symbol_of(DeclRef { file, id });
        let in_each = self.binder.declarations(symbol).into_iter().filter_map(|(at, decl)| {
            let id = *decl.type_parameters().get(index as usize)?;
            Some((at.file, self.binder.tree(at.file).type_parameter(id)))
        });
        in_each.collect()
    }

    /// The type that a symbol declares, with its own type parameters as the type arguments.
    pub fn declared_type(&mut self, symbol: SymbolId) -> Ty {
        if let Some(ty) = self.links(symbol).ty {
            return ty;
        }
        let generic = self.generic(symbol);
        let ty = match self.binder.declarations(symbol).iter().find_map(|(at, decl)| match decl.kind {
            DeclKind::Alias(alias) if generic.is_alias => Some((at.file, alias)),
            _ => None,
        }) {
            Some((file, alias)) => {
                // A circular alias is an error, which the compiler treats as `any`.
                self.links(symbol).ty = Some(self.opaque(Doubt::Unresolved, generic.parameters));
                let name = Some(Alias { symbol, arguments: generic.parameters });
                self.subtask_of(symbol, |this| {
                    this.intrinsic(symbol, &alias.ty).unwrap_or_else(|| this.aliased_type_of(file, &alias.ty, name))
                })
            }
            None if generic.with_this.is_empty() => self.enum_type(symbol),
            None => self.intern(Kind::Instance(symbol, generic.parameters)),
        };
        self.links(symbol).ty = Some(ty);
        ty
    }

    /// The aliases that the standard library declares as `intrinsic`.
    fn intrinsic(&mut self, symbol: SymbolId, body: &crate::syntax::TypeNode) -> Option<Ty> {
        if !matches!(body.kind, crate::syntax::TypeKind::Keyword(crate::syntax::Keyword::Intrinsic)) {
            return None;
        }
        let argument = self.generic(symbol).parameters.first().copied();
        let kind = match self.binder.symbol(symbol).name.text() {
            "Uppercase" => Kind::Cased(Casing::Uppercase, argument?),
            "Lowercase" => Kind::Cased(Casing::Lowercase, argument?),
            "Capitalize" => Kind::Cased(Casing::Capitalize, argument?),
            "Uncapitalize" => Kind::Cased(Casing::Uncapitalize, argument?),
            "NoInfer" => Kind::Substitution(argument?, Ty::UNKNOWN),
            "BuiltinIteratorReturn" if self.settings.strict_builtin_iterator_return => Kind::Undefined,
            _ => Kind::Any,
        };
        Some(self.intern(kind))
    }

    fn enum_type(&mut self, symbol: SymbolId) -> Ty {
        let (mut members, mut is_enum) = (Types::new(), false);
        for (_, decl) in self.binder.declarations(symbol) {
            let DeclKind::Enum(list) = decl.kind else { continue };
            is_enum = true;
            for &EnumMember { name, value } in list {
                let value = value.map_or(Ty::NUMBER, |literal| self.literal(literal));
                let member = self.intern(Kind::EnumMember(symbol, name, value));
                self.declared.enum_members.insert((symbol, name), member);
                members.push(member);
            }
        }
        match members[..] {
            [] if is_enum => self.intern(Kind::EnumMember(symbol, Name::new(""), Ty::NUMBER)),
            [] => Ty::UNRESOLVED,
            _ => self.aliased_union(&members, Some(Alias { symbol, arguments: &[] })),
        }
    }

    pub fn enum_member(&mut self, symbol: SymbolId, name: Name<'a>) -> Option<Ty> {
        self.binder.declarations(symbol).iter().find(|(_, decl)| matches!(decl.kind, DeclKind::Enum(_)))?;
        self.declared_type(symbol);
        self.declared.enum_members.get(&(symbol, name)).copied()
    }

    /// The given arguments and then the defaults of the other parameters. `None` if there are too many or too few.
    pub fn complete_arguments(&mut self, parameters: &[Ty], given: &[Ty]) -> Option<Types> {
        let mut arguments = Types::from_slice(given);
        for &parameter in parameters.get(given.len()..)? {
            let default = self.default_of(parameter)?;
            arguments.push(self.instantiate(default, Mapper::new(&parameters[..arguments.len()], &arguments)));
        }
        Some(arguments)
    }

    /// How many of the arguments must be written, if the rest are the defaults. It is at least `fewest`, and `None` where
    /// none can be left out.
    pub fn count_before_defaults(&mut self, parameters: &[Ty], arguments: &[Ty], fewest: usize) -> Option<usize> {
        let arguments = arguments.get(..parameters.len())?;
        (fewest..arguments.len()).find(|&count| {
            self.complete_arguments(parameters, &arguments[..count]).is_some_and(|all| *all == *arguments)
        })
    }

    /// Instantiates a class, interface, alias or enum with the written type arguments.
    pub fn apply(&mut self, symbol: SymbolId, written: &[Ty], alias: Option<Alias<'a>>) -> Ty {
        let generic = self.generic(symbol);
        let mut given = Types::from_slice(&generic.parameters[..generic.outer]);
        given.extend_from_slice(written);
        match self.complete_arguments(generic.parameters, &given) {
            None => self.opaque(Doubt::Unresolved, written),
            Some(arguments) if arguments.is_empty() => self.declared_type(symbol),
            Some(arguments) if generic.is_alias => self.instantiate_alias(symbol, &arguments, alias),
            Some(arguments) => self.instance(symbol, &arguments),
        }
    }

    /// The constraint of `parameter`, if any, as `argument` must satisfy it. `mapper` holds all the type arguments.
    pub fn bound_for_argument(&mut self, parameter: Ty, argument: Ty, mapper: Mapper) -> Option<Ty> {
        let constraint = self.constraint(parameter)?;
        let bound = self.instantiate(constraint, mapper);
        Some(self.with_this(bound, argument))
    }

    /// The same object type, with the given type as the `this` type of its members.
    pub fn with_this(&mut self, ty: Ty, this: Ty) -> Ty {
        match self.view(ty) {
            Kind::Instance(symbol, arguments) if arguments.len() == self.generic(symbol).parameters.len() => {
                self.intern(Kind::Instance(symbol, self.padded(arguments, this, arguments.len() + 1)))
            }
            Kind::Intersection(parts) => self.map_intersection(parts, |checker, part| checker.with_this(part, this)),
            _ => ty,
        }
    }
}
