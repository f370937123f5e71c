; Compares with a flag.
;     ok = True
;     i = 0
;     while i < n:
;         ok = ok and a[i] == b[i]
;         i = i + 1
;     if ok:
;         assert a[p] == b[p] wherever 0 <= p < n
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) (Array Int Int) Int Int Bool) Bool)
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int) (n Int) (ok Bool))
  (=> true (loop1 a b 0 n true))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int) (n Int) (ok Bool))
  (=> (and (loop1 a b i n ok) (< i n))
      (loop1 a b (+ i 1) n (and ok (= (select a i) (select b i)))))))
(assert (forall ((a (Array Int Int)) (b (Array Int Int)) (i Int) (n Int) (ok Bool) (p Int))
  (=> (and (loop1 a b i n ok) (not (< i n)) ok (and (<= 0 p) (< p n)) (not (= (select a p) (select b p))))
      false)))
(check-sat)
