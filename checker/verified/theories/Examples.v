(** * The theorem says something

    The checker accepts one certificate, and none at all for a problem that is satisfiable. *)

From Maxdiff Require Import Checker Models.

(** The example of docs/certificates.md: [p] interpolates [p] and [(not p)]. *)
Example one_is_accepted :
  check
    (Claim SmtLib [SortIs Bool] [SymbolEntry "p" [] 0] [AppOf (ApplyOf 0) []; AppOf (OpIs Not) [0]] []
       [Partition [0] []; Partition [1] [0]] [] [0])
    [Implication [] [Assume 0; NegatedGoal; Resolution [0; 1]]; Implication [] [Assume 0; Assume 1; Resolution [0; 1]]]
  = Ok tt.
Proof. vm_compute. reflexivity. Qed.

(** For two partitions, the theorem says that they have no common model. *)
Lemma accepted_pair_is_unsatisfiable c evidence T A B interpolants M :
  read_claim c = Some (Problem T [] [Partition A []; Partition B [0]], interpolants) -> check c evidence = Ok tt ->
  is_model M T -> Forall (satisfies M) A -> Forall (satisfies M) B -> False.
Proof.
  intros Hread (query & found & Hsame & [_ Hcuts _ _ Himplied])%soundness Hmodel HA HB.
  rewrite Hread in Hsame. injection Hsame as <- <-.
  assert (Hfirst : interpolant_holds interpolants M 0) by (apply (Himplied M 0 (Partition A [])); cbn; auto).
  destruct (Himplied M 1 (Partition B [0])) as (t & Hroot%item_bound & _); cbn; auto. rewrite Hcuts in Hroot. cbn in Hroot. lia.
Qed.

(** [a = b] and [a[i] = b[i]], in any of the theories. *)
Definition satisfiable (T : theory) : problem :=
  let constant name s := App (Apply (Symbol name [] s)) [] in
  let a := constant "a"%string (Array (index_sort T) Int) in
  let b := constant "b"%string (Array (index_sort T) Int) in
  let i := constant "i"%string (index_sort T) in
  Problem T [] [Partition [App Equal [a; b]] []; Partition [App Equal [App Select [a; i]; App Select [b; i]]] [0]].

Theorem none_is_accepted_for_a_satisfiable_problem : forall T c evidence interpolants,
  read_claim c = Some (satisfiable T, interpolants) -> check c evidence <> Ok tt.
Proof.
  intros T c evidence interpolants Hread Haccepted.
  apply (accepted_pair_is_unsatisfiable _ _ _ _ _ _ (plain_model T) Hread Haccepted); [apply intended_is_model|..];
    (constructor; [now apply holds_whether|constructor]).
Qed.
