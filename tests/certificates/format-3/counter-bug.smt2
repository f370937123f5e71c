; A counter that goes up by 2 passes its bound of 3.
(set-logic HORN)
(declare-fun count (Int) Bool)
(assert (count 0))
(assert (forall ((x Int)) (=> (count x) (forall ((y Int)) (=> (< x 3) (= y (+ x 2)) (count y))))))
(assert (not (exists ((x Int)) (and (count x) (> x 3)))))
(check-sat)
