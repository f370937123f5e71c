; Moves a block within one memory, in the direction that an overlap allows.
;     m0 = m
;     if d < s:
;         i = 0
;         while i < n:
;             m[d + i] = m[s + i]
;             i = i + 1
;     else:
;         i = n
;         while i > 0:
;             i = i - 1
;             m[d + i] = m[s + i]
;     assert m[d + p] == m0[s + p] wherever 0 <= p < n
;     assert m[p] == m0[p] wherever p < d or p >= d + n and p >= d
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) (Array Int Int) Int Int Int Int) Bool)
(declare-fun loop2 ((Array Int Int) (Array Int Int) Int Int Int Int) Bool)
(assert (forall ((m (Array Int Int)) (m0 (Array Int Int)) (d Int) (i Int) (n Int) (s Int))
  (=> (< d s)
      (loop1 m m d 0 n s))))
(assert (forall ((m (Array Int Int)) (m0 (Array Int Int)) (d Int) (i Int) (n Int) (s Int))
  (=> (and (loop1 m m0 d i n s) (< i n))
      (loop1 (store m (+ d i) (select m (+ s i))) m0 d (+ i 1) n s))))
(assert (forall ((m (Array Int Int)) (m0 (Array Int Int)) (d Int) (i Int) (n Int) (s Int))
  (=> (not (< d s))
      (loop2 m m d n n s))))
(assert (forall ((m (Array Int Int)) (m0 (Array Int Int)) (d Int) (i Int) (n Int) (s Int))
  (=> (and (loop2 m m0 d i n s) (> i 0))
      (loop2 (store m (+ d (- i 1)) (select m (+ s (- i 1)))) m0 d (- i 1) n s))))
(assert (forall ((m (Array Int Int)) (m0 (Array Int Int)) (d Int) (i Int) (n Int) (s Int) (p Int))
  (=> (and (loop1 m m0 d i n s) (not (< i n)) (and (<= 0 p) (< p n)) (not (= (select m (+ d p)) (select m0 (+ s p)))))
      false)))
(assert (forall ((m (Array Int Int)) (m0 (Array Int Int)) (d Int) (i Int) (n Int) (s Int) (p Int))
  (=> (and (loop2 m m0 d i n s) (not (> i 0)) (and (<= 0 p) (< p n)) (not (= (select m (+ d p)) (select m0 (+ s p)))))
      false)))
(assert (forall ((m (Array Int Int)) (m0 (Array Int Int)) (d Int) (i Int) (n Int) (s Int) (p Int))
  (=> (and (loop1 m m0 d i n s) (not (< i n)) (or (< p d) (and (>= p (+ d n)) (>= p d))) (not (= (select m p) (select m0 p))))
      false)))
(assert (forall ((m (Array Int Int)) (m0 (Array Int Int)) (d Int) (i Int) (n Int) (s Int) (p Int))
  (=> (and (loop2 m m0 d i n s) (not (> i 0)) (or (< p d) (and (>= p (+ d n)) (>= p d))) (not (= (select m p) (select m0 p))))
      false)))
(check-sat)
