//! Proposes to replace the generic type in the receiver's annotation with another that accepts the value.

use super::patch::{Patch, on_one_line, requote, type_text, unused_name};
use super::receiver::{Receiver, Role, is_exported};
use super::written::Site;
use super::{Case, Proposal, expressions_in, surely_fits};
use crate::bind::SymbolId;
use crate::explain::{Instance, base_types};
use crate::flow::property_named;
use crate::relate::{Mode, Pair};
use crate::syntax::{Binding, DeclKind, Expr, ExprKind, Modifiers, Name, Span, Variable};
use crate::types::{Checker, Flags, Ty};

/// A type that lists more members than this is too tied to today's body to be worth writing.
const MOST_PICKED: usize = 6;
/// A type that lacks more members than this is no longer one that code written for the whole type would take.
const MOST_OMITTED: usize = 3;
const MOST_BASES: usize = 2;
const MOST_ALTERNATIVES: usize = 4;

struct Replacer<'r, 'a> {
    checker: &'r mut Checker<'a>,
    receiver: &'r Receiver<'a>,
    site: &'r Site<'a>,
}

/// A list of variants for each kind of cure, best first. `sites` are those of all refusals in the file.
pub fn propose<'a>(checker: &mut Checker<'a>, case: &Case<'_, 'a>, sites: &[&Site<'a>]) -> Vec<Vec<Proposal>> {
    let (Some(receiver), Some(site)) = (&case.receiver, &case.site) else { return Vec::new() };
    // Without its body, there is no telling what a function needs of the value.
    if matches!(receiver.role, Role::Parameter(callee) if callee.function.body.is_none()) {
        return Vec::new();
    }
    let mut replacer = Replacer { checker, receiver, site };
    vec![
        replacer.bases(),
        replacer.picked().into_iter().chain(replacer.omitted()).collect(),
        Vec::from_iter(replacer.with_never()),
        replacer.unions(),
        Vec::from_iter(replacer.as_given(sites).into_iter().chain(replacer.inferred())),
    ]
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

impl<'a> Replacer<'_, 'a> {
    /// `how` goes before the new type in the message.
    fn proposal(&mut self, how: &str, text: String) -> Option<Proposal> {
        let (checker, written) = (&mut *self.checker, &self.site.written);
        let code = checker.binder.source(written.file).text();
        let is_operand = code[written.node.span.end as usize..].trim_start().starts_with(['[', '&'])
            || code[..written.node.span.start as usize].trim_end().ends_with('&');
        let mut patch = Patch::new(written.file);
        patch
            .replace(written.node.span, if is_operand && is_union(&text) { format!("({text})") } else { text.clone() });
        patch.redefine(checker, written.route.iter().map(|(_, at)| *at));
        let is_shared =
            self.receiver.is_shared || written.route.iter().any(|(_, at)| is_exported(checker, at.file, at.id));
        let message = format!("{how} `{}`{}", on_one_line(&text), caveat(is_shared));
        let widened = match self.receiver.role {
            Role::Parameter(callee) if written.file == self.receiver.file => {
                Some((written.file, callee.function.span.end))
            }
            _ => None,
        };
        Proposal::new(checker, message, patch, widened)
    }

    /// Whether the types also fit with methods compared strictly, so that no cure merely hides an input in a method.
    fn is_safe(&mut self, source: Ty, target: Ty) -> bool {
        surely_fits(self.checker, source, target, Mode::COMPILER)
            && surely_fits(self.checker, source, target, Mode::METHODS | Mode::CYCLES)
    }

    fn text_of(&mut self, ty: Ty) -> Option<String> {
        type_text(self.checker, self.site.written.file, ty)
    }

    fn bases(&mut self) -> Vec<Proposal> {
        let Pair { source, target } = self.site.types;
        let mut proposals = Vec::new();
        for base in base_types(self.checker, target) {
            // A base type without type arguments says nothing about what the value holds.
            let Some(Instance { symbol, arguments }) = Instance::of(self.checker, base) else { continue };
            let had = Instance::arguments_as(self.checker, source, symbol, arguments);
            let had = self.checker.apply(symbol, &had, None);
            if proposals.len() < MOST_BASES && had != base && self.is_safe(had, base) {
                let text = self.base_text(symbol, base, arguments);
                proposals.extend(text.and_then(|text| self.proposal("use the base type that only reads:", text)));
            }
        }
        proposals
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

    /// The members that the receiver's code reads from any value of the type.
    fn used_members(&mut self) -> Vec<Name<'a>> {
        let (file, mut names) = (self.receiver.file, Vec::new());
        let written = self.site.written.ty(self.checker);
        for expr in expressions_in(self.checker, file, self.receiver.scope(self.checker)) {
            if let Some((object, name)) =
                expr.object().zip(property_named(expr)).filter(|(_, name)| !names.contains(name))
            {
                let holder = self.checker.typer(file).type_of(object);
                names.extend((self.checker.without(holder, Flags::NULLISH) == written).then_some(name));
            }
        }
        names
    }

    /// `None` for a member that only one of the two types has, or that code outside them cannot name.
    fn is_safe_member(&mut self, name: Name<'a>) -> Option<bool> {
        let Pair { source, target } = self.site.types;
        let (found, wanted) = (self.checker.property(source, name)?, self.checker.shape(target).get(name)?);
        let is_public = !wanted.has(Modifiers::PRIVATE) && !wanted.has(Modifiers::PROTECTED);
        let [found, wanted] = [found, wanted].map(|prop| self.checker.prop_type(prop));
        is_public.then(|| self.is_safe(found, wanted))
    }

    fn with_keys(&mut self, utility: &str, names: &[Name<'a>]) -> String {
        let keys: Vec<String> = names.iter().map(|name| serde_json::Value::from(name.text()).to_string()).collect();
        let keys = requote(self.checker, self.site.written.file, keys.join(" | "));
        format!("{utility}<{}, {keys}>", self.site.text(self.checker))
    }

    fn picked(&mut self) -> Option<Proposal> {
        let names = if matches!(self.receiver.role, Role::Result) { Vec::new() } else { self.used_members() };
        if !(1..=MOST_PICKED).contains(&names.len())
            || !names.iter().all(|&name| self.is_safe_member(name) == Some(true))
        {
            return None;
        }
        let text = self.with_keys("Pick", &names);
        self.proposal("ask only for the members that are used:", text)
    }

    fn omitted(&mut self) -> Option<Proposal> {
        // Of a union, `Omit` keeps only what all members have.
        let target = Some(self.site.types.target).filter(|&ty| !self.checker.is(ty, Flags::UNION))?;
        let shape = Some(self.checker.shape(target)).filter(|shape| !shape.is_callable())?;
        let is_input = |name: &Name<'a>| self.is_safe_member(*name) == Some(false);
        let names: Vec<Name> = shape.props().map(|prop| prop.name).filter(is_input).take(MOST_OMITTED + 1).collect();
        if !(1..=MOST_OMITTED).contains(&names.len()) || names.len() == shape.props().len() {
            return None;
        }
        let text = self.with_keys("Omit", &names);
        self.proposal("leave out what takes the value in:", text)
    }

    fn with_never(&mut self) -> Option<Proposal> {
        let differing = self.site.differing(self.checker);
        let widest = instance_with(self.checker, self.site, &differing, Ty::NEVER);
        if differing.is_empty() || !self.is_safe(self.site.types.source, widest) {
            return None;
        }
        let changed: Vec<_> = differing.into_iter().map(|index| (index, "never".to_owned())).collect();
        let text = self.site.rewritten(self.checker, &changed)?;
        self.proposal("nothing is passed in here, so write `never` for the input:", text)
    }

    /// Proposes a union with one instance for each case, in place of one instance whose argument is a union.
    fn unions(&mut self) -> Vec<Proposal> {
        let [index] = self.site.differing(self.checker)[..] else { return Vec::new() };
        let key = unused_name(&["K", "Key"], &self.site.text(self.checker));
        let mut texts = Vec::from_iter(self.over_own_cases(index, &key));
        for other in (0..self.site.arguments.len()).filter(|&other| other != index) {
            texts.extend(self.over_members(index, other, &key));
        }
        let proposals =
            texts.into_iter().filter_map(|text| self.proposal("use a union, with a member for each case:", text));
        // The union need not take all that the one instance did.
        proposals.map(|proposal| Proposal { widened: None, ..proposal }).collect()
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

    /// A list whose items differ needs no annotation, and can be given to whatever takes each of them.
    fn inferred(&mut self) -> Option<Proposal> {
        let Receiver { file, annotation, is_shared, .. } = *self.receiver;
        let decl = self.checker.binder.tree(file).declarations.iter().find(|decl| {
            matches!(decl.kind, DeclKind::Variable(&Variable { ty: Some(ty), value: Some(Expr { kind: ExprKind::Array([_, ..]), .. }), binding: Binding::Const })
                if ty.span == annotation.span)
        })?;
        let mut patch = Patch::new(file);
        patch.replace(Span { start: decl.span.end, end: annotation.span.end }, "");
        let message =
            format!("leave out the type of `{}`, so that each item keeps its own{}", decl.name, caveat(is_shared));
        Proposal::new(self.checker, message, patch, None)
    }

    /// Proposes the type arguments that the values have. A parameter is left alone, since it may have other callers.
    fn as_given(&mut self, sites: &[&Site<'a>]) -> Option<Proposal> {
        if matches!(self.receiver.role, Role::Parameter(_)) {
            return None;
        }
        let mut texts = Vec::new();
        for site in sites.iter().filter(|site| std::ptr::eq(site.written.node, self.site.written.node)) {
            let differing = site.differing(self.checker);
            let given =
                |index: usize| Some((index, type_text(self.checker, site.written.file, site.arguments[index].source)?));
            let changed = differing.into_iter().map(given).collect::<Option<Vec<_>>>().filter(|it| !it.is_empty())?;
            texts.extend(Some(site.rewritten(self.checker, &changed)?).filter(|text| !texts.contains(text)));
            if texts.len() > MOST_ALTERNATIVES {
                return None;
            }
        }
        self.proposal("write the type that it is given:", texts.join(" | "))
    }
}

fn caveat(is_shared: bool) -> &'static str {
    if is_shared { " (uses in other files were not checked)" } else { "" }
}

/// Whether the text of a type has a `|` outside all brackets.
fn is_union(text: &str) -> bool {
    let mut depth = 0;
    text.replace("=>", "").chars().any(|c| {
        depth += i32::from("<{[(".contains(c)) - i32::from(">}])".contains(c));
        c == '|' && depth == 0
    })
}
