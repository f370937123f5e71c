; A byte that starts odd and moves by even steps is never zero, though it wraps around.
(set-info :status sat)
(declare-fun odd ((_ BitVec 8)) Bool)
(assert (odd #x01))
(assert (forall ((x (_ BitVec 8)) (d (_ BitVec 8))) (=> (odd x) (odd (bvadd x (bvadd d d))))))
(assert (not (odd #x00)))
(check-sat)
