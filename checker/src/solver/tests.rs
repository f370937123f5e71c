//! Hints cannot make Z3 confirm a refutation that is none.

use maxdiff_certs::Theory;

use super::stepwise::{Inference, refutes_all};
use super::{Encoder, plain_sort};
use crate::error::Result;
use crate::limits::Budget;
use crate::terms::sorts::INT;
use crate::terms::{Kind, Lit, Symbol, Term, Terms, term};

#[test]
fn only_sound_inferences_are_confirmed() -> Result<()> {
    let terms = &mut Terms::new(Theory::SmtLib, Budget::for_input(0));
    let mut constant = |name: &str| {
        terms.call(Symbol { name: name.to_owned(), parameters: Vec::new(), result: INT, kind: Kind::Free }, Vec::new())
    };
    let (x, y) = (constant("x")?, constant("y")?);
    let (less, more, most) = (term!(terms, (Lt x y)), term!(terms, (Lt y x)), term!(terms, (Le x y)));
    let [p, q, r] = [less, more, most].map(|formula| terms.lit(formula));
    let mut encoder = Encoder::new(terms, terms.sorts.ids().map(plain_sort).collect(), &|_, _, _| None);
    let mut confirms = |premises: [Lit; 2], steps: &[(&[Lit], &[usize], &[Term])]| {
        let given = premises.map(|lit| Inference { clause: vec![lit], earlier: Vec::new(), opened: Vec::new() });
        let rest =
            steps.iter().map(|s| Inference { clause: s.0.to_vec(), earlier: s.1.to_vec(), opened: s.2.to_vec() });
        let query = (premises.map(|lit| vec![lit]).to_vec(), given.into_iter().chain(rest).collect());
        refutes_all(&mut encoder, &[], &[query], None).unwrap()
    };
    let conclude: (&[Lit], &[usize], &[Term]) = (&[], &[0, 1, 2], &[]);
    assert!(confirms([p, q], &[(&[!p, !q], &[], &[less, more]), conclude]));
    assert!(!confirms([p, q], &[(&[!p, !q], &[], &[less]), conclude]), "an equation is missing");
    assert!(!confirms([p, q], &[(&[!p, !q], &[], &[less, more])]), "no empty clause");
    assert!(!confirms([p, r], &[(&[!p, !r], &[], &[less, most]), conclude]), "a false lemma");
    assert!(!confirms([p, r], &[(&[!p], &[], &[]), conclude]), "a premise that is none");
    assert!(!confirms([p, r], &[(&[], &[2, 3], &[]), (&[], &[2, 3], &[])]), "a circle");
    for copies in [38, 39, 40, 41, 100] {
        let lemma = [!p, !r];
        let mut steps = vec![(&lemma[..], &[][..], &[][..])];
        steps.extend(vec![conclude; copies]);
        assert!(!confirms([p, r], &steps), "a false lemma in an earlier batch");
    }
    Ok(())
}
