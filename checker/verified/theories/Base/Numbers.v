(** * Rational arithmetic, and rounding *)

From Coq Require Export Lra Qround.
From Coq Require Import Classical.
From Maxdiff Require Export Lists.

Lemma decide_spec P : reflect P (decide P).
Proof. unfold decide. destruct (ClassicalDescription.excluded_middle_informative P); now constructor. Qed.

Lemma decide_true (P : Prop) : P -> decide P = true.
Proof. now destruct (decide_spec P). Qed.

Lemma decide_false (P : Prop) : ~ P -> decide P = false.
Proof. now destruct (decide_spec P). Qed.

Definition is_whole (q : Q) : bool := Zpos (Qden q) =? 1.

(** Lowest terms. Unlike [Qred], it uses only operations that Zarith has. *)
Definition reduce (q : Q) : Q :=
  if is_whole q then q else let g := Z.gcd (Qnum q) (Zpos (Qden q)) in (Qnum q / g) # Z.to_pos (Zpos (Qden q) / g).

Definition qadd (a b : Q) : Q := reduce (a + b).
Definition qmul (a b : Q) : Q := reduce (a * b).
Definition qdiv (a b : Q) : Q := reduce (a / b).
Definition is_zero (q : Q) : bool := Qnum q =? 0.
Definition is_positive (q : Q) : bool := 0 <? Qnum q.

Lemma reduce_value q : Q2R (reduce q) = Q2R q.
Proof.
  unfold reduce. destruct (is_whole q); [reflexivity|]. apply Qeq_eqR. destruct q as [n d]. unfold Qeq. cbn [Qnum Qden].
  destruct (Z.gcd_divide_l n (Zpos d)) as [a Ha], (Z.gcd_divide_r n (Zpos d)) as [b Hb].
  pose proof (Z.gcd_nonneg n (Zpos d)) as Hg. revert Ha Hb Hg. generalize (Z.gcd n (Zpos d)) as g. intros g -> Hd Hg.
  assert (Hpositive : 0 < g) by (destruct (Z.eq_dec g 0) as [->|]; lia). assert (Hb : 0 < b) by nia.
  rewrite Hd, !Z.div_mul, Z2Pos.id by lia. ring.
Qed.

Local Open Scope R_scope.

Lemma inject_value n : Q2R (inject_Z n) = IZR n.
Proof. unfold Q2R. cbn. field. Qed.

Lemma zero_value : Q2R 0 = 0.
Proof. exact (inject_value 0). Qed.

Lemma one_value : Q2R 1 = 1.
Proof. exact (inject_value 1). Qed.

Lemma qadd_value a b : Q2R (qadd a b) = Q2R a + Q2R b.
Proof. unfold qadd. now rewrite reduce_value, Q2R_plus. Qed.

Lemma qmul_value a b : Q2R (qmul a b) = Q2R a * Q2R b.
Proof. unfold qmul. now rewrite reduce_value, Q2R_mult. Qed.

Lemma qdiv_value a b : Q2R b <> 0 -> Q2R (qdiv a b) = Q2R a / Q2R b.
Proof.
  intros Hb. unfold qdiv. rewrite reduce_value, Q2R_div; [easy|]. intros Hzero%Qeq_eqR. now rewrite zero_value in Hzero.
Qed.

#[export] Hint Rewrite inject_value zero_value one_value qadd_value qmul_value Q2R_opp : values.

Lemma is_zero_spec q : reflect (Q2R q = 0) (is_zero q).
Proof.
  apply iff_reflect. unfold is_zero. rewrite Z.eqb_eq, <- zero_value.
  transitivity (q == 0)%Q; [split; [apply eqR_Qeq|apply Qeq_eqR]|unfold Qeq; cbn; lia].
Qed.

Lemma is_positive_spec q : reflect (0 < Q2R q) (is_positive q).
Proof.
  apply iff_reflect. unfold is_positive. rewrite Z.ltb_lt, <- zero_value.
  transitivity (0 < q)%Q; [split; [apply Rlt_Qlt|apply Qlt_Rlt]|unfold Qlt; cbn; lia].
Qed.

(** ** Integers among the reals *)

Definition integer (r : R) : Prop := exists n, r = IZR n.

Lemma integer_IZR n : integer (IZR n).
Proof. now exists n. Qed.

Lemma integer_plus a b : integer a -> integer b -> integer (a + b).
Proof. intros [m ->] [n ->]. exists (m + n)%Z. now rewrite plus_IZR. Qed.

Lemma integer_mult a b : integer a -> integer b -> integer (a * b).
Proof. intros [m ->] [n ->]. exists (m * n)%Z. now rewrite mult_IZR. Qed.

Lemma integer_opp a : integer a -> integer (- a).
Proof. intros [n ->]. exists (- n)%Z. now rewrite opp_IZR. Qed.

Lemma integer_minus a b : integer a -> integer b -> integer (a - b).
Proof. intros Ha Hb. now apply integer_plus, integer_opp. Qed.

Lemma integer_abs a : integer a -> integer (Rabs a).
Proof. intros [n ->]. exists (Z.abs n). apply Rabs_Zabs. Qed.

#[export] Hint Resolve integer_IZR integer_plus integer_mult integer_opp integer_minus integer_abs : integers.

Lemma is_whole_integer q : is_whole q = true -> integer (Q2R q).
Proof. unfold is_whole. intros Hone%Z.eqb_eq. exists (Qnum q). unfold Q2R. rewrite Hone. field. Qed.

Lemma integer_gap a b : integer a -> integer b -> a < b -> a + 1 <= b.
Proof. intros [m ->] [n ->] Hless%lt_IZR. rewrite <- plus_IZR. apply IZR_le. lia. Qed.

Lemma floor_bounds r : IZR (Int_part r) <= r < IZR (Int_part r) + 1.
Proof. destruct (base_Int_part r). lra. Qed.

Lemma floor_unique r n : IZR n <= r < IZR n + 1 -> Int_part r = n.
Proof.
  intros Hn. pose proof (floor_bounds r) as Hfloor.
  enough (Int_part r < n + 1 /\ n < Int_part r + 1)%Z by lia. split; apply lt_IZR; rewrite plus_IZR; lra.
Qed.

Lemma floor_IZR n : Int_part (IZR n) = n.
Proof. apply floor_unique. lra. Qed.

Lemma floor_value q : Qfloor q = Int_part (Q2R q).
Proof.
  symmetry. apply floor_unique. rewrite <- plus_IZR, <- !inject_value.
  split; [apply Qle_Rle, Qfloor_le|apply Qlt_Rlt, Qlt_floor].
Qed.

Lemma quotient_bounds a k : k <> 0 -> k * IZR (quotient a k) <= a < k * IZR (quotient a k) + Rabs k.
Proof.
  intros Hk. unfold quotient. destruct (decide_spec (0 < k)).
  - pose proof (floor_bounds (a / k)). assert (a = k * (a / k)) by now field. rewrite Rabs_right by lra. nra.
  - pose proof (floor_bounds (a / - k)). assert (a = - k * (a / - k)) by now field.
    assert (k < 0) by lra. rewrite opp_IZR, Rabs_left by lra. nra.
Qed.

Lemma quotient_exact k n : k <> 0 -> quotient (k * IZR n) k = n.
Proof.
  intros Hk. unfold quotient. destruct (decide (0 < k)).
  - replace (k * IZR n / k) with (IZR n) by now field. apply floor_IZR.
  - replace (k * IZR n / - k) with (IZR (- n)) by (rewrite opp_IZR; now field). rewrite floor_IZR. lia.
Qed.

Definition qquotient (a k : Q) : Z := if is_positive k then Qfloor (qdiv a k) else - Qfloor (qdiv a (- k)).

Lemma qquotient_value a k : Q2R k <> 0 -> qquotient a k = quotient (Q2R a) (Q2R k).
Proof.
  intros Hk. unfold qquotient, quotient. rewrite !floor_value, !qdiv_value; rewrite ?Q2R_opp; try lra.
  now destruct (is_positive_spec k), (decide_spec (0 < Q2R k)).
Qed.
