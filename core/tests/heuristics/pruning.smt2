; A long, thin parallelogram between integer points. Branching on x and y walks along it.
(set-logic QF_LIA)
(declare-const x Int)
(declare-const y Int)
(assert (! (<= 1 (- (* 31000003 x) (* 17000000 y)) 9000) :named A))
(assert (! (<= 1 (- (* 31000000 x) (* 17000003 y)) 9000) :named B))
(check-sat)
(get-interpolants A B)
