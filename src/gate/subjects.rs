//! Lists the _subjects_ of a package: the types between whose instances users can write assignments. These are the
//! exported types, and the results and callbacks of generic functions and methods, which have only a route for a name.
//!
//! The search in [`routes`](super::routes) visits each type once, from the export that comes first. This one starts
//! afresh at each export, so that a subject keeps its route when other exports come and go.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::composition::{Compositions, text_around};
use super::exports::{Api, Export, is_identifier};
use super::routes::{Callable, Leg, Way};
use crate::bind::{FileId, Meaning, SymbolId};
use crate::report::Place;
use crate::syntax::{DeclKind, Modifiers, Span};
use crate::types::{Checker, Flags, KeyKind, Kind, Known, Prop, Signature, SiteNode, Ty};

/// How many of the names of an export are listed. A subject is matched as long as two versions share one of them.
const MOST_NAMES: usize = 4;
/// How many results and parameters, and how many properties, a route may pass through.
const MOST_CALLS: usize = 2;
const MOST_PROPERTIES: usize = 3;
/// How many types are entered from one export. An object whose many properties lead back to it has too many routes.
const MOST_STOPS: usize = 20_000;

pub struct Subject<'a> {
    /// The same legs from each name of the export.
    pub ways: Vec<Way<'a>>,
    /// The name of the type, or of the last function or member on its route.
    pub place: (FileId, Span),
    /// Whether it is about a member that another public type declares.
    is_inherited: bool,
}

/// A type that the search has reached.
#[derive(Clone)]
struct Stop<'a> {
    way: Way<'a>,
    place: (FileId, Span),
    is_inherited: bool,
}

impl<'a> Stop<'a> {
    fn after(&self, leg: Leg<'a>, spelled: Ty) -> Self {
        let mut next = self.clone();
        next.way.legs.push(leg);
        (next.way.spelled, next.way.arguments) = (spelled, &[]);
        next
    }

    fn count(&self, is_counted: impl Fn(&Leg) -> bool) -> usize {
        self.way.legs.iter().filter(|leg| is_counted(leg)).count()
    }
}

/// A search, depth first. Routes are limited in length, so it ends.
struct Search<'s, 'a> {
    checker: &'s mut Checker<'a>,
    files: FxHashSet<FileId>,
    named: FxHashSet<SymbolId>,
    /// The types without a public name whose members have been listed, and the values of namespaces and classes.
    listed: FxHashSet<(SymbolId, bool)>,
    found: Vec<Stop<'a>>,
    /// How many more types may be entered from the current export.
    room: usize,
}

pub fn find_all<'a>(checker: &mut Checker<'a>, api: &Api<'a>) -> Vec<Subject<'a>> {
    let (mut groups, mut positions) = (Vec::<Vec<&Rc<Export>>>::new(), FxHashMap::default());
    for export in api.exports.iter().filter(|it| !it.symbol.is_unresolved()) {
        match positions.entry((export.symbol, export.meaning == Meaning::TYPE)) {
            Entry::Vacant(entry) => {
                entry.insert(groups.len());
                groups.push(vec![export]);
            }
            Entry::Occupied(entry) => groups[*entry.get()].push(export),
        }
    }
    let named = positions.keys().filter(|(_, is_type)| *is_type).map(|(symbol, _)| *symbol).collect();
    let (files, listed) = (api.files.iter().copied().collect(), FxHashSet::default());
    let (mut search, mut subjects) = (Search { checker, files, named, listed, found: Vec::new(), room: 0 }, Vec::new());
    for exports in groups {
        search.start(exports[0]);
        subjects.extend(search.found.drain(..).map(|Stop { way, place, is_inherited }| {
            let ways = exports.iter().take(MOST_NAMES).map(|&export| Way { export: export.clone(), ..way.clone() });
            Subject { ways: ways.collect(), place, is_inherited }
        }));
    }
    subjects
}

/// The members of a type that users can name, apart from those that it has from the standard library.
pub fn public_props<'a>(checker: &mut Checker<'a>, ty: Ty) -> Vec<Prop<'a>> {
    if !checker.is(ty, Flags::OBJECT | Flags::INTERSECTION) || checker.is_generic_mapped(ty) || checker.is_sequence(ty)
    {
        return Vec::new();
    }
    let is_public = |prop: &Prop| !prop.has(Modifiers::PRIVATE | Modifiers::PROTECTED) && prop.key != KeyKind::Symbol;
    let props = checker.shape(ty).props().filter(is_public);
    props.filter(|prop| prop.origin.is_none_or(|it| !checker.binder.is_library(it.file))).collect()
}

/// The last call signature of a type that may be optional. It is the one that `ReturnType` and its kin read.
pub fn last_call<'a>(checker: &mut Checker<'a>, ty: Ty) -> Option<Signature<'a>> {
    let present = checker.without(ty, Flags::NULLISH);
    checker.is(present, Flags::OBJECT | Flags::INTERSECTION).then(|| checker.shape(present).calls.last().copied())?
}

/// Whether a member of an exported type is declared by another exported type.
fn is_inherited(prop: Prop, way: &Way, is_named: impl Fn(SymbolId) -> bool) -> bool {
    prop.origin.and_then(|it| it.owner).is_some_and(|owner| owner != way.export.symbol && is_named(owner))
}

impl<'a> Search<'_, 'a> {
    fn start(&mut self, export: &Rc<Export<'a>>) {
        let is_type = export.meaning == Meaning::TYPE;
        let declarations = self.checker.binder.declarations(export.symbol);
        let mut declarations = declarations.iter().filter(|(_, decl)| match decl.kind {
            DeclKind::Class(_) => true,
            DeclKind::Interface(_) | DeclKind::Alias(_) => is_type,
            DeclKind::Function(_) | DeclKind::Variable(_) => !is_type,
            _ => false,
        });
        let Some((at, decl)) = declarations.next().filter(|(at, _)| !self.checker.binder.is_library(at.file)) else {
            return;
        };
        self.checker.refuel();
        let way = Way::by_name(self.checker, export.clone());
        let stop = Stop { way, place: (at.file, decl.span), is_inherited: false };
        self.found.extend(is_type.then(|| stop.clone()));
        if self.files.contains(&at.file) {
            self.room = MOST_STOPS;
            self.enter(stop);
        }
    }

    /// Whether the members of a type belong to the route that has led to it. Those of an exported type do not.
    fn is_unlisted(&mut self, ty: Ty) -> bool {
        let owner = match (self.checker.alias(ty), self.checker.view(ty)) {
            // An alias of a function type is only another way to write the function.
            (Some(alias), _) if self.named.contains(&alias.symbol) || self.checker.only_signature(ty).is_none() => {
                (alias.symbol, true)
            }
            (_, Kind::Instance(symbol, _)) => (symbol, true),
            (_, Kind::Object(closure)) => match self.checker.site(closure.site).node {
                SiteNode::Value(symbol) => (symbol, false),
                _ => return true,
            },
            (_, kind) => return matches!(kind, Kind::Intersection(_)),
        };
        let first = self.checker.binder.symbol(owner.0).declarations.first();
        first.is_some_and(|at| self.files.contains(&at.file))
            && !self.named.contains(&owner.0)
            && self.listed.insert(owner)
    }

    fn enter(&mut self, stop: Stop<'a>) {
        let Some(room) = self.room.checked_sub(1) else { return };
        self.room = room;
        let ty = stop.way.spelled;
        match self.checker.view(ty) {
            Kind::Union(members) => {
                let present = self.checker.without(ty, Flags::NULLISH);
                if members.contains(&present) {
                    self.enter(stop.after(Leg::NonNullable, present));
                }
            }
            Kind::Instance(symbol, &[value, ..])
                if self.checker.is_known(symbol, Known::Promise) && !stop.way.legs.contains(&Leg::Awaited) =>
            {
                self.enter(stop.after(Leg::Awaited, value));
            }
            _ if !self.checker.is(ty, Flags::OBJECT | Flags::INTERSECTION) => {}
            _ if stop.way.legs.is_empty() || self.is_unlisted(ty) => self.list(&stop),
            _ => {}
        }
    }

    fn list(&mut self, stop: &Stop<'a>) {
        let ty = stop.way.spelled;
        if stop.count(|leg| matches!(leg, Leg::Result(_) | Leg::Parameter(..))) >= MOST_CALLS {
            return;
        }
        let has_room = stop.count(|leg| matches!(leg, Leg::Property(_))) < MOST_PROPERTIES;
        for prop in if has_room { public_props(self.checker, ty) } else { Vec::new() } {
            // What a type inherits from an exported one is followed only from the type's own name.
            let is_inherited = is_inherited(prop, &stop.way, |owner| self.named.contains(&owner));
            let is_own = prop.origin.is_none_or(|it| self.files.contains(&it.file));
            if is_own && (!is_inherited || stop.way.is_name()) {
                let ty = self.checker.subtask(|checker| checker.prop_type(prop));
                let place = prop.origin.map_or(stop.place, |it| (it.file, it.member.key_span));
                let next = stop.after(Leg::Property(prop.name.text()), ty);
                self.enter(Stop { place, is_inherited: is_inherited || stop.is_inherited, ..next });
            }
        }
        let shape = self.checker.shape(ty);
        for (callable, signatures) in [(Callable::Function, shape.calls), (Callable::Constructor, shape.constructs)] {
            // Type arguments select among overloads, and `ReturnType` and its kin read the last one that is left.
            let generic = signatures.iter().rfind(|&&it| self.checker.is_generic_signature(it));
            if let Some(&signature) = generic.or(signatures.last()) {
                self.list_signature(stop, callable, signature);
            }
        }
    }

    fn list_signature(&mut self, stop: &Stop<'a>, callable: Callable, signature: Signature<'a>) {
        let (signature, type_parameters) = self.checker.open_signature(signature);
        let mut stop = stop.clone();
        if !type_parameters.is_empty() {
            stop = stop.after(Leg::Instantiate(type_parameters), stop.way.spelled);
            stop.way.parameters.extend(type_parameters);
        }
        // A callback is given its arguments by the package, and its result is for the user to make.
        let is_callback = stop.count(|leg| matches!(leg, Leg::Parameter(..))) > 0;
        let result = self.checker.subtask(|checker| checker.result(signature));
        let is_own_instance = callable == Callable::Constructor
            && matches!(self.checker.kind(result), Kind::Instance(symbol, _) if symbol == stop.way.export.symbol);
        if !is_callback && !is_own_instance {
            self.add(stop.after(Leg::Result(callable), result));
        }
        let parameters = self.checker.subtask(|checker| checker.parameters(signature));
        for (position, ty) in parameters.fixed.into_iter().enumerate() {
            if is_callback || last_call(self.checker, ty).is_some() {
                self.add(stop.after(Leg::Parameter(callable, position), ty));
            }
        }
    }

    fn add(&mut self, stop: Stop<'a>) {
        let is = |flags| self.checker.is(stop.way.spelled, flags);
        let is_generic = stop.way.legs.iter().any(|leg| matches!(leg, Leg::Instantiate(_)));
        if (is_generic || is(Flags::HAS_PARAM)) && is(Flags::STRUCTURED | Flags::CONDITIONAL | Flags::ACCESS) {
            self.found.push(stop.clone());
        }
        self.enter(stop);
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Description<'a> {
    ways: Vec<WaySummary>,
    place: Place,
    /// The file that declares it, or for a dependency's type, the entry that passes it on.
    home: &'a str,
    is_name: bool,
    is_inherited: bool,
    parameters: Vec<Parameter>,
    /// The methods that it does not inherit from an exported type, and all its properties that hold a function.
    methods: Vec<&'a str>,
    properties: Vec<Property>,
    /// For a subject without a name, the digest of its [composition](Compositions).
    composition: Option<String>,
    /// A digest of the text of its declaration, which is the same in each copy that the package ships.
    text: String,
}

#[derive(Serialize)]
struct WaySummary {
    key: String,
    path: String,
    /// The statement that imports its export.
    import: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Parameter {
    name: String,
    place: Option<Place>,
    /// Its declaration, with the constraint and the default.
    text: String,
    has_default: bool,
}

#[derive(Serialize)]
struct Property {
    name: String,
    place: Option<Place>,
}

/// Describes the subjects whose home is one of the files in `within`, or else all.
pub fn describe_all<'a>(checker: &mut Checker<'a>, api: &Api<'a>, within: Option<&[String]>) -> Vec<Description<'a>> {
    let subjects = find_all(checker, api);
    let files: FxHashSet<FileId> = api.files.iter().copied().collect();
    let within: Option<FxHashSet<&str>> = within.map(|files| files.iter().map(String::as_str).collect());
    let named = || subjects.iter().map(|it| &it.ways[0]).filter(|way| way.is_name());
    let symbols: FxHashSet<SymbolId> = named().map(|way| way.export.symbol).collect();
    let mut compositions = Compositions::new(&files, named().map(|way| (way.export.symbol, way.key())).collect());
    let mut texts = FxHashMap::default();
    let describe = |Subject { ways, place: (file, span), is_inherited: is_of_base }: &Subject<'a>| {
        let way = &ways[0];
        let home = checker.binder.source(if files.contains(file) { *file } else { way.export.entry }).path();
        within.as_ref().is_none_or(|files| files.contains(home)).then_some(())?;
        checker.refuel();
        let (mut methods, mut properties) = (Vec::new(), Vec::new());
        let is_of_another = checker.alias(way.spelled).is_some_and(|it| symbols.contains(&it.symbol))
            || matches!(checker.view(way.spelled), Kind::Instance(symbol, _) if symbols.contains(&symbol));
        for prop in if way.is_name() || !is_of_another { public_props(checker, way.spelled) } else { Vec::new() } {
            let (name, ty) = (prop.name.text(), checker.subtask(|checker| checker.prop_type(prop)));
            let Some(signature) = last_call(checker, ty).filter(|_| is_identifier(name)) else { continue };
            if !checker.declaration_of(signature).is_some_and(|(_, function)| function.is_method) {
                let place = prop.origin.map(|it| checker.place(it.file, it.member.key_span));
                properties.push(Property { name: name.to_owned(), place });
            } else if !is_inherited(prop, way, |owner| symbols.contains(&owner)) {
                methods.push(name);
            }
        }
        let parameters = way.parameters.iter().map(|&parameter| {
            let written = checker.parameter_declarations(parameter).first().map(|(file, it)| (*file, it.span));
            Parameter {
                has_default: checker.default_of(parameter).is_some(),
                name: checker.display(parameter),
                place: written.map(|(file, span)| checker.place(file, span)),
                text: written.map_or("", |(file, span)| span.of(checker.binder.source(file).text())).to_owned(),
            }
        });
        let parameters = parameters.collect();
        // The members of one declaration come one after the other, and share its text.
        let statement = checker.binder.tree(*file).top_level.partition_point(|it| it.end < span.end);
        Some(Description {
            ways: ways.iter().map(|it| WaySummary { key: it.key(), path: it.path(), import: it.import().1 }).collect(),
            place: checker.place(*file, *span),
            home,
            is_name: way.is_name(),
            is_inherited: *is_of_base,
            parameters,
            methods,
            properties,
            composition: (!way.is_name()).then(|| compositions.of(checker, way.spelled)).flatten(),
            text: texts.entry((*file, statement)).or_insert_with(|| text_around(checker, *file, *span)).clone(),
        })
    };
    subjects.iter().filter_map(describe).collect()
}
