(** * The answer that some formulas are interpolants *)

From Coq Require Import Classical.
From Maxdiff Require Import Replay.
From Maxdiff Require Export Evidence Vocabulary.

Definition check_implication (T : theory) (c : loaded_claim) (G : formula_set) (interpolants : zmap node)
    (p : Z) (P : partition node) (i : implication) : result unit :=
  let! inherited := traverse (fetch "interpolant" interpolants) (children P) in
  let premises := add_formulas (formulas P) (add_formulas inherited G) in
  refute T (declared c) (positions c) premises (lookup p interpolants) (base c, Leaf) i.

Definition check_implications (T : theory) (c : loaded_claim) (evidence : list implication) : result unit :=
  let G := add_formulas (background_nodes c) Leaf in
  let interpolants := numbered (interpolant_nodes c) in
  let evidence := numbered evidence in
  let check p (_ : unit) P := let! i := fetch "implication" evidence p in check_implication T c G interpolants p P i in
  fold_numbered "partition" check (tree_nodes c) tt.

Definition check_interpolants T tb G tree interpolants (evidence : list implication) : result unit :=
  let! l := load_claim tb G tree interpolants in
  let! starts := check_tree (tree_nodes l) in
  require (count (interpolant_nodes l) =? count (tree_nodes l) - 1) "not one interpolant for each cut" ;;
  require (count evidence =? count (tree_nodes l)) "not one implication for each partition" ;;
  check_vocabulary l starts ;;
  check_implications T l evidence.

Section Implications.
  Context (T : theory) (c : loaded_claim) (Hc : sound_claim T c) (M : structure) (Hmodel : is_model M T).
  Context (Hdatatypes : has_datatypes M (declared c)) (HG : Forall (satisfies M) (map term_of (background_nodes c))).
  Local Notation holds_at := (interpolant_holds (interpolants_of c) M).
  Local Notation all_true := (Forall (true_formula M (base c))).

  Definition implied (p : Z) (P : partition node) : Prop :=
    Forall (satisfies M) (map term_of (formulas P)) -> Forall holds_at (children P) -> holds_at p.

  Lemma true_formulas ns : Forall (known_formula (base c)) ns -> Forall (satisfies M) (map term_of ns) -> all_true ns.
  Proof. rewrite Forall_map. intros Hknown%only_known Htrue. exact (Forall_and Hknown Htrue). Qed.

  Lemma interpolant_at p n :
    item (interpolant_nodes c) p = Some n -> known (base c) n /\ (holds_at p <-> holds M (value_of M n)).
  Proof.
    intros Hn. split; [apply (Forall_in (interpolants_known Hc)), (item_in _ _ _ Hn)|].
    unfold interpolant_holds, interpolants_of. rewrite item_map, Hn.
    split; [now intros (t & [= <-] & Ht)|now exists (term_of n)].
  Qed.

  Lemma check_implication_sound p P i : In P (tree_nodes c) ->
    ensures (check_implication T c (add_formulas (background_nodes c) Leaf) (numbered (interpolant_nodes c)) p P i)
      (fun _ => implied p P).
  Proof.
    intros HP%(Forall_in (tree_known Hc)). pose proof (numbered_spec (interpolant_nodes c)) as Hnumbered.
    next (traverse_spec _ _ _ (fun k => fetch_spec _ "interpolant" _ k Hnumbered)) as inherited Hinherited.
    cbv zeta. destruct (refute _ _ _ _ _ _) as [accepted|] eqn:Hrefuted; try exact I. intros Hformulas Hchildren.
    apply NNPP. intros Hfails.
    change (ensures (Ok accepted) (fun _ => False)). rewrite <- Hrefuted. clear Hrefuted.
    apply (refute_sound T M Hmodel _ (base_sound Hc) _ Hdatatypes _ (positions_known Hc)).
    - repeat apply add_formulas_spec; [now apply true_formulas| |apply (true_formulas _ (background_known Hc) HG)|easy].
      induction Hinherited as [|k n ks ns [Hn Hholds]%interpolant_at _ IH]; [constructor|].
      apply Forall_cons_iff in Hchildren as [Hk%Hholds Hks]. constructor; [now split|auto].
    - intros n [Hn Hholds]%(all_lookup _ _ _ _ Hnumbered)%interpolant_at. tauto.
    - split; [apply Hc|now unfold extends].
  Qed.

  Lemma check_implications_sound evidence :
    ensures (check_implications T c evidence) (fun _ => forall p P, item (tree_nodes c) p = Some P -> implied p P).
  Proof.
    apply fold_numbered_spec with (invariant := fun done _ => forall p P, item done p = Some P -> implied p P); [easy|].
    intros done P _ HP%item_in Hdone. pass. conclude check_implication_sound as _ Himplied.
    intros p Q [HQ|[-> ->]]%item_snoc; auto.
  Qed.
End Implications.

Lemma check_interpolants_sound T tb symbols terms G tree interpolants evidence : sound_tables T tb symbols terms ->
  ensures (check_interpolants T tb G tree interpolants evidence)
    (fun _ => reads_right T tb symbols terms (InterpolantsOf G tree interpolants)).
Proof.
  intros Htb. next load_claim_spec as l (Hread & <- & Hl).
  next (check_tree_spec partition_of (fun _ => eq_refl)) as starts [Htree Hstarts].
  required Hcuts%Z.eqb_eq. pass. next (check_vocabulary_spec _ _ Hl) as _ Hshared.
  destruct (check_implications _ _ _) as [accepted|] eqn:Haccepted; try exact I.
  eexists. split; [exact Hread|]. change (are_interpolants (problem_of T l) (interpolants_of l)). split.
  - exact Htree.
  - unfold interpolants_of. cbn. now rewrite !size_map, <- !count_size.
  - now apply claim_formulas.
  - exact Hshared.
  - intros M p P Hmodel Hdatatypes HP HG.
    pose proof (check_implications_sound _ l Hl M Hmodel Hdatatypes HG evidence) as Himplied.
    rewrite Haccepted in Himplied. cbn in HP. rewrite item_map in HP.
    destruct (item (tree_nodes l) p) as [Q|] eqn:HQ; [|easy]. injection HP as <-. exact (Himplied p Q HQ).
Qed.
