; A binary search that skips a cell.
;     i = 1
;     while i < n:
;         assume(a[i - 1] <= a[i])
;         i = i + 1
;     lo, hi = 0, n
;     while lo < hi:
;         j = (lo + hi) // 2
;         if a[j] < x:
;             lo = j + 1
;         else:
;             hi = j - 1
;     assert a[p] >= x wherever lo <= p < n
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) Int Int Int Int Int Int) Bool)
(declare-fun loop2 ((Array Int Int) Int Int Int Int Int Int) Bool)
(assert (forall ((a (Array Int Int)) (hi Int) (i Int) (j Int) (lo Int) (n Int) (x Int))
  (=> true
      (loop1 a hi 1 j lo n x))))
(assert (forall ((a (Array Int Int)) (hi Int) (i Int) (j Int) (lo Int) (n Int) (x Int))
  (=> (and (loop1 a hi i j lo n x) (< i n) (<= (select a (- i 1)) (select a i)))
      (loop1 a hi (+ i 1) j lo n x))))
(assert (forall ((a (Array Int Int)) (hi Int) (i Int) (j Int) (lo Int) (n Int) (x Int))
  (=> (and (loop1 a hi i j lo n x) (not (< i n)))
      (loop2 a n i j 0 n x))))
(assert (forall ((a (Array Int Int)) (hi Int) (i Int) (j Int) (lo Int) (n Int) (x Int))
  (=> (and (loop2 a hi i j lo n x) (< lo hi) (< (select a (div (+ lo hi) 2)) x))
      (loop2 a hi i (div (+ lo hi) 2) (+ (div (+ lo hi) 2) 1) n x))))
(assert (forall ((a (Array Int Int)) (hi Int) (i Int) (j Int) (lo Int) (n Int) (x Int))
  (=> (and (loop2 a hi i j lo n x) (< lo hi) (not (< (select a (div (+ lo hi) 2)) x)))
      (loop2 a (- (div (+ lo hi) 2) 1) i (div (+ lo hi) 2) lo n x))))
(assert (forall ((a (Array Int Int)) (hi Int) (i Int) (j Int) (lo Int) (n Int) (x Int) (p Int))
  (=> (and (loop2 a hi i j lo n x) (not (< lo hi)) (and (<= lo p) (< p n)) (not (>= (select a p) x)))
      false)))
(check-sat)
