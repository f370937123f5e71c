; A comparison is multiplied by a positive factor.
(set-logic QF_NIA)
(declare-const x Int)
(declare-const y Int)
(declare-const n Int)
(assert (! (and (> n 0) (< x y)) :named A))
(assert (! (>= (* x n) (* y n)) :named B))
(check-sat)
(get-interpolants A B)
