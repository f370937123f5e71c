; An odd byte has an inverse, and an even one has none.
(set-logic QF_BV)
(declare-const x (_ BitVec 8))
(check-sat-assuming ((= (bvmul x #x03) #x01) (= (bvand x #x0f) #x0b)))
(check-sat-assuming ((= (bvmul x #x06) #x01)))
