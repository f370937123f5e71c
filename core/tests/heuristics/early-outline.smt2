; Pigeons against holes, by pairs: a long search whose partitions share all their symbols.
; Reached without: direct
(set-option :produce-interpolants true)
(set-logic QF_UF)
(declare-sort Hole 0)
(declare-const h0 Hole) (declare-const h1 Hole) (declare-const h2 Hole) (declare-const h3 Hole) (declare-const h4 Hole) (declare-const h5 Hole)
(declare-const p0 Hole) (declare-const p1 Hole) (declare-const p2 Hole) (declare-const p3 Hole) (declare-const p4 Hole) (declare-const p5 Hole) (declare-const p6 Hole)
(assert (! (and
  (or (= p0 h0) (= p0 h1) (= p0 h2) (= p0 h3) (= p0 h4) (= p0 h5))
  (or (= p2 h0) (= p2 h1) (= p2 h2) (= p2 h3) (= p2 h4) (= p2 h5))
  (or (= p4 h0) (= p4 h1) (= p4 h2) (= p4 h3) (= p4 h4) (= p4 h5))
  (or (= p6 h0) (= p6 h1) (= p6 h2) (= p6 h3) (= p6 h4) (= p6 h5))
  (distinct p0 p1 p3 p5) (distinct p1 p2 p4) (distinct p1 p6)) :named A))
(assert (! (and
  (or (= p1 h0) (= p1 h1) (= p1 h2) (= p1 h3) (= p1 h4) (= p1 h5))
  (or (= p3 h0) (= p3 h1) (= p3 h2) (= p3 h3) (= p3 h4) (= p3 h5))
  (or (= p5 h0) (= p5 h1) (= p5 h2) (= p5 h3) (= p5 h4) (= p5 h5))
  (distinct p0 p2 p4 p6) (distinct p2 p3 p4 p5 p6)) :named B))
(check-sat)
(get-interpolants A B)
