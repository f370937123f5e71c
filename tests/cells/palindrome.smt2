; Compares a string with itself from both ends, and stops in the middle.
(set-logic HORN)
(declare-fun loop ((Array Int Int) Int Int Int) Bool)
(assert (forall ((s (Array Int Int)) (n Int)) (loop s n 0 (- n 1))))
(assert (forall ((s (Array Int Int)) (n Int) (i Int) (j Int))
  (=> (and (loop s n i j) (< i j) (= (select s i) (select s j))) (loop s n (+ i 1) (- j 1)))))
(assert (forall ((s (Array Int Int)) (n Int) (i Int) (j Int) (k Int))
  (=> (and (loop s n i j) (>= i j) (<= 0 k) (< k n)) (= (select s k) (select s (- n 1 k))))))
(check-sat)
