//! Which signature a call uses, where there is nothing to infer.

use smallvec::SmallVec;

use crate::bind::{DeclRef, FileId};
use crate::syntax::{Call, Expr, ExprKind};
use crate::types::{Checker, Flags, Signature, Ty, Types};

/// A signature that a call may use.
#[derive(Copy, Clone)]
pub struct Callee<'a> {
    pub signature: Signature<'a>,
    /// Its type parameters that the compiler would infer.
    pub inferred: &'a [Ty],
}

impl<'a> Checker<'a> {
    /// The signatures that take as many arguments and type arguments as a call or a `new` has.
    pub fn callees(&mut self, file: FileId, expr: &'a Expr<'a>) -> SmallVec<[Callee<'a>; 2]> {
        let (ExprKind::Call(call) | ExprKind::New(call)) = expr.kind else { return SmallVec::new() };
        let signatures = if let ExprKind::Super(class) = call.callee.kind {
            let class = class.and_then(|id| self.binder.decl(DeclRef { file, id }).class());
            let inherited = class.map(|class| self.base_constructors(file, class)).unwrap_or_default();
            &*self.arena.alloc_slice_copy(&inherited)
        } else {
            let callee = self.present_value_type(file, &call.callee);
            let callee = self.apparent(callee);
            let shape = self.shape(callee);
            match expr.kind {
                _ if shape.opaque.is_some() => &[],
                ExprKind::New(_) => shape.constructs,
                _ => shape.calls,
            }
        };
        signatures.iter().filter_map(|&signature| self.callee(file, call, signature)).collect()
    }

    fn callee(&mut self, file: FileId, call: &'a Call<'a>, signature: Signature<'a>) -> Option<Callee<'a>> {
        let (signature, inferred) = if call.type_arguments.is_empty() {
            self.open_signature(signature)
        } else {
            let arguments = self.types_of(file, call.type_arguments);
            (self.apply_written(signature, &arguments)?, &[][..])
        };
        let (list, count) = (self.parameters(signature), call.arguments.len());
        let fits = count >= list.required && (list.has_rest() || count <= list.count());
        (fits || call.arguments.iter().any(Expr::is_spread)).then_some(Callee { signature, inferred })
    }

    /// Whether a type in the signature is known only once its type arguments are inferred.
    pub fn awaits_inference(&mut self, callee: Callee<'a>, ty: Ty) -> bool {
        !callee.inferred.is_empty() && self.is(ty, Flags::HAS_PARAM) && {
            let mut mentioned = Types::new();
            self.collect_parameters(ty, &mut mentioned);
            mentioned.iter().any(|parameter| callee.inferred.contains(parameter)) || self.spend(0)
        }
    }

    /// The result of a call, if it is the same whichever signature is chosen.
    pub(super) fn call_result(&mut self, file: FileId, expr: &'a Expr<'a>) -> Option<Ty> {
        let mut agreed = None;
        for callee in self.callees(file, expr) {
            let result = self.result(callee.signature);
            if self.awaits_inference(callee, result) || *agreed.get_or_insert(result) != result {
                return None;
            }
        }
        agreed
    }
}
