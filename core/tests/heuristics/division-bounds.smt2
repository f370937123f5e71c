; A slot of a hash table lies within the table, whatever its size.
(set-logic QF_BV)
(declare-const key (_ BitVec 32))
(declare-const size (_ BitVec 32))
(declare-const slot (_ BitVec 32))
(assert (! (and (bvugt size #x00000000) (= slot (bvurem key size))) :named A))
(assert (! (bvule size slot) :named B))
(check-sat)
(get-interpolants A B)
