; A loop that calls a function, laid out as Korn writes its clauses under -m. Korn prints negative numerals as one token.
(set-logic HORN)
(set-info :source |
  Benchmark: twice.c
|)

(set-option :produce-models true)
(set-info :status sat)

(declare-sort Pointer 1)

(declare-fun $main_inv1 (Int Int Int) Bool)
(declare-fun $twice_pre (Int) Bool)
(declare-fun $twice (Int Int) Bool)
(declare-fun $__VERIFIER_nondet_int (Int) Bool)

; input
(assert
  (forall ((x1 Int))
    (=> (and (and (<= -2147483648 x1) (<= x1 2147483647)))
        ($__VERIFIER_nondet_int x1))))

; post twice
(assert
  (forall ((a2 Int))
    (=> (and ($twice_pre a2))
        ($twice a2 (+ a2 a2)))))

; loop entry $main_inv1
(assert
  (forall ((n3 Int))
    (=> (and ($__VERIFIER_nondet_int n3))
        ($main_inv1 0 0 n3))))

; twice precondition
(assert
  (forall ((i4 Int) (s5 Int) (n6 Int))
    (=> (and (< i4 n6)
             ($main_inv1 i4 s5 n6))
        ($twice_pre i4))))

; forwards $main_inv1
(assert
  (forall ((i4 Int) (s5 Int) (n6 Int) ($result7 Int))
    (=> (and ($twice i4 $result7)
             (< i4 n6)
             ($main_inv1 i4 s5 n6))
        ($main_inv1 (+ i4 1) (+ s5 $result7) n6))))

; error
(assert
  (forall ((i4 Int) (s5 Int) (n6 Int))
    (=> (and (< s5 0)
             (not (< i4 n6))
             ($main_inv1 i4 s5 n6))
        false)))

(check-sat)
(get-model)
