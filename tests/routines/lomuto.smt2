; Partitions around a pivot.
;     j = 0
;     i = 0
;     while i < n:
;         if a[i] < x:
;             a[i], a[j] = a[j], a[i]
;             j = j + 1
;         i = i + 1
;     assert a[p] < x wherever 0 <= p < j
;     assert a[p] >= x wherever j <= p < n
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) Int Int Int Int) Bool)
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int) (x Int))
  (=> true (loop1 a 0 0 n x))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int) (x Int))
  (=> (and (loop1 a i j n x) (< i n) (< (select a i) x))
      (loop1 (store (store a i (select a j)) j (select a i)) (+ i 1) (+ j 1) n x))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int) (x Int))
  (=> (and (loop1 a i j n x) (< i n) (not (< (select a i) x)))
      (loop1 a (+ i 1) j n x))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int) (x Int) (p Int))
  (=> (and (loop1 a i j n x) (not (< i n)) (and (<= 0 p) (< p j)) (not (< (select a p) x)))
      false)))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int) (x Int) (p Int))
  (=> (and (loop1 a i j n x) (not (< i n)) (and (<= j p) (< p n)) (not (>= (select a p) x)))
      false)))
(check-sat)
