//! The lines and exit codes of `maxdiff-verified`.

use std::fs;

use maxdiff_certs::{Literal, Op, Sort, SortId, Step, Symbol, SymbolId, Term, TermId, decode, encode};

use crate::support::files;

/// The exit code, standard output and standard error.
pub fn run(arguments: &[&str], input: &[u8]) -> (i32, String, String) {
    let output = assert_cmd::Command::new("maxdiff-verified").args(arguments).write_stdin(input).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
}

fn stored() -> (String, Vec<u8>) {
    let path = files("certificates/format-1", "cert").remove(0);
    (path.to_str().unwrap().to_owned(), fs::read(path).unwrap())
}

#[test]
fn each_file_gets_a_line() {
    let (path, bytes) = stored();
    assert_eq!(run(&[&path, "-"], &bytes), (0, "accepted\naccepted\n".to_owned(), String::new()));
    let (code, lines, _) = run(&["-", &path], b"(check-sat)");
    assert_eq!((code, &lines[..]), (1, "refused: not a binary maxdiff certificate\naccepted\n"));
}

#[test]
fn the_version_is_that_of_the_workspace() {
    let (code, line, _) = run(&["--version"], b"");
    assert!(
        code == 0 && line.starts_with(concat!("maxdiff-verified ", env!("CARGO_PKG_VERSION"), ", commit ")),
        "{line}"
    );
}

#[test]
fn a_later_format_is_unsupported() {
    let (_, mut bytes) = stored();
    bytes[8] = 200;
    let (code, line, _) = run(&["-"], &bytes);
    assert_eq!((code, &line[..]), (1, "unsupported: format 200 is not covered by the proof\n"));
}

#[test]
fn a_certificate_that_is_cut_short_or_goes_on_is_refused() {
    let (_, bytes) = stored();
    let longer = [&bytes[..], &[0]].concat();
    for input in (0..bytes.len()).step_by(7).map(|length| &bytes[..length]).chain([&longer[..]]) {
        let (code, line, _) = run(&["-"], input);
        assert!(code == 1 && line.starts_with("refused: "), "{} bytes: {line}", input.len());
    }
}

/// One step adds up a long inequality again and again, which needs little memory.
#[test]
fn work_is_in_proportion_to_the_input() {
    let (path, bytes) = stored();
    let mut certificate = decode(&bytes).unwrap();
    let mut push = |op, args| {
        certificate.terms.push(Term { op, args });
        TermId(certificate.terms.len() as u32 - 1)
    };
    certificate.sorts.push(Sort::Real);
    let (result, first) = (SortId(certificate.sorts.len() as u32 - 1), certificate.symbols.len() as u32);
    certificate.symbols.extend((0..4000).map(|k| Symbol { name: format!("x!{k}"), parameters: Vec::new(), result }));
    let leaves: Vec<_> = (0..4000).map(|k| push(Op::Apply(SymbolId(first + k)), Vec::new())).collect();
    let sides = leaves.chunks(2000).map(|side| push(Op::Add, side.to_vec())).collect();
    let entry = (Literal { term: push(Op::Lt, sides), positive: true }, "1".to_owned());
    certificate.implications[0].steps = vec![Step::Farkas(vec![entry; 10_000])];
    let (code, lines, _) = run(&["-", &path], &encode(&certificate));
    assert_eq!((code, &lines[..]), (1, "unsupported: past the limit of work for input of this size\naccepted\n"));
}

#[test]
fn a_wrong_call_gets_no_verdict() {
    for (arguments, message) in
        [(&[][..], "Usage"), (&["--fast"], "Usage"), (&["absent.cert"], "absent.cert"), (&["."], ".")]
    {
        let (code, lines, errors) = run(arguments, b"");
        assert!(code == 2 && lines.is_empty() && errors.contains(message), "{arguments:?}: {errors}");
    }
}
