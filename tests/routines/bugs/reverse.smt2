; Reverses in place, but stops one pair early.
;     a0 = a
;     i, j = 0, n - 1
;     while i + 1 < j:
;         a[i], a[j] = a[j], a[i]
;         i, j = i + 1, j - 1
;     assert a[p] == a0[n - 1 - p] wherever 0 <= p < n
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) (Array Int Int) Int Int Int) Bool)
(assert (forall ((a (Array Int Int)) (a0 (Array Int Int)) (i Int) (j Int) (n Int))
  (=> true
      (loop1 a a 0 (- n 1) n))))
(assert (forall ((a (Array Int Int)) (a0 (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (and (loop1 a a0 i j n) (< (+ i 1) j))
      (loop1 (store (store a i (select a j)) j (select a i)) a0 (+ i 1) (- j 1) n))))
(assert (forall ((a (Array Int Int)) (a0 (Array Int Int)) (i Int) (j Int) (n Int) (p Int))
  (=> (and (loop1 a a0 i j n) (not (< (+ i 1) j)) (and (<= 0 p) (< p n)) (not (= (select a p) (select a0 (- (- n 1) p)))))
      false)))
(check-sat)
