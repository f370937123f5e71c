; Transposes.
;     i = 0
;     while i < n:
;         j = 0
;         while j < w:
;             h[j][i] = g[i][j]
;             j = j + 1
;         i = i + 1
;     assert h[q][p] == g[p][q] wherever 0 <= p < n and 0 <= q < w
(set-logic HORN)
(declare-fun loop1 ((Array Int (Array Int Int)) (Array Int (Array Int Int)) Int Int Int Int) Bool)
(declare-fun loop2 ((Array Int (Array Int Int)) (Array Int (Array Int Int)) Int Int Int Int) Bool)
(assert (forall ((g (Array Int (Array Int Int))) (h (Array Int (Array Int Int))) (i Int) (j Int) (n Int) (w Int))
  (=> true (loop1 g h 0 j n w))))
(assert (forall ((g (Array Int (Array Int Int))) (h (Array Int (Array Int Int))) (i Int) (j Int) (n Int) (w Int))
  (=> (and (loop1 g h i j n w) (< i n))
      (loop2 g h i 0 n w))))
(assert (forall ((g (Array Int (Array Int Int))) (h (Array Int (Array Int Int))) (i Int) (j Int) (n Int) (w Int))
  (=> (and (loop2 g h i j n w) (< j w))
      (loop2 g (store h j (store (select h j) i (select (select g i) j))) i (+ j 1) n w))))
(assert (forall ((g (Array Int (Array Int Int))) (h (Array Int (Array Int Int))) (i Int) (j Int) (n Int) (w Int))
  (=> (and (loop2 g h i j n w) (not (< j w)))
      (loop1 g h (+ i 1) j n w))))
(assert (forall ((g (Array Int (Array Int Int))) (h (Array Int (Array Int Int))) (i Int) (j Int) (n Int) (w Int) (p Int) (q Int))
  (=> (and (loop1 g h i j n w) (not (< i n)) (and (and (<= 0 p) (< p n)) (and (<= 0 q) (< q w))) (not (= (select (select h q) p) (select (select g p) q))))
      false)))
(check-sat)
