//! Call and construct signatures: their type parameters, parameters and return types.

use smallvec::SmallVec;

use super::{Checker, Closure, Flags, Kind, Mapper, Mentions, Mutability, Site, SiteNode, Ty, Types};
use crate::bind::FileId;
use crate::syntax::{Binding, DeclKind, Element, Function, Modifiers, Parameter, Predicate, Span, Variable};

/// A call or construct signature. It is generic until the closure has arguments for its own type parameters.
#[derive(Copy, Clone, PartialEq, Eq)]
pub struct Signature<'a>(pub Closure<'a>);

/// The parameters of a signature, with a tuple in the rest position spread out.
pub struct Parameters<'a> {
    /// The types of the parameters before any rest parameter.
    pub fixed: Types,
    /// The whole type of the rest parameter, and how many of its elements are in `fixed`.
    rest: Option<(Ty, usize)>,
    /// How many arguments a call needs.
    pub required: usize,
    file: FileId,
    written: &'a [Parameter<'a>],
}

impl<'a> Parameters<'a> {
    pub fn has_rest(&self) -> bool {
        self.rest.is_some()
    }

    /// The number of parameters, counting a rest parameter as one.
    pub fn count(&self) -> usize {
        self.fixed.len() + usize::from(self.has_rest())
    }

    /// The parameter that takes the argument at `position`.
    pub fn written_at(&self, position: usize) -> Option<(FileId, &'a Parameter<'a>)> {
        self.written.get(position).or(self.written.last().filter(|last| last.rest)).map(|it| (self.file, it))
    }
}

impl<'a> Checker<'a> {
    pub fn signature(&mut self, file: FileId, function: &'a Function<'a>) -> Signature<'a> {
        let id = self.signature_site(file, function);
        let site = self.site(id);
        Signature(Closure { site: id, arguments: &site.parameters[..site.outer] })
    }

    /// The type of a function with these declarations. An implementation is hidden by its overloads.
    pub fn functions_type(&mut self, declarations: impl Iterator<Item = (FileId, &'a Function<'a>)>) -> Ty {
        let functions = self.visible_overloads(declarations);
        let mut parameters = Types::new();
        functions.iter().for_each(|(file, function)| self.add_parameters(&mut parameters, *file, function.free));
        let file = functions.first().map_or(FileId(0), |first| first.0);
        let closure = self.add_site(Site::new(file, SiteNode::Functions(functions), self.list(&parameters)));
        self.intern(Kind::Object(closure))
    }

    pub(super) fn visible_overloads(
        &self,
        declarations: impl Iterator<Item = (FileId, &'a Function<'a>)>,
    ) -> &'a [(FileId, &'a Function<'a>)] {
        let mut functions: SmallVec<[_; 4]> = declarations.collect();
        if functions.iter().any(|(_, function)| function.body.is_none()) {
            functions.retain(|(_, function)| function.body.is_none());
        }
        self.arena.alloc_slice_copy(&functions)
    }

    pub fn instantiate_signature(&mut self, signature: Signature<'a>, mapper: Mapper) -> Signature<'a> {
        Signature(Closure { arguments: self.instantiate_all(signature.0.arguments, mapper), ..signature.0 })
    }

    pub fn is_generic_signature(&self, signature: Signature<'a>) -> bool {
        signature.0.arguments.len() < self.site(signature.0.site).parameters.len()
    }

    /// Instantiates a generic signature with its own type parameters, and returns those too.
    pub fn open_signature(&mut self, signature: Signature<'a>) -> (Signature<'a>, &'a [Ty]) {
        if !self.is_generic_signature(signature) {
            return (signature, &[]);
        }
        let opened = self.with_own_parameters(signature.0);
        (Signature(opened), &opened.arguments[signature.0.arguments.len()..])
    }

    /// Like `open_signature`, but an unconstrained type parameter is not cloned for the instance. Constraints still
    /// refer to the clone, so, as in the compiler, the `K` of `<Y, K extends Y>` is then not assignable to `Y`.
    pub fn open_as_declared(&mut self, signature: Signature<'a>) -> Signature<'a> {
        let (_, own) = self.open_signature(signature);
        let pairs = own.iter().zip(self.site(signature.0.site).own());
        let arguments: Types =
            pairs.map(|(&own, &declared)| if self.constraint(declared).is_some() { own } else { declared }).collect();
        self.apply_signature(signature, &arguments)
    }

    /// Applies type arguments to a generic signature. Missing ones are `any`.
    pub fn apply_signature(&mut self, signature: Signature<'a>, arguments: &[Ty]) -> Signature<'a> {
        if !self.is_generic_signature(signature) {
            return signature;
        }
        let mut given = signature.0.arguments.iter().chain(arguments).copied();
        let count = self.site(signature.0.site).parameters.len();
        let arguments = self.arena.alloc_slice_fill_with(count, |_| given.next().unwrap_or(Ty::ANY));
        Signature(Closure { arguments, ..signature.0 })
    }

    /// Like `apply_signature`, for the type arguments written in a call. Returns `None` if their number is wrong.
    pub fn apply_written(&mut self, signature: Signature<'a>, written: &[Ty]) -> Option<Signature<'a>> {
        let (_, parameters) = self.open_signature(signature);
        let arguments = self.complete_arguments(parameters, written)?;
        Some(self.apply_signature(signature, &arguments))
    }

    /// The signature with each of its type parameters replaced by its constraint.
    pub fn widest_signature(&mut self, signature: Signature<'a>) -> Signature<'a> {
        let (_, parameters) = self.open_signature(signature);
        let bounds: Types = parameters.iter().map(|&it| self.constraint(it).unwrap_or(Ty::UNKNOWN)).collect();
        let mut arguments = self.list(&bounds);
        for _ in 1..parameters.len() {
            arguments = self.instantiate_all(arguments, Mapper::new(parameters, &bounds));
        }
        let arguments = self.instantiate_all(arguments, Mapper::new(parameters, &vec![Ty::ANY; parameters.len()]));
        self.apply_signature(signature, arguments)
    }

    /// The function that declares a signature, and the closure to instantiate it with. A default constructor has none.
    #[inline(always)]
    fn written_signature(&mut self, signature: Signature<'a>) -> Option<(Closure<'a>, &'a Function<'a>)> {
        match self.site(signature.0.site).node {
            SiteNode::Signature(function) => Some((signature.0, function)),
            _ => self.written_constructor(signature),
        }
    }

    fn written_constructor(&mut self, signature: Signature<'a>) -> Option<(Closure<'a>, &'a Function<'a>)> {
        match self.site(signature.0.site).node {
            SiteNode::Constructor(_, Some(&inner)) if !self.stack_is_low() => {
                let inner = self.instantiate_signature(inner, self.mapper(signature.0));
                self.written_signature(inner)
            }
            _ => None,
        }
    }

    pub fn declaration_of(&mut self, signature: Signature<'a>) -> Option<(FileId, &'a Function<'a>)> {
        self.written_signature(signature).map(|(closure, function)| (self.site(closure.site).file, function))
    }

    pub fn is_abstract(&self, signature: Signature<'a>) -> bool {
        match self.site(signature.0.site).node {
            SiteNode::Signature(function) => function.modifiers.contains(Modifiers::ABSTRACT),
            SiteNode::Constructor(class, _) => {
                self.binder.declarations(class).iter().any(|(_, decl)| decl.class().is_some_and(|it| it.is_abstract))
            }
            _ => false,
        }
    }

    /// The type of a parameter as it is declared, without the `undefined` of an optional one.
    pub fn declared_parameter(&mut self, file: FileId, parameter: &'a Parameter<'a>) -> Ty {
        if let Some(ty) = parameter.ty {
            return self.type_of(file, ty);
        }
        match parameter.variable.map(|id| self.binder.tree(file).decl(id).kind) {
            Some(DeclKind::Variable(&Variable { binding: Binding::Parameter(body, position), .. })) => {
                self.typer(file).untyped_parameter_type(body, position as usize)
            }
            _ if parameter.rest => self.array(Ty::ANY, Mutability::Mutable),
            _ => Ty::ANY,
        }
    }

    pub fn parameters(&mut self, signature: Signature<'a>) -> Parameters<'a> {
        self.parameters_with(signature, Mentions::ALL)
    }

    /// The type parameters on which two signatures differ. If they have different declarations, all of them count.
    pub fn signature_differences(&self, Signature(a): Signature<'a>, Signature(b): Signature<'a>) -> Mentions {
        let site = self.site(a.site);
        let is_whole = matches!(site.node, SiteNode::Signature(_))
            && [a, b].iter().all(|it| it.arguments.len() == site.parameters.len());
        if a.site == b.site && is_whole {
            Mentions::differing(site.parameters, a.arguments, b.arguments)
        } else {
            Mentions::ALL
        }
    }

    /// Whether the result may depend on any of `differences`.
    pub fn result_mentions(&mut self, signature: Signature<'a>, differences: Mentions) -> bool {
        match *self.site(signature.0.site) {
            Site { file, node: SiteNode::Signature(function), .. }
                if differences != Mentions::ALL && function.predicate.is_none() =>
            {
                let declared = self.declared_result(file, function);
                self.mentions(declared).meets(differences)
            }
            _ => true,
        }
    }

    /// Like `parameters`, but it leaves uninstantiated those that mention none of `differences`, as both sides agree.
    pub fn parameters_with(&mut self, signature: Signature<'a>, differences: Mentions) -> Parameters<'a> {
        let mut list = Parameters { fixed: Types::new(), rest: None, required: 0, file: FileId(0), written: &[] };
        let Some((closure, function)) = self.written_signature(signature) else { return list };
        (list.file, list.written) = (self.site(closure.site).file, function.parameters);
        for parameter in function.parameters {
            let declared = self.declared_parameter(list.file, parameter);
            let is_needed = parameter.rest || self.mentions(declared).meets(differences);
            let ty = if is_needed { self.instantiate(declared, self.mapper(closure)) } else { declared };
            if parameter.rest {
                self.spread_rest(&mut list, ty);
            } else if parameter.optional || parameter.default.is_some() {
                list.fixed.push(self.or_undefined(ty));
            } else {
                list.fixed.push(ty);
                list.required = list.fixed.len();
            }
        }
        while list.required > 0 && self.has_part(list.fixed[list.required - 1], Flags::VOID) {
            list.required -= 1;
        }
        list
    }

    fn spread_rest(&mut self, list: &mut Parameters<'a>, ty: Ty) {
        let Some(tuple) = self.as_tuple(ty) else {
            list.rest = Some((if self.is(ty, Flags::ANY) { self.array(ty, Mutability::Mutable) } else { ty }, 0));
            return;
        };
        for index in 0..tuple.fixed_start() {
            list.fixed.push(tuple.types[index]);
            if tuple.elements[index] == Element::Required {
                list.required = list.fixed.len();
            }
        }
        list.rest = tuple.is_variable().then_some((ty, tuple.fixed_start()));
    }

    /// The type of the argument at a position.
    pub fn argument_type(&mut self, list: &Parameters<'a>, position: usize) -> Option<Ty> {
        if let Some(&ty) = list.fixed.get(position) {
            return Some(ty);
        }
        let (rest, skipped) = list.rest?;
        if let Some((element, _)) = self.as_array(rest) {
            return Some(element);
        }
        let index = self.number_literal((position - list.fixed.len() + skipped) as f64);
        Some(self.access(rest, index))
    }

    /// Whether the type of a parameter was generic before the signature was last instantiated.
    pub fn was_generic_parameter(&mut self, signature: Signature<'a>, position: usize) -> bool {
        let site = *self.site(signature.0.site);
        if let SiteNode::Signature(function) = site.node
            && let Some(parameter) = function.parameters.get(position).filter(|parameter| !parameter.rest)
        {
            let declared = self.declared_parameter(site.file, parameter);
            if !self.is_generic(declared) {
                return false;
            }
        }
        let outer = if site.own().is_empty() { site.parameters } else { &signature.0.arguments[..site.outer] };
        let (before, _) = self.open_signature(Signature(Closure { arguments: outer, ..signature.0 }));
        let list = self.parameters(before);
        before != signature && self.argument_type(&list, position).is_some_and(|ty| self.is_generic(ty))
    }

    /// The type of the rest parameter if it is not an array, such as a type parameter or `[...string[], Callback]`.
    pub fn unspread_rest(&mut self, list: &Parameters<'a>) -> Option<Ty> {
        let rest = list.has_rest().then(|| self.arguments_from(list, list.fixed.len()))?;
        self.as_array(rest).is_none().then_some(rest)
    }

    /// The arguments from a position on, as one tuple or array.
    pub fn arguments_from(&mut self, list: &Parameters<'a>, position: usize) -> Ty {
        let rest =
            list.rest.map(|(rest, skipped)| self.as_tuple(rest).map_or(rest, |tuple| self.slice(tuple, skipped, 0)));
        match rest {
            Some(rest) if position == list.fixed.len() => return rest,
            Some(rest) if position > list.fixed.len() => {
                let element = self.access(rest, Ty::NUMBER);
                return self.array(element, Mutability::Mutable);
            }
            _ => {}
        }
        let element = |index| if index < list.required { Element::Required } else { Element::Optional };
        let elements: Vec<Element> =
            (position..list.fixed.len()).map(element).chain(rest.map(|_| Element::Variadic)).collect();
        let types: Types = list.fixed.iter().copied().skip(position).chain(rest).collect();
        self.tuple(&types, &elements, Mutability::Mutable)
    }

    /// The declared type of `this`, and its place.
    pub fn this_parameter(&mut self, signature: Signature<'a>) -> Option<(Ty, (FileId, Span))> {
        let (closure, function) = self.written_signature(signature)?;
        function.this.map(|node| (self.type_within(closure, node), (self.site(closure.site).file, node.span)))
    }

    pub(super) fn declared_result(&mut self, file: FileId, function: &'a Function<'a>) -> Ty {
        match (function.result, function.body) {
            (Some(ty), _) => self.type_of(file, ty),
            (None, Some(body)) => self.typer(file).inferred_result(function, body),
            (None, None) => Ty::ANY,
        }
    }

    pub fn result(&mut self, signature: Signature<'a>) -> Ty {
        let declared = match *self.site(signature.0.site) {
            Site { file, node: SiteNode::Signature(function), .. } => self.declared_result(file, function),
            Site { node: SiteNode::Constructor(class, _), .. } => self.declared_type(class),
            _ => Ty::ANY,
        };
        self.instantiate(declared, self.mapper(signature.0))
    }

    /// The type predicate, such as `x is T` or `asserts x`, and its `T` if it has one.
    pub fn predicate(&mut self, signature: Signature<'a>) -> Option<(&'a Predicate<'a>, Option<Ty>)> {
        let SiteNode::Signature(function) = self.site(signature.0.site).node else { return None };
        if let (None, Some(body)) = (function.result, function.body) {
            let (predicate, ty) = self.typer(self.site(signature.0.site).file).inferred_predicate(function, body)?;
            return Some((predicate, Some(self.instantiate(ty, self.mapper(signature.0)))));
        }
        function.predicate.map(|predicate| (predicate, predicate.ty.map(|node| self.type_within(signature.0, node))))
    }

    /// The uninstantiated overloads of a function type. Most compared types are functions, and this avoids a shape.
    pub fn declared_calls(&mut self, closure: Closure<'a>) -> Option<&'a [Signature<'a>]> {
        let is_function = match self.site(closure.site).node {
            SiteNode::Members([only]) => matches!(only.kind, crate::syntax::MemberKind::Call(_)),
            node => matches!(node, SiteNode::Functions(_)),
        };
        is_function.then(|| self.site_layout(closure.site).calls)
    }

    /// The signature of a type that is a plain function and nothing else.
    pub fn only_signature(&mut self, ty: Ty) -> Option<Signature<'a>> {
        // Avoid resolving the members of a large interface if its declaration already rules it out.
        let may_be = match self.kind(ty) {
            Kind::Instance(symbol, _) => self
                .binder
                .declarations(symbol)
                .iter()
                .filter_map(|(_, decl)| decl.class())
                .all(|class| class.members.iter().all(|member| matches!(member.key, crate::syntax::Key::None))),
            Kind::Object(closure) if let Some(calls) = self.declared_calls(closure) => {
                let [only] = *calls else { return None };
                return Some(self.instantiate_signature(only, self.mapper(closure)));
            }
            Kind::Object(_) | Kind::Deferred(_) => true,
            _ => false,
        };
        let shape = may_be.then(|| self.shape(ty))?;
        let [only] = *shape.calls else { return None };
        (shape.is_without_props() && shape.constructs.is_empty() && shape.indexes.is_empty()).then_some(only)
    }
}
