//! A file's links: the files that its imports and triple-slash references resolve to under one project's options.

use std::sync::Arc;

use super::compiler_options::CompilerOptions;
use super::disk::Disk;
use super::paths;
use super::resolve::{Resolution, ResolutionMode, Resolver};
use super::settings::JsxMode;
use crate::limits;
use crate::syntax::scan::{Form, Header, Import, JsxRuntime, Outline, Reference, Scan};

#[derive(Clone, Default, PartialEq)]
pub struct Links {
    /// Sorted by specifier.
    pub imports: Vec<(Box<str>, Resolution)>,
    /// Sorted by specifier and offset.
    pub mixed: Vec<MixedImport>,
    pub references: Vec<Arc<str>>,
    /// The names of the standard libraries that it refers to.
    pub libs: Vec<Box<str>>,
    pub jsx_runtime: Option<Box<str>>,
    pub jsx_factory: Option<Box<str>>,
    /// Whether the file is a module even without an import or export.
    pub forces_module: bool,
    /// Only installed files have one. The user's own are always parsed, and are more likely to be half written.
    pub outline: Option<Arc<Outline>>,
}

/// One occurrence of a specifier that the file uses in several forms, such as `import` and `require`.
#[derive(Clone, PartialEq)]
pub struct MixedImport {
    pub specifier: Box<str>,
    pub offset: u32,
    /// Its key in `imports`. That is the specifier, with a suffix if this form resolves differently from the first.
    pub key: Box<str>,
}

impl Links {
    pub fn resolve(resolver: Resolver, disk: &Disk, path: &str, scan: &Scan) -> Self {
        let options = resolver.options;
        let mut links = Self {
            jsx_factory: scan.header.jsx_factory.clone(),
            forces_module: !scan.is_module
                && (resolver.forces_module(path) || (scan.has_jsx && options.jsx_makes_modules)),
            outline: scan.outline.clone().filter(|_| paths::in_node_modules(path)),
            ..Self::default()
        };
        if !paths::is_declaration(path) && (scan.is_module || scan.has_jsx || links.forces_module) {
            links.jsx_runtime = jsx_runtime(options, &scan.header);
        }
        if scan.imports.is_empty() && scan.header.references.is_empty() && links.jsx_runtime.is_none() {
            return links;
        }
        // Imports through a loop of symbolic links would give one file ever longer paths, so the links are limited.
        let links_followed = paths::ancestors(paths::folder(path)).filter(|folder| disk.is_link(folder)).count();
        let real = (links_followed > limits::LINKS).then(|| disk.real(paths::folder(path)));
        let (folder, usual) = (real.as_deref().unwrap_or(paths::folder(path)), resolver.mode_of(path));
        let in_form = |form: Form| {
            resolver.in_mode(match form {
                Form::Usual => usual,
                Form::Import => ResolutionMode::Import,
                Form::Require => ResolutionMode::Require,
            })
        };
        for (specifier, form) in &scan.imports {
            links.imports.push((specifier.clone(), in_form(*form).module(specifier, folder)));
        }
        for Import { specifier, form, offset } in &scan.mixed {
            let resolution = in_form(*form).module(specifier, folder);
            let is_first = links.find(specifier).is_ok_and(|at| links.imports[at].1 == resolution);
            let key = if is_first { specifier.clone() } else { format!("{specifier}\0{form:?}").into() };
            links.add(&key, || resolution);
            links.mixed.push(MixedImport { specifier: specifier.clone(), offset: *offset, key });
        }
        if let Some(runtime) = links.jsx_runtime.clone() {
            links.add(&runtime, || in_form(Form::Usual).module(&runtime, folder));
        }
        for reference in &scan.header.references {
            let file = match reference {
                Reference::Path(written) => {
                    let stem = paths::join_written(folder, written);
                    let candidates = ["", ".ts", ".tsx", ".d.ts"].map(|extension| [&stem, extension].concat());
                    candidates.into_iter().find(|path| paths::is_typescript(path) && disk.is_file(path))
                }
                Reference::Types(name, form) => in_form(*form).types(name, folder),
                Reference::Lib(name) => {
                    links.libs.push(name[..].into());
                    None
                }
            };
            links.references.extend(file.map(|file| Arc::from(disk.spelling(file))));
        }
        links
    }

    /// The index of a specifier in `imports`, or where it would go.
    pub fn find(&self, specifier: &str) -> Result<usize, usize> {
        self.imports.binary_search_by(|import| (*import.0).cmp(specifier))
    }

    fn add(&mut self, specifier: &str, resolve: impl FnOnce() -> Resolution) {
        if let Err(at) = self.find(specifier) {
            self.imports.insert(at, (specifier.into(), resolve()));
        }
    }

    /// The files of the resolved imports, followed by those of the references.
    pub fn files(&self) -> impl Iterator<Item = &Arc<str>> {
        self.imports.iter().filter_map(|(_, resolution)| resolution.path()).chain(&self.references)
    }
}

/// The specifier of the automatic JSX runtime, which the compiler imports implicitly.
fn jsx_runtime(options: &CompilerOptions, header: &Header) -> Option<Box<str>> {
    let source = header.jsx_import_source.as_deref().or(options.jsx_import_source.as_deref());
    let is_automatic = match header.jsx_runtime {
        Some(runtime) => runtime == JsxRuntime::Automatic,
        None => source.is_some() || options.settings.jsx.is_some_and(JsxMode::is_automatic),
    };
    let entry = if options.settings.jsx == Some(JsxMode::ReactJsxDev) { "jsx-dev-runtime" } else { "jsx-runtime" };
    is_automatic.then(|| format!("{}/{entry}", source.unwrap_or("react")).into())
}
