; Both cases of the interpolant have p.
(set-logic QF_LIA)
(declare-const p Bool) (declare-const q Bool) (declare-const r Bool) (declare-const s Bool)
(assert (! (and (=> s (and p q)) (=> (not s) (and p r))) :named A))
(assert (! (and (or (not p) (not q)) (or (not p) (not r))) :named B))
(check-sat)
(get-interpolants A B)
