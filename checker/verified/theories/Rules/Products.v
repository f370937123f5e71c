(** * The rules for products of variables: [division] and [polynomial] *)

From Coq Require Import Classical.
From Maxdiff Require Export Polynomials Definitions.

Definition division_clauses (t : node) : list recipe :=
  match head t, arguments t with
  | Div, [a; b] =>
      let m := New Mod [Ref a; Ref b] in
      let by_zero := Pos (equal b (zero Int)) in
      when (is_numeric (sort_of a) && is_numeric (sort_of b))
        [[by_zero; Pos (equal a (New Add [New Mul [Ref b; Ref t]; m]))];
         [by_zero; Pos (New LessEq [zero Int; m])];
         [by_zero; Pos (less m (New Abs [Ref b]))]]
  | RealDiv, [a; b] =>
      when (is_numeric (sort_of a) && is_numeric (sort_of b))
        [[Pos (equal b (zero Real)); Pos (equal a (New Mul [Ref b; Ref t]))]]
  | _, _ => []
  end.

Definition division_rule (t : node) (k : Z) : result recipe := choose k (division_clauses t).

(** What is known of a number. *)
Inductive sign := IsZero | IsPositive | NotNegative.

Definition sign_times (a b : sign) : sign :=
  match a, b with IsZero, _ | _, IsZero => IsZero | IsPositive, IsPositive => IsPositive | _, _ => NotNegative end.

(** A formula, and whether the clause has it or its negation. *)
Notation signed_formula := (node * bool)%type.

(** The difference whose sign the negation of a literal gives. *)
Definition denial '((n, s) : signed_formula) : result (list monomial * sign) :=
  let fact := negate (strip n s) in
  let at_most x y := Ok (if polarity fact then (difference y x, NotNegative) else (difference x y, IsPositive)) in
  let below x y := Ok (if polarity fact then (difference y x, IsPositive) else (difference x y, NotNegative)) in
  match head (atom fact), arguments (atom fact) with
  | LessEq, [x; y] | GreaterEq, [y; x] => at_most x y
  | Less, [x; y] | Greater, [y; x] => below x y
  | Equal, [x; y] =>
      require (polarity fact && is_numeric (sort_of x)) "a literal does not deny a comparison" ;;
      Ok (difference x y, IsZero)
  | _, _ => refuse "a literal does not deny a comparison"
  end.

Definition summand : Type := list signed_formula * node.

Definition multiply_by '((p, s) : polynomial * sign) (l : signed_formula) : result (polynomial * sign) :=
  let! (ms, own) := denial l in let! q := polynomial_of ms in let! p := multiply p q in Ok (p, sign_times s own).

Definition is_above_zero (n : node) : bool := match constant n with Some q => is_positive q | None => false end.

(** The state is the sum so far, and whether a summand is positive. *)
Definition add_summand '((t, strict) : table power_product * bool) '((ls, factor) : summand)
    : result (table power_product * bool) :=
  require (is_numeric (sort_of factor)) "a factor is not a number" ;;
  let! (p, s) := fold multiply_by ls ([([], 1%Q)], IsPositive) in
  let! q := polynomial_of [(factor, 1%Q)] in
  let! p := multiply p q in
  require (match s with IsZero => true | _ => is_above_zero factor end) "a factor is not a constant above 0" ;;
  Ok (add_product [([], 1%Q)] p t, match s with IsPositive => true | _ => strict end).

Definition as_disjunct '((n, s) : signed_formula) : disjunct := if s then Pos n else Neg n.

Definition literals_of (ss : list summand) : recipe := flat_map (fun s => map as_disjunct (fst s)) ss.

Definition polynomial_rule (ss : list summand) : result recipe :=
  let! (t, strict) := fold add_summand ss (Leaf, false) in
  require (match collect t with [] => strict | [([], k)] => is_positive (- k) | _ => false end)
    "the sum is no contradiction" ;;
  Ok (literals_of ss).

Section Soundness.
  Context (T : theory) (M : structure) (Hmodel : is_model M T) (g : arena) (Hg : sound_arena T g).
  Local Open Scope R_scope.
  Local Notation some_true := (Exists (disjunct_true M)).

  Lemma division_sound t k : known g t -> ensures (division_rule t k) (valid M g).
  Proof.
    intros Ht. apply choose_sound. unfold division_clauses. pose proof (value_of_eq M t) as Hvalue.
    destruct (head t); try apply Forall_nil; destruct (known_arguments Hg t Ht) as [|a ? Ha [|b ? Hb [|]]];
      try apply Forall_nil; apply when_valid;
      intros [[x Hx]%(is_number_spec T M Hmodel g Hg a Ha) [y Hy]%(is_number_spec T M Hmodel g Hg b Hb)]%andb_prop;
      repeat apply Forall_cons; try apply Forall_nil; unfold_recipe; rewrite ?Hvalue; cbn [meaning map];
      rewrite Hx, Hy; cbn [num]; rewrite !number_eq;
      (destruct (decide_spec (y = 0)) as [|Hnonzero]; [now left|right; left]);
      pose proof (quotient_bounds x y Hnonzero); lra || now field.
  Qed.

  Definition sign_holds (s : sign) (r : R) : Prop :=
    match s with IsZero => r = 0 | IsPositive => 0 < r | NotNegative => 0 <= r end.

  Lemma sign_times_spec a b x y : sign_holds a x -> sign_holds b y -> sign_holds (sign_times a b) (x * y).
  Proof. destruct a, b; cbn; nra. Qed.

  Lemma denial_sound l : known g (fst l) ->
    ensures (denial l) (fun '(ms, s) =>
      over_known g ms /\ (~ disjunct_true M (as_disjunct l) -> sign_holds s (total M ms))).
  Proof.
    destruct l as [n s]. intros Hn. destruct (strip_spec T M g Hg n s Hn) as [Hatom Hstrip]. unfold denial.
    assert (Hfact : ~ disjunct_true M (as_disjunct (n, s)) -> literal_true M (negate (strip n s)))
      by (rewrite negate_true, Hstrip; now destruct s).
    change (known g (atom (negate (strip n s)))) in Hatom. revert Hatom Hfact. generalize (negate (strip n s)) as fact.
    intros fact Hknown%(known_arguments Hg) Hfact. unfold literal_true in Hfact. rewrite value_of_eq in Hfact. cbv zeta.
    examine (head (atom fact)); examine Hknown as [|x ? Hx [|y ? Hy [|]]];
      [required [Hpolarity _]%andb_prop; rewrite Hpolarity in Hfact|destruct (polarity fact)..];
      (split; [now apply difference_known|]); intros Htrue%Hfact; cbn [has_sign meaning map sign_holds] in *;
      rewrite holds_whether in Htrue; rewrite difference_total; unfold number_of; [rewrite Htrue|..]; lra.
  Qed.

  Lemma multiply_all_sound ls : Forall (fun l => known g (fst l)) ls ->
    ensures (fold multiply_by ls ([([], 1%Q)], IsPositive))
      (fun '(p, s) => exists r, amounts M g p r /\ (some_true (map as_disjunct ls) \/ sign_holds s r)).
  Proof.
    intros Hls. apply fold_spec with (invariant := fun done '(p, s) =>
      exists r, amounts M g p r /\ (some_true (map as_disjunct done) \/ sign_holds s r)).
    - eexists. split; [apply constant_amounts|]. right. rewrite one_value. exact Rlt_0_1.
    - intros done l rest [p s] -> (r & Hp & Hsofar). apply Forall_elt in Hls. next denial_sound as [ms own] [Hms Hown].
      next (polynomial_of_spec T M g Hg) as q Hq. next (multiply_spec T M g Hg _ _ _ _ Hp Hq) as both Hboth.
      eexists. split; [exact Hboth|]. rewrite map_app, Exists_app. cbn [map]. rewrite Exists_cons.
      pose proof (sign_times_spec s own r (total M ms)). tauto.
  Qed.

  Definition known_summand (s : summand) : Prop := Forall (fun l => known g (fst l)) (fst s) /\ known g (snd s).

  Definition summed_up (done : list summand) '((t, strict) : table power_product * bool) : Prop :=
    exists r, amounts M g (flattened t) r /\
      (some_true (literals_of done) \/ sign_holds (if strict then IsPositive else NotNegative) r).

  Lemma is_above_zero_spec n : known g n -> is_above_zero n = true -> 0 < number_of M n.
  Proof.
    unfold is_above_zero. intros Hn. destruct (constant n) as [q|] eqn:Hq; [|easy].
    rewrite (constant_number T M g Hg n q Hn Hq). now destruct (is_positive_spec q).
  Qed.

  Lemma add_summand_sound done state s :
    known_summand s -> summed_up done state -> ensures (add_summand state s) (summed_up (done ++ [s])).
  Proof.
    destruct state as [t strict], s as [ls factor]. intros [Hls Hfactor] (r & Ht & Hsofar). cbn [fst snd] in *.
    unfold add_summand. pass. next multiply_all_sound as [p own] (x & Hp & Hown).
    next (polynomial_of_spec T M g Hg [(factor, 1%Q)] ltac:(now constructor)) as q Hq.
    next (multiply_spec T M g Hg _ _ _ _ Hp Hq) as both Hboth. required Habove.
    eexists. split; [exact (add_product_spec T M g Hg _ _ _ _ (constant_amounts M g 1%Q) Hboth _ _ Ht)|].
    unfold literals_of in *. rewrite flat_map_app, Exists_app. cbn [flat_map fst total]. rewrite app_nil_r, one_value.
    destruct Hsofar as [|Hr]; [tauto|]. destruct Hown as [|Hx]; [tauto|]. right.
    destruct own; try apply (is_above_zero_spec _ Hfactor) in Habove; destruct strict; cbn [sign_holds] in *; nra.
  Qed.

  Lemma polynomial_sound ss : Forall known_summand ss -> ensures (polynomial_rule ss) (valid M g).
  Proof.
    intros Hss. eapply ensures_bind.
    - apply fold_spec with (invariant := summed_up).
      + exists 0. split; [apply nothing_amounts|]. right. apply Rle_refl.
      + intros done s rest state ->. now apply add_summand_sound, (Forall_elt _ _ _ Hss).
    - intros [t strict] (r & [_ Hvalue]%collect_spec & Hsum). required Habsurd. split.
      + apply Forall_flat_map. revert Hss. apply Forall_impl. intros s [Hls _]. apply Forall_map. revert Hls.
        apply Forall_impl. intros [n []]; now constructor.
      + destruct Hsum as [|Hr]; [assumption|exfalso].
        destruct (collect t) as [|[[|] k] [|]]; try discriminate; cbn in Hvalue.
        * subst strict. cbn in Hr. lra.
        * destruct (is_positive_spec (- k)) as [Hk|]; [|easy]. rewrite Q2R_opp in Hk. destruct strict; cbn in Hr; lra.
  Qed.
End Soundness.
