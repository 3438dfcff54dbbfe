//! Finds the types that users can reach without a name: through the members, parameters and results of exports.
//!
//! Users cannot import such a type, but they can spell it: `ReturnType<typeof open<T>>`. The legs from an export to
//! the type are its route. They serve both to know the type in another version, and to write a witness.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::exports::{Api, Export, is_own};
use crate::bind::{Meaning, SymbolId};
use crate::syntax::Modifiers;
use crate::types::{Checker, Derived, Flags, KeyKind, Kind, Known, Signature, SiteId, SiteNode, Ty};

/// How many routes to one type are kept, of those with type parameters to vary and of those without.
const MOST_ROUTES: usize = 6;
/// Up to how many legs from an export the members of a mapped type are listed. A recursive one has infinitely many.
const MAPPED_DEPTH: usize = 2;

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Leg<'a> {
    Property(&'a str),
    /// `f<A, B>`, which adds these type parameters to the route.
    Instantiate(&'a [Ty]),
    Result(Callable),
    Parameter(Callable, usize),
    Element,
    Awaited,
    NonNullable,
    /// A leg into a part that users cannot write, such as a type argument. A witness then uses the type around it.
    Inside,
}

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Callable {
    Function,
    Constructor,
}

/// A way for users to name a type: an export, and the legs from there.
#[derive(Clone)]
pub struct Way<'a> {
    pub export: Rc<Export<'a>>,
    pub legs: Vec<Leg<'a>>,
    /// The type parameters of the export and of each function on the way, up to the first [`Leg::Inside`].
    pub parameters: Vec<Ty>,
    /// The type that the way spells, in terms of `parameters`.
    pub spelled: Ty,
    /// The arguments that the generic type has there.
    pub arguments: &'a [Ty],
}

fn start_of<'a>(checker: &mut Checker<'a>, export: &Export<'a>) -> (Ty, &'a [Ty]) {
    match export.meaning {
        Meaning::TYPE => (checker.declared_type(export.symbol), checker.generic(export.symbol).parameters),
        _ => (checker.value_type(export.symbol), &[]),
    }
}

impl<'a> Way<'a> {
    pub fn by_name(checker: &mut Checker<'a>, export: Rc<Export<'a>>) -> Self {
        let (spelled, arguments) = start_of(checker, &export);
        Self { export, legs: Vec::new(), parameters: arguments.to_vec(), spelled, arguments }
    }

    pub fn is_name(&self) -> bool {
        self.legs.is_empty() && self.export.meaning == Meaning::TYPE
    }

    /// The way as a message shows it: `Db.select()`, or `Db.on(#1)` for the first parameter.
    pub fn path(&self) -> String {
        let legs = self.legs.iter().map(|leg| match *leg {
            Leg::Property(name) => format!(".{name}"),
            Leg::Result(Callable::Function) => "()".to_owned(),
            Leg::Result(Callable::Constructor) => ".new()".to_owned(),
            Leg::Parameter(Callable::Function, position) => format!("(#{})", position + 1),
            Leg::Parameter(Callable::Constructor, position) => format!(".new(#{})", position + 1),
            Leg::Element => "[]".to_owned(),
            Leg::Inside => "<>".to_owned(),
            Leg::Instantiate(_) | Leg::Awaited | Leg::NonNullable => String::new(),
        });
        let is_bare_value = self.legs.is_empty() && !self.is_name();
        let start = if is_bare_value { "typeof " } else { "" };
        format!("{start}{}{}", self.export.names.join("."), legs.collect::<String>())
    }

    /// A key that is the same in every version that has this way. Baselines store it.
    pub fn key(&self) -> String {
        format!("{} from {}", self.path(), self.export.specifier)
    }
}

/// A type that the search has reached, and how it got there.
#[derive(Copy, Clone)]
struct Node<'a> {
    ty: Ty,
    /// The index of an export.
    export: usize,
    /// The node before it, and the leg from there.
    from: Option<(usize, Leg<'a>)>,
    depth: usize,
}

/// A search, breadth first so that the shortest routes are found. The members of each declaration are listed once, and
/// all other legs lead to a part of a type, so it ends.
struct RouteSearch<'w, 'a> {
    checker: &'w mut Checker<'a>,
    api: &'w mut Api<'a>,
    folder: &'w Path,
    nodes: Vec<Node<'a>>,
    seen: FxHashSet<Ty>,
    listed_symbols: FxHashSet<SymbolId>,
    listed_sites: FxHashSet<SiteId>,
}

pub fn add_routes<'a>(checker: &mut Checker<'a>, api: &mut Api<'a>, folder: &Path) {
    let (seen, listed_symbols, listed_sites) = Default::default();
    let mut search = RouteSearch { checker, api, folder, nodes: Vec::new(), seen, listed_symbols, listed_sites };
    for (index, export) in search.api.exports.iter().enumerate() {
        search.checker.refuel();
        let (ty, _) = start_of(search.checker, export);
        search.nodes.push(Node { ty, export: index, from: None, depth: 0 });
    }
    let mut next = 0;
    while let Some(&node) = search.nodes.get(next) {
        search.checker.refuel();
        // The leg to a function's own type parameters is taken together with the one after it.
        if !matches!(node.from, Some((_, Leg::Instantiate(_)))) {
            search.visit(next, node);
        }
        next += 1;
    }
}

impl<'a> RouteSearch<'_, 'a> {
    fn follow(&mut self, from: usize, leg: Leg<'a>, ty: Ty) {
        if self.checker.is(ty, Flags::STRUCTURED | Flags::CONDITIONAL | Flags::ACCESS) {
            let Node { export, depth, .. } = self.nodes[from];
            self.nodes.push(Node { ty, export, from: Some((from, leg)), depth: depth + 1 });
        }
    }

    fn follow_inside(&mut self, from: usize, parts: &[Ty]) {
        parts.iter().for_each(|&part| self.follow(from, Leg::Inside, part));
    }

    fn is_own(&self, symbol: SymbolId) -> bool {
        let first = self.checker.binder.symbol(symbol).declarations.first();
        first.is_some_and(|at| is_own(self.checker, self.folder, at.file))
    }

    fn visit(&mut self, at: usize, Node { ty, from, depth, .. }: Node<'a>) {
        let (alias, kind) = (self.checker.alias(ty), self.checker.view(ty));
        if let Some(alias) = alias {
            self.record(at, alias.symbol, alias.arguments);
        }
        if let Kind::Instance(symbol, arguments) = kind {
            self.record(at, symbol, arguments);
        }
        if !self.seen.insert(ty) {
            return;
        }
        match kind {
            Kind::Instance(_, [element, ..]) if self.checker.as_array(ty).is_some() => {
                self.follow(at, Leg::Element, *element);
            }
            Kind::Instance(symbol, [value, ..]) if self.checker.is_known(symbol, Known::Promise) => {
                self.follow(at, Leg::Awaited, *value);
            }
            Kind::Instance(symbol, arguments) => {
                self.list_instance(at, ty, symbol);
                self.follow_inside(at, arguments);
            }
            Kind::Object(closure) => {
                let is_listed = self.list_object(at, ty, closure.site);
                self.follow_inside(at, if is_listed { &[] } else { closure.arguments });
            }
            Kind::Mapped(_) if depth <= MAPPED_DEPTH && !self.checker.is_generic_mapped(ty) => self.list(at, ty),
            Kind::Mapped(closure) | Kind::Conditional(closure) => {
                self.follow_inside(at, closure.arguments);
                let is_own = from.is_none() || is_own(self.checker, self.folder, self.checker.site(closure.site).file);
                if is_own && self.listed_sites.insert(closure.site) {
                    let parts = match kind {
                        Kind::Mapped(_) => vec![self.checker.mapped_value(ty)],
                        _ => [Derived::Yes, Derived::No].map(|part| self.checker.conditional_part(ty, part)).to_vec(),
                    };
                    self.follow_inside(at, &parts);
                }
            }
            Kind::Union(members) => match self.checker.without(ty, Flags::NULLISH) {
                present if members.contains(&present) => self.follow(at, Leg::NonNullable, present),
                _ => self.follow_inside(at, members),
            },
            Kind::Intersection(parts) => {
                for &part in parts {
                    match self.checker.view(part) {
                        Kind::Instance(symbol, _) => self.list_instance(at, part, symbol),
                        Kind::Object(closure) => _ = self.list_object(at, part, closure.site),
                        _ => {}
                    }
                }
                self.follow_inside(at, parts);
            }
            Kind::Tuple(tuple) => self.follow_inside(at, tuple.types),
            Kind::Access(object, _) => self.follow_inside(at, &[object]),
            _ => {}
        }
    }

    fn list_instance(&mut self, at: usize, ty: Ty, symbol: SymbolId) {
        let Node { from, export, .. } = self.nodes[at];
        let is_export = from.is_none() && self.api.exports[export].symbol == symbol;
        // An export has its members listed from its own name, where its type parameters are free.
        let is_named = self.api.ways_to(symbol).first().is_some_and(Way::is_name);
        if (is_export || (!is_named && self.is_own(symbol))) && self.listed_symbols.insert(symbol) {
            self.list(at, ty);
        }
    }

    /// Lists the members of an anonymous type if it is the package's own and is new, and says whether it did.
    fn list_object(&mut self, at: usize, ty: Ty, id: SiteId) -> bool {
        let site = *self.checker.site(id);
        let is_own = match site.node {
            SiteNode::Value(symbol) => self.is_own(symbol),
            SiteNode::Synthetic => true,
            _ => is_own(self.checker, self.folder, site.file),
        };
        let is_listed = (is_own || self.nodes[at].from.is_none()) && self.listed_sites.insert(id);
        if is_listed {
            self.list(at, ty);
        }
        is_listed
    }

    /// Goes on to each public member of `ty`, which is the type of the node or a part of that intersection.
    fn list(&mut self, at: usize, ty: Ty) {
        let shape = self.checker.shape(ty);
        for prop in shape.props() {
            let is_inherited_from_library = prop.origin.is_some_and(|it| self.checker.binder.is_library(it.file));
            if !prop.has(Modifiers::PRIVATE) && !prop.has(Modifiers::PROTECTED) && !is_inherited_from_library {
                let leg = if prop.key == KeyKind::Symbol { Leg::Inside } else { Leg::Property(prop.name.text()) };
                let ty = self.checker.subtask(|checker| checker.prop_type(prop));
                self.follow(at, leg, ty);
            }
        }
        shape.indexes.iter().for_each(|index| self.follow(at, Leg::Inside, index.value));
        for (callable, signatures) in [(Callable::Function, shape.calls), (Callable::Constructor, shape.constructs)] {
            // `ReturnType` and its kin read the last overload.
            signatures.iter().rev().for_each(|&signature| self.list_signature(at, callable, signature));
        }
    }

    fn list_signature(&mut self, mut at: usize, callable: Callable, signature: Signature<'a>) {
        let (signature, type_parameters) = self.checker.open_signature(signature);
        if !type_parameters.is_empty() {
            self.nodes.push(Node { from: Some((at, Leg::Instantiate(type_parameters))), ..self.nodes[at] });
            at = self.nodes.len() - 1;
        }
        let result = self.checker.subtask(|checker| checker.result(signature));
        self.follow(at, Leg::Result(callable), result);
        for (position, ty) in self.checker.parameters(signature).fixed.into_iter().enumerate() {
            self.follow(at, Leg::Parameter(callable, position), ty);
        }
    }

    /// Records that users can reach a generic type at this node.
    fn record(&mut self, at: usize, symbol: SymbolId, arguments: &'a [Ty]) {
        let Node { from, export, ty, .. } = self.nodes[at];
        let export = self.api.exports[export].clone();
        // A generic alias of the type is reported in its place.
        let is_generic_export =
            export.meaning == Meaning::TYPE && !self.checker.generic(export.symbol).parameters.is_empty();
        let is_alias_body = is_generic_export
            && from.is_none_or(|(before, leg)| {
                self.nodes[before].from.is_none() && matches!(leg, Leg::Inside | Leg::NonNullable)
            });
        let is_open = arguments.iter().any(|&it| self.checker.is(it, Flags::HAS_PARAM));
        let is_alike = |way: &&Way| {
            !way.is_name() && is_open == way.arguments.iter().any(|&it| self.checker.is(it, Flags::HAS_PARAM))
        };
        let known = self.api.ways_to(symbol);
        if is_alias_body
            || (from.is_none() && export.meaning == Meaning::TYPE)
            || (known.is_empty() && !self.is_own(symbol))
            || known.iter().filter(is_alike).count() >= MOST_ROUTES
            || self.api.entry(self.checker, symbol).is_none()
        {
            return;
        }
        let (mut legs, mut spelled, mut node) = (Vec::new(), ty, at);
        while let Some((before, leg)) = self.nodes[node].from {
            if leg == Leg::Inside {
                spelled = self.nodes[before].ty;
            }
            legs.push(leg);
            node = before;
        }
        legs.reverse();
        let mut parameters = start_of(self.checker, &export).1.to_vec();
        for leg in legs.iter().take_while(|&&leg| leg != Leg::Inside) {
            if let Leg::Instantiate(more) = leg {
                parameters.extend_from_slice(more);
            }
        }
        if let Some(reached) = self.api.entry(self.checker, symbol) {
            reached.ways.push(Way { export, legs, parameters, spelled, arguments });
        }
    }
}
