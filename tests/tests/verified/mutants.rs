//! The proved checker and replay give the same verdicts on edited certificates.

use std::collections::BTreeMap;

use fastrand::Rng;
use maxdiff_certs::format2::{self, Versioned};
use maxdiff_certs::format3;
use maxdiff_tests::mutation::Mutator;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::certificates::ORIGINALS;
use crate::compare::{ACCEPTED, REFUSED, compare};
use crate::support::seeds;

/// Of arrays, words, datatypes and products.
const RULES: usize = 11 + 9 + 6 + 2;

/// Compares the checkers on a certificate for each seed. The position goes round, so that choices can take turns.
fn compare_edits(what: &str, edit: impl Fn(usize, &mut Rng) -> Vec<u8>) {
    let edits = seeds("MAXDIFF_MUTANTS", 10_000).map(|seed| edit(seed as usize, &mut Rng::with_seed(seed)));
    let outcomes = compare(what, edits);
    assert!([ACCEPTED, REFUSED].iter().all(|end| outcomes.contains_key(end)), "the edits are too blunt or too mild");
}

fn compare_mutants<C: Serialize + DeserializeOwned>(what: &str, originals: &[C], encode: fn(&C) -> Vec<u8>) {
    let mutator = Mutator::new(originals);
    let kinds = mutator.kinds();
    compare_edits(what, |turn, rng| encode(&mutator.mutate(kinds[turn % kinds.len()], rng).1));
}

/// The originals of each format.
#[derive(Default)]
struct Originals {
    first: Vec<maxdiff_certs::Certificate>,
    second: Vec<format2::Certificate>,
    third: Vec<format3::Certificate>,
}

fn by_format() -> Originals {
    let mut originals = Originals::default();
    for bytes in ORIGINALS.iter() {
        match format2::decode(bytes) {
            Ok(Versioned::One(certificate)) => originals.first.push(certificate),
            Ok(Versioned::Two(certificate)) => originals.second.push(certificate),
            _ => originals.third.push(format3::decode(bytes).unwrap().1),
        }
    }
    originals
}

/// The certificate with one byte of its body changed, removed or doubled, and with a digest to match.
fn damaged(certificate: &[u8], rng: &mut Rng) -> Vec<u8> {
    let mut bytes = certificate[..certificate.len() - blake3::OUT_LEN].to_vec();
    let place = rng.usize(12..bytes.len());
    match rng.u8(..8) {
        0 => drop(bytes.remove(place)),
        1 => bytes.insert(place, bytes[place]),
        2 => bytes[place] = rng.u8(..),
        3 | 4 => bytes[place] = rng.u8(..48),
        _ => bytes[place] = bytes[place].wrapping_add_signed(if rng.bool() { 1 } else { -1 }),
    }
    let digest = blake3::hash(&bytes);
    [&bytes[..], digest.as_bytes()].concat()
}

/// The family and the name of an instance's rule.
fn rule_of(instance: &Value) -> String {
    let (family, rule) = instance.as_object().unwrap().iter().next().unwrap();
    format!("{family} {}", rule.as_object().unwrap().keys().next().unwrap())
}

/// Draws some of the fields anew. A number is then the position of a term, or is small.
fn redraw(json: &mut Value, terms: u64, rng: &mut Rng) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(|item| redraw(item, terms, rng)),
        Value::Object(fields) => fields.values_mut().for_each(|field| redraw(field, terms, rng)),
        _ if rng.bool() => {}
        Value::Bool(flag) => *flag = !*flag,
        _ => {
            let bound = if rng.u8(..4) == 0 { 4 } else { terms };
            *json = rng.u64(..bound).into();
        }
    }
}

#[test]
fn mutants_of_format_1() {
    compare_mutants("format-1", &by_format().first, maxdiff_certs::encode);
}

#[test]
fn mutants_of_format_2() {
    compare_mutants("format-2", &by_format().second, format2::encode);
}

#[test]
fn mutants_of_format_3() {
    compare_mutants("format-3", &by_format().third, format3::encode);
}

#[test]
fn edited_bytes() {
    compare_edits("bytes", |turn, rng| damaged(&ORIGINALS[turn % ORIGINALS.len()], rng));
}

/// An edited instance mostly breaks the steps that use it, which hides whether each checker took the instance itself.
#[test]
fn an_unused_instance_of_each_rule() {
    let Originals { first, second, .. } = by_format();
    let originals: Vec<format2::Certificate> = first.into_iter().map(Into::into).chain(second).collect();
    let mut uses = BTreeMap::<_, Vec<_>>::new();
    for original in &originals {
        for instance in original.implications.iter().flat_map(|implication| &implication.instances) {
            let instance = serde_json::to_value(instance).unwrap();
            uses.entry(rule_of(&instance)).or_default().push((original, instance));
        }
    }
    assert_eq!(uses.len(), RULES, "some rule has no example, only {:?}", uses.keys());
    let uses: Vec<_> = uses.into_values().collect();
    compare_edits("instances", |turn, rng| {
        let (original, instance) = rng.choice(&uses[turn % RULES]).unwrap();
        let (mut certificate, mut instance) = ((*original).clone(), instance.clone());
        redraw(&mut instance, certificate.terms.len() as u64, rng);
        certificate.implications[0].instances.push(serde_json::from_value(instance).unwrap());
        format2::encode(&certificate)
    });
}
