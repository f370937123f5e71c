; Swapping two cells changes an array, unless they are equal.
(set-logic QF_ALIA)
(declare-const a (Array Int Int))
(declare-const i Int)
(declare-const j Int)
(assert (distinct a (store (store a i (select a j)) j (select a i))))
(check-sat)
(check-sat-assuming ((= (select a i) (select a j))))
