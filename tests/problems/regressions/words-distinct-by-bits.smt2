; The equalities within a `distinct` need their circuits too.
(set-option :prefer-bits true)
(set-logic QF_BV)
(declare-const x (_ BitVec 8))
(declare-const y (_ BitVec 8))
(assert (distinct x (bvneg (bvadd x y)) (bvadd (bvneg x) (bvneg y))))
(check-sat)
