//! Follows a value into a variable, or into an object that exists already, and from there to everything that shares it.

use super::{Act, Fact, Holder, Loss, Run, Search, State};
use crate::dataflow::form::{CallKind, Form, Op, Pc, TOP, Variable};
use crate::dataflow::{HopKind, Point, Source, Trail, Weakness};

impl<'a> Search<'_, '_, 'a> {
    pub(super) fn write(&mut self, run: &mut Run<'a>, variable: Variable, at: Pc, fact: Fact<'a>, mut trail: Trail) {
        if let Variable::Base(class) = variable {
            self.is_followed(run.point(at), Act::Extended(class), fact, trail);
        }
        if run.form.owner(variable) != run.form.at(at).routine
            && !self.is_followed(run.point(at), Act::Captured, fact, trail)
        {
            return;
        }
        if run.form.at(at).expr.is_some() {
            // Where the variable may hold another value instead, a test usually decides which one it gets.
            let weakness = if run.form.has_rival(variable, at) { Weakness::KEYED } else { Weakness::empty() };
            trail = self.flow.hop(trail, HopKind::Assigned, run.point(at), weakness);
        }
        run.add(Holder::Variable(variable, at), fact, trail);
        self.share(run, variable, false, fact, trail);
    }

    /// If the variable is declared in another routine, all the code that can see it there may now find the value.
    fn share(&mut self, run: &Run<'a>, variable: Variable, is_changed: bool, fact: Fact<'a>, trail: Trail) {
        match self.flow.home(run.frame, variable) {
            Some((home, _)) if home == run.frame => {}
            Some((home, variable)) => {
                self.flow.pin(home);
                self.defer(home, Holder::Shared { variable, is_changed }, fact, trail)
            }
            None => self.lose(Loss::Unknown),
        }
    }

    /// Returns whether the value may still be in the variable when the routine ends.
    pub(super) fn in_variable(
        &mut self,
        run: &mut Run<'a>,
        variable: Variable,
        after: Pc,
        fact: Fact<'a>,
        trail: Trail,
    ) -> bool {
        let reach = run.form.reach(variable, fact.keys, after);
        self.flow.spend(reach.steps / 4);
        reach.reads.iter().for_each(|&read| run.add(Holder::Value(read), fact, trail));
        reach.closures.iter().for_each(|&created| self.capture(run.point(created), variable, fact, trail));
        if reach.lasts && run.form.at(after).routine == TOP {
            self.export(run, variable, fact, trail);
        }
        reach.lasts
    }

    pub(super) fn in_shared(
        &mut self,
        run: &mut Run<'a>,
        variable: Variable,
        is_changed: bool,
        fact: Fact<'a>,
        trail: Trail,
    ) {
        let owner = run.form.owner(variable);
        for &pc in run.form.mentions_in(variable, owner) {
            match run.form.at(pc).op {
                Op::Read(_) => {
                    let trail = self.flow.hop(trail, HopKind::Shared, run.point(pc), Weakness::MERGED);
                    run.add(Holder::Value(pc), fact, trail);
                }
                Op::Write(_, value) if is_changed => self.change_aliases(run, value, pc, fact, trail),
                _ => self.capture(run.point(pc), variable, fact, trail),
            }
        }
        if owner == TOP {
            self.export(run, variable, fact, trail);
        }
    }

    /// Goes on in the functions that the instruction `created` creates. A function that is written is taken to be run.
    fn capture(&mut self, created: Point, variable: Variable, fact: Fact<'a>, trail: Trail) {
        let form = self.flow.form_at(created);
        for routine in form.created_by(created.pc) {
            let Some(&first) = form.mentions_in(variable, routine).first() else { continue };
            let frame = self.flow.frame_seen_from(created.frame, routine);
            let point = Point { frame, pc: first };
            let trail = self.flow.hop(trail, HopKind::Shared, point, Weakness::empty());
            let holder = Holder::Variable(variable, form.routine(routine).entry);
            if form.at(created.pc).routine == TOP {
                self.defer(frame, holder, fact, trail);
            } else {
                // What the closure does belongs to the summary of the function around it, so it cannot wait.
                self.resume(frame, State { holder, fact, trail });
            }
        }
    }

    /// Goes on in the files that import a top-level variable.
    fn export(&mut self, run: &Run<'a>, variable: Variable, fact: Fact<'a>, trail: Trail) {
        let Variable::Declared(id) = variable else { return };
        let Some(references) = self.flow.references(self.flow.file(run.point(0)), id) else { return };
        self.lose(Loss::Exposed);
        for &point in references.iter() {
            let trail = self.flow.hop(trail, HopKind::Shared, point, Weakness::empty());
            self.defer(point.frame, Holder::Value(point.pc), fact, trail);
        }
    }

    /// The value has been stored into `object`. This goes back to where the object was taken from, which has changed
    /// too.
    pub(super) fn in_changed(&mut self, run: &mut Run<'a>, object: Pc, after: Pc, fact: Fact<'a>, trail: Trail) {
        let point = run.point(object);
        match run.form.at(object).op {
            Op::Object | Op::Class(_) | Op::Function(_) => run.add(Holder::Value(object), fact, trail),
            Op::Call(call) if call.kind == CallKind::New => run.add(Holder::Value(object), fact, trail),
            Op::Input(input) => self.leave_in_input(run, input, fact, trail),
            Op::Cast(inner) => run.add(Holder::Changed { object: inner, after }, fact, trail),
            Op::Either(pair) | Op::Fallback(pair) => {
                pair.into_iter().for_each(|object| run.add(Holder::Changed { object, after }, fact, trail))
            }
            Op::Load { .. } if let Some((home, variable)) = self.flow.module_member(point) => {
                self.defer(home, Holder::Shared { variable, is_changed: true }, fact, trail)
            }
            Op::Load { object: holder, index, .. } => {
                let key = self.flow.stored_key(point, index);
                let behind = self.behind(key, fact);
                behind.into_iter().for_each(|fact| run.add(Holder::Changed { object: holder, after }, fact, trail));
                if self.flow.is_accessor(point) {
                    self.change_origins(run, object, fact, trail);
                }
            }
            Op::Read(variable) => self.change_variable(run, variable, after, fact, trail),
            Op::Call(_) => self.change_origins(run, object, fact, trail),
            Op::Constant => {}
            _ => self.lose(Loss::Unknown),
        }
    }

    fn change_variable(&mut self, run: &mut Run<'a>, variable: Variable, after: Pc, fact: Fact<'a>, trail: Trail) {
        if !self.in_variable(run, variable, after, fact, trail) {
            return;
        }
        self.share(run, variable, true, fact, trail);
        let form = run.form;
        for &pc in form.mentions_in(variable, form.at(after).routine).iter().take_while(|&&it| it < after) {
            match form.at(pc).op {
                Op::Write(_, value) => self.change_aliases(run, value, after, fact, trail),
                // The object has been put somewhere else before, and is the same object there.
                Op::Read(_) if form.users(pc).any(|user| keeps(form, user, pc)) => {
                    run.add(Holder::Value(pc), fact, trail)
                }
                _ => {}
            }
        }
    }

    /// A variable was given `value`, and has now been stored through. Whatever else holds that value has changed too.
    fn change_aliases(&mut self, run: &mut Run<'a>, value: Pc, after: Pc, fact: Fact<'a>, trail: Trail) {
        match run.form.at(value).op {
            _ if self.flow.spend(1) => {}
            Op::Cast(inner) => self.change_aliases(run, inner, after, fact, trail),
            Op::Either(pair) | Op::Fallback(pair) => {
                pair.into_iter().for_each(|it| self.change_aliases(run, it, after, fact, trail))
            }
            // The variable was the first to hold a new object, and has been dealt with.
            Op::Object | Op::Class(_) | Op::Function(_) => {}
            Op::Call(call) if call.kind == CallKind::New => self.change_instance(run.point(value), fact, trail),
            _ => run.add(Holder::Changed { object: value, after }, fact, trail),
        }
    }

    /// The functions that a constructor creates, such as the arrow functions in fields, hold the instance too.
    fn change_instance(&mut self, new: Point, fact: Fact<'a>, trail: Trail) {
        if let Some(input) = self.flow.constructor_input(new) {
            let form = self.flow.form_at(input);
            let constructor = form.at(input.pc).routine;
            let this = Variable::This(constructor);
            for &pc in form.mentions_in(this, constructor) {
                self.capture(input.at(pc), this, fact, trail);
            }
        }
    }

    /// The changed object is one that a call has given. It is followed from where it was created.
    fn change_origins(&mut self, run: &Run<'a>, object: Pc, fact: Fact<'a>, trail: Trail) {
        for origin in self.flow.origins(run.point(object), &[]) {
            match origin.source {
                Source::Created(point) => self.defer(point.frame, Holder::Value(point.pc), fact, trail),
                Source::Missing(_) => {}
                _ => self.lose(Loss::Unknown),
            }
        }
    }
}

/// Whether the instruction `user` keeps its operand `value` for later: in a variable, an object or a new instance.
fn keeps(form: &Form, user: Pc, value: Pc) -> bool {
    match form.at(user).op {
        Op::Write(..) => true,
        Op::Store { value: stored, .. } => stored == value,
        Op::Call(call) => call.kind == CallKind::New,
        _ => false,
    }
}
