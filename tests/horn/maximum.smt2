; max = a[0]; for (i = 1; i < n; i++) if (a[i] > max) max = a[i];
; Afterwards no cell below n is greater than max.
(set-logic HORN)
(set-info :status sat)
(declare-fun loop ((Array Int Int) Int Int Int) Bool)
(assert (forall ((a (Array Int Int)) (n Int)) (loop a n 1 (select a 0))))
(assert (forall ((a (Array Int Int)) (n Int) (i Int) (max Int))
  (=> (and (loop a n i max) (< i n)) (loop a n (+ i 1) (ite (> (select a i) max) (select a i) max)))))
(assert (forall ((a (Array Int Int)) (n Int) (i Int) (max Int) (k Int))
  (=> (and (loop a n i max) (>= i n) (<= 0 k) (< k n)) (<= (select a k) max))))
(check-sat)
