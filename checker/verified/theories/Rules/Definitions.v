(** * The numbered clauses that give each operator its meaning *)

From Coq Require Import Classical.
From Maxdiff Require Export Equality.

Definition no_such_clause {A} : result A := refuse "the term has no defining clause with this number".

Definition choose (k : Z) (rs : list recipe) : result recipe :=
  match item rs k with Some r => Ok r | None => no_such_clause end.

Definition conjunction_clause (t : node) (k : Z) : result recipe :=
  match lookup k (operands t) with
  | Some c => Ok [Neg t; Pos c]
  | None =>
      if k =? count (arguments t) then Ok (Pos t :: map_long (fun c : node => Neg c) (arguments t)) else no_such_clause
  end.

Definition disjunction_clause (t : node) (k : Z) : result recipe :=
  match lookup k (operands t) with
  | Some c => Ok [Pos t; Neg c]
  | None =>
      if k =? count (arguments t) then Ok (Neg t :: map_long (fun c : node => Pos c) (arguments t)) else no_such_clause
  end.

(** The k-th pair in lexicographic order, where [row] pairs start with the first of [ns]. *)
Fixpoint pair_at (ns : list node) (row k : Z) : option (node * node) :=
  match ns with
  | [] => None
  | n :: rest => if k <? row then option_map (pair n) (item rest k) else pair_at rest (row - 1) (k - row)
  end.

Fixpoint equal_pairs (ns : list node) : recipe :=
  match ns with [] => [] | n :: rest => map (fun m : node => Pos (equal n m)) rest ++ equal_pairs rest end.

Definition distinct_clause (t : node) (k : Z) : result recipe :=
  let n := count (arguments t) in
  match pair_at (arguments t) (n - 1) k with
  | Some (x, y) => Ok [Neg t; Neg (equal x y)]
  | None => if 2 * k =? n * (n - 1) then Ok (Pos t :: equal_pairs (arguments t)) else no_such_clause
  end.

Definition same_truth (t c : expr) : list recipe := [[Neg t; Pos c]; [Pos t; Neg c]].

(** [yes] if a and b agree, and [no] if they do not. *)
Definition agreement (yes no : disjunct) (a b : expr) : list recipe :=
  [[no; Neg a; Pos b]; [no; Pos a; Neg b]; [yes; Pos a; Pos b]; [yes; Neg a; Neg b]].

Definition is_divisor (k : node) : bool := match constant k with Some q => negb (is_zero q) | None => false end.

Definition when (test : bool) (rs : list recipe) : list recipe := if test then rs else [].

(** The clauses of the operators that have a fixed number of them. *)
Definition fixed_clauses (t : node) : list recipe :=
  let is (s : sort) (n : node) := same_sort (sort_of n) s in
  let is_number (n : node) := is_numeric (sort_of n) in
  match head t, arguments t with
  | Top, [] => [[Pos t]]
  | Bottom, [] => [[Neg t]]
  | Implies, [a; b] => [[Pos t; Pos a]; [Pos t; Neg b]; [Neg t; Neg a; Pos b]]
  | Xor, [a; b] => agreement (Neg t) (Pos t) a b
  | Equal, [a; b] =>
      if is Bool a && is Bool b then agreement (Pos t) (Neg t) a b
      else when (is_number a && is_number b) [[Pos t; Pos (less a b); Pos (less b a)]]
  | Ite, [c; a; b] =>
      if is Bool t then [[Neg t; Neg c; Pos a]; [Neg t; Pos c; Pos b]; [Pos t; Neg c; Neg a]; [Pos t; Pos c; Neg b]]
      else [[Neg c; Pos (equal t a)]; [Pos c; Pos (equal t b)]]
  | Div, [a; k] =>
      let multiple := New Mul [Ref k; Ref t] in
      when (is_divisor k) [[Pos (New LessEq [multiple; Ref a])]; [Pos (less a (New Add [multiple; New Abs [Ref k]]))]]
  | Mod, [a; k] =>
      when (is_divisor k && is_number a) [[Pos (equal a (New Add [New Mul [Ref k; New Div [Ref a; Ref k]]; Ref t]))]]
  | Abs, [a] =>
      let negative := less a (zero (sort_of a)) in
      when (is_number a) [[Pos negative; Pos (equal t a)]; [Neg negative; Pos (equal t (New Sub [Ref a]))]]
  | ToInt, [a] =>
      let floor := New ToReal [Ref t] in
      [[Pos (New LessEq [floor; Ref a])]; [Pos (less a (New Add [floor; New (RealNumeral 1) []]))]]
  | IsInt, [a] => when (is_number a) (same_truth t (equal a (New ToReal [New ToInt [Ref a]])))
  | Divisible, [a; k] => when (is_divisor k) (same_truth t (equal (New Mod [Ref a; Ref k]) (zero Int)))
  | _, _ => []
  end.

Definition definition_rule (t : node) (k : Z) : result recipe :=
  match head t with
  | And => conjunction_clause t k
  | Or => disjunction_clause t k
  | Distinct => distinct_clause t k
  | _ => choose k (fixed_clauses t)
  end.

Section Soundness.
  Context (T : theory) (M : structure) (Hmodel : is_model M T) (g : arena) (Hg : sound_arena T g).
  Local Notation "⟦ n ⟧" := (value_of M n).
  Local Notation sound r := (ensures r (valid M g)).

  Lemma conjunction_sound t k : known g t -> head t = And -> sound (conjunction_clause t k).
  Proof.
    intros Ht Hhead. pose proof (known_arguments Hg t Ht) as Hknown. unfold conjunction_clause.
    assert (Hvalue : holds M ⟦t⟧ <-> Forall (fun c => holds M ⟦c⟧) (arguments t))
      by (rewrite value_of_eq, Hhead; cbn; now rewrite holds_whether, Forall_map).
    destruct (lookup k (operands t)) as [c|] eqn:Hc.
    - apply (all_lookup _ _ _ _ (known_operands Hg t Ht)) in Hc. pose proof (Forall_in Hknown c Hc). unfold_recipe.
      destruct (classic (holds M ⟦t⟧)) as [Hall%Hvalue|]; [|tauto]. right. left. exact (Forall_in Hall c Hc).
    - destruct (k =? _); try exact I. rewrite map_long_map. split.
      + constructor; [now constructor|]. apply Forall_map. revert Hknown. apply Forall_impl. now constructor.
      + destruct (classic (holds M ⟦t⟧)) as [|Hfalse]; [now left|right]. rewrite Hvalue in Hfalse.
        apply Exists_map, Exists_Forall_neg; [intros c; apply classic|exact Hfalse].
  Qed.

  Lemma disjunction_sound t k : known g t -> head t = Or -> sound (disjunction_clause t k).
  Proof.
    intros Ht Hhead. pose proof (known_arguments Hg t Ht) as Hknown. unfold disjunction_clause.
    assert (Hvalue : holds M ⟦t⟧ <-> Exists (fun c => holds M ⟦c⟧) (arguments t))
      by (rewrite value_of_eq, Hhead; cbn; now rewrite holds_whether, Exists_map).
    destruct (lookup k (operands t)) as [c|] eqn:Hc.
    - apply (all_lookup _ _ _ _ (known_operands Hg t Ht)) in Hc. pose proof (Forall_in Hknown c Hc). unfold_recipe.
      rewrite Hvalue, Exists_exists. destruct (classic (holds M ⟦c⟧)); eauto.
    - destruct (k =? _); try exact I. rewrite map_long_map. split.
      + constructor; [now constructor|]. apply Forall_map. revert Hknown. apply Forall_impl. now constructor.
      + destruct (classic (holds M ⟦t⟧)) as [Hsome%Hvalue|]; [right; now apply Exists_map|now left].
  Qed.

  Lemma pair_at_spec ns x y : forall row k, pair_at ns row k = Some (x, y) ->
    In x ns /\ In y ns /\ (NoDup (map (value_of M) ns) -> ⟦x⟧ <> ⟦y⟧).
  Proof.
    induction ns as [|n ns IH]; intros row k; cbn [pair_at map In]; [easy|]. rewrite NoDup_cons_iff.
    destruct (k <? row).
    - destruct (item ns k) as [m|] eqn:Hm; [|easy]. intros [= -> ->]. apply item_in in Hm.
      split; [now left|]. split; [now right|]. intros [Hfresh _] Hsame. apply Hfresh. rewrite Hsame. now apply in_map.
    - intros Hlater%IH. tauto.
  Qed.

  Lemma equal_pairs_spec ns : Forall (known g) ns ->
    Forall (fun d => grounded g (expr_of d)) (equal_pairs ns) /\
    (NoDup (map (value_of M) ns) \/ Exists (disjunct_true M) (equal_pairs ns)).
  Proof.
    induction 1 as [|n ns Hn Hns [Hgrounded Htrue]]; cbn [equal_pairs map]; [repeat constructor|]. split.
    - apply Forall_app. split; [|exact Hgrounded]. apply Forall_map. revert Hns. apply Forall_impl.
      intros m Hm. repeat (assumption || constructor).
    - rewrite NoDup_cons_iff, Exists_app.
      destruct (classic (In ⟦n⟧ (map (value_of M) ns))) as [(m & Hsame & Hm)%in_map_iff|]; [right; left|tauto].
      apply Exists_map, Exists_exists. exists m. now rewrite equal_true.
  Qed.

  Lemma distinct_sound t k : known g t -> head t = Distinct -> sound (distinct_clause t k).
  Proof.
    intros Ht Hhead. pose proof (known_arguments Hg t Ht) as Hknown. unfold distinct_clause.
    assert (Hvalue : holds M ⟦t⟧ <-> NoDup (map (value_of M) (arguments t)))
      by (rewrite value_of_eq, Hhead; apply holds_whether).
    destruct (pair_at _ _ _) as [[x y]|] eqn:Hpair.
    - apply pair_at_spec in Hpair as (Hx%(Forall_in Hknown) & Hy%(Forall_in Hknown) & Hunequal). unfold_recipe. tauto.
    - destruct (2 * k =? _); try exact I. destruct (equal_pairs_spec _ Hknown) as [Hgrounded Htrue].
      split; [repeat (assumption || constructor)|]. rewrite Exists_cons. now rewrite <- Hvalue in Htrue.
  Qed.

  Lemma when_valid test rs : (test = true -> Forall (valid M g) rs) -> Forall (valid M g) (when test rs).
  Proof. destruct test; cbn; auto. Qed.

  Lemma is_divisor_spec k : known g k -> is_divisor k = true -> num M ⟦k⟧ <> 0%R.
  Proof.
    unfold is_divisor. intros Hk. destruct (constant k) as [q|] eqn:Hq; [|easy].
    rewrite (known_constant Hg M k q Hk Hq). now destruct (is_zero_spec q).
  Qed.

  Lemma is_number_spec n : known g n -> is_numeric (sort_of n) = true -> exists r, ⟦n⟧ = Number r.
  Proof. intros Hn Hs%is_numeric_spec. eexists. apply (numeric_value M _ _ Hs). now apply (known_value Hg). Qed.

  Lemma is_formula_spec n : known g n -> same_sort (sort_of n) Bool = true -> has_sort M ⟦n⟧ Bool.
  Proof. intros Hn <-%same_sort_eq. now apply (known_value Hg). Qed.

  Lemma number_eq (r s : R) : Number r = Number s :> value (object M) <-> r = s.
  Proof. split; congruence. Qed.

  (** Leaves the truth of each clause in a list, with the value of the defined term spelt out. *)
  Local Ltac each_clause Hvalue :=
    repeat apply Forall_cons; try apply Forall_nil; unfold_recipe; rewrite Hvalue; cbn [meaning map num];
      rewrite ?holds_whether.

  Section Operators.
    Context (t a b c : node) (Ht : known g t) (Ha : known g a) (Hb : known g b) (Hc : known g c).
    Local Notation all_valid := (Forall (valid M g) (fixed_clauses t)).
    Local Notation is o ns := (head t = o /\ arguments t = ns).
    Local Ltac start Hvalue :=
      intros [Hhead Harguments]; pose proof (value_of_eq M t) as Hvalue; unfold fixed_clauses;
      rewrite Hhead, Harguments in Hvalue |- *; cbv beta iota zeta.

    Lemma top_sound : is Top [] -> all_valid.
    Proof. start Hvalue. each_clause Hvalue. tauto. Qed.

    Lemma bottom_sound : is Bottom [] -> all_valid.
    Proof. start Hvalue. each_clause Hvalue. tauto. Qed.

    Lemma implies_sound : is Implies [a; b] -> all_valid.
    Proof. start Hvalue. each_clause Hvalue; tauto. Qed.

    Lemma xor_sound : is Xor [a; b] -> all_valid.
    Proof. start Hvalue. each_clause Hvalue; tauto. Qed.

    Lemma equal_sound : is Equal [a; b] -> all_valid.
    Proof.
      start Hvalue. destruct (same_sort _ _ && _) eqn:Hbool.
      - apply andb_prop in Hbool as [Hleft%is_formula_spec Hright%is_formula_spec]; try assumption.
        each_clause Hvalue; rewrite (truth_eq M _ _ Hleft Hright); tauto.
      - apply when_valid. intros [[x Hx]%(is_number_spec a Ha) [y Hy]%(is_number_spec b Hb)]%andb_prop.
        each_clause Hvalue. rewrite Hx, Hy, number_eq. cbn. lra.
    Qed.

    Lemma ite_sound : is Ite [a; b; c] -> all_valid.
    Proof. start Hvalue. destruct (same_sort _ _); each_clause Hvalue; destruct (decide_spec (holds M ⟦a⟧)); tauto. Qed.

    Lemma div_sound : is Div [a; b] -> all_valid.
    Proof.
      start Hvalue. apply when_valid. intros Hk%(is_divisor_spec b Hb). pose proof (quotient_bounds (num M ⟦a⟧) _ Hk).
      each_clause Hvalue; rewrite (decide_false _ Hk); lra.
    Qed.

    Lemma mod_sound : is Mod [a; b] -> all_valid.
    Proof.
      start Hvalue. apply when_valid. intros [Hk%(is_divisor_spec b Hb) [x Hx]%(is_number_spec a Ha)]%andb_prop.
      each_clause Hvalue. rewrite (decide_false _ Hk), Hx, number_eq. cbn. lra.
    Qed.

    Lemma abs_sound : is Abs [a] -> all_valid.
    Proof.
      start Hvalue. apply when_valid. intros [x Hx]%(is_number_spec a Ha).
      each_clause Hvalue; rewrite Hx, number_eq; cbn; unfold Rabs; destruct (Rcase_abs x); lra.
    Qed.

    Lemma to_int_sound : is ToInt [a] -> all_valid.
    Proof. start Hvalue. pose proof (floor_bounds (num M ⟦a⟧)). each_clause Hvalue; rewrite ?one_value; lra. Qed.

    Lemma is_int_sound : is IsInt [a] -> all_valid.
    Proof.
      start Hvalue. apply when_valid. intros [x Hx]%(is_number_spec a Ha).
      assert (Hwhole : (exists n, x = IZR n) <-> x = IZR (Int_part x))
        by (split; [intros [n ->]; now rewrite floor_IZR|eauto]).
      each_clause Hvalue; rewrite Hx, number_eq; cbn [num]; tauto.
    Qed.

    Lemma divisible_sound : is Divisible [a; b] -> all_valid.
    Proof.
      start Hvalue. apply when_valid. intros Hk%(is_divisor_spec b Hb).
      assert (Hwhole : forall x k, k <> 0%R -> (exists n, x = k * IZR n)%R <-> (x - k * IZR (quotient x k) = 0)%R).
      { intros x k Hnonzero. split; [intros [n ->]; rewrite quotient_exact; lra|exists (quotient x k); lra]. }
      each_clause Hvalue; rewrite (decide_false _ Hk), number_eq, (Hwhole _ _ Hk); tauto.
    Qed.
  End Operators.

  Lemma fixed_clauses_sound t : known g t -> Forall (valid M g) (fixed_clauses t).
  Proof.
    intros Ht. pose proof (Forall_in (known_arguments Hg t Ht)) as Hknown.
    destruct (head t) eqn:Hhead; try (unfold fixed_clauses; rewrite Hhead; apply Forall_nil);
      destruct (arguments t) as [|a [|b [|c [|]]]] eqn:Harguments;
      try (unfold fixed_clauses; rewrite Hhead, Harguments; apply Forall_nil); cbn in Hknown;
      [apply top_sound|apply bottom_sound|apply (implies_sound t a b)|apply (xor_sound t a b)|apply (equal_sound t a b)
      |apply (ite_sound t a b c)|apply (div_sound t a b)|apply (mod_sound t a b)|apply (abs_sound t a)
      |apply (to_int_sound t a)|apply (is_int_sound t a)|apply (divisible_sound t a b)]; auto.
  Qed.

  Lemma choose_sound k rs : Forall (valid M g) rs -> sound (choose k rs).
  Proof.
    intros Hall. unfold choose. examine (item rs k) as [r|] with Hr. exact (Forall_in Hall r (item_in _ _ _ Hr)).
  Qed.

  Lemma definition_sound t k : known g t -> sound (definition_rule t k).
  Proof.
    intros Ht. unfold definition_rule. destruct (head t) eqn:Hhead; try now apply choose_sound, fixed_clauses_sound.
    - now apply conjunction_sound.
    - now apply disjunction_sound.
    - now apply distinct_sound.
  Qed.
End Soundness.
