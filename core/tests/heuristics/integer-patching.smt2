; The simplex first gives x the value 1/2.
(declare-const x Int)
(declare-const y Int)
(assert (>= (+ (* 2 x) (* 3 y)) 1))
(check-sat)
