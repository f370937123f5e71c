; Most queries need no other method.
(set-logic QF_LIA)
(declare-const x Int) (declare-const y Int) (declare-const z Int)
(assert (! (and (or (< x y) (< x 0)) (<= y z) (<= 0 x)) :named A))
(assert (! (< z x) :named B))
(check-sat)
(get-interpolants A B)
