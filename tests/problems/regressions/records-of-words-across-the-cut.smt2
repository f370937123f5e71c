; Four values of a datatype that has three cannot all differ. Showing it compares a word of each side.
(set-logic ALL)
(declare-datatypes ((D 0)) (((none) (some (it (_ BitVec 1))))))
(declare-const s D) (declare-const t D) (declare-const u D)
(declare-const v (_ BitVec 1)) (declare-const w (_ BitVec 1))
(assert (! (and (= w v) (distinct s t) (distinct s (some w))) :named A))
(assert (! (and (distinct t (some v)) (distinct u t) (distinct u s) (distinct u (some v))) :named B))
(check-sat)
(get-interpolants A B)
