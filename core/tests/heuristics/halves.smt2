; The paper's loop knows only pairs, so a sequence is cut in halves.
(set-option :interpolant-method paper)
(declare-const x Int) (declare-const y Int) (declare-const z Int)
(assert (< x y)) (assert (< y z)) (assert (< z x))
(check-sat)
(get-interpolants)
