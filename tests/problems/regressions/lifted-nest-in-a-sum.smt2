; A nest of numerals is compared with a numeral, and is in a sum too. Arithmetic must still hear its branches' values.
(set-logic QF_LIA)
(declare-const p Bool) (declare-const q Bool) (declare-const r Bool) (declare-const x Int)
(define-const pc Int (ite p (ite q (ite r 1 2) (ite r 3 4)) (ite q (ite r 5 6) (ite r 7 8))))
(assert (! (and (distinct pc 1) (= x (+ pc 1))) :named A))
(assert (! (< x 3) :named B))
(check-sat)
(get-interpolants A B)
