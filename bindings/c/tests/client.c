/* Uses every function of the header. `make test-c` runs it under the address sanitizer, which also finds leaks. */

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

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

int main(void) {
    certificates_outlive_their_session_and_check();
    a_session_goes_on_after_errors_and_warnings();
    null_is_no_crash();
    another_thread_cancels_one_run();
    printf("maxdiff %s works from C\n", maxdiff_version());
    return EXIT_SUCCESS;
}
