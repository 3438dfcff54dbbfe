//! Finds the _blanks_ behind a fault: written types, and type arguments that are left to their defaults, which say less
//! than the other side of the assignment does. `unknown` is the usual one.

use super::annotations::may_retype;
use super::fault::Fault;
use super::patch::{Patch, type_text};
use super::receiver::signatures;
use super::written::{Site, Written};
use super::{Spot, code_at, is_editable, surely_fits};
use crate::bind::{FileId, SymbolId};
use crate::explain::Instance;
use crate::relate::{Mode, Pair};
use crate::syntax::{Expr, ExprKind, Span, TypeKind, TypeNode};
use crate::types::{Checker, Flags, Ty};

/// How many guesses are made for one list of type arguments, where it is not known which of them is at fault.
const MOST_GUESSES: usize = 3;

/// One type that should give way to another.
#[derive(Copy, Clone, PartialEq)]
pub struct Fill {
    /// Its position in the list of type arguments.
    pub index: usize,
    pub old: Ty,
    pub new: Ty,
    /// The type parameter that it is an argument for.
    pub parameter: Option<Ty>,
}

/// A list of type arguments, or a single written type, with what should be in it.
#[derive(Clone)]
pub struct Blank<'a> {
    pub file: FileId,
    /// The type or the callee, with its arguments.
    pub span: Span,
    written: &'a [TypeNode<'a>],
    /// The type at each position, whether it is written or not.
    arguments: Vec<Ty>,
    /// The generic type, unless the arguments are those of a call or a base class.
    pub symbol: Option<SymbolId>,
    /// Where `span` names an alias of the generic type, the definition of that alias, which `written` is a part of.
    pub definition: Option<Spot>,
    pub fills: Vec<Fill>,
    /// Whether the fills are only a guess, since this type is not itself among those that fail.
    pub is_guess: bool,
    /// Set where it is the type that refuses the value.
    pub refuser: Option<Site<'a>>,
}

impl<'a> Blank<'a> {
    fn new((file, span): Spot, written: &'a [TypeNode<'a>], arguments: Vec<Ty>) -> Self {
        let (symbol, definition, fills, refuser) = Default::default();
        Self { file, span, written, arguments, symbol, definition, fills, is_guess: true, refuser }
    }

    pub fn spot(&self) -> Spot {
        (self.file, self.span)
    }

    /// The name of the generic type or the callee.
    pub fn name(&self, checker: &Checker<'a>) -> &'a str {
        let (file, span) = self.definition.unwrap_or(self.spot());
        code_at(checker, file, span).split('<').next().unwrap_or_default().trim_end()
    }

    /// The old type of a fill as source text.
    pub fn old_text(&self, checker: &mut Checker<'a>, index: usize) -> Option<String> {
        match self.written.get(index) {
            Some(node) => Some(code_at(checker, self.definition.map_or(self.file, |it| it.0), node.span).to_owned()),
            None => type_text(checker, self.file, self.arguments[index]),
        }
    }

    /// Writes one text for each fill, and leaves the other arguments as they are.
    pub fn filled(&self, checker: &mut Checker<'a>, texts: &[String]) -> Option<Patch> {
        let (mut patch, mut added) = (Patch { narrows: true, ..Patch::new(self.file) }, Vec::new());
        let written = if self.definition.is_some() { &[] } else { self.written };
        for index in 0..self.written.len().max(self.fills.last()?.index + 1) {
            let text = self.fills.iter().position(|it| it.index == index).map(|at| texts[at].clone());
            match (written.get(index), text) {
                (Some(node), Some(text)) => patch.replace(node.span, text),
                (Some(_), None) => {}
                (None, text) => added.push(text.or_else(|| self.old_text(checker, index))?),
            }
        }
        match (written.last(), added.join(", ")) {
            (_, added) if added.is_empty() => {}
            (Some(last), added) => {
                // A bracket around the last argument is not a part of its span.
                let after = &checker.binder.source(self.file).text()[last.span.end as usize..];
                (!after.trim_start().starts_with(')')).then_some(())?;
                patch.insert(last.span.end, format!(", {added}"))
            }
            (None, added) if self.definition.is_some() => {
                patch.replace(self.span, format!("{}<{added}>", self.name(checker)))
            }
            (None, added) => patch.insert(self.span.end, format!("<{added}>")),
        }
        Some(patch)
    }
}

/// Two types that should be the same, and the name of the type parameter that they are arguments for.
struct Difference<'a> {
    types: Pair,
    name: Option<&'a str>,
}

struct Finder<'f, 'a> {
    checker: &'f mut Checker<'a>,
    fault: &'f Fault<'a>,
    differences: Vec<Difference<'a>>,
    found: Vec<Blank<'a>>,
}

pub fn behind<'a>(checker: &mut Checker<'a>, fault: &Fault<'a>) -> Vec<Blank<'a>> {
    let mut finder = Finder { checker, fault, differences: Vec::new(), found: Vec::new() };
    fault.pairs.iter().for_each(|&pair| finder.note_differences(pair));
    for root in &fault.annotations {
        let sites = Site::all_in(finder.checker, root.clone());
        for site in sites
            .iter()
            .filter(|it| !fault.has_declared_member || it.written.member.is_none() || it.written.route.is_empty())
        {
            finder.add_site(site, false);
        }
        let is_argument =
            |it: &Written| sites.iter().flat_map(|it| it.reference.arguments).any(|own| own.span == it.node.span);
        for written in Written::all_in(finder.checker, root.clone()) {
            if written.route.is_empty() && !is_argument(&written) {
                finder.add_plain(&written);
            }
        }
    }
    fault.call.and_then(|call| finder.add_call(call));
    for root in &fault.inner_annotations {
        for site in Site::all_in(finder.checker, root.clone()).iter().filter(|it| it.written.route.is_empty()) {
            finder.add_site(site, true);
        }
    }
    finder.found
}

/// The name of a type parameter other than `this`.
pub fn name_of(checker: &mut Checker, ty: Ty) -> Option<String> {
    checker.is(ty, Flags::PARAM).then(|| checker.display(ty)).filter(|it| it != "this")
}

impl<'a> Finder<'_, 'a> {
    fn note_differences(&mut self, pair: Pair) {
        let types = pair.map(|ty| self.checker.without(ty, Flags::NULLISH));
        self.differences.push(Difference { types, name: None });
        let instances = Instance::of(self.checker, types.source).zip(Instance::of(self.checker, types.target));
        let Some((had, wanted)) = instances.filter(|(had, wanted)| had.symbol == wanted.symbol) else { return };
        for (index, &parameter) in self.checker.generic(had.symbol).parameters.iter().enumerate() {
            let types = Pair::new(had.arguments[index], wanted.arguments[index]);
            let name = self.checker.parameter_declarations(parameter).first().map(|(_, it)| it.name.text());
            self.differences.push(Difference { types, name });
        }
    }

    /// Whether `new` says more than `old` does. A type that has a type parameter in it is somebody's choice, and stays.
    fn improves(&mut self, old: Ty, new: Ty) -> bool {
        old != new
            && !self.checker.is(old, Flags::HAS_PARAM | Flags::HAS_OPAQUE)
            && !self.checker.is(new, Flags::HAS_OPAQUE)
            && [old, new].iter().all(|&it| it != Ty::ANY && it != Ty::NEVER)
            && (self.checker.is(new, Flags::HAS_PARAM) || surely_fits(self.checker, new, old, Mode::COMPILER))
    }

    /// The types that `old` is compared with and that improve on it, each with the name of its type parameter.
    fn rivals(&mut self, old: Ty) -> Vec<(Ty, Option<&'a str>)> {
        let other = |it: &Difference<'a>| {
            let Pair { source, target } = it.types;
            it.types.either(|ty| ty == old).then_some((if source == old { target } else { source }, it.name))
        };
        let mut all: Vec<_> = self.differences.iter().filter_map(other).collect();
        all.retain(|&(new, _)| self.improves(old, new));
        all
    }

    fn add(&mut self, blank: Blank<'a>) {
        let is_same = |it: &Blank| it.spot() == blank.spot() && it.fills == blank.fills;
        if (!blank.fills.is_empty() || blank.refuser.is_some()) && !self.found.iter().any(is_same) {
            self.found.push(blank);
        }
    }

    /// `is_inner` is for a site in a member of one of the failing types, which is less likely to be the one to change.
    fn add_site(&mut self, site: &Site<'a>, is_inner: bool) {
        let (file, span) = (site.written.file, site.written.node.span);
        let parameters = self.checker.generic(site.symbol).parameters;
        if self.checker.generic(site.symbol).outer > 0 {
            return;
        }
        let arguments: Vec<Ty> = site.arguments.iter().map(|it| it.target).collect();
        let blank =
            Blank { symbol: Some(site.symbol), ..Blank::new((file, span), site.reference.arguments, arguments) };
        let fault = self.fault;
        let both_ways = fault
            .pairs
            .iter()
            .chain(&fault.around)
            .flat_map(|&it| [(it, true), (Pair::new(it.target, it.source), false)]);
        let mut found = Vec::new();
        for (pair, is_target) in both_ways {
            if let Some(matched) = self.matched(site, pair) {
                let differing = matched.differing(self.checker).into_iter();
                let fill = |index: usize| {
                    let (old, new) = (blank.arguments[index], matched.arguments[index].source);
                    self.improves(old, new).then_some(Fill { index, old, new, parameter: Some(parameters[index]) })
                };
                let fills: Vec<Fill> = differing.filter_map(fill).collect();
                found.push(Blank {
                    fills,
                    is_guess: is_inner,
                    refuser: (is_target && !is_inner).then_some(matched),
                    ..blank.clone()
                });
            }
        }
        if found.iter().all(|it| it.fills.is_empty()) && site.written.route.len() <= 1 && !is_inner {
            found.extend(self.guesses(&blank, parameters));
        }
        // In place of an alias that fixes the arguments, one use of it may name the generic type itself.
        if let Some(alias) = site.alias.as_ref().filter(|it| !found.is_empty() && may_retype(self.checker, it)) {
            for blank in found.clone() {
                let definition = Some(blank.spot());
                self.add(Blank { file: alias.file, span: alias.node.span, definition, refuser: None, ..blank });
            }
        }
        if !found.is_empty() && may_retype(self.checker, &site.written) {
            found.into_iter().for_each(|it| self.add(it));
        }
    }

    /// The site with the arguments that the source of `pair` has, if it is the target or a part of that.
    fn matched(&mut self, site: &Site<'a>, pair: Pair) -> Option<Site<'a>> {
        let types = pair.map(|ty| self.checker.without(ty, Flags::NULLISH));
        let own = self.checker.without(site.types.target, Flags::NULLISH);
        let mut parts = vec![types.target];
        for case in self.checker.alternatives(types.target) {
            parts.extend(self.checker.intersected(case));
        }
        let (target, wanted) = parts.into_iter().find_map(|part| {
            if self.checker.alternatives(part) == self.checker.alternatives(own) {
                return Some((part, site.arguments.iter().map(|it| it.target).collect::<Vec<_>>()));
            }
            // The site has type parameters in it, and the part has what they stand for.
            let instance = Instance::of(self.checker, part).filter(|it| it.symbol == site.symbol)?;
            let agrees =
                |(own, &other): (&Pair, &Ty)| own.target == other || self.checker.is(own.target, Flags::HAS_PARAM);
            site.arguments.iter().zip(instance.arguments).all(agrees).then(|| (part, instance.arguments.to_vec()))
        })?;
        let is_parameter = self.checker.is(types.source, Flags::PARAM);
        let source = self.checker.constraint(types.source).filter(|_| is_parameter).unwrap_or(types.source);
        let had = Instance::arguments_as(self.checker, source, site.symbol, &wanted);
        let arguments = had.into_iter().zip(wanted).map(|(source, target)| Pair { source, target }).collect();
        Some(Site { types: Pair::new(types.source, target), arguments, ..site.clone() })
    }

    /// For a list whose type the failing types are only made from, as a member's is from its object's. Type parameters of
    /// the same name are likely to mean the same. Failing that, each position is tried alone.
    fn guesses(&mut self, blank: &Blank<'a>, parameters: &[Ty]) -> Vec<Blank<'a>> {
        let (mut named, mut single) = (Vec::new(), Vec::new());
        for (index, (&old, &parameter)) in blank.arguments.iter().zip(parameters).enumerate() {
            let (own, rivals) = (name_of(self.checker, parameter), self.rivals(old));
            let fill = |new| Fill { index, old, new, parameter: Some(parameter) };
            let namesake =
                rivals.iter().find(|(new, name)| *name == own.as_deref() || name_of(self.checker, *new) == own);
            named.extend(namesake.map(|it| fill(it.0)));
            for (new, _) in rivals {
                let name = name_of(self.checker, new);
                if name.is_some() && parameters.iter().any(|&it| name_of(self.checker, it) == name) {
                    continue;
                }
                single.extend(Some(vec![fill(new)]).filter(|it| !single.contains(it)));
            }
        }
        let all = if named.is_empty() { single } else { vec![named] };
        all.into_iter().take(MOST_GUESSES).map(|fills| Blank { fills, ..blank.clone() }).collect()
    }

    /// A type that is no type argument of the user's or a package's type, such as the `unknown` in `unknown[]`.
    fn add_plain(&mut self, written: &Written<'a>) {
        let (file, span, old) = (written.file, written.node.span, written.ty(self.checker));
        let is_name = matches!(written.node.kind, TypeKind::Reference(it) if it.arguments.is_empty());
        let is_unknown = old == Ty::UNKNOWN && matches!(written.node.kind, TypeKind::Keyword(_));
        let rivals = if is_unknown || is_name { self.rivals(old) } else { Vec::new() };
        let new = rivals.into_iter().map(|it| it.0).find(|&it| old == Ty::UNKNOWN || self.checker.is(it, Flags::PARAM));
        if let Some(new) = new.filter(|_| may_retype(self.checker, written)) {
            let (fills, written) =
                (vec![Fill { index: 0, old, new, parameter: None }], std::slice::from_ref(written.node));
            self.add(Blank { fills, ..Blank::new((file, span), written, vec![old]) });
        }
    }

    /// The type arguments of the call that refuses the value, or those of the base class whose constructor does.
    fn add_call(&mut self, whole: &'a Expr<'a>) -> Option<()> {
        let (file, call) = (self.fault.file, whole.call()?);
        let (callee, written, parameters) = if let ExprKind::Super(_) = call.callee.kind {
            let mut classes = self.checker.binder.tree(file).declarations.iter().filter_map(|it| it.class());
            let class = classes.rfind(|it| it.members.iter().any(|it| it.span.contains(whole.span)))?;
            let (base, written) = class.base?;
            let symbol = self.checker.typer(file).named_value(base)?;
            (base, written, self.checker.generic(symbol).parameters)
        } else {
            // Where none is written, they are inferred, and so are as precise as they can be.
            call.type_arguments.first()?;
            let &[only] = signatures(self.checker, file, whole) else { return None };
            (&call.callee, call.type_arguments, self.checker.open_signature(only).1)
        };
        let given = self.checker.types_of(file, written);
        let arguments = self.checker.complete_arguments(parameters, &given)?.to_vec();
        let blank = Blank::new((file, callee.span), written, arguments);
        let guesses = is_editable(self.checker, file).then(|| self.guesses(&blank, parameters))?;
        guesses.into_iter().for_each(|it| self.add(it));
        Some(())
    }
}
