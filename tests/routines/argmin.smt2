; Finds where the minimum is.
;     assume(n > 0)
;     j = 0
;     i = 1
;     while i < n:
;         if a[i] < a[j]:
;             j = i
;         i = i + 1
;     assert 0 <= j < n
;     assert a[j] <= a[p] wherever 0 <= p < n
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) Int Int Int) Bool)
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (> n 0)
      (loop1 a 1 0 n))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (and (loop1 a i j n) (< i n) (< (select a i) (select a j)))
      (loop1 a (+ i 1) i n))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (and (loop1 a i j n) (< i n) (not (< (select a i) (select a j))))
      (loop1 a (+ i 1) j n))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (and (loop1 a i j n) (not (< i n)) (not (and (<= 0 j) (< j n))))
      false)))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int) (p Int))
  (=> (and (loop1 a i j n) (not (< i n)) (and (<= 0 p) (< p n)) (not (<= (select a j) (select a p))))
      false)))
(check-sat)
