; A product of positive numbers is positive.
(set-logic QF_NIA)
(declare-const x Int)
(declare-const y Int)
(declare-const z Int)
(assert (! (and (> x 0) (> y 0) (= z (* x y))) :named A))
(assert (! (< z 0) :named B))
(check-sat)
(get-interpolants A B)
