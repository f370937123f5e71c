; Linear search.
;     r = n
;     i = 0
;     while i < n:
;         if a[i] == x:
;             r = i
;             break
;         i = i + 1
;     assert a[p] != x wherever 0 <= p < r
;     assert r == n or a[r] == x
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) Int Int Int Int) Bool)
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (r Int) (x Int))
  (=> true (loop1 a 0 n n x))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (r Int) (x Int))
  (=> (and (loop1 a i n r x) (< i n) (not (= (select a i) x)))
      (loop1 a (+ i 1) n r x))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (r Int) (x Int) (p Int))
  (=> (and (loop1 a i n r x) (< i n) (= (select a i) x) (and (<= 0 p) (< p i)) (not (distinct (select a p) x)))
      false)))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (r Int) (x Int) (p Int))
  (=> (and (loop1 a i n r x) (not (< i n)) (and (<= 0 p) (< p r)) (not (distinct (select a p) x)))
      false)))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (r Int) (x Int))
  (=> (and (loop1 a i n r x) (< i n) (= (select a i) x) (not (or (= i n) (= (select a i) x))))
      false)))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (r Int) (x Int))
  (=> (and (loop1 a i n r x) (not (< i n)) (not (or (= r n) (= (select a r) x))))
      false)))
(check-sat)
