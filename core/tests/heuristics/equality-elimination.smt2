; Two steps of a counter.
(declare-const x Int)
(declare-const y Int)
(declare-const z Int)
(assert (= y (+ x 1)))
(assert (= z (+ y 1)))
(assert (< z x))
(check-sat)
