; Counts are not negative.
;     i = 0
;     while i < 256:
;         c[i] = 0
;         i = i + 1
;     i = 0
;     while i < n:
;         assume(0 <= a[i] < 256)
;         c[a[i]] = c[a[i]] + 1
;         i = i + 1
;     assert 0 <= c[p] <= n or n < 0 wherever 0 <= p < 256
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) (Array Int Int) Int Int) Bool)
(declare-fun loop2 ((Array Int Int) (Array Int Int) Int Int) Bool)
(assert (forall ((a (Array Int Int)) (c (Array Int Int)) (i Int) (n Int))
  (=> true (loop1 a c 0 n))))
(assert (forall ((a (Array Int Int)) (c (Array Int Int)) (i Int) (n Int))
  (=> (and (loop1 a c i n) (< i 256))
      (loop1 a (store c i 0) (+ i 1) n))))
(assert (forall ((a (Array Int Int)) (c (Array Int Int)) (i Int) (n Int))
  (=> (and (loop1 a c i n) (not (< i 256)))
      (loop2 a c 0 n))))
(assert (forall ((a (Array Int Int)) (c (Array Int Int)) (i Int) (n Int))
  (=> (and (loop2 a c i n) (< i n) (and (<= 0 (select a i)) (< (select a i) 256)))
      (loop2 a (store c (select a i) (+ (select c (select a i)) 1)) (+ i 1) n))))
(assert (forall ((a (Array Int Int)) (c (Array Int Int)) (i Int) (n Int) (p Int))
  (=> (and (loop2 a c i n) (not (< i n)) (and (<= 0 p) (< p 256)) (not (or (and (<= 0 (select c p)) (<= (select c p) n)) (< n 0))))
      false)))
(check-sat)
