; Copies between two blocks that may overlap.
;     m0 = m
;     i = 0
;     while i < n:
;         m[d + i] = m[s + i]
;         i = i + 1
;     assert m[d + p] == m0[s + p] wherever p < n
(set-logic HORN)
(declare-fun loop1 ((Array (_ BitVec 32) (_ BitVec 32)) (Array (_ BitVec 32) (_ BitVec 32)) (_ BitVec 32) (_ BitVec 32) (_ BitVec 32) (_ BitVec 32)) Bool)
(assert (forall ((m (Array (_ BitVec 32) (_ BitVec 32))) (m0 (Array (_ BitVec 32) (_ BitVec 32))) (d (_ BitVec 32)) (i (_ BitVec 32)) (n (_ BitVec 32)) (s (_ BitVec 32)))
  (=> true
      (loop1 m m d (_ bv0 32) n s))))
(assert (forall ((m (Array (_ BitVec 32) (_ BitVec 32))) (m0 (Array (_ BitVec 32) (_ BitVec 32))) (d (_ BitVec 32)) (i (_ BitVec 32)) (n (_ BitVec 32)) (s (_ BitVec 32)))
  (=> (and (loop1 m m0 d i n s) (bvult i n))
      (loop1 (store m (bvadd d i) (select m (bvadd s i))) m0 d (bvadd i (_ bv1 32)) n s))))
(assert (forall ((m (Array (_ BitVec 32) (_ BitVec 32))) (m0 (Array (_ BitVec 32) (_ BitVec 32))) (d (_ BitVec 32)) (i (_ BitVec 32)) (n (_ BitVec 32)) (s (_ BitVec 32)) (p (_ BitVec 32)))
  (=> (and (loop1 m m0 d i n s) (not (bvult i n)) (bvult p n) (not (= (select m (bvadd d p)) (select m0 (bvadd s p)))))
      false)))
(check-sat)
