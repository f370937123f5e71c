; Of two words that are not negative, the signed and the unsigned order agree.
(set-logic QF_BV)
(declare-const x (_ BitVec 8))
(declare-const y (_ BitVec 8))
(declare-fun f ((_ BitVec 8)) (_ BitVec 8))
(assert (! (and (bvsle #x00 x) (bvslt x y)) :named A))
(assert (! (and (bvsle y (f y)) (bvule (f y) x)) :named B))
(check-sat)
(get-interpolants A B)
