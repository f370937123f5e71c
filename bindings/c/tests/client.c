/* Uses every function of the header. `make test-c` runs it under the address sanitizer, which also finds leaks. */

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "maxdiff.h"

#define REQUIRE(condition)                                                                                             \
    do {                                                                                                               \
        if (!(condition)) {                                                                                            \
            fprintf(stderr, "%s:%d: not true: %s\n", __FILE__, __LINE__, #condition);                                  \
            exit(EXIT_FAILURE);                                                                                        \
        }                                                                                                              \
    } while (0)

#define ASSERTIONS "(declare-const p Bool) (assert (! p :named A)) (assert (! (not p) :named B))"
#define QUERIES "(check-sat) (get-interpolants A B) (get-interpolants B A)"

/* Requires the status and a part of the text, and frees the result. */
static void expect(MaxdiffResult *result, MaxdiffStatus status, const char *part) {
    if (maxdiff_result_status(result) != status || strstr(maxdiff_result_text(result), part) == NULL) {
        fprintf(stderr, "expected %d with \"%s\", got %d with \"%s\"\n", (int)status, part,
                (int)maxdiff_result_status(result), maxdiff_result_text(result));
        exit(EXIT_FAILURE);
    }
    maxdiff_result_free(result);
}

static void certificates_outlive_their_session_and_check(void) {
    MaxdiffSession *session = maxdiff_session_new(MAXDIFF_CERTIFY);
    expect(maxdiff_run(session, ASSERTIONS), MAXDIFF_STATUS_OK, "");
    MaxdiffResult *result = maxdiff_run(session, QUERIES);
    maxdiff_session_free(session);
    REQUIRE(strcmp(maxdiff_result_text(result), "unsat\n(p)\n((not p))\n") == 0);

    size_t length;
    REQUIRE(maxdiff_result_certificate(result, 2, &length) == NULL && length == 0);
    const uint8_t *certificate = maxdiff_result_certificate(result, 1, &length);
    expect(maxdiff_check(certificate, length, NULL), MAXDIFF_STATUS_OK, "((not p))");
    expect(maxdiff_check(certificate, length, ASSERTIONS QUERIES), MAXDIFF_STATUS_OK, "((not p))");
    expect(maxdiff_check(certificate, length, ASSERTIONS "(check-sat) (get-interpolants A B)"), MAXDIFF_STATUS_INVALID,
           "");
    expect(maxdiff_check(certificate, length - 1, NULL), MAXDIFF_STATUS_INVALID, "");
    expect(maxdiff_check(certificate, 0, NULL), MAXDIFF_STATUS_INVALID, "");
    maxdiff_result_free(result);
}

static void checks_have_certificates(void) {
    MaxdiffSession *session = maxdiff_session_new(MAXDIFF_CERTIFY | MAXDIFF_CERTIFY_CHECKS);
    MaxdiffResult *result = maxdiff_run(session, "(check-sat)" ASSERTIONS QUERIES);
    const char *answers[] = {"sat", "unsat", "(p)"};
    for (size_t index = 0; index < 3; index++) {
        size_t length;
        const uint8_t *certificate = maxdiff_result_certificate(result, index, &length);
        MaxdiffResult *verdict = maxdiff_check(certificate, length, NULL);
        REQUIRE(strcmp(maxdiff_result_text(verdict), answers[index]) == 0);
        expect(verdict, MAXDIFF_STATUS_OK, "");
    }
    maxdiff_result_free(result);
    maxdiff_session_free(session);
}

static void a_check_gives_failed_assumptions_or_projections(void) {
    MaxdiffSession *session = maxdiff_session_new(0);
    expect(maxdiff_run(session, "(declare-const x Int) (declare-const y Int) (assert (< x y))"), MAXDIFF_STATUS_OK, "");
    expect(maxdiff_run(session, "(check-sat-assuming ((> x 0) (distinct x 7) (< y 0))) (get-unsat-assumptions)"),
           MAXDIFF_STATUS_OK, "unsat\n((> x 0) (< y 0))\n");
    expect(maxdiff_run(session, "(check-sat-assuming ((< y 3))) (get-projection (< x y 3) (x))"), MAXDIFF_STATUS_OK,
           "sat\n((<= x 1))\n");
    expect(maxdiff_run(session, "(get-projection (> x y) (x))"), MAXDIFF_STATUS_FAILED, "false in the model");
    maxdiff_session_free(session);
}

static void a_session_goes_on_after_errors_and_warnings(void) {
    MaxdiffSession *session = maxdiff_session_new(0);
    expect(maxdiff_run(session, "(assert q)"), MAXDIFF_STATUS_FAILED, "commands:1:9: unknown symbol q");
    expect(maxdiff_run(session, "(echo \"\xff"), MAXDIFF_STATUS_FAILED, "never closed");
    MaxdiffResult *result = maxdiff_run(session, "(set-option :timout 1)" ASSERTIONS QUERIES);
    REQUIRE(strstr(maxdiff_result_warnings(result), "did you mean :timeout") != NULL);
    REQUIRE(maxdiff_result_certificate(result, 0, NULL) == NULL);
    expect(result, MAXDIFF_STATUS_OK, "unsat");
    maxdiff_session_free(session);
}

static void null_is_no_crash(void) {
    REQUIRE(maxdiff_session_new(2) == NULL);
    MaxdiffSession *session = maxdiff_session_new(0);
    expect(maxdiff_run(session, NULL), MAXDIFF_STATUS_MISUSE, "needs a session and commands");
    expect(maxdiff_run(NULL, ""), MAXDIFF_STATUS_MISUSE, "needs a session and commands");
    expect(maxdiff_check(NULL, 1, NULL), MAXDIFF_STATUS_MISUSE, "needs a certificate");
    expect(NULL, MAXDIFF_STATUS_MISUSE, "");
    REQUIRE(*maxdiff_result_warnings(NULL) == '\0' && maxdiff_result_certificate(NULL, 0, NULL) == NULL);
    maxdiff_cancel(NULL);
    maxdiff_session_free(NULL);
    maxdiff_session_free(session);
}

/* One pigeon more than there are holes, which no resolution proof refutes in a lifetime. */
static void assert_pigeons(MaxdiffSession *session, int holes) {
    char *script = NULL;
    size_t size = 0;
    FILE *text = open_memstream(&script, &size);
    REQUIRE(text != NULL);
    for (int pigeon = 0; pigeon <= holes; pigeon++) {
        for (int hole = 0; hole < holes; hole++) {
            fprintf(text, "(declare-const p%d_%d Bool)", pigeon, hole);
            for (int other = 0; other < pigeon; other++) {
                fprintf(text, "(assert (not (and p%d_%d p%d_%d)))", pigeon, hole, other, hole);
            }
        }
        fputs("(assert (or", text);
        for (int hole = 0; hole < holes; hole++) {
            fprintf(text, " p%d_%d", pigeon, hole);
        }
        fputs("))", text);
    }
    REQUIRE(fclose(text) == 0);
    expect(maxdiff_run(session, script), MAXDIFF_STATUS_OK, "");
    free(script);
}

static void *cancel_soon(void *session) {
    nanosleep(&(struct timespec){.tv_nsec = 50000000}, NULL);
    maxdiff_cancel(session);
    return NULL;
}

static void another_thread_cancels_one_run(void) {
    MaxdiffSession *session = maxdiff_session_new(0);
    expect(maxdiff_run(session, "(push 1)"), MAXDIFF_STATUS_OK, "");
    assert_pigeons(session, 20);
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, cancel_soon, session) == 0);
    expect(maxdiff_run(session, "(check-sat)"), MAXDIFF_STATUS_CANCELLED, "cancelled");
    REQUIRE(pthread_join(thread, NULL) == 0);
    expect(maxdiff_run(session, "(pop 1) (check-sat)"), MAXDIFF_STATUS_OK, "sat");
    maxdiff_session_free(session);
}

/* A sequence that is long enough to be certified on several threads. */
static void interpolate_long_sequence(void) {
    enum { LENGTH = 3000 };
    char *script = NULL;
    size_t size = 0;
    FILE *text = open_memstream(&script, &size);
    REQUIRE(text != NULL);
    fputs("(declare-const x0 Int) (assert (! (= x0 0) :named P0))", text);
    for (int step = 1; step < LENGTH; step++) {
        fprintf(text, "(declare-const x%d Int) (assert (! (= x%d (+ x%d 1)) :named P%d))", step, step, step - 1, step);
    }
    fprintf(text, "(assert (! (< x%d 0) :named P%d)) (check-sat) (get-interpolants", LENGTH - 1, LENGTH);
    for (int step = 0; step <= LENGTH; step++) {
        fprintf(text, " P%d", step);
    }
    fputs(")", text);
    REQUIRE(fclose(text) == 0);
    MaxdiffSession *session = maxdiff_session_new(MAXDIFF_CERTIFY);
    expect(maxdiff_run(session, script), MAXDIFF_STATUS_OK, "x2999");
    maxdiff_session_free(session);
    free(script);
}

static void a_forked_process_interpolates_after_its_parent_has_started_threads(void) {
    interpolate_long_sequence();
    pid_t child = fork();
    REQUIRE(child >= 0);
    if (child == 0) {
        alarm(600); /* Turns a hang into a failure. */
        interpolate_long_sequence();
        _exit(EXIT_SUCCESS);
    }
    int status;
    REQUIRE(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == EXIT_SUCCESS);
}

static void horn_clauses_get_a_certified_verdict(void) {
    const char *script = "(declare-fun inv (Int) Bool) (assert (inv 0))"
                         "(assert (forall ((i Int)) (=> (inv i) (inv (+ i 2)))))"
                         "(assert (forall ((i Int)) (=> (inv i) (>= i 0)))) (check-sat)";
    MaxdiffResult *result = maxdiff_horn_solve(script, NULL, 0);
    size_t length;
    const uint8_t *certificate = maxdiff_result_certificate(result, 0, &length);
    expect(maxdiff_check(certificate, length, script), MAXDIFF_STATUS_OK, "sat");
    expect(result, MAXDIFF_STATUS_OK, "(define-fun inv ((i Int)) Bool");
    expect(maxdiff_horn_solve("(assert missing)", NULL, 0), MAXDIFF_STATUS_FAILED, "missing");
    expect(maxdiff_horn_solve(NULL, NULL, 0), MAXDIFF_STATUS_MISUSE, "needs a script");
}

int main(void) {
    horn_clauses_get_a_certified_verdict();
    certificates_outlive_their_session_and_check();
    checks_have_certificates();
    a_check_gives_failed_assumptions_or_projections();
    a_session_goes_on_after_errors_and_warnings();
    null_is_no_crash();
    another_thread_cancels_one_run();
    a_forked_process_interpolates_after_its_parent_has_started_threads();
    printf("maxdiff %s works from C\n", maxdiff_version());
    return EXIT_SUCCESS;
}
