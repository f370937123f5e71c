(** * The rules for datatypes *)

From Coq Require Import Classical.
From Maxdiff Require Export Equality.

Definition test (D : sort) (C : constructor) (e : expr) : expr := New (Tester D C) [e].

(** The selectors of the fields [fs] of C, from field j on, applied to t *)
Fixpoint selections (D : sort) (C : constructor) (t : node) (j : Z) (fs : list sort) : list expr :=
  match fs with [] => [] | _ :: rest => New (Selector D C j) [Ref t] :: selections D C t (Z.succ j) rest end.

Section Rules.
  Context (declared : list datatype).

  Definition constructors_of (D : sort) : result (list constructor) :=
    let! d := present (find (fun d => same_sort (fst d) D) declared) "a term is not of a datatype" in Ok (snd d).

  Definition constructor_at (D : sort) (k : Z) : result constructor :=
    let! Cs := constructors_of D in present (item Cs k) "no such constructor".

  Definition require_declared (D : sort) (C : constructor) : result unit :=
    let! Cs := constructors_of D in if in_dec constructor_eq_dec C Cs then Ok tt else refuse "no such constructor".

  Definition cases_rule (t : node) : result recipe :=
    let! Cs := constructors_of (sort_of t) in Ok (map_long (fun C => Pos (test (sort_of t) C t)) Cs).

  Definition exclusive_rule (t : node) (k l : Z) : result recipe :=
    let D := sort_of t in
    let! B := constructor_at D k in
    let! C := constructor_at D l in
    if constructor_eq_dec B C then refuse "the constructors are the same" else Ok [Neg (test D B t); Neg (test D C t)].

  Definition rebuild_rule (t : node) (k : Z) : result recipe :=
    let D := sort_of t in
    let! C := constructor_at D k in
    Ok [Neg (test D C t); Pos (equal t (New (Construct D C) (selections D C t 0 (field_sorts C))))].

  Definition constructor_of (t : node) : result (sort * constructor) :=
    match head t with
    | Construct D C => require_declared D C ;; Ok (D, C)
    | _ => refuse "a term is not an application of a constructor"
    end.

  Definition test_rule (t : node) : result recipe := let! (D, C) := constructor_of t in Ok [Pos (test D C t)].

  Definition field_rule (t : node) (j : Z) : result recipe :=
    let! (D, C) := constructor_of t in
    let! a := present (item (arguments t) j) "no such field" in
    Ok [Pos (equal (New (Selector D C j) [Ref t]) a)].

  (** Adds to [r] the testers on the way from [part] to t. *)
  Fixpoint way (t part : node) (r : recipe) : result recipe :=
    let onward x r := if same_node x t then Ok r else way t x r in
    match part with
    | Node _ (Selector D C j) [x] _ _ _ => require_declared D C ;; onward x (Neg (test D C x) :: r)
    | Node _ Select [x; _] _ _ _ => onward x r
    | _ => refuse "a term is not a part of the other"
    end.

  Definition acyclic_rule (t part : node) : result recipe :=
    let! _ := constructors_of (sort_of t) in way t part [Neg (equal part t)].
End Rules.

Lemma Forall2_item {A B} (R : A -> B -> Prop) l m :
  Forall2 R l m -> forall j b, item m j = Some b -> exists a, item l j = Some a.
Proof. induction 1; cbn; intros j; [easy|]. destruct (j =? 0); eauto. Qed.

Section Soundness.
  Context (T : theory) (M : structure) (Hmodel : is_model M T) (g : arena) (Hg : sound_arena T g).
  Context (declared : list datatype) (Hdatatypes : has_datatypes M declared).
  Local Notation "⟦ n ⟧" := (value_of M n).
  Local Notation sound r := (ensures r (valid M g)).
  Local Notation is_part := (clos_trans _ (part_of M declared)).

  Lemma constructors_of_spec D : ensures (constructors_of declared D) (fun Cs => In (D, Cs) declared).
  Proof. next present_spec as [own Cs] [Hin <-%same_sort_eq]%find_some. exact Hin. Qed.

  Definition is_declared (D : sort) (C : constructor) : Prop := exists Cs, In (D, Cs) declared /\ In C Cs.

  Lemma constructor_at_spec D k : ensures (constructor_at declared D k) (is_declared D).
  Proof. next constructors_of_spec as Cs HCs. conclude present_spec as C HC%item_in. now exists Cs. Qed.

  Lemma require_declared_spec D C : ensures (require_declared declared D C) (fun _ => is_declared D C).
  Proof. next constructors_of_spec as Cs HCs. examine (in_dec constructor_eq_dec C Cs). now exists Cs. Qed.

  Lemma selects D C vs v j x : is_declared D C -> built_by M D C vs v -> item vs j = Some x -> selector M D C j v = x.
  Proof. intros (Cs & Hlaws%Hdatatypes & HC). now apply Hlaws. Qed.

  Lemma cases_sound t : known g t -> sound (cases_rule declared t).
  Proof.
    intros Ht. next constructors_of_spec as Cs Hlaws%Hdatatypes. rewrite map_long_map. split.
    - apply Forall_map, Forall_forall. intros C _. repeat (assumption || constructor).
    - destruct (generated _ _ _ _ Hlaws ⟦t⟧) as (C & vs & HC & Hbuilt); [now apply (known_value Hg)|].
      apply Exists_map, Exists_exists. exists C. split; [exact HC|]. apply holds_whether. eauto.
  Qed.

  Lemma exclusive_sound t k l : known g t -> sound (exclusive_rule declared t k l).
  Proof.
    intros Ht. unfold exclusive_rule, constructor_at. pose proof (constructors_of_spec (sort_of t)) as Hlaws.
    examine (constructors_of declared (sort_of t)) as [Cs|]. apply Hdatatypes in Hlaws. cbn [bind].
    next present_spec as B HB%item_in. next present_spec as C HC%item_in.
    examine (constructor_eq_dec B C) as [|Hdiffer].
    unfold test. unfold_recipe. apply NNPP. intros Hboth. apply Hboth. left. intros [us Hus]. apply Hboth. right. left.
    intros [vs Hvs]. apply Hdiffer. now apply (disjoint _ _ _ _ Hlaws B C us vs ⟦t⟧).
  Qed.

  Lemma selections_grounded D C t fs : known g t -> forall j, Forall (grounded g) (selections D C t j fs).
  Proof.
    intros Ht. induction fs as [|s fs IH]; intros j; constructor; [repeat (assumption || constructor)|apply IH].
  Qed.

  Lemma selections_values D C t vs fs : Forall2 (has_sort M) vs fs -> forall earlier,
    (forall j x, item (earlier ++ vs) j = Some x -> selector M D C j ⟦t⟧ = x) ->
    map (expr_value M) (selections D C t (size earlier) fs) = vs.
  Proof.
    induction 1 as [|v s vs fs _ _ IH]; intros earlier Hselects; [reflexivity|]. cbn [selections map]. f_equal.
    - apply Hselects, item_middle.
    - unfold Z.succ. rewrite <- (size_snoc earlier v). apply IH. now rewrite <- app_assoc.
  Qed.

  Lemma rebuild_sound t k : known g t -> sound (rebuild_rule declared t k).
  Proof.
    intros Ht. next constructor_at_spec as C HC. pose proof (selections_grounded (sort_of t) C t (field_sorts C) Ht 0).
    unfold test. unfold_recipe.
    destruct (classic (exists vs, built_by M (sort_of t) C vs ⟦t⟧)) as [[vs Hbuilt]|]; [right|]; left; [|assumption].
    change 0 with (size (@nil (value (object M)))). rewrite (selections_values _ _ _ vs); [apply Hbuilt..|].
    intros j x. now apply selects.
  Qed.

  Lemma argument_sorts n :
    known g n -> Forall2 (has_sort M) (map (value_of M) (arguments n)) (map sort_of (arguments n)).
  Proof.
    intros Hn. apply Forall2_maps. intros a Ha%(Forall_in (known_arguments Hg n Hn)). now apply (known_value Hg).
  Qed.

  (** Inverts the signature of an operator that is written out. *)
  Local Ltac by_signature Hsignature := inversion Hsignature; subst; try (cbn [In] in *; intuition discriminate).

  Lemma constructor_of_spec t : known g t ->
    ensures (constructor_of declared t) (fun '(D, C) =>
      is_declared D C /\ built_by M D C (map (value_of M) (arguments t)) ⟦t⟧).
  Proof.
    intros Ht. unfold constructor_of. pose proof (known_signature Hg t Ht) as Hsignature. rewrite (value_of_eq M t).
    examine (head t). next require_declared_spec as _ HC. split; [exact HC|]. split; [|reflexivity].
    replace (field_sorts C) with (map sort_of (arguments t)) by (by_signature Hsignature; congruence).
    now apply argument_sorts.
  Qed.

  Lemma test_sound t : known g t -> sound (test_rule declared t).
  Proof. intros Ht. next constructor_of_spec as [D C] [_ Hbuilt]. unfold test. unfold_recipe. eauto. Qed.

  Lemma field_sound t j : known g t -> sound (field_rule declared t j).
  Proof.
    intros Ht. next constructor_of_spec as [D C] [HC Hbuilt]. next present_spec as a Ha.
    pose proof (Forall_in (known_arguments Hg t Ht) a (item_in _ _ _ Ha)). unfold_recipe. left.
    apply (selects _ _ _ _ _ _ HC Hbuilt). now rewrite item_map, Ha.
  Qed.

  Lemma selector_part n D C j x : known g n -> head n = Selector D C j -> arguments n = [x] -> is_declared D C ->
    disjunct_true M (Neg (test D C x)) \/ part_of M declared ⟦n⟧ ⟦x⟧.
  Proof.
    intros Hsignature%(known_signature Hg) Hhead Harguments HC. rewrite (value_of_eq M n), Hhead, Harguments in *.
    destruct (classic (exists vs, built_by M D C vs ⟦x⟧)) as [[vs Hbuilt]|Hother];
      [right|left; now intros Htest%holds_whether].
    assert (exists s, item (field_sorts C) j = Some s) as [s Hs] by (by_signature Hsignature; eauto).
    destruct (Forall2_item _ _ _ (proj1 Hbuilt) j s Hs) as [v Hv]. cbn. rewrite (selects _ _ _ _ _ _ HC Hbuilt Hv).
    destruct HC as (Cs & HD & HC). eapply field_of; eauto using item_in.
  Qed.

  Lemma select_part n a i : known g n -> head n = Select -> arguments n = [a; i] -> part_of M declared ⟦n⟧ ⟦a⟧.
  Proof.
    intros Hn Hhead Harguments. pose proof (known_signature Hg n Hn) as Hsignature.
    pose proof (argument_sorts n Hn) as Hsorts. rewrite (value_of_eq M n), Hhead, Harguments in *.
    assert (exists X E, map sort_of [a; i] = [Array X E; X]) as (X & E & Hwanted)
      by (cbn [map] in *; by_signature Hsignature; eauto).
    rewrite Hwanted in Hsorts. inversion Hsorts as [|? ? ? ? Ha Hrest]. inversion Hrest.
    now apply (cell_of M declared X E).
  Qed.

  Lemma way_sound t : known g t -> forall part r, known g part -> Forall (fun d => grounded g (expr_of d)) r ->
    (is_part ⟦part⟧ ⟦t⟧ -> Exists (disjunct_true M) r) -> sound (way declared t part r).
  Proof.
    intros Ht. fix IH 1. intros part r Hpart Hr Hgoal. pose proof (known_arguments Hg part Hpart) as Hknown.
    pose proof (selector_part part) as Hselector. pose proof (select_part part) as Hselect.
    assert (Honward : forall x later, known g x -> Forall (fun d => grounded g (expr_of d)) later ->
              (Exists (disjunct_true M) later \/ incl r later /\ part_of M declared ⟦part⟧ ⟦x⟧) ->
              ((is_part ⟦x⟧ ⟦t⟧ -> Exists (disjunct_true M) later) -> sound (way declared t x later)) ->
              sound (if same_node x t then Ok later else way declared t x later)).
    { intros x later Hx Hlater Hstep Hrest. destruct (same_node x t) eqn:Hsame.
      - apply (same_node_eq T g) in Hsame as ->; try assumption. split; [exact Hlater|].
        destruct Hstep as [|[Hincl Hstep]]; [assumption|]. now apply (incl_Exists Hincl), Hgoal, t_step.
      - apply Hrest. intros Hbelow. destruct Hstep as [|[Hincl Hstep]]; [assumption|].
        apply (incl_Exists Hincl), Hgoal. eapply t_trans; [apply t_step|]; eassumption. }
    destruct part as [? o ns]. cbn [way head arguments] in *. examine o.
    - examine ns as [|x [|i [|]]]. apply Forall_inv in Hknown.
      apply Honward; [assumption..| |now apply IH]. right. split; [apply incl_refl|now apply (Hselect x i)].
    - examine ns as [|x [|]]. apply Forall_inv in Hknown. next require_declared_spec as _ HC.
      assert (Hlater : Forall (fun d => grounded g (expr_of d)) (Neg (test D C x) :: r))
        by repeat (assumption || constructor).
      apply Honward; [assumption..| |now apply IH].
      destruct (Hselector D C j x); auto using incl_tl, incl_refl.
  Qed.

  Lemma acyclic_sound t part : known g t -> known g part -> sound (acyclic_rule declared t part).
  Proof.
    intros Ht Hpart. next constructors_of_spec as Cs Hlaws%Hdatatypes.
    apply way_sound; [repeat (assumption || constructor)..|]. intros Hbelow. left. apply unequal_true. cbn.
    intros Hsame. rewrite Hsame in Hbelow. revert Hbelow. now apply (acyclic _ _ _ _ Hlaws), (known_value Hg).
  Qed.
End Soundness.
