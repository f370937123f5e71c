//! Edited certificates with a correct digest: the checker refuses each, or Z3 confirms its claim independently.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::time::Duration;

use fastrand::Rng;
use maxdiff_certs::format2::{self, Versioned};
use maxdiff_certs::format3;
use maxdiff_check::{Method, Options, Problem, Verdict, check};
use maxdiff_tests::mutation::{Claim, Decision, Mutator};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::support::{Interpolation, files, script_of, seeds};

/// A field of each variant of the format that carries any, so that the originals cannot lose one unnoticed.
const VARIANTS: &str = "array free apply name int real const iterated_diff empty undef read_written read_unwritten \
    read_constant differ_at_diff above_diff diff_of_equal diff_not_negative below_zero length few_writes assume \
    instance definition transitivity congruence farkas resolution";

/// The same for what format 2 adds.
const VARIANTS_2: &str = "word literal extract zero_extend int_to_bv range inverse value convert compare expand split \
    slice mask constructor selector tester cases exclusive rebuild test field acyclic polynomial division";

/// The same for what format 3 adds.
const VARIANTS_3: &str = "unsatisfiable satisfiable model derivation syntax variables definitions uses invariants \
    conjuncts unfolded folded constants values premises fact";

#[test]
fn no_mutant_of_format_1_with_a_false_claim_is_accepted() {
    let own = |certificate| if let Versioned::One(own) = certificate { Some(own) } else { None };
    verify_mutants(own, maxdiff_certs::encode, VARIANTS);
}

#[test]
fn no_mutant_of_format_2_with_a_false_claim_is_accepted() {
    let own = |certificate| if let Versioned::Two(own) = certificate { Some(own) } else { None };
    verify_mutants(own, format2::encode, VARIANTS_2);
}

#[test]
fn no_mutant_of_format_3_with_a_false_answer_is_accepted() {
    let mut originals = Vec::new();
    for path in files("certificates/format-3", "cert") {
        let (_, certificate) = format3::decode(&fs::read(&path).unwrap()).unwrap();
        let Some(decision) = Decision::read(&certificate) else { continue };
        assert_eq!(decision.confirm(), Ok(()), "{}", path.display());
        originals.push((certificate, decision, fs::read(script_of(&path)).unwrap()));
    }
    let mutator = Mutator::new(originals.iter().map(|original| &original.0));
    let kinds = kinds_with(&mutator, VARIANTS_3);

    let (seeds, mut outcomes) = (seeds("MAXDIFF_MUTANTS", 1000), BTreeMap::<_, u64>::new());
    for seed in seeds.clone() {
        let kind = kinds[seed as usize % kinds.len()];
        let (position, mutant) = mutator.mutate(kind, &mut Rng::with_seed(seed));
        let ((_, original, script), bytes) = (&originals[position], format3::encode(&mutant));
        let [by_replay, by_z3] = [Method::Replay, Method::Z3].map(|method| answer(&bytes, options().method(method)));
        let outcome = if by_replay.is_none() && by_z3.is_none() {
            "refused"
        } else {
            let context = save(&bytes, seed, kind);
            let decision = Decision::read(&mutant).expect("no edit makes interpolants");
            assert_eq!(decision.confirm(), Ok(()), "{context}");
            assert_eq!(by_z3.as_deref(), Some(decision.answer()), "{context}");
            assert!(by_replay.is_none() || by_replay == by_z3, "{context}");
            let is_tied = answer(&bytes, options().problem(&Problem::read(script, None).unwrap())).is_some();
            let is_asked = originals.iter().any(|other| other.2 == *script && decision.has_problem_of(&other.1));
            assert!(!is_tied || is_asked, "about another problem: {context}");
            accepted_as(by_replay.is_some(), decision.is_same(original))
        };
        *outcomes.entry(outcome).or_default() += 1;
    }
    println!("seeds {seeds:?}, {} certificates, {} kinds of field: {outcomes:#?}", originals.len(), kinds.len());
    assert!(seeds.count() < 1000 || outcomes.len() == 5, "the edits are too blunt or too mild");
}

fn options() -> Options<'static> {
    Options::default().timeout(Duration::from_secs(10))
}

/// What the checker verifies, if it accepts the certificate.
fn answer(bytes: &[u8], options: Options) -> Option<String> {
    if let Verdict::Valid(answer) = check(bytes, &options) { Some(answer) } else { None }
}

/// The kinds of field that the originals have, among which must be these.
fn kinds_with<'a, C: Serialize + DeserializeOwned>(mutator: &'a Mutator<C>, variants: &str) -> Vec<&'a str> {
    let kinds = mutator.kinds();
    for variant in variants.split_whitespace() {
        assert!(kinds.iter().any(|kind| kind.ends_with(&format!("/{variant}"))), "no original has a {variant}");
    }
    kinds
}

/// Keeps a mutant that was accepted, and returns what a failure says of it.
fn save(bytes: &[u8], seed: u64, kind: &str) -> String {
    let format = bytes[maxdiff_certs::MAGIC.len()];
    let saved = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("accepted-mutant-{format}.cert"));
    fs::write(&saved, bytes).unwrap();
    format!("seed {seed}, an edit of {kind}, saved as {}", saved.display())
}

fn accepted_as(by_replay: bool, is_same_claim: bool) -> &'static str {
    match (by_replay, is_same_claim) {
        (true, true) => "accepted, with the claim unchanged",
        (true, false) => "accepted, with another true claim",
        (false, true) => "accepted by the Z3 method only, with the claim unchanged",
        (false, false) => "accepted by the Z3 method only, with another true claim",
    }
}

/// Edits those certificates of the problems that are a format's `own`.
fn verify_mutants<C>(own: fn(Versioned) -> Option<C>, encode: fn(&C) -> Vec<u8>, variants: &str)
where
    C: Clone + Into<format2::Certificate> + Serialize + DeserializeOwned,
{
    let mut originals = Vec::new();
    for path in files("problems", "smt2") {
        let script = fs::read(&path).unwrap();
        for bytes in Interpolation::of(&path).bytes() {
            let certificate = own(format2::decode(&bytes).unwrap());
            originals.extend(certificate.map(|certificate| (certificate, Problem::read(&script, None).unwrap())));
        }
    }
    let claims: Vec<_> = originals.iter().map(|(certificate, _)| Claim::read(certificate)).collect();
    claims.iter().for_each(|claim| claim.confirm().unwrap());
    let mutator = Mutator::new(originals.iter().map(|(certificate, _)| certificate));
    let kinds = kinds_with(&mutator, variants);

    let (seeds, mut outcomes) = (seeds("MAXDIFF_MUTANTS", 1000), BTreeMap::<_, u64>::new());
    for seed in seeds.clone() {
        let kind = kinds[seed as usize % kinds.len()];
        let (original, mutant) = mutator.mutate(kind, &mut Rng::with_seed(seed));
        let bytes = encode(&mutant);
        let (options, accepts) = (options(), |options: Options| answer(&bytes, options).is_some());
        let accepted = [Method::Replay, Method::Z3].map(|method| accepts(options.method(method)));
        let outcome = if accepted == [false; 2] {
            "refused"
        } else {
            let context = save(&bytes, seed, kind);
            let claim = Claim::read(&mutant);
            assert_eq!(claim.confirm(), Ok(()), "{context}");
            let is_tied = accepts(options.problem(&originals[original].1));
            assert!(!is_tied || claim.has_problem_of(&claims[original]), "about another problem: {context}");
            assert!(accepted[1], "replay accepts what the Z3 method does not: {context}");
            accepted_as(accepted[0], claim.is_same(&claims[original]))
        };
        *outcomes.entry(outcome).or_default() += 1;
    }
    println!("seeds {seeds:?}, {} certificates, {} kinds of field: {outcomes:#?}", originals.len(), kinds.len());
    assert!(seeds.count() < 1000 || outcomes.len() == 5, "the edits are too blunt or too mild");
}
