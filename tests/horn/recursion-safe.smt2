; McCarthy's function, with a helper that is called twice in one clause.
(set-info :status sat)
(declare-fun m (Int Int) Bool)
(declare-fun less (Int Int) Bool)
(assert (forall ((x Int) (d Int)) (=> (> d 0) (less x (+ x d)))))
(assert (forall ((n Int)) (=> (> n 100) (m n (- n 10)))))
(assert (forall ((n Int) (r Int) (s Int)) (=> (and (<= n 100) (m (+ n 11) r) (m r s)) (m n s))))
(assert (forall ((n Int) (r Int) (t Int)) (=> (and (m n r) (less r t) (less t 92)) false)))
(check-sat)
