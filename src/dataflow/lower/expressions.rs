//! Lowers expressions. Each gives the position of the instruction that has its value.

use super::Lower;
use crate::dataflow::form::{Argument, CallKind, CallOp, Index, Key, Op, Pc, TOP, Variable};
use crate::dataflow::library::MODELS;
use crate::flow::{accessed_name, declaration_named};
use crate::limits;
use crate::syntax::{
    Binary, Binding, Call, DeclKind, Expr, ExprKind, Literal, Logical, Member, MemberKind, Name, Part, Selector, This,
    Unary,
};

impl<'a> Lower<'a, '_> {
    pub(super) fn value(&mut self, expr: &'a Expr<'a>) -> Pc {
        // The parts of a pattern share the value that they are taken from, which is evaluated once.
        if let Some(known) = self.values[expr.id.0 as usize] {
            return known;
        }
        let value = if limits::stack_is_low() { self.emit(Op::Unknown, expr) } else { self.evaluate(expr) };
        self.values[expr.id.0 as usize] = Some(value);
        value
    }

    fn evaluate(&mut self, expr: &'a Expr<'a>) -> Pc {
        use ExprKind::*;
        let op = match expr.kind {
            Name(..) => self.name(expr),
            This(this) => self.this(this),
            Literal(_) | Null | Omitted | Regex | TemplateStrings | JsxText => Op::Constant,
            Super(_) | Targets(_) => Op::Unknown,
            Array(items) | JsxFragment(items) => return self.array(expr, items),
            Object(members) => return self.object(expr, members.list),
            Function(function) => {
                let value = self.function(function, expr.span);
                self.instructions[value as usize].expr = Some(expr);
                return value;
            }
            Class(id) => match self.tree.decl(id).class() {
                Some(class) => return self.class(id, class),
                None => Op::Unknown,
            },
            Member(access) if matches!(access.object.kind, Super(_)) => {
                Op::Inherited(self.emit(self.base_class(), &access.object), access.name)
            }
            Member(crate::syntax::MemberAccess { object, .. }) | Index([object, _]) => {
                let is_optional = super::is_optional_link(self.text, object);
                let (object, index) = self.place(expr).expect("an access has a place");
                Op::Load { object, index, is_optional }
            }
            Part(part) => return self.part(expr, part),
            Call(call) => return self.call(expr, call, CallKind::Plain),
            Jsx(call) => return self.call(expr, call, CallKind::Plain),
            New(call) => return self.call(expr, call, CallKind::New),
            Instantiation(call) => return self.value(&call.callee),
            As(inner, _) | NonNull(inner) => Op::Cast(self.value(inner)),
            AsConst(inner) | Satisfies(inner, _) | Optional(inner) | Await(inner) | Spread(inner) => {
                return self.value(inner);
            }
            Defaulted(pair) => Op::Fallback([self.value(&pair[0]), self.value(&pair[1])]),
            Assign([target, value]) => {
                let value = self.value(value);
                self.assign(target, value, expr);
                return value;
            }
            LogicalAssign(operator, [target, value]) => self.short_circuit(operator, target, |this| {
                let value = this.value(value);
                this.assign(target, value, expr);
                value
            }),
            Logical(operator, [left, right]) => self.short_circuit(operator, left, |this| this.value(right)),
            Update(_, operands) => {
                let op = self.compute(operands);
                let value = self.imply(op, expr.span);
                operands.iter().take(1).for_each(|target| self.assign(target, value, expr));
                return value;
            }
            Unary(self::Unary::Delete, target) => match self.place(target) {
                Some((object, index)) => Op::Delete { object, index },
                None => Op::Constant,
            },
            Unary(self::Unary::Plus | self::Unary::Negate, operand) => self.compute(std::slice::from_ref(operand)),
            Binary(self::Binary::In, [key, holder]) => {
                self.value(key);
                self.compute(std::slice::from_ref(holder))
            }
            Binary(self::Binary::Add | self::Binary::Arithmetic | self::Binary::Order, operands) => {
                self.compute(operands)
            }
            // These accept any value, and keep none.
            Unary(_, operand) => self.look_at(std::slice::from_ref(operand)),
            Binary(_, operands) => self.look_at(operands),
            Template(template) => self.compute(template.values),
            Conditional([test, yes, no]) => {
                self.condition(test);
                let to_no = self.leap(Op::Branch);
                let (yes, to_end) = (self.value(yes), self.leap(Op::Jump));
                self.land([to_no]);
                let no = self.value(no);
                self.land([to_end]);
                Op::Either([yes, no])
            }
            Sequence(list) => match list.iter().fold(None, |_, it| Some(self.value(it))) {
                Some(last) => return last,
                None => Op::Unknown,
            },
            Untyped(operands) => {
                operands.iter().for_each(|operand| self.untyped_operand(expr, operand));
                Op::Unknown
            }
        };
        self.emit(op, expr)
    }

    fn name(&mut self, expr: &'a Expr<'a>) -> Op<'a> {
        let Some(id) = declaration_named(self.tree, expr) else {
            if expr.is_name("arguments") {
                let holder = self.holder_of_this();
                self.routines[holder as usize].uses_arguments = true;
            }
            return if expr.is_name("undefined") { Op::Constant } else { Op::Unknown };
        };
        let decl = self.tree.decl(id);
        if matches!(decl.kind, DeclKind::Variable(it) if it.binding == Binding::Untyped) {
            // This is the name of a function expression, inside that function.
            let is_named =
                |&it: &u32| self.routines[it as usize].function.is_some_and(|it| it.span.contains(decl.span));
            return self.routines_around().find(is_named).map_or(Op::Unknown, Op::Function);
        }
        Op::Read(Variable::Declared(id))
    }

    fn this(&mut self, this: This) -> Op<'a> {
        match (this, self.holder_of_this()) {
            (This::Class(id), _) => Op::Read(Variable::Declared(crate::dataflow::first_declaration(self.tree, id))),
            (_, TOP) => Op::Unknown,
            (_, routine) => Op::Read(Variable::This(routine)),
        }
    }

    fn compute(&mut self, operands: &'a [Expr<'a>]) -> Op<'a> {
        let operands: Vec<Pc> = operands.iter().map(|it| self.value(it)).collect();
        Op::Compute(self.arena.alloc_slice_copy(&operands))
    }

    fn look_at(&mut self, operands: &'a [Expr<'a>]) -> Op<'a> {
        operands.iter().for_each(|it| _ = self.value(it));
        Op::Constant
    }

    fn short_circuit(&mut self, operator: Logical, left: &'a Expr<'a>, right: impl FnOnce(&mut Self) -> Pc) -> Op<'a> {
        let left = if operator == Logical::Nullish { self.value(left) } else { self.condition(left) };
        let over = self.leap(Op::Branch);
        let right = right(self);
        self.land([over]);
        // `a && b` gives `a` only if that is falsy, and so never an object.
        if operator == Logical::And { Op::Cast(right) } else { Op::Fallback([left, right]) }
    }

    /// Lowers the object and the key of `a.b` or `a[b]`.
    fn place(&mut self, expr: &'a Expr<'a>) -> Option<(Pc, Index<'a>)> {
        match expr.bare().kind {
            ExprKind::Member(access) => {
                Some((self.value(&access.object), Index::Fixed(Key::Name(accessed_name(self.file, access)))))
            }
            ExprKind::Index([object, key]) => Some((self.value(object), self.index(key))),
            _ => None,
        }
    }

    fn index(&mut self, key: &'a Expr<'a>) -> Index<'a> {
        match key.kind {
            ExprKind::Literal(Literal::String(name)) => Index::Fixed(Key::Name(name)),
            ExprKind::Literal(Literal::Number(at)) if f64::from(at as u32) == at => {
                Index::Fixed(Key::Position(at as u32))
            }
            _ if self.file == MODELS && key.is_name("each") => Index::Fixed(Key::ANY),
            _ => Index::Computed(self.value(key)),
        }
    }

    fn assign(&mut self, target: &'a Expr<'a>, value: Pc, whole: &'a Expr<'a>) {
        let op = match target.bare().kind {
            ExprKind::Name(..) if let Some(id) = declaration_named(self.tree, target.bare()) => {
                Op::Write(Variable::Declared(id), value)
            }
            ExprKind::As(inner, _) => return self.assign(inner, value, whole),
            // The syntax tree does not say which part of the value each target of a pattern gets.
            ExprKind::Targets(targets) => {
                let part = self.imply(Op::Unknown, target.span);
                targets.iter().for_each(|it| self.assign(it, part, whole));
                Op::Escape(value)
            }
            _ => self.place(target).map_or(Op::Escape(value), |(object, index)| Op::Store { object, index, value }),
        };
        self.emit(op, whole);
        self.may_throw();
    }

    fn part(&mut self, expr: &'a Expr<'a>, part: &'a Part<'a>) -> Pc {
        let object = self.value(part.whole);
        let index = match part.selector {
            Selector::Property(name) => Index::Fixed(Key::Name(name)),
            Selector::Computed(key) => self.index(key),
            Selector::Position(position) => Index::Fixed(Key::Position(position)),
            Selector::Element | Selector::AwaitedElement => Index::Fixed(Key::ANY),
            Selector::Key => return self.emit(Op::Constant, expr),
            Selector::OtherProperties(except) => {
                let rest = self.emit(Op::Object, expr);
                self.imply(Op::Copy { object: rest, source: object, except }, expr.span);
                return rest;
            }
            Selector::ElementsFrom(_) => {
                let rest = self.emit(Op::Object, expr);
                self.add_elements(rest, object, expr);
                return rest;
            }
        };
        self.emit(Op::Load { object, index, is_optional: false }, expr)
    }

    /// Stores each element of `list` into `object`.
    fn add_elements(&mut self, object: Pc, list: Pc, expr: &'a Expr<'a>) {
        let value = self.imply(Op::Load { object: list, index: Index::Fixed(Key::ANY), is_optional: false }, expr.span);
        self.add_item(object, value, expr);
    }

    fn add_item(&mut self, object: Pc, value: Pc, expr: &'a Expr<'a>) {
        self.imply(Op::Store { object, index: Index::Fixed(Key::Item), value }, expr.span);
    }

    fn array(&mut self, expr: &'a Expr<'a>, items: &'a [Expr<'a>]) -> Pc {
        let (object, mut is_placed) = (self.emit(Op::Object, expr), true);
        for (position, item) in (0..).zip(items) {
            let value = self.value(item);
            if item.is_spread() {
                is_placed = false;
                self.add_elements(object, value, item);
            } else {
                let index = Index::Fixed(if is_placed { Key::Position(position) } else { Key::Item });
                self.imply(Op::Store { object, index, value }, item.span);
            }
        }
        object
    }

    fn object(&mut self, expr: &'a Expr<'a>, members: &'a [Member<'a>]) -> Pc {
        let object = self.emit(Op::Object, expr);
        for (at, member) in members.iter().enumerate() {
            let value = match member.kind {
                MemberKind::Spread(source) => {
                    let later = members[at + 1..].iter().filter_map(|it| crate::dataflow::member_name(self.file, it));
                    let except = self.arena.alloc_slice_copy(&later.collect::<Vec<Name>>());
                    let source = self.value(source);
                    self.imply(Op::Copy { object, source, except }, member.span);
                    continue;
                }
                MemberKind::Property { value: Some(value), .. } => self.value(value),
                _ if let Some(function) = member.function() => self.function(function, member.key_span),
                _ => continue,
            };
            self.note_accessor(member);
            let index = self.member_index(member);
            self.imply(Op::Store { object, index, value }, member.key_span);
        }
        object
    }

    fn call(&mut self, expr: &'a Expr<'a>, call: &'a Call<'a>, mut kind: CallKind) -> Pc {
        if self.file == MODELS
            && let Some(value) = self.model_call(expr, call)
        {
            return value;
        }
        let is_super = matches!(call.callee.kind, ExprKind::Super(_));
        let callee = if is_super { self.emit(self.base_class(), &call.callee) } else { self.value(&call.callee) };
        let this = match self.instructions[self.values[call.callee.bare().id.0 as usize].unwrap_or(callee) as usize].op
        {
            op if is_super || matches!(op, Op::Inherited(..)) => {
                let this = self.this(This::Untyped);
                Some(self.imply(this, call.callee.span))
            }
            _ if matches!(expr.kind, ExprKind::Jsx(_)) => Some(callee),
            Op::Load { object, .. } if kind == CallKind::Plain => Some(object),
            _ => None,
        };
        if is_super {
            kind = CallKind::Super;
        }
        let arguments = self.arguments(call.arguments);
        self.emit(Op::Call(CallOp { kind, callee, this, arguments }), expr)
    }

    fn arguments(&mut self, written: &'a [Expr<'a>]) -> &'a [Argument] {
        let lower = |it: &'a Expr<'a>| Argument { value: self.value(it), is_spread: it.is_spread() };
        let arguments: Vec<Argument> = written.iter().map(lower).collect();
        self.arena.alloc_slice_copy(&arguments)
    }

    /// The two operations that the models of the standard library need, and that no syntax has.
    fn model_call(&mut self, expr: &'a Expr<'a>, call: &'a Call<'a>) -> Option<Pc> {
        let op = match call.arguments {
            [callee, this, rest @ ..] if call.callee.is_name("invoke") => {
                let (callee, this) = (self.value(callee), Some(self.value(this)));
                Op::Call(CallOp { kind: CallKind::Plain, callee, this, arguments: self.arguments(rest) })
            }
            [object, source] if call.callee.is_name("copy") => {
                Op::Copy { object: self.value(object), source: self.value(source), except: &[] }
            }
            _ => return None,
        };
        Some(self.emit(op, expr))
    }

    /// The syntax tree does not tell `yield` from the other expressions without a type, so the text does.
    fn untyped_operand(&mut self, expr: &'a Expr<'a>, operand: &'a Expr<'a>) {
        let value = self.value(operand);
        match (self.current.yielded, expr.span.of(self.text).strip_prefix("yield")) {
            (Some(object), Some(rest)) if rest.trim_start().starts_with('*') => self.add_elements(object, value, expr),
            (Some(object), Some(_)) => self.add_item(object, value, expr),
            _ => _ = self.imply(Op::Escape(value), expr.span),
        }
    }
}
