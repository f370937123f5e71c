(** * The rules that tie a word to its number: [range], [inverse], [value], [convert], [compare] and [mask] *)

From Coq Require Import Morphisms.
From Maxdiff Require Export Notation.

Definition range_rule (t : node) (s upper : bool) : result recipe :=
  let! w := word_width t in
  Ok [Pos (if upper then at_most (to_int s t) (int (greatest s w)) else at_most (int (least s w)) (to_int s t))].

Definition inverse_rule (t : node) (s : bool) : result recipe :=
  let! w := word_width t in Ok [Pos (equal t (New (IntToWord w) [to_int s t]))].

(** The number of t is e less some multiple of 2^w, if that is in range. *)
Definition wrapped (t : node) (s : bool) (e : expr) (wraps : node) : result recipe :=
  let! w := word_width t in
  require (same_sort (sort_of wraps) Int) "the number of wraps is not an integer" ;;
  let r := minus e (times (int (pow2 w)) wraps) in
  Ok [Neg (at_most (int (least s w)) r); Neg (at_most r (int (greatest s w))); Pos (equal (to_int s t) r)].

(** An integer that is congruent to the numbers of [o] applied to [ns]. *)
Definition word_value (s : bool) (t : node) (o : word_op) (ns : list node) : result expr :=
  let n (a : node) := number s (width a) a in
  let u (a : node) := number false (width a) a in
  let sg (a : node) := number true (width a) a in
  let is_zero e := equal e (int 0) in
  let is_negative e := less e (int 0) in
  let less_common k (a b : node) := minus (plus (n a) (n b)) (times (int k) (to_int s (bv2 BvAnd a b))) in
  let remainder (sign a b : node) :=
    ite (is_zero (sg b)) (sg a)
      (ite (is_negative (sg sign)) (negated (modulo (negated (sg a)) (sg b))) (modulo (sg a) (sg b))) in
  match o, ns with
  | BvLiteral w _, [] => Ok (number s w t)
  | BvNeg, [a] => Ok (negated (n a))
  | BvNot, [a] => Ok (minus (int (-1)) (n a))
  | BvSub, [a; b] => Ok (minus (n a) (n b))
  | BvMul, [a; b] => Ok (times (n a) (n b))
  | Concat, [a; b] => Ok (plus (times (int (pow2 (width b))) (n a)) (u b))
  | Extract _ l, [a] => Ok (if l =? 0 then n a else div (n a) (int (pow2 l)))
  | ZeroExtend _, [a] => Ok (u a)
  | SignExtend _, [a] => Ok (sg a)
  | BvOr, [a; b] => Ok (less_common 1 a b)
  | BvXor, [a; b] => Ok (less_common 2 a b)
  | BvUdiv, [a; b] => Ok (ite (is_zero (u b)) (int (-1)) (div (u a) (u b)))
  | BvUrem, [a; b] => Ok (ite (is_zero (u b)) (u a) (modulo (u a) (u b)))
  | BvSdiv, [a; b] =>
      Ok (ite (is_zero (sg b)) (ite (is_negative (sg a)) (int 1) (int (-1)))
            (ite (is_negative (sg a)) (negated (div (negated (sg a)) (sg b))) (div (sg a) (sg b))))
  | BvSrem, [a; b] => Ok (remainder a a b)
  | BvSmod, [a; b] => Ok (remainder b a b)
  | _, _ => wrong_form
  end.

Definition value_of_word (s : bool) (t : node) : result expr :=
  match head t, arguments t with
  | IntToWord _, [a] => require (same_sort (sort_of a) Int) "a term has the wrong sort" ;; Ok (Ref a)
  | OnWords BvAdd, ns => Ok (New Add (map_long (fun a => number s (width a) a) ns))
  | OnWords o, ns => word_value s t o ns
  | _, _ => wrong_form
  end.

Definition value_rule (t : node) (s : bool) (wraps : node) : result recipe :=
  let! e := value_of_word s t in wrapped t s e wraps.

Definition convert_rule (t : node) (s : bool) (wraps : node) : result recipe :=
  let! _ := word_width t in wrapped t s (to_int (negb s) t) wraps.

(** A formula over integers that is equivalent to [o] applied to [ns]. *)
Definition word_condition (o : word_op) (ns : list node) : result expr :=
  let u (a : node) := number false (width a) a in
  let s (a : node) := number true (width a) a in
  let above (a : node) e := less (int (greatest false (width a))) e in
  let out (a : node) e := New Or [less e (int (least true (width a))); less (int (greatest true (width a))) e] in
  let is_least (a : node) := equal (s a) (int (least true (width a))) in
  match o, ns with
  | (BvUlt | BvUsubo), [a; b] | BvUgt, [b; a] => Ok (less (u a) (u b))
  | BvUle, [a; b] | BvUge, [b; a] => Ok (at_most (u a) (u b))
  | BvSlt, [a; b] | BvSgt, [b; a] => Ok (less (s a) (s b))
  | BvSle, [a; b] | BvSge, [b; a] => Ok (at_most (s a) (s b))
  | BvUaddo, [a; b] => Ok (above a (plus (u a) (u b)))
  | BvUmulo, [a; b] => Ok (above a (times (u a) (u b)))
  | BvSaddo, [a; b] => Ok (out a (plus (s a) (s b)))
  | BvSsubo, [a; b] => Ok (out a (minus (s a) (s b)))
  | BvSmulo, [a; b] => Ok (out a (times (s a) (s b)))
  | BvNego, [a] => Ok (is_least a)
  | BvSdivo, [a; b] => Ok (New And [is_least a; equal (s b) (int (-1))])
  | _, _ => wrong_form
  end.

Definition condition (s : bool) (t : node) : result expr :=
  match head t, arguments t with
  | Equal, [a; b] =>
      let! w := word_width a in
      require (width b =? w) "a term has the wrong sort" ;; Ok (equal (number s w a) (number s w b))
  | OnWords o, ns => word_condition o ns
  | _, _ => wrong_form
  end.

Definition compare_rule (t : node) (s is_true : bool) : result recipe :=
  let! F := condition s t in Ok (if is_true then [Neg t; Pos F] else [Pos t; Neg F]).

Definition mask_rule (t : node) (k : Z) : result recipe :=
  match head t, arguments t with
  | OnWords BvAnd, [a; b] =>
      let w := width a in
      let u e := number false w e in
      if k =? 0 then Ok [Pos (at_most (u t) (u a))]
      else if k =? 1 then Ok [Pos (at_most (u t) (u b))]
      else if k =? 2 then Ok [Pos (at_most (plus (u a) (u b)) (plus (u t) (int (greatest false w))))]
      else refuse "the rule has no clause with this number"
  | _, _ => wrong_form
  end.

#[local] Existing Instances eqm_setoid Zplus_eqm Zminus_eqm Zmult_eqm Zopp_eqm.

Section Soundness.
  Context (T : theory) (M : structure) (Hmodel : is_model M T) (g : arena) (Hg : sound_arena T g).
  Local Notation sound r := (ensures r (valid M g)).
  Local Notation width_spec := (word_width_spec T M Hmodel g Hg).

  Lemma range_sound t s upper : known g t -> sound (range_rule t s upper).
  Proof.
    intros Ht. next width_spec as w (-> & Hw & Hword & Hfits). pose proof (read_range s _ _ Hw Hfits).
    destruct upper; decide_recipe; destruct s; lia.
  Qed.

  Lemma inverse_sound t s : known g t -> sound (inverse_rule t s).
  Proof.
    intros Ht. next width_spec as w (-> & Hw & Hword & Hfits). decide_recipe. now rewrite read_mod, !Z.eqb_refl.
  Qed.

  (** The expression denotes an integer that is congruent to the word [t]. *)
  Definition congruent (t : node) (e : expr) : Prop :=
    exists w x z, is_word M g t w (x mod 2 ^ w) /\ is_int M g e z /\ eqm (2 ^ w) z x.

  Lemma wrapped_sound t s e wraps : known g t -> known g wraps -> congruent t e -> sound (wrapped t s e wraps).
  Proof.
    intros Ht Hwraps (v & x & z & [_ Hvalue] & He & Hcongruent). next width_spec as w (-> & Hw & Hword & Hfits).
    required [k Hk]%same_sort_eq%(int_node T M Hmodel g Hg _ Hwraps).
    rewrite (proj2 Hword) in Hvalue. injection Hvalue as <- Hx. decide_recipe.
    assert (Hresidue : (z - 2 ^ width t * k) mod 2 ^ width t = unsigned M t).
    { replace (z - _) with (z + - k * 2 ^ width t) by ring. now rewrite Z_mod_plus_full, Hx. }
    pose proof (read_unique s _ _ _ Hw Hfits Hresidue) as Hunique. clear - Hunique. destruct s; lia.
  Qed.

  Lemma convert_sound t s wraps : known g t -> known g wraps -> sound (convert_rule t s wraps).
  Proof.
    intros Ht Hwraps. next width_spec as w (_ & _ & Hword & Hfits). apply wrapped_sound; try assumption.
    exists (width t), (unsigned M t). eexists. rewrite Z.mod_small by exact Hfits.
    split; [exact Hword|]. split; [evaluate|apply read_congruent].
  Qed.

  Lemma concat_congruent s w v x y : 0 < w -> 0 < v -> eqm (2 ^ (w + v)) (2 ^ v * read s w x + y) (joined x v y).
  Proof.
    intros Hw Hv. destruct (read_multiple s w x) as [k ->]. unfold eqm, joined.
    rewrite <- (Z_mod_plus_full (x * 2 ^ v + y) k), Z.pow_add_r by lia. f_equal. ring.
  Qed.

  Lemma extract_congruent s w x h l :
    0 <= l <= h -> h < w -> fits w x -> eqm (2 ^ (h - l + 1)) (read s w x / 2 ^ l) (x / 2 ^ l).
  Proof. apply field_of_read. Qed.

  Lemma word_value_sound s t o :
    known g t -> head t = OnWords o -> ensures (word_value s t o (arguments t)) (congruent t).
  Proof.
    intros Ht Hhead. destruct (word_application T M Hmodel g Hg t o Ht Hhead) as (Hwords & Hsignature & Hvalue).
    examine o; examine Hwords as [|a ? (Hw & Ha & Hx) [|b ? (Hv & Hb & Hy) [|]]];
      specialize_application Hsignature Hvalue; cbn [word_value ensures];
      try match goal with |- context [if ?l =? 0 then _ else _] => destruct (Z.eqb_spec l 0) as [Hlow|] end;
      rewrite ?Hsame, ?pow2_eq; (eexists _, _, _; split; [exact Hvalue|]; split; [evaluate|]);
      rewrite ?read_congruent; cbn [read]; rewrite ?Zmod_eqm; try reflexivity.
    - (* concat *) now apply concat_congruent.
    - (* extract from bit 0 *) rewrite <- (Z.div_1_r (read _ _ _)). subst l.
      apply (extract_congruent _ _ _ _ 0); (assumption || lia).
    - (* extract *) pose proof (pow2_positive l). unfold euclid.
      destruct (Z.eqb_spec (2 ^ l) 0), (Z.ltb_spec 0 (2 ^ l)); try lia. apply extract_congruent; (assumption || lia).
    - (* not *) unfold eqm, Z.lnot. f_equal. lia.
    - (* udiv *) unfold eqm, euclid, fits in *.
      destruct (Z.eqb_spec (unsigned M b) 0), (Z.ltb_spec 0 (unsigned M b)); reflexivity || lia.
    - (* urem *) unfold eqm, euclid, fits in *. f_equal.
      destruct (Z.eqb_spec (unsigned M b) 0), (Z.ltb_spec 0 (unsigned M b)); try lia. now rewrite Z.mod_eq.
    - (* sdiv *) destruct (Z.eqb_spec (signed (width a) (unsigned M b)) 0); now rewrite ?quot_by_sign.
    - (* srem *) destruct (Z.eqb_spec (signed (width a) (unsigned M b)) 0); now rewrite ?rem_by_sign.
    - (* smod *) destruct (Z.eqb_spec (signed (width a) (unsigned M b)) 0); now rewrite ?mod_by_sign.
    - (* or *) now rewrite lor_sum, Z.mul_1_l.
    - (* xor *) now rewrite lxor_sum.
  Qed.

  Lemma sum_congruent s w ns : Forall (word_node M g) ns -> forallb (Z.eqb w) (map width ns) = true ->
    exists zs, Forall2 (is_int M g) (map (fun a => number s (width a) a) ns) zs /\
               eqm (2 ^ w) (fold_right Z.add 0 zs) (fold_right Z.add 0 (map (unsigned M) ns)).
  Proof.
    induction 1 as [|a ns (_ & Ha & _) _ IH]; cbn [map forallb]; [now exists []|].
    intros [->%Z.eqb_eq (zs & Hzs & Hsum)%IH]%andb_prop. exists (read s (width a) (unsigned M a) :: zs).
    split; [constructor; [evaluate|exact Hzs]|]. cbn [fold_right]. now rewrite Hsum, read_congruent.
  Qed.

  Lemma add_sound s t : known g t -> head t = OnWords BvAdd ->
    congruent t (New Add (map_long (fun a => number s (width a) a) (arguments t))).
  Proof.
    intros Ht Hhead. destruct (word_application T M Hmodel g Hg t _ Ht Hhead) as (Hwords & Hsignature & Hvalue).
    destruct (arguments t) as [|a [|b rest]]; try now destruct Hsignature. specialize_application Hsignature Hvalue.
    destruct (sum_congruent s (width a) _ Hwords) as (zs & Hzs & Hsum); [cbn [map forallb]; now rewrite Z.eqb_refl|].
    rewrite map_long_map. eexists _, _, _. split; [exact Hvalue|]. split; [apply sum_is, Hzs|]. now rewrite map_map.
  Qed.

  Lemma value_sound t s wraps : known g t -> known g wraps -> sound (value_rule t s wraps).
  Proof.
    intros Ht Hwraps. apply ensures_bind with (P := congruent t); [|intros e; now apply wrapped_sound].
    unfold value_of_word. pose proof (value_of_eq M t) as Hvalue. destruct (head t) as [] eqn:Hhead; try exact I.
    - pose proof (word_value_sound s t o Ht Hhead) as Hothers. destruct o; try exact Hothers. now apply add_sound.
    - examine (known_arguments Hg t Ht) as [|a ? Ha [|]]. required [z Hz]%same_sort_eq%(int_node T M Hmodel g Hg _ Ha).
      eexists _, z, z. split; [split; [now constructor|]|now split]. destruct Hz as [_ Hz]. cbn in Hz |- *.
      rewrite Hvalue. cbn. rewrite Hz. cbn. now rewrite floor_IZR.
  Qed.

  Definition equivalent (t : node) (F : expr) : Prop := exists b, is_bool M g t b /\ is_bool M g F b.

  Lemma word_condition_sound t o :
    known g t -> head t = OnWords o -> ensures (word_condition o (arguments t)) (equivalent t).
  Proof.
    intros Ht Hhead. destruct (word_application T M Hmodel g Hg t o Ht Hhead) as (Hwords & _ & Hvalue).
    examine o; examine Hwords as [|a ? (_ & Ha & _) [|b ? (_ & Hb & _) [|]]];
      cbn [word_condition ensures least greatest]; unfold greatest; rewrite ?pow2_eq;
      (eexists; split; [|evaluate]); exact Hvalue.
  Qed.

  Lemma condition_sound s t : known g t -> ensures (condition s t) (equivalent t).
  Proof.
    intros Ht. unfold condition. pose proof (value_of_eq M t) as Hvalue. destruct (head t) eqn:Hhead; try exact I.
    2: now apply word_condition_sound.
    examine (known_arguments Hg t Ht) as [|a ? Hleft [|b ? Hright [|]]]. next width_spec as w (-> & Hw & Ha & Hx).
    required Hsame%Z.eqb_eq. destruct (word_node_intro T M Hmodel g Hg b Hright) as (_ & Hb & Hy); [lia|].
    rewrite Hsame in *.
    eexists. split; [|evaluate]. split; [now constructor|]. destruct Ha as [_ Ha], Hb as [_ Hb]. cbn [expr_value] in *.
    rewrite Hvalue. cbn [map meaning]. rewrite Ha, Hb. apply whether_bool. rewrite Z.eqb_eq. split; [congruence|].
    intros Hread. now rewrite <- (read_mod s _ _ Hx), Hread, read_mod.
  Qed.

  Lemma compare_sound t s is_true : known g t -> sound (compare_rule t s is_true).
  Proof. intros Ht. next condition_sound as F (b & Hterm & HF). destruct is_true; decide_recipe; now destruct b. Qed.

  Lemma mask_sound t k : known g t -> sound (mask_rule t k).
  Proof.
    intros Ht. unfold mask_rule. destruct (head t) eqn:Hhead; try exact I.
    destruct (word_application T M Hmodel g Hg t o Ht Hhead) as (Hwords & Hsignature & Hvalue).
    examine o. examine Hwords as [|a ? (Hw & Ha & Hx) [|b ? (_ & Hb & Hy) [|]]].
    specialize_application Hsignature Hvalue.
    pose proof (land_bounds _ _ _ Hw Hx Hy) as Hbounds. cbv zeta in Hbounds |- *.
    destruct (k =? 0); [|destruct (k =? 1); [|examine (k =? 2)]]; decide_recipe; cbn [read]; lia.
  Qed.
End Soundness.
