(** * Linear arithmetic: a weighted sum of inequalities that is a false statement about a number *)

From Coq Require Import Classical.
From Maxdiff Require Export Clauses Linear.

(** [smaller < larger] or [smaller <= larger] *)
Record bound := Bound { smaller : node; larger : node; is_strict : bool }.

(** [form < 0] or [form <= 0] *)
Definition inequality : Type := form * bool.

(** The bound that follows from a fact, and its weight. A coefficient's sign orients an equality. *)
Definition weigh (fact : literal) (k : Q) : result (bound * Q) :=
  let at_most x y := Ok (if polarity fact then Bound x y false else Bound y x true, k) in
  let below x y := Ok (if polarity fact then Bound x y true else Bound y x false, k) in
  match head (atom fact), arguments (atom fact) with
  | LessEq, [x; y] | GreaterEq, [y; x] => at_most x y
  | Less, [x; y] | Greater, [y; x] => below x y
  | Equal, [x; y] =>
      require (polarity fact && is_numeric (sort_of x)) "a literal does not deny a comparison" ;;
      Ok (if is_positive k then (Bound x y false, k) else (Bound y x false, (- k)%Q))
  | _, _ => refuse "a literal does not deny a comparison"
  end.

(** The greatest number of which both are whole multiples. *)
Definition qgcd (a b : Q) : Q :=
  let (x, y) := (Zpos (Qden a), Zpos (Qden b)) in Z.gcd (Qnum a) (Qnum b) # Z.to_pos (x / Z.gcd x y * y).

(** If all leaves are integers they add up to a multiple of [g], so the constant can be rounded up to one. That [g]
    divides their coefficients is tested, which is shorter than proving it. *)
Definition tighten (f : form) (strict : bool) : inequality :=
  let g := fold_left (fun g m => qgcd g (snd m)) (leaves f) 0%Q in
  if is_positive g && forallb (fun m => same_sort (sort_of (fst m)) Int && is_whole (qdiv (snd m) g)) (leaves f) then
    let ratio := qdiv (offset f) g in
    let multiple := if strict then Qfloor ratio + 1 else - Qfloor (- ratio) in
    (Form (qmul (inject_Z multiple) g) (leaves f), false)
  else (f, strict).

(** The inequality of each bound so far, since a proof uses the same ones again and again. *)
Definition cache : Type := table (bound * inequality).

Definition same_bound (b c : bound) : bool :=
  same_node (smaller b) (smaller c) && same_node (larger b) (larger c) && Bool.eqb (is_strict b) (is_strict c).

Definition inequality_of (c : cache) (b : bound) : result (cache * inequality) :=
  let hash := mix (id (smaller b)) (id (larger b)) in
  match seek hash (fun entry => same_bound (fst entry) b) c with
  | Some (_, found) => Ok (c, found)
  | None =>
      let! f := linear_form (difference (smaller b) (larger b)) in
      let new := tighten f (is_strict b) in Ok (remember hash (b, new) c, new)
  end.

Record running_sum := Sum { sum_offset : Q; sum_leaves : weights; sum_strict : bool }.

Definition scale (w : Q) (ms : list monomial) : list monomial := map_long (fun m => (fst m, qmul w (snd m))) ms.

Definition add_inequality (s : running_sum) (w : Q) '((f, strict) : inequality) : running_sum :=
  Sum (qadd (sum_offset s) (qmul w (offset f))) (fold_left add_weight (scale w (leaves f)) (sum_leaves s))
    (sum_strict s || strict).

(** A formula, whether the clause has it or its negation, and a coefficient. *)
Definition farkas_entry : Type := node * bool * Q.

Definition add_entry '((c, s) : cache * running_sum) '((n, sign, k) : farkas_entry) : result (cache * running_sum) :=
  let! (b, w) := weigh (negate (strip n sign)) k in
  require (is_positive w) "a coefficient is not positive" ;;
  let! (c, found) := inequality_of c b in
  Ok (c, add_inequality s w found).

Definition disjunct_of '((n, sign, _) : farkas_entry) : disjunct := if sign then Pos n else Neg n.

Definition cancels (ws : weights) : bool := fold_values (fun m rest => is_zero (snd m) && rest) ws true.

Definition farkas_rule (c : cache) (es : list farkas_entry) : result (cache * recipe) :=
  let! (c, s) := fold add_entry es (c, Sum 0 Leaf false) in
  require (cancels (sum_leaves s)) "a leaf does not cancel in the sum" ;;
  require (is_positive (sum_offset s) || sum_strict s && is_zero (sum_offset s)) "the sum is no contradiction" ;;
  Ok (c, map_long disjunct_of es).

Section Soundness.
  Context (T : theory) (M : structure) (Hmodel : is_model M T) (g : arena) (Hg : sound_arena T g).
  Local Open Scope R_scope.

  Definition under_zero (strict : bool) (r : R) : Prop := if strict then r < 0 else r <= 0.

  Definition bound_holds (b : bound) : Prop :=
    under_zero (is_strict b) (number_of M (smaller b) - number_of M (larger b)).
  Definition known_bound (b : bound) : Prop := known g (smaller b) /\ known g (larger b).

  Definition follows (premise : Prop) '((f, strict) : inequality) : Prop :=
    over_known g (leaves f) /\ (premise -> under_zero strict (form_value M f)).

  Definition sound_cache : cache -> Prop :=
    all_stored (fun '(b, found) => known_bound b /\ follows (bound_holds b) found).

  Lemma weigh_sound fact k : known g (atom fact) ->
    ensures (weigh fact k) (fun '(b, _) => known_bound b /\ (literal_true M fact -> bound_holds b)).
  Proof.
    intros Hknown%(known_arguments Hg). unfold weigh, literal_true, known_bound, bound_holds, number_of.
    rewrite value_of_eq.
    examine (head (atom fact)); examine Hknown as [|x ? Hx [|y ? Hy [|]]].
    1: required [-> _]%andb_prop; destruct (is_positive k); cbn; rewrite holds_whether; (split; [easy|]);
      unfold value_of; intros ->; lra.
    all: destruct (polarity fact); cbn; rewrite holds_whether; (split; [easy|unfold value_of; lra]).
  Qed.

  Lemma whole_multiple d ms : 0 < Q2R d -> over_known g ms ->
    forallb (fun m => same_sort (sort_of (fst m)) Int && is_whole (qdiv (snd m) d)) ms = true ->
      integer (total M ms / Q2R d).
  Proof.
    intros Hd. induction 1 as [|[n w] ms Hn _ IH]; cbn [forallb total fst snd]; [exists 0%Z; field; lra|].
    intros [[Hint%same_sort_eq Hwhole%is_whole_integer]%andb_prop Hrest%IH]%andb_prop.
    rewrite qdiv_value in Hwhole by lra.
    apply (known_value Hg M _ Hmodel) in Hn. cbn [fst] in Hn. rewrite Hint in Hn. apply int_value in Hn.
    replace (_ / Q2R d) with (Q2R w / Q2R d * number_of M n + total M ms / Q2R d) by (field; lra). auto with integers.
  Qed.

  Lemma round_up (strict : bool) m r : integer m -> under_zero strict (r + m) ->
    IZR (if strict then Int_part r + 1 else - Int_part (- r)) + m <= 0.
  Proof.
    intros Hm. destruct strict; cbn; intros Hunder.
    - pose proof (floor_bounds r). rewrite plus_IZR.
      enough (IZR (Int_part r) + 1 <= - m) by lra. apply integer_gap; [auto with integers..|lra].
    - pose proof (floor_bounds (- r)). rewrite opp_IZR.
      enough (m + 1 <= IZR (Int_part (- r)) + 1) by lra. apply integer_gap; [auto with integers..|lra].
  Qed.

  Lemma tighten_sound f strict :
    over_known g (leaves f) -> follows (under_zero strict (form_value M f)) (tighten f strict).
  Proof.
    intros Hleaves. unfold tighten. generalize (fold_left (fun d (m : node * Q) => qgcd d (snd m)) (leaves f) 0%Q) as d.
    intros d.
    destruct (is_positive_spec d) as [Hd|]; [|easy]. destruct (forallb _ _) eqn:Hwhole; [|easy].
    apply whole_multiple in Hwhole; try assumption. split; [exact Hleaves|]. unfold form_value. cbn [offset leaves].
    rewrite qmul_value, inject_value, !floor_value, Q2R_opp, qdiv_value by lra. intros Hunder.
    assert (Hsum : total M (leaves f) = total M (leaves f) / Q2R d * Q2R d) by (field; lra).
    assert (Hoffset : Q2R (offset f) = Q2R (offset f) / Q2R d * Q2R d) by (field; lra).
    revert Hwhole Hsum Hoffset. generalize (total M (leaves f) / Q2R d) as m, (Q2R (offset f) / Q2R d) as r.
    intros m r Hm Hsum Hoffset.
    assert (Hscaled : under_zero strict (r + m)) by (destruct strict; cbn in *; nra).
    apply (round_up strict m r Hm) in Hscaled. cbn [under_zero]. nra.
  Qed.

  Lemma inequality_of_sound c b : sound_cache c -> known_bound b ->
    ensures (inequality_of c b) (fun '(c, found) => sound_cache c /\ follows (bound_holds b) found).
  Proof.
    intros Hc [Hsmaller Hlarger]. unfold inequality_of. destruct (seek _ _ _) as [[old found]|] eqn:Hseek.
    - apply (seek_spec _ _ _ _ _ Hc) in Hseek as [[[Hx Hy] Hfollows] Hsame]. split; [exact Hc|].
      apply andb_prop in Hsame as [[Hleft Hright]%andb_prop Hstrict%Bool.eqb_prop]. cbn [fst] in *.
      apply (same_node_eq T g) in Hleft, Hright; try assumption. unfold bound_holds in *.
      now rewrite <- Hleft, <- Hright, <- Hstrict.
    - next (linear_form_spec T M g Hg _ (difference_known g _ _ Hsmaller Hlarger)) as f [Hleaves Hvalue].
      pose proof (tighten_sound f (is_strict b) Hleaves) as Hfollows. rewrite Hvalue, difference_total in Hfollows.
      split; [now apply remember_spec|exact Hfollows].
  Qed.

  Definition sum_holds (s : running_sum) : Prop :=
    under_zero (sum_strict s) (Q2R (sum_offset s) + weights_total M (sum_leaves s)).

  Lemma scale_total w ms : total M (scale w ms) = Q2R w * total M ms.
  Proof.
    unfold scale. rewrite map_long_map.
    induction ms as [|[n k] ms IH]; cbn [map total fst snd]; rewrite ?IH, ?qmul_value; ring.
  Qed.

  Lemma add_inequality_sound s w found premise : sound_weights g (sum_leaves s) -> 0 < Q2R w -> follows premise found ->
    sound_weights g (sum_leaves (add_inequality s w found)) /\
      (premise -> sum_holds s -> sum_holds (add_inequality s w found)).
  Proof.
    destruct found as [f strict]. intros Hs Hw [Hleaves Hunder].
    destruct (add_weights_spec T M g Hg (scale w (leaves f))) with (2 := Hs) as [Hsound Htotal].
    { unfold scale. rewrite map_long_map. now apply Forall_map. }
    split; [exact Hsound|]. intros Hform%Hunder. unfold sum_holds, form_value in *.
    cbn [add_inequality sum_strict sum_offset sum_leaves].
    rewrite Htotal, scale_total, qadd_value, qmul_value. destruct (sum_strict s), strict; cbn in Hform |- *; nra.
  Qed.

  (** Either a literal so far is true, or the sum of their negations is. *)
  Definition summed (done : list farkas_entry) '((c, s) : cache * running_sum) : Prop :=
    sound_cache c /\ sound_weights g (sum_leaves s) /\ (Exists (disjunct_true M) (map disjunct_of done) \/ sum_holds s).

  Lemma add_entry_sound done state e :
    known g (fst (fst e)) -> summed done state -> ensures (add_entry state e) (summed (done ++ [e])).
  Proof.
    destruct state as [c s], e as [[n sign] k]. intros Hn (Hc & Hs & Hsofar).
    destruct (strip_spec T M g Hg n sign Hn) as [Hatom Hstrip].
    next (weigh_sound (negate (strip n sign))) as [b w] [Hb Hfact]. rewrite negate_true, Hstrip in Hfact.
    required Hw. destruct (is_positive_spec w) as [Hpositive|]; [|easy].
    next inequality_of_sound as [later found] [Hlater Hfound].
    destruct (add_inequality_sound s w found _ Hs Hpositive Hfound) as [Hweights Hsum]. do 2 (split; [assumption|]).
    rewrite map_app, Exists_app. cbn [map]. rewrite Exists_cons.
    assert (disjunct_true M (disjunct_of (n, sign, k)) <-> has_sign M sign (value_of M n)) as -> by now destruct sign.
    destruct (classic (has_sign M sign (value_of M n))); tauto.
  Qed.

  Lemma cancels_total ws : cancels ws = true -> weights_total M ws = 0.
  Proof.
    unfold cancels, weights_total. rewrite fold_values_entries.
    induction (entries ws) as [|[k [n w]] rest IH]; cbn [map snd fold_right total]; [easy|].
    destruct (is_zero_spec w) as [->|]; [|easy]. intros ->%IH. ring.
  Qed.

  Lemma farkas_sound c es : sound_cache c -> Forall (fun e => known g (fst (fst e))) es ->
    ensures (farkas_rule c es) (fun '(c, r) => sound_cache c /\ valid M g r).
  Proof.
    intros Hc Hes. eapply ensures_bind.
    - apply fold_spec with (invariant := summed).
      + do 2 (split; [easy|]). right. unfold sum_holds. cbn [sum_offset]. rewrite zero_value. cbn. lra.
      + intros done e rest state ->. apply add_entry_sound, (Forall_in Hes), in_elt.
    - intros [later s] (Hlater & _ & Hsum). required Hcancels%cancels_total. required Habsurd.
      split; [exact Hlater|]. rewrite map_long_map. split.
      + apply Forall_map. revert Hes. apply Forall_impl. intros [[n []] k]; now constructor.
      + destruct Hsum as [|Hholds]; [assumption|exfalso]. unfold sum_holds in Hholds. rewrite Hcancels in Hholds.
        destruct (sum_strict s), (is_positive_spec (sum_offset s)), (is_zero_spec (sum_offset s)); cbn in Hholds;
          easy || lra.
  Qed.
End Soundness.
