(** * The theorem says something

    The checker accepts one certificate, and none at all for a problem that is satisfiable, in either format. *)

From Maxdiff Require Import Checker.

(** The example of docs/certificates.md: [p] interpolates [p] and [(not p)]. *)
Example one_is_accepted :
  check
    (Claim 1 SmtLib [SortIs Bool] [] [SymbolEntry "p" [] 0] [AppOf (ApplyOf 0) []; AppOf (OpIs Not) [0]] []
       (InterpolantsOf [] [Partition [0] []; Partition [1] [0]] [0]))
    (Implications
       [Implication [] [Assume 0; NegatedGoal; Resolution [0; 1]];
        Implication [] [Assume 0; Assume 1; Resolution [0; 1]]])
  = Ok tt.
Proof. vm_compute. reflexivity. Qed.

Theorem accepted_datatypes_have_a_model : forall T declared,
  check_declarations T declared = Ok tt -> satisfiable T declared [].
Proof.
  intros T declared Haccepted. apply datatypes_have_a_model, (ensures_elim Haccepted _ (check_declarations_spec _ _)).
Qed.

(** The certificate claims interpolants for a problem. *)
Definition interpolates (c : claim) (query : problem) : Prop :=
  claim_theory c = logic query /\
  exists interpolants,
    read_claim c = Some (datatypes query, Interpolants (background query) (partitions query) interpolants).

(** For two partitions, the theorem says that they have no common model. *)
Lemma accepted_pair_is_unsatisfiable c e T ds A B M :
  interpolates c (Problem T ds [] [Partition A []; Partition B [0]]) -> check c e = Ok tt ->
  admits T ds M -> Forall (satisfies M) A -> Forall (satisfies M) B -> False.
Proof.
  intros (Htheory & interpolants & Hread) (found & a & Hsame & _ & Hright)%soundness [Hmodel Hdatatypes] HA HB.
  rewrite Hread in Hsame. injection Hsame as <- <-. rewrite Htheory in Hright.
  destruct Hright as [_ Hcuts _ _ Himplied].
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
  intros T c e Hread Haccepted. destruct (accepted_datatypes_have_a_model T [] eq_refl) as (M & HM & _).
  pose (J f (_ : list (value (object M))) := undef M (result_sort f)).
  apply (accepted_pair_is_unsatisfiable _ _ _ _ _ _ (reinterpret M J) Hread Haccepted);
    [|constructor; [now apply holds_whether|constructor]..].
  apply (reinterpret_admitted _ _ _ HM). intros f vs _. apply (undef_sort M T), HM.
Qed.

(** [(declare-datatype Tree ((tip (label (_ BitVec 8))) (fork (branches (Array Int Tree)))))] *)
Definition Tree : sort := Free "Tree" [].
Definition tip : constructor := ("tip", [("label", Word 8)])%string.
Definition fork : constructor := ("fork", [("branches", Array Int Tree)])%string.
Definition forest : list datatype := [(Tree, [tip; fork])].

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
  destruct (accepted_datatypes_have_a_model SmtLib forest) as (M & HM & _); [now vm_compute|].
  pose (J f (_ : list (value (object M))) :=
    match result_sort f with
    | Int => Number 0
    | Word w => Bits w 0
    | Free _ _ as D => construct M D tip [Bits 8 0]
    | s => undef M s
    end).
  apply (accepted_pair_is_unsatisfiable _ _ _ _ _ _ (reinterpret M J) Hread Haccepted).
  - apply (reinterpret_admitted _ _ _ HM). intros f vs _. unfold J. destruct HM as [Hmodel _].
    destruct (result_sort f); try apply (undef_sort M _ Hmodel); [now exists 0| |now split].
    apply (construct_sort M _ Hmodel). now repeat constructor.
  - now constructor.
  - repeat apply Forall_cons; [..|constructor]; apply holds_whether; [reflexivity|]. cbn. f_equal. ring.
Qed.
