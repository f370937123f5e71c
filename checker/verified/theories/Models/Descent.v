(** * That no value has parts without end, shown level by level *)

From Coq Require Import Classical Wellfounded.
From Maxdiff Require Export Holding.

Section Descent.
  Context (T : theory) (declared : list datatype) (Hwell : well_formed T declared).
  Context (M : structure) (Hmodel : is_model M T) (Harrays : forall X E, array_sorts M X E).
  Local Notation "v ∈ s" := (has_sort M v s) (at level 70).
  Local Notation founded := (Acc (part_of M declared)).
  Local Notation level := (level declared).

  Lemma only_sort v r s : is_free r || is_array r = true -> v ∈ r -> v ∈ s -> r = s.
  Proof. destruct r; try easy; destruct v; try easy; destruct s; cbn; easy || congruence. Qed.

  Lemma parts_of x v s : part_of M declared x v -> v ∈ s ->
    (exists Cs C vs, In (s, Cs) declared /\ In C Cs /\ built_by M s C vs v /\ In x vs) \/
    (exists X E i, s = Array X E /\ i ∈ X /\ x = rd M v i).
  Proof.
    intros [D Cs C vs y u HD HC Hbuilt Hy|X E a i Ha Hi] Hs; [left|right].
    - replace s with D; [now exists Cs, C, vs|]. apply (only_sort u); [|destruct Hbuilt as [Hvs ->]|exact Hs].
      + now rewrite (declared_free Hwell D (ex_intro _ Cs HD)).
      + now apply (construct_sort M T).
    - exists X, E, i. split; [|easy]. symmetry. now apply (only_sort a).
  Qed.

  Lemma fields_of x v D : is_datatype declared D -> part_of M declared x v -> v ∈ D ->
    exists Cs C vs, In (D, Cs) declared /\ In C Cs /\ built_by M D C vs v /\ In x vs.
  Proof.
    intros HD%(declared_free Hwell) Hpart Hv. now destruct (parts_of x v D Hpart Hv) as [|(X & E & _ & -> & _)].
  Qed.

  Lemma cells_of x a X E : part_of M declared x a -> a ∈ Array X E -> exists i, i ∈ X /\ x = rd M a i.
  Proof.
    intros Hpart Ha.
    destruct (parts_of x a _ Hpart Ha) as [(Cs & _ & _ & HD & _)|(? & ? & i & [= <- <-] & Hi)]; [|eauto].
    discriminate (declared_free Hwell _ (ex_intro _ Cs HD)).
  Qed.

  Definition founded_below (n : nat) : Prop := forall s v, (level s < n)%nat -> v ∈ s -> founded v.

  Lemma founded_by_levels :
    (forall D v, is_datatype declared D -> founded_below (level D) -> v ∈ D -> founded v) ->
    well_founded (part_of M declared).
  Proof.
    intros Hdatatypes. assert (Hall : forall n, founded_below n).
    { induction n as [|n IH]; intros s; [lia|].
      assert (Hplain : forall s v, is_array s = false -> (level s < S n)%nat -> v ∈ s -> founded v).
      { clear s. intros s v Hs Hlevel Hv. destruct (classic (is_datatype declared s)) as [HD|Hnone].
        - apply (Hdatatypes s v HD); [|exact Hv]. intros r u Hr. apply IH. lia.
        - constructor. intros x Hx.
          destruct (parts_of x v s Hx Hv) as [(Cs & _ & _ & HD & _)|(X & E & _ & -> & _)]; [|easy].
          destruct Hnone. now exists Cs. }
      induction s as [| | |X _ E IHE| |]; intros v Hlevel Hv; try (refine (Hplain _ v _ Hlevel Hv); reflexivity).
      constructor. intros x Hx. destruct (cells_of x v X E Hx Hv) as (i & Hi & ->).
      pose proof (held_level declared _ _ (holds_element _ X E)). apply IHE; [lia|now apply (Harrays X E)]. }
    intros v. constructor. intros x Hx. enough (exists s, x ∈ s) as [s Hs] by (apply (Hall (S (level s)) s); auto).
    destruct Hx as [D Cs C vs x v _ _ [Hvs _] Hx|X E a i Ha Hi]; [|exists E; now apply (Harrays X E)].
    destruct (Forall2_left Hvs x Hx) as (s & _ & Hs). now exists s.
  Qed.

  Lemma founded_acyclic v : well_founded (part_of M declared) -> ~ clos_trans _ (part_of M declared) v v.
  Proof.
    intros Hfounded. induction (wf_clos_trans _ _ Hfounded v) as [v _ IH]. intros Hcycle. exact (IH v Hcycle Hcycle).
  Qed.
End Descent.
