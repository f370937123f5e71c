; A sum wraps around once or not at all.
(set-logic QF_BV)
(declare-const x (_ BitVec 16))
(declare-const y (_ BitVec 16))
(assert (! (and (bvult x #x0100) (= y (bvadd x #x0001))) :named A))
(assert (! (= y #x0000) :named B))
(check-sat)
(get-interpolants A B)
