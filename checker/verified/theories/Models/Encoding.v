(** * The members of a sort correspond to its trees, one to one *)

From Coq Require Import ClassicalEpsilon FunctionalExtensionality.
From Maxdiff Require Export Trees.

(** [f] is a bijection from its domain to the things with the property [P]. *)
Record onto {A B} (P : B -> Prop) (f : A -> B) : Prop := {
  onto_within : forall a, P (f a);
  onto_injective : forall a b, f a = f b -> a = b;
  onto_all : forall b, P b -> exists a, f a = b }.

Definition bijection {A B} (P : B -> Prop) (some : B) : A -> B := epsilon (inhabits (fun _ => some)) (onto P).

Lemma bijection_spec {A B} (P : B -> Prop) some : (exists f : A -> B, onto P f) -> onto P (@bijection A B P some).
Proof. apply epsilon_spec. Qed.

Section Encoding.
  Context (T : theory) (declared : list datatype) (Hwell : well_formed T declared).
  Context (sets : sort -> domain) (Hsets : forall D, sets D = set_for T declared sets D) (n : nat).
  Local Notation level := (level declared).
  Local Notation "# s" := (member (domain_of T (as_free sets) s)) (at level 9).
  Local Notation lower := (below T declared sets n).
  Local Notation tree := (tree lower).
  Local Notation typed := (typed declared n lower).

  Lemma lower_members s : (level s < n)%nat -> # s = member (lower s).
  Proof. intros Hs. unfold below. now destruct (lt_dec _ _). Qed.

  Definition index_at (X : sort) : member (lower X) -> # X := bijection (fun _ => True) (default _).

  Lemma index_at_spec X : (level X < n)%nat -> onto (fun _ => True) (index_at X).
  Proof. intros HX. apply bijection_spec. rewrite (lower_members X HX). exists (fun i => i). split; eauto. Qed.

  Definition whole (s : sort) : # s -> tree := bijection (typed s) (Lower s (default _)).

  Lemma whole_lower s : (level s < n)%nat -> onto (typed s) (whole s).
  Proof.
    intros Hs. apply bijection_spec. rewrite (lower_members s Hs). exists (Lower s). split.
    - now constructor.
    - now intros x y [= Hsame%inj_pair2].
    - intros t Ht. destruct Ht; [eauto|easy..].
  Qed.

  Lemma whole_datatype D : is_datatype declared D -> level D = n -> onto (typed D) (whole D).
  Proof.
    intros HD Hlevel. apply bijection_spec. destruct (trees_of_members declared n lower D) as [some Htrees].
    { apply (some_tree _ _ _ T D Hwell (declared_inhabited Hwell D HD)). rewrite <- Hlevel. now apply serves_itself. }
    replace (domain_of T (as_free sets) D) with (sets D) by (apply (declared_free Hwell) in HD; now destruct D).
    rewrite (Hsets D). unfold set_for. rewrite (decide_true _ HD), Hlevel, Htrees. exists (@proj1_sig _ _).
    split; [apply proj2_sig|apply (eq_sig_hprop (fun _ => proof_irrelevance _))|]. intros t Ht.
    now exists (exist _ t Ht).
  Qed.

  Fixpoint encode (s : sort) : # s -> tree :=
    match s with
    | Array X E =>
        if lt_dec (level (Array X E)) n then whole (Array X E)
        else fun a => Cells X (fun i => encode E (cell _ _ _ a (index_at X i)))
    | other => whole other
    end.

  Lemma encode_array X E a : level (Array X E) = n ->
    encode (Array X E) a = Cells X (fun i => encode E (cell _ _ _ a (index_at X i))).
  Proof. intros Hlevel. cbn [encode]. destruct (lt_dec _ _); [lia|reflexivity]. Qed.

  Lemma encode_cells X E : level (Array X E) = n -> (level X < n)%nat -> is_maxdiff T = false ->
    onto (typed E) (encode E) -> onto (typed (Array X E)) (encode (Array X E)).
  Proof.
    intros Hlevel [_ Hdistinct Hevery]%index_at_spec Hsmt [Htyped Hinjective Hall]. split.
    - intros a. rewrite encode_array by assumption. constructor; [lia|auto].
    - intros a b. rewrite !encode_array by assumption. intros [= Hsame%inj_pair2]. apply array_eq. intros i.
      destruct (Hevery i I) as [j <-]. exact (Hinjective _ _ (equal_f Hsame j)).
    - intros t Ht. inversion Ht as [|? ? g _ Hg|? Cs ? ? _ HD]; subst t;
        [lia| |discriminate (declared_free Hwell _ (ex_intro _ Cs HD))].
      destruct (choice _ (fun i => Hevery i I)) as [back Hback], (choice _ (fun j => Hall _ (Hg j)))
        as [element Helement].
      unshelve eexists (exist _ (fun i => element (back i)) _); [intros Hmaxdiff; congruence|].
      rewrite encode_array by assumption. f_equal. extensionality j. cbn [cell proj1_sig].
      now rewrite Helement, (Hdistinct _ _ (Hback (index_at X j))).
  Qed.

  Lemma encode_spec s : serves declared n s -> onto (typed s) (encode s).
  Proof.
    assert (Hplain : forall s, serves declared n s -> is_array s = false -> onto (typed s) (whole s)).
    { intros r [|[Hlevel [|(X & E & -> & _)]]]%(serves_cases T _ _ _ Hwell);
        [auto using whole_lower, whole_datatype..|easy]. }
    induction s as [| | |X _ E IH| |]; intros Hs; try exact (Hplain _ Hs eq_refl).
    destruct (serves_cases T _ _ _ Hwell Hs)
      as [Hlower|[Hlevel [[=]%(declared_free Hwell)|(? & ? & [= <- <-] & HX & Hsmt)]]].
    - cbn [encode]. destruct (lt_dec _ _); [now apply whole_lower|easy].
    - apply encode_cells; eauto using serves_held, holds_element.
  Qed.
End Encoding.
