; i = 0; j = 0; while (i < n) { i += 1; j += 2; } assert(n < 0 || j == 2 * n);
(set-logic HORN)
(set-info :status sat)
(declare-fun loop (Int Int Int) Bool)
(assert (forall ((n Int)) (loop 0 0 n)))
(assert (forall ((i Int) (j Int) (n Int)) (=> (and (loop i j n) (< i n)) (loop (+ i 1) (+ j 2) n))))
(assert (forall ((i Int) (j Int) (n Int)) (=> (and (loop i j n) (>= i n) (>= n 0)) (= j (* 2 n)))))
(check-sat)
