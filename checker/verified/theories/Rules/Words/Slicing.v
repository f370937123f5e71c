(** * The rules that take a word apart: [expand], [split] and [slice] *)

From Maxdiff Require Export Notation.

Definition rotation (a : node) (k : Z) : expr :=
  let w := width a in if k =? 0 then Ref a else bv2 Concat (slice w a (w - 1 - k) 0) (slice w a (w - 1) (w - k)).

(** A shift of a by the number k, which is not 0 *)
Definition shift (o : word_op) (a : node) (k : Z) : expr :=
  let w := width a in
  match o, k <? w with
  | BvShl, true => bv2 Concat (slice w a (w - 1 - k) 0) (word_literal k 0)
  | BvLshr, true => bv1 (ZeroExtend k) (slice w a (w - 1) k)
  | BvAshr, true => bv1 (SignExtend k) (slice w a (w - 1) k)
  | BvAshr, false => bv1 (SignExtend (w - 1)) (slice w a (w - 1) (w - 1))
  | _, _ => word_literal w 0
  end.

Definition expand_shift (t : node) (o : word_op) (a b : node) : recipe :=
  let w := width a in
  match literal_value b with
  | Some k => [Pos (equal t (if k =? 0 then Ref a else shift o a k))]
  | None => [Pos (less (to_int false b) (int w)); Pos (equal t (bv2 o a (word_literal w w)))]
  end.

Definition expand_rule (t : node) : result recipe :=
  let is x := Ok [Pos (equal t x)] in
  match head t, arguments t with
  | OnWords BvNand, [a; b] => is (bv1 BvNot (bv2 BvAnd a b))
  | OnWords BvNor, [a; b] => is (bv1 BvNot (bv2 BvOr a b))
  | OnWords BvXnor, [a; b] => is (bv1 BvNot (bv2 BvXor a b))
  | OnWords BvComp, [a; b] => is (ite (equal a b) (word_literal 1 1) (word_literal 1 0))
  | OnWords (Repeat n), [a] => is (if n =? 1 then Ref a else bv2 Concat (bv1 (Repeat (n - 1)) a) a)
  | OnWords (RotateLeft n), [a] => is (rotation a (n mod width a))
  | OnWords (RotateRight n), [a] => is (rotation a ((- n) mod width a))
  | OnWords ((BvShl | BvLshr | BvAshr) as o), [a; b] => Ok (expand_shift t o a b)
  | _, _ => wrong_form
  end.

(** The summands for the bits of t from c on *)
Fixpoint summands (t : node) (s : bool) (c : Z) (cuts : list Z) : result (list expr) :=
  let w := width t in
  let summand s h := times (int (pow2 c)) (number s (h - c + 1) (slice w t h c)) in
  match cuts with
  | [] => Ok [summand s (w - 1)]
  | cut :: later =>
      require ((c <? cut) && (cut <? w)) "the cuts do not ascend within the word" ;;
      let! rest := summands t s cut later in Ok (summand false (cut - 1) :: rest)
  end.

Definition split_rule (t : node) (s : bool) (cuts : list Z) : result recipe :=
  let! _ := word_width t in
  require (if cuts then false else true) "there is no cut" ;;
  let! es := summands t s 0 cuts in Ok [Pos (equal (to_int s t) (New Add es))].

(** Bits h to l of [o] applied to [ns] *)
Definition slice_of_application (o : word_op) (ns : list node) (h l : Z) : result expr :=
  let part (a : node) h l := slice (width a) a h l in
  let by_side (v : Z) (low high : unit -> expr) :=
    if h <? v then Ok (low tt) else if v <=? l then Ok (high tt) else refuse "the slice spans two parts" in
  match o, ns with
  | Extract _ j, [a] => Ok (part a (h + j) (l + j))
  | Concat, [a; b] => by_side (width b) (fun _ => part b h l) (fun _ => part a (h - width b) (l - width b))
  | ZeroExtend _, [a] => by_side (width a) (fun _ => part a h l) (fun _ => word_literal (h - l + 1) 0)
  | SignExtend _, [a] =>
      by_side (width a) (fun _ => part a h l) (fun _ => bv1 (SignExtend (h - l)) (part a (width a - 1) (width a - 1)))
  | BvNot, [a] => Ok (bv1 BvNot (part a h l))
  | (BvAnd | BvOr | BvXor), [a; b] => Ok (bv2 o (part a h l) (part b h l))
  | _, _ => wrong_form
  end.

Definition slice_rule (t : node) : result recipe :=
  match head t, arguments t with
  | OnWords (Extract h l), [y] =>
      let! x :=
        if (l =? 0) && (h =? width y - 1) || if literal_value y then true else false then Ok (slice (width y) y h l)
        else match head y with OnWords o => slice_of_application o (arguments y) h l | _ => wrong_form end in
      Ok [Pos (equal t x)]
  | _, _ => wrong_form
  end.

Section Soundness.
  Context (T : theory) (M : structure) (Hmodel : is_model M T) (g : arena) (Hg : sound_arena T g).
  Local Notation sound r := (ensures r (valid M g)).
  Local Notation application := (word_application T M Hmodel g Hg).

  (** Proves that an expression denotes a given word. *)
  Lemma same_word e w v x y : is_word M g e v y -> v = w -> y = x -> is_word M g e w x.
  Proof. now intros He <- <-. Qed.

  Local Ltac by_bits := eapply same_word; [evaluate|lia|bitwise].

  Lemma equation (t e : expr) w x : is_word M g t w x -> is_word M g e w x -> valid M g [Pos (equal t e)].
  Proof. intros Ht He. now apply (equal_words_valid M g _ _ _ _ _ _ Ht He). Qed.

  Lemma rotation_is a k : word_node M g a -> 0 <= k < width a ->
    is_word M g (rotation a k) (width a) (rotated (width a) (unsigned M a) k mod 2 ^ width a).
  Proof. intros (Hw & Ha & Hx) Hk. unfold rotation, rotated. destruct (Z.eqb_spec k 0); by_bits. Qed.

  Definition shifted (o : word_op) (w x k : Z) : Z :=
    (match o with BvShl => x * 2 ^ k | BvLshr => x / 2 ^ k | _ => signed w x / 2 ^ k end) mod 2 ^ w.

  Lemma shift_is o a k : In o [BvShl; BvLshr; BvAshr] -> word_node M g a -> 0 <= k ->
    is_word M g (if k =? 0 then Ref a else shift o a k) (width a) (shifted o (width a) (unsigned M a) k).
  Proof.
    intros Hop (Hw & Ha & Hx) Hk. unfold shift, shifted.
    destruct Hop as [<-|[<-|[<-|[]]]]; (destruct (Z.eqb_spec k 0); [|destruct (Z.ltb_spec k (width a))]); by_bits.
  Qed.

  Lemma shift_saturates o w x k : 0 < w <= k -> fits w x -> shifted o w x k = shifted o w x w.
  Proof.
    intros Hk Hx. unfold shifted.
    assert ((x * 2 ^ k) mod 2 ^ w = (x * 2 ^ w) mod 2 ^ w) by bitwise.
    assert ((x / 2 ^ k) mod 2 ^ w = (x / 2 ^ w) mod 2 ^ w) by bitwise.
    assert ((signed w x / 2 ^ k) mod 2 ^ w = (signed w x / 2 ^ w) mod 2 ^ w) by bitwise.
    now destruct o.
  Qed.

  Lemma expand_shift_sound (t a b : node) o y : In o [BvShl; BvLshr; BvAshr] -> word_node M g a ->
    is_word M g b (width a) y -> fits (width a) y -> is_word M g t (width a) (shifted o (width a) (unsigned M a) y) ->
    valid M g (expand_shift t o a b).
  Proof.
    intros Hop Hnode Hb Hy Ht. unfold expand_shift. destruct (literal_value b) as [k|] eqn:Hk.
    - apply (literal_value_spec _ _ _ _ _ _ Hb) in Hk as ->.
      apply (equation _ _ _ _ Ht), shift_is; [assumption..|apply Hy].
    - destruct Hnode as (Hw & Ha & Hx).
      assert (Hfull : is_word M g (bv2 o a (word_literal (width a) (width a)))
                        (width a) (shifted o (width a) (unsigned M a) (width a))).
      { assert (Hsmall : width a mod 2 ^ width a = width a) by (apply Z.mod_small; split; [|apply Z.pow_gt_lin_r]; lia).
        destruct Hop as [<-|[<-|[<-|[]]]]; (eapply same_word; [evaluate|reflexivity|now rewrite Hsmall]). }
      eapply decided_valid.
      + apply Forall2_cons; [evaluate|]. apply Forall2_cons; [|apply Forall2_nil].
        apply pos_decided, equal_words_is; eassumption.
      + cbn [fold_right read]. destruct (Z.ltb_spec y (width a)); [easy|].
        now rewrite (shift_saturates o _ _ y), !Z.eqb_refl.
  Qed.

  Lemma repeat_is a n : word_node M g a -> 1 <= n ->
    is_word M g (if n =? 1 then Ref a else bv2 Concat (bv1 (Repeat (n - 1)) a) a)
      (width a * n) (repeated (width a) (unsigned M a) (Z.to_nat n) mod 2 ^ (width a * n)).
  Proof.
    intros (Hw & Ha & Hx) Hn. replace (Z.to_nat n) with (S (Z.to_nat (n - 1))) by lia. cbn [repeated].
    destruct (Z.eqb_spec n 1) as [->|]; [by_bits|].
    assert (0 <= width a * (n - 1)) by nia. by_bits.
  Qed.

  Lemma expand_sound t : known g t -> sound (expand_rule t).
  Proof.
    intros Ht. unfold expand_rule. destruct (head t) eqn:Hhead; try exact I.
    destruct (application t o Ht Hhead) as (Hwords & Hsignature & Hvalue).
    examine o; examine Hwords as [|a ? Hnode [|b ? (_ & Hb & Hy) [|]]]; pose proof Hnode as (Hw & Ha & Hx);
      specialize_application Hsignature Hvalue; cbn [ensures];
      try (apply (expand_shift_sound _ _ _ _ (unsigned M b)); cbn [In]; now auto); apply (equation _ _ _ _ Hvalue).
    - (* repeat *) apply repeat_is; [assumption|lia].
    - (* rotate_left *) now apply rotation_is, Z.mod_pos_bound.
    - (* rotate_right *) now apply rotation_is, Z.mod_pos_bound.
    - (* nand *) by_bits.
    - (* nor *) by_bits.
    - (* xnor *) by_bits.
    - (* comp *) eapply same_word; [evaluate|reflexivity|]. rewrite Z.eqb_refl.
      now destruct (unsigned M a =? unsigned M b).
  Qed.

  Lemma summands_sound t s cuts : word_node M g t -> forall c, 0 <= c < width t ->
    ensures (summands t s c cuts) (fun es => exists zs,
      Forall2 (is_int M g) es zs /\ fold_right Z.add 0 zs = 2 ^ c * (read s (width t) (unsigned M t) / 2 ^ c)).
  Proof.
    intros (Hw & Ht & Hx). induction cuts as [|cut later IH]; intros c Hc; cbn [summands]; rewrite pow2_eq.
    - eexists. split; [evaluate|]. cbn [fold_right]. rewrite top_field by assumption. ring.
    - required Hcut. next (IH cut ltac:(lia)) as rest (zs & Hzs & Hsum). eexists. split; [evaluate|].
      cbn [fold_right]. rewrite Hsum. change (read false _ ?x) with x.
      rewrite <- (field_of_read s (width t)) by (assumption || lia). unfold field.
      replace (2 ^ cut) with (2 ^ c * 2 ^ (cut - 1 - c + 1)) by (rewrite <- Z.pow_add_r; [f_equal|..]; lia).
      pose proof (pow2_positive c). pose proof (pow2_positive (cut - 1 - c + 1)). rewrite <- Z.div_div, Z.mod_eq by lia.
      ring.
  Qed.

  Lemma split_sound t s cuts : known g t -> sound (split_rule t s cuts).
  Proof.
    intros Ht. next (word_width_spec T M Hmodel g Hg) as w [_ Hnode]. pass. pose proof Hnode as (Hw & Hword & _).
    next (summands_sound t s cuts Hnode 0 ltac:(lia)) as es (zs & Hes%sum_is & Hsum). decide_recipe.
    now rewrite Hsum, Z.div_1_r, Z.mul_1_l, Z.eqb_refl.
  Qed.

  Lemma slice_of_application_sound y o h l w x :
    known g y -> head y = OnWords o -> is_word M g y w x -> 0 <= l <= h -> h < w ->
    ensures (slice_of_application o (arguments y) h l) (fun e => is_word M g e (h - l + 1) (field x h l)).
  Proof.
    intros Hy Hhead [_ Hword] Hl Hh. destruct (application y o Hy Hhead) as (Hwords & Hsignature & _ & Hvalue).
    rewrite Hword in Hvalue. clear Hword Hhead.
    examine o; examine Hwords as [|a ? (Hw & Ha & Hx) [|b ? (Hv & Hb & Hfits) [|]]]; cbn [slice_of_application];
      specialize_application Hsignature Hvalue; injection Hvalue as -> ->;
      try match goal with |- ensures (if h <? ?v then _ else _) _ =>
        destruct (Z.ltb_spec h v); [|examine (Z.leb_spec v l)] end;
      cbn [ensures]; by_bits.
  Qed.

  Lemma slice_sound t : known g t -> sound (slice_rule t).
  Proof.
    intros Ht. unfold slice_rule. destruct (head t) eqn:Hhead; try exact I.
    destruct (application t o Ht Hhead) as (Hwords & Hsignature & Hvalue).
    pose proof (known_arguments Hg t Ht) as Hknown.
    examine o. examine Hwords as [|y ? (Hw & Hy & Hx) [|]]. apply Forall_inv in Hknown.
    specialize_application Hsignature Hvalue.
    eapply ensures_bind; [|intros e; apply (equation _ _ _ _ Hvalue)]. destruct (_ || _); [now apply slice_is|].
    destruct (head y) eqn:Hinner; try exact I. apply (slice_of_application_sound _ _ _ _ _ _ Hknown Hinner Hy); lia.
  Qed.
End Soundness.
