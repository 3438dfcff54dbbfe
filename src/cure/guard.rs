//! Proposes cures that change what the program does, for a function that needs more than it may be given: a filter on
//! the list that it is applied to, or a test that throws.

use super::case::Case;
use super::inputs::Input;
use super::patch::{Patch, on_one_line, requote, type_text, unused_name, words};
use super::search::Proposal;
use super::{code_at, expressions_in, surely_fits, whole_file};
use crate::bind::{FileId, Meaning, SymbolId};
use crate::dataflow::Reading;
use crate::flow::{Parent, property_named};
use crate::relate::Mode;
use crate::report::NarrowParameter;
use crate::rules::is_seen_to_fail;
use crate::syntax::{Decl, DeclKind, Expr, ExprKind, Literal, Name, ScopeId, Span, Stmt};
use crate::types::{Checker, Flags, Kind, Known, Ty};

const WRAPPER: &str = "contravariantWrapper";
/// The modules that export the wrapper.
const WRAPPER_MODULES: [&str; 2] = ["ts-variance/wrapper", "ts-variance"];
/// How many tests one guard may join with `&&`.
const MOST_TESTS: usize = 4;
/// The methods of an array that may as well be given only some of its items.
const FILTERABLE: [&str; 6] = ["map", "flatMap", "forEach", "filter", "find", "some"];
/// How the names of functions that take a listener off again start.
const REMOVERS: [&str; 6] = ["remove", "off", "un", "delete", "detach", "disconnect"];

/// In `shapes.map(size)`, leaves out the items that `size` does not take.
pub fn filter<'a>(checker: &mut Checker<'a>, case: &Case<'a>) -> Option<Proposal> {
    let (file, value, narrow) = (case.file, case.value?.expr, case.refused.parameter?);
    let Parent::Expr(whole) = checker.typer(file).graph().parent(value) else { return None };
    let call = whole.call().filter(|it| it.arguments.first().is_some_and(|it| it.id == value.id))?;
    let ExprKind::Member(method) = call.callee.bare().kind else { return None };
    let (list, function) = (checker.typer(file).present_type_of(&method.object), checker.typer(file).type_of(value));
    let Kind::Instance(symbol, _) = checker.view(list) else { return None };
    let is_array = checker.is_known(symbol, Known::Array) || checker.is_known(symbol, Known::ReadonlyArray);
    // A function that takes the index too would get other numbers.
    let signature =
        checker.only_signature(function).filter(|_| is_array && FILTERABLE.contains(&method.name.text()))?;
    (checker.parameters(signature).count() == 1).then_some(())?;
    let taken = type_text(checker, file, narrow.taken)?;
    let test = Test::of(checker, file, narrow, "item")?.holding();
    let test = requote(checker, file, test);
    let mut patch = Patch::new(file);
    patch.insert(method.name_span.start, format!("filter((item): item is {taken} => {test})."));
    Some(Proposal::new(format!("filter the list first, to leave out what is not `{taken}`"), vec![patch]))
}

/// The narrow parameter of a function that is not seen to be given a value for which a guard would throw.
fn guardable<'a>(checker: &mut Checker<'a>, case: &Case<'a>, reading: &mut Reading) -> Option<NarrowParameter> {
    let (narrow, value) = (case.refused.parameter?, case.value?);
    Test::of(checker, case.file, narrow, "")?;
    let (is_seen, read) = is_seen_to_fail(checker, case.file, value.expr, *case.refused.way.first()?);
    reading.add(read);
    (!is_seen).then_some(narrow)
}

pub fn widen_and_guard<'a>(checker: &mut Checker<'a>, case: &Case<'a>, reading: &mut Reading) -> Option<Proposal> {
    let own = case.refused.parameter.and_then(|it| Input::at(checker, (it.file, it.span)))?;
    let Input { file, function, parameter } = own;
    let (name, body) = (Some(parameter.name.text()).filter(|it| !it.is_empty() && !parameter.rest)?, function.body?);
    let narrow = guardable(checker, case, reading)?;
    let (guard, given) = (guard(checker, file, narrow, name)?, type_text(checker, file, narrow.given)?);
    let mut patch = Patch::new(file);
    patch.replace(parameter.ty?.span, &given);
    let head = function.result.map_or(function.parameters.last()?.span.end, |result| result.span.end);
    let rest = code_at(checker, file, Span { start: head, ..function.span });
    if body.is_concise {
        let value = rest[rest.find("=>")? + 2..].trim_start();
        // A line break after `return` would end the statement.
        (!value.starts_with('/')).then_some(())?;
        patch.insert(function.span.end - value.len() as u32, format!("{{ {guard}; return "));
        patch.insert(function.span.end, " }");
    } else {
        let open = rest.find('{')? + 1;
        let gap = &rest[open..rest.len() - rest[open..].trim_start().len()];
        // A directive such as `'use server'` counts only at the very start of a body.
        let directive = |statement: &Stmt| match statement {
            Stmt::Expr(Expr { kind: ExprKind::Literal(Literal::String(_)), span, .. }) => {
                Some((span.end - head) as usize)
            }
            _ => None,
        };
        let last = body.statements.iter().map_while(directive).last();
        let at = last.map_or(open, |end| end + usize::from(rest[end..].starts_with(';')));
        let is_bare = gap.contains('\n') && !rest.lines().any(|line| line.ends_with(';'));
        let end = if is_bare && !rest[at..].trim_start().starts_with(['(', '[', '`']) { "" } else { ";" };
        let start = if is_bare || last.is_none_or(|end| end < at) { "" } else { ";" };
        patch.insert(head + at as u32, format!("{start}{gap}{guard}{end}"));
    }
    let message =
        format!("widen {} to `{given}`, and throw where it is not `{}`", own.label(), checker.display(narrow.taken));
    Some(Proposal { widened: vec![(file, function.span.end)], ..Proposal::new(message, vec![patch]) })
}

/// Whether the file takes the function off somewhere as a listener, which works only if that is the very same function.
fn is_removed_somewhere<'a>(checker: &Checker<'a>, file: FileId, code: &str) -> bool {
    let calls = expressions_in(checker, file, whole_file(checker, file)).into_iter().filter_map(Expr::call);
    calls.filter(|call| call.arguments.iter().any(|it| code_at(checker, file, it.span) == code)).any(|call| {
        let callee = call.callee.bare();
        let name = property_named(callee).map_or(code_at(checker, file, callee.span), |it| it.text());
        REMOVERS.iter().any(|start| name.starts_with(start))
    })
}

/// Leaves the function as it is, and checks the argument on the way to it.
pub fn wrap<'a>(checker: &mut Checker<'a>, case: &Case<'a>, reading: &mut Reading) -> Option<Proposal> {
    let (file, value) = (case.file, case.value?.expr);
    let code = Some(code_at(checker, file, value.span)).filter(|code| !is_removed_somewhere(checker, file, code))?;
    let narrow = guardable(checker, case, reading)?;
    let ty = checker.typer(file).type_of(value);
    let signature = checker.only_signature(ty)?;
    let list = Some(checker.parameters(signature)).filter(|list| !list.has_rest())?;
    let position = (0..list.count()).find(|&at| list.written_at(at).is_some_and(|(_, it)| it.span == narrow.span))?;
    let wanted = |at| if at == position { "input".to_owned() } else { format!("argument{}", at + 1) };
    let names: Vec<String> = (0..list.count()).map(|at| unused_name(&[&wanted(at)], code)).collect();
    let (name, guard) = (&names[position], guard(checker, file, narrow, &names[position])?);
    let has_wrapper =
        WRAPPER_MODULES.iter().any(|module| checker.binder.module(file, module).is_some_and(|it| !it.is_unresolved()));
    let (text, how) = match value.kind {
        _ if has_wrapper && names.len() == 1 => {
            let given = type_text(checker, file, narrow.given)?;
            let text = format!("{WRAPPER}({code}, ({name}: {given}) => {{ {guard}; return {name} }})");
            (text, format!("with `{WRAPPER}`, and a check"))
        }
        ExprKind::Name(..) | ExprKind::Member(_) => {
            (format!("({0}) => {{ {guard}; return {code}({0}) }}", names.join(", ")), "in a function".to_owned())
        }
        _ => return None,
    };
    // In `{ onPick }` the value is its own key.
    let is_shorthand =
        matches!(checker.typer(file).graph().parent(value), Parent::Member(_, member) if member.key_span == value.span);
    let mut patch = Patch::new(file);
    patch.replace(value.span, if is_shorthand { format!("{code}: {text}") } else { text });
    let subject =
        if matches!(value.kind, ExprKind::Function(_)) { "it".to_owned() } else { format!("`{}`", on_one_line(code)) };
    let message =
        format!("wrap {subject} {how} that throws where the argument is not `{}`", checker.display(narrow.taken));
    Some(Proposal::new(message, vec![patch]))
}

/// A statement that throws unless `name` has the narrow type.
fn guard(checker: &mut Checker, file: FileId, narrow: NarrowParameter, name: &str) -> Option<String> {
    let test = Test::of(checker, file, narrow, name)?.failing();
    let expected = serde_json::Value::from(format!("expected {}", checker.display(narrow.taken).replace('"', "")));
    Some(requote(checker, file, format!("if ({test}) throw new TypeError({expected})")))
}

/// One comparison, as it is written when it holds and when it does not.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Comparison {
    holds: String,
    fails: String,
}

impl Comparison {
    fn equal(left: &str, right: &str) -> Self {
        Self { holds: format!("{left} === {right}"), fails: format!("{left} !== {right}") }
    }
}

/// How to tell at run time whether a value has the narrow type.
enum Test {
    OneOf(Vec<Comparison>),
    NoneOf(Vec<Comparison>),
}

impl Test {
    /// `None` if the type cannot be tested for.
    fn of(checker: &mut Checker, file: FileId, narrow: NarrowParameter, name: &str) -> Option<Self> {
        let mut unwanted = checker.alternatives(narrow.given).to_vec();
        unwanted.retain(|&it| !surely_fits(checker, it, narrow.taken, Mode::COMPILER));
        if unwanted.iter().all(|&it| checker.is(it, Flags::NULLISH)) {
            let mut all: Vec<_> = unwanted.iter().map(|&it| Comparison::equal(name, &checker.display(it))).collect();
            all.sort_unstable();
            return Some(Self::NoneOf(all));
        }
        let cases = checker.alternatives(narrow.taken).iter().map(|&case| is_of(checker, file, narrow, case, name));
        let mut all = cases.collect::<Option<Vec<_>>>()?;
        all.dedup();
        (all.len() <= MOST_TESTS).then_some(Self::OneOf(all))
    }

    fn holding(&self) -> String {
        match self {
            Self::OneOf(all) => any_holds(all),
            Self::NoneOf(all) => all_fail(all),
        }
    }

    fn failing(&self) -> String {
        match self {
            Self::OneOf(all) => all_fail(all),
            Self::NoneOf(all) => any_holds(all),
        }
    }
}

fn any_holds(all: &[Comparison]) -> String {
    all.iter().map(|it| it.holds.as_str()).collect::<Vec<_>>().join(" || ")
}

fn all_fail(all: &[Comparison]) -> String {
    all.iter().map(|it| it.fails.as_str()).collect::<Vec<_>>().join(" && ")
}

/// The comparison which shows that `name` is of the type `case`.
fn is_of(checker: &mut Checker, file: FileId, narrow: NarrowParameter, case: Ty, name: &str) -> Option<Comparison> {
    let is_whole_boolean = [Ty::TRUE, Ty::FALSE].iter().all(|it| checker.alternatives(narrow.taken).contains(it));
    let has_value = |decl: &Decl| matches!(decl.kind, DeclKind::Class(_) | DeclKind::Variable(_));
    let type_of = format!("typeof {name}");
    match checker.view(case) {
        Kind::Boolean(_) if is_whole_boolean => Some(Comparison::equal(&type_of, "\"boolean\"")),
        Kind::String | Kind::Number | Kind::BigInt | Kind::Symbol => {
            Some(Comparison::equal(&type_of, &format!("\"{}\"", checker.display(case))))
        }
        _ if checker.is(case, Flags::LITERAL | Flags::NULLISH) => {
            Some(Comparison::equal(name, &literal(checker, file, case)?))
        }
        Kind::Instance(symbol, _) if checker.binder.declarations(symbol).iter().any(|(_, it)| has_value(it)) => {
            let holds = format!("{name} instanceof {}", value_name(checker, file, symbol)?);
            Some(Comparison { fails: format!("!({holds})"), holds })
        }
        // A member of a discriminated union is recognised by its tag.
        _ => checker.shape(case).props().find_map(|prop| {
            let tag = checker.prop_type(prop);
            let is_plain = prop.name.text().chars().all(char::is_alphanumeric);
            (is_plain && checker.is(tag, Flags::LITERAL) && checker.is(narrow.given, Flags::UNION)).then_some(())?;
            Some(Comparison::equal(&format!("{name}.{}", prop.name), &literal(checker, file, tag)?))
        }),
    }
}

/// The one value of a literal type, as code.
fn literal(checker: &mut Checker, file: FileId, ty: Ty) -> Option<String> {
    if let Kind::EnumMember(symbol, ..) = checker.kind(ty) {
        value_name(checker, file, symbol)?;
    }
    Some(checker.display(ty))
}

/// The name of a class or an enum, if code in `file` can use it as a value.
fn value_name<'a>(checker: &mut Checker<'a>, file: FileId, symbol: SymbolId) -> Option<Name<'a>> {
    let name = checker.binder.symbol(symbol).name;
    let is_in_scope = checker.binder.lookup(file, ScopeId::FILE, name, Meaning::VALUE) == Some(symbol);
    (is_in_scope && !is_type_import(checker, file, name)).then_some(name)
}

/// Whether `import type` or `type Name` keeps the name from being used as a value.
fn is_type_import(checker: &Checker, file: FileId, name: Name) -> bool {
    let (tree, text) = (checker.binder.tree(file), checker.binder.source(file).text());
    let decls = tree.named(ScopeId::FILE, name).map(|id| tree.decl(id));
    decls.filter(|decl| matches!(decl.kind, DeclKind::Link(_))).any(|decl| {
        let before = &text[..decl.span.start as usize];
        let [statement, item] = [before.rfind("import"), before.rfind([',', '{'])].map(|at| &before[at.unwrap_or(0)..]);
        [statement.split('{').next().unwrap_or(""), item].iter().any(|part| words(part).any(|word| word == "type"))
    })
}
