; The maximum of three numbers, with one ite in the condition of the other.
(set-logic QF_LIA)
(declare-const x Int) (declare-const y Int) (declare-const z Int) (declare-const m Int)
(assert (! (= m (ite (< (ite (< x y) y x) z) z (ite (< x y) y x))) :named A))
(assert (! (< m x) :named B))
(check-sat)
(get-interpolants A B)
