; Copies and pads.
;     i = 0
;     while i < n and a[i] != 0:
;         b[i] = a[i]
;         i = i + 1
;     r = i
;     while i < n:
;         b[i] = 0
;         i = i + 1
;     assert b[p] == a[p] wherever 0 <= p < r
;     assert b[p] == 0 wherever r <= p < n
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) (Array Int Int) Int Int Int) Bool)
(declare-fun loop2 ((Array Int Int) (Array Int Int) Int Int Int) Bool)
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int) (n Int) (r Int))
  (=> true (loop1 a b 0 n r))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int) (n Int) (r Int))
  (=> (and (loop1 a b i n r) (and (< i n) (distinct (select a i) 0)))
      (loop1 a (store b i (select a i)) (+ i 1) n r))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int) (n Int) (r Int))
  (=> (and (loop1 a b i n r) (not (and (< i n) (distinct (select a i) 0))))
      (loop2 a b i n i))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int) (n Int) (r Int))
  (=> (and (loop2 a b i n r) (< i n))
      (loop2 a (store b i 0) (+ i 1) n r))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int) (n Int) (r Int) (p Int))
  (=> (and (loop2 a b i n r) (not (< i n)) (and (<= 0 p) (< p r)) (not (= (select b p) (select a p))))
      false)))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int) (n Int) (r Int) (p Int))
  (=> (and (loop2 a b i n r) (not (< i n)) (and (<= r p) (< p n)) (not (= (select b p) 0)))
      false)))
(check-sat)
