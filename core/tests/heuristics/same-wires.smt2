; Rotating left and then right by the same amount changes nothing.
(set-logic QF_BV)
(declare-const x (_ BitVec 8))
(declare-const y (_ BitVec 8))
(declare-const n (_ BitVec 8))
(assert (! (and (bvult n #x08) (= y (bvor (bvshl x n) (bvlshr x (bvsub #x08 n))))) :named A))
(assert (! (distinct x (bvor (bvlshr y n) (bvshl y (bvsub #x08 n)))) :named B))
(check-sat)
(get-interpolants A B)
