//! Tracks the type parameters in scope during lowering, and records which of them each node uses.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Lower, ast, types};
use crate::limits;
use crate::syntax::guard::refuse;
use crate::syntax::{DeclId, Free, Implied, Name, Owner, ParamId, TypeKind, TypeNode, TypeParameter};

#[derive(Default)]
pub struct Parameters<'a> {
    /// The type parameters that each enclosing construct declares, outermost first.
    frames: Vec<SmallVec<[(Name<'a>, ParamId); 4]>>,
    /// The index in `frames` of each type parameter.
    levels: Vec<u32>,
    /// The type parameters that have been used so far.
    uses: Vec<ParamId>,
    /// The frame in which `infer X` declares its parameter.
    pub infer_frame: Option<usize>,
    /// Types that are declared under type parameters, and so may use any of them.
    pub local_types: FxHashSet<Name<'a>>,
}

impl<'a> Parameters<'a> {
    pub fn find(&self, text: &str) -> Option<ParamId> {
        let wanted = Name::new(text);
        self.frames.iter().rev().flatten().find(|(name, _)| *name == wanted).map(|entry| entry.1)
    }

    pub fn depth(&self) -> usize {
        self.frames.len()
    }

    pub fn innermost(&self) -> impl Iterator<Item = ParamId> {
        self.frames.last().into_iter().flatten().map(|entry| entry.1)
    }

    #[inline]
    pub fn note(&mut self, used: &[ParamId]) {
        self.uses.extend_from_slice(used);
    }

    pub fn note_in_scope(&mut self, used: &[ParamId]) {
        self.uses.extend(self.frames.iter().flatten().map(|entry| entry.1).filter(|id| used.contains(id)));
    }

    /// Records a use of every type parameter in scope. This is for a node whose uses cannot be seen in its text.
    pub fn note_all(&mut self) {
        self.uses.extend(self.frames.iter().flatten().map(|entry| entry.1));
    }
}

impl<'a> Lower<'a> {
    /// Runs `lower`, and returns its result along with the enclosing type parameters that it used.
    pub(super) fn tracking<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> (T, Free<'a>) {
        let start = self.parameters.uses.len();
        let result = lower(self);
        let Parameters { frames, levels, uses, .. } = &mut self.parameters;
        uses[start..].sort_unstable();
        let mut end = start;
        for index in start..uses.len() {
            let id = uses[index];
            if (levels[id.0 as usize] as usize) < frames.len() && (end == start || uses[end - 1] != id) {
                uses[end] = id;
                end += 1;
            }
        }
        uses.truncate(end);
        (result, if end == start { &[] } else { self.arena.alloc_slice_fill_iter(uses[start..].iter().copied()) })
    }

    pub(super) fn in_frame<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.parameters.frames.push(SmallVec::new());
        let result = lower(self);
        self.parameters.frames.pop();
        if self.parameters.frames.is_empty() {
            self.parameters.uses.clear();
        }
        result
    }

    fn add_parameter(&mut self, frame: usize, parameter: TypeParameter<'a>) -> ParamId {
        if self.parameters.frames.iter().map(SmallVec::len).sum::<usize>() > limits::TYPE_PARAMETERS {
            refuse(parameter.span.start, format!("more than {} type parameters are in scope", limits::TYPE_PARAMETERS));
        }
        let id = ParamId(self.tree.type_parameters.len() as u32);
        self.tree.type_parameters.push(parameter);
        self.parameters.levels.push(frame as u32);
        self.parameters.frames[frame].push((parameter.name, id));
        id
    }

    fn unconstrained(&self, parameter: &ast::TsTypeParam, owner: Owner<'a>) -> TypeParameter<'a> {
        let ast::TsTypeParam { is_in, is_out, is_const, .. } = *parameter;
        let plain = TypeParameter::plain(self.name(&parameter.name.sym), parameter.name.span.into(), owner);
        TypeParameter { span: parameter.span.into(), is_in, is_out, is_const, ..plain }
    }

    pub(super) fn declare_parameter(&mut self, parameter: &ast::TsTypeParam, owner: Owner<'a>) -> ParamId {
        self.add_parameter(self.parameters.depth() - 1, self.unconstrained(parameter, owner))
    }

    pub(super) fn declare_this(&mut self, class: DeclId) -> ParamId {
        let this = TypeParameter::plain(Name::new("this"), self.tree.decl(class).span, Owner::This(class));
        self.add_parameter(self.parameters.depth() - 1, this)
    }

    /// Declares the `X` of `infer X`. If one conditional type infers the same name twice, both mean one parameter.
    pub(super) fn declare_infer(&mut self, parameter: &ast::TsTypeParam) -> Option<ParamId> {
        let frame = self.parameters.infer_frame?;
        let earlier = self.parameters.frames[frame].iter().find(|(name, _)| name.text() == &*parameter.name.sym);
        let id = match earlier {
            Some(entry) => entry.1,
            None => self.add_parameter(frame, self.unconstrained(parameter, Owner::Infer(Implied::Nothing))),
        };
        if parameter.constraint.is_some() {
            self.bound(id, parameter);
        }
        Some(id)
    }

    /// If `written` is `infer X`, records the constraint that its position implies.
    pub(super) fn imply(&mut self, written: &ast::TsType, lowered: &TypeNode<'a>, implied: Implied<'a>) {
        if let (ast::TsType::TsInferType(_), TypeKind::Param(id)) = (types::without_parentheses(written), lowered.kind)
        {
            self.tree.type_parameters[id.0 as usize].owner = Owner::Infer(implied);
        }
    }

    /// Declares a list of type parameters. Constraints are lowered afterwards, since each may refer to any parameter.
    pub(super) fn type_parameters(
        &mut self,
        list: Option<&ast::TsTypeParamDecl>,
        declaration: Option<DeclId>,
    ) -> &'a [ParamId] {
        let Some(list) = list else { return &[] };
        let mut index = 0;
        let ids = self.list(&list.params, |this, parameter| {
            index += 1;
            let owner = declaration.map_or(Owner::Signature, |id| Owner::Declaration(id, index - 1));
            this.declare_parameter(parameter, owner)
        });
        for (&id, parameter) in ids.iter().zip(&list.params) {
            self.bound(id, parameter);
        }
        ids
    }

    fn bound(&mut self, id: ParamId, parameter: &ast::TsTypeParam) {
        let bounds = self.with(
            |context| context.in_alias = false,
            |this| [&parameter.constraint, &parameter.default].map(|ty| ty.as_ref().map(|ty| this.boxed_type(ty))),
        );
        let entry = &mut self.tree.type_parameters[id.0 as usize];
        [entry.constraint, entry.default] = bounds;
    }
}
