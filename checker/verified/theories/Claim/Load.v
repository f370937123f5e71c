(** * From a claim to nodes *)

From Maxdiff Require Export Tables.

Record loaded_claim := LoadedClaim {
  base : arena;
  declared : list datatype;
  positions : zmap node;  (* the node for each entry of the table of terms *)
  background_nodes : list node;
  tree_nodes : list (partition node);
  interpolant_nodes : list node }.

Definition partition_of (P : partition node) : partition term := Partition (map term_of (formulas P)) (children P).

Definition problem_of (T : theory) (c : loaded_claim) : problem :=
  Problem T (declared c) (map term_of (background_nodes c)) (map partition_of (tree_nodes c)).

Definition interpolants_of (c : loaded_claim) : list term := map term_of (interpolant_nodes c).

Definition load_formulas (m : zmap node) : list Z -> result (list node) :=
  traverse (fun p =>
    let! n := fetch "term" m p in require (same_sort (sort_of n) Bool) "a term is not a formula" ;; Ok n).

Definition load_partition (m : zmap node) (P : partition Z) : result (partition node) :=
  let! ns := load_formulas m (formulas P) in Ok (Partition ns (children P)).

Definition load_claim (c : claim) : result loaded_claim :=
  let! sorts := load_table "sort" (load_sort (claim_theory c)) (claim_sorts c) in
  let! ds := traverse (load_datatype sorts) (claim_datatypes c) in
  let! symbols := load_table "symbol" (fun _ => load_symbol sorts) (claim_symbols c) in
  let! (a, m) := load_terms (claim_theory c) sorts ds symbols (claim_names c) (claim_terms c) in
  let! G := load_formulas m (claim_background c) in
  let! tree := traverse (load_partition m) (claim_partitions c) in
  let! interpolants := load_formulas m (claim_interpolants c) in
  Ok (LoadedClaim a ds m G tree interpolants).

Definition known_formula (a : arena) (n : node) : Prop := known a n /\ sort_of n = Bool.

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
    intros p. next fetch_term as n [Hp Hn]. now required Hbool%same_sort_eq.
  - now intros ns [Hread%each_map Hns]%Forall2_both.
Qed.

Lemma load_partition_spec T a m terms P : loaded T a m terms ->
  ensures (load_partition m P) (fun Q =>
    read_partition terms P = Some (partition_of Q) /\ Forall (known_formula a) (formulas Q)).
Proof. intros Hloaded. unfold load_partition, read_partition. now next load_formulas_spec as ns [-> Hns]. Qed.

Lemma load_claim_spec c : ensures (load_claim c) (fun l =>
  read_claim c = Some (problem_of (claim_theory c) l, interpolants_of l) /\ sound_claim (claim_theory c) l).
Proof.
  unfold load_claim, read_claim.
  eapply ensures_bind; [apply (load_table_spec fst read_sort), load_sort_spec|]. intros sorts (ss & -> & Hss).
  next each_datatype as ds ->.
  eapply ensures_bind; [apply (load_table_spec (fun f => f) (fun _ => read_symbol ss)); auto using load_symbol_spec|].
  intros symbols (fs & -> & Hfs).
  next load_terms_spec as [a m] (terms & -> & Hloaded).
  next load_formulas_spec as G [-> HG].
  next (traverse_spec _ _ _ (fun P => load_partition_spec _ a m terms P Hloaded))
    as tree [->%each_map Htree]%Forall2_both.
  next load_formulas_spec as interpolants [-> Hinterpolants].
  now destruct Hloaded.
Qed.

Lemma claim_formulas T c : sound_claim T c ->
  Forall (is_formula (problem_of T c))
    (background (problem_of T c) ++ flat_map formulas (partitions (problem_of T c)) ++ interpolants_of c).
Proof.
  intros [Hbase _ HG Htree Hinterpolants].
  assert (Hall : forall ns,
    Forall (known_formula (base c)) ns -> Forall (is_formula (problem_of T c)) (map term_of ns)).
  { intros ns. rewrite Forall_map. apply Forall_impl. intros n [Hn%(known_sorted Hbase) Hbool].
    now rewrite Hbool in Hn. }
  rewrite !Forall_app, Forall_flat_map. cbn [problem_of partitions]. rewrite (Forall_map partition_of).
  split; [now apply Hall|]. split; [|now apply Hall]. revert Htree. apply Forall_impl. intros P. apply Hall.
Qed.
