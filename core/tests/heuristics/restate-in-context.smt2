; One conjunct of the interpolant bounds a term of the other.
(set-logic QF_BV)
(declare-const x (_ BitVec 16))
(declare-const y (_ BitVec 16))
(declare-const z (_ BitVec 16))
(assert (! (and (bvult x #x0010) (bvult y z) (bvult z x)) :named A))
(assert (! (or (bvugt x #x0020) (bvule x y)) :named B))
(check-sat)
(get-interpolants A B)
