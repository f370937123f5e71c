; Two ways to add, of which the refutation over integers has long interpolants.
(set-logic QF_BV)
(declare-const x (_ BitVec 10)) (declare-const y (_ BitVec 10)) (declare-const z (_ BitVec 10))
(declare-const s (_ BitVec 10)) (declare-const t (_ BitVec 10))
(assert (! (and (= s (bvxor x y)) (= t (bvshl (bvand x y) (_ bv1 10))) (= z (bvadd x y))) :named A))
(assert (! (distinct z (bvadd s t)) :named B))
(check-sat)
(get-interpolants A B)
