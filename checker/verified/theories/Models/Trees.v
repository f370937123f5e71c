(** * The sets of well-founded trees

    A datatype of level n is a set of trees. Their leaves are members of sorts of lower levels, and a node that stands
    for an array has a child for each index. The index sort is lower too, so the levels are built one by one. *)

From Coq Require Import ClassicalEpsilon FunctionalExtensionality.
From Maxdiff Require Export Strata Holding Intended.

Section Stage.
  Context (declared : list datatype) (n : nat) (lower : sort -> domain).
  Local Notation is_lower s := (level declared s < n)%nat.

  Inductive tree :=
  | Lower (s : sort) (x : member (lower s))
  | Cells (X : sort) (children : member (lower X) -> tree)
  | Built (C : constructor) (fields : list tree).

  Inductive typed : sort -> tree -> Prop :=
  | typed_lower s x : is_lower s -> typed s (Lower s x)
  | typed_cells X E g : ~ is_lower (Array X E) -> (forall i, typed E (g i)) -> typed (Array X E) (Cells X g)
  | typed_built D Cs C ts :
      ~ is_lower D -> In (D, Cs) declared -> In C Cs -> Forall2 typed (field_sorts C) ts -> typed D (Built C ts).

  Lemma typed_datatype T D Cs t : well_formed T declared -> In (D, Cs) declared -> ~ is_lower D -> typed D t ->
    exists C ts, In C Cs /\ t = Built C ts /\ Forall2 typed (field_sorts C) ts.
  Proof.
    intros Hwell HD Hlevel Ht. pose proof (declared_free Hwell D (ex_intro _ Cs HD)) as Hfree.
    destruct Ht as [| |D Bs C ts _ Hsame HC Hts]; [easy..|]. rewrite (declared_once Hwell D Cs Bs HD Hsame). eauto.
  Qed.

  Definition is_child (t parent : tree) : Prop :=
    match parent with Lower _ _ => False | Cells _ g => exists i, t = g i | Built _ ts => In t ts end.

  Lemma trees_founded : well_founded is_child.
  Proof.
    unfold well_founded. fix IH 1. intros [s x|X g|C ts]; constructor; cbn; [intros t []|intros t [i ->]; apply IH|].
    apply Forall_forall. induction ts; constructor; [apply IH|assumption].
  Qed.

  Lemma some_tree T s : well_formed T declared -> has_value declared s -> serves declared n s -> exists t, typed s t.
  Proof.
    intros Hwell Hvalue.
    assert (Hlower : forall s, is_lower s -> exists t, typed s t)
      by (intros r; exists (Lower r (default _)); now constructor).
    induction Hvalue as [X E _ IH|D Cs C HD HC _ IH|s Hplain Hnone]; intros Hserves.
    - destruct (classic (is_lower (Array X E))); [auto|].
      destruct IH as [t Ht]; [eauto using serves_held, holds_element|].
      exists (Cells X (fun _ => t)). now constructor.
    - destruct (classic (is_lower D)); [auto|].
      enough (exists ts, Forall2 typed (field_sorts C) ts) as [ts Hts]
        by (exists (Built C ts); now apply (typed_built D Cs)).
      assert (Hfields : Forall (fun s => exists t, typed s t) (field_sorts C))
        by (apply Forall_forall; eauto using serves_held, holds_field).
      clear - Hfields. induction Hfields as [|s ss [t Ht] _ [ts Hts]]; eauto.
    - destruct (serves_cases T _ n s Hwell Hserves) as [|[_ [|(X & E & -> & _)]]]; [auto|easy..].
  Qed.

  Definition point : domain := Domain unit tt (fun _ => 0%R).

  Definition trees_of (D : sort) : domain :=
    match excluded_middle_informative (inhabited { t | typed D t }) with
    | left some => Domain { t | typed D t } (epsilon some (fun _ => True)) (fun _ => 0%R)
    | right _ => point
    end.

  Lemma trees_of_members D :
    (exists t, typed D t) -> exists some, trees_of D = Domain { t | typed D t } some (fun _ => 0%R).
  Proof.
    intros [t Ht]. unfold trees_of. destruct (excluded_middle_informative _) as [|[]]; [eauto|]. constructor.
    now exists t.
  Qed.
End Stage.

Arguments Lower {lower}. Arguments Cells {lower}. Arguments Built {lower}. Arguments is_child {lower}.

Section Levels.
  Context (T : theory) (declared : list datatype).
  Local Notation level := (level declared).

  Definition as_free (sets : sort -> domain) : string -> list sort -> domain := fun name ss => sets (Free name ss).

  Definition below (sets : sort -> domain) (n : nat) (s : sort) : domain :=
    if lt_dec (level s) n then domain_of T (as_free sets) s else point.

  (** A free sort that is no datatype is the natural numbers. *)
  Definition set_for (sets : sort -> domain) (D : sort) : domain :=
    if decide (is_datatype declared D) then trees_of declared (level D) (below sets (level D)) D
    else Domain nat O (fun _ => 0%R).

  Lemma sets_exist : exists sets, forall D, sets D = set_for sets D.
  Proof.
    apply (stratified_fixpoint level set_for (fun _ => point)). intros P Q D Hsame. unfold set_for.
    replace (below P (level D)) with (below Q (level D)); [reflexivity|]. extensionality s. unfold below.
    destruct (lt_dec _ _) as [Hlower|]; [|reflexivity].
    induction s as [| | |X IHX E IHE|name ss|]; try reflexivity; [|symmetry; now apply Hsame].
    pose proof (held_level declared _ _ (holds_index _ X E)).
    pose proof (held_level declared _ _ (holds_element _ X E)).
    cbn [domain_of]. now rewrite IHX, IHE by lia.
  Qed.
End Levels.
