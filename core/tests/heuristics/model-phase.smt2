; The second disjunct holds at the simplex's first values.
(declare-const x Int)
(declare-const y Int)
(assert (or (> x 5) (<= (+ x y) 3)))
(check-sat)
