//! Finds what is done to one object, and from that the calls of a function.

use std::rc::Rc;

use super::form::{CallKind, Index, Key, Op, Role, RoutineId};
use super::modules::FILE_STEPS;
use super::{Dataflow, Event, FrameId, Goal, Keys, Loss, Site, Start, Subject, Trail, Use, member_name};
use crate::bind::{DeclRef, FileId};
use crate::syntax::{Member, MemberKind, Modifiers};

/// The stores into an object, the calls of it, and the classes that extend it.
#[derive(Default)]
pub struct Uses<'a> {
    pub events: Vec<(Site, Use<'a>)>,
    /// The worst reason why there may be more.
    pub loss: Option<Loss>,
    pub is_cut_off: bool,
}

impl<'a> Goal<'a> for Uses<'a> {
    fn follows(&mut self, flow: &mut Dataflow<'_, 'a>, Event { site, how, .. }: Event<'a>) -> bool {
        if matches!(how, Use::Written(..) | Use::Overwritten(_) | Use::Called | Use::Extended(_))
            && !self.events.contains(&(site, how))
        {
            flow.pin(site.frame);
            self.events.push((site, how));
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
    pub sites: Vec<Site>,
    /// Why there may be more.
    pub loss: Option<Loss>,
}

impl<'a> Dataflow<'_, 'a> {
    /// What is done to the object, function or class that is created at `site`.
    pub fn uses(&mut self, site: Site) -> Rc<Uses<'a>> {
        if let Some(known) = self.uses.get(&site) {
            return known.clone();
        }
        let cut_off = || Uses { events: Vec::new(), loss: Some(Loss::Unknown), is_cut_off: true };
        // This stands while the question is open, in case finding the answer asks it again.
        self.uses.insert(site, Rc::new(cut_off()));
        let found = self.aside(|flow| {
            let mut uses = Uses::default();
            let is_new = matches!(flow.instruction(site).op, Op::Call(call) if call.kind == CallKind::New);
            let mut sites = if is_new { flow.constructor_inputs(site) } else { Vec::new() };
            sites.push(site);
            let start = |site| Start { site, keys: Keys::new(), subject: Subject::default(), trail: Trail::EMPTY };
            flow.search(sites.into_iter().map(start), &mut uses);
            if flow.spend(0) { Uses { events: uses.events, ..cut_off() } } else { uses }
        });
        let uses = Rc::new(found.unwrap_or_else(cut_off));
        if !uses.is_cut_off || self.was_unhurried() {
            self.uses.insert(site, uses.clone());
        } else {
            self.uses.remove(&site);
        }
        uses
    }

    /// The call that started a frame or, if that is not known, all the calls of its function.
    pub(super) fn callers(&mut self, frame: FrameId) -> Callers {
        if let Some(caller) = self.bind_to_caller(frame) {
            return Callers { sites: vec![caller], loss: None };
        }
        let callee = self.frame(frame).callee;
        let routine = self.form(callee.file).routine(callee.routine);
        match routine.role {
            Role::Top => Callers { sites: Vec::new(), loss: None },
            Role::Member(class, member) => {
                let loss = (!member.modifiers.contains(Modifiers::PRIVATE)).then_some(Loss::Exposed);
                let calls = self.aside(|flow| flow.member_calls(callee.file, callee.routine, class, member)).flatten();
                Callers {
                    loss: if calls.is_some() { loss } else { Some(Loss::Unknown) },
                    sites: calls.as_deref().unwrap_or_default().to_vec(),
                }
            }
            Role::Function | Role::Constructor(_) => {
                let created = Site { frame: self.frame_seen_from(frame, routine.parent), pc: routine.created };
                let uses = self.uses(created);
                let sites = uses.events.iter().filter(|it| it.1 == Use::Called).map(|it| it.0).collect();
                Callers { sites, loss: uses.loss }
            }
        }
    }

    /// The calls of a method or an accessor. They are found by its name, and then by the static type of each receiver,
    /// which also finds the calls on an instance that is created outside the project. It is `None` if the steps run out.
    fn member_calls(
        &mut self,
        file: FileId,
        routine: RoutineId,
        class: u32,
        member: &'a Member<'a>,
    ) -> Option<Rc<[Site]>> {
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
                        let site = self.site(other, pc);
                        let prop = self.holder_type(site.at(object)).and_then(|it| self.checker.property(it, name));
                        calls.extend(prop.and_then(|it| it.origin?.owner).filter(|&it| it == owner).map(|_| site));
                    }
                }
            }
        }
        (!self.spend(0)).then(|| self.member_calls.entry((file, routine)).or_insert(calls.into()).clone())
    }
}
