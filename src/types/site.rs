//! A site is an anonymous type or a signature in the source. An instance of one is a [`Closure`]: just the site and a
//! list of type arguments. Its parts are instantiated on demand.

use rustc_hash::FxHashMap;

use super::{Alias, Checker, Closure, Kind, Mapper, Shape, Signature, SiteId, Ty, Types};
use crate::bind::{FileId, SymbolId};
use crate::syntax::{self, Function, Member, NodeId, ParamId, TypeNode};

#[derive(Copy, Clone)]
pub struct Site<'a> {
    pub file: FileId,
    pub node: SiteNode<'a>,
    /// The enclosing type parameters, followed by those that the site declares.
    pub parameters: &'a [Ty],
    /// How many of `parameters` are enclosing ones.
    pub outer: usize,
    /// The alias whose body is this site.
    pub alias: Option<Alias<'a>>,
    /// Whether this is an object literal whose type has not been widened.
    pub(super) is_literal: bool,
    /// The members of an object type, before any instantiation.
    pub(super) layout: Option<&'a Shape<'a>>,
}

#[derive(Copy, Clone)]
pub enum SiteNode<'a> {
    /// A type literal or a function type.
    Members(&'a [Member<'a>]),
    /// An object literal, or a run of its members. Its `layout` is set from the start.
    Literal(&'a [Member<'a>]),
    /// The overloads of a method, or a function expression.
    Functions(&'a [(FileId, &'a Function<'a>)]),
    /// A class, function, enum, namespace or module, as a value.
    Value(SymbolId),
    /// An object type that is computed rather than written. Its `layout` is set from the start.
    Synthetic,
    Deferred(&'a TypeNode<'a>),
    Mapped(&'a syntax::Mapped<'a>),
    Conditional(&'a syntax::Conditional<'a>),
    Signature(&'a Function<'a>),
    /// A construct signature of a class, and the own or inherited constructor behind it, if any.
    Constructor(SymbolId, Option<&'a Signature<'a>>),
}

pub struct Sites<'a> {
    list: Vec<Site<'a>>,
    of_signature: FxHashMap<(FileId, NodeId), SiteId>,
}

impl<'a> Site<'a> {
    pub fn new(file: FileId, node: SiteNode<'a>, parameters: &'a [Ty]) -> Self {
        Self { file, node, parameters, outer: parameters.len(), alias: None, is_literal: false, layout: None }
    }

    pub fn own(&self) -> &'a [Ty] {
        &self.parameters[self.outer..]
    }
}

impl Sites<'_> {
    /// The first site is that of `{}`.
    pub fn new() -> Self {
        Self { list: vec![Site::new(FileId(0), SiteNode::Members(&[]), &[])], of_signature: FxHashMap::default() }
    }
}

impl<'a> Checker<'a> {
    pub fn site(&self, id: SiteId) -> &Site<'a> {
        &self.sites.list[id.0 as usize]
    }

    pub(super) fn set_layout(&mut self, id: SiteId, layout: Option<&'a Shape<'a>>) {
        self.sites.list[id.0 as usize].layout = layout;
    }

    /// Notes that an object type which was just made is that of a literal.
    pub(super) fn mark_as_literal(&mut self, ty: Ty) {
        if let Kind::Object(closure) = self.kind(ty) {
            self.sites.list[closure.site.0 as usize].is_literal = true;
        }
    }

    /// Adds a site, and returns its closure with the enclosing type parameters as the arguments.
    pub(super) fn add_site(&mut self, site: Site<'a>) -> Closure<'a> {
        self.sites.list.push(site);
        Closure { site: SiteId(self.sites.list.len() as u32 - 1), arguments: &site.parameters[..site.outer] }
    }

    /// Adds the site of a node with `free` and `own` type parameters. An alias's body also gets all those of the alias.
    pub(super) fn open_site(
        &mut self,
        file: FileId,
        node: SiteNode<'a>,
        free: &[ParamId],
        own: &[ParamId],
        alias: Option<Alias<'a>>,
    ) -> Closure<'a> {
        let mut parameters = Types::from_slice(alias.map_or(&[], |alias| alias.arguments));
        self.add_parameters(&mut parameters, file, free);
        let outer = parameters.len();
        self.add_parameters(&mut parameters, file, own);
        self.add_site(Site { outer, alias, ..Site::new(file, node, self.list(&parameters)) })
    }

    pub(super) fn add_parameters(&mut self, list: &mut Types, file: FileId, ids: &[ParamId]) {
        for &id in ids {
            let parameter = self.parameter(file, id);
            if !list.contains(&parameter) {
                list.push(parameter);
            }
        }
    }

    pub(super) fn signature_site(&mut self, file: FileId, function: &'a Function<'a>) -> SiteId {
        if let Some(&site) = self.sites.of_signature.get(&(file, function.id)) {
            return site;
        }
        let site =
            self.open_site(file, SiteNode::Signature(function), function.free, function.type_parameters, None).site;
        self.sites.of_signature.insert((file, function.id), site);
        site
    }

    /// Maps the site's type parameters to the closure's arguments. Those without an argument stay as they are.
    pub fn mapper(&self, closure: Closure<'a>) -> Mapper<'a> {
        Mapper::new(&self.site(closure.site).parameters[..closure.arguments.len()], closure.arguments)
    }

    /// The closure's arguments, followed by its own copies of the type parameters that the site declares.
    pub(super) fn with_own_parameters(&mut self, closure: Closure<'a>) -> Closure<'a> {
        let site = *self.site(closure.site);
        if site.own().is_empty() {
            return closure;
        }
        if closure.arguments == &site.parameters[..site.outer] {
            return Closure { arguments: site.parameters, ..closure };
        }
        let (arena, given) = (self.arena, closure.arguments.len());
        let arguments = arena.alloc_slice_fill_with(given + site.own().len(), |index| match index.checked_sub(given) {
            Some(own) => self.intern(Kind::ClonedParam(closure, own as u32)),
            None => closure.arguments[index],
        });
        Closure { arguments, ..closure }
    }

    /// The type of a node inside the closure's site.
    pub(super) fn type_within(&mut self, closure: Closure<'a>, node: &'a TypeNode<'a>) -> Ty {
        let declared = self.type_of(self.site(closure.site).file, node);
        self.instantiate(declared, self.mapper(closure))
    }
}
