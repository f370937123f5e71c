; Each check brings atoms that the one before did not have.
(declare-const x Int)
(assert (or (< x 0) (> x 9)))
(check-sat)
(assert (or (< x (- 5)) (> x 20)))
(check-sat)
(assert (or (= x 3) (= x 30)))
(check-sat)
