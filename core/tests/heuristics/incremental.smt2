; The second check goes to the solver that is kept.
(declare-const x Int)
(assert (< 0 x))
(check-sat)
(check-sat-assuming ((< x 1)))
(check-sat-assuming ((< x 2)))
