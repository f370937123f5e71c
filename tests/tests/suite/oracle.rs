//! The oracles must be able to say no, or the tests that rely on them prove nothing.

use maxdiff_certs::decode;
use maxdiff_tests::mutation::Claim;
use maxdiff_tests::oracle::{check_model, satisfiable};
use maxdiff_tests::sexp::{parse, sexp};
use maxdiff_tests::signature::Signature;

use crate::support::root;

fn signature(maxdiff: bool) -> Signature {
    let symbols = [("a", "(Array Int Int)"), ("b", "(Array Int Int)"), ("i", "Int")];
    Signature {
        maxdiff,
        symbols: symbols.map(|(name, sort)| (name.to_owned(), (Vec::new(), sexp(sort)))).into(),
        ..Signature::default()
    }
}

#[test]
fn z3_is_told_the_theory() {
    for (maxdiff, formulas, expected) in [
        (false, "(< i 0) (distinct a (store a i 1))", true),
        (true, "(< i 0) (distinct a (store a i 1))", false),
        (false, "(distinct a b) (= (select a (@diff a b)) (select b (@diff a b)))", false),
        (true, "(< (diff a b) i) (distinct (select a i) (select b i))", false),
        (true, "(<= (diff a b) i) (distinct (select a i) (select b i))", true),
        (true, "(< 0 ((_ diff 2) a (store a i 1)))", false),
        (true, "(< 0 ((_ diff 2) a b))", true),
        (true, "(< (len a) 0)", false),
    ] {
        assert_eq!(satisfiable(&signature(maxdiff), &parse(formulas).unwrap()), Some(expected), "{formulas}");
    }
}

#[test]
fn the_evaluator_tells_true_from_false() {
    let model = sexp("((define-fun a () (Array Int Int) (store (store (as empty (Array Int Int)) 2 5) 4 (- 7))))");
    let open = parse("((as undef Int) 5)").unwrap();
    for formula in
        ["(= (len a) 4)", "(= a (store a (- 1) 0))", "(= (mod (select a 4) 3) 2)", "(= ((_ diff 2) a (store a 9 0)) 0)"]
    {
        let holds = |text: &str| check_model(&signature(true), &[sexp(text)], &model, &open).is_ok();
        assert!(holds(formula) && !holds(&format!("(not {formula})")), "{formula}");
    }
}

#[test]
fn a_false_claim_is_not_confirmed() {
    let bytes = std::fs::read(root().join("tests/certificates/format-1/example2-001.cert")).unwrap();
    let mut certificate = decode(&bytes).unwrap();
    assert_eq!(Claim::read(&certificate).confirm(), Ok(()));
    for partition in 0..2 {
        let mut forged = certificate.clone();
        forged.sub_interpolants = forged.partitions[partition].formulas.clone();
        assert_eq!(Claim::read(&forged).confirm().unwrap_err(), "interpolant 0 has a symbol that is not shared");
    }
    certificate.partitions.swap(0, 1);
    (certificate.partitions[0].children, certificate.partitions[1].children) = (vec![], vec![0]);
    assert_eq!(Claim::read(&certificate).confirm().unwrap_err(), "implication 0 is false");
}
