; The model chooses undef, which a cell that was never written holds.
(set-logic QF_ARDLIA)
(declare-const a (Array Int Int))
(assert (= (len a) 2))
(assert (= (select a 1) 9))
(check-sat)
