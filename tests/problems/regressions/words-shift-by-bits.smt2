; A shift has its cases from the start, and its argument has no atoms from which a value could be read.
(set-info :status sat)
(set-option :prefer-bits true)
(set-logic QF_BV)
(declare-const x (_ BitVec 4))
(declare-const k (_ BitVec 4))
(assert (bvssubo (bvlshr (bvnor x x) k) #xb))
(check-sat)
