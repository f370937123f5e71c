; A value is sent to two relays, and the receiver takes it if they agree.
(set-info :status sat)
(declare-fun at (Int Real Real Real Real) Bool)
(assert (forall ((v Real) (a Real) (b Real) (c Real)) (at 0 v a b c)))
(assert (forall ((round Int) (v Real) (a Real) (b Real) (c Real))
  (=> (and (at round v a b c) (< round 2))
      (at (+ round 1) v (ite (= round 0) v a) (ite (= round 0) v b) (ite (= a b) a c)))))
(assert (forall ((v Real) (a Real) (b Real) (c Real)) (=> (at 2 v a b c) (= c v))))
(check-sat)
