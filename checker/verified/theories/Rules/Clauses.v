(** * Clauses

    A rule gives a [recipe]: a disjunction of expressions over nodes. Its proof shows that the recipe is [valid]. Here
    recipes become clauses of literals, and are refused if they are ill-sorted. *)

From Maxdiff Require Export Arena.

Inductive expr := Ref (n : node) | New (o : op) (es : list expr).
Coercion Ref : node >-> expr.

Inductive disjunct := Pos (e : expr) | Neg (e : expr).

Definition recipe : Type := list disjunct.

Definition equal (a b : expr) : expr := New Equal [a; b].
Definition less (a b : expr) : expr := New Less [a; b].

(** The numeral 0 of a numeric sort. *)
Definition zero (s : sort) : expr := New (match s with Real => RealNumeral 0 | _ => IntNumeral 0 end) [].

Record literal := Literal { atom : node; polarity : bool }.

Definition clause : Type := list literal.

Definition negate (l : literal) : literal := Literal (atom l) (negb (polarity l)).

(** Takes off the leading negations. *)
Fixpoint strip (n : node) (sign : bool) : literal :=
  match n with Node _ Not [m] _ _ _ => strip m (negb sign) | _ => Literal n sign end.

Definition thread {A B} (f : arena -> A -> result (arena * B)) (a : arena) (l : list A) : result (arena * list B) :=
  let! (a, bs) := fold (fun '(a, bs) x => let! (a, b) := f a x in Ok (a, b :: bs)) l (a, []) in Ok (a, reverse bs).

Section Build.
  Context (T : theory).

  Fixpoint build (a : arena) (e : expr) : result (arena * node) :=
    match e with
    | Ref n => Ok (a, n)
    | New o es => let! (a, ns) := thread build a es in intern T a o ns
    end.

  (** [a = b] and [b = a] are one atom, the one with the older side first. *)
  Definition orient (a : arena) (l : literal) : result (arena * literal) :=
    match head (atom l), arguments (atom l) with
    | Equal, [x; y] =>
        if id y <? id x then let! (a, n) := intern T a Equal [y; x] in Ok (a, Literal n (polarity l)) else Ok (a, l)
    | _, _ => Ok (a, l)
    end.

  Definition expr_of (d : disjunct) : expr := match d with Pos e | Neg e => e end.
  Definition sign_of (d : disjunct) : bool := match d with Pos _ => true | Neg _ => false end.

  Definition build_literal (a : arena) (d : disjunct) : result (arena * literal) :=
    let! (a, n) := build a (expr_of d) in
    require (same_sort (sort_of n) Bool) "a literal is not a formula" ;;
    orient a (strip n (sign_of d)).

  Definition build_clause : arena -> recipe -> result (arena * clause) := thread build_literal.
End Build.

(** ** What they mean *)

Inductive grounded (a : arena) : expr -> Prop :=
| grounded_ref n : known a n -> grounded a (Ref n)
| grounded_new o es : Forall (grounded a) es -> grounded a (New o es).

Section Meaning.
  Context (M : structure).

  Fixpoint expr_value (e : expr) : value (object M) :=
    match e with Ref n => value_of M n | New o es => meaning M o (map expr_value es) end.

  Definition has_sign (sign : bool) (v : value (object M)) : Prop := if sign then holds M v else ~ holds M v.

  Definition disjunct_true (d : disjunct) : Prop := has_sign (sign_of d) (expr_value (expr_of d)).

  Definition valid (a : arena) (r : recipe) : Prop :=
    Forall (fun d => grounded a (expr_of d)) r /\ Exists disjunct_true r.

  Definition literal_true (l : literal) : Prop := has_sign (polarity l) (value_of M (atom l)).

  Definition true_clause (a : arena) (c : clause) : Prop :=
    Forall (fun l => known a (atom l)) c /\ Exists literal_true c.

  Lemma zero_meaning s : expr_value (zero s) = Number 0.
  Proof. destruct s; cbn; now rewrite ?zero_value. Qed.

  Lemma negate_true l : literal_true (negate l) <-> ~ literal_true l.
  Proof. unfold literal_true. destruct l as [n []]; cbn; destruct (decide_spec (holds M (value_of M n))); tauto. Qed.

  Lemma true_clause_extends a b c : extends a b -> true_clause a c -> true_clause b c.
  Proof. intros Hab [Hknown Htrue]. split; [|exact Htrue]. revert Hknown. apply Forall_impl. auto. Qed.
End Meaning.

(** Proves that a recipe which is written out refers to known nodes, and leaves its truth as a proposition. *)
Ltac unfold_recipe :=
  split; [solve [repeat (assumption || constructor)]|];
  rewrite ?Exists_cons, ?Exists_nil; unfold disjunct_true, equal, less;
  cbn [has_sign sign_of expr_of expr_value map]; rewrite ?zero_meaning;
  cbn [meaning num sum product fold_right]; rewrite ?holds_whether.

Lemma expr_induction (P : expr -> Prop) :
  (forall n, P (Ref n)) -> (forall o es, Forall P es -> P (New o es)) -> forall e, P e.
Proof.
  intros Href Hnew. fix IH 1. intros [n|o es]; [apply Href|]. apply Hnew.
  induction es; constructor; [apply IH|assumption].
Qed.

Section Soundness.
  Context (T : theory) (M : structure).

  (** The result is a larger arena, and something whose node is in it. *)
  Definition grown {B} (a : arena) (node_of : B -> node) (P : B -> Prop) : arena * B -> Prop :=
    fun '(b, y) => sound_arena T b /\ extends a b /\ known b (node_of y) /\ P y.

  Lemma thread_spec {A B} (node_of : B -> node) (R : A -> B -> Prop) f a l :
    sound_arena T a ->
    (forall b x, In x l -> sound_arena T b -> extends a b -> ensures (f b x) (grown b node_of (R x))) ->
    ensures (thread f a l) (fun '(b, ys) =>
      sound_arena T b /\ extends a b /\ Forall (fun y => known b (node_of y)) ys /\ Forall2 R l ys).
  Proof.
    intros Ha Hf. eapply ensures_bind.
    - apply fold_spec with (invariant := fun done '(b, ys) =>
        sound_arena T b /\ extends a b /\ Forall (fun y => known b (node_of y)) ys /\ Forall2 R done (rev ys)).
      + unfold extends. cbn. auto.
      + intros done x rest [b ys] -> (Hb & Hab & Hknown & Hys).
        next (Hf b x (in_elt _ _ _)) as [c y] (Hc & Hbc & Hy & Hxy).
        split; [exact Hc|]. split; [unfold extends in *; auto|]. split; [|apply Forall2_app; auto].
        constructor; [exact Hy|]. revert Hknown. apply Forall_impl. auto.
    - intros [b ys] (Hb & Hab & Hknown & Hys). cbn. rewrite reverse_rev. auto using Forall_rev.
  Qed.

  Lemma build_spec origin e : grounded origin e -> forall a, sound_arena T a -> extends origin a ->
    ensures (build T a e) (grown a (fun n => n) (fun n => value_of M n = expr_value M e)).
  Proof.
    induction e as [n|o es IH] using expr_induction; intros Hgrounded a Ha Horigin; cbn [build].
    - inversion Hgrounded. unfold extends in *. cbn. unfold extends. auto.
    - inversion Hgrounded as [|? ? Hes]; subst. rewrite Forall_forall in IH, Hes. eapply ensures_bind.
      + apply (thread_spec (fun n => n) (fun e n => value_of M n = expr_value M e)); [exact Ha|].
        intros b e He Hb Hab. apply IH; unfold extends in *; auto.
      + intros [b ns] (Hb & Hab & Hns & Hvalues). conclude intern_spec as [c n] (Hc & Hbc & Hn & Hhead & Harguments).
        split; [exact Hc|]. split; [unfold extends in *; auto|]. split; [exact Hn|].
        rewrite value_of_eq, Hhead, Harguments. cbn. f_equal. clear - Hvalues. induction Hvalues; cbn; congruence.
  Qed.

  Lemma strip_spec a : sound_arena T a -> forall n sign, known a n ->
    known a (atom (strip n sign)) /\ (literal_true M (strip n sign) <-> has_sign M sign (value_of M n)).
  Proof.
    intros Ha. fix IH 1. intros n sign Hn. pose proof (known_arguments Ha n Hn) as Harguments.
    destruct n as [? [] ns]; try (split; [exact Hn|reflexivity]).
    destruct ns as [|m [|]]; try (split; [exact Hn|reflexivity]).
    destruct (IH m (negb sign) (Forall_inv Harguments)) as [Hknown Htrue]. split; [exact Hknown|].
    cbn [strip]. rewrite Htrue, (value_of_eq M (Node _ _ _ _ _ _)).
    destruct sign; cbn; rewrite holds_whether; destruct (decide_spec (holds M (value_of M m))); tauto.
  Qed.

  Lemma orient_spec a l : sound_arena T a -> known a (atom l) ->
    ensures (orient T a l) (grown a atom (fun k => literal_true M k <-> literal_true M l)).
  Proof.
    intros Ha Hl. assert (Hsame : grown a atom (fun k => literal_true M k <-> literal_true M l) (a, l))
      by now unfold grown, extends.
    unfold orient. pose proof (value_of_eq M (atom l)) as Hvalue. pose proof (known_arguments Ha _ Hl) as Harguments.
    destruct (head (atom l)); try exact Hsame. destruct (arguments (atom l)) as [|x [|y [|]]]; try exact Hsame.
    destruct (id y <? id x); [|exact Hsame]. apply Forall_rev in Harguments.
    next (intern_spec T a Ha Equal [y; x] Harguments) as [b n] (Hb & Hab & Hn & Hhead & Hswapped).
    do 3 (split; [assumption|]).
    unfold literal_true. cbn [atom polarity]. rewrite Hvalue, value_of_eq, Hhead, Hswapped.
    destruct (polarity l); cbn; rewrite !holds_whether; split; congruence.
  Qed.

  Lemma build_literal_spec origin a d : grounded origin (expr_of d) -> sound_arena T a -> extends origin a ->
    ensures (build_literal T a d) (grown a atom (fun l => disjunct_true M d -> literal_true M l)).
  Proof.
    intros Hd Ha Horigin. next build_spec as [b n] (Hb & Hab & Hn & Hvalue). pass.
    destruct (strip_spec b Hb n (sign_of d) Hn) as [Hatom Hstrip].
    conclude orient_spec as [c l] (Hc & Hbc & Hl & Htrue).
    split; [exact Hc|]. split; [unfold extends in *; auto|]. split; [exact Hl|]. now rewrite Htrue, Hstrip, Hvalue.
  Qed.

  Lemma build_clause_spec origin a r : valid M origin r -> sound_arena T a -> extends origin a ->
    ensures (build_clause T a r) (fun '(b, c) => sound_arena T b /\ extends a b /\ true_clause M b c).
  Proof.
    intros [Hgrounded Htrue] Ha Horigin. eapply ensures_weaken.
    - apply (thread_spec atom (fun d l => disjunct_true M d -> literal_true M l)); [exact Ha|].
      intros b d Hd Hb Hab.
      apply (build_literal_spec origin); [exact (Forall_in Hgrounded d Hd)|unfold extends in *; auto..].
    - intros [b c] (Hb & Hab & Hknown & Hliterals). do 3 (split; [assumption|]). clear - Htrue Hliterals.
      induction Hliterals; inversion Htrue; auto.
  Qed.
End Soundness.
