; A value cannot be two alternatives.
(set-logic ALL)
(declare-datatype Colour ((red) (green) (blue)))
(declare-const c Colour)
(assert (! (= c red) :named A))
(assert (! (= c blue) :named B))
(check-sat)
(get-interpolants A B)
