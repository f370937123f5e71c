//! Chooses the format: the first that can state the certificate, so that a checker installed earlier accepts it.

use maxdiff_certs::{self as format, format2, format3};

use crate::terms::Map;

/// Format 1 has the operators of nonlinear terms, but forbids such terms.
pub(super) fn encode(certificate: format2::Certificate, is_nonlinear: bool) -> Vec<u8> {
    let mut instances = certificate.implications.iter().flat_map(|implication| &implication.instances);
    let fits_format_1 = !is_nonlinear
        && certificate.datatypes.is_empty()
        && certificate.sorts.iter().all(|sort| matches!(sort, format2::Sort::Core(_)))
        && certificate.terms.iter().all(|term| matches!(term.op, format2::Op::Core(_)))
        && instances.all(|instance| matches!(instance, format2::Instance::Array(_)));
    if fits_format_1 {
        format::encode(&in_format_1(certificate))
    } else if shares_a_selector_name(&certificate) {
        format3::encode(&certificate.into())
    } else {
        format2::encode(&certificate)
    }
}

/// Whether two datatypes with different names have selectors of one name, which format 2 forbids.
fn shares_a_selector_name(certificate: &format2::Certificate) -> bool {
    let mut owners = Map::default();
    for datatype in &certificate.datatypes {
        let format2::Sort::Core(format::Sort::Free(name, _)) = &certificate.sorts[datatype.sort.0 as usize] else {
            unreachable!("a datatype has a free sort")
        };
        for (selector, _) in datatype.constructors.iter().flat_map(|constructor| &constructor.fields) {
            if *owners.entry(selector).or_insert(name) != name {
                return true;
            }
        }
    }
    false
}

/// Leaves out whatever format 1 lacks.
fn in_format_1(certificate: format2::Certificate) -> format::Certificate {
    let sort = |sort| if let format2::Sort::Core(sort) = sort { Some(sort) } else { None };
    let term = |term: format2::Term| match term.op {
        format2::Op::Core(op) => Some(format::Term { op, args: term.args }),
        _ => None,
    };
    let instance = |instance| if let format2::Instance::Array(rule) = instance { Some(rule) } else { None };
    let implication = |implication: format2::Implication| format::Implication {
        instances: implication.instances.into_iter().filter_map(instance).collect(),
        steps: implication.steps,
    };
    format::Certificate {
        theory: certificate.theory,
        sorts: certificate.sorts.into_iter().filter_map(sort).collect(),
        symbols: certificate.symbols,
        terms: certificate.terms.into_iter().filter_map(term).collect(),
        background: certificate.background,
        partitions: certificate.partitions,
        names: certificate.names,
        sub_interpolants: certificate.sub_interpolants,
        implications: certificate.implications.into_iter().map(implication).collect(),
    }
}
