//! The one list of the theories, and the types that follow from it.

use std::sync::LazyLock;

use super::{DerivedLemma, Extensions, Lemma, TheoryPlugin, TheoryRule, arrays, bit_vectors, datatypes, nonlinear};
use crate::budget::{Budget, Stop};
use crate::projection::TheoryProjection;
use crate::proof::{Literal, ProofBuilder, Rule, StepId};
use crate::rewrite::TheoryNormalForms;
use crate::terms::{SortId, Terms, Theory};

/// A theory's solver sees only the models that those before it accept.
pub(crate) const PLUGINS: [&dyn TheoryPlugin; 4] =
    [&bit_vectors::BitVectors, &datatypes::Datatypes, &arrays::Arrays, &nonlinear::Nonlinear];

/// The rules of all theories for normal forms.
pub(crate) fn normal_forms() -> &'static [&'static dyn TheoryNormalForms] {
    static RULES: LazyLock<Vec<&dyn TheoryNormalForms>> =
        LazyLock::new(|| PLUGINS.iter().filter_map(|plugin| plugin.normal_forms()).collect());
    &RULES
}

/// The rules of all theories for model-based projection.
pub(crate) fn projection_rules() -> Vec<&'static dyn TheoryProjection> {
    PLUGINS.iter().filter_map(|plugin| plugin.projection()).collect()
}

lemma_types! {
    rules {
        Array(arrays::rules::ArrayRule),
        BitVector(bit_vectors::rules::BitVectorRule),
        Datatype(datatypes::rules::DatatypeRule),
        Nonlinear(nonlinear::rules::NonlinearRule),
    }
    derived {
        Chain(arrays::chain::Chain),
        Above(arrays::unwritten::AboveIndex),
        Unwritten(arrays::unwritten::FirstUnwritten),
        Bits(bit_vectors::bit_lemmas::BitLemma),
        Combination(bit_vectors::modular::LinearCombination),
    }
}

macro_rules! lemma_types {
    (rules { $($theory:ident($rule:ty),)* } derived { $($kind:ident($lemma:ty),)* }) => {
        /// An axiom at some terms, as a certificate holds it.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Instance {
            $($theory($rule),)*
        }

        $(impl From<$rule> for Instance {
            fn from(rule: $rule) -> Self {
                Self::$theory(rule)
            }
        })*

        impl Instance {
            pub(crate) fn rule(&self) -> &dyn TheoryRule {
                match self {
                    $(Self::$theory(rule) => rule,)*
                }
            }
        }

        /// A lemma of one of the theories, as the search holds it.
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Axiom {
            Instance(Instance),
            $($kind($lemma),)*
        }

        impl Axiom {
            pub(crate) fn lemma(&self) -> &dyn Lemma {
                match self {
                    Self::Instance(instance) => instance.rule(),
                    $(Self::$kind(lemma) => lemma,)*
                }
            }

            /// Derives its clause, or part of it, from single instances. See [`DerivedLemma::derive`].
            pub(crate) fn derive(
                &self,
                builder: &mut ProofBuilder<Instance>,
                terms: &mut Terms,
                theory: Theory,
                proved: &mut Extensions,
                clause: Vec<Literal>,
                budget: &mut Budget,
            ) -> Result<StepId, Stop> {
                match self {
                    Self::Instance(instance) => Ok(builder.leaf(Rule::Axiom(instance.clone()), clause)),
                    $(Self::$kind(lemma) => DerivedLemma::derive(lemma, builder, terms, theory, proved, budget),)*
                }
            }
        }
    };
}
use lemma_types;

impl Instance {
    pub(crate) fn clause(&self, terms: &mut Terms, theory: Theory) -> Vec<Literal> {
        self.rule().clause(terms, theory)
    }
}

impl Axiom {
    /// How many instances it stands for.
    pub(crate) fn instances(&self) -> u64 {
        self.lemma().instance_count()
    }
}

/// The theory that gives a sort its values, unless the ground solver does.
pub(crate) fn owner_of(terms: &Terms, sort: SortId) -> Option<&'static dyn TheoryPlugin> {
    let kind = terms.sort_kind(sort);
    PLUGINS.into_iter().find(|plugin| plugin.owns(kind))
}
