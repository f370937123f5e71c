(** * The answer that some invariants make the clauses true *)

From Maxdiff Require Export Implication Unfolding.

Theorem invariants_give_a_model T declared clauses invariants :
  satisfiable T declared [] -> are_invariants T declared clauses invariants -> satisfiable T declared clauses.
Proof.
  intros (M & HM & Hintended & _) [_ Hobeyable Htrue]. destruct (Hobeyable M HM) as (N & [J HJ _] & Hobeyed).
  pose proof (reinterpret_admitted T declared J HM HJ) as HN. exists (reinterpret M J). auto using reinterpret_intended.
Qed.

Section Model.
  Context (T : theory) (tb : tables).

  Section Clause.
    Context (invariants : zmap loaded_invariant) (predicates : dictionary symbol loaded_invariant).

    Definition check_predicates (q : loaded_sentence) : result unit :=
      require (forallb (fun x => negb (has x predicates)) (variables q)) "a variable is a predicate" ;;
      let bound := add_all (variables q) blank in
      let is_settled f := negb (same_sort (result_sort f) Bool) || has f bound || has f predicates in
      check_symbols "a predicate has no invariant" is_settled [formula q].

    (** [taken] has the symbols whose values are settled, but for the predicates. *)
    Definition take_constants (taken : set_of symbol) (f : loaded_folding) : result (set_of symbol) :=
      require (forallb (fun c => negb (has c taken || has c predicates)) (fresh_constants f))
        "a constant is not fresh" ;;
      Ok (add_all (fresh_constants f) taken).

    Definition check_fresh (q : loaded_sentence) (fs : list loaded_folding) : result unit :=
      if is_empty fs then Ok tt else
      let! reserved := symbols_of (formula q :: gather (fun f => actuals (folded_atom f)) fs) in
      let! _ := fold_numbered "folding" (fun _ => take_constants) fs (add_all reserved blank) in Ok tt.

    Definition check_clause '((q, proof) : loaded_sentence * clause_proof) : result unit :=
      check_predicates q ;;
      let! fs := load_each "folding" (load_folding tb invariants) (foldings proof) in
      check_fresh q fs ;;
      let! (a, unfolded) := thread (unfolding_premise T tb invariants) (base tb) (unfoldings proof) in
      let! (a, folded) := thread (folding_premise T) a fs in
      prove T tb a (rev_append folded unfolded) (formula q) (clause_steps proof).
  End Clause.

  Definition check_model (clauses : list (quantified Z Z)) (invariants : list invariant_entry)
    (proofs : list clause_proof) :=
    let! qs := load_sentences tb "clause" clauses in
    let! ds := load_each "invariant" (load_invariant tb) invariants in
    let! predicates := index_by "a predicate has two invariants" defined_predicate ds in
    let! obligations := zip "not one proof for each clause" qs proofs in
    for_each "clause" (check_clause (numbered ds) predicates) obligations.

  Context (symbols : list symbol) (terms : list term) (Htb : sound_tables T tb symbols terms).

  Section Soundness.
    Context (ds : list loaded_invariant) (Hds : Forall (sound_invariant tb) ds).
    Context (predicates : dictionary symbol loaded_invariant).
    Context (Hpredicates : forall d, In d ds -> has (defined_predicate d) predicates = true).

    Lemma numbered_listed : all (fun _ d => In d ds) (numbered ds).
    Proof. exact (all_weaken _ _ _ (numbered_spec ds) (item_in ds)). Qed.

    Lemma still_obeyed {M} (J K : interpretation M) :
      (forall P, has P predicates = true -> K P = J P) -> Forall (obeyed_by J) ds -> Forall (obeyed_by K) ds.
    Proof. rewrite !Forall_forall. intros Hsame HJ d Hd. unfold obeyed_by. rewrite Hsame by auto. now apply HJ. Qed.

    (** The constants of the foldings can all be given good values at once, with no effect on the symbols [fixed]. *)
    Definition are_fresh (fixed : symbol -> Prop) (fs : list loaded_folding) : Prop :=
      forall M (J : interpretation M) (good : loaded_folding -> interpretation M -> Prop), respects_sorts M J ->
      (forall f, In f fs -> exists W, respects_sorts M W /\ good f W) ->
      exists K, respects_sorts M K /\ (forall x, fixed x -> K x = J x) /\
        forall f, In f fs -> exists W, good f W /\ forall c, In c (fresh_constants f) -> K c = W c.

    Lemma take_constants_spec reserved fs :
      ensures (fold_numbered "folding" (fun _ => take_constants predicates) fs (add_all reserved blank))
        (fun _ => are_fresh (fun x => In x reserved \/ has x predicates = true) fs).
    Proof.
      pose (settled done taken := are_fresh (fun x => In x reserved \/ has x predicates = true) done /\
        forall x, (In x reserved \/ exists f, In f done /\ In x (fresh_constants f)) ->
          has x (taken : set_of _) = true).
      apply ensures_weaken with (settled fs); [apply (fold_numbered_spec settled)|now intros taken []].
      - split; [intros M J good HJ _; now exists J|]. intros x [Hx|(f & [] & _)]. now apply has_only.
      - intros done new taken _ [Hdone Htaken]. required Hfresh. rewrite forallb_forall in Hfresh. split.
        + intros M J good HJ Hgood.
          destruct (Hdone M J good HJ) as (K & HK & Hfixed & Hchosen); [auto using in_or_app|].
          destruct (Hgood new (in_elt _ _ _)) as (W & HW & Hnew). exists (override K (fresh_constants new) W).
          assert (Hkept : forall x, has x taken || has x predicates = true ->
            override K (fresh_constants new) W x = K x).
          { intros x Hx. apply override_outside. intros Hin%Hfresh. now rewrite Hx in Hin. }
          split; [now apply override_sorts|]. split.
          * intros x Hx. rewrite Hkept; [now apply Hfixed|]. apply Bool.orb_true_iff. destruct Hx; auto.
          * intros f [Hf|[<-|[]]]%in_app_or; [|eauto using override_inside].
            destruct (Hchosen f Hf) as (V & HV & Hvalues). exists V. split; [exact HV|]. intros c Hc.
            rewrite Hkept; [auto|]. now rewrite Htaken by eauto.
        + intros x Hx. apply has_add_all. destruct Hx as [Hx|(f & [Hf|[<-|[]]]%in_app_or & Hx)]; eauto 6.
    Qed.

    Definition is_fixed (q : loaded_sentence) (fs : list loaded_folding) (x : symbol) : Prop :=
      occurs_in x (map term_of (formula q :: gather (fun f => actuals (folded_atom f)) fs)) \/ has x predicates = true.

    Lemma check_fresh_spec q fs : sound_sentence tb q -> Forall (sound_folding tb ds) fs ->
      ensures (check_fresh predicates q fs) (fun _ => are_fresh (is_fixed q fs) fs).
    Proof.
      intros [_ [Hq _]] Hfs. unfold check_fresh. destruct (is_empty fs) eqn:Hnone.
      { apply is_empty_eq in Hnone as ->. intros M J good HJ _. now exists J. }
      eapply ensures_bind; [apply (symbols_of_spec T _ (tables_sound Htb))|].
      { constructor; [exact Hq|]. apply Forall_forall. intros n (f & Hf%(Forall_in Hfs) & Hn)%in_gather.
        exact (Forall_in (actuals_known _ _ _ (folded_sound _ _ _ Hf)) n Hn). }
      intros reserved Hreserved. next take_constants_spec as taken Hfresh. intros M J good HJ Hgood.
      destruct (Hfresh M J good HJ Hgood) as (K & HK & Hfixed & Hchosen). exists K. split; [exact HK|].
      split; [|exact Hchosen]. intros x [Hx%Hreserved|Hx]; auto.
    Qed.

    Lemma foldings_true M (J : interpretation M) q fs :
      admits T (declared tb) M -> respects_sorts M J -> Forall (obeyed_by J) ds -> Forall (sound_folding tb ds) fs ->
      are_fresh (is_fixed q fs) fs ->
      exists K, respects_sorts M K /\ (forall x, is_fixed q fs x -> K x = J x) /\ forall f, In f fs -> folding_true K f.
    Proof.
      intros HM HJ Hobeyed Hfs Hfresh.
      pose (good f (W : interpretation M) := forall K,
        (forall x, is_fixed q fs x -> K x = J x) -> (forall c, In c (fresh_constants f) -> K c = W c) ->
          folding_true K f).
      destruct (Hfresh M J good HJ) as (K & HK & Hfixed & Hchosen).
      - intros f Hf. pose proof (Forall_in Hfs f Hf) as Hsound.
        destruct (folding_can_be_true T tb _ _ Htb ds Hds M J f HM HJ Hobeyed Hsound) as (W & HW & Htrue).
        exists W. split; [exact HW|]. intros K Hfixed. apply Htrue.
        + apply Hfixed. right. apply Hpredicates, Hsound.
        + apply map_ext_in. intros n Hn. apply under_same. intros x Hx. apply Hfixed. left. exists (term_of n).
          split; [|exact Hx]. apply in_map. right. apply in_gather. eauto.
      - exists K. do 2 (split; [assumption|]). intros f (W & Hgood & Hvalues)%Hchosen. now apply Hgood.
    Qed.

    Lemma check_predicates_spec q :
      ensures (check_predicates predicates q) (fun _ => forall P, has P predicates = true -> ~ In P (variables q)).
    Proof.
      required Hnone. rewrite forallb_forall in Hnone. apply ensures_intro. intros _ _ P HP Hin%Hnone.
      now rewrite HP in Hin.
    Qed.

    Definition is_made_true (q : loaded_sentence) : Prop :=
      forall M, admits T (declared tb) M -> Forall (obeyed_by (interpret M)) ds -> always M (sentence_of q).

    Lemma check_clause_sound q proof : sound_sentence tb q ->
      ensures (check_clause (numbered ds) predicates (q, proof)) (fun _ => is_made_true q).
    Proof.
      intros Hq. next check_predicates_spec as _ Hapart.
      next (load_each_spec _ _ _ _ (load_folding_spec T tb _ _ _ Htb ds numbered_listed)) as fs Hloaded.
      assert (Hfs : Forall (sound_folding tb ds) fs) by (clear - Hloaded; induction Hloaded; auto).
      next check_fresh_spec as _ Hfresh. eapply ensures_bind.
      { apply (thread_spec T (fun n => n) (fun _ => is_unfolded T tb ds)); [exact (tables_sound Htb)|].
        intros a e _. exact (unfolding_premise_spec T tb _ _ _ Htb ds Hds numbered_listed a e). }
      intros [a unfolded] (Ha & Hextends & Hunfolded_known & Hunfolded). eapply ensures_bind.
      { apply (thread_spec T (fun n => n) is_folded); [exact Ha|]. intros b f Hf Hb Hab.
        exact (folding_premise_spec T tb ds Hds b f Hb (extends_trans Hextends Hab) (Forall_in Hfs f Hf)). }
      intros [b folded] (Hb & Hab & Hfolded_known & Hfolded). rewrite rev_append_rev.
      eapply ensures_weaken; [apply (prove_sound _ _ _ _ _ _ _ _ Htb Hb (extends_trans Hextends Hab))|].
      { apply Forall_app. eauto using Forall_rev, all_extended. }
      { apply Hab, Hextends, Hq. }
      intros [] Hentails M HM Hobeyed. apply always_as_is. intros J HJ Hothers.
      apply (still_obeyed _ J) in Hobeyed; [|auto].
      destruct (foldings_true M J q fs HM HJ Hobeyed Hfs Hfresh) as (K & HK & Hfixed & Hfoldings).
      apply (still_obeyed _ K) in Hobeyed; [|unfold is_fixed in Hfixed; auto].
      unfold true_under.
      rewrite <- (under_same K J) by (intros x Hx; apply Hfixed; left; eexists; split; [now left|exact Hx]).
      apply (Hentails M K HM HK), Forall_app. split; [apply Forall_rev|]; apply Forall_forall.
      - intros n (f & Hf & Hn)%(Forall2_right Hfolded). now apply Hn, Hfoldings.
      - intros n (_ & _ & Hn)%(Forall2_right Hunfolded). now apply Hn.
    Qed.
  End Soundness.

  Lemma check_model_sound clauses invariants proofs : satisfiable T (declared tb) [] ->
    ensures (check_model clauses invariants proofs)
      (fun _ => reads_right T tb symbols terms (ModelOf clauses invariants)).
  Proof.
    intros Hsome. unfold check_model, reads_right, read_answer. next load_sentences_spec as qs [-> Hqs].
    next (load_each_spec _ _ _ _ (load_invariant_spec T tb _ _ Htb)) as ds [->%each_map Hds]%Forall2_both.
    next index_by_spec as predicates Hindex. next zip_spec as obligations [Hclauses _].
    eapply ensures_weaken; [apply (for_each_spec (fun o => is_made_true ds (fst o)))|].
    { intros [q proof] Hq%(in_map fst). rewrite Hclauses in Hq. apply (check_clause_sound ds Hds), (Forall_in Hqs q Hq).
      intros d Hd. now apply (has_indexed _ _ _ Hindex), in_map. }
    intros [] Htrue. apply (Forall_map fst) in Htrue. rewrite Hclauses in Htrue. eexists. split; [reflexivity|].
    enough (Hinvariants : are_invariants T (declared tb) (map sentence_of qs) (map invariant_of ds))
      by exact (conj Hinvariants (invariants_give_a_model _ _ _ _ Hsome Hinvariants)).
    split.
    - apply Forall_app. split; [eapply are_sentences; eassumption|]. apply Forall_flat_map, Forall_map.
      revert Hds. apply Forall_impl. intros d Hd. exact (are_sentences _ _ _ _ Htb _ (conjuncts_sound Hd)).
    - intros M HM. exact (obeyable T tb _ _ Htb ds predicates (admitted_sorts HM) Hds Hindex).
    - intros M HM Hobeys. apply Forall_map. revert Htrue. apply Forall_impl. intros q Hq. apply (Hq M HM).
      apply Forall_forall. intros d Hd.
      apply (obeys_reinterpret T tb _ _ Htb d _ (Forall_in Hds d Hd) (admitted_sorts HM)).
      rewrite reinterpret_nothing. exact (Forall_in Hobeys _ (in_map _ _ _ Hd)).
  Qed.
End Model.
