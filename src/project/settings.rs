//! The compiler options that affect types, as opposed to those that only affect module resolution.

use std::sync::Arc;

use super::version::Release;
use crate::stdlib::{LibSet, Library};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Settings {
    /// The release of the project's own TypeScript, for tests such as `settings.release.is_before(5, 5)`.
    pub release: Release,
    pub strict_null_checks: bool,
    pub strict_function_types: bool,
    pub strict_bind_call_apply: bool,
    pub strict_builtin_iterator_return: bool,
    pub exact_optional_property_types: bool,
    pub no_implicit_any: bool,
    pub no_implicit_this: bool,
    pub no_unchecked_indexed_access: bool,
    pub use_unknown_in_catch_variables: bool,
    /// These two change no type, but decide which edits a cure may make.
    pub no_unused_locals: bool,
    pub verbatim_module_syntax: bool,
    /// `None` where the `jsx` option is not set.
    pub jsx: Option<JsxMode>,
    /// The first name in `jsxFactory`, or else `reactNamespace`, or else `React`.
    pub jsx_factory_root: Arc<str>,
    pub library: Library,
    /// The files of `library` that are in use, with those that triple-slash references ask for.
    pub libs: LibSet,
}

/// The values of the `jsx` option.
#[derive(Copy, Clone, Debug, PartialEq, Eq, Hash)]
pub enum JsxMode {
    Preserve,
    React,
    ReactNative,
    ReactJsx,
    ReactJsxDev,
}

impl JsxMode {
    pub(super) const NAMES: [(&str, Self); 5] = [
        ("preserve", Self::Preserve),
        ("react", Self::React),
        ("react-native", Self::ReactNative),
        ("react-jsx", Self::ReactJsx),
        ("react-jsxdev", Self::ReactJsxDev),
    ];

    /// Whether elements call a runtime that the compiler imports by itself.
    pub fn is_automatic(self) -> bool {
        matches!(self, Self::ReactJsx | Self::ReactJsxDev)
    }
}
