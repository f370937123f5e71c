#include <stdio.h>

#include "maxdiff.h"

int main(void) {
    const char *script = "(declare-const x Int) (declare-const y Int) (declare-const z Int)"
                         "(assert (! (< x y z) :named A)) (assert (! (< z x) :named B))"
                         "(check-sat) (get-interpolants A B)";
    MaxdiffSession *session = maxdiff_session_new(MAXDIFF_CERTIFY);
    MaxdiffResult *answers = maxdiff_run(session, script);
    printf("%s", maxdiff_result_text(answers));

    size_t length;
    const uint8_t *certificate = maxdiff_result_certificate(answers, 0, &length);
    MaxdiffResult *verdict = maxdiff_check(certificate, length, script);
    int is_valid = maxdiff_result_status(verdict) == MAXDIFF_STATUS_OK;
    printf("%s %s\n", is_valid ? "valid" : "invalid", maxdiff_result_text(verdict));

    maxdiff_result_free(verdict);
    maxdiff_result_free(answers);
    maxdiff_session_free(session);
    return !is_valid;
}
