//! Stops the parser when it is about to run out of stack, or keeps reading the same text again.
//!
//! The scanner rejects deeply nested files with a clear message, but it can misread a broken file, and it cannot
//! foresee backtracking. swc has no way to be cancelled, so we wrap its lexer and unwind the stack from there.

use std::panic::{self, AssertUnwindSafe};

use swc_atoms::Atom;
use swc_common::{BytePos, Span};
use swc_ecma_ast::EsVersion;
use swc_ecma_parser::error::Error;
use swc_ecma_parser::input::Tokens;
use swc_ecma_parser::unstable::{TokenAndSpan, TokenFlags, TokenValue};
use swc_ecma_parser::{Context, SyntaxFlags};

use super::{FileKind, Refusal, Syntax, scan};
use crate::options::Code;
use crate::{limits, pool};

/// The parser builds `a.b.c` in a loop, where it cannot be stopped, but its tree is freed by recursion. This much
/// stack for each byte of a file is enough for that.
pub const STACK_PER_BYTE: usize = 128;

const PARSER_STACK: usize = 64 << 20;

/// A source of tokens for use inside [`catch`].
#[derive(Clone)]
pub struct BoundedLexer<T> {
    inner: T,
    start: BytePos,
    /// The end of the last token.
    at: BytePos,
    /// Bytes that may still be read.
    fuel: isize,
    stack_floor: usize,
}

/// Runs `parse` on `text`, within the limits.
///
/// The parser first tries each `<` in `[a < b, a < b, …]` as the start of type arguments that run to the end of the
/// list, which takes quadratic time. If that hits the limit, we parse again with each such `<` replaced by `>`. That is
/// safe because no type depends on the direction of a comparison.
pub fn parse(text: &str, kind: FileKind, parse: impl Fn(&str) -> Syntax) -> Result<Syntax, Refusal> {
    catch(|| parse(text)).or_else(|refusal| {
        let offsets = if refusal.code == Code::Limit { scan::comparisons(text, kind) } else { Vec::new() };
        let mut bytes = text.as_bytes().to_vec();
        offsets.iter().for_each(|&offset| bytes[offset as usize] = b'>');
        let turned = String::from_utf8(bytes).ok().filter(|_| !offsets.is_empty());
        let syntax = turned.and_then(|turned| catch(|| parse(&turned)).ok());
        syntax.filter(|syntax| syntax.tree().errors.is_empty()).ok_or(refusal)
    })
}

/// Runs a parse. If the parser is stopped or panics, only this file is lost.
pub fn catch<R>(parse: impl FnOnce() -> R) -> Result<R, Refusal> {
    panic::catch_unwind(AssertUnwindSafe(parse)).map_err(|payload| match payload.downcast::<Refusal>() {
        Ok(refusal) => *refusal,
        Err(other) => {
            let message = format!("the parser failed on this file: {}", pool::describe_panic(&*other));
            Refusal { code: Code::Syntax, offset: 0, message }
        }
    })
}

/// Ends the parse that [`catch`] runs, because the file is past a limit.
#[cold]
pub fn refuse(offset: u32, message: String) -> ! {
    panic::resume_unwind(Box::new(Refusal { code: Code::Limit, offset, message }))
}

impl<T: Tokens> BoundedLexer<T> {
    pub fn new(inner: T) -> Self {
        let start = inner.start_pos();
        let length = inner.end_pos().0.saturating_sub(start.0) as usize;
        let fuel = (length * limits::PARSE_PASSES + limits::PARSE_SPARE_BYTES) as isize;
        // The parser gets only part of the stack. The rest is needed to free the tree that it has built so far.
        let stack_floor = pool::stack_pointer().saturating_sub(pool::stack_left().min(PARSER_STACK * 2) / 2);
        Self { inner, start, at: start, fuel, stack_floor }
    }

    #[inline(always)]
    fn meter(&mut self, token: TokenAndSpan) -> TokenAndSpan {
        // After the parser backtracks, the token starts before the end of the last one.
        self.fuel -= 1 + token.span.hi.0.saturating_sub(token.span.lo.0.min(self.at.0)) as isize;
        self.at = token.span.hi;
        if self.fuel < 0 || pool::stack_pointer() < self.stack_floor {
            self.stop(token.span.lo);
        }
        token
    }

    #[cold]
    fn stop(&self, at: BytePos) -> ! {
        let message = if self.fuel < 0 {
            format!("the nesting here makes the parser read the file more than {} times over", limits::PARSE_PASSES)
        } else {
            "the code is nested too deep to parse".to_owned()
        };
        refuse(at.0.saturating_sub(self.start.0), message)
    }
}

macro_rules! forward {
    (metered $($name:ident($($argument:ident: $kind:ty),*);)*) => {$(
        #[inline]
        fn $name(&mut self, $($argument: $kind),*) -> TokenAndSpan {
            let token = self.inner.$name($($argument),*);
            self.meter(token)
        }
    )*};
    ($receiver:ty: $($name:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)?;)*) => {$(
        #[inline]
        fn $name(self: $receiver, $($argument: $kind),*) $(-> $result)? {
            self.inner.$name($($argument),*)
        }
    )*};
}

impl<T: Tokens> Tokens for BoundedLexer<T> {
    type Checkpoint = T::Checkpoint;

    forward! { metered
        first_token();
        next_token();
        scan_jsx_token();
        scan_jsx_open_el_terminal_token();
        scan_jsx_identifier(start: BytePos);
        scan_jsx_attribute_value();
        rescan_jsx_open_el_terminal_token(reset: BytePos);
        rescan_jsx_token(reset: BytePos);
        rescan_type_gt(span: Span);
        rescan_template_token(start: BytePos, start_with_back_tick: bool);
    }

    forward! { &Self:
        ctx() -> Context;
        syntax() -> SyntaxFlags;
        target() -> EsVersion;
        checkpoint_save() -> Self::Checkpoint;
        diagnostic_checkpoint_save() -> (usize, usize);
        read_string(span: Span) -> &str;
        read_atom(span: Span) -> Atom;
        start_pos() -> BytePos;
        end_pos() -> BytePos;
        has_errors() -> bool;
        token_flags() -> TokenFlags;
        clone_token_value() -> Option<TokenValue>;
        get_token_value() -> Option<&TokenValue>;
    }

    forward! { &mut Self:
        set_ctx(context: Context);
        ctx_mut() -> &mut Context;
        checkpoint_load(checkpoint: Self::Checkpoint);
        try_load_lookahead(checkpoint: Self::Checkpoint) -> bool;
        diagnostic_checkpoint_load(checkpoint: (usize, usize));
        set_expr_allowed(allow: bool);
        set_next_regexp(start: Option<BytePos>);
        add_error(error: Error);
        add_module_mode_error(error: Error);
        take_errors() -> Vec<Error>;
        take_script_module_errors() -> Vec<Error>;
        set_defer_comments(defer: bool);
        swap_defer_comments(defer: bool) -> Option<bool>;
        finalize_comments();
        update_token_flags(update: impl FnOnce(&mut TokenFlags));
        take_token_value() -> Option<TokenValue>;
        set_token_value(value: Option<TokenValue>);
    }
}

#[cfg(test)]
mod tests {
    use crate::options::Code;
    use crate::source::SourceFile;

    /// Parses without the scanner, which would reject some of these texts first.
    fn refusal(text: String) -> Option<Code> {
        SourceFile::new("/a.ts", text, None).refusal().map(|refusal| refusal.code)
    }

    #[test]
    fn the_parser_is_stopped_before_the_stack_ends() {
        assert_eq!(refusal(format!("a = {}", "[".repeat(5_000_000))), Some(Code::Limit));
    }

    #[test]
    fn backtracking_is_bounded_and_length_is_not() {
        assert_eq!(refusal(format!("a = {}1 1", "b < ".repeat(5_000))), Some(Code::Limit));
        assert_eq!(refusal(format!("a = [{}]", "b < c, ".repeat(5_000))), None);
        assert_eq!(refusal("a = b < c;".repeat(500_000)), None);
    }
}
