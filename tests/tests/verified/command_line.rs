//! The lines and exit codes of `maxdiff-verified`.

use std::fs;

use crate::support::files;

/// The exit code, standard output and standard error.
fn run(arguments: &[&str], input: &[u8]) -> (i32, String, String) {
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

#[test]
fn a_wrong_call_gets_no_verdict() {
    for (arguments, message) in
        [(&[][..], "Usage"), (&["--fast"], "Usage"), (&["absent.cert"], "absent.cert"), (&["."], ".")]
    {
        let (code, lines, errors) = run(arguments, b"");
        assert!(code == 2 && lines.is_empty() && errors.contains(message), "{arguments:?}: {errors}");
    }
}
