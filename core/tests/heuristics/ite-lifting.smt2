; A program counter with eight values, none of them 9.
(declare-const a Bool)
(declare-const b Bool)
(declare-const c Bool)
(define-fun pc () Int (ite a (ite b (ite c 1 2) (ite c 3 4)) (ite b (ite c 5 6) (ite c 7 8))))
(assert (or (= pc 9) (and a (> pc 4))))
(check-sat)
