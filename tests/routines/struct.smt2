; Initialises an array of records in one memory.
;     i = 0
;     while i < n:
;         m[d + 12 * i] = i
;         m[d + 12 * i + 4] = 0
;         m[d + 12 * i + 8] = d + 12 * i + 12
;         i = i + 1
;     i = 0
;     while i < n:
;         assert m[d + 12 * i + 4] == 0 and m[d + 12 * i] < n
;         i = i + 1
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) Int Int Int) Bool)
(declare-fun loop2 ((Array Int Int) Int Int Int) Bool)
(assert (forall ((m (Array Int Int)) (d Int) (i Int) (n Int))
  (=> true (loop1 m d 0 n))))
(assert (forall ((m (Array Int Int)) (d Int) (i Int) (n Int))
  (=> (and (loop1 m d i n) (< i n))
      (loop1 (store (store (store m (+ d (* 12 i)) i) (+ (+ d (* 12 i)) 4) 0) (+ (+ d (* 12 i)) 8) (+ (+ d (* 12 i)) 12)) d (+ i 1) n))))
(assert (forall ((m (Array Int Int)) (d Int) (i Int) (n Int))
  (=> (and (loop1 m d i n) (not (< i n)))
      (loop2 m d 0 n))))
(assert (forall ((m (Array Int Int)) (d Int) (i Int) (n Int))
  (=> (and (loop2 m d i n) (< i n) (not (and (= (select m (+ (+ d (* 12 i)) 4)) 0) (< (select m (+ d (* 12 i))) n))))
      false)))
(assert (forall ((m (Array Int Int)) (d Int) (i Int) (n Int))
  (=> (and (loop2 m d i n) (< i n))
      (loop2 m d (+ i 1) n))))
(check-sat)
