; A write leaves a later cell as it was.
(set-logic QF_ALIA)
(declare-const a (Array Int Int))
(declare-const i Int)
(declare-const j Int)
(assert (< i j))
(assert (= (select a j) 0))
(assert (> (select (store a i 7) j) 0))
(check-sat)
