; The bounds of x and y make the first disjunct false.
(declare-const x Int)
(declare-const y Int)
(assert (and (<= x 1) (<= y 1)))
(assert (or (> (+ x y) 2) (< x 0)))
(check-sat)
