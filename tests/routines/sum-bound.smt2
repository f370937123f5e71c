; A sum of bytes is bounded.
;     assume(n >= 0)
;     i = 0
;     while i < n:
;         a[i] = any() % 256
;         i = i + 1
;     s = 0
;     i = 0
;     while i < n:
;         s = s + a[i]
;         i = i + 1
;     assert 0 <= s <= 255 * n
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) Int Int Int) Bool)
(declare-fun loop2 ((Array Int Int) Int Int Int) Bool)
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (s Int))
  (=> (>= n 0)
      (loop1 a 0 n s))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (s Int) (x1 Int))
  (=> (and (loop1 a i n s) (< i n))
      (loop1 (store a i (mod x1 256)) (+ i 1) n s))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (s Int))
  (=> (and (loop1 a i n s) (not (< i n)))
      (loop2 a 0 n 0))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (s Int))
  (=> (and (loop2 a i n s) (< i n))
      (loop2 a (+ i 1) n (+ s (select a i))))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (s Int))
  (=> (and (loop2 a i n s) (not (< i n)) (not (and (<= 0 s) (<= s (* 255 n)))))
      false)))
(check-sat)
