; Two indicators do not add up to 3.
(declare-const a Bool)
(declare-const b Bool)
(assert (>= (+ (ite a 1 0) (ite b 1 0)) 3))
(check-sat)
