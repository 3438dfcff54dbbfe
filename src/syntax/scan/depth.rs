//! Computes an upper bound on the depth of a file's syntax tree, from its tokens alone. The parser and every walk of
//! the tree recurse, and a stack overflow cannot be caught, so a file that is too deep must never reach them.

use crate::{limits, pool};

#[derive(Copy, Clone, Default, PartialEq, Eq)]
pub enum Bracket {
    /// The top level of the file, outside any bracket.
    #[default]
    None,
    Paren,
    /// The parenthesis after `if`, `for`, `while` or `with`.
    Header,
    Square,
    Brace,
    /// `${`
    Substitution,
    /// A `<` that may open type arguments. It is dropped at the first token that shows it to be a comparison.
    Angle,
    /// A `<` before an operand: a type assertion, or the type parameters of a function.
    Assertion,
    /// Between the `<` and `>` of a JSX element.
    Tag,
    Children,
}

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Excess {
    Nesting,
    Chain,
}

/// The depth that has been counted inside one bracket. Its content is a list of items: statements, elements or
/// arguments. An item is a list of operands, separated by `|`, `&` and the "loose" operators that bind less tightly.
#[derive(Copy, Clone, Default)]
struct Frame {
    bracket: Bracket,
    /// Levels from statements that enclose the item without braces, as an `else if` does.
    statements: u32,
    /// Levels from operators that bind less tightly than `|`.
    loose: u32,
    /// The number of `|` and `&` operators in the current item.
    operands: u32,
    /// Levels from the other operators, in the current operand.
    tight: u32,
    /// The deepest bracket in the current operand.
    inner: u32,
    /// The deepest earlier operand of the item.
    operand: u32,
    /// The deepest earlier item.
    deepest: u32,
    /// The depth of the first item, once it has ended.
    first: Option<u32>,
    /// The deepest nesting of the brackets that have been closed inside it.
    height: u32,
    /// Where it was opened, if it is an [`Bracket::Angle`].
    offset: u32,
}

impl Frame {
    fn depth(&self) -> u32 {
        let operand = self.operand.max(self.tight + self.inner);
        self.deepest.max(self.statements + self.loose + self.operands / limits::OPERANDS_PER_LEVEL + operand)
    }
}

#[derive(Default)]
pub struct DepthEstimator {
    top: Frame,
    below: Vec<Frame>,
    /// How many of the open brackets are angles. Those count as nesting only once a `>` shows that they are brackets.
    angles: usize,
    /// The offsets of the `<` that have turned out to be comparisons, if they are wanted.
    pub comparisons: Option<Vec<u32>>,
    nesting_limit: usize,
    chain_limit: u32,
    pub excess: Option<Excess>,
}

impl DepthEstimator {
    /// Divides the limits by the factor by which the stacks are smaller than usual.
    pub fn new() -> Self {
        let shortfall = pool::stack_shortfall();
        let (nesting_limit, chain_limit) = (limits::NESTING / shortfall as usize, limits::CHAIN / shortfall);
        Self { nesting_limit, chain_limit, ..Self::default() }
    }

    pub fn describe(&self, excess: Excess) -> String {
        match excess {
            Excess::Nesting => format!("brackets or elements are nested more than {} deep", self.nesting_limit),
            Excess::Chain => format!("operators, calls or statements are chained more than {} deep", self.chain_limit),
        }
    }

    pub fn bracket(&self) -> Bracket {
        self.top.bracket
    }

    pub fn open_brackets(&self) -> usize {
        self.below.len()
    }

    pub fn in_angle(&self) -> bool {
        matches!(self.top.bracket, Bracket::Angle | Bracket::Assertion)
    }

    fn check(&mut self) {
        if self.top.depth() > self.chain_limit {
            self.excess = Some(Excess::Chain);
        }
    }

    pub fn open(&mut self, bracket: Bracket) {
        self.angles += usize::from(bracket == Bracket::Angle);
        self.below.push(std::mem::replace(&mut self.top, Frame { bracket, ..Frame::default() }));
        if self.below.len() - self.angles > self.nesting_limit {
            self.excess = Some(Excess::Nesting);
        }
    }

    /// Opens a `<` that follows an operand.
    pub fn open_angle(&mut self, offset: usize) {
        self.open(Bracket::Angle);
        self.top.offset = offset as u32;
        if self.angles > (self.chain_limit * limits::OPERANDS_PER_LEVEL) as usize {
            self.excess = Some(Excess::Chain);
        }
    }

    fn pop(&mut self) -> Option<Frame> {
        let closed = std::mem::replace(&mut self.top, self.below.pop()?);
        self.angles -= usize::from(closed.bracket == Bracket::Angle);
        Some(closed)
    }

    /// A tag has ended, and its children follow.
    pub fn enter_children(&mut self) {
        self.top.bracket = Bracket::Children;
    }

    pub fn close(&mut self) {
        let Some(closed) = self.pop() else { return };
        self.top.inner = self.top.inner.max(closed.depth() + 1);
        self.top.height = self.top.height.max(closed.height + 1);
        self.check();
        if self.top.height as usize > self.nesting_limit {
            self.excess = Some(Excess::Nesting);
        }
    }

    /// Closes each `<` that is still open, since it has turned out to be a comparison.
    pub fn drop_angles(&mut self) {
        while self.in_angle()
            && let Some(dropped) = self.pop()
        {
            if let Some(offsets) = self.comparisons.as_mut().filter(|_| dropped.bracket == Bracket::Angle) {
                offsets.push(dropped.offset);
            }
            // Only what comes before the first comma is its operand. The rest are further items of the list around it.
            self.top.inner = self.top.inner.max(dropped.first.unwrap_or(dropped.depth()));
            self.top.height = self.top.height.max(dropped.height);
            self.loose();
            if dropped.first.is_some() {
                self.end_item();
                let Frame { bracket, statements, deepest, first, height, offset, .. } = self.top;
                let deepest = deepest.max(dropped.deepest);
                self.top = Frame { bracket, statements, deepest, first, height, offset, ..dropped };
            }
        }
    }

    pub fn finish(&mut self) {
        while !self.below.is_empty() {
            self.drop_angles();
            self.close();
        }
    }

    pub fn tight(&mut self) {
        self.top.tight += 1;
        self.check();
    }

    pub fn loose(&mut self) {
        self.top.loose += 1;
        self.end_operand();
    }

    /// `|` or `&`.
    pub fn list_operator(&mut self) {
        self.top.operands += 1;
        self.end_operand();
    }

    fn end_operand(&mut self) {
        self.top.operand = self.top.operand.max(self.top.tight + self.top.inner);
        (self.top.tight, self.top.inner) = (0, 0);
        self.check();
    }

    pub fn end_item(&mut self) {
        let Frame { bracket, statements, first, height, offset, .. } = self.top;
        let deepest = self.top.depth();
        let first = first.or(Some(deepest));
        self.top = Frame { bracket, statements, deepest, first, height, offset, ..Frame::default() };
    }

    /// What follows is the body of a statement, or the branch after an `else`.
    pub fn nest_statement(&mut self) {
        // Labels are counted as loose operators, and nest too.
        self.top.statements += 1 + self.top.loose;
        self.top.loose = 0;
        self.end_item();
        self.check();
    }

    pub fn end_statement(&mut self) {
        self.end_item();
        self.top.statements = 0;
    }
}
