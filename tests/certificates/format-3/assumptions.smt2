; The first check is sat, and the second unsat.
(set-logic QF_BV)
(declare-const x (_ BitVec 4))
(declare-const p Bool)
(assert (=> p (bvult x #x3)))
(assert (bvugt x #x5))
(check-sat)
(check-sat-assuming (p))
