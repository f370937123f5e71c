(** * Well-formed datatypes, and the levels of their sorts

    These are the conditions of docs/format-2.md. The level of a sort counts the datatypes that it leads to. So sorts
    that are defined through each other have one level, and the index of an array among them has a lower one. *)

From Coq Require Import Classical Operators_Properties.
From Maxdiff Require Export Values.

Definition is_free (s : sort) : bool := match s with Free _ _ => true | _ => false end.
Definition is_array (s : sort) : bool := match s with Array _ _ => true | _ => false end.

Section Holding.
  Context (T : theory) (declared : list datatype).

  Inductive holds_directly : sort -> sort -> Prop :=
  | holds_index X E : holds_directly (Array X E) X
  | holds_element X E : holds_directly (Array X E) E
  | holds_field D Cs C s : In (D, Cs) declared -> In C Cs -> In s (field_sorts C) -> holds_directly D s.

  (** The first sort is or holds the second. *)
  Definition leads_to : sort -> sort -> Prop := clos_refl_trans _ holds_directly.

  Definition is_datatype (D : sort) : Prop := exists Cs, In (D, Cs) declared.

  Inductive has_value : sort -> Prop :=
  | array_has_value X E : has_value E -> has_value (Array X E)
  | datatype_has_value D Cs C :
      In (D, Cs) declared -> In C Cs -> (forall s, In s (field_sorts C) -> has_value s) -> has_value D
  | other_has_value s : is_array s = false -> ~ is_datatype s -> has_value s.

  Record well_formed : Prop := {
    declared_free : forall D, is_datatype D -> is_free D = true;
    declared_once : forall D Bs Cs, In (D, Bs) declared -> In (D, Cs) declared -> Bs = Cs;
    declared_inhabited : forall D, is_datatype D -> has_value D;
    arrays_apart : forall D X E, is_datatype D -> leads_to D (Array X E) ->
      ~ leads_to X (Array X E) /\ (is_maxdiff T = true -> ~ leads_to E (Array X E)) }.

  Definition level (s : sort) : nat := length (filter (fun d => decide (leads_to s (fst d))) declared).

  Lemma fewer_levels r s : leads_to s r ->
    (level r <= level s)%nat /\ (is_datatype s -> ~ leads_to r s -> (level r < level s)%nat).
  Proof.
    intros Hsr. unfold level, is_datatype. generalize declared at 1 2 3 4 5. intros ds.
    assert (Htrans : forall d : datatype, leads_to r (fst d) -> leads_to s (fst d)) by (intros d; now apply rt_trans).
    induction ds as [|d ds [Hle Hlt]]; [split; [easy|now intros []]|]. specialize (Htrans d). cbn [filter].
    destruct (decide_spec (leads_to r (fst d))), (decide_spec (leads_to s (fst d))) as [|Hnot]; try tauto; cbn [length];
      (split; [lia|]); intros [Cs [->|Hin]] Hback; try (specialize (Hlt (ex_intro _ Cs Hin) Hback)); try lia; try easy.
    destruct Hnot. apply rt_refl.
  Qed.

  Lemma held_level r s : holds_directly s r -> (level r <= level s)%nat.
  Proof. intros Hheld. now apply fewer_levels, rt_step. Qed.

  (** The sorts from which the datatypes of level [n] are made. *)
  Definition serves (n : nat) (s : sort) : Prop := exists D, is_datatype D /\ level D = n /\ leads_to D s.

  Lemma serves_itself D : is_datatype D -> serves (level D) D.
  Proof. intros HD. exists D. repeat split; [exact HD|apply rt_refl]. Qed.

  Lemma serves_held n r s : serves n s -> holds_directly s r -> serves n r.
  Proof.
    intros (D & HD & Hn & Hs) Hr. exists D. repeat split; try assumption. eapply rt_trans; [exact Hs|now apply rt_step].
  Qed.

  Lemma serves_level n s : serves n s -> (level s <= n)%nat.
  Proof. intros (D & _ & <- & Hs). now apply fewer_levels. Qed.

  Lemma fields_serve D Cs C : In (D, Cs) declared -> In C Cs -> Forall (serves (level D)) (field_sorts C).
  Proof.
    intros HD HC. apply Forall_forall. intros s Hs. apply (serves_held _ _ D); [apply serves_itself; now exists Cs|].
    now apply (holds_field D Cs C).
  Qed.

  Lemma serves_cases n s : well_formed -> serves n s ->
    (level s < n)%nat \/ level s = n /\
    (is_datatype s \/ exists X E, s = Array X E /\ (level X < n)%nat /\ is_maxdiff T = false).
  Proof.
    intros Hwell Hserves. pose proof (serves_level n s Hserves). destruct Hserves as (D & HD & <- & Hs).
    destruct (lt_dec (level s) (level D)) as [|Hsame]; [now left|right]. split; [lia|].
    assert (Hback : leads_to s D) by (apply NNPP; intros Hnot; now apply Hsame, fewer_levels).
    apply clos_rt_rt1n in Hback. destruct Hback as [|r D Hheld Hback%clos_rt1n_rt]; [now left|].
    destruct Hheld as [X E|X E|s Cs C r Hin]; [| |left; now exists Cs];
      destruct (arrays_apart Hwell D X E HD Hs) as [Hindex Helement]; pose proof (rt_trans _ _ _ _ _ Hback Hs); [easy|].
    right. exists X, E. split; [reflexivity|]. split; [|destruct (is_maxdiff T); tauto].
    apply fewer_levels; [eapply rt_trans; [exact Hs|apply rt_step, holds_index]|exact HD|].
    intros HX. exact (Hindex (rt_trans _ _ _ _ _ HX Hs)).
  Qed.
End Holding.

Arguments declared_free {T declared}. Arguments declared_once {T declared}. Arguments declared_inhabited {T declared}.
