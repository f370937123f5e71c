; Two cells of an unknown memory are written and then swapped.
; Reached without: direct
(set-logic QF_ALIA)
(declare-const m0 (Array Int Int))
(declare-const m1 (Array Int Int))
(declare-const m2 (Array Int Int))
(declare-const p Int)
(declare-const q Int)
(assert (! (and (= q (+ p 1)) (= m1 (store (store m0 p 3) q 4))) :named A))
(assert (! (= m2 (store (store m1 p (select m1 q)) q (select m1 p))) :named B))
(assert (! (distinct (select m2 p) 4) :named C))
(check-sat)
(get-interpolants A B C)
