(** * The notation of the rules for words, and what each piece of it denotes *)

From Maxdiff Require Export Bits Equality.

Definition int (n : Z) : expr := New (IntNumeral n) [].
Definition plus (a b : expr) : expr := New Add [a; b].
Definition minus (a b : expr) : expr := New Sub [a; b].
Definition negated (a : expr) : expr := New Sub [a].
Definition times (a b : expr) : expr := New Mul [a; b].
Definition div (a b : expr) : expr := New Div [a; b].
Definition modulo (a b : expr) : expr := New Mod [a; b].
Definition at_most (a b : expr) : expr := New LessEq [a; b].
Definition ite (c a b : expr) : expr := New Ite [c; a; b].
Definition bv1 (o : word_op) (a : expr) : expr := New (OnWords o) [a].
Definition bv2 (o : word_op) (a b : expr) : expr := New (OnWords o) [a; b].
Definition word_literal (w n : Z) : expr := New (OnWords (BvLiteral w n)) [].

Definition width (n : node) : Z := width_of (sort_of n).

Definition word_width (n : node) : result Z := require (0 <? width n) "a term is not a word" ;; Ok (width n).

Definition wrong_form {A} : result A := refuse "the term does not have the form that the rule needs".

Definition least (s : bool) (w : Z) : Z := if s then - pow2 (w - 1) else 0.
Definition greatest (s : bool) (w : Z) : Z := (if s then pow2 (w - 1) else pow2 w) - 1.

Definition literal_value (e : expr) : option Z :=
  match match e with Ref n => head n | New o _ => o end with
  | OnWords (BvLiteral w n) => Some (n mod pow2 w)
  | _ => None
  end.

(** N(x) *)
Definition to_int (s : bool) (e : expr) : expr := bv1 (if s then SbvToInt else UbvToInt) e.

(** s(x) or u(x), for an x of width w *)
Definition number (s : bool) (w : Z) (e : expr) : expr :=
  match literal_value e with
  | Some n => int (if s && negb (n <? pow2 (w - 1)) then n - pow2 w else n)
  | None => to_int s e
  end.

(** x[h:l], for an x of width w *)
Definition slice (w : Z) (e : expr) (h l : Z) : expr :=
  if (l =? 0) && (h =? w - 1) then e else
  match literal_value e with
  | Some n => word_literal (h - l + 1) ((n / pow2 l) mod pow2 (h - l + 1))
  | None => bv1 (Extract h l) e
  end.

Lemma floor_div a k : 0 < k -> Int_part (IZR a / IZR k) = a / k.
Proof.
  intros Hk. destruct k as [|p|]; try lia. symmetry. exact (floor_value (a # p)).
Qed.

Lemma quotient_euclid a k : k <> 0 -> quotient (IZR a) (IZR k) = euclid a k.
Proof.
  intros Hk. unfold quotient, euclid. destruct (Z.ltb_spec 0 k) as [Hpositive|Hnegative].
  - now rewrite decide_true, floor_div by auto using IZR_lt.
  - rewrite decide_false, <- opp_IZR, floor_div; [reflexivity|lia|]. intros Hless%lt_IZR. lia.
Qed.

Section Denotation.
  Context (M : structure) (g : arena).

  Definition denotes (e : expr) (v : value (object M)) : Prop := grounded g e /\ expr_value M e = v.
  Definition is_int (e : expr) (n : Z) : Prop := denotes e (Number (IZR n)).
  Definition is_bool (e : expr) (b : bool) : Prop := denotes e (Truth b).
  Definition is_word (e : expr) (w x : Z) : Prop := denotes e (Bits w x).

  Lemma denotes_new o es vs v : Forall2 denotes es vs -> meaning M o vs = v -> denotes (New o es) v.
  Proof.
    intros Hes <-. split; [constructor|cbn; f_equal]; induction Hes as [|e x es vs [Hgrounded Hvalue]]; cbn; auto.
    congruence.
  Qed.

  Local Ltac compose := intros; eapply denotes_new; [repeat (apply Forall2_cons; [eassumption|]); apply Forall2_nil|].

  Lemma whether_bool (P : Prop) b : (P <-> b = true) -> whether M P = Truth b.
  Proof. unfold whether. destruct (decide_spec P), b; intuition congruence. Qed.

  Lemma int_is n : is_int (int n) n.
  Proof. now compose. Qed.

  Lemma sum_is es ns : Forall2 is_int es ns -> is_int (New Add es) (fold_right Z.add 0 ns).
  Proof.
    intros Hes. apply (denotes_new _ _ (map (fun n => Number (IZR n)) ns)); [induction Hes; cbn; auto|].
    cbn [meaning]. f_equal. clear Hes. unfold sum. induction ns as [|n ns IH]; cbn; [easy|]. now rewrite plus_IZR, IH.
  Qed.

  Section Integers.
    Context (a b : expr) (x y : Z) (Ha : is_int a x).

    Lemma negated_is : is_int (negated a) (- x).
    Proof. compose. now rewrite opp_IZR. Qed.

    Lemma int_to_word_is w : is_word (New (IntToWord w) [a]) w (x mod 2 ^ w).
    Proof. compose. cbn. now rewrite floor_IZR. Qed.

    Context (Hb : is_int b y).

    Lemma plus_is : is_int (plus a b) (x + y).
    Proof. compose. rewrite plus_IZR. cbn. f_equal. ring. Qed.

    Lemma minus_is : is_int (minus a b) (x - y).
    Proof. compose. rewrite minus_IZR. cbn. f_equal. ring. Qed.

    Lemma times_is : is_int (times a b) (x * y).
    Proof. compose. rewrite mult_IZR. cbn. f_equal. ring. Qed.

    Lemma decide_zero : decide (IZR y = 0%R) = (y =? 0).
    Proof. destruct (Z.eqb_spec y 0) as [->|]; [now apply decide_true|now apply decide_false, not_0_IZR]. Qed.

    Lemma div_is : is_int (div a b) (if y =? 0 then div_by_zero M (IZR x) else euclid x y).
    Proof. compose. cbn. rewrite decide_zero. destruct (Z.eqb_spec y 0); now rewrite ?quotient_euclid. Qed.

    Lemma modulo_is : is_int (modulo a b) (if y =? 0 then mod_by_zero M (IZR x) else x - y * euclid x y).
    Proof.
      compose. cbn. rewrite decide_zero. destruct (Z.eqb_spec y 0); now rewrite ?quotient_euclid, ?minus_IZR, ?mult_IZR.
    Qed.

    Lemma less_is : is_bool (less a b) (x <? y).
    Proof. compose. apply whether_bool. rewrite Z.ltb_lt. split; [apply lt_IZR|apply IZR_lt]. Qed.

    Lemma at_most_is : is_bool (at_most a b) (x <=? y).
    Proof. compose. apply whether_bool. rewrite Z.leb_le. split; [apply le_IZR|apply IZR_le]. Qed.

    Lemma equal_is : is_bool (equal a b) (x =? y).
    Proof.
      compose. apply whether_bool. rewrite Z.eqb_eq. split; [intros [= Hsame]; now apply eq_IZR|now intros ->].
    Qed.
  End Integers.

  Lemma ite_denotes c a b t u v : is_bool c t -> denotes a u -> denotes b v -> denotes (ite c a b) (if t then u else v).
  Proof. compose. cbn. destruct t; [now rewrite decide_true|now rewrite decide_false]. Qed.

  Lemma ite_is c a b t x y : is_bool c t -> is_int a x -> is_int b y -> is_int (ite c a b) (if t then x else y).
  Proof. intros Hc Ha Hb. pose proof (ite_denotes _ _ _ _ _ _ Hc Ha Hb). now destruct t. Qed.

  Lemma ite_word_is c a b t w x y :
    is_bool c t -> is_word a w x -> is_word b w y -> is_word (ite c a b) w (if t then x else y).
  Proof. intros Hc Ha Hb. pose proof (ite_denotes _ _ _ _ _ _ Hc Ha Hb). now destruct t. Qed.

  Lemma and_is a b s t : is_bool a s -> is_bool b t -> is_bool (New And [a; b]) (s && t).
  Proof.
    compose. apply whether_bool. rewrite !Forall_cons_iff, Forall_nil_iff. unfold holds. destruct s, t; intuition easy.
  Qed.

  Lemma or_is a b s t : is_bool a s -> is_bool b t -> is_bool (New Or [a; b]) (s || t).
  Proof.
    compose. apply whether_bool. rewrite !Exists_cons, Exists_nil. unfold holds. destruct s, t; intuition easy.
  Qed.

  Lemma equal_words_is a b w v x y : is_word a w x -> is_word b v y -> is_bool (equal a b) ((w =? v) && (x =? y)).
  Proof.
    compose. apply whether_bool. rewrite Bool.andb_true_iff, !Z.eqb_eq.
    split; [now intros [= -> ->]|now intros [-> ->]].
  Qed.

  Lemma word_literal_is w n : is_word (word_literal w n) w (n mod 2 ^ w).
  Proof. now compose. Qed.

  Lemma bv1_is o a w x v n : is_word a w x -> word_meaning o [(w, x)] = AWord v n -> is_word (bv1 o a) v (n mod 2 ^ v).
  Proof. intros Ha Hmeaning. compose. cbn [meaning map bits]. now rewrite Hmeaning. Qed.

  Lemma bv2_is o a b w x u y v n :
    is_word a w x -> is_word b u y -> word_meaning o [(w, x); (u, y)] = AWord v n ->
    is_word (bv2 o a b) v (n mod 2 ^ v).
  Proof. intros Ha Hb Hmeaning. compose. cbn [meaning map bits]. now rewrite Hmeaning. Qed.

  Lemma literal_value_spec e w x n : is_word e w x -> literal_value e = Some n -> n = x.
  Proof.
    intros [_ Hvalue]. unfold literal_value. destruct e as [m|o es]; cbn [expr_value] in Hvalue;
      [rewrite value_of_eq in Hvalue; destruct (head m) as [] eqn:Hhead in Hvalue |- *|destruct o]; try discriminate;
      match goal with o : word_op |- _ => destruct o; try discriminate end; intros [= <-]; rewrite pow2_eq;
      cbn [meaning] in Hvalue; unfold word_meaning in Hvalue; destruct (nth 0 _ _), (nth 1 _ _); now injection Hvalue.
  Qed.

  Lemma to_int_is s e w x : is_word e w x -> is_int (to_int s e) (read s w x).
  Proof. compose. now destruct s. Qed.

  Lemma number_is s e w x : is_word e w x -> is_int (number s w e) (read s w x).
  Proof.
    intros He. unfold number. destruct (literal_value e) as [n|] eqn:Hn; [|now apply to_int_is].
    apply (literal_value_spec _ _ _ _ He) in Hn as ->. rewrite !pow2_eq. unfold read, signed.
    destruct s, (x <? _); apply int_is.
  Qed.

  Lemma slice_is e w x h l : is_word e w x -> fits w x -> is_word (slice w e h l) (h - l + 1) (field x h l).
  Proof.
    intros He Hx. unfold slice. destruct ((l =? 0) && (h =? w - 1)) eqn:Hwhole.
    - assert (l = 0 /\ h = w - 1) as [-> ->] by lia. rewrite whole_field by assumption.
      now replace (w - 1 - 0 + 1) with w by ring.
    - destruct (literal_value e) as [n|] eqn:Hn; [|exact (bv1_is (Extract h l) _ _ _ _ _ He eq_refl)].
      apply (literal_value_spec _ _ _ _ He) in Hn as ->. rewrite !pow2_eq. unfold field.
      rewrite <- (Zmod_mod (x / 2 ^ l)) at 2. apply word_literal_is.
  Qed.

  (** A disjunct, and whether it is true. *)
  Definition decided (d : disjunct) (b : bool) : Prop := grounded g (expr_of d) /\ (b = true -> disjunct_true M d).

  Lemma pos_decided e b : is_bool e b -> decided (Pos e) b.
  Proof. intros [Hgrounded Hvalue]. split; [exact Hgrounded|]. now intros ->. Qed.

  Lemma neg_decided e b : is_bool e b -> decided (Neg e) (negb b).
  Proof.
    intros [Hgrounded Hvalue]. split; [exact Hgrounded|]. unfold disjunct_true. cbn. rewrite Hvalue. now destruct b.
  Qed.

  Lemma decided_valid r bs : Forall2 decided r bs -> fold_right orb false bs = true -> valid M g r.
  Proof.
    intros Hr Hsome. split; induction Hr as [|d b r bs [Hgrounded Htrue] Hr IH]; try easy.
    - constructor; [exact Hgrounded|]. clear - Hr. induction Hr as [|? ? ? ? []]; auto.
    - destruct b; auto.
  Qed.

  Lemma equal_words_valid a b w v x y : is_word a w x -> is_word b v y -> v = w -> y = x -> valid M g [Pos (equal a b)].
  Proof.
    intros Ha Hb -> ->. eapply decided_valid;
      [repeat constructor 2 + apply Forall2_nil; eapply pos_decided, equal_words_is; eassumption|].
    cbn. now rewrite !Z.eqb_refl.
  Qed.
End Denotation.

(** Finds what an expression denotes, from its shape and the hypotheses about its nodes. *)
Ltac evaluate :=
  lazymatch goal with
  | |- Forall2 _ [] _ => apply Forall2_nil
  | |- Forall2 _ (_ :: _) _ => apply Forall2_cons; evaluate
  | |- decided _ _ (Pos _) _ => apply pos_decided; evaluate
  | |- decided _ _ (Neg _) _ => apply neg_decided; evaluate
  | |- is_int _ _ (int _) _ => apply int_is
  | |- is_int _ _ (plus _ _) _ => apply plus_is; evaluate
  | |- is_int _ _ (minus _ _) _ => apply minus_is; evaluate
  | |- is_int _ _ (negated _) _ => apply negated_is; evaluate
  | |- is_int _ _ (times _ _) _ => apply times_is; evaluate
  | |- is_int _ _ (div _ _) _ => apply div_is; evaluate
  | |- is_int _ _ (modulo _ _) _ => apply modulo_is; evaluate
  | |- is_int _ _ (ite _ _ _) _ => apply ite_is; evaluate
  | |- is_int _ _ (to_int _ _) _ => apply to_int_is; evaluate
  | |- is_int _ _ (number _ _ _) _ => apply number_is; evaluate
  | |- is_bool _ _ (less _ _) _ => apply less_is; evaluate
  | |- is_bool _ _ (at_most _ _) _ => apply at_most_is; evaluate
  | |- is_bool _ _ (equal _ _) _ => first [apply equal_is; evaluate|apply equal_words_is; evaluate]
  | |- is_bool _ _ (New And _) _ => apply and_is; evaluate
  | |- is_bool _ _ (New Or _) _ => apply or_is; evaluate
  | |- is_word _ _ (ite _ _ _) _ _ => apply ite_word_is; evaluate
  | |- is_word _ _ (New (IntToWord _) _) _ _ => apply int_to_word_is; evaluate
  | |- is_word _ _ (word_literal _ _) _ _ => apply word_literal_is
  | |- is_word _ _ (slice _ _ _ _) _ _ => apply slice_is; eassumption
  | |- is_word _ _ (bv1 _ _) _ _ => eapply bv1_is; [evaluate|reflexivity]
  | |- is_word _ _ (bv2 _ _ _) _ _ => eapply bv2_is; [evaluate|evaluate|reflexivity]
  | _ => eassumption
  end.

(** Leaves the truth of a recipe as a statement about integers. *)
Ltac decide_recipe := eapply decided_valid; [evaluate|]; cbn [fold_right]; unfold least, greatest; rewrite ?pow2_eq.

Section Nodes.
  Context (T : theory) (M : structure) (Hmodel : is_model M T) (g : arena) (Hg : sound_arena T g).

  Definition unsigned (n : node) : Z := snd (bits M (value_of M n)).

  Definition word_node (n : node) : Prop :=
    0 < width n /\ is_word M g n (width n) (unsigned n) /\ fits (width n) (unsigned n).

  Lemma word_node_intro n : known g n -> 0 < width n -> word_node n.
  Proof.
    intros Hn Hwidth. pose proof (known_value Hg M n Hmodel Hn) as Hsort.
    unfold word_node, is_word, denotes, unsigned, width in *.
    cbn [expr_value]. destruct (sort_of n); try easy. destruct (value_of M n); try easy. destruct Hsort as [-> Hx].
    cbn in *. split; [easy|]. split; [split; [now constructor|easy]|]. rewrite <- Hx. apply mod_fits. lia.
  Qed.

  Lemma word_width_spec n : known g n -> ensures (word_width n) (fun w => w = width n /\ word_node n).
  Proof. intros Hn. required Hwidth%Z.ltb_lt. split; [easy|now apply word_node_intro]. Qed.

  Lemma int_node n : known g n -> sort_of n = Int -> exists k, is_int M g n k.
  Proof.
    intros Hn Hint. pose proof (known_value Hg M n Hmodel Hn) as Hsort. rewrite Hint in Hsort.
    destruct (value_of M n) eqn:Hvalue; try easy. destruct Hsort as [k ->]. exists k.
    split; [now constructor|exact Hvalue].
  Qed.

  (** All that is known of an application of an operator of words. *)
  Lemma word_application t o : known g t -> head t = OnWords o ->
    Forall word_node (arguments t) /\ word_signature o (map width (arguments t)) <> None /\
    denotes M g t (of_outcome M (word_meaning o (map (fun a => (width a, unsigned a)) (arguments t)))).
  Proof.
    intros Ht Hhead. pose proof (known_signature Hg t Ht) as Hsignature. rewrite Hhead in Hsignature.
    assert (exists ws k, map Word ws = map sort_of (arguments t) /\ Forall (Z.lt 0) ws /\ word_signature o ws = Some k)
      as (ws & k & Hsorts & Hpositive & Hk) by (inversion Hsignature; subst; eauto; cbn [In] in *; intuition discriminate).
    apply (f_equal (map width_of)) in Hsorts. rewrite !map_map, map_id in Hsorts. fold width in Hsorts. subst ws.
    assert (Hwords : Forall word_node (arguments t)).
    { rewrite Forall_map in Hpositive. apply Forall_forall. intros a Ha.
      apply word_node_intro; [exact (Forall_in (known_arguments Hg t Ht) a Ha)|exact (Forall_in Hpositive a Ha)]. }
    split; [exact Hwords|]. split; [congruence|]. split; [now constructor|].
    cbn [expr_value]. rewrite value_of_eq, Hhead. cbn [meaning]. rewrite map_map. do 2 f_equal. apply map_ext_in.
    intros a (_ & [_ Hvalue] & _)%(Forall_in Hwords). cbn in Hvalue. now rewrite Hvalue.
  Qed.
End Nodes.

(** Computes what [word_application] says for an operator and arguments that are written out, and assumes the
    conditions of the operator's signature. *)
Ltac specialize_application Hsignature Hvalue :=
  cbn [word_signature map] in Hsignature; cbn [word_meaning map nth of_outcome] in Hvalue;
  try match type of Hsignature with
  | (if ?v =? ?w then _ else _) <> _ =>
      let Hsame := fresh "Hsame" in destruct (Z.eqb_spec v w) as [Hsame|]; [rewrite ?Hsame in *|now destruct Hsignature]
  | (if ?test then _ else _) <> _ => let Htest := fresh "Htest" in destruct test eqn:Htest; [|now destruct Hsignature]
  end.
