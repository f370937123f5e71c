; No value has two constructors.
(set-logic ALL)
(declare-datatype Shape ((circle (radius Int)) (square (side Int)) (line (extent Int))))
(declare-const s Shape)
(declare-const t Shape)
(assert (! (and ((_ is circle) s) (= s t)) :named A))
(assert (! ((_ is square) t) :named B))
(check-sat)
(get-interpolants A B)
