; All comparisons are signed.
(set-logic QF_BV)
(declare-const x (_ BitVec 16))
(declare-const y (_ BitVec 16))
(declare-const z (_ BitVec 16))
(assert (! (and (bvslt x y) (bvslt y z)) :named A))
(assert (! (bvslt z x) :named B))
(check-sat)
(get-interpolants A B)
