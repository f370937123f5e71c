(** * The answer that some assertions have no model *)

From Maxdiff Require Export Implication.

Definition check_unsatisfiable T tb (assertions : list (quantified Z Z)) (proof : implication) : result unit :=
  let! qs := load_assertions tb assertions in
  let! (a, goal) := intern T (base tb) Bottom [] in
  prove T tb a (map_long formula qs) goal proof.

Lemma check_unsatisfiable_sound T tb symbols terms assertions proof : sound_tables T tb symbols terms ->
  ensures (check_unsatisfiable T tb assertions proof)
    (fun _ => reads_right T tb symbols terms (UnsatisfiableOf assertions)).
Proof.
  intros Htb. unfold check_unsatisfiable, reads_right, read_answer. next load_assertions_spec as qs (-> & Hqs & _).
  next (intern_spec T _ (tables_sound Htb) Bottom [] (Forall_nil _)) as [a goal] (Ha & Hextends & Hgoal & Hhead & _).
  rewrite map_long_map. pose proof (all_extended Hextends (formulas_known _ _ Hqs)) as Hpremises.
  conclude prove_sound as _ Hentails. eexists. split; [reflexivity|]. split; [eapply are_sentences; eassumption|].
  intros M HM Htrue. apply (is_false_spec (interpret M) goal); [unfold is_false; now rewrite Hhead|].
  apply (Hentails M _ HM (admitted_sorts HM)). rewrite Forall_map in *. revert Htrue. apply Forall_impl.
  intros q Hq%always_as_is. now apply (Hq _ (admitted_sorts HM)).
Qed.
