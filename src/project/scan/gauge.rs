//! An upper estimate of the depth of a file's syntax tree, from its tokens alone. The parser and every walk of the
//! tree recurse, and a stack overflow cannot be caught, so a file that is too deep must never reach them.

use crate::limits;

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Bracket {
    /// The file itself.
    None,
    Paren,
    /// The parenthesis after `if`, `for`, `while` or `with`.
    Header,
    Square,
    Brace,
    /// `${`
    Substitution,
    /// A `<` that may open type arguments. If it was a comparison, it is dropped where they could not go on.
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

/// The levels counted inside one bracket, for the item (statement, element or argument) that is being read.
#[derive(Copy, Clone)]
struct Frame {
    bracket: Bracket,
    /// Of statements around the item that have no braces, such as an `else if`.
    statements: u32,
    /// Of operators that bind less tightly than `|`.
    loose: u32,
    /// How many `|` and `&`.
    operands: u32,
    /// Of operators in the current operand.
    tight: u32,
    /// The deepest bracket in the current operand.
    inner: u32,
    /// The deepest earlier operand of the item.
    operand: u32,
    /// The deepest earlier item.
    deepest: u32,
}

impl Frame {
    fn new(bracket: Bracket) -> Self {
        Self { bracket, statements: 0, loose: 0, operands: 0, tight: 0, inner: 0, operand: 0, deepest: 0 }
    }

    fn depth(&self) -> u32 {
        let operand = self.operand.max(self.tight + self.inner);
        self.deepest.max(self.statements + self.loose + self.operands / limits::OPERANDS_PER_LEVEL + operand)
    }
}

pub struct Gauge {
    top: Frame,
    below: Vec<Frame>,
    nesting_limit: usize,
    chain_limit: u32,
    pub excess: Option<Excess>,
}

impl Gauge {
    /// The limits are divided by `shortfall`.
    pub fn new(shortfall: u32) -> Self {
        let (nesting_limit, chain_limit) = (limits::NESTING / shortfall as usize, limits::CHAIN / shortfall);
        Self { top: Frame::new(Bracket::None), below: Vec::new(), nesting_limit, chain_limit, excess: None }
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

    pub fn in_angle(&self) -> bool {
        matches!(self.top.bracket, Bracket::Angle | Bracket::Assertion)
    }

    fn check(&mut self) {
        if self.top.depth() > self.chain_limit {
            self.excess = Some(Excess::Chain);
        }
    }

    pub fn open(&mut self, bracket: Bracket) {
        self.below.push(std::mem::replace(&mut self.top, Frame::new(bracket)));
        if self.below.len() > self.nesting_limit {
            self.excess = Some(Excess::Nesting);
        }
    }

    /// A tag has ended, and its children follow.
    pub fn enter_children(&mut self) {
        self.top.bracket = Bracket::Children;
    }

    pub fn close(&mut self) {
        if let Some(outer) = self.below.pop() {
            let depth = std::mem::replace(&mut self.top, outer).depth();
            self.top.inner = self.top.inner.max(depth + 1);
            self.check();
        }
    }

    /// Each `<` that is still open was a comparison.
    pub fn drop_angles(&mut self) {
        while self.in_angle() {
            self.close();
            self.loose();
        }
    }

    pub fn finish(&mut self) {
        while !self.below.is_empty() {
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
        self.top = Frame { statements: self.top.statements, deepest: self.top.depth(), ..Frame::new(self.top.bracket) };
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
