//! Proposes cures for a function whose parameter type is narrower than what it may be called with.

use super::patch::{Patch, on_one_line, requote, type_text, unused_name, words};
use super::{Case, Proposal, is_editable, surely_fits, walk, whole_file};
use crate::bind::{FileId, Meaning};
use crate::flow::Parent;
use crate::relate::Mode;
use crate::report::NarrowParameter;
use crate::syntax::{Decl, DeclKind, ExprKind, Function, Name, Node, Parameter, ScopeId, Span};
use crate::types::{Checker, Flags, Kind, Ty};

const WRAPPER: &str = "contravariantWrapper";
/// The modules that export the wrapper.
const WRAPPER_MODULES: [&str; 2] = ["ts-variance/wrapper", "ts-variance"];
/// How many tests one guard may join with `&&`.
const MOST_TESTS: usize = 4;

/// A list of variants for each kind of cure, best first.
pub fn propose<'a>(checker: &mut Checker<'a>, case: &Case<'_, 'a>) -> Vec<Vec<Proposal>> {
    let Some(narrow) = case.mismatch.refused.parameter else { return Vec::new() };
    let mut widened = Vec::new();
    if let Some((function, parameter)) = own_function(checker, narrow) {
        if let Some((patch, message)) = widen(checker, narrow, parameter) {
            widened.extend(Proposal::new(checker, message, patch, Some((narrow.file, function.span.end))));
        }
        widened.extend(widen_and_guard(checker, narrow, function, parameter));
    }
    vec![widened, Vec::from_iter(wrap(checker, case, narrow))]
}

fn own_function<'a>(checker: &Checker<'a>, narrow: NarrowParameter) -> Option<(&'a Function<'a>, &'a Parameter<'a>)> {
    let mut found = None;
    walk(checker, narrow.file, is_editable(checker, narrow.file).then(|| whole_file(checker, narrow.file))?, |node| {
        if let Node::Function(function) = node
            && let Some(parameter) = function.parameters.iter().find(|it| it.span == narrow.span)
        {
            found = Some((function, parameter)).filter(|_| function.body.is_some() && !parameter.rest);
        }
    });
    found
}

/// The patch that widens the parameter's type, and the message that describes it.
fn widen(checker: &mut Checker, narrow: NarrowParameter, parameter: &Parameter) -> Option<(Patch, String)> {
    let text = type_text(checker, narrow.file, narrow.given)?;
    let name =
        if parameter.name.text().is_empty() { "the parameter".to_owned() } else { format!("`{}`", parameter.name) };
    let mut patch = Patch::new(narrow.file);
    patch.replace(parameter.ty?.span, &text);
    Some((patch, format!("widen {name} to `{text}`")))
}

fn widen_and_guard(
    checker: &mut Checker,
    narrow: NarrowParameter,
    function: &Function,
    parameter: &Parameter,
) -> Option<Proposal> {
    let name = Some(parameter.name.text()).filter(|name| !name.is_empty())?;
    let (guard, (mut patch, widened)) =
        (guard(checker, narrow.file, narrow, name)?, widen(checker, narrow, parameter)?);
    let text = checker.binder.source(narrow.file).text();
    let head = function.result.map_or(function.parameters.last()?.span.end, |result| result.span.end);
    let rest = Span { start: head, ..function.span }.of(text);
    if function.body?.is_concise {
        let value = rest[rest.find("=>")? + 2..].trim_start();
        // A line break after `return` would end the statement.
        (!value.starts_with('/')).then_some(())?;
        patch.insert(function.span.end - value.len() as u32, format!("{{ {guard}; return "));
        patch.insert(function.span.end, " }");
    } else {
        let open = rest.find('{')? + 1;
        let gap = &rest[open..rest.len() - rest[open..].trim_start().len()];
        let end = if gap.contains('\n') && !rest.lines().any(|line| line.ends_with(';')) { "" } else { ";" };
        let end = if rest[open..].trim_start().starts_with(['(', '[', '`']) { ";" } else { end };
        patch.insert(head + open as u32, format!("{gap}{guard}{end}"));
    }
    let message = format!("{widened}, and throw where it is not `{}`", checker.display(narrow.taken));
    Proposal::new(checker, message, patch, Some((narrow.file, function.span.end)))
}

/// Leaves the function as it is, and checks the argument on the way to it.
fn wrap<'a>(checker: &mut Checker<'a>, case: &Case<'_, 'a>, narrow: NarrowParameter) -> Option<Proposal> {
    let (file, value) = (case.value.file, case.value.expr);
    let code = value.span.of(checker.binder.source(file).text());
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
    Proposal::new(checker, message, patch, None)
}

/// A statement that throws unless `name` has the narrow type. `None` if that type cannot be tested for at run time.
fn guard(checker: &mut Checker, file: FileId, narrow: NarrowParameter, name: &str) -> Option<String> {
    let given = checker.alternatives(narrow.given);
    let unwanted: Vec<Ty> =
        given.iter().copied().filter(|&it| !surely_fits(checker, it, narrow.taken, Mode::COMPILER)).collect();
    let mut tests: Vec<String> = if unwanted.iter().all(|&it| checker.is(it, Flags::NULLISH)) {
        unwanted.iter().map(|&it| format!("{name} === {}", checker.display(it))).collect()
    } else {
        let cases = checker.alternatives(narrow.taken).iter().map(|&case| is_not(checker, file, narrow, case, name));
        let mut tests = cases.collect::<Option<Vec<_>>>()?;
        tests.dedup();
        (tests.len() <= MOST_TESTS).then_some(())?;
        vec![tests.join(" && ")]
    };
    tests.sort_unstable();
    let expected = serde_json::Value::from(format!("expected {}", checker.display(narrow.taken).replace('"', "")));
    Some(requote(checker, file, format!("if ({}) throw new TypeError({expected})", tests.join(" || "))))
}

/// The test that `name` is not of the type `case`.
fn is_not(checker: &mut Checker, file: FileId, narrow: NarrowParameter, case: Ty, name: &str) -> Option<String> {
    let is_whole_boolean = [Ty::TRUE, Ty::FALSE].iter().all(|it| checker.alternatives(narrow.taken).contains(it));
    let has_value = |decl: &Decl| matches!(decl.kind, DeclKind::Class(_) | DeclKind::Variable(_));
    match checker.view(case) {
        Kind::Boolean(_) if is_whole_boolean => Some(format!("typeof {name} !== \"boolean\"")),
        Kind::String | Kind::Number | Kind::BigInt | Kind::Symbol => {
            Some(format!("typeof {name} !== \"{}\"", checker.display(case)))
        }
        _ if checker.is(case, Flags::LITERAL | Flags::NULLISH) => Some(format!("{name} !== {}", checker.display(case))),
        Kind::Instance(symbol, _) if checker.binder.declarations(symbol).iter().any(|(_, it)| has_value(it)) => {
            let class = checker.binder.symbol(symbol).name;
            let is_value = checker.binder.lookup(file, ScopeId::FILE, class, Meaning::VALUE) == Some(symbol)
                && !is_type_import(checker, file, class);
            is_value.then(|| format!("!({name} instanceof {class})"))
        }
        // A member of a discriminated union is recognised by its tag.
        _ => checker.shape(case).props().find_map(|prop| {
            let tag = checker.prop_type(prop);
            let is_plain = prop.name.text().chars().all(char::is_alphanumeric);
            (is_plain && checker.is(tag, Flags::LITERAL) && checker.is(narrow.given, Flags::UNION))
                .then(|| format!("{name}.{} !== {}", prop.name, checker.display(tag)))
        }),
    }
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
