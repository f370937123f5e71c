/* maxdiff: Craig interpolants with certificates.
 *
 * Each session and each result belongs to the caller, who frees it once with the function for its type. Any other
 * pointer that the library returns points into a result and lasts as long as that. The library keeps no pointer that
 * it is given. Text is UTF-8 and ends with a zero byte. */

#ifndef MAXDIFF_H
#define MAXDIFF_H

/* Made by cbindgen from src/lib.rs: run `make header` after changing that. */

#include <stddef.h>
#include <stdint.h>

// A flag of `maxdiff_session_new`: make a certificate for each query that is answered with interpolants.
#define MAXDIFF_CERTIFY 1

// A flag of `maxdiff_session_new`: make a certificate for each check that is answered with `sat` or `unsat`.
#define MAXDIFF_CERTIFY_CHECKS 4

// How a call went.
typedef enum MaxdiffStatus {
  // Every command was carried out, or the certificate is valid.
  MAXDIFF_STATUS_OK = 0,
  // A command failed. The text has its `(error "...")` among the other answers.
  MAXDIFF_STATUS_FAILED = 1,
  // The certificate proves nothing, or the problem cannot be read.
  MAXDIFF_STATUS_INVALID = 2,
  // `maxdiff_cancel` ended the run. Commands after the last answer may not have been carried out.
  MAXDIFF_STATUS_CANCELLED = 3,
  // An argument was NULL that must not be.
  MAXDIFF_STATUS_MISUSE = 4,
  // A bug in the library. The session can only be freed.
  MAXDIFF_STATUS_FAULT = 5,
} MaxdiffStatus;

// All that one call gave. It never changes, so any thread may read it.
typedef struct MaxdiffResult MaxdiffResult;

// Declarations, assertions and options, which last from one `maxdiff_run` to the next. Sessions share nothing, and
// threads that share one take turns.
typedef struct MaxdiffSession MaxdiffSession;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// The library's version, such as "0.1.0". It lasts for ever.
const char *maxdiff_version(void);

// A new session, or NULL if `flags` has a bit other than `MAXDIFF_CERTIFY` and `MAXDIFF_CERTIFY_CHECKS`.
struct MaxdiffSession *maxdiff_session_new(uint32_t flags);

// Frees a session. Its results stay valid.
//
// # Safety
// `session` is NULL, or a live session that no other thread is using.
void maxdiff_session_free(struct MaxdiffSession *session);

// Runs any number of whole SMT-LIB commands. The text of the result is what the `maxdiff` command would print. Never
// returns NULL.
//
// # Safety
// `session` is NULL or live, and `commands` is NULL or ends with a zero byte.
struct MaxdiffResult *maxdiff_run(struct MaxdiffSession *session, const char *commands);

// From any thread, ends the `maxdiff_run` that is under way, or else the next one. The session stays usable.
//
// # Safety
// `session` is NULL or live.
void maxdiff_cancel(const struct MaxdiffSession *session);

// Decides the first question of a script of Horn clauses, within `milliseconds` unless that is 0. `given` is NULL, or
// candidates for the invariants as `define-fun`s. The text of the result is what `maxdiff-horn --model --trace` would
// print, a verdict has one certificate, and the reason for `unknown` is the last warning. Never returns NULL.
//
// # Safety
// `script` and `given` are each NULL or end with a zero byte.
struct MaxdiffResult *maxdiff_horn_solve(const char *script, const char *given, uint64_t milliseconds);

// Checks a certificate by replay. Unless `problem` is NULL, it must be about a query of that SMT-LIB script. The text
// of the result is the interpolants, `sat` or `unsat` that it verified, or why it is invalid. Never returns NULL.
//
// # Safety
// `certificate` is NULL or points to `length` bytes, and `problem` is NULL or ends with a zero byte.
struct MaxdiffResult *maxdiff_check(const uint8_t *certificate, size_t length, const char *problem);

// How the call went; `MAXDIFF_STATUS_MISUSE` for NULL.
//
// # Safety
// `result` is NULL or live.
enum MaxdiffStatus maxdiff_result_status(const struct MaxdiffResult *result);

// The answers, the verified answer, or what went wrong. Never NULL.
//
// # Safety
// `result` is NULL or live.
const char *maxdiff_result_text(const struct MaxdiffResult *result);

// The warnings, one to a line. Never NULL.
//
// # Safety
// `result` is NULL or live.
const char *maxdiff_result_warnings(const struct MaxdiffResult *result);

// The bytes of a certificate, counted from 0 in the order of the queries, with their number in `*length`. Past the
// last, NULL and 0.
//
// # Safety
// `result` is NULL or live, and `length` is NULL or can be written.
const uint8_t *maxdiff_result_certificate(const struct MaxdiffResult *result, size_t index, size_t *length);

// Frees a result, with its text and its certificates.
//
// # Safety
// `result` is NULL, or a live result that no other thread is using.
void maxdiff_result_free(struct MaxdiffResult *result);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* MAXDIFF_H */
