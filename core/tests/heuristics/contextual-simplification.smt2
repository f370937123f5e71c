; Of two bounds on x in a disjunction, the tighter one is idle.
(set-logic QF_LIA)
(declare-const x Int)
(declare-const p Bool)
(assert (! (or (and p (<= x 1)) (and (not p) (<= x 2))) :named A))
(assert (! (or (and p (> x 1)) (> x 2)) :named B))
(check-sat)
(get-interpolants A B)
