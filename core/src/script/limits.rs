//! Bounds on the input, far above real use. Within them reading needs less than 2 GiB.

/// Parentheses open at once.
pub(super) const NESTING: usize = 1_000_000;
/// The text of one command.
pub(super) const COMMAND_BYTES: usize = 256 << 20;
/// The atoms and lists of one command.
pub(super) const COMMAND_FORMS: usize = 30_000_000;
/// A numeral or decimal as written.
pub(super) const NUMERAL_DIGITS: usize = 10_000;
/// The numerator or denominator of a constant term's value.
pub(super) const VALUE_DIGITS: usize = 100_000;
/// The same, in binary.
pub(super) const VALUE_BITS: usize = 332_193;
/// Distinct terms, after expanding definitions.
pub(super) const TERMS: usize = 5_000_000;
/// What the arguments and values of those terms occupy.
pub(super) const TERM_BYTES: usize = 256 << 20;
/// The arguments of `distinct`, which stands for a disequality between each two.
pub(super) const DISTINCT: usize = 2_000;
/// The depth of a sort. This bounds the only recursion in the reader and the printer.
pub(super) const SORT_NESTING: usize = 100;
/// The size of a sort written out in full.
pub(super) const SORT_NODES: usize = 10_000;
/// Datatypes, counting each instance of a parametric one.
pub(super) const DATATYPES: usize = 10_000;
/// The sorts that one datatype holds. This bounds the recursion over its fields.
pub(super) const HELD_SORTS: usize = 1_000;
/// The constructors of a datatype, or the fields of a constructor with its name.
pub(super) const MEMBERS: usize = 50_000;
/// n in `(_ diff n)`.
pub(super) const ITERATED_DIFF: u32 = 1_000;
