//! Adds the imports that the new text of a patch needs, and removes those that it leaves unused.

use memchr::memmem;

use super::patch::{Patch, requote, words};
use crate::bind::{FileId, Meaning};
use crate::syntax::{DEFAULT, DeclKind, Name, ScopeId, Span, Visibility, is_name_part};
use crate::types::Checker;

/// One of the names in `import { a, b as c } from "module"`.
struct Import<'a> {
    module: &'a str,
    name: &'a str,
    /// The span of the item, including any `type` before it and `as` after it.
    span: Span,
    /// From `import` to the end of its line.
    statement: Span,
    is_alone: bool,
}

/// The patch must be tidy. `None` if it leaves a local type unused, where the compiler reports that.
pub fn update(checker: &mut Checker, patch: &mut Patch, context: &[FileId]) -> Option<()> {
    let (file, tree) = (patch.file, checker.binder.tree(patch.file));
    let (text, imports) = (checker.binder.source(file).text(), imports(checker, file));
    let unused = names_left_unused(patch, text);
    let has_lost_last_use = |name: &str| unused.contains(&name);
    // Under `verbatimModuleSyntax`, an import that does not say `type` is in the JavaScript, and so is the statement.
    let is_verbatim = checker.settings.verbatim_module_syntax;
    let may_go = |import: &Import| {
        !is_verbatim
            || import.statement.of(text).starts_with("import type")
            || import.span.of(text).starts_with("type ")
    };
    let locals = tree.declarations.iter().filter(|it| it.visibility == Visibility::Local).map(|it| it.name.text());
    let mut staying = locals.filter(|&name| imports.iter().all(|import| import.name != name || !may_go(import)));
    if checker.settings.no_unused_locals && staying.any(has_lost_last_use) {
        return None;
    }

    let mut fresh: Vec<String> = patch.edits.iter().flat_map(|(_, text)| free_names(text)).map(str::to_owned).collect();
    fresh.sort_unstable();
    fresh.dedup();
    // A patch may declare a type parameter itself.
    let is_declared_here = |name: &str| {
        patch.declared.iter().any(|it| it == name) || patch.edits.iter().any(|(_, text)| declares(text, name))
    };
    fresh.retain(|name| !is_declared(checker, file, name) && !is_declared_here(name));
    let (mut needed, mut statements) = (Vec::new(), Vec::new());
    for name in fresh {
        let is_type = name.starts_with(|c: char| c.is_uppercase() || c == '_');
        if !is_type && !patch.edits.iter().any(|(_, text)| text.contains(&format!("{name}("))) {
            continue;
        }
        let meaning = if is_type { Meaning::TYPE } else { Meaning::VALUE };
        match imports.iter().find(|import| exports(checker, file, import.module, &name, meaning)) {
            Some(import) => {
                let is_marked = !is_type || import.statement.of(text).starts_with("import type");
                needed.push((import.statement, if is_marked { name } else { format!("type {name}") }));
            }
            None if is_type && tree.is_module => {
                statements.extend(module_with(checker, file, &name, context).map(|it| (name, it)))
            }
            None => {}
        }
    }
    for (index, import) in imports.iter().enumerate() {
        let is_unused = has_lost_last_use(import.name) && may_go(import);
        // A new name takes the place of one that goes, or else comes last.
        let takes_new = is_unused || imports.get(index + 1).is_none_or(|next| next.statement != import.statement);
        let added: Vec<_> = needed.extract_if(.., |it| takes_new && it.0 == import.statement).map(|it| it.1).collect();
        match (is_unused, added.join(", ")) {
            (false, added) if added.is_empty() => {}
            (false, added) => patch.insert(import.span.end, format!(", {added}")),
            (true, added) if !added.is_empty() => patch.replace(import.span, added),
            (true, _) if import.is_alone && (!is_verbatim || import.statement.of(text).starts_with("import type")) => {
                patch.replace(import.statement, "")
            }
            (true, _) => patch.replace(with_comma(text, import.span), ""),
        }
    }
    for (name, Export { specifier, target, is_default }) in statements {
        add_statement(checker, patch, &if is_default { name } else { format!("{{ {name} }}") }, &specifier);
        patch.imported.push((specifier, target));
    }
    Some(())
}

/// Whether the new text is a list of type parameters that has `name`, or a mapped type whose key it is.
fn declares(text: &str, name: &str) -> bool {
    let list = text.strip_prefix(['<', ',']).unwrap_or("");
    list.split(',').any(|item| words(item).next() == Some(name) && name.len() <= 2)
        || text.contains(&format!("[{name} in "))
}

fn exports(checker: &mut Checker, file: FileId, specifier: &str, name: &str, meaning: Meaning) -> bool {
    let module = checker.binder.module(file, specifier);
    let symbol = module.and_then(|module| checker.binder.exported_path(module, &[Name::new(name)], meaning));
    symbol.is_some_and(|symbol| !symbol.is_unresolved())
}

/// Where a file can import a type from.
struct Export {
    specifier: String,
    target: u32,
    is_default: bool,
}

/// Finds the type that the `context` files know by this name.
fn module_with(checker: &mut Checker, file: FileId, name: &str, context: &[FileId]) -> Option<Export> {
    let program = checker.binder.program;
    let others = || context.iter().filter_map(|&it| Some((it, program.modules.get(it.0 as usize)?)));
    let declared = others().find_map(|(other, module)| {
        let tree = checker.binder.tree(other);
        let decl = tree.decl(tree.named(ScopeId::FILE, Name::new(name)).next()?);
        let exports_it =
            |id| matches!(tree.decl(id).kind, DeclKind::Link(it) if it.module.is_none() && it.names == [decl.name]);
        match decl.kind {
            DeclKind::Link(path) if path.names == [decl.name] || path.names == [DEFAULT] => {
                Some((module.resolve(path.module?)?, path.names == [DEFAULT]))
            }
            _ if !program.is_editable(other.0) => None,
            _ if decl.visibility == Visibility::Exported => Some((other.0, false)),
            _ => tree.named(ScopeId::FILE, DEFAULT).any(exports_it).then_some((other.0, true)),
        }
    });
    let (target, is_default) = declared.or_else(|| {
        checker.binder.global(Name::new(name), Meaning::TYPE).is_none().then_some(())?;
        let mut imported = others().flat_map(|(other, module)| module.imports().map(move |it| (other, it)));
        let (_, (_, target)) = imported.find(|&(other, (it, _))| exports(checker, other, it, name, Meaning::TYPE))?;
        Some((target?, false))
    })?;
    Some(Export { specifier: program.specifier_for(file.0, target).filter(|_| target != file.0)?, target, is_default })
}

/// Adds `import type names from specifier` after the last import, or else before the first declaration.
fn add_statement(checker: &Checker, patch: &mut Patch, names: &str, specifier: &str) {
    let (source, tree) = (checker.binder.source(patch.file), checker.binder.tree(patch.file));
    let text = source.text();
    let is_preamble =
        |it: &&Span| words(it.of(text)).next() == Some("import") || it.of(text).starts_with(['"', '\''].as_slice());
    let last = tree.top_level.iter().take_while(is_preamble).last();
    let Some(sample) = last.or(tree.top_level.first()) else { return };
    let end = if sample.of(text).ends_with(';') { ";" } else { "" };
    let quoted = requote(checker, patch.file, serde_json::Value::from(specifier).to_string());
    let statement = format!("import type {names} from {quoted}{end}\n");
    let before = &text[..sample.start as usize];
    let at = match last {
        Some(last) => text[last.end as usize..].find('\n').map(|at| last.end as usize + at + 1),
        // A comment that is attached to the declaration stays with it.
        None if before.trim_end().ends_with("*/") && !before.ends_with("\n\n") => before.rfind("/**"),
        None => None,
    };
    match (at, last) {
        (None, Some(last)) => patch.insert(last.end, format!("\n{statement}")),
        _ => patch.insert(at.map_or(sample.start, |at| at as u32), statement),
    }
}

/// Whether a name needs no import. Of the globals, only those that cures write count: `Request` may mean an export.
fn is_declared(checker: &Checker, file: FileId, name: &str) -> bool {
    let tree = checker.binder.tree(file);
    tree.declarations.iter().any(|decl| decl.name.text() == name)
        || tree.type_parameters.iter().any(|it| it.name.text() == name)
        || ["Pick", "Omit", "Record", "TypeError"].contains(&name)
}

fn imports<'a>(checker: &Checker<'a>, file: FileId) -> Vec<Import<'a>> {
    let (tree, text) = (checker.binder.tree(file), checker.binder.source(file).text());
    let read = |id| {
        let decl = tree.decl(id);
        let DeclKind::Link(path) = decl.kind else { return None };
        let module = path
            .module
            .filter(|_| decl.visibility == Visibility::Local && path.names.len() == 1 && path.names != [DEFAULT])?;
        let (before, after) = (&text[..decl.span.start as usize], &text[decl.span.end as usize..]);
        let (open, close) = (before.rfind('{')?, decl.span.end as usize + after.find('}')?);
        let start = before[..open].rfind("import")?;
        let own = before.rfind([',', '{'])? + 1;
        let own = own + (before.len() - own - before[own..].trim_start().len());
        let end = close + text[close..].find('\n').map_or(text.len() - close, |at| at + 1);
        // A comment, or another statement on the line, would be taken for a part of it.
        let is_plain = !text[start..close].contains('/')
            && text[close..end].trim_end().trim_end_matches(';').ends_with(['"', '\''])
            && !text[close..end].trim_end().trim_end_matches(';').contains(';');
        let is_alone = is_plain && !text[start..close].trim_end().trim_end_matches(',').contains(',');
        let span = |start: usize, end: usize| Span { start: start as u32, end: end as u32 };
        let (span, statement) = (span(own, decl.span.end as usize), span(start, end));
        (!span.of(text).contains('/')).then_some(Import { module, name: decl.name.text(), span, statement, is_alone })
    };
    tree.within(ScopeId::FILE).filter_map(read).collect()
}

/// The words in the replaced text that occur only once after the edits, which is where they are declared.
fn names_left_unused<'t>(patch: &Patch, text: &'t str) -> Vec<&'t str> {
    let edited = patch.apply(text);
    let count = |name: &str| {
        let is_whole =
            |&at: &usize| !edited[..at].ends_with(is_name_part) && !edited[at + name.len()..].starts_with(is_name_part);
        let is_member = |at: usize| edited[..at].ends_with('.') && !edited[..at].ends_with("...");
        memmem::find_iter(edited.as_bytes(), name).filter(is_whole).filter(|&at| !is_member(at)).take(2).count()
    };
    patch.edits.iter().flat_map(|(span, _)| words(span.of(text))).filter(|name| count(name) == 1).collect()
}

/// Extends the span of a list item over the comma after it, or else over the one before it.
fn with_comma(text: &str, item: Span) -> Span {
    let (before, after) = (&text[..item.start as usize], &text[item.end as usize..]);
    match (after.trim_start().strip_prefix(','), before.trim_end().strip_suffix(',')) {
        (Some(rest), _) => Span { end: (text.len() - rest.trim_start().len()) as u32, ..item },
        (None, Some(rest)) => Span { start: rest.len() as u32, ..item },
        (None, None) => item,
    }
}

/// The names in `code` that are neither in quotes nor after a dot.
fn free_names(code: &str) -> impl Iterator<Item = &str> {
    let unquoted = code.split(['"', '\'']).step_by(2);
    unquoted
        .flat_map(|part| part.split(|c| !is_name_part(c) && c != '.'))
        .filter_map(|path| path.split('.').next())
        .filter(|name| !name.is_empty())
}

#[cfg(test)]
mod tests {
    use super::{Span, free_names, with_comma};

    #[test]
    fn names_and_commas_are_read_off_the_text() {
        assert_eq!(free_names("Pick<z.Type<T>, 'Key'>").collect::<Vec<_>>(), ["Pick", "z", "T"]);
        let text = "{ a, b }";
        assert_eq!([2, 5].map(|start| with_comma(text, Span { start, end: start + 1 }).of(text)), ["a, ", ", b"]);
    }
}
