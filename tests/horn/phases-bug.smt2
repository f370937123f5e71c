; The second counter starts late, and the bug comes after 150 turns.
(set-info :status unsat)
(declare-fun loop (Int Int) Bool)
(assert (loop 0 0))
(assert (forall ((x Int) (y Int)) (=> (loop x y) (loop (+ x 1) (ite (>= x 100) (+ y 2) y)))))
(assert (forall ((x Int) (y Int)) (=> (loop x y) (< y 100))))
(check-sat)
