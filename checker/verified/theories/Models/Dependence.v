(** * The meaning of an operator depends on the one choice that it uses, and is that choice where it is open *)

From Maxdiff Require Export Choices.

Section Dependence.
  Context (T : theory) (declared : list datatype) (M : structure) (Hbase : is_base_model T declared M).
  Local Notation value := (value (object M)).
  Local Notation "v ∈ s" := (has_sort M v s) (at level 70).
  Local Notation chosen := (chosen T M).

  (** Mending writes what it has read, so the exchange cancels out. *)
  Lemma chosen_mended c X E a b k : is_maxdiff T = true -> indexes T X -> a ∈ Array X E -> b ∈ Array X E ->
    mended (chosen c) a b k = mended M a b k.
  Proof.
    intros Hmaxdiff HX Ha Hb. induction k as [|k IH]; [reflexivity|]. cbn [mended]. cbv zeta. rewrite IH.
    pose proof (mended_sort M T (proj1 (proj1 Hbase)) X E a b k HX Ha Hb) as Hmended.
    now rewrite (chosen_wr T M c X E _ _ _ Hmended), (chosen_rd T M c X E _ _ Ha), shown_twice, chosen_maxdiff.
  Qed.

  Lemma meaning_depends (c d : choices M) o ss s vs : signature T o ss s -> Forall2 (has_sort M) vs ss ->
    (forall u, used_by o ss = Some u -> c u = d u) -> meaning (chosen c) o vs = meaning (chosen d) o vs.
  Proof.
    intros Hsignature Hvs Hsame. destruct Hsignature; itemize; try reflexivity; cbn [meaning];
      try match goal with Ha : ?a ∈ Array _ _ |- context [match ?a with _ => _ end] => destruct a; try easy end;
      erewrite ?chosen_mended by eassumption; rewrite ?chosen_maxdiff by assumption; try reflexivity;
      specialize (Hsame _ eq_refl); cbn in Hsame |- *; unfold shown;
      try match goal with Ha : ?a ∈ Array _ _ |- context [own_sort M ?a] => rewrite (own_sort_eq M a _ _ Ha) end;
      cbn [element_of]; now rewrite Hsame.
  Qed.

  (** The theory lets the operator have the value [b] at the arguments [vs]. *)
  Definition is_open (c : choices M) (u : open_value) (vs : list value) (b : value) : Prop :=
    match u, vs with
    | (OfDiv | OfMod | OfRealDiv), [_; y] => y = Number 0
    | OfSelector D C _, [x] => ~ exists fields, built_by M D C fields x
    | OfWitness _, [x; y] => rd (chosen c) x b = rd (chosen c) y b -> x = y
    | _, _ => True
    end.

  Lemma meaning_chosen (c : choices M) o ss s vs u : signature T o ss s -> Forall2 (has_sort M) vs ss ->
    defined_by o ss = Some u -> c u vs ∈ s -> is_open c u vs (c u vs) -> meaning (chosen c) o vs = c u vs.
  Proof.
    assert (Hint : forall v, v ∈ Int -> Number (IZR (Int_part (num M v))) = v).
    { intros [| r | |]; try easy. intros [n ->]. cbn. now rewrite floor_IZR. }
    assert (Hreal : forall v, v ∈ Real -> Number (num M v) = v) by now intros [].
    intros Hsignature Hvs Hu. destruct Hsignature; itemize; try discriminate; injection Hu as <-; intros Hsort Hopen;
      cbn [meaning is_open] in *.
    - (* a symbol *) now apply (fitted_same M).
    - (* real division *) subst. rewrite decide_true by reflexivity.
      match goal with Hx : ?x ∈ Real |- context [num _ ?x] => now destruct x; try apply Hreal end.
    - (* div *) subst. rewrite decide_true by reflexivity.
      match goal with Hx : ?x ∈ Int |- context [num _ ?x] => now destruct x; try apply Hint end.
    - (* mod *) subst. rewrite decide_true by reflexivity.
      match goal with Hx : ?x ∈ Int |- context [num _ ?x] => now destruct x; try apply Hint end.
    - (* witness *) cbn [rd diff Choices.chosen] in *. rewrite !shown_smt_lib in Hopen by assumption. cbv zeta.
      unfold is_witness.
      match goal with Ha : ?a ∈ Array _ _ |- context [own_sort M ?a] => rewrite (own_sort_eq M a _ _ Ha) end.
      now rewrite decide_true.
    - (* undef *) now apply (fitted_same M).
    - (* a selector *) cbn. rewrite (decide_false _ Hopen).
      match goal with Hs : item _ _ = _ |- _ => rewrite Hs end. now apply (fitted_same M).
  Qed.
End Dependence.
