; Even cells, then odd ones.
;     i = 0
;     while i < n:
;         a[i] = 0
;         i = i + 2
;     i = 1
;     while i < n:
;         a[i] = 1
;         i = i + 2
;     assert a[p] == p % 2 wherever 0 <= p < n
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) Int Int) Bool)
(declare-fun loop2 ((Array Int Int) Int Int) Bool)
(assert (forall ((a (Array Int Int)) (i Int) (n Int))
  (=> true (loop1 a 0 n))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int))
  (=> (and (loop1 a i n) (< i n))
      (loop1 (store a i 0) (+ i 2) n))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int))
  (=> (and (loop1 a i n) (not (< i n)))
      (loop2 a 1 n))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int))
  (=> (and (loop2 a i n) (< i n))
      (loop2 (store a i 1) (+ i 2) n))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (p Int))
  (=> (and (loop2 a i n) (not (< i n)) (and (<= 0 p) (< p n)) (not (= (select a p) (mod p 2))))
      false)))
(check-sat)
