//! The choices of one search that later searches about the same problem start from.

use super::bit_vectors::Views;

/// What a search takes bit-vectors for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// Each is an integer in the range of its width. That gives the more readable interpolants, and the shorter proofs.
    #[default]
    Integers,
    /// Each is bit-blasted.
    Bits,
}

impl Encoding {
    pub(crate) fn other(self) -> Self {
        match self {
            Self::Integers => Self::Bits,
            Self::Bits => Self::Integers,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Strategy {
    pub(crate) encoding: Encoding,
    pub(super) views: Views,
}

impl Strategy {
    /// That of the first search about a problem.
    pub(crate) fn initial(options: &crate::options::Options) -> Self {
        Self::default().with_encoding(if options.prefers_bits { Encoding::Bits } else { Encoding::Integers })
    }

    pub(crate) fn with_encoding(&self, encoding: Encoding) -> Self {
        let mut strategy = self.clone();
        strategy.encoding = encoding;
        strategy
    }
}
