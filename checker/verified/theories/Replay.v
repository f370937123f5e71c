(** * Replaying the refutation of one implication

    In a model where the implication fails every clause is true, so none is empty. *)

From Maxdiff Require Export Instances Farkas Resolution.

(** Formulas by the number of their node. *)
Definition formula_set : Type := zmap node.

Definition add_formulas (ns : list node) (s : formula_set) : formula_set :=
  fold_left (fun s n => insert (id n) n s) ns s.

(** What grows during a refutation. *)
Definition workspace : Type := arena * cache.

Section Replay.
  Context (T : theory) (declared : list datatype) (terms : zmap node) (premises : formula_set) (goal : option node).
  Local Notation get := (fetch "term" terms).

  Definition assume_rule (n : node) : result recipe :=
    let! premise := present (lookup (id n) premises) "the formula is not a premise of this implication" in
    Ok [Pos premise].

  Definition goal_rule : result recipe := let! n := present goal "the root has no interpolant to negate" in Ok [Neg n].

  Definition load_entry (e : weighted) : result farkas_entry :=
    let! n := get (weighted_term e) in Ok (n, weighted_positive e, coefficient e).

  Definition follow '((a, c) : workspace) (rule : result recipe) : result (workspace * clause) :=
    let! r := rule in let! (a, built) := build_clause T a r in Ok ((a, c), built).

  Definition derive (axioms earlier : zmap clause) (w : workspace) (s : step) : result (workspace * clause) :=
    match s with
    | Assume t => follow w (let! n := get t in assume_rule n)
    | NegatedGoal => follow w goal_rule
    | InstanceAt k => let! c := fetch "instance" axioms k in Ok (w, c)
    | DefinitionOf t k => follow w (let! n := get t in definition_rule n k)
    | Transitivity chain => follow w (let! ns := traverse get chain in transitivity_rule ns)
    | Congruence l r => follow w (let! l := get l in let! r := get r in congruence_rule l r)
    | Farkas es =>
        let! es := traverse load_entry es in let! (c, r) := farkas_rule (snd w) es in follow (fst w, c) (Ok r)
    | Resolution chain => let! c := resolution_rule earlier chain in Ok (w, c)
    end.

  (** The clause of each item, by position. *)
  Definition derive_all {A} (place : string) (rule : zmap clause -> workspace -> A -> result (workspace * clause))
      (l : list A) (w : workspace) : result (workspace * zmap clause) :=
    let derive_next p '(w, earlier) x := let! (w, c) := rule earlier w x in Ok (w, insert p c earlier) in
    fold_numbered place derive_next l (w, Leaf).

  Definition refute (w : workspace) (i : implication) : result unit :=
    let! (w, axioms) :=
      derive_all "instance" (fun _ w i => follow w (instance_rule T declared terms i)) (instances i) w in
    let! (_, clauses) := derive_all "step" (derive axioms) (steps i) w in
    match lookup (count (steps i) - 1) clauses with
    | Some [] => Ok tt
    | _ => refuse "the steps do not end in the empty clause"
    end.
End Replay.

Section Soundness.
  Context (T : theory) (M : structure) (Hmodel : is_model M T) (g : arena) (Hg : sound_arena T g).
  Context (declared : list datatype) (Hdatatypes : has_datatypes M declared).
  Context (terms : zmap node) (Hterms : all (fun _ => known g) terms).

  Definition true_formula (n : node) : Prop := known g n /\ holds M (value_of M n).

  Lemma add_formulas_spec ns : Forall true_formula ns -> forall s,
    all (fun _ => true_formula) s -> all (fun _ => true_formula) (add_formulas ns s).
  Proof. unfold add_formulas. induction 1; cbn; auto using all_insert. Qed.

  Context (premises : formula_set) (Hpremises : all (fun _ => true_formula) premises).
  Context (goal : option node) (Hgoal : forall n, goal = Some n -> known g n /\ ~ holds M (value_of M n)).

  Local Notation get_spec := (get_spec g terms Hterms).
  Local Ltac get_terms := repeat (eapply ensures_bind; [apply get_spec|intros ? ?]).

  Lemma assume_sound n : ensures (assume_rule premises n) (valid M g).
  Proof. next present_spec as premise [Hknown Htrue]%(all_lookup _ _ _ _ Hpremises). unfold_recipe. now left. Qed.

  Lemma goal_sound : ensures (goal_rule goal) (valid M g).
  Proof. next present_spec as n [Hknown Hfalse]%Hgoal. unfold_recipe. now left. Qed.

  Definition sound_workspace (w : workspace) : Prop :=
    sound_arena T (fst w) /\ extends g (fst w) /\ sound_cache M g (snd w).

  Definition true_clauses (w : workspace) : zmap clause -> Prop := all (fun _ => true_clause M (fst w)).

  Definition derived (before : workspace) '((w, c) : workspace * clause) : Prop :=
    sound_workspace w /\ extends (fst before) (fst w) /\ true_clause M (fst w) c.

  Lemma follow_sound w rule : sound_workspace w -> ensures rule (valid M g) -> ensures (follow T w rule) (derived w).
  Proof.
    destruct w as [a c]. intros (Ha & Hga & Hc) Hrule. next Hrule as r Hr.
    next build_clause_spec as [b built] (Hb & Hab & Hbuilt). unfold derived, sound_workspace, extends in *. cbn in *.
    auto 6.
  Qed.

  Lemma derive_sound axioms earlier w s : sound_workspace w -> true_clauses w axioms -> true_clauses w earlier ->
    ensures (derive T terms premises goal axioms earlier w s) (derived w).
  Proof.
    intros Hw Haxioms Hearlier.
    destruct s as [t| |k|t k|chain|l r|es|chain]; cbn [derive]; try apply (follow_sound _ _ Hw); get_terms.
    - apply assume_sound.
    - apply goal_sound.
    - next (fetch_spec _ _ _ _ Haxioms) as c Hc. now unfold derived, extends.
    - now apply (definition_sound T).
    - next (traverse_all (known g) _ _ get_spec) as ns Hns. now apply transitivity_sound.
    - now apply (congruence_sound T).
    - eapply ensures_bind;
        [apply (traverse_all (fun e => known g (fst (fst e)))); intros e; now next get_spec as n Hn|].
      intros loaded Hloaded. destruct Hw as (Ha & Hga & Hcache). next (farkas_sound T M Hmodel g Hg) as [c r] [Hc Hr].
      now apply (follow_sound (fst w, c)).
    - next (resolution_sound T M _ (proj1 Hw)) as c Hc. now unfold derived, extends.
  Qed.

  Lemma true_clauses_extends v w m : extends (fst v) (fst w) -> true_clauses v m -> true_clauses w m.
  Proof. intros Hvw Hm. apply (all_weaken _ _ _ Hm). intros _ c. now apply true_clause_extends. Qed.

  Lemma derive_all_sound {A} place rule (l : list A) start : sound_workspace start ->
    (forall earlier w x, sound_workspace w -> extends (fst start) (fst w) -> true_clauses w earlier ->
       ensures (rule earlier w x) (derived w)) ->
    ensures (derive_all place rule l start) (fun '(w, m) =>
      sound_workspace w /\ extends (fst start) (fst w) /\ true_clauses w m).
  Proof.
    intros Hstart Hrule. apply fold_numbered_spec
      with (invariant := fun _ '(w, m) => sound_workspace w /\ extends (fst start) (fst w) /\ true_clauses w m).
    - now unfold extends.
    - intros done x [v m] _ (Hv & Hextends & Hm). next Hrule as [w c] (Hw & Hvw & Hc).
      split; [exact Hw|]. split; [unfold extends in *; auto|].
      apply all_insert; [now apply (true_clauses_extends v)|exact Hc].
  Qed.

  Lemma refute_sound start i :
    sound_workspace start -> ensures (refute T declared terms premises goal start i) (fun _ => False).
  Proof.
    intros Hstart. eapply ensures_bind; [apply derive_all_sound; eauto using follow_sound, instance_sound|].
    intros [v axioms] (Hv & _ & Haxioms). eapply ensures_bind.
    - apply derive_all_sound; [exact Hv|]. intros earlier w s Hw Hvw.
      apply derive_sound; eauto using true_clauses_extends.
    - intros [w clauses] (_ & _ & Hclauses). destruct (lookup _ clauses) as [[|]|] eqn:Hlast; try exact I.
      now apply (all_lookup _ _ _ _ Hclauses) in Hlast as [_ Hnone%Exists_nil].
  Qed.
End Soundness.
