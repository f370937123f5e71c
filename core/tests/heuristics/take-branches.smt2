; The cell is read only if it is valid, and the same formula says that it is.
(set-logic ALL)
(declare-datatype Cell ((nothing) (some (value Int))))
(declare-const valid Bool) (declare-const c Cell) (declare-const d Cell) (declare-fun good (Cell) Bool)
(assert (! (and valid (good (ite valid c d))) :named A))
(assert (! (not (and valid (good (ite valid c d)))) :named B))
(check-sat)
(get-interpolants A B)
