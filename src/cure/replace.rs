//! Drafts cures that replace a generic type in an annotation with another that accepts the value.

use super::annotations::functions_taking;
use super::patch::{Patch, argument_text, on_one_line, type_text, unused_name};
use super::receiver::Receiver;
use super::retyping::{MOST_PICKED, Replacement, Retyping, is_safe, is_safe_member, with_keys};
use super::search::Proposal;
use super::written::Site;
use super::{expressions_in, surely_fits, whole_file};
use crate::bind::SymbolId;
use crate::explain::{Instance, base_types};
use crate::flow::property_named;
use crate::relate::{Mode, Pair};
use crate::syntax::{Binding, DeclKind, Expr, ExprKind, Function, Modifiers, Name, Node, Span, Variable};
use crate::types::{Checker, Flags, Ty};
use crate::variance::Variance;

/// A type that lacks more members than this is no longer one that code written for the whole type would take.
const MOST_OMITTED: usize = 3;
const MOST_BASES: usize = 2;
const MOST_ALTERNATIVES: usize = 4;

/// Each of its drafting methods gives variants of one cure, best first.
pub struct Replacer<'r, 'a> {
    checker: &'r mut Checker<'a>,
    site: &'r Site<'a>,
    /// The function that has the annotation among its parameters, if any.
    taker: Option<&'a Function<'a>>,
}

/// For a refusal that has no cure, a note on what would be lost with `any`, if `any` would make it compile.
pub fn price_of_any<'a>(checker: &mut Checker<'a>, site: &Site<'a>) -> Option<String> {
    let differing = site.differing(checker);
    let loose = instance_with(checker, site, &differing, Ty::ANY);
    let text =
        site.rewritten(checker, &differing.iter().map(|&index| (index, "any".to_owned())).collect::<Vec<_>>())?;
    let taken = checker.display(site.arguments[*differing.first()?].source);
    surely_fits(checker, site.types.source, loose, Mode::COMPILER).then(|| {
        format!(
            "no safe cure was found; `{}` would accept the value, but then anything could be put where it needs `{taken}`, \
             and what it gives would go unchecked",
            on_one_line(&text)
        )
    })
}

fn instance_with<'a>(checker: &mut Checker<'a>, site: &Site<'a>, positions: &[usize], argument: Ty) -> Ty {
    let pick = |(index, pair): (usize, &Pair)| if positions.contains(&index) { argument } else { pair.target };
    let arguments: Vec<Ty> = site.arguments.iter().enumerate().map(pick).collect();
    checker.apply(site.symbol, &arguments, None)
}

impl<'r, 'a> Replacer<'r, 'a> {
    /// `None` for the parameter of a function type. Without a body, there is no telling what it needs of the value.
    pub fn new(checker: &'r mut Checker<'a>, site: &'r Site<'a>) -> Option<Self> {
        let taker = functions_taking(checker, (site.root.file, site.root.node.span)).pop();
        taker.is_none_or(|it| it.body.is_some()).then_some(Self { checker, site, taker })
    }

    pub fn is_parameter(&self) -> bool {
        self.taker.is_some()
    }

    /// Where the annotation names an alias, the alias is changed for all its users first, and then only this use of it.
    fn drafts(&mut self, how: &str, new: Replacement<'a>) -> Vec<Retyping<'a>> {
        let mut shared = Retyping::new(self.checker, how, &self.site.written, new);
        // The file that declares a type knows its base types by name.
        let homes = self.checker.binder.symbol(self.site.symbol).declarations.iter().map(|at| at.file);
        shared.iter_mut().for_each(|it| it.context.extend(homes.clone().chain([self.site.written.file])));
        let local = shared.as_ref().zip(self.site.alias.as_ref()).and_then(|(it, alias)| it.moved(self.checker, alias));
        shared.into_iter().chain(local).collect()
    }

    fn wider(&mut self, how: &str, new: Replacement<'a>) -> Vec<Retyping<'a>> {
        self.drafts(how, new).into_iter().map(Retyping::wider).collect()
    }

    /// Whether one of these type arguments is written with a type parameter. Its users would lose their say in it.
    fn is_passed_through(&mut self, positions: &[usize]) -> bool {
        let Site { reference, written, .. } = self.site;
        positions.iter().filter_map(|&index| reference.arguments.get(index)).any(|node| {
            let ty = self.checker.type_of(written.file, node);
            self.checker.is(ty, Flags::HAS_PARAM)
        })
    }

    fn text_of(&mut self, ty: Ty) -> Option<String> {
        type_text(self.checker, self.site.written.file, ty)
    }

    pub fn bases(&mut self) -> Vec<Retyping<'a>> {
        let (Pair { source, target }, mut texts) = (self.site.types, Vec::new());
        for base in base_types(self.checker, target) {
            // A base type without type arguments says nothing about what the value holds.
            let Some(Instance { symbol, arguments }) = Instance::of(self.checker, base) else { continue };
            let had = Instance::arguments_as(self.checker, source, symbol, arguments);
            let had = self.checker.apply(symbol, &had, None);
            if texts.len() < MOST_BASES && had != base && is_safe(self.checker, had, base) {
                texts.extend(self.base_text(symbol, base, arguments));
            }
        }
        let how = "use the base type that only reads:";
        texts.into_iter().flat_map(|text| self.wider(how, Replacement::Text(text))).collect()
    }

    /// The base type as source text. It reuses the user's text for the type arguments where they are the same.
    fn base_text(&mut self, symbol: SymbolId, base: Ty, arguments: &[Ty]) -> Option<String> {
        let written = |&argument: &Ty| {
            let index = self.site.arguments.iter().position(|it| it.target == argument)?;
            self.site.argument_text(self.checker, index)
        };
        match arguments.iter().map(written).collect::<Option<Vec<_>>>() {
            Some(texts) => Some(format!("{}<{}>", self.checker.binder.symbol(symbol).name, texts.join(", "))),
            None => self.text_of(base),
        }
    }

    /// The members that the code near the annotation reads from any value of the type. It is a first guess, to which
    /// trials add.
    fn used_members(&mut self) -> Vec<Name<'a>> {
        let (file, mut names) = (self.site.root.file, Vec::new());
        let written = self.site.written.ty(self.checker);
        let scope = self.taker.map_or(whole_file(self.checker, file), Node::Function);
        for expr in expressions_in(self.checker, file, scope) {
            if let Some((object, name)) =
                expr.object().zip(property_named(expr)).filter(|(_, name)| !names.contains(name))
            {
                let holder = self.checker.typer(file).type_of(object);
                names.extend((self.checker.without(holder, Flags::NULLISH) == written).then_some(name));
            }
        }
        names
    }

    fn picked(&mut self, names: Vec<Name<'a>>) -> Vec<Retyping<'a>> {
        let (types, whole) = (self.site.types, self.site.text(self.checker));
        let are_safe = names.len() <= MOST_PICKED
            && names.iter().all(|&name| is_safe_member(self.checker, types, name) == Some(true));
        let how = "ask only for the members that are used:";
        if are_safe { self.wider(how, Replacement::Members { types, whole, names }) } else { Vec::new() }
    }

    /// Whether the value's type arguments are the narrower ones. Otherwise it is an output that does not fit, and
    /// leaving that out would only hide it.
    fn is_widening(&mut self) -> bool {
        let differing = self.site.differing(self.checker);
        let mut pairs = differing.iter().map(|&index| self.site.arguments[index]);
        !differing.is_empty() && pairs.all(|it| surely_fits(self.checker, it.source, it.target, Mode::COMPILER))
    }

    pub fn members(&mut self) -> Vec<Retyping<'a>> {
        if !self.is_widening() {
            return Vec::new();
        }
        let names = self.used_members();
        let mut drafts = if names.is_empty() { Vec::new() } else { self.picked(names) };
        drafts.extend(self.omitted().into_iter().flatten());
        drafts
    }

    /// Starts from no member at all, and leaves it to trials to find those that are needed.
    pub fn fewest_members(&mut self) -> Vec<Retyping<'a>> {
        let target = self.site.types.target;
        let is_plain = !self.checker.is(target, Flags::UNION) && !self.checker.shape(target).is_callable();
        if is_plain && self.is_widening() { self.picked(Vec::new()) } else { Vec::new() }
    }

    fn omitted(&mut self) -> Option<Vec<Retyping<'a>>> {
        // Of a union, `Omit` keeps only what all members have.
        let (types, written) = (self.site.types, &self.site.written);
        let target = Some(types.target).filter(|&ty| !self.checker.is(ty, Flags::UNION))?;
        let shape = Some(self.checker.shape(target)).filter(|shape| !shape.is_callable())?;
        let is_input = |name: &Name<'a>| is_safe_member(self.checker, types, *name) == Some(false);
        let names: Vec<Name> = shape.props().map(|prop| prop.name).filter(is_input).take(MOST_OMITTED + 1).collect();
        // A type that lacks only optional members is still assignable to any that has them, so the input would just be hidden.
        let is_hidden = names.iter().any(|&name| shape.get(name).is_some_and(|it| it.has(Modifiers::OPTIONAL)));
        if !(1..=MOST_OMITTED).contains(&names.len()) || names.len() == shape.props().len() || is_hidden {
            return None;
        }
        let text = with_keys(self.checker, written, "Omit", &self.site.text(self.checker), &names);
        Some(self.wider("leave out what takes the value in:", Replacement::Text(text)))
    }

    /// Whether the type is that of a function in a `const`. If that takes `never`, it can no longer be called at all.
    fn is_constant_function(&mut self) -> bool {
        let Site { written, types, .. } = self.site;
        let has_it =
            |it: &Variable| it.binding == Binding::Const && it.ty.is_some_and(|ty| ty.span == written.node.span);
        let mut declarations = self.checker.binder.tree(written.file).declarations.iter();
        declarations.any(|decl| matches!(decl.kind, DeclKind::Variable(variable) if has_it(variable)))
            && self.checker.shape(types.target).is_callable()
    }

    pub fn with_never(&mut self) -> Option<Vec<Retyping<'a>>> {
        let mut inputs = self.site.differing(self.checker);
        let measures = self.checker.measures(self.site.symbol, self.checker.deciding_mode());
        inputs.retain(|&index| !measures[index].variance.allows(Variance::Covariant));
        let widest = instance_with(self.checker, self.site, &inputs, Ty::NEVER);
        if inputs.is_empty()
            || self.is_passed_through(&inputs)
            || self.is_constant_function()
            || !is_safe(self.checker, self.site.types.source, widest)
        {
            return None;
        }
        let changed: Vec<_> = inputs.into_iter().map(|index| (index, "never".to_owned())).collect();
        let text = self.site.rewritten(self.checker, &changed)?;
        Some(self.wider("nothing is passed in here, so write `never` for the input:", Replacement::Text(text)))
    }

    /// Proposes a union with one instance for each case, in place of one instance whose argument is a union. The union
    /// need not take all that the one instance did.
    pub fn unions(&mut self) -> Vec<Retyping<'a>> {
        let [index] = self.site.differing(self.checker)[..] else { return Vec::new() };
        let key = unused_name(&["K", "Key"], &self.site.text(self.checker));
        let mut texts = Vec::from_iter(self.over_own_cases(index, &key));
        for other in (0..self.site.arguments.len()).filter(|&other| other != index) {
            texts.extend(self.over_members(index, other, &key));
        }
        let how = "use a union, with a member for each case:";
        texts.into_iter().flat_map(|text| self.drafts(how, Replacement::Text(text))).collect()
    }

    /// `Handler<'a' | 'b'>` becomes `Handler<'a'> | Handler<'b'>`, by a mapped type where the cases are keys.
    fn over_own_cases(&mut self, index: usize, key: &str) -> Option<String> {
        let Pair { source, target } = self.site.arguments[index];
        let cases =
            Some(self.checker.alternatives(target)).filter(|cases| cases.len() > 1 && cases.contains(&source))?;
        if cases.iter().all(|&case| self.checker.is(case, Flags::STRING_LITERAL | Flags::NUMBER_LITERAL)) {
            let keys = self.site.argument_text(self.checker, index)?;
            let each = self.site.rewritten(self.checker, &[(index, key.to_owned())])?;
            return Some(format!("{{ [{key} in {keys}]: {each} }}[{keys}]"));
        }
        // An instance for `null` alone is of no use to anyone.
        if cases.len() > MOST_ALTERNATIVES || self.checker.has_part(target, Flags::NULLISH) {
            return None;
        }
        let each = |&case: &Ty| self.text_of(case).and_then(|text| self.site.rewritten(self.checker, &[(index, text)]));
        Some(cases.iter().map(each).collect::<Option<Vec<_>>>()?.join(" | "))
    }

    /// `Column<Row, unknown>` becomes a `Column<Row, Row[K]>` for each key, where the value is one of those.
    fn over_members(&mut self, index: usize, other: usize, key: &str) -> Option<String> {
        let (had, object) = (self.site.arguments[index].source, self.site.arguments[other].target);
        let mut props = self.checker.is(object, Flags::STRUCTURED).then(|| self.checker.shape(object).props())?;
        props.find(|&prop| self.checker.prop_type(prop) == had)?;
        let object = self.site.argument_text(self.checker, other).filter(|text| !text.contains(['|', '&']))?;
        let each = self.site.rewritten(self.checker, &[(index, format!("{object}[{key}]"))])?;
        Some(format!("{{ [{key} in keyof {object}]-?: {each} }}[keyof {object}]"))
    }

    /// Proposes the type arguments that the values have. `sites` are those of all the refusals that are known.
    pub fn as_given(&mut self, sites: &[&Site<'a>]) -> Option<Vec<Retyping<'a>>> {
        let (own, mut texts) = (self.site, Vec::new());
        for site in sites.iter().copied().filter(|it| it.written.is(&own.written)).chain([own]) {
            let differing = Some(site.differing(self.checker)).filter(|it| !self.is_passed_through(it))?;
            let given = |index: usize| {
                Some((index, argument_text(self.checker, own.written.file, site.arguments[index].source)?))
            };
            let changed = differing.into_iter().map(given).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())?;
            texts.extend(Some(site.rewritten(self.checker, &changed)?).filter(|text| !texts.contains(text)));
            if texts.len() > MOST_ALTERNATIVES {
                return None;
            }
        }
        Some(self.drafts("write the type that it is given:", Replacement::Text(texts.join(" | "))))
    }
}

/// A list whose items differ needs no annotation, and can be given to whatever takes each of them.
pub fn inferred(checker: &Checker, Receiver { file, annotation, .. }: &Receiver) -> Option<Proposal> {
    let is_list = |variable: &Variable| {
        variable.binding == Binding::Const
            && variable.ty.is_some_and(|ty| ty.span == annotation.span)
            && matches!(variable.value, Some(Expr { kind: ExprKind::Array([_, ..]), .. }))
    };
    let mut declarations = checker.binder.tree(*file).declarations.iter();
    let decl = declarations.find(|decl| matches!(decl.kind, DeclKind::Variable(variable) if is_list(variable)))?;
    let mut patch = Patch::new(*file);
    patch.replace(Span { start: decl.span.end, end: annotation.span.end }, "");
    Some(Proposal::new(format!("leave out the type of `{}`, so that each item keeps its own", decl.name), vec![patch]))
}
