//! Random edits to a certificate. They work on its JSON, so no field of the format can be forgotten.

use std::collections::BTreeMap;
use std::marker::PhantomData;

use fastrand::Rng;
use maxdiff_certs::Certificate;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// The places of each kind of field, as JSON pointers. A kind is a path without positions, such as `terms/*/op`.
type Places = BTreeMap<String, Vec<String>>;

/// Real certificates of one format, and where their fields are.
pub struct Mutator<C = Certificate> {
    originals: Vec<(Value, Places)>,
    /// For each kind of field, the originals that have one.
    kinds: BTreeMap<String, Vec<usize>>,
    format: PhantomData<C>,
}

impl<C: Serialize + DeserializeOwned> Mutator<C> {
    /// A mutator of these certificates.
    pub fn new<'a>(certificates: impl IntoIterator<Item = &'a C>) -> Self
    where
        C: 'a,
    {
        let mut mutator = Self { originals: Vec::new(), kinds: BTreeMap::new(), format: PhantomData };
        for certificate in certificates {
            let (json, mut places) = (serde_json::to_value(certificate).expect("a certificate is JSON"), Places::new());
            collect(&json, "", "", &mut places);
            for kind in places.keys() {
                mutator.kinds.entry(kind.clone()).or_default().push(mutator.originals.len());
            }
            mutator.originals.push((json, places));
        }
        mutator
    }

    /// Every kind of field that the originals have.
    pub fn kinds(&self) -> Vec<&str> {
        self.kinds.keys().map(String::as_str).collect()
    }

    /// The position of an original, and a certificate that differs from it in a field of this kind, and perhaps more.
    pub fn mutate(&self, kind: &str, rng: &mut Rng) -> (usize, C) {
        loop {
            let position = *rng.choice(&self.kinds[kind]).expect("some original has each kind");
            let (original, places) = &self.originals[position];
            let mut json = original.clone();
            self.edit(&mut json, kind, places, rng);
            if json == *original {
                continue;
            }
            while rng.u8(..5) == 0 {
                self.edit(&mut json, rng.choice(places.keys()).expect("a certificate has fields"), places, rng);
            }
            if let Ok(mutant) = serde_json::from_value(json) {
                return (position, mutant);
            }
        }
    }

    fn edit(&self, json: &mut Value, kind: &str, places: &Places, rng: &mut Rng) {
        // A value from the same certificate is the more likely to fit, and so to get past the first checks.
        let own = rng.choice(&places[kind]).and_then(|place| json.pointer(place)).filter(|_| rng.bool()).cloned();
        let borrowed = own.unwrap_or_else(|| self.borrow(kind, rng));
        let Some(field) = rng.choice(&places[kind]).and_then(|place| json.pointer_mut(place)) else { return };
        match field {
            _ if rng.u8(..3) == 0 => *field = borrowed,
            Value::Bool(flag) => *flag = !*flag,
            Value::Number(number) => {
                let old = number.as_u64().expect("no field is negative");
                let choices =
                    [old + 1, old.saturating_sub(1), rng.u64(..=old), rng.u64(..2 * old + 8), u32::MAX.into()];
                *field = choices[rng.usize(..choices.len())].into();
            }
            Value::String(text) => {
                let choices =
                    [format!("-{text}"), format!("{text}0"), format!("{text}/2"), "0".to_owned(), String::new()];
                *text = choices[rng.usize(..choices.len())].clone();
            }
            Value::Array(items) if !items.is_empty() => {
                let [first, second] = [(); 2].map(|()| rng.usize(..items.len()));
                match rng.u8(..5) {
                    0 => items.swap(first, second),
                    1 => items.insert(first, items[second].clone()),
                    2 => items.truncate(first),
                    3 => items.extend(borrowed.as_array().and_then(|others| rng.choice(others)).cloned()),
                    _ => drop(items.remove(first)),
                }
            }
            // A list may be empty in every original, as the variables of an assertion are.
            Value::Array(items) if borrowed.as_array().is_some_and(Vec::is_empty) => items.push(rng.u8(..8).into()),
            // There may be no other value of this kind to borrow.
            Value::Object(fields) if borrowed.as_object() == Some(fields) => {
                let inner = format!("{kind}/{}", rng.choice(fields.keys()).expect("no object is empty"));
                if places.contains_key(&inner) {
                    self.edit(json, &inner, places, rng);
                }
            }
            _ => *field = borrowed,
        }
    }

    /// The value of some field of this kind.
    fn borrow(&self, kind: &str, rng: &mut Rng) -> Value {
        let (json, places) = &self.originals[*rng.choice(&self.kinds[kind]).expect("some original has each kind")];
        rng.choice(&places[kind]).and_then(|place| json.pointer(place)).expect("a place of the original").clone()
    }
}

fn collect(json: &Value, kind: &str, pointer: &str, places: &mut Places) {
    let children: Vec<_> = match json {
        Value::Array(items) => items.iter().enumerate().map(|(k, item)| ("*", k.to_string(), item)).collect(),
        Value::Object(fields) => fields.iter().map(|(key, field)| (key.as_str(), key.clone(), field)).collect(),
        _ => Vec::new(),
    };
    for (name, key, child) in children {
        let (kind, pointer) = (format!("{kind}/{name}"), format!("{pointer}/{key}"));
        collect(child, &kind, &pointer, places);
        places.entry(kind).or_default().push(pointer);
    }
}
