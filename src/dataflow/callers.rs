//! Finds what is done to one object, and from that the calls of a function.

use std::rc::Rc;

use super::form::{CallKind, Index, Key, Op, RoutineId, RoutineRole};
use super::modules::FILE_STEPS;
use super::{Act, Dataflow, FrameId, Goal, Loss, Point, Sighting, Start, Tracked, Trail, member_name};
use crate::bind::{DeclRef, FileId};
use crate::syntax::{Member, MemberKind, Modifiers};

/// The stores into an object, the calls of it, and the classes that extend it.
#[derive(Default)]
pub struct Uses<'a> {
    pub events: Vec<(Point, Act<'a>)>,
    /// The worst reason why there may be more.
    pub loss: Option<Loss>,
    pub is_cut_off: bool,
}

impl<'a> Goal<'a> for Uses<'a> {
    fn follows(&mut self, flow: &mut Dataflow<'_, 'a>, Sighting { point, how, .. }: Sighting<'a>) -> bool {
        if matches!(how, Act::Written(..) | Act::Overwritten(_) | Act::Called | Act::Extended(_))
            && !self.events.contains(&(point, how))
        {
            flow.pin(point.frame);
            self.events.push((point, how));
        }
        true
    }

    fn loses(&mut self, _: &mut Dataflow<'_, 'a>, loss: Loss) {
        if self.loss.is_none_or(|it| matches!(it, Loss::Exposed)) {
            self.loss = Some(if matches!(loss, Loss::Exposed) { loss } else { Loss::Unknown });
        }
    }
}

pub struct Callers {
    pub points: Vec<Point>,
    /// Why there may be more.
    pub loss: Option<Loss>,
}

impl<'a> Dataflow<'_, 'a> {
    /// What is done to the object, function or class that is created at `point`.
    pub fn uses(&mut self, point: Point) -> Rc<Uses<'a>> {
        if let Some(known) = self.uses.get(&point) {
            return known.clone();
        }
        let cut_off = || Uses { events: Vec::new(), loss: Some(Loss::Unknown), is_cut_off: true };
        // This stands while the question is open, in case finding the answer asks it again.
        self.uses.insert(point, Rc::new(cut_off()));
        let found = self.aside(|flow| {
            let mut uses = Uses::default();
            let is_new = matches!(flow.instruction(point).op, Op::Call(call) if call.kind == CallKind::New);
            let points = is_new.then(|| flow.constructor_input(point)).flatten().into_iter().chain([point]);
            let start = |point| Start { point, keys: &[], tracked: Tracked::default(), trail: Trail::EMPTY };
            flow.search(points.map(start), &mut uses);
            if flow.spend(0) { Uses { events: uses.events, ..cut_off() } } else { uses }
        });
        let uses = Rc::new(found.unwrap_or_else(cut_off));
        if !uses.is_cut_off || self.was_unhurried() {
            self.uses.insert(point, uses.clone());
        } else {
            self.uses.remove(&point);
        }
        uses
    }

    /// The call that started a frame or, if that is not known, all the calls of its function.
    pub(super) fn callers(&mut self, frame: FrameId) -> Callers {
        if let Some(caller) = self.bind_to_caller(frame) {
            return Callers { points: vec![caller], loss: None };
        }
        let callee = self.frame(frame).callee;
        let routine = self.form(callee.file).routine(callee.routine);
        match routine.role {
            RoutineRole::Top => Callers { points: Vec::new(), loss: None },
            RoutineRole::Member(class, member) => {
                let loss = (!member.modifiers.contains(Modifiers::PRIVATE)).then_some(Loss::Exposed);
                let calls = self.aside(|flow| flow.member_calls(callee.file, callee.routine, class, member)).flatten();
                Callers {
                    loss: if calls.is_some() { loss } else { Some(Loss::Unknown) },
                    points: calls.as_deref().unwrap_or_default().to_vec(),
                }
            }
            RoutineRole::Function | RoutineRole::Constructor(_) => {
                let created = Point { frame: self.frame_seen_from(frame, routine.parent), pc: routine.created };
                let uses = self.uses(created);
                let points = uses.events.iter().filter(|it| it.1 == Act::Called).map(|it| it.0).collect();
                Callers { points, loss: uses.loss }
            }
        }
    }

    /// The calls of a method or an accessor. They are found by its name, and then by the static type of each receiver,
    /// which also finds the calls on an instance that is created outside the project. It is `None` if the steps run
    /// out.
    fn member_calls(
        &mut self,
        file: FileId,
        routine: RoutineId,
        class: u32,
        member: &'a Member<'a>,
    ) -> Option<Rc<[Point]>> {
        if let Some(known) = self.member_calls.get(&(file, routine)) {
            return Some(known.clone());
        }
        let mut calls = Vec::new();
        if let Some(name) = member_name(file, member) {
            let id = self.form(file).class(class).id;
            let owner = self.checker.binder.symbol_of(DeclRef { file, id });
            let is_private = member.modifiers.contains(Modifiers::PRIVATE) || name.text().starts_with('#');
            let files = if is_private {
                [file].into()
            } else {
                self.forms.index.accessors_of(&self.checker.binder, file, name)
            };
            self.reading.names.extend((!is_private).then(|| name.text().to_owned()));
            // The files are paid for before they are lowered, so that a very common name is given up on at once.
            (!self.spend(files.len() * FILE_STEPS)).then_some(())?;
            for &other in files.iter() {
                let form = self.form(other);
                for (pc, instruction) in (0..).zip(form.instructions) {
                    let (object, index) = match (instruction.op, member.kind) {
                        (Op::Store { object, index, .. }, MemberKind::Setter(_)) => (object, index),
                        (Op::Load { object, index, .. }, MemberKind::Getter(_)) => (object, index),
                        (Op::Call(call), MemberKind::Method(_)) => match form.at(call.callee).op {
                            Op::Load { object, index, .. } => (object, index),
                            _ => continue,
                        },
                        _ => continue,
                    };
                    if matches!(index, Index::Fixed(key) if key == Key::Name(name)) && !self.spend(4) {
                        let point = self.point(other, pc);
                        let prop = self.holder_type(point.at(object)).and_then(|it| self.checker.property(it, name));
                        calls.extend(prop.and_then(|it| it.origin?.owner).filter(|&it| it == owner).map(|_| point));
                    }
                }
            }
        }
        (!self.spend(0)).then(|| self.member_calls.entry((file, routine)).or_insert(calls.into()).clone())
    }
}
