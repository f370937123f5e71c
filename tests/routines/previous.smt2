; Checks the order, keeping the previous cell in a variable.
;     x = a[0]
;     ok = True
;     i = 1
;     while i < n:
;         if a[i] < x:
;             ok = False
;         x = a[i]
;         i = i + 1
;     if ok:
;         assert a[p] <= a[q] wherever 0 <= p < q < n
(set-logic HORN)
(declare-fun loop1 ((Array Int Int) Int Int Bool Int) Bool)
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (ok Bool) (x Int))
  (=> true (loop1 a 1 n true (select a 0)))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (ok Bool) (x Int))
  (=> (and (loop1 a i n ok x) (< i n) (< (select a i) x))
      (loop1 a (+ i 1) n false (select a i)))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (ok Bool) (x Int))
  (=> (and (loop1 a i n ok x) (< i n) (not (< (select a i) x)))
      (loop1 a (+ i 1) n ok (select a i)))))
(assert (forall ((a (Array Int Int)) (i Int) (n Int) (ok Bool) (x Int) (p Int) (q Int))
  (=> (and (loop1 a i n ok x) (not (< i n)) ok (and (<= 0 p) (< p q) (< q n)) (not (<= (select a p) (select a q))))
      false)))
(check-sat)
