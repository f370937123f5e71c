; Bubble sort without its last round.
;     i = n
;     while i > 2:
;         j = 1
;         while j < i:
;             if a[j - 1] > a[j]:
;                 a[j], a[j - 1] = a[j - 1], a[j]
;             j = j + 1
;         i = i - 1
;     assert a[p] <= a[q] wherever 0 <= p < q < n
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) Int Int Int) Bool)
(declare-fun loop2 ((Array Int Int) Int Int Int) Bool)
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> true
      (loop1 a n j n))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (and (loop1 a i j n) (> i 2))
      (loop2 a i 1 n))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (and (loop2 a i j n) (< j i) (> (select a (- j 1)) (select a j)))
      (loop2 (store (store a j (select a (- j 1))) (- j 1) (select a j)) i (+ j 1) n))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (and (loop2 a i j n) (< j i) (not (> (select a (- j 1)) (select a j))))
      (loop2 a i (+ j 1) n))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int))
  (=> (and (loop2 a i j n) (not (< j i)))
      (loop1 a (- i 1) j n))))
(assert (forall ((a (Array Int Int)) (i Int) (j Int) (n Int) (p Int) (q Int))
  (=> (and (loop1 a i j n) (not (> i 2)) (and (<= 0 p) (< p q) (< q n)) (not (<= (select a p) (select a q))))
      false)))
(check-sat)
