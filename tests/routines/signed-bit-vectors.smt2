; Masks.
;     i = n - 1
;     assume(n > 0)
;     while i >= 0:
;         a[d + i] = b[i] & 15
;         i = i - 1
;     assert a[d + p] <= 15 wherever 0 <= p < n
(set-logic HORN)
(declare-fun loop1 ((Array (_ BitVec 32) (_ BitVec 32)) (Array (_ BitVec 32) (_ BitVec 32)) (_ BitVec 32) (_ BitVec 32) (_ BitVec 32)) Bool)
(assert (forall ((a (Array (_ BitVec 32) (_ BitVec 32))) (b (Array (_ BitVec 32) (_ BitVec 32))) (d (_ BitVec 32)) (i (_ BitVec 32)) (n (_ BitVec 32)))
  (=> (bvsgt n (_ bv0 32))
      (loop1 a b d (bvsub n (_ bv1 32)) n))))
(assert (forall ((a (Array (_ BitVec 32) (_ BitVec 32))) (b (Array (_ BitVec 32) (_ BitVec 32))) (d (_ BitVec 32)) (i (_ BitVec 32)) (n (_ BitVec 32)))
  (=> (and (loop1 a b d i n) (bvsge i (_ bv0 32)))
      (loop1 (store a (bvadd d i) (bvand (select b i) (_ bv15 32))) b d (bvsub i (_ bv1 32)) n))))
(assert (forall ((a (Array (_ BitVec 32) (_ BitVec 32))) (b (Array (_ BitVec 32) (_ BitVec 32))) (d (_ BitVec 32)) (i (_ BitVec 32)) (n (_ BitVec 32)) (p (_ BitVec 32)))
  (=> (and (loop1 a b d i n) (not (bvsge i (_ bv0 32))) (and (bvsle (_ bv0 32) p) (bvslt p n)) (not (bvsle (select a (bvadd d p)) (_ bv15 32))))
      false)))
(check-sat)
