//! Compares two function types parameter by parameter, and writes a wrapper that lets one be used as the other.

use serde::Serialize;

use super::{Assignability, OPERANDS, Operand, analyse_assignment};
use crate::bind::{FileId, Meaning};
use crate::error::Error;
use crate::relate::{Answer, Mode};
use crate::syntax::{Name, ScopeId};
use crate::types::{Checker, Flags, Kind, Parameters, Signature, Ty};

#[derive(Copy, Clone, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Relation {
    Same,
    Wider,
    Narrower,
    Unrelated,
}

#[derive(Serialize)]
struct Parameter {
    index: usize,
    relation: Relation,
    /// What the function takes there.
    #[serde(skip)]
    taken: Ty,
    /// What it would be given.
    #[serde(skip)]
    given: Ty,
}

#[derive(Serialize)]
pub struct WrapperAnalysis {
    #[serde(flatten)]
    assignability: Assignability,
    parameters: Vec<Parameter>,
    #[serde(skip_serializing_if = "Option::is_none")]
    code: Option<String>,
}

/// One of the two functions.
struct Function<'t, 'a> {
    text: &'t str,
    signature: Signature<'a>,
    parameters: Parameters<'a>,
}

/// One overload of the function that is to be wrapped.
struct Candidate<'t, 'a> {
    from: Function<'t, 'a>,
    parameters: Vec<Parameter>,
    can_wrap: bool,
}

/// `file` is the scope of the two types.
pub fn analyse_wrapper(checker: &mut Checker, file: FileId, operands: [Operand; 2]) -> Result<WrapperAnalysis, Error> {
    let [(from_type, from_text), (to_type, to_text)] = operands;
    let [found, wanted] = [0, 1].map(|side| overloads_of(checker, OPERANDS[side].0, operands[side]));
    let (found, wanted) = (found?, wanted?);
    let (signature, _) = checker.open_signature(wanted[wanted.len() - 1]);
    let to = Function { text: to_text, signature, parameters: checker.parameters(signature) };
    // Picks the overload with the fewest parameters to narrow. In a tie the last wins, as for `Parameters<F>`.
    let candidates = found.iter().rev().enumerate().map(|(from_end, &signature)| {
        let signature = checker.signature_in_context(signature, to.signature, Checker::is_assignable);
        let from = Function { text: from_text, signature, parameters: checker.parameters(signature) };
        let parameters = relate_parameters(checker, &from.parameters, &to.parameters);
        // A type with no name is written as `Parameters<F>[n]`, which is that of the last overload.
        let can_wrap = can_wrap(checker, &from, &to, &parameters)
            && (from_end == 0
                || parameters.iter().all(|it| !it.needs_narrowing() || is_nameable(checker, file, it.taken)));
        Candidate { from, parameters, can_wrap }
    });
    let help = |it: &Candidate| (!it.can_wrap, it.parameters.iter().filter(|it| it.needs_narrowing()).count());
    let Candidate { from, parameters, can_wrap } = candidates.min_by_key(help).expect("there is a signature");
    // A function that is written here has one signature and no properties.
    let code = (can_wrap && checker.only_signature(to_type).is_some())
        .then(|| write_wrapper(checker, file, &from, &to, &parameters));
    Ok(WrapperAnalysis { assignability: analyse_assignment(checker, from_type, to_type), parameters, code })
}

/// The call signatures of the type that an option holds. It is an error if there are none.
fn overloads_of<'a>(
    checker: &mut Checker<'a>,
    option: &str,
    (ty, text): Operand,
) -> Result<&'a [Signature<'a>], Error> {
    let calls = checker.apparent_shape(ty).calls;
    if calls.is_empty() {
        let problem = if checker.is(ty, Flags::HAS_OPAQUE) { "could not be resolved to one" } else { "is not one" };
        return Err(Error::Usage(format!("`{option}` must be a function type, and `{text}` {problem}")));
    }
    Ok(calls)
}

impl Parameter {
    fn needs_narrowing(&self) -> bool {
        matches!(self.relation, Relation::Narrower | Relation::Unrelated)
    }
}

fn relate_parameters<'a>(checker: &mut Checker<'a>, from: &Parameters<'a>, to: &Parameters<'a>) -> Vec<Parameter> {
    let count = if from.has_rest() { from.count().max(to.count()) } else { from.count() };
    let relate = |index| {
        let [taken, given] = [from, to].map(|list| checker.argument_type(list, index).unwrap_or(Ty::UNDEFINED));
        let is_unused = index >= to.count() && !to.has_rest() && index >= from.required;
        let mut fits = |a, b| {
            checker.is_assignable(a, b).and(|| checker.is_related(a, b, Mode::METHODS | Mode::CYCLES)) != Answer::No
        };
        let relation = match (is_unused || fits(given, taken), fits(taken, given)) {
            (true, true) => Relation::Same,
            (true, false) => Relation::Wider,
            (false, true) => Relation::Narrower,
            (false, false) => Relation::Unrelated,
        };
        Parameter { index, relation, taken, given }
    };
    (0..count).map(relate).collect()
}

/// Narrowing cannot supply an argument that is not passed, another `this`, or another result.
fn can_wrap<'a>(
    checker: &mut Checker<'a>,
    from: &Function<'_, 'a>,
    to: &Function<'_, 'a>,
    parameters: &[Parameter],
) -> bool {
    let [found, wanted] = [from, to].map(|it| checker.result(it.signature));
    let [this, given] =
        [from, to].map(|it| checker.this_parameter(it.signature).map(|(ty, _)| ty).filter(|&ty| ty != Ty::VOID));
    let is_spread = checker.unspread_rest(&from.parameters).or(checker.unspread_rest(&to.parameters)).is_some();
    (to.parameters.has_rest() || from.parameters.required <= to.parameters.count())
        && (wanted == Ty::VOID || checker.is_assignable(found, wanted) != Answer::No)
        && checker.predicate(to.signature).is_none()
        && this.is_none_or(|this| given.is_some_and(|given| checker.is_assignable(given, this) != Answer::No))
        && !parameters.iter().any(|it| {
            it.needs_narrowing()
                && (is_spread || [it.taken, it.given].iter().any(|&ty| checker.is(ty, Flags::HAS_PARAM)))
        })
}

fn write_wrapper<'a>(
    checker: &mut Checker<'a>,
    file: FileId,
    from: &Function<'_, 'a>,
    to: &Function<'_, 'a>,
    parameters: &[Parameter],
) -> String {
    let (taken, given) = (&from.parameters, &to.parameters);
    let named = match (taken.has_rest(), given.has_rest()) {
        (true, true) => taken.fixed.len().max(given.fixed.len()),
        (true, false) => given.fixed.len(),
        (false, true) => taken.fixed.len(),
        (false, false) => taken.fixed.len().min(given.fixed.len()),
    };
    let uses_this = checker.this_parameter(from.signature).is_some_and(|(this, _)| this != Ty::VOID);
    let [wrap, function, input_name, wrapper] =
        ["wrap", "fn", "input", "wrapper"].map(|name| unused_name(checker, file, name));
    let [parameters_of, object] = ["Parameters", "Object"].map(|name| {
        let is_hidden = checker.binder.tree(file).named(ScopeId::FILE, Name::new(name)).next().is_some();
        if is_hidden { format!("globalThis.{name}") } else { name.to_owned() }
    });
    let mut header = vec![format!("{function}: {}", from.text)];
    let (mut inputs, mut arguments) = (Vec::new(), Vec::from_iter(uses_this.then(|| "this".to_owned())));
    for parameter in &parameters[..named + usize::from(taken.has_rest() && given.has_rest())] {
        let index = parameter.index;
        let narrow = unused_name(checker, file, &format!("narrow{index}"));
        inputs.push(if index < named { format!("arg{index}") } else { "...rest".to_owned() });
        arguments.push(match parameter.needs_narrowing() {
            false => inputs[index].clone(),
            true if index < named => format!("{narrow}(arg{index})"),
            true => format!("...rest.map((item) => {narrow}(item))"),
        });
        if parameter.needs_narrowing() {
            let spell = |(function, ty): (&Function, Ty)| match is_nameable(checker, file, ty) {
                true => checker.display(ty),
                false => format!("{parameters_of}<{}>[{index}]", function.text),
            };
            let [output, input] = [(from, parameter.taken), (to, parameter.given)].map(spell);
            header.push(format!("{narrow}: ({input_name}: {input}) => {output}"));
        }
    }
    let header: String = header.iter().map(|parameter| format!("  {parameter},\n")).collect();
    let (inputs, arguments) = (inputs.join(", "), arguments.join(", "));
    let (callee, to) = (if uses_this { format!("{function}.call") } else { function.clone() }, to.text);
    // Types do not tell a function's `length`, by which some callers choose what to pass.
    let body = format!(
        "  const {wrapper}: {to} = function ({inputs}) {{\n    return {callee}({arguments})\n  }}\n  \
         return {object}.defineProperty({wrapper}, 'length', {{ value: {function}.length }})\n"
    );
    format!("export function {wrap}(\n{header}): {to} {{\n{body}}}\n")
}

/// `wanted`, with as many `_` after it as it takes to differ from all that the file can see or exports. A name in the
/// wrapper's header would otherwise hide the one that a `typeof` in the two types means, or be declared twice.
fn unused_name(checker: &mut Checker, file: FileId, wanted: &str) -> String {
    let binder = &mut checker.binder;
    let module = binder.module_symbol(file);
    let exports = binder.exports(module);
    let mut text = wanted.to_owned();
    loop {
        let name = Name::new(&text);
        let is_declared = binder.tree(file).named(ScopeId::FILE, name).next().is_some();
        let is_global = binder.global(name, Meaning::VALUE).is_some_and(|symbol| !symbol.is_unresolved());
        if !is_declared && !is_global && exports.iter().all(|(exported, _)| *exported != name) {
            return text;
        }
        text.push('_');
    }
}

/// Whether the way in which the type is displayed is complete, and means the same in the file.
fn is_nameable(checker: &mut Checker, file: FileId, ty: Ty) -> bool {
    let symbol = match (checker.alias(ty), checker.kind(ty)) {
        (Some(alias), _) => Some(alias.symbol).filter(|_| alias.arguments.is_empty()),
        (_, Kind::Instance(symbol, [])) => Some(symbol),
        (_, Kind::Union(members)) => {
            return members.len() <= 4 && members.iter().all(|&member| is_nameable(checker, file, member));
        }
        _ => {
            return ty == Ty::UNKNOWN
                || (checker.is(ty, Flags::PRIMITIVE)
                    && !checker.is(ty, Flags::ENUM | Flags::UNIQUE_SYMBOL | Flags::PATTERN));
        }
    };
    symbol.is_some_and(|symbol| {
        checker.binder.lookup(file, ScopeId::FILE, checker.binder.symbol(symbol).name, Meaning::TYPE) == Some(symbol)
    })
}
