; Three loops over 100,000 cells.
;     i = 0
;     while i < 100000:
;         a[i] = 42
;         i = i + 1
;     i = 0
;     while i < 100000:
;         b[100000 - 1 - i] = a[i] + i
;         i = i + 1
;     i = 0
;     while i < 100000:
;         assert b[i] >= 42
;         i = i + 1
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) (Array Int Int) Int) Bool)
(declare-fun loop2 ((Array Int Int) (Array Int Int) Int) Bool)
(declare-fun loop3 ((Array Int Int) (Array Int Int) Int) Bool)
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int))
  (=> true (loop1 a b 0))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int))
  (=> (and (loop1 a b i) (< i 100000))
      (loop1 (store a i 42) b (+ i 1)))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int))
  (=> (and (loop1 a b i) (not (< i 100000)))
      (loop2 a b 0))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int))
  (=> (and (loop2 a b i) (< i 100000))
      (loop2 a (store b (- (- 100000 1) i) (+ (select a i) i)) (+ i 1)))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int))
  (=> (and (loop2 a b i) (not (< i 100000)))
      (loop3 a b 0))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int))
  (=> (and (loop3 a b i) (< i 100000) (not (>= (select b i) 42)))
      false)))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int))
  (=> (and (loop3 a b i) (< i 100000))
      (loop3 a b (+ i 1)))))
(check-sat)
