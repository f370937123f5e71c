(** * The arithmetic of words, on integers alone *)

From Coq Require Import Bool.
From Coq Require Export ZifyBool.
From Maxdiff Require Export Lists.

(** The signed or the unsigned number of a word. *)
Definition read (is_signed : bool) (w x : Z) : Z := if is_signed then signed w x else x.

Definition fits (w x : Z) : Prop := 0 <= x < 2 ^ w.

Lemma pow2_positive n : 0 <= n -> 0 < 2 ^ n.
Proof. now apply Z.pow_pos_nonneg. Qed.

Lemma pow2_half w : 0 < w -> 2 ^ w = 2 * 2 ^ (w - 1).
Proof. intros Hw. rewrite <- Z.pow_succ_r by lia. f_equal. lia. Qed.

Lemma mod_fits w x : 0 <= w -> fits w (x mod 2 ^ w).
Proof. intros Hw. now apply Z.mod_pos_bound, pow2_positive. Qed.

Lemma field_fits x h l : l <= h + 1 -> fits (h - l + 1) (field x h l).
Proof. intros Hl. apply mod_fits. lia. Qed.

Lemma read_range s w x : 0 < w -> fits w x ->
  (if s : bool then - 2 ^ (w - 1) else 0) <= read s w x <= (if s then 2 ^ (w - 1) else 2 ^ w) - 1.
Proof. intros Hw%pow2_half. unfold fits, read, signed. destruct s, (Z.ltb_spec x (2 ^ (w - 1))); lia. Qed.

Lemma read_multiple s w x : exists k, read s w x = x + k * 2 ^ w.
Proof. unfold read, signed. destruct s; [destruct (x <? _); [|exists (-1); ring]|]; exists 0; ring. Qed.

Lemma read_congruent s w x : eqm (2 ^ w) (read s w x) x.
Proof. destruct (read_multiple s w x) as [k ->]. apply Z_mod_plus_full. Qed.

Lemma read_mod s w x : fits w x -> read s w x mod 2 ^ w = x.
Proof. intros Hx. rewrite (read_congruent s w x). now apply Z.mod_small. Qed.

(** The range has one number of each residue. *)
Lemma read_unique s w x r : 0 < w -> fits w x -> r mod 2 ^ w = x ->
  (if s : bool then - 2 ^ (w - 1) else 0) <= r <= (if s then 2 ^ (w - 1) else 2 ^ w) - 1 -> read s w x = r.
Proof.
  intros Hw Hx Hresidue Hr. pose proof (read_range s w x Hw Hx) as Hread. pose proof (pow2_half w Hw) as Hhalf.
  destruct (read_multiple s w x) as [k Hk]. pose proof (Z_div_mod_eq_full r (2 ^ w)) as Hquotient.
  rewrite Hresidue in Hquotient.
  assert (- 2 ^ w < (k - r / 2 ^ w) * 2 ^ w < 2 ^ w) as Hnear by (destruct s; lia).
  unfold fits in Hx. assert (k = r / 2 ^ w) by nia. lia.
Qed.

(** ** Single bits *)

Lemma high_bit w x i : fits w x -> 0 <= w <= i -> Z.testbit x i = false.
Proof. intros Hx Hi. rewrite <- (Z.mod_small x (2 ^ w) Hx). now apply Z.mod_pow2_bits_high. Qed.

Lemma mod_bit x n i : 0 <= n -> Z.testbit (x mod 2 ^ n) i = if i <? n then Z.testbit x i else false.
Proof. apply Z.testbit_mod_pow2. Qed.

Lemma joined_bit x v y i :
  0 <= v -> fits v y -> Z.testbit (joined x v y) i = if i <? v then Z.testbit y i else Z.testbit x (i - v).
Proof.
  intros Hv Hy. unfold joined, fits in *. destruct (Z.ltb_spec i v).
  - now rewrite <- (Z.mod_pow2_bits_low _ v), Z.add_comm, Z_mod_plus_full, Z.mod_small.
  - replace i with (i - v + v) at 1 by ring.
    rewrite <- Z.div_pow2_bits, Z.div_add_l, Z.div_small, Z.add_0_r; lia || reflexivity.
Qed.

Lemma signed_bit w x i :
  0 < w -> fits w x -> Z.testbit (signed w x) i = if i <? w then Z.testbit x i else Z.testbit x (w - 1).
Proof.
  intros Hw Hx. pose proof (pow2_half w Hw) as Hhalf. unfold signed. destruct (Z.ltb_spec x (2 ^ (w - 1))).
  - destruct (Z.ltb_spec i w); [reflexivity|]. rewrite !(high_bit (w - 1) x); unfold fits in *; lia || reflexivity.
  - replace (x - 2 ^ w) with (joined (-1) w x) by (unfold joined; ring). rewrite joined_bit by (assumption || lia).
    destruct (Z.ltb_spec i w); [reflexivity|]. rewrite Z.bits_m1 by lia. symmetry. apply Z.testbit_true; [lia|].
    unfold fits in Hx. now rewrite <- (Z.div_unique x (2 ^ (w - 1)) 1 (x - 2 ^ (w - 1))) by lia.
Qed.

Lemma zero_fits w : 0 <= w -> fits w 0.
Proof. intros Hw%pow2_positive. unfold fits. lia. Qed.

Lemma fits_same w v x : fits v x -> v = w -> fits w x.
Proof. now intros Hx <-. Qed.

Ltac side := first [assumption|lia|eapply fits_same; [apply mod_fits|]; lia|apply zero_fits; lia].

(** Proves an equation between words by comparing them bit by bit. *)
Ltac bitwise :=
  apply Z.bits_inj'; intros ? ?; unfold field;
  repeat first
    [ match goal with |- context [if ?i <? ?n then _ else _] => destruct (Z.ltb_spec i n); try lia end
    | rewrite mod_bit by lia | rewrite Z.div_pow2_bits by lia | rewrite Z.mul_pow2_bits by lia
    | rewrite joined_bit by side | rewrite signed_bit by side | rewrite Z.lnot_spec by lia
    | rewrite Z.land_spec | rewrite Z.lor_spec | rewrite Z.lxor_spec | rewrite Z.bits_0 ];
  repeat match goal with
    | H : fits ?w ?x |- context [Z.testbit ?x ?i] => rewrite (high_bit w x i H) by lia
    | |- context [Z.testbit ?x ?i] => rewrite (Z.testbit_neg_r x i) by lia
    end;
  repeat (reflexivity || (apply f_equal; lia) || f_equal); lia.

Lemma field_of_read s w x h l : 0 <= l <= h -> h < w -> fits w x -> field (read s w x) h l = field x h l.
Proof. intros Hl Hh Hx. destruct s; cbn [read]; bitwise. Qed.

Lemma top_field s w x c : 0 <= c < w -> fits w x -> read s (w - 1 - c + 1) (field x (w - 1) c) = read s w x / 2 ^ c.
Proof. intros Hc Hx. destruct s; cbn [read]; bitwise. Qed.

Lemma whole_field w x : fits w x -> field x (w - 1) 0 = x.
Proof. intros Hx. unfold field. replace (w - 1 - 0 + 1) with w by ring. rewrite Z.div_1_r. now apply Z.mod_small. Qed.

(** ** Bitwise operators as sums *)

Lemma disjoint_sum a b c :
  (forall i, Z.testbit a i && Z.testbit b i = false /\ Z.testbit c i = xorb (Z.testbit a i) (Z.testbit b i)) ->
  c = a + b.
Proof.
  intros Hbits.
  rewrite Z.add_nocarry_lxor; apply Z.bits_inj; intros i; rewrite ?Z.lxor_spec, ?Z.land_spec, ?Z.bits_0; apply Hbits.
Qed.

Local Ltac by_truth_table x y :=
  apply disjoint_sum; intros i; rewrite ?Z.lor_spec, ?Z.lxor_spec, ?Z.land_spec, ?Z.ldiff_spec;
  now destruct (Z.testbit x i), (Z.testbit y i).

Lemma without_and_with x y : x = Z.ldiff x y + Z.land x y.
Proof. by_truth_table x y. Qed.

Lemma lor_sum x y : Z.lor x y = x + y - Z.land x y.
Proof. pose proof (without_and_with x y). assert (Z.lor x y = Z.ldiff x y + y) by by_truth_table x y. lia. Qed.

Lemma lxor_sum x y : Z.lxor x y = x + y - 2 * Z.land x y.
Proof. pose proof (lor_sum x y). assert (Z.lor x y = Z.lxor x y + Z.land x y) by by_truth_table x y. lia. Qed.

Lemma land_bounds w x y : 0 < w -> fits w x -> fits w y ->
  let n := Z.land x y mod 2 ^ w in n <= x /\ n <= y /\ x + y <= n + (2 ^ w - 1).
Proof.
  intros Hw Hx Hy. assert (Hor : Z.lor x y mod 2 ^ w = Z.lor x y) by bitwise.
  replace (Z.land x y mod 2 ^ w) with (Z.land x y) by bitwise.
  pose proof (mod_fits w (Z.lor x y)) as Hfits. rewrite Hor, lor_sum in Hfits. unfold fits in *.
  pose proof (without_and_with x y). pose proof (without_and_with y x) as Hother. rewrite Z.land_comm in Hother.
  pose proof (Z.ldiff_nonneg x y). pose proof (Z.ldiff_nonneg y x). cbv zeta. lia.
Qed.

(** ** SMT-LIB's division of integers *)

Definition euclid (a k : Z) : Z := if 0 <? k then a / k else - (a / - k).

Lemma euclid_quot a k : 0 <= a -> k <> 0 -> euclid a k = Z.quot a k.
Proof.
  intros Ha Hk. unfold euclid. destruct (Z.ltb_spec 0 k); rewrite <- Z.quot_div_nonneg by lia; [reflexivity|].
  rewrite Z.quot_opp_r by lia. lia.
Qed.

Lemma quot_by_sign a k : k <> 0 -> (if a <? 0 then - euclid (- a) k else euclid a k) = Z.quot a k.
Proof. intros Hk. destruct (Z.ltb_spec a 0); rewrite euclid_quot, ?Z.quot_opp_l by lia; lia. Qed.

Lemma rem_by_sign a k : k <> 0 -> (if a <? 0 then - (- a - k * euclid (- a) k) else a - k * euclid a k) = Z.rem a k.
Proof. intros Hk. rewrite Z.rem_eq, <- quot_by_sign by assumption. destruct (a <? 0); ring. Qed.

Lemma mod_by_sign a k : k <> 0 -> (if k <? 0 then - (- a - k * euclid (- a) k) else a - k * euclid a k) = a mod k.
Proof.
  intros Hk. unfold euclid. rewrite Z.mod_eq by assumption.
  destruct (Z.ltb_spec k 0), (Z.ltb_spec 0 k); try lia. rewrite Z.div_opp_opp by assumption. ring.
Qed.
