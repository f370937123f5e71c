(** * Loading invariants, and what it means to obey them

    A conjunct has no symbols but its variables and the parameters. So an invariant says the same of some arguments
    under every interpretation. *)

From Maxdiff Require Export Sentences.

Record loaded_invariant := LoadedInvariant {
  defined_predicate : symbol;
  defined_formals : list symbol;
  defining_conjuncts : list loaded_sentence }.

Definition invariant_of (d : loaded_invariant) : invariant :=
  Invariant (defined_predicate d) (defined_formals d) (map sentence_of (defining_conjuncts d)).

Definition check_conjunct (formals : set_of symbol) (q : loaded_sentence) : result unit :=
  let! bound := add_new "a variable is a parameter" (variables q) formals in
  check_symbols "a symbol is neither a parameter nor a variable" (fun f => has f bound) [formula q].

Definition load_invariant (tb : tables) (e : invariant_entry) : result loaded_invariant :=
  let! n := load_formula (positions tb) (fst e) in
  let! P := present (symbol_of (head n)) "the head is not a predicate" in
  let! xs := formals_of n in
  let! qs := load_sentences tb "conjunct" (snd e) in
  for_each "conjunct" (check_conjunct (add_all xs blank)) qs ;; Ok (LoadedInvariant P xs qs).

Definition is_closed (xs : list symbol) (q : loaded_sentence) : Prop :=
  (forall x, In x xs -> ~ In x (variables q)) /\
  forall f, occurs f (term_of (formula q)) -> In f xs \/ In f (variables q).

Record sound_invariant (tb : tables) (d : loaded_invariant) : Prop := {
  formals_variables : are_variables (defined_formals d);
  predicate_parameters : parameters (defined_predicate d) = map result_sort (defined_formals d);
  predicate_result : result_sort (defined_predicate d) = Bool;
  conjuncts_sound : Forall (sound_sentence tb) (defining_conjuncts d);
  conjuncts_closed : Forall (is_closed (defined_formals d)) (defining_conjuncts d) }.

Arguments formals_variables {tb d}. Arguments predicate_parameters {tb d}. Arguments predicate_result {tb d}.
Arguments conjuncts_sound {tb d}. Arguments conjuncts_closed {tb d}.

Section Invariants.
  Context (T : theory) (tb : tables) (symbols : list symbol) (terms : list term).
  Context (Htb : sound_tables T tb symbols terms).

  Lemma check_conjunct_spec xs q : sound_sentence tb q ->
    ensures (check_conjunct (add_all xs blank) q) (fun _ => is_closed xs q).
  Proof.
    intros [_ [Hknown _]]. next add_new_spec as bound (_ & Hnew & Hbound).
    conclude (check_symbols_spec _ _ _ _ [formula q] (tables_sound Htb)) as _ Hsymbols. split.
    - intros x Hx Hvariable. now apply (Hnew x Hvariable), has_only.
    - intros f Hf%Hsymbols%Hbound; [|now left]. rewrite has_only in Hf. tauto.
  Qed.

  Lemma load_invariant_spec e : ensures (load_invariant tb e) (fun d =>
    read_invariant symbols terms e = Some (invariant_of d) /\ sound_invariant tb d).
  Proof.
    unfold read_invariant. next (load_formula_spec _ _ _ _ _ Htb) as n [-> [Hn Hbool]].
    next present_spec as P HP%symbol_of_eq.
    next (formals_of_spec _ _ _ (tables_sound Htb)) as xs (Hxs & -> & Hsignature).
    next load_sentences_spec as qs [Hread Hqs].
    next (for_each_spec _ _ _ _ (fun q Hq => check_conjunct_spec xs q (Forall_in Hqs q Hq))) as _ Hclosed.
    rewrite HP, Hbool in *. split.
    - replace (each read_variable (map variable xs)) with (Some xs); [now rewrite Hread|].
      clear. induction xs as [|x xs IH]; cbn; now rewrite <- ?IH.
    - split; try assumption; inversion Hsignature; cbn in *; intuition congruence.
  Qed.

  Context {M : structure}.
  Implicit Types (J K : interpretation M) (d : loaded_invariant).

  Definition holds_of d (vs : list (value (object M))) : Prop :=
    forall q K, In q (defining_conjuncts d) -> respects_sorts M K -> values K (defined_formals d) = vs ->
      node_true K (formula q).

  Definition obeyed_by J d : Prop :=
    forall vs, Forall2 (has_sort M) vs (map result_sort (defined_formals d)) ->
      holds M (J (defined_predicate d) vs) <-> holds_of d vs.

  Lemma values_outside J K xs ys :
    (forall x, In x xs -> ~ In x ys) -> differs_only_at ys J K -> values K xs = values J xs.
  Proof. intros Hapart HK. apply map_ext_in. intros x Hx. now rewrite HK by auto. Qed.

  Lemma conjunct_same d q J K : sound_invariant tb d -> In q (defining_conjuncts d) ->
    values J (defined_formals d) = values K (defined_formals d) -> values J (variables q) = values K (variables q) ->
    node_under J (formula q) = node_under K (formula q).
  Proof.
    intros Hd Hq Hformals Hvariables. destruct (Forall_in (conjuncts_sound Hd) q Hq) as [[Hconstants _] Hformula].
    apply (under_same_values T _ _ _ _ (formula_sorted _ _ _ (tables_sound Htb) Hformula)).
    intros f [Hf|Hf]%(Forall_in (conjuncts_closed Hd) q Hq).
    - exact (conj (Forall_in (proj1 (formals_variables Hd)) f Hf) (ext_in_map Hformals f Hf)).
    - exact (conj (Forall_in Hconstants f Hf) (ext_in_map Hvariables f Hf)).
  Qed.

  Lemma conjuncts_hold d J : sound_invariant tb d -> respects_sorts M J ->
    Forall (always (reinterpret M J)) (conjuncts (invariant_of d)) <-> holds_of d (values J (defined_formals d)).
  Proof.
    intros Hd HJ. cbn. rewrite Forall_map, Forall_forall. setoid_rewrite always_reinterpret.
    pose proof (fun q Hq K => values_outside J K _ _ (proj1 (Forall_in (conjuncts_closed Hd) q Hq))) as Hformals. split.
    - intros Hall q K Hq HK Hvalues. unfold node_true. rewrite (conjunct_same d q K (override J (variables q) K) Hd Hq).
      + apply (Hall q Hq); [now apply override_sorts|apply override_outside].
      + now rewrite (Hformals q Hq _ (override_outside _ _ _)).
      + apply map_ext_in. intros x Hx. now rewrite override_inside.
    - intros Hholds q Hq K HK Hothers. exact (Hholds q K Hq HK (Hformals q Hq K Hothers)).
  Qed.

  Lemma predicate_is_no_formal d : sound_invariant tb d -> ~ In (defined_predicate d) (defined_formals d).
  Proof.
    intros Hd Hin. pose proof (Forall_in (proj1 (formals_variables Hd)) _ Hin) as Hconstant.
    cbv beta in Hconstant. rewrite (predicate_parameters Hd) in Hconstant. now destruct (defined_formals d).
  Qed.

  Lemma obeys_reinterpret d J : sound_invariant tb d -> respects_sorts M J ->
    obeys (reinterpret M J) (invariant_of d) <-> obeyed_by J d.
  Proof.
    intros Hd HJ. destruct (formals_variables Hd) as [Hconstants Hdistinct]. unfold obeys. rewrite variant_reinterpret.
    assert (Hhead : forall K, differs_only_at (defined_formals d) J K ->
      satisfies (reinterpret M K) (App (Apply (defined_predicate d)) (map variable (defined_formals d))) <->
      holds M (J (defined_predicate d) (values K (defined_formals d)))).
    { intros K HK. rewrite satisfies_reinterpret. unfold true_under. cbn.
      now rewrite under_variables, HK by now apply predicate_is_no_formal. }
    split.
    - intros Hobeys vs (HK & Hothers & <-)%(assign_spec J _ HJ Hdistinct).
      rewrite <- (Hhead _ Hothers), <- (conjuncts_hold d _ Hd HK). now apply Hobeys.
    - intros Hobeyed K HK Hothers. rewrite (conjuncts_hold d K Hd HK). etransitivity; [exact (Hhead K Hothers)|].
      now apply Hobeyed, values_sorted.
  Qed.

  (** Each predicate can be given the meaning of its invariant. *)
  Lemma obeyable (ds : list loaded_invariant) (index : dictionary symbol loaded_invariant) :
    respects_sorts M (interpret M) -> Forall (sound_invariant tb) ds ->
    (forall P d, consult P index = Some d <-> In d ds /\ defined_predicate d = P) ->
    exists N, variant M (map predicate (map invariant_of ds)) N /\ Forall (obeys N) (map invariant_of ds).
  Proof.
    intros HM Hds Hindex.
    pose (J P := match consult P index with Some d => fun vs => whether M (holds_of d vs) | None => interpret M P end).
    assert (HJ : respects_sorts M J).
    { intros P. unfold J. destruct (consult P index) as [d|] eqn:Hd; [|apply HM]. apply Hindex in Hd as [Hd <-].
      now rewrite (predicate_result (Forall_in Hds d Hd)). }
    exists (reinterpret M J). split.
    - apply (variant_by _ _ _ HJ). intros P HP. unfold J. destruct (consult P index) as [d|] eqn:Hd; [|easy].
      apply Hindex in Hd as [Hd <-]. destruct HP. exact (in_map predicate _ _ (in_map invariant_of _ _ Hd)).
    - apply Forall_map, Forall_forall. intros d Hd. apply (obeys_reinterpret d J (Forall_in Hds d Hd) HJ). intros vs _.
      unfold J. rewrite (proj2 (Hindex _ d)) by easy. apply holds_whether.
  Qed.
End Invariants.
