; The disjunction of q and r stands in two places of the interpolant.
(set-logic QF_LIA)
(declare-const p Bool) (declare-const q Bool) (declare-const r Bool) (declare-const s Bool) (declare-const t Bool)
(assert (! (or (and p (or q r)) (and s (or t (and (or q r) (not p))))) :named A))
(assert (! (not (or (and p (or q r)) (and s (or t (and (or q r) (not p)))))) :named B))
(check-sat)
(get-interpolants A B)
