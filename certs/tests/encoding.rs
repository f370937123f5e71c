//! The bytes of both formats, and what becomes of bytes that are not a certificate.

use maxdiff_certs::*;

fn sample() -> Certificate {
    let literal = Literal { term: TermId(1), positive: true };
    Certificate {
        theory: Theory::MaxdiffIdl,
        sorts: vec![Sort::Int, Sort::Free("é".into(), vec![SortId(0)])],
        symbols: vec![Symbol { name: "f".into(), parameters: vec![SortId(0)], result: SortId(1) }],
        terms: vec![Term { op: Op::Int("-7".into()), args: vec![] }],
        background: vec![TermId(250), TermId(251), TermId(65_536)],
        partitions: vec![Partition { formulas: vec![TermId(0)], children: vec![] }],
        names: vec![DiffName { name: "d".into(), definition: TermId(4) }],
        sub_interpolants: vec![],
        implications: vec![Implication {
            instances: vec![Instance::IteratedDiff { n: 2, a: TermId(3), b: TermId(4) }],
            steps: vec![Step::NegatedGoal, Step::Farkas(vec![(literal, "1/2".into())])],
        }],
    }
}

/// A file with this body and a correct digest.
fn sealed(body: &[u8]) -> Vec<u8> {
    let bytes = [b"MAXDIFF\0\x01\0\0\0", body].concat();
    [&bytes[..], blake3::hash(&bytes).as_bytes()].concat()
}

#[test]
fn the_bytes_are_those_of_the_specification() {
    let fields: [&[u8]; 9] = [
        &[2],
        &[2, 1, 4, 2, 0xC3, 0xA9, 1, 0],
        &[1, 1, b'f', 1, 0, 1],
        &[1, 12, 2, b'-', b'7', 0],
        &[3, 250, 251, 251, 0, 252, 0, 0, 1, 0],
        &[1, 1, 0, 0],
        &[1, 1, b'd', 4],
        &[0],
        &[1, 1, 9, 2, 3, 4, 2, 1, 6, 1, 1, 1, 3, b'1', b'/', b'2'],
    ];
    assert_eq!(encode(&sample()), sealed(&fields.concat()));
    assert_eq!(decode(&sealed(&fields.concat())), Ok(sample()));
}

#[test]
fn every_flipped_bit_and_every_cut_is_detected() {
    let bytes = encode(&sample());
    for position in 0..bytes.len() {
        assert!(decode(&bytes[..position]).is_err());
        for bit in 0..8 {
            let mut damaged = bytes.clone();
            damaged[position] ^= 1 << bit;
            match (position, decode(&damaged).unwrap_err()) {
                (0..8, DecodeError::NotACertificate) | (8..12, DecodeError::UnknownVersion(_)) => {}
                (_, error) => assert_eq!(error, DecodeError::Damaged),
            }
        }
    }
}

#[test]
fn a_newer_version_says_so() {
    let error = decode(b"MAXDIFF\0\x04\0\0\0anything").unwrap_err();
    assert_eq!(error.to_string(), "format version 4 is newer than this release's 3; upgrade to read it");
}

#[test]
fn a_correct_digest_does_not_excuse_a_malformed_body() {
    assert!(decode(&sealed(&[0; 9])).is_ok());
    for body in [&[0; 8][..], &[0; 10], &[5, 0, 0, 0, 0, 0, 0, 0, 0], &[0, 1, 4, 1, 0xFF, 0, 0, 0, 0, 0, 0, 0, 0]] {
        assert!(matches!(decode(&sealed(body)), Err(DecodeError::Malformed(_))), "{body:?}");
    }
}

#[test]
fn a_length_is_not_believed() {
    for length in [1 << 40, u64::MAX] {
        let length = [&[253][..], &length.to_le_bytes()].concat();
        assert!(matches!(decode(&sealed(&[&[0], &length[..]].concat())), Err(DecodeError::Malformed(_))));
        assert_eq!(decode(&sealed(&[&[0, 1, 4], &length[..]].concat())), Err(DecodeError::TooLarge));
    }
}

fn sample_of_format_2() -> format2::Certificate {
    use format2::{
        Constructor, Datatype, DatatypeRule, Instance, Op, ProductRule, Sort, Summand, Term, WordOp, WordRule,
    };
    let (t, literal) = (TermId(7), Literal { term: TermId(1), positive: false });
    let ops = [
        Op::Core(maxdiff_certs::Op::Mul),
        Op::Word(WordOp::Literal(8, "5".into())),
        Op::Word(WordOp::Extract(3, 1)),
        Op::Word(WordOp::Sdivo),
        Op::Selector(0, 1, 2),
    ];
    let instances = vec![
        Instance::Array(maxdiff_certs::Instance::Length { a: t }),
        Instance::Word(WordRule::Split { t, signed: true, cuts: vec![4] }),
        Instance::Datatype(DatatypeRule::Field { t, j: 2 }),
        Instance::Product(ProductRule::Polynomial { summands: vec![Summand { literals: vec![literal], factor: t }] }),
    ];
    let constructors = vec![Constructor { name: "c".into(), fields: vec![("s".into(), SortId(1))] }];
    format2::Certificate {
        theory: Theory::SmtLib,
        sorts: vec![Sort::Core(maxdiff_certs::Sort::Free("D".into(), vec![])), Sort::Word(8)],
        datatypes: vec![Datatype { sort: SortId(0), constructors }],
        symbols: vec![],
        terms: ops.into_iter().map(|op| Term { op, args: vec![] }).collect(),
        background: vec![],
        partitions: vec![],
        names: vec![],
        sub_interpolants: vec![],
        implications: vec![format2::Implication { instances, steps: vec![Step::Instance(3)] }],
    }
}

#[test]
fn the_bytes_of_format_2_are_those_of_its_specification() {
    let fields: [&[u8]; 8] = [
        b"MAXDIFF\0\x02\0\0\0",
        &[0],
        &[2, 0, 4, 1, b'D', 0, 1, 8],
        &[1, 0, 1, 1, b'c', 1, 1, b's', 1],
        &[0],
        &[5, 0, 16, 0, 1, 0, 8, 1, b'5', 0, 1, 2, 3, 1, 0, 1, 46, 0, 3, 0, 1, 2, 0],
        &[0, 0, 0, 0],
        &[1, 4, 0, 8, 7, 1, 6, 7, 1, 1, 4, 2, 4, 7, 2, 3, 0, 1, 1, 1, 0, 7, 1, 2, 3],
    ];
    let bytes = [&fields.concat()[..], blake3::hash(&fields.concat()).as_bytes()].concat();
    assert_eq!(format2::encode(&sample_of_format_2()), bytes);
    assert_eq!(format2::decode(&bytes), Ok(format2::Versioned::Two(sample_of_format_2())));
    assert_eq!(format2::decode(&bytes[..bytes.len() - 1]), Err(DecodeError::Damaged));
}

#[test]
fn the_reader_of_format_1_refuses_format_2_by_its_version() {
    assert_eq!(decode(&format2::encode(&sample_of_format_2())), Err(DecodeError::UnknownVersion(2)));
}

#[test]
fn format_3_reads_every_format_and_older_readers_refuse_it() {
    use maxdiff_certs::format3;
    let newest = format3::Certificate::from(sample_of_format_2());
    let bytes = format3::encode(&newest);
    assert_eq!(format3::decode(&bytes), Ok((3, newest.clone())));
    assert_eq!(format3::decode(&format2::encode(&sample_of_format_2())), Ok((2, newest)));
    assert_eq!(format3::decode(&encode(&sample())), Ok((1, format2::Certificate::from(sample()).into())));
    assert_eq!(format3::decode(&bytes[..bytes.len() - 1]), Err(DecodeError::Damaged));
    assert_eq!(format2::decode(&bytes).unwrap_err().to_string(), "format version 3 is newer than this reader's");
}

#[test]
fn format_1_is_read_as_itself_and_converts_to_format_2() {
    assert_eq!(format2::decode(&encode(&sample())), Ok(format2::Versioned::One(sample())));
    let converted = format2::Certificate::from(sample());
    assert_eq!(converted.terms[0].op, format2::Op::Core(Op::Int("-7".into())));
    assert_eq!(converted.implications[0].steps, sample().implications[0].steps);
}
