; The projections of A are two intervals.
; Reached without: direct outlined paper
(set-logic QF_LIA)
(declare-const x Int) (declare-const y Int) (declare-const z Int)
(assert (! (and (or (< x y 0) (< 9 y x)) (distinct y (- 4))) :named A))
(assert (! (and (= x (+ z 1)) (<= 0 z 5)) :named B))
(check-sat)
(get-interpolants A B)
