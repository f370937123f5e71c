(** * Linear forms

    Weights flow from terms down to their arguments. Taking the latest node first visits each one once, with its whole
    weight, and builds no form for the sums on the way. *)

From Maxdiff Require Export Arena.

Notation monomial := (node * Q)%type.

(** Monomials by the number of their node. *)
Definition weights : Type := zmap monomial.

Definition add_weight (ws : weights) '((n, w) : monomial) : weights :=
  insert (id n) (n, match lookup (id n) ws with Some (_, old) => qadd old w | None => w end) ws.

Record form := Form { offset : Q; leaves : list monomial }.

(** The product of the constants among [ns], and the others. *)
Fixpoint factors (ns : list node) : Q * list node :=
  match ns with
  | [] => (1%Q, [])
  | n :: rest =>
      let (k, others) := factors rest in
      match constant n with Some q => (qmul q k, others) | None => (k, n :: others) end
  end.

(** [w] times [n] as a sum over its arguments, unless it is a leaf. *)
Definition spread (n : node) (w : Q) : option (list monomial) :=
  let weigh (w : Q) := map_long (fun m : node => (m, w)) in
  match head n, arguments n with
  | Add, ns => Some (weigh w ns)
  | ToReal, [a] => Some [(a, w)]
  | Sub, [a] => Some [(a, - w)%Q]
  | Sub, a :: rest => Some ((a, w) :: weigh (- w)%Q rest)
  | Mul, ns => match factors ns with (k, [a]) => Some [(a, qmul w k)] | _ => None end
  | RealDiv, [a; k] => let? q := constant k in if is_zero q then None else Some [(a, qdiv w q)]
  | _, _ => None
  end.

Definition flow '((ws, f) : weights * form) : progress (weights * form) (result form) :=
  match pop_last ws with
  | None => Finish (Ok f)
  | Some ((n, w), ws) =>
      if is_zero w then Continue (ws, f)
      else if negb (is_within_limit (Some w)) then Finish (refuse "past the limit of digits in a number")
      else Continue
        match constant n with
        | Some q => (ws, Form (qadd (offset f) (qmul w q)) (leaves f))
        | None =>
            match spread n w with
            | Some parts => (fold_left add_weight parts ws, f)
            | None => (ws, Form (offset f) ((n, w) :: leaves f))
            end
        end
  end.

(** The form of a weighted sum of terms. *)
Definition linear_form (ms : list monomial) : result form :=
  let! ending := loop flow (fold_left add_weight ms Leaf, Form 0 []) in ending.

Definition difference (x y : node) : list monomial := [(x, 1%Q); (y, (- (1))%Q)].

Section Soundness.
  Context (T : theory) (M : structure) (g : arena) (Hg : sound_arena T g).
  Local Open Scope R_scope.

  Definition number_of (n : node) : R := num M (value_of M n).

  Fixpoint total (ms : list monomial) : R :=
    match ms with [] => 0 | (n, w) :: rest => Q2R w * number_of n + total rest end.

  Definition weights_total (ws : weights) : R := total (map snd (entries ws)).
  Definition form_value (f : form) : R := Q2R (offset f) + total (leaves f).

  Definition over_known : list monomial -> Prop := Forall (fun m => known g (fst m)).
  Definition sound_weights : weights -> Prop := all (fun k m => k = id (fst m) /\ known g (fst m)).

  Lemma total_app l m : total (l ++ m) = total l + total m.
  Proof. induction l as [|[n w] l IH]; cbn; lra. Qed.

  Lemma add_weight_spec ws n w : sound_weights ws -> known g n ->
    sound_weights (add_weight ws (n, w)) /\
      weights_total (add_weight ws (n, w)) = weights_total ws + Q2R w * number_of n.
  Proof.
    intros Hws Hn. split; [now apply all_insert|]. unfold weights_total, add_weight.
    edestruct (insert_entries (V := monomial) (id n)) as (before & after & -> & ->).
    destruct (lookup (id n) ws) as [[m old]|] eqn:Hfound; rewrite !map_app, !total_app; cbn [map snd total]; [|ring].
    apply (all_lookup _ _ _ _ Hws) in Hfound as [Hid Hm]. rewrite (known_unique Hg n m Hn Hm Hid), qadd_value. ring.
  Qed.

  Lemma add_weights_spec ms : over_known ms -> forall ws, sound_weights ws ->
    sound_weights (fold_left add_weight ms ws) /\
      weights_total (fold_left add_weight ms ws) = weights_total ws + total ms.
  Proof.
    induction 1 as [|[n w] ms Hn _ IH]; intros ws Hws; cbn [fold_left total]; [split; [easy|ring]|].
    destruct (add_weight_spec ws n w Hws Hn) as [[Hall Htotal]%IH Hfirst]. split; [exact Hall|lra].
  Qed.

  Lemma constant_number n q : known g n -> constant n = Some q -> number_of n = Q2R q.
  Proof. intros Hn Hq. unfold number_of. now rewrite (known_constant Hg M n q). Qed.

  Lemma factors_spec ns : Forall (known g) ns ->
    let (k, others) := factors ns in
    Forall (known g) others /\ product M (map (value_of M) ns) = Q2R k * product M (map (value_of M) others).
  Proof.
    induction 1 as [|n ns Hn _ IH]; cbn [factors]; [split; [easy|rewrite one_value; ring]|].
    destruct (factors ns) as [k others], IH as [Hothers Hproduct]. unfold product in *.
    destruct (constant n) as [q|] eqn:Hq; (split; [auto|]); cbn [map fold_right]; rewrite Hproduct; [|ring].
    rewrite qmul_value, <- (constant_number n q Hn Hq). unfold number_of. ring.
  Qed.

  Lemma weigh_spec w ns : Forall (known g) ns ->
    let ms := map_long (fun m : node => (m, w)) ns in over_known ms /\ total ms = Q2R w * sum M (map (value_of M) ns).
  Proof.
    intros Hns. cbv zeta. rewrite map_long_map. split; [now apply Forall_map|]. clear Hns.
    unfold sum. induction ns as [|n ns IH]; cbn [map total fold_right]; [|rewrite IH; unfold number_of]; ring.
  Qed.

  Lemma spread_spec n w : known g n ->
    match spread n w with Some parts => over_known parts /\ total parts = Q2R w * number_of n | None => True end.
  Proof.
    intros Hknown%(known_arguments Hg). unfold spread, number_of. rewrite value_of_eq. examine (head n).
    - (* add *) now apply weigh_spec.
    - (* sub *) examine Hknown as [|a rest Ha Hrest]. destruct (weigh_spec (- w) rest Hrest) as [Hparts Htotal].
      destruct rest; (split; [now constructor|]); cbn [total]; rewrite ?Htotal, Q2R_opp; unfold number_of; cbn; ring.
    - (* mul *) apply factors_spec in Hknown. examine (factors (arguments n)) as [k [|a [|]]].
      destruct Hknown as [Ha%Forall_inv Hproduct]. split; [now constructor|].
      cbn [meaning num total]. rewrite Hproduct, qmul_value. unfold number_of. cbn. ring.
    - (* real_div *) examine Hknown as [|a ? Ha [|k ? Hk [|]]]. examine (constant k) as [q|] with Hq.
      examine (is_zero_spec q) as [|Hnonzero]. split; [now constructor|]. apply (constant_number k q Hk) in Hq.
      cbn [meaning map num total]. unfold number_of in *. rewrite Hq, decide_false, qdiv_value by assumption. now field.
    - (* to_real *) examine Hknown as [|a ? Ha [|]]. split; [now constructor|]. unfold number_of. cbn. unfold number_of.
      ring.
  Qed.

  Definition stands_for (r : R) (f : form) : Prop := over_known (leaves f) /\ form_value f = r.

  Definition flowing (r : R) '((ws, f) : weights * form) : Prop :=
    sound_weights ws /\ stands_for (r - weights_total ws) f.

  Lemma flow_spec r s : flowing r s ->
    match flow s with Continue s => flowing r s | Finish ending => ensures ending (stands_for r) end.
  Proof.
    destruct s as [ws f]. intros (Hws & Hleaves & Hvalue). unfold flow. pose proof (pop_last_entries ws) as Hpop.
    destruct (pop_last ws) as [[[n w] rest]|]; [|subst ws; split; [easy|]; rewrite Hvalue; cbn; ring].
    destruct Hpop as [k Hentries]. unfold weights_total in Hvalue. rewrite Hentries, map_app, total_app in Hvalue.
    cbn [map snd total] in Hvalue. fold (weights_total rest) in Hvalue.
    assert (Hrest : sound_weights rest) by (intros key m Hm; apply Hws; rewrite Hentries; apply in_or_app; now left).
    assert (Hn : known g n) by (apply (Hws k (n, w)); rewrite Hentries; apply in_elt).
    destruct (is_zero_spec w) as [Hzero|_]; [do 2 (split; [easy|]); rewrite Hvalue, Hzero; ring|].
    destruct (negb _); try exact I.
    unfold form_value in Hvalue. destruct (constant n) as [q|] eqn:Hq;
      [|pose proof (spread_spec n w Hn) as Hspread; destruct (spread n w) as [parts|]].
    - do 2 (split; [easy|]). unfold form_value. cbn [offset leaves].
      rewrite qadd_value, qmul_value, <- (constant_number n q Hn Hq). lra.
    - destruct Hspread as [Hparts Htotal], (add_weights_spec parts Hparts rest Hrest) as [Hall Hsum].
      do 2 (split; [easy|]). unfold form_value. lra.
    - split; [easy|]. split; [now constructor|]. unfold form_value. cbn [offset leaves total]. lra.
  Qed.

  Lemma linear_form_spec ms : over_known ms -> ensures (linear_form ms) (stands_for (total ms)).
  Proof.
    intros Hms. eapply ensures_bind; [|intros ending Hending; exact Hending].
    apply (loop_spec (flowing (total ms))); [|apply flow_spec].
    destruct (add_weights_spec ms Hms Leaf) as [Hws Htotal]; [easy|].
    split; [exact Hws|]. split; [constructor|]. rewrite Htotal. unfold form_value, weights_total.
    cbn [offset leaves total entries map]. rewrite zero_value. ring.
  Qed.

  Lemma difference_known x y : known g x -> known g y -> over_known (difference x y).
  Proof. intros Hx Hy. repeat (assumption || constructor). Qed.

  Lemma difference_total x y : total (difference x y) = number_of x - number_of y.
  Proof. cbn [difference total]. autorewrite with values. ring. Qed.
End Soundness.
