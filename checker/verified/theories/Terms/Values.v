(** * Facts about values, above all that operators respect sorts *)

From Maxdiff Require Export Signature.

(** Replaces a list of values of known length by its items. *)
Ltac itemize :=
  repeat match goal with
  | H : Forall2 _ _ (_ :: _) |- _ => inversion H; subst; clear H
  | H : Forall2 _ _ [] |- _ => inversion H; subst; clear H
  | H : In _ (_ :: _) |- _ => destruct H as [<-|H]
  | H : In _ [] |- _ => destruct H
  end.

Section Values.
  Context (M : structure).
  Local Notation "v ∈ s" := (has_sort M v s) (at level 70).

  Lemma holds_whether P : holds M (whether M P) <-> P.
  Proof. unfold holds, whether. destruct (decide_spec P); intuition congruence. Qed.

  Lemma truth_eq a b : a ∈ Bool -> b ∈ Bool -> (a = b <-> (holds M a <-> holds M b)).
  Proof. unfold holds. destruct a as [[]| | |], b as [[]| | |]; cbn; intuition congruence. Qed.

  Lemma numeric_value v s : numeric s -> v ∈ s -> v = Number (num M v).
  Proof. intros [-> | ->]; now destruct v. Qed.

  Lemma int_value v : v ∈ Int -> integer (num M v).
  Proof. now destruct v. Qed.

  Lemma number_sort r s : numeric s -> (s = Int -> integer r) -> Number r ∈ s.
  Proof. intros [-> | ->] Hinteger; [now apply Hinteger|exact I]. Qed.

  Lemma index_numeric T : numeric (index_sort T).
  Proof. unfold numeric. destruct T; auto. Qed.

  Lemma all_integers vs l :
    Forall2 (has_sort M) vs l -> Forall (eq Int) l -> integer (sum M vs) /\ integer (product M vs).
  Proof.
    induction 1 as [|v s vs l Hv _ IH]; cbn; [auto with integers|].
    intros [<- [Hsum Hproduct]%IH]%Forall_cons_iff. auto using int_value with integers.
  Qed.

  Lemma ring_sort o s l vs :
    In o [Add; Sub; Mul] -> numeric s -> Forall (eq s) l -> Forall2 (has_sort M) vs (s :: l) -> meaning M o vs ∈ s.
  Proof.
    intros Hop Hs Hl Hvs. inversion Hvs as [|v ? rest ? Hv Hrest]; subst.
    assert (Hint : s = Int -> integer (num M v) /\ integer (sum M rest) /\ integer (product M rest))
      by (intros ->; eauto using int_value, all_integers).
    destruct Hop as [<-|[<-|[<-|[]]]]; [|destruct rest|]; apply (number_sort _ _ Hs);
      intros (Hfirst & Hsum & Hproduct)%Hint;
      [apply integer_plus|apply integer_opp|apply integer_minus|apply integer_mult]; assumption.
  Qed.

  Lemma outcome_sort w n : of_outcome M (AWord w n) ∈ Word w.
  Proof. split; [reflexivity|apply Zmod_mod]. Qed.

  Lemma word_widths ws : forall vs, Forall2 (has_sort M) vs (map Word ws) -> map fst (map (bits M) vs) = ws.
  Proof.
    induction ws as [|w ws IH]; intros vs Hvs; inversion Hvs as [|v ? rest ? Hv Hrest]; [easy|].
    cbn. rewrite (IH _ Hrest). destruct v; try easy. now destruct Hv as [-> _].
  Qed.

  Lemma word_meaning_sort o arguments :
    match word_signature o (map fst arguments) with
    | Some s => of_outcome M (word_meaning o arguments) ∈ s
    | None => True
    end.
  Proof.
    destruct arguments as [|[w x] [|[v y] [|third rest]]], o; try exact I; cbn [word_signature map fst];
      try match goal with |- context [if ?test then Some _ else None] => destruct test end;
      first [exact I|apply integer_IZR|apply outcome_sort].
  Qed.

  Context (T : theory) (Hmodel : is_model M T).

  Lemma mended_sort X E a b k : indexes T X -> a ∈ Array X E -> b ∈ Array X E -> mended M a b k ∈ Array X E.
  Proof. intros HX Ha Hb. destruct (model_sorts M T Hmodel X E HX). induction k; cbn [mended]; auto. Qed.

  Lemma empty_in_sort X E : is_maxdiff T = true -> indexes T X -> empty M (Array X E) ∈ Array X E.
  Proof. intros Hmaxdiff HX. rewrite (HX Hmaxdiff). now apply empty_sort, (model_maxdiff M T). Qed.

  Lemma len_meaning X E a : a ∈ Array X E -> meaning M Len [a] = diff M a (empty M (Array X E)).
  Proof. destruct a; cbn; now intros []. Qed.

  Lemma meaning_sort o ss s vs : signature T o ss s -> Forall2 (has_sort M) vs ss -> meaning M o vs ∈ s.
  Proof.
    intros Hsignature Hvs.
    assert (Harrays := model_sorts M T Hmodel).
    assert (Hany : is_maxdiff T = false -> forall X, indexes T X) by (unfold indexes; congruence).
    destruct Hsignature; try (now eapply ring_sort; eauto); try (now apply (symbol_sort M T));
      itemize; try exact I; try apply integer_IZR.
    - (* ite *) cbn [meaning]. now destruct (decide _).
    - (* abs *) apply number_sort; [assumption|]. intros ->. auto using int_value with integers.
    - (* mod *) cbn [meaning]. destruct (decide _); apply (number_sort _ Int); unfold numeric;
        auto 6 using int_value with integers.
    - (* select *) eapply rd_sort; eauto.
    - (* store *) eapply wr_sort; eauto.
    - (* const *) apply const_sort; [now apply (model_smt_lib M T)|assumption].
    - (* witness *) eapply diff_sort; eauto.
    - (* diff *) eapply diff_sort; eauto.
    - (* iterated diff *) eapply diff_sort; eauto using mended_sort.
    - (* len *) erewrite len_meaning by eassumption. eapply diff_sort; eauto using empty_in_sort.
    - (* empty *) now apply empty_in_sort.
    - (* undef *) now apply (undef_sort M T).
    - (* words *) pose proof (word_meaning_sort o (map (bits M) vs)) as Hsort. rewrite (word_widths ws vs Hvs) in Hsort.
      now destruct (word_signature o ws) as [found|]; [replace s with found by congruence|].
    - (* int_to_bv *) apply outcome_sort.
    - (* constructor *) now apply (construct_sort M T).
    - (* selector *) now apply (selector_sort M T).
  Qed.
End Values.
