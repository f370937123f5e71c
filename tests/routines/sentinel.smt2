; A search ends at a sentinel.
;     assume(n >= 0)
;     a[n] = x
;     i = 0
;     while a[i] != x:
;         i = i + 1
;     assert i <= n
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) Int Int Int) Bool)
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (x Int))
  (=> (>= n 0)
      (loop1 (store a n x) 0 n x))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (x Int))
  (=> (and (loop1 a i n x) (distinct (select a i) x))
      (loop1 a (+ i 1) n x))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (x Int))
  (=> (and (loop1 a i n x) (not (distinct (select a i) x)) (not (<= i n)))
      false)))
(check-sat)
