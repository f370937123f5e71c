//! The C interface: sessions that run SMT-LIB commands, the solver of Horn clauses, and the checker. cbindgen makes the
//! header from this file.
//!
//! Here are the pointers, and `result` has the safe rest.

mod result;

use std::ffi::{CStr, c_char};
use std::sync::Mutex;
use std::{ptr, slice};

use maxdiff::{Canceller, Interpreter};

pub use result::{MaxdiffResult, MaxdiffStatus};

/// A flag of `maxdiff_session_new`: make a certificate for each query that is answered with interpolants.
pub const MAXDIFF_CERTIFY: u32 = 1;

/// A flag of `maxdiff_session_new`: make a certificate for each check that is answered with `sat` or `unsat`.
pub const MAXDIFF_CERTIFY_CHECKS: u32 = 4;

/// Declarations, assertions and options, which last from one `maxdiff_run` to the next. Sessions share nothing, and
/// threads that share one take turns.
pub struct MaxdiffSession {
    interpreter: Mutex<Interpreter>,
    canceller: Canceller,
}

/// The library's version, such as "0.1.0". It lasts for ever.
#[unsafe(no_mangle)]
pub extern "C" fn maxdiff_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// A new session, or NULL if `flags` has a bit other than `MAXDIFF_CERTIFY` and `MAXDIFF_CERTIFY_CHECKS`.
#[unsafe(no_mangle)]
pub extern "C" fn maxdiff_session_new(flags: u32) -> *mut MaxdiffSession {
    if flags & !(MAXDIFF_CERTIFY | MAXDIFF_CERTIFY_CHECKS) != 0 {
        return ptr::null_mut();
    }
    let mut interpreter = Interpreter::new();
    interpreter.set_certify(flags & MAXDIFF_CERTIFY != 0);
    interpreter.set_certify_checks(flags & MAXDIFF_CERTIFY_CHECKS != 0);
    Box::into_raw(Box::new(MaxdiffSession { canceller: interpreter.canceller(), interpreter: interpreter.into() }))
}

/// Frees a session. Its results stay valid.
///
/// # Safety
/// `session` is NULL, or a live session that no other thread is using.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxdiff_session_free(session: *mut MaxdiffSession) {
    if !session.is_null() {
        // SAFETY: it came from `Box::into_raw`, and the caller gives it up.
        drop(unsafe { Box::from_raw(session) });
    }
}

/// Runs any number of whole SMT-LIB commands. The text of the result is what the `maxdiff` command would print. Never
/// returns NULL.
///
/// # Safety
/// `session` is NULL or live, and `commands` is NULL or ends with a zero byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxdiff_run(session: *mut MaxdiffSession, commands: *const c_char) -> *mut MaxdiffResult {
    // SAFETY: as the caller promises.
    let arguments = unsafe { (session.as_ref(), text(commands)) };
    hand_over(MaxdiffResult::guarded(|| match arguments {
        (Some(session), Some(commands)) => MaxdiffResult::of_commands(&session.interpreter, commands),
        _ => MaxdiffResult::misuse("maxdiff_run needs a session and commands"),
    }))
}

/// From any thread, ends the `maxdiff_run` that is under way, or else the next one. The session stays usable.
///
/// # Safety
/// `session` is NULL or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxdiff_cancel(session: *const MaxdiffSession) {
    // SAFETY: as the caller promises.
    if let Some(session) = unsafe { session.as_ref() } {
        session.canceller.cancel();
    }
}

/// Decides the first question of a script of Horn clauses, within `milliseconds` unless that is 0. `given` is NULL, or
/// candidates for the invariants as `define-fun`s. The text of the result is what `maxdiff-horn --model --trace` would
/// print, a verdict has one certificate, and the reason for `unknown` is the last warning. Never returns NULL.
///
/// # Safety
/// `script` and `given` are each NULL or end with a zero byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxdiff_horn_solve(
    script: *const c_char,
    given: *const c_char,
    milliseconds: u64,
) -> *mut MaxdiffResult {
    // SAFETY: as the caller promises.
    let (script, given) = unsafe { (text(script), text(given)) };
    hand_over(MaxdiffResult::guarded(|| match script {
        Some(script) => MaxdiffResult::of_clauses(script, given, milliseconds),
        None => MaxdiffResult::misuse("maxdiff_horn_solve needs a script"),
    }))
}

/// Checks a certificate by replay. Unless `problem` is NULL, it must be about a query of that SMT-LIB script. The text
/// of the result is the interpolants, `sat` or `unsat` that it verified, or why it is invalid. Never returns NULL.
///
/// # Safety
/// `certificate` is NULL or points to `length` bytes, and `problem` is NULL or ends with a zero byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxdiff_check(
    certificate: *const u8,
    length: usize,
    problem: *const c_char,
) -> *mut MaxdiffResult {
    if certificate.is_null() {
        return hand_over(MaxdiffResult::misuse("maxdiff_check needs a certificate"));
    }
    // SAFETY: as the caller promises.
    let (certificate, problem) = unsafe { (slice::from_raw_parts(certificate, length), text(problem)) };
    hand_over(MaxdiffResult::guarded(|| MaxdiffResult::of_check(certificate, problem)))
}

/// How the call went; `MAXDIFF_STATUS_MISUSE` for NULL.
///
/// # Safety
/// `result` is NULL or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxdiff_result_status(result: *const MaxdiffResult) -> MaxdiffStatus {
    // SAFETY: as the caller promises.
    unsafe { result.as_ref() }.map_or(MaxdiffStatus::Misuse, |result| result.status)
}

/// The answers, the verified answer, or what went wrong. Never NULL.
///
/// # Safety
/// `result` is NULL or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxdiff_result_text(result: *const MaxdiffResult) -> *const c_char {
    // SAFETY: as the caller promises.
    unsafe { result.as_ref() }.map_or(c"", |result| &result.text).as_ptr()
}

/// The warnings, one to a line. Never NULL.
///
/// # Safety
/// `result` is NULL or live.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxdiff_result_warnings(result: *const MaxdiffResult) -> *const c_char {
    // SAFETY: as the caller promises.
    unsafe { result.as_ref() }.map_or(c"", |result| &result.warnings).as_ptr()
}

/// The bytes of a certificate, counted from 0 in the order of the queries, with their number in `*length`. Past the
/// last, NULL and 0.
///
/// # Safety
/// `result` is NULL or live, and `length` is NULL or can be written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxdiff_result_certificate(
    result: *const MaxdiffResult,
    index: usize,
    length: *mut usize,
) -> *const u8 {
    // SAFETY: as the caller promises.
    let bytes = unsafe { result.as_ref() }.and_then(|result| result.certificates.get(index));
    if !length.is_null() {
        // SAFETY: as the caller promises. It need not be initialised, so no reference to it is made.
        unsafe { length.write(bytes.map_or(0, Vec::len)) };
    }
    bytes.map_or(ptr::null(), Vec::as_ptr)
}

/// Frees a result, with its text and its certificates.
///
/// # Safety
/// `result` is NULL, or a live result that no other thread is using.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn maxdiff_result_free(result: *mut MaxdiffResult) {
    if !result.is_null() {
        // SAFETY: it came from `Box::into_raw`, and the caller gives it up.
        drop(unsafe { Box::from_raw(result) });
    }
}

fn hand_over(result: MaxdiffResult) -> *mut MaxdiffResult {
    Box::into_raw(Box::new(result))
}

/// # Safety
/// `pointer` is NULL, or ends with a zero byte and stays unchanged for `'a`.
unsafe fn text<'a>(pointer: *const c_char) -> Option<&'a [u8]> {
    // SAFETY: as the caller promises.
    (!pointer.is_null()).then(|| unsafe { CStr::from_ptr(pointer) }.to_bytes())
}
