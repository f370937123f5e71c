; A quotient of positive reals is positive.
(set-logic QF_NRA)
(declare-const way Real)
(declare-const time Real)
(declare-const speed Real)
(assert (! (and (> way 0) (> time 0) (= speed (/ way time))) :named A))
(assert (! (<= speed 0) :named B))
(check-sat)
(get-interpolants A B)
