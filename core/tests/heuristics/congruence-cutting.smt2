; A list cannot be its own tail after forty cells.
(set-logic ALL)
(declare-datatype List ((nil) (cons (head Int) (tail List))))
(declare-const x List)
(declare-const y List)
(assert (! (= x (cons 19 (cons 18 (cons 17 (cons 16 (cons 15 (cons 14 (cons 13 (cons 12 (cons 11 (cons 10 (cons 9 (cons 8 (cons 7 (cons 6 (cons 5 (cons 4 (cons 3 (cons 2 (cons 1 (cons 0 y))))))))))))))))))))) :named A))
(assert (! (= y (cons 19 (cons 18 (cons 17 (cons 16 (cons 15 (cons 14 (cons 13 (cons 12 (cons 11 (cons 10 (cons 9 (cons 8 (cons 7 (cons 6 (cons 5 (cons 4 (cons 3 (cons 2 (cons 1 (cons 0 x))))))))))))))))))))) :named B))
(check-sat)
(get-interpolants A B)
