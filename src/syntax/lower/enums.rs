//! Evaluates enum members whose initializers are computed from numbers and from earlier members.

use rustc_hash::FxHashMap;
use swc_ecma_ast::{BinaryOp, Expr, Lit, MemberProp, UnaryOp};

use crate::limits;

pub struct Constants<'e> {
    name: &'e str,
    values: FxHashMap<&'e str, f64>,
    /// The value of a member without an initializer.
    next: Option<f64>,
}

/// Converts a number to 32 bits, as JavaScript does for the operands of a bitwise operator.
fn bits(value: f64) -> i32 {
    value.trunc().rem_euclid(2f64.powi(32)) as u32 as i32
}

impl<'e> Constants<'e> {
    pub fn new(name: &'e str) -> Self {
        Self { name, values: FxHashMap::default(), next: Some(0.0) }
    }

    /// Adds the next member, and gives its value if that is a known number.
    pub fn add(&mut self, member: &'e str, initializer: Option<&Expr>) -> Option<f64> {
        let value = initializer.map_or(self.next, |initializer| self.evaluate(initializer));
        self.next = value.map(|value| value + 1.0);
        self.values.extend(value.map(|value| (member, value)));
        value
    }

    fn evaluate(&self, expr: &Expr) -> Option<f64> {
        match expr {
            _ if limits::stack_is_low() => None,
            Expr::Lit(Lit::Num(number)) => Some(number.value),
            Expr::Paren(inner) => self.evaluate(&inner.expr),
            Expr::Ident(member) => self.values.get(&*member.sym).copied(),
            Expr::Member(access) => match (&*access.obj, &access.prop) {
                (Expr::Ident(owner), MemberProp::Ident(member)) if owner.sym == self.name => {
                    self.values.get(&*member.sym).copied()
                }
                _ => None,
            },
            Expr::Unary(unary) => match (unary.op, self.evaluate(&unary.arg)?) {
                (UnaryOp::Plus, value) => Some(value),
                (UnaryOp::Minus, value) => Some(-value),
                (UnaryOp::Tilde, value) => Some((!bits(value)).into()),
                _ => None,
            },
            Expr::Bin(binary) => apply(binary.op, self.evaluate(&binary.left)?, self.evaluate(&binary.right)?),
            _ => None,
        }
    }
}

fn apply(operator: BinaryOp, a: f64, b: f64) -> Option<f64> {
    Some(match operator {
        BinaryOp::Add => a + b,
        BinaryOp::Sub => a - b,
        BinaryOp::Mul => a * b,
        BinaryOp::Div => a / b,
        BinaryOp::Mod => a % b,
        BinaryOp::Exp => a.powf(b),
        BinaryOp::BitOr => (bits(a) | bits(b)).into(),
        BinaryOp::BitAnd => (bits(a) & bits(b)).into(),
        BinaryOp::BitXor => (bits(a) ^ bits(b)).into(),
        BinaryOp::LShift => bits(a).wrapping_shl(bits(b) as u32).into(),
        BinaryOp::RShift => bits(a).wrapping_shr(bits(b) as u32).into(),
        BinaryOp::ZeroFillRShift => (bits(a) as u32).wrapping_shr(bits(b) as u32).into(),
        _ => return None,
    })
}
