; Both constants start at 0.
(declare-const x Int)
(declare-const y Int)
(assert (distinct x y))
(check-sat)
