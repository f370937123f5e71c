//! The names that a solver may have for itself in a logic.

use std::sync::LazyLock;

use foldhash::HashMap;

/// What begins a special form for some solver, even between bars.
pub(crate) const FORMS: [&str; 9] = ["!", "_", "as", "let", "match", "forall", "exists", "lambda", "root-obj"];

/// What a script gives a name to.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    Sort,
    /// A function, constant, constructor, selector or variable.
    Term,
    /// A sort or a function with parameters. A solver may refuse it for an extension of its own, and apply that.
    Parametric,
}

/// The names are separated by spaces. One that ends in a dot stands for all that begin with it.
struct Theory {
    title: &'static str,
    /// How it appears in the name of a logic.
    letters: &'static str,
    sorts: &'static str,
    terms: &'static str,
    /// Those of Z3 and cvc5. Each takes arguments, so no constant can be mistaken for one.
    extensions: &'static str,
}

const CORE: usize = 0;
const WITHOUT_LOGIC: usize = THEORIES.len() - 1;

/// In the order in which the name of a logic has them.
const THEORIES: [Theory; 8] = [
    Theory {
        title: "the core theory",
        letters: "",
        sorts: "Bool _ as",
        terms: "true false not and or => xor = distinct ite _ as",
        extensions: "implies iff if equals equiv && ~ case-def partial-order linear-order tree-order \
            piecewise-linear-order transitive-closure at-most at-least pble pbge pbeq",
    },
    Theory {
        title: "arrays",
        letters: "AX A",
        sorts: "Array -> =>",
        terms: "select store const @diff",
        extensions: "map default as-array array-ext choice union intersection setminus complement subset eqrange",
    },
    Theory { title: "free functions", letters: "UF", sorts: "", terms: "", extensions: "" },
    Theory {
        title: "bit-vectors",
        letters: "BV",
        sorts: "BitVec",
        terms: "concat extract repeat zero_extend sign_extend rotate_left rotate_right bvnot bvand bvor bvxor bvnand \
            bvnor bvxnor bvcomp bvneg bvadd bvsub bvmul bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr bvult \
            bvule bvugt bvuge bvslt bvsle bvsgt bvsge bvnego bvuaddo bvsaddo bvusubo bvssubo bvumulo bvsmulo bvsdivo \
            ubv_to_int sbv_to_int int_to_bv bv2nat nat2bv bv2int int2bv",
        extensions: "bvite bvredor bvredand mkbv bit2bool ext_rotate_left ext_rotate_right bvumul_noovfl bvsmul_noovfl \
            bvsmul_noudfl bvudiv0 bvurem0 bvsdiv0 bvsrem0 bvsmod0 bvudiv_i bvurem_i bvsdiv_i bvsrem_i bvsmod_i",
    },
    Theory {
        title: "datatypes",
        letters: "DT",
        sorts: "",
        terms: "is tuple.unit",
        extensions: "update update-field tuple tuple. nullable. Tuple Nullable",
    },
    Theory {
        title: "arithmetic",
        letters: "IDL RDL LIA LRA NIA NRA LIRA NIRA",
        sorts: "Int Real",
        terms: "+ - * / div mod abs <= < >= > to_real to_int is_int divisible ** real.pi",
        extensions: "rem ^ /0 div0 mod0 rem0 ^0 /_total div_total mod_total iand piand int. exp ln log sqrt sin cos tan \
            sec csc cot asin acos atan atan2 arctan2 arcsin arccos arctan arcsec arccsc arccot sinh cosh tanh asinh \
            acosh atanh",
    },
    Theory {
        title: "strings, floating-point numbers or another theory that the logic allows",
        letters: "",
        sorts: "String RegLan FloatingPoint Float16 Float32 Float64 Float128 RoundingMode RegEx Unicode Seq Set \
            StringSequence FiniteSet FiniteField Complex bv",
        terms: "str. re. fp fp. to_fp to_fp_unsigned +oo -oo +zero -zero NaN RNE RNA RTP RTN RTZ \
            roundNearestTiesToEven roundNearestTiesToAway roundTowardPositive roundTowardNegative roundTowardZero sep.emp \
            seq.unit set.singleton",
        extensions: "seq. set. bag bag. rel. table. ff. char. complex. sep pto wand to_ieee_bv Bag",
    },
    Theory { title: "Z3 without a known logic", letters: "", sorts: "List Proof bool", terms: "", extensions: "" },
];

/// The position of each name's theory.
static OWNERS: LazyLock<HashMap<(Role, &str), usize>> = LazyLock::new(|| {
    let mut owners = HashMap::default();
    for (position, Theory { sorts, terms, extensions, .. }) in THEORIES.iter().enumerate() {
        for (role, names) in [(Role::Sort, sorts), (Role::Term, terms), (Role::Parametric, extensions)] {
            owners.extend(names.split_whitespace().map(|name| ((role, name), position)));
        }
    }
    owners
});

/// The title of the theory that has this name, unless the logic leaves that theory out.
pub(crate) fn owner(logic: Option<&str>, role: Role, name: &str) -> Option<&'static str> {
    let family = name.split_inclusive('.').next().unwrap_or(name);
    let position = *OWNERS.get(&(role, name)).or_else(|| OWNERS.get(&(role, family)))?;
    let is_present = match logic.map(theories) {
        None => true,
        // Z3 ignores a logic that it does not know.
        Some(None) => position != WITHOUT_LOGIC || !matches!(logic, Some("ALL" | "HORN")),
        Some(Some(listed)) => position == CORE || listed.contains(&position),
    };
    is_present.then_some(THEORIES[position].title)
}

/// The theories that the name of a logic lists, if it consists of their letters. Any other logic may have them all.
fn theories(logic: &str) -> Option<Vec<usize>> {
    let (mut rest, mut listed) = (logic.strip_prefix("QF_").unwrap_or(logic), Vec::new());
    for (position, theory) in THEORIES.iter().enumerate() {
        if let Some(after) = theory.letters.split_whitespace().find_map(|letters| rest.strip_prefix(letters)) {
            rest = after;
            listed.push(position);
        }
    }
    (rest.is_empty() && !listed.is_empty()).then_some(listed)
}
