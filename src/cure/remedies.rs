//! Lists the kinds of cure that may suit a case, best first, and drafts the variants of each.

use super::annotations::Annotations;
use super::case::Case;
use super::generic::{self, Generalisation};
use super::inputs::{self, Inputs};
use super::replace::{self, Replacer};
use super::retyping::Retyping;
use super::search::Proposal;
use super::written::Site;
use super::{Spot, arguments, guard, soundness};
use crate::dataflow::Reading;
use crate::options::Code;
use crate::report::Evidence;
use crate::types::Checker;

/// How many annotations beside the receiver's are tried.
const MOST_SITES: usize = 4;

/// Edits that have not passed a trial yet, and may be extended where they break other code.
pub enum Draft<'a> {
    Retyping(Retyping<'a>),
    Generalisation(Generalisation),
    Fixed(Proposal),
}

impl<'a> Draft<'a> {
    pub fn proposal(&self, checker: &Checker<'a>) -> Proposal {
        match self {
            Self::Retyping(it) => it.proposal(checker),
            Self::Generalisation(it) => it.proposal(),
            Self::Fixed(it) => it.clone(),
        }
    }

    /// Extends the draft to the code that it has broken at `spot`, and says whether it could.
    pub fn follow(&mut self, checker: &mut Checker<'a>, spot: Spot) -> bool {
        match self {
            Self::Retyping(it) => it.follow(checker, spot),
            Self::Generalisation(it) => it.follow(checker, spot).is_some(),
            Self::Fixed(_) => false,
        }
    }

    pub fn is_worth_offering(&self, checker: &Checker<'a>) -> bool {
        !matches!(self, Self::Retyping(it) if !it.is_worth_offering(checker))
    }
}

/// What is written in place of a generic type.
#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Form {
    Base,
    Members,
    Never,
    Union,
    Given,
    /// As `Given`, for a parameter. That may have other callers, so it comes late.
    GivenToParameter,
    FewestMembers,
}

#[derive(Copy, Clone, PartialEq, Eq)]
pub enum Remedy {
    Generic,
    /// Several different edits, each of which mends what the last has broken. It has a search of its own.
    Chain,
    /// Another type at the receiver's annotation.
    AtReceiver(Form),
    /// The same at the other annotations that take part.
    Elsewhere(Form),
    Optional,
    WiderInput,
    NarrowerPromise,
    TypeArgument,
    Bound,
    GenericBase,
    ReadOnly,
    WiderOrigin,
    /// These three change what the program does.
    Filter,
    Guard,
    Wrapper,
}

impl Remedy {
    pub fn all_for(case: &Case) -> Vec<Self> {
        use Form::*;
        use Remedy::*;
        if case.is_refused() {
            let forms = [Base, Members, Never, Union, Given];
            // A chain names its type parameters after those that they stand for, which matters where there are many.
            let has_many = case.site.as_ref().is_some_and(|it| it.arguments.len() > 2);
            let mut all = if has_many { vec![Chain, Generic] } else { vec![Generic, Chain] };
            all.extend(forms.map(AtReceiver));
            all.extend([Optional, WiderInput, TypeArgument, NarrowerPromise, Bound]);
            all.extend(forms.map(Elsewhere));
            all.extend([GivenToParameter, FewestMembers].into_iter().flat_map(|it| [AtReceiver(it), Elsewhere(it)]));
            all.extend([Filter, Guard, Wrapper]);
            return all;
        }
        // A body that needs what it asks for does not compile with less, so that trial is spared.
        let needs_less = case.evidence == Some(Evidence::None);
        match (case.refused.parameter, case.code) {
            (Some(_), code) => {
                [(Optional, true), (WiderInput, needs_less), (GenericBase, code == Code::UnsoundOverride)]
                    .into_iter()
                    .filter_map(|(remedy, is_apt)| is_apt.then_some(remedy))
                    .collect()
            }
            (None, Code::UnsoundWidening) => vec![ReadOnly, AtReceiver(Base), AtReceiver(Members)],
            (None, _) => vec![WiderOrigin],
        }
    }

    pub fn changes_behaviour(self) -> bool {
        matches!(self, Self::Filter | Self::Guard | Self::Wrapper)
    }

    /// Whether this is a worse form of `other`, and so is not worth offering beside it.
    pub fn gives_way_to(self, other: Self) -> bool {
        use Form::*;
        use Remedy::*;
        match self {
            Guard => matches!(other, WiderInput | Optional),
            WiderInput => other == Optional,
            // It may throw away what is known of the value, to suit a receiver that could have been mended.
            TypeArgument => matches!(other, Generic | AtReceiver(_)),
            AtReceiver(GivenToParameter | FewestMembers) | Elsewhere(_) => true,
            _ => false,
        }
    }
}

/// Drafts the remedies for one case.
pub struct Drafter<'d, 'a> {
    case: &'d Case<'a>,
    /// The sites of all the refusals that are known.
    sites: &'d [&'d Site<'a>],
    /// The sites of the case apart from the receiver's. They are found on first use.
    others: Option<Vec<Site<'a>>>,
}

impl<'d, 'a> Drafter<'d, 'a> {
    pub fn new(case: &'d Case<'a>, sites: &'d [&'d Site<'a>]) -> Self {
        Self { case, sites, others: None }
    }

    /// The variants of a remedy, best first.
    pub fn draft(&mut self, checker: &mut Checker<'a>, remedy: Remedy, reading: &mut Reading) -> Vec<Draft<'a>> {
        let (case, sites) = (self.case, self.sites);
        let retypings = |all: Vec<_>| all.into_iter().map(Draft::Retyping).collect::<Vec<_>>();
        let retyping = |one: Option<_>| retypings(Vec::from_iter(one));
        let fixed = |one: Option<_>| Vec::from_iter(one.map(Draft::Fixed));
        match remedy {
            Remedy::Generic => generic::propose(checker, case).into_iter().map(Draft::Generalisation).collect(),
            Remedy::AtReceiver(form) => {
                let Some((site, receiver)) = case.site.as_ref().zip(case.receiver.as_ref()) else { return Vec::new() };
                let mut drafts = retypings(replaced(checker, site, form, sites).unwrap_or_default());
                drafts.extend(fixed(replace::inferred(checker, receiver).filter(|_| form == Form::Given)));
                drafts
            }
            Remedy::Elsewhere(form) => {
                let others = self.others.get_or_insert_with(|| other_sites(checker, case));
                retypings(others.iter().filter_map(|site| replaced(checker, site, form, sites)).flatten().collect())
            }
            Remedy::Chain => Vec::new(),
            Remedy::Optional => fixed(inputs::optional(checker, case)),
            Remedy::WiderInput => retyping(Inputs::of(checker, case).and_then(|it| it.widened(checker))),
            Remedy::NarrowerPromise => {
                retypings(Inputs::of(checker, case).and_then(|it| it.narrowed(checker)).unwrap_or_default())
            }
            Remedy::TypeArgument => retypings(arguments::propose(checker, case).unwrap_or_default()),
            Remedy::Bound => retyping(inputs::bound(checker, case)),
            Remedy::GenericBase => fixed(soundness::generic_base(checker, case)),
            Remedy::ReadOnly => fixed(soundness::read_only(checker, case)),
            Remedy::WiderOrigin => retyping(soundness::wider_origin(checker, case)),
            Remedy::Filter => fixed(guard::filter(checker, case)),
            Remedy::Guard => fixed(guard::widen_and_guard(checker, case, reading)),
            Remedy::Wrapper => fixed(guard::wrap(checker, case, reading)),
        }
    }
}

fn replaced<'a>(
    checker: &mut Checker<'a>,
    site: &Site<'a>,
    form: Form,
    sites: &[&Site<'a>],
) -> Option<Vec<Retyping<'a>>> {
    let mut replacer = Replacer::new(checker, site)?;
    match form {
        Form::Base => Some(replacer.bases()),
        Form::Members => Some(replacer.members()),
        Form::Never => replacer.with_never(),
        Form::Union => Some(replacer.unions()),
        Form::Given | Form::GivenToParameter if replacer.is_parameter() == (form == Form::Given) => None,
        Form::Given | Form::GivenToParameter => replacer.as_given(sites),
        Form::FewestMembers => Some(replacer.fewest_members()),
    }
}

fn other_sites<'a>(checker: &mut Checker<'a>, case: &Case<'a>) -> Vec<Site<'a>> {
    let mut sites: Vec<Site> = Vec::new();
    for root in Annotations::of_case(checker, case).list {
        if sites.len() < MOST_SITES
            && let Some(site) = Site::find(checker, root, &case.refused.way)
            && !sites.iter().chain(&case.site).any(|it| it.written.is(&site.written))
        {
            sites.push(site);
        }
    }
    sites
}
