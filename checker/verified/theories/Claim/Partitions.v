(** * Loading a claim of interpolants *)

From Maxdiff Require Export Load.

Record loaded_claim := LoadedClaim {
  claim_tables :> tables;
  background_nodes : list node;
  tree_nodes : list (partition node);
  interpolant_nodes : list node }.

Definition partition_of (P : partition node) : partition term := Partition (map term_of (formulas P)) (children P).

Definition problem_of (T : theory) (c : loaded_claim) : problem :=
  Problem T (declared c) (map term_of (background_nodes c)) (map partition_of (tree_nodes c)).

Definition interpolants_of (c : loaded_claim) : list term := map term_of (interpolant_nodes c).

Definition load_formulas (m : zmap node) : list Z -> result (list node) := traverse (load_formula m).

Definition load_partition (m : zmap node) (P : partition Z) : result (partition node) :=
  let! ns := load_formulas m (formulas P) in Ok (Partition ns (children P)).

Definition load_claim (tb : tables) (G : list Z) (tree : list (partition Z)) (interpolants : list Z) :=
  let! G := load_formulas (positions tb) G in
  let! tree := traverse (load_partition (positions tb)) tree in
  let! interpolants := load_formulas (positions tb) interpolants in
  Ok (LoadedClaim tb G tree interpolants).

Record sound_claim (T : theory) (c : loaded_claim) : Prop := {
  base_sound : sound_arena T (base c);
  positions_known : all (fun _ => known (base c)) (positions c);
  background_known : Forall (known_formula (base c)) (background_nodes c);
  tree_known : Forall (fun P => Forall (known_formula (base c)) (formulas P)) (tree_nodes c);
  interpolants_known : Forall (known_formula (base c)) (interpolant_nodes c) }.

Arguments base_sound {T c}. Arguments positions_known {T c}. Arguments background_known {T c}.
Arguments tree_known {T c}. Arguments interpolants_known {T c}.

Lemma load_formulas_spec T a m terms ps : loaded T a m terms ->
  ensures (load_formulas m ps) (fun ns => each (item terms) ps = Some (map term_of ns) /\ Forall (known_formula a) ns).
Proof.
  intros Hloaded. eapply ensures_weaken.
  - apply traverse_spec with (R := fun p n => item terms p = Some (term_of n) /\ known_formula a n).
    intros p. now apply (load_formula_spec T).
  - now intros ns [Hread%each_map Hns]%Forall2_both.
Qed.

Lemma load_partition_spec T a m terms P : loaded T a m terms ->
  ensures (load_partition m P) (fun Q =>
    read_partition terms P = Some (partition_of Q) /\ Forall (known_formula a) (formulas Q)).
Proof. intros Hloaded. unfold load_partition, read_partition. now next load_formulas_spec as ns [-> Hns]. Qed.

Lemma load_claim_spec T tb symbols terms G tree interpolants : sound_tables T tb symbols terms ->
  ensures (load_claim tb G tree interpolants) (fun c =>
    read_answer symbols terms (InterpolantsOf G tree interpolants) =
      Some (Interpolants (background (problem_of T c)) (partitions (problem_of T c)) (interpolants_of c)) /\
    claim_tables c = tb /\ sound_claim T c).
Proof.
  intros [Hloaded _]. unfold load_claim, read_answer. next load_formulas_spec as background [-> HG].
  next (traverse_spec _ _ _ (fun P => load_partition_spec _ _ _ terms P Hloaded))
    as partitions [->%each_map Htree]%Forall2_both.
  next load_formulas_spec as cuts [-> Hinterpolants]. now destruct Hloaded.
Qed.

Lemma claim_formulas T c : sound_claim T c ->
  Forall (is_formula (problem_of T c))
    (background (problem_of T c) ++ flat_map formulas (partitions (problem_of T c)) ++ interpolants_of c).
Proof.
  intros [Hbase _ HG Htree Hinterpolants].
  assert (Hall : forall ns,
    Forall (known_formula (base c)) ns -> Forall (is_formula (problem_of T c)) (map term_of ns)).
  { intros ns. rewrite Forall_map. apply Forall_impl. intros n. now apply formula_sorted. }
  rewrite !Forall_app, Forall_flat_map. cbn [problem_of partitions]. rewrite (Forall_map partition_of).
  split; [now apply Hall|]. split; [|now apply Hall]. revert Htree. apply Forall_impl. intros P. apply Hall.
Qed.
