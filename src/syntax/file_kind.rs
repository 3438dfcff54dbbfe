//! The kinds of file that the parser tells apart.

#[derive(Copy, Clone, Debug, PartialEq, Eq)]
pub enum FileKind {
    Ts,
    Tsx,
    Declaration,
}

impl FileKind {
    pub fn of(path: &str) -> Self {
        let name = || path.rsplit(std::path::is_separator).next().unwrap_or(path);
        match path {
            _ if path.ends_with(".d.mts") || path.ends_with(".d.cts") => Self::Declaration,
            _ if path.ends_with(".ts") && name().contains(".d.") => Self::Declaration,
            _ if path.ends_with(".tsx") || path.ends_with(".jsx") => Self::Tsx,
            _ => Self::Ts,
        }
    }
}
