(** * The theorem says something

    The checker accepts one certificate, and none at all for a problem that is satisfiable, in either format. *)

From Maxdiff Require Import Checker Trees.

(** The example of docs/certificates.md: [p] interpolates [p] and [(not p)]. *)
Example one_is_accepted :
  check
    (Claim 1 SmtLib [SortIs Bool] [] [SymbolEntry "p" [] 0] [AppOf (ApplyOf 0) []; AppOf (OpIs Not) [0]] []
       (InterpolantsOf [] [Partition [0] []; Partition [1] [0]] [0]))
    (Implications
       [Implication [] [Assume 0; NegatedGoal; Resolution [0; 1]]; Implication [] [Assume 0; Assume 1; Resolution [0; 1]]])
  = Ok tt.
Proof. vm_compute. reflexivity. Qed.

(** The certificate claims interpolants for a problem. *)
Definition interpolates (c : claim) (query : problem) : Prop :=
  claim_theory c = logic query /\
  exists interpolants, read_claim c = Some (datatypes query, Interpolants (background query) (partitions query) interpolants).

(** For two partitions, the theorem says that they have no common model. *)
Lemma accepted_pair_is_unsatisfiable c e T ds A B M :
  interpolates c (Problem T ds [] [Partition A []; Partition B [0]]) -> check c e = Ok tt ->
  is_model M T -> has_datatypes M ds -> Forall (satisfies M) A -> Forall (satisfies M) B -> False.
Proof.
  intros (Htheory & interpolants & Hread) (found & a & Hsame & Hright)%soundness Hmodel Hdatatypes HA HB.
  rewrite Hread in Hsame. injection Hsame as <- <-. rewrite Htheory in Hright. destruct Hright as [_ Hcuts _ _ Himplied].
  assert (Hfirst : interpolant_holds interpolants M 0) by (apply (Himplied M 0 (Partition A [])); cbn; auto).
  destruct (Himplied M 1 (Partition B [0])) as (t & Hroot%item_bound & _); cbn; auto. rewrite Hcuts in Hroot.
  cbn in Hroot. lia.
Qed.

Definition named_constant (name : string) (s : sort) : term := variable (Symbol name [] s).

(** [a = b] and [a[i] = b[i]], in any of the theories. *)
Definition satisfiable_pair (T : theory) : problem :=
  let a := named_constant "a" (Array (index_sort T) Int) in
  let b := named_constant "b" (Array (index_sort T) Int) in
  let i := named_constant "i" (index_sort T) in
  Problem T [] [] [Partition [App Equal [a; b]] []; Partition [App Equal [App Select [a; i]; App Select [b; i]]] [0]].

Theorem none_is_accepted_for_a_satisfiable_problem : forall T c e,
  interpolates c (satisfiable_pair T) -> check c e <> Ok tt.
Proof.
  intros T c e Hread Haccepted.
  apply (accepted_pair_is_unsatisfiable _ _ _ _ _ _ (plain_model T) Hread Haccepted);
    [apply intended_is_model|easy|..]; (constructor; [now apply holds_whether|constructor]).
Qed.

(** [x < x - 1] on words, which holds where the difference wraps, and [t = (tip x)] and [n * n = n]. *)
Definition satisfiable_in_format_2 : problem :=
  let x := named_constant "x" (Word 8) in
  let n := named_constant "n" Int in
  Problem SmtLib forest []
    [Partition [App (OnWords BvUlt) [x; App (OnWords BvSub) [x; App (OnWords (BvLiteral 8 1)) []]]] [];
     Partition [App Equal [named_constant "t" Tree; App (Construct Tree tip) [x]]; App Equal [App Mul [n; n]; n]] [0]].

Theorem none_is_accepted_for_one_in_format_2 : forall c e,
  interpolates c satisfiable_in_format_2 -> check c e <> Ok tt.
Proof.
  intros c e Hread Haccepted.
  apply (accepted_pair_is_unsatisfiable _ _ _ _ _ _ trees Hread Haccepted);
    [apply intended_is_model|apply trees_obey|now constructor|].
  repeat apply Forall_cons; [..|constructor]; apply holds_whether.
  - exact (eq_sym (constructed tip (default (tree_domain "Tree" [])))).
  - cbn. f_equal. ring.
Qed.
