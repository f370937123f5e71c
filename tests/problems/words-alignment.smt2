; An address that is shifted left is even, and one with its lowest bit set is not. The query is Bitwuzla's.
(set-logic QF_BV)
(declare-const index (_ BitVec 8))
(declare-const address (_ BitVec 8))
(declare-const other (_ BitVec 8))
(assert (! (= address (bvshl index #x01)) :named aligned))
(assert (! (= address (bvor other #x01)) :named tagged))
(check-sat)
(get-interpolant (aligned))
