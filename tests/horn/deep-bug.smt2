; Whoever chooses n = 200 meets the bug after as many turns.
(set-info :status unsat)
(declare-fun loop (Int Int Int) Bool)
(assert (forall ((n Int)) (loop 0 0 n)))
(assert (forall ((i Int) (j Int) (n Int)) (=> (and (loop i j n) (distinct i n)) (loop (+ i 1) (+ j 3) n))))
(assert (forall ((j Int) (n Int)) (=> (loop n j n) (distinct j 600))))
(check-sat)
