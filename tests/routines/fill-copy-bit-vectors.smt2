; Fills, then copies.
;     i = 0
;     while i < n:
;         a[i] = i + 3
;         i = i + 1
;     i = 0
;     while i < n:
;         b[i] = a[i]
;         i = i + 1
;     i = 0
;     while i < n:
;         assert b[i] == i + 3
;         i = i + 1
(set-logic HORN)
(declare-fun loop1 ((Array (_ BitVec 32) (_ BitVec 32)) (Array (_ BitVec 32) (_ BitVec 32)) (_ BitVec 32) (_ BitVec 32)) Bool)
(declare-fun loop2 ((Array (_ BitVec 32) (_ BitVec 32)) (Array (_ BitVec 32) (_ BitVec 32)) (_ BitVec 32) (_ BitVec 32)) Bool)
(declare-fun loop3 ((Array (_ BitVec 32) (_ BitVec 32)) (Array (_ BitVec 32) (_ BitVec 32)) (_ BitVec 32) (_ BitVec 32)) Bool)
(assert (forall ((a (Array (_ BitVec 32) (_ BitVec 32))) (b (Array (_ BitVec 32) (_ BitVec 32))) (i (_ BitVec 32)) (n (_ BitVec 32)))
  (=> true (loop1 a b (_ bv0 32) n))))
(assert (forall ((a (Array (_ BitVec 32) (_ BitVec 32))) (b (Array (_ BitVec 32) (_ BitVec 32))) (i (_ BitVec 32)) (n (_ BitVec 32)))
  (=> (and (loop1 a b i n) (bvult i n))
      (loop1 (store a i (bvadd i (_ bv3 32))) b (bvadd i (_ bv1 32)) n))))
(assert (forall ((a (Array (_ BitVec 32) (_ BitVec 32))) (b (Array (_ BitVec 32) (_ BitVec 32))) (i (_ BitVec 32)) (n (_ BitVec 32)))
  (=> (and (loop1 a b i n) (not (bvult i n)))
      (loop2 a b (_ bv0 32) n))))
(assert (forall ((a (Array (_ BitVec 32) (_ BitVec 32))) (b (Array (_ BitVec 32) (_ BitVec 32))) (i (_ BitVec 32)) (n (_ BitVec 32)))
  (=> (and (loop2 a b i n) (bvult i n))
      (loop2 a (store b i (select a i)) (bvadd i (_ bv1 32)) n))))
(assert (forall ((a (Array (_ BitVec 32) (_ BitVec 32))) (b (Array (_ BitVec 32) (_ BitVec 32))) (i (_ BitVec 32)) (n (_ BitVec 32)))
  (=> (and (loop2 a b i n) (not (bvult i n)))
      (loop3 a b (_ bv0 32) n))))
(assert (forall ((a (Array (_ BitVec 32) (_ BitVec 32))) (b (Array (_ BitVec 32) (_ BitVec 32))) (i (_ BitVec 32)) (n (_ BitVec 32)))
  (=> (and (loop3 a b i n) (bvult i n) (not (= (select b i) (bvadd i (_ bv3 32)))))
      false)))
(assert (forall ((a (Array (_ BitVec 32) (_ BitVec 32))) (b (Array (_ BitVec 32) (_ BitVec 32))) (i (_ BitVec 32)) (n (_ BitVec 32)))
  (=> (and (loop3 a b i n) (bvult i n))
      (loop3 a b (bvadd i (_ bv1 32)) n))))
(check-sat)
