(** * The answer that some assertions have a model

    In the model that solves the definitions each use of one is true, and these imply the assertions. *)

From Coq Require Import Classical.
From Maxdiff Require Export Solution Implication.

(** That the head [h] is the body [b], wherever the theory leaves it open. *)
Definition defining_formula (u : open_value) (arguments : list node) (h b : expr) : expr :=
  let implies p q := New Implies [p; q] in
  match u, arguments with
  | (OfDiv | OfMod | OfRealDiv), [_; y] => implies (equal y (zero (sort_of y))) (equal h b)
  | OfSelector D C _, [x] => New Or [New (Tester D C) [Ref x]; equal h b]
  | OfWitness _, [x; y] =>
      implies (implies (equal (New Select [Ref x; b]) (New Select [Ref y; b])) (equal x y)) (equal h b)
  | _, _ => equal h b
  end.

Section Satisfiable.
  Context (T : theory) (tb : tables).

  Definition use_premise (definitions : zmap definition) (a : arena) (e : use) : result (arena * node) :=
    let! d := fetch "definition" definitions (fst e) in
    let! us := load_nodes tb (snd e) in
    let! bs := bind_all (operator_formals d) us in
    let! (a, b) := substitute T a bs (body d) in
    build T a (defining_formula (defined d) us (New (operator d) (map_long Ref us)) b).

  Definition check_satisfiable (assertions : list (quantified Z Z)) (definitions : list (Z * Z)) (uses : list use)
      (proof : implication) : result unit :=
    let! qs := load_assertions tb assertions in
    let! ds := load_definitions tb definitions in
    let! index := index_by "two definitions define the same thing" defined ds in
    check_symbols "a symbol of the assertions is not defined" (fun f => has (OfSymbol f) index) (map_long formula qs) ;;
    check_bodies ds ;;
    let! _ := check_order index ds in
    let! (a, premises) := thread (use_premise (numbered ds)) (base tb) uses in
    let! (a, goal) := intern T a And (map_long formula qs) in
    prove T tb a premises goal proof.

  Context (symbols : list symbol) (terms : list term) (Htb : sound_tables T tb symbols terms).
  Context (Hwell : well_formed T (declared tb)).

  Lemma defining_grounded a u us h b :
    Forall (known a) us -> grounded a h -> grounded a b -> grounded a (defining_formula u us h b).
  Proof.
    intros Hus Hh Hb. destruct u, Hus as [|x ? Hx [|y ? Hy [|]]]; repeat (assumption || constructor).
  Qed.

  Section Solved.
    Context (M : structure) (Hbase : is_base_model T (declared tb) M) (c : choices M).
    Local Notation N := (chosen T M c).

    Lemma defining_true u us h b :
      (is_open T M c u (map (value_of N) us) (expr_value N b) -> expr_value N h = expr_value N b) ->
      holds N (expr_value N (defining_formula u us h b)).
    Proof.
      destruct u, us as [|x [|y [|]]]; cbn [defining_formula is_open map equal expr_value]; rewrite ?zero_meaning;
        cbn [meaning]; rewrite !holds_whether; auto.
      rewrite !Exists_cons, !holds_whether. intros Hsame. apply imply_to_or in Hsame as [Hbuilt%NNPP|]; auto.
    Qed.

    Lemma use_premise_spec ds a e :
      Forall (sound_definition T tb) ds -> Forall has_closed_body ds -> Forall (solves T M c) ds ->
      sound_arena T a -> extends (base tb) a ->
      ensures (use_premise (numbered ds) a e) (built T a (node_true (interpret N))).
    Proof.
      intros Hds Hclosed Hsolved Ha Hextends. pose proof (chosen_admitted T M _ Hwell Hbase c) as HN.
      next (fetch_spec _ _ _ _ (numbered_spec ds)) as d Hd%item_in.
      destruct (Forall_in Hds d Hd) as [_ Hsignature Hdefines Hbody]. next load_nodes_spec as us Hus.
      next bind_all_spec as bs (Hsorts & Hfirsts & Hseconds). eapply ensures_bind.
      { apply (substitute_spec T a bs _ Ha); rewrite ?Hfirsts, ?Hseconds; [now apply (all_extended Hextends)|auto|].
        exact (Forall_in Hclosed d Hd). }
      intros [b instance] (Hb & Hab & Hknown & Hinstance).
      pose proof (all_extended (extends_trans Hextends Hab) Hus) as Hus_known.
      eapply ensures_weaken; [apply (build_spec T N b); [|exact Hb|apply extends_refl]|].
      { apply (defining_grounded _ _ _ _ _ Hus_known); constructor; [now apply references_grounded|exact Hknown]. }
      intros [final n] (Hfinal & Hgrown & Hn & Hvalue). split; [exact Hfinal|].
      split; [exact (extends_trans Hab Hgrown)|].
      split; [exact Hn|]. unfold node_true. rewrite node_under_as_is, Hvalue. apply defining_true.
      cbn [expr_value]. rewrite map_long_map, map_map. cbn [expr_value].
      change (fun m => value_of N m) with (value_of N). rewrite <- (map_ext _ _ (node_under_as_is N)).
      pose proof (nodes_sorted _ us HN (tables_sound Htb) (admitted_sorts HN) Hus) as Hsorted.
      rewrite Hsorts in Hsorted.
      destruct (Forall_in Hsolved d Hd _ Hsorted) as (K & HK & Hvalues & Hchoice).
      rewrite <- node_under_as_is, (Hinstance N _ K) by (apply realises_values; now rewrite Hfirsts, Hseconds).
      rewrite <- Hchoice. apply (meaning_chosen T M c _ _ _ _ _ Hsignature Hsorted Hdefines). rewrite Hchoice.
      pose proof (nodes_sorted (M := N) K [body d] HN (tables_sound Htb) HK (Forall_cons _ Hbody (Forall_nil _)))
        as Hsort.
      now inversion Hsort.
    Qed.
  End Solved.

  Lemma check_satisfiable_sound assertions definitions uses proof :
    ensures (check_satisfiable assertions definitions uses proof)
      (fun _ => reads_right T tb symbols terms (SatisfiableOf assertions)).
  Proof.
    destruct (base_model_exists T _ Hwell) as [M Hbase]. unfold check_satisfiable, reads_right, read_answer.
    next load_assertions_spec as qs (-> & Hqs & Hground). next load_definitions_spec as ds Hds.
    next index_by_spec as index Hindex. pass. next check_bodies_spec as _ Hclosed.
    next (check_order_spec T tb _ _ Htb ds Hds index Hwell M Hbase) as _ Horder.
    destruct (solution_exists T tb ds Hds index Hindex M Hbase Horder) as [c Hsolved]. set (N := chosen T M c).
    pose proof (chosen_admitted T M _ Hwell Hbase c) as HN. eapply ensures_bind.
    { apply (thread_spec T (fun n => n) (fun _ => node_true (interpret N))); [exact (tables_sound Htb)|].
      intros b e _. now apply use_premise_spec. }
    intros [b premises] (Hb & Hextends & Hknown & Hpremises). rewrite map_long_map.
    next (intern_spec T b Hb And _ (all_extended Hextends (formulas_known _ _ Hqs)))
      as [final goal] (Hfinal & Hgrown & Hgoal & Hhead & Harguments).
    conclude (prove_sound _ _ _ _ _ _ _ proof Htb Hfinal (extends_trans Hextends Hgrown)
      (all_extended Hgrown Hknown) Hgoal)
      as _ Hentails.
    eexists. split; [reflexivity|]. split; [eapply are_sentences; eassumption|].
    exists N. split; [exact HN|]. split; [now apply chosen_intended|].
    assert (Htrue : node_true (interpret N) goal).
    { apply (Hentails N _ HN (admitted_sorts HN)), Forall_forall. now intros n (_ & _ & Hn)%(Forall2_right Hpremises). }
    unfold node_true in Htrue. rewrite node_under_eq, Hhead, Harguments in Htrue. apply holds_whether in Htrue.
    rewrite !Forall_map in Htrue. apply Forall_map, Forall_forall. intros q Hq. apply always_as_is. intros K _ HK.
    unfold true_under. rewrite (under_same K (interpret N)); [exact (Forall_in Htrue q Hq)|].
    intros f _. apply HK. cbn. now rewrite (Forall_in Hground q Hq).
  Qed.
End Satisfiable.
