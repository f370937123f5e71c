(** * The answer that some clauses derive [false]

    In a model of the clauses each step's fact is true. *)

From Maxdiff Require Export Implication.

Record loaded_step := LoadedStep { source : derivation_step; given_values : list node; derived_fact : node }.

Definition is_fact (n : node) : bool := match head n with Apply _ | Bottom => true | _ => false end.

Definition equation (b : symbol * node) : expr := equal (New (Apply (fst b)) []) (snd b).

Definition step_terms (s : loaded_step) : list node := derived_fact s :: given_values s.

Section Derivation.
  Context (T : theory) (tb : tables).

  Definition load_step (s : derivation_step) : result loaded_step :=
    let! vs := load_nodes tb (step_values s) in
    let! n := load_formula (positions tb) (step_fact s) in
    require (is_fact n) "a fact is neither an application of a symbol nor false" ;; Ok (LoadedStep s vs n).

  (** [facts] has those of the earlier steps. *)
  Definition check_step (clauses : zmap loaded_sentence) (facts : zmap node) (s : loaded_step) : result unit :=
    let! q := fetch "clause" clauses (step_clause (source s)) in
    let! bs := bind_all (variables q) (given_values s) in
    let! earlier := traverse (fetch "step" facts) (step_premises (source s)) in
    let! (a, equations) := thread (fun a b => build T a (equation b)) (base tb) bs in
    prove T tb a (formula q :: rev_append equations earlier) (derived_fact s) (step_proof (source s)).

  Definition check_steps (clauses : zmap loaded_sentence) (steps : list loaded_step) : result (zmap node) :=
    fold_numbered "derivation step" (fun p facts s =>
      check_step clauses facts s ;; Ok (insert p (derived_fact s) facts)) steps Leaf.

  Definition check_derivation (clauses : list (quantified Z Z)) (steps : list derivation_step) : result unit :=
    let! qs := load_sentences tb "clause" clauses in
    let! steps := load_each "derivation step" load_step steps in
    let bound := add_all (gather variables qs) blank in
    check_symbols "a value or a fact has a variable of a clause" (fun f => negb (has f bound))
      (gather step_terms steps) ;;
    let! facts := check_steps (numbered qs) steps in
    let! last := present (lookup (count steps - 1) facts) "the derivation has no step" in
    require (is_false last) "the last fact is not false".

  Context (symbols : list symbol) (terms : list term) (Htb : sound_tables T tb symbols terms).

  Lemma load_step_spec s : ensures (load_step s) (fun l => Forall (known (base tb)) (step_terms l)).
  Proof.
    next load_nodes_spec as vs Hvs. next (load_formula_spec _ _ _ _ _ Htb) as n [_ [Hn _]]. pass. now constructor.
  Qed.

  Section Steps.
    Context (qs : list loaded_sentence) (Hqs : Forall (sound_sentence tb) qs).

    Definition has_no_variable (n : node) : Prop := forall q f, In q qs -> occurs f (term_of n) -> ~ In f (variables q).

    Definition is_ground (n : node) : Prop := known (base tb) n /\ has_no_variable n.

    Definition is_consequence (n : node) : Prop :=
      is_ground n /\ forall M, admits T (declared tb) M -> Forall (always M) (map sentence_of qs) ->
        node_true (interpret M) n.

    Lemma ground_unchanged {M} (J K : interpretation M) q n :
      In q qs -> differs_only_at (variables q) J K -> is_ground n -> node_under K n = node_under J n.
    Proof. intros Hq HK [_ Hn]. apply under_same. intros f Hf. apply HK. now apply Hn. Qed.

    Lemma equations_spec bs : Forall (known (base tb)) (map snd bs) ->
      ensures (thread (fun a b => build T a (equation b)) (base tb) bs) (fun '(a, ns) =>
        sound_arena T a /\ extends (base tb) a /\ Forall (known a) ns /\
        forall M (K : interpretation M), realises K K bs -> Forall (node_true K) ns).
    Proof.
      intros Hbs. eapply ensures_weaken.
      - apply (thread_spec T (fun n => n) (fun b n => term_of n = term_of_expr (equation b)));
          [exact (tables_sound Htb)|].
        intros a b Hb%(in_map snd)%(Forall_in Hbs). apply build_term. now repeat constructor.
      - intros [a ns] (Ha & Hextends & Hknown & Hns). do 3 (split; [assumption|]). intros M K HK.
        apply Forall_forall. intros n (b & Hb & Hn)%(Forall2_right Hns). unfold node_true, node_under. rewrite Hn.
        apply holds_whether, (Forall_in HK b Hb).
    Qed.

    Lemma check_step_sound facts s : all (fun _ => is_consequence) facts -> Forall is_ground (step_terms s) ->
      ensures (check_step (numbered qs) facts s) (fun _ => is_consequence (derived_fact s)).
    Proof.
      intros Hfacts [Hfact Hvalues]%Forall_cons_iff. next (fetch_spec _ _ _ _ (numbered_spec qs)) as q Hq%item_in.
      destruct (Forall_in Hqs q Hq) as [[_ Hdistinct] [Hformula _]].
      next bind_all_spec as bs (Hsorts & Hfirsts & Hseconds).
      next (traverse_all _ _ _ (fun p => fetch_spec _ "step" _ p Hfacts)) as earlier Hearlier.
      assert (Hknown : Forall (known (base tb)) (given_values s)) by apply (Forall_and_inv _ _ Hvalues).
      eapply ensures_bind; [apply equations_spec; now rewrite Hseconds|].
      intros [a equations] (Ha & Hextends & Hbuilt & Hequations).
      eapply ensures_weaken; [apply (prove_sound _ _ _ _ _ _ _ _ Htb Ha Hextends); [|apply Hextends, Hfact]|].
      { rewrite rev_append_rev, Forall_cons_iff, Forall_app. split; [auto|]. split; [now apply Forall_rev|].
        revert Hearlier. apply Forall_impl. intros n Hn. apply Hextends, Hn. }
      intros [] Hentails. split; [exact Hfact|]. intros M HM Hclauses. pose proof (admitted_sorts HM) as HJ.
      pose proof (nodes_sorted _ _ HM (tables_sound Htb) HJ Hknown) as Hsorted. rewrite Hsorts in Hsorted.
      destruct (assign_spec _ _ HJ Hdistinct _ Hsorted) as (HK & Hothers & Hassigned). set (K := assign _ _ _) in *.
      pose proof (fun n => ground_unchanged _ K q n Hq Hothers) as Hunchanged.
      unfold node_true. rewrite <- (Hunchanged _ Hfact). apply (Hentails M K HM HK).
      rewrite rev_append_rev, Forall_cons_iff, Forall_app. split; [|split].
      - exact (proj1 (always_as_is _) (Forall_in Hclauses _ (in_map _ _ _ Hq)) K HK Hothers).
      - apply Forall_rev, Hequations, realises_values. rewrite Hfirsts, Hseconds, Hassigned. symmetry.
        apply map_ext_Forall. revert Hvalues. now apply Forall_impl.
      - revert Hearlier. apply Forall_impl. intros n [Hground Htrue]. unfold node_true. rewrite (Hunchanged _ Hground).
        now apply Htrue.
    Qed.

    Lemma check_steps_sound steps : (forall s, In s steps -> Forall is_ground (step_terms s)) ->
      ensures (check_steps (numbered qs) steps) (all (fun _ => is_consequence)).
    Proof.
      intros Hsteps.
      apply fold_numbered_spec with (invariant := fun _ => all (fun _ => is_consequence)); [apply all_leaf|].
      intros done s facts Hs%item_in Hfacts. next check_step_sound as _ Hfact. now apply all_insert.
    Qed.
  End Steps.

  Lemma check_derivation_sound clauses steps :
    ensures (check_derivation clauses steps) (fun _ => reads_right T tb symbols terms (DerivationOf clauses)).
  Proof.
    unfold check_derivation, reads_right, read_answer. next load_sentences_spec as qs [-> Hqs].
    next (load_each_spec _ _ _ _ load_step_spec) as loaded Hloaded.
    assert (Hknown : Forall (known (base tb)) (gather step_terms loaded)).
    { apply Forall_forall. intros n (s & (_ & _ & Hs)%(Forall2_right Hloaded) & Hn)%in_gather.
      exact (Forall_in Hs n Hn). }
    next (check_symbols_spec _ _ _ _ _ (tables_sound Htb) Hknown) as _ Hunbound.
    eapply ensures_bind; [apply (check_steps_sound qs Hqs)|].
    { intros s Hs. apply Forall_forall. intros n Hn.
      assert (Hin : In n (gather step_terms loaded)) by (apply in_gather; eauto).
      split; [exact (Forall_in Hknown n Hin)|]. intros q f Hq Hf%(Hunbound n f Hin) Hbound.
      rewrite (proj2 (has_only f _)) in Hf; [easy|]. apply in_gather. eauto. }
    intros facts Hfacts. next present_spec as last [_ Hlast]%(all_lookup _ _ _ _ Hfacts).
    conclude require_spec as _ Hfalse.
    eexists. split; [reflexivity|]. split; [eapply are_sentences; eassumption|].
    intros M HM Hclauses. exact (is_false_spec _ _ Hfalse (Hlast M HM Hclauses)).
  Qed.
End Derivation.
