; The fourth iterated diff of two arrays is in a formula.
(set-logic QF_ALIA)
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(define-fun patched ((c (Array Int Int))) (Array Int Int) (store c (@diff a c) (select a (@diff a c))))
(assert (distinct a (patched (patched (patched (patched b))))))
(check-sat)
