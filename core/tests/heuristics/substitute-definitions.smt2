; Each rule has a copy of x of its own.
(set-logic QF_LIA)
(declare-const x Int) (declare-const y Int) (declare-const u Int) (declare-const v Int)
(assert (! (or (and (= u x) (= y (+ u 1))) (and (= v x) (= y (+ v 2)))) :named A))
(assert (! (<= y x) :named B))
(check-sat)
(get-interpolants A B)
