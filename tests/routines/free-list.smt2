; Builds a list of free cells, and walks it.
;     assume(n > 0)
;     i = 0
;     while i < n:
;         a[i] = i + 1
;         i = i + 1
;     a[n - 1] = -1
;     j = 0
;     while j != -1:
;         assert 0 <= j < n
;         j = a[j]
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) Int Int Int) Bool)
(declare-fun loop2 ((Array Int Int) Int Int Int) Bool)
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (> n 0)
      (loop1 a 0 j n))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (and (loop1 a i j n) (< i n))
      (loop1 (store a i (+ i 1)) (+ i 1) j n))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (and (loop1 a i j n) (not (< i n)))
      (loop2 (store a (- n 1) (- 1)) i 0 n))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (and (loop2 a i j n) (distinct j (- 1)) (not (and (<= 0 j) (< j n))))
      false)))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (and (loop2 a i j n) (distinct j (- 1)))
      (loop2 a i (select a j) n))))
(check-sat)
