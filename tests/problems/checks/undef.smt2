; In the paper's theory a model chooses undef, the value of all cells but finitely many.
(set-logic QF_ARDLIA)
(declare-const a (Array Int Int))
(declare-const b (Array Int Int))
(assert (and (= (select a (- 1)) 7) (= (len a) 2) (= (diff a b) 4)))
(check-sat)
(assert (< (len b) 4))
(check-sat)
