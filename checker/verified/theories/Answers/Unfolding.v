(** * The premises that an invariant gives

    An unfolding is true wherever the invariant is obeyed. A folding is true once its constants have the right
    values. *)

From Coq Require Import Classical.
From Maxdiff Require Export Evidence Invariants.

(** An invariant at some arguments. *)
Record application := Application { applied : loaded_invariant; actuals : list node; formal_bindings : bindings }.

Definition atom_expr (p : application) : expr := New (Apply (defined_predicate (applied p))) (map_long Ref (actuals p)).

(** A folding: each conjunct with its constants. *)
Record loaded_folding := LoadedFolding { folded_atom : application; witnesses : list (loaded_sentence * list symbol) }.

Definition fresh_constants (f : loaded_folding) : list symbol := gather snd (witnesses f).

Section Unfolding.
  Context (T : theory) (tb : tables) (invariants : zmap loaded_invariant).

  Definition load_atom (u : use) : result application :=
    let! d := fetch "invariant" invariants (fst u) in
    let! ts := load_nodes tb (snd u) in
    let! bs := bind_all (defined_formals d) ts in Ok (Application d ts bs).

  Definition conjunct_at (a : arena) (p : application) (q : loaded_sentence) (us : list node) : result (arena * node) :=
    let! bs := bind_all (variables q) us in substitute T a (rev_append bs (formal_bindings p)) (formula q).

  (** [P(t) → F[x, k := t, u]] *)
  Definition unfolding_premise (a : arena) (e : unfolding) : result (arena * node) :=
    let! p := load_atom (unfolded_use e) in
    let! q := present (item (defining_conjuncts (applied p)) (unfolded_conjunct e)) "no such conjunct" in
    let! us := load_nodes tb (unfolded_terms e) in
    let! (a, instance) := conjunct_at a p q us in
    build T a (New Implies [atom_expr p; Ref instance]).

  Definition load_folding (e : folding) : result loaded_folding :=
    let! p := load_atom (folded_use e) in
    let! constants := traverse (load_variables tb) (folded_constants e) in
    let! ws := zip "not one list of constants for each conjunct" (defining_conjuncts (applied p)) constants in
    require (forallb (fun '(q, cs) => all2 same_sort (map_long result_sort cs) (map_long result_sort (variables q))) ws)
      "the constants do not match the variables in number and sorts" ;;
    Ok (LoadedFolding p ws).

  Definition conjunct_at_constants (p : application) (a : arena) (w : loaded_sentence * list symbol) :
    result (arena * node) :=
    let! (a, us) := thread (fun a c => build T a (New (Apply c) [])) a (snd w) in conjunct_at a p (fst w) us.

  (** [F1[x, k1 := t, c1] ∧ … ∧ Fn[x, kn := t, cn] → P(t)] *)
  Definition folding_premise (a : arena) (f : loaded_folding) : result (arena * node) :=
    let! (a, instances) := thread (conjunct_at_constants (folded_atom f)) a (witnesses f) in
    build T a (New Implies [New And (map_long Ref instances); atom_expr (folded_atom f)]).

  Context (symbols : list symbol) (terms : list term) (Htb : sound_tables T tb symbols terms).
  Context (ds : list loaded_invariant) (Hds : Forall (sound_invariant tb) ds).
  Context (Hinvariants : all (fun _ d => In d ds) invariants).

  Record sound_atom (p : application) : Prop := {
    applied_listed : In (applied p) ds;
    actuals_known : Forall (known (base tb)) (actuals p);
    actuals_sorts : map sort_of (actuals p) = map result_sort (defined_formals (applied p));
    bound_formals : map fst (formal_bindings p) = defined_formals (applied p);
    bound_actuals : map snd (formal_bindings p) = actuals p }.

  Lemma load_atom_spec u : ensures (load_atom u) sound_atom.
  Proof.
    next (fetch_spec _ _ _ _ Hinvariants) as d Hd. next load_nodes_spec as ts Hts. now next bind_all_spec as bs Hbs.
  Qed.

  Lemma references_under {M} (J : interpretation M) ns :
    map (under J) (map term_of_expr (map_long Ref ns)) = map (node_under J) ns.
  Proof. now rewrite map_long_map, !map_map. Qed.

  Lemma atom_grounded a p : sound_atom p -> extends (base tb) a -> grounded a (atom_expr p).
  Proof. intros Hp Ha. constructor. apply references_grounded, (all_extended Ha), Hp. Qed.

  Definition is_conjunct_at (p : application) (q : loaded_sentence) (us : list node) (instance : node) : Prop :=
    forall M (J K : interpretation M),
      values K (defined_formals (applied p)) = map (node_under J) (actuals p) ->
      values K (variables q) = map (node_under J) us -> node_under J instance = node_under K (formula q).

  Lemma conjunct_at_spec a p q us : sound_arena T a -> extends (base tb) a -> sound_atom p ->
    In q (defining_conjuncts (applied p)) -> Forall (known a) us ->
    ensures (conjunct_at a p q us)
      (built T a (fun instance => map sort_of us = map result_sort (variables q) /\ is_conjunct_at p q us instance)).
  Proof.
    intros Ha Hextends [Hd%(Forall_in Hds) Hactuals _ Hformals Hbound] Hq Hus.
    next bind_all_spec as bs (Hsorts & Hfirsts & Hseconds). rewrite rev_append_rev.
    eapply ensures_weaken; [apply (substitute_spec T a _ _ Ha)|].
    - rewrite map_app, map_rev, Hseconds, Hbound, Forall_app. eauto using Forall_rev, all_extended.
    - apply Hextends, (Forall_in (conjuncts_sound Hd) q Hq).
    - intros f Hf%(Forall_in (conjuncts_closed Hd) q Hq).
      rewrite map_app, map_rev, Hfirsts, Hformals, in_app_iff, <- in_rev.
      tauto.
    - intros [b instance] (Hb & Hab & Hknown & Hinstance). do 4 (split; [assumption|]). intros M J K Hx Hk.
      apply Hinstance, Forall_app. split; [apply Forall_rev|]; apply realises_values; congruence.
  Qed.

  Section Model.
    Context (M : structure) (HM : admits T (declared tb) M).
    Implicit Types J K : interpretation M.

    Lemma actuals_sorted J p : respects_sorts M J -> sound_atom p ->
      Forall2 (has_sort M) (map (node_under J) (actuals p)) (map result_sort (defined_formals (applied p))).
    Proof. intros HJ [_ Hknown <- _ _]. exact (nodes_sorted J _ HM (tables_sound Htb) HJ Hknown). Qed.

    Lemma conjunct_follows J p q us instance :
      respects_sorts M J -> sound_atom p -> In q (defining_conjuncts (applied p)) ->
      Forall2 (has_sort M) (map (node_under J) us) (map result_sort (variables q)) -> is_conjunct_at p q us instance ->
      holds_of (applied p) (map (node_under J) (actuals p)) -> node_true J instance.
    Proof.
      intros HJ Hp Hq Hus Hinstance Hholds. pose proof (Forall_in Hds _ (applied_listed _ Hp)) as Hd.
      destruct (assign_spec J _ HJ (proj2 (formals_variables Hd)) _ (actuals_sorted J p HJ Hp)) as (HK & _ & Hformals).
      destruct (Forall_in (conjuncts_sound Hd) q Hq) as [[_ Hdistinct] _].
      destruct (assign_spec _ _ HK Hdistinct _ Hus) as (HL & Hothers & Hvariables).
      rewrite <- (values_outside _ _ _ _ (proj1 (Forall_in (conjuncts_closed Hd) q Hq)) Hothers) in Hformals.
      unfold node_true. rewrite (Hinstance M J _ Hformals Hvariables). exact (Hholds q _ Hq HL Hformals).
    Qed.
  End Model.

  Definition is_unfolded (n : node) : Prop :=
    forall M (J : interpretation M), admits T (declared tb) M -> respects_sorts M J -> Forall (obeyed_by J) ds ->
      node_true J n.

  Lemma unfolding_premise_spec a e : sound_arena T a -> extends (base tb) a ->
    ensures (unfolding_premise a e) (built T a is_unfolded).
  Proof.
    intros Ha Hextends. next load_atom_spec as p Hp. next present_spec as q Hq%item_in. next load_nodes_spec as us Hus.
    next (conjunct_at_spec a p q us Ha Hextends Hp Hq (all_extended Hextends Hus))
      as [b instance] (Hb & Hab & Hknown & Hsorts & Hinstance).
    eapply ensures_weaken; [apply (build_term T _ b); [|exact Hb|apply extends_refl]|].
    { constructor. constructor; [eauto using atom_grounded, extends_trans|now repeat constructor]. }
    intros [c n] (Hc & Hbc & Hn & Hterm). split; [exact Hc|]. split; [exact (extends_trans Hab Hbc)|].
    split; [exact Hn|].
    intros M J HM HJ Hobeyed. unfold node_true, node_under. rewrite Hterm. cbn. rewrite holds_whether, references_under.
    intros Hholds%(Forall_in Hobeyed _ (applied_listed _ Hp) _ (actuals_sorted M HM J p HJ Hp)).
    apply (conjunct_follows M HM J p q us); try assumption.
    rewrite <- Hsorts. exact (nodes_sorted J _ HM (tables_sound Htb) HJ Hus).
  Qed.

  Record sound_folding (f : loaded_folding) : Prop := {
    folded_sound : sound_atom (folded_atom f);
    witnesses_complete : map fst (witnesses f) = defining_conjuncts (applied (folded_atom f));
    witnesses_distinct : Forall are_variables (map snd (witnesses f));
    witnesses_sorts : forall q cs, In (q, cs) (witnesses f) -> map result_sort cs = map result_sort (variables q) }.

  Lemma load_folding_spec e : ensures (load_folding e) sound_folding.
  Proof.
    next load_atom_spec as p Hp. eapply ensures_bind.
    - apply (traverse_all are_variables). intros ps. now conclude load_variables_spec as xs [_ Hxs].
    - intros constants Hconstants. next zip_spec as ws [Hfirsts <-]. required Hsorts. split; try assumption.
      rewrite forallb_forall in Hsorts. intros q cs Hsame%Hsorts. rewrite !map_long_map in Hsame.
      apply all2_eq in Hsame; auto using same_sort_eq.
  Qed.

  (** [L] has the values of the arguments for the parameters, and those of the constants for the variables. *)
  Definition is_at_constants {M} (K L : interpretation M) (p : application) (w : loaded_sentence * list symbol) :
    Prop :=
    values L (defined_formals (applied p)) = map (node_under K) (actuals p) /\
    values L (variables (fst w)) = values K (snd w).

  (** The predicate holds, or a conjunct fails at its constants. *)
  Definition folding_true {M} (K : interpretation M) (f : loaded_folding) : Prop :=
    let p := folded_atom f in
    holds M (K (defined_predicate (applied p)) (map (node_under K) (actuals p))) \/
    exists w L, In w (witnesses f) /\ is_at_constants K L p w /\ ~ node_true L (formula (fst w)).

  (** Some values [W] of the constants make a folding true, while the predicate and its arguments are as in [J]. *)
  Lemma folding_can_be_true M (J : interpretation M) f :
    admits T (declared tb) M -> respects_sorts M J -> Forall (obeyed_by J) ds -> sound_folding f ->
    exists W, respects_sorts M W /\ forall K : interpretation M,
      K (defined_predicate (applied (folded_atom f))) = J (defined_predicate (applied (folded_atom f))) ->
      map (node_under K) (actuals (folded_atom f)) = map (node_under J) (actuals (folded_atom f)) ->
      (forall c, In c (fresh_constants f) -> K c = W c) -> folding_true K f.
  Proof.
    intros HM HJ Hobeyed [Hp Hcomplete Hdistinct Hsorts]. unfold folding_true. set (p := folded_atom f) in *.
    destruct (classic (exists q L, In q (defining_conjuncts (applied p)) /\ respects_sorts M L /\
      values L (defined_formals (applied p)) = map (node_under J) (actuals p) /\ ~ node_true L (formula q)))
      as [(q & L & Hq & HL & Hformals & Hfails)|Hnone].
    - (* A conjunct fails, and its constants take the values at which it does. *)
      destruct (Forall_in (conjuncts_sound (Forall_in Hds _ (applied_listed _ Hp))) q Hq) as [[Hconstants _] _].
      rewrite <- Hcomplete in Hq. apply in_map_iff in Hq as ([own cs] & Hown & Hw). cbn in Hown. subst own.
      pose proof (values_sorted L _ HL Hconstants) as Hsorted. rewrite <- (Hsorts q cs Hw) in Hsorted.
      destruct (assign_spec J cs HJ (proj2 (Forall_in Hdistinct _ (in_map snd _ _ Hw))) _ Hsorted)
        as (HW & _ & Hvalues).
      eexists. split; [exact HW|]. intros K _ Hactuals HK. right. exists (q, cs), L. split; [exact Hw|].
      split; [split; [congruence|]|exact Hfails]. cbn. rewrite <- Hvalues at 1. apply map_ext_in. intros c Hc.
      rewrite HK; [easy|]. apply in_gather. now exists (q, cs).
    - (* None does, so the predicate holds. *)
      exists J. split; [exact HJ|]. intros K -> -> _. left.
      apply (Forall_in Hobeyed _ (applied_listed _ Hp) _ (actuals_sorted M HM J p HJ Hp)).
      intros q L Hq HL Hformals. apply NNPP. intros Hfails. apply Hnone. now exists q, L.
  Qed.

  Definition is_conjunct_at_constants (p : application) (w : loaded_sentence * list symbol) (instance : node) : Prop :=
    forall M (K L : interpretation M), is_at_constants K L p w ->
      node_under K instance = node_under L (formula (fst w)).

  Lemma conjunct_at_constants_spec a p w : sound_arena T a -> extends (base tb) a -> sound_atom p ->
    In (fst w) (defining_conjuncts (applied p)) ->
    ensures (conjunct_at_constants p a w) (built T a (is_conjunct_at_constants p w)).
  Proof.
    intros Ha Hextends Hp Hq. eapply ensures_bind.
    - apply (thread_spec T (fun n => n) (fun c n => term_of n = variable c)); [exact Ha|].
      intros b c _. apply (build_term T (New (Apply c) [])). now constructor.
    - intros [b us] (Hb & Hab & Hus & Hterms).
      conclude (conjunct_at_spec b p _ us Hb (extends_trans Hextends Hab)) as [c n] (Hc & Hbc & Hn & _ & Hinstance).
      split; [exact Hc|]. split; [exact (extends_trans Hab Hbc)|]. split; [exact Hn|].
      intros M K L [Hformals Hvariables]. apply (Hinstance M K L Hformals). rewrite Hvariables.
      apply Forall2_map_eq, (Forall2_weaken _ _ _ _ Hterms). unfold node_under. now intros x u ->.
  Qed.

  Definition is_folded (f : loaded_folding) (n : node) : Prop :=
    forall M (K : interpretation M), folding_true K f -> node_true K n.

  Lemma folding_premise_spec a f : sound_arena T a -> extends (base tb) a -> sound_folding f ->
    ensures (folding_premise a f) (built T a (is_folded f)).
  Proof.
    intros Ha Hextends Hf. pose proof (folded_sound _ Hf) as Hp. eapply ensures_bind.
    - apply (thread_spec T (fun n => n) (is_conjunct_at_constants (folded_atom f))); [exact Ha|].
      intros b w Hw%(in_map fst) Hb Hab. rewrite (witnesses_complete _ Hf) in Hw.
      now apply (conjunct_at_constants_spec b _ w Hb (extends_trans Hextends Hab)).
    - intros [b instances] (Hb & Hab & Hknown & Hinstances).
      eapply ensures_weaken; [apply (build_term T _ b); [|exact Hb|apply extends_refl]|].
      { constructor. constructor; [constructor; now apply references_grounded|eauto using atom_grounded, extends_trans].
        }
      intros [c n] (Hc & Hbc & Hn & Hterm). split; [exact Hc|]. split; [exact (extends_trans Hab Hbc)|].
      split; [exact Hn|]. intros M K Htrue. unfold node_true, node_under. rewrite Hterm. cbn.
      rewrite !holds_whether, !references_under, Forall_map. intros Hall.
      destruct Htrue as [Hholds|(w & L & (instance & Hin & Hinstance)%(Forall2_left Hinstances) & HL & [])];
        [exact Hholds|].
      unfold node_true. rewrite <- (Hinstance M K L HL). exact (Forall_in Hall _ Hin).
  Qed.
End Unfolding.
