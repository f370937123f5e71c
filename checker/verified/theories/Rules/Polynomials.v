(** * Polynomials: linear forms with every product multiplied out *)

From Maxdiff Require Export Linear.

(** A multiset of leaves, in the order of their numbers, and its coefficient. *)
Notation power_product := (list node * Q)%type.

Notation polynomial := (list power_product).

Fixpoint insert_leaf (n : node) (ns : list node) : list node :=
  match ns with m :: rest => if id m <? id n then m :: insert_leaf n rest else n :: ns | [] => [n] end.

Fixpoint add_to_bucket (ns : list node) (k : Q) (p : polynomial) : polynomial :=
  match p with
  | [] => [(ns, k)]
  | (ms, old) :: rest => if all2 same_node ms ns then (ms, qadd old k) :: rest else (ms, old) :: add_to_bucket ns k rest
  end.

Definition add_power (t : table power_product) '((ns, k) : power_product) : table power_product :=
  let hash := fold_left (fun hash n => mix hash (id n)) ns 0 in insert hash (add_to_bucket ns k (bucket hash t)) t.

(** Adds the product of two polynomials. *)
Definition add_product (p q : polynomial) (t : table power_product) : table power_product :=
  fold_left (fun t '(ms, j) =>
    fold_left (fun t '(ns, k) => add_power t (fold_right insert_leaf ns ms, qmul j k)) q t) p t.

Definition collect (t : table power_product) : polynomial :=
  fold_values (fun found p => filter (fun m => negb (is_zero (snd m))) found ++ p) t [].

Definition multiply (p q : polynomial) : result polynomial :=
  let r := collect (add_product p q Leaf) in
  let is_small (m : power_product) := (count (fst m) <=? 1000) && is_within_limit (Some (snd m)) in
  require ((count r <=? 100000) && forallb is_small r) "past the limits of a polynomial" ;; Ok r.

Definition product_of {A} (factor : A -> result polynomial) (l : list A) (first : polynomial) : result polynomial :=
  fold (fun p x => let! q := factor x in multiply p q) l first.

(** The polynomial of a weighted sum of terms, whose nonlinear products nest less than [depth] deep. *)
Fixpoint expand (depth : nat) (ms : list monomial) : result polynomial :=
  match depth with
  | O => refuse "past the limits of a polynomial"
  | S depth =>
      let of_leaf (n : node) :=
        match head n with
        | Mul => product_of (fun a => expand depth [(a, 1%Q)]) (arguments n) [([], 1%Q)]
        | _ => Ok [([n], 1%Q)]
        end in
      let! f := linear_form ms in
      let! t := fold (fun t m => let! p := of_leaf (fst m) in Ok (add_product [([], snd m)] p t))
                  (leaves f) (add_power Leaf ([], offset f)) in
      Ok (collect t)
  end.

Definition depth_limit : nat := 1001.

Definition polynomial_of : list monomial -> result polynomial := expand depth_limit.

Section Soundness.
  Context (T : theory) (M : structure) (g : arena) (Hg : sound_arena T g).
  Local Open Scope R_scope.

  Definition leaves_value (ns : list node) : R := product M (map (value_of M) ns).

  Fixpoint evaluated (p : polynomial) : R :=
    match p with [] => 0 | (ns, k) :: rest => Q2R k * leaves_value ns + evaluated rest end.

  (** The polynomial is over known nodes, and has this value. *)
  Definition amounts (p : polynomial) (r : R) : Prop := Forall (fun m => Forall (known g) (fst m)) p /\ evaluated p = r.

  Definition flattened (t : table power_product) : polynomial := flat_map snd (entries t).

  Lemma amounts_eq p r s : amounts p r -> r = s -> amounts p s.
  Proof. now intros Hp <-. Qed.

  Lemma evaluated_app p q : evaluated (p ++ q) = evaluated p + evaluated q.
  Proof. induction p as [|[ns k] p IH]; cbn [app evaluated]; lra. Qed.

  Lemma constant_amounts k : amounts [([], k)] (Q2R k).
  Proof. split; [repeat constructor|cbn; ring]. Qed.

  Lemma insert_leaf_spec n ns : known g n -> Forall (known g) ns ->
    Forall (known g) (insert_leaf n ns) /\ leaves_value (insert_leaf n ns) = number_of M n * leaves_value ns.
  Proof.
    intros Hn. induction 1 as [|m ns Hm Hns [Hknown Hvalue]]; cbn [insert_leaf]; [auto|].
    destruct (id m <? id n)%Z; (split; [auto|]); [|reflexivity].
    change (number_of M m * leaves_value (insert_leaf n ns) = number_of M n * (number_of M m * leaves_value ns)).
    rewrite Hvalue. ring.
  Qed.

  Lemma merge_spec ms ns : Forall (known g) ms -> Forall (known g) ns ->
    Forall (known g) (fold_right insert_leaf ns ms) /\
      leaves_value (fold_right insert_leaf ns ms) = leaves_value ms * leaves_value ns.
  Proof.
    intros Hms Hns. induction Hms as [|m ms Hm _ [Hknown Hvalue]]; cbn [fold_right]; [split; [easy|cbn; ring]|].
    destruct (insert_leaf_spec m _ Hm Hknown) as [Hall ->]. split; [exact Hall|]. rewrite Hvalue. symmetry.
    apply Rmult_assoc.
  Qed.

  Lemma add_to_bucket_spec ns k p : Forall (known g) ns -> Forall (fun m => Forall (known g) (fst m)) p ->
    amounts (add_to_bucket ns k p) (evaluated p + Q2R k * leaves_value ns).
  Proof.
    intros Hns. induction 1 as [|[ms old] p Hms Hp [Hknown Hvalue]]; cbn [add_to_bucket]; [split; [auto|cbn; ring]|].
    destruct (all2 same_node ms ns) eqn:Hsame; (split; [auto|]); cbn [evaluated]; [|lra].
    apply all2_eq in Hsame as ->; [rewrite qadd_value; ring|].
    intros a b Ha%(Forall_in Hms) Hb%(Forall_in Hns). now apply (same_node_eq T g).
  Qed.

  Lemma add_power_spec t ns k r : Forall (known g) ns -> amounts (flattened t) r ->
    amounts (flattened (add_power t (ns, k))) (r + Q2R k * leaves_value ns).
  Proof.
    intros Hns. unfold add_power. generalize (fold_left (fun hash n => mix hash (id n)) ns 0%Z) as hash. intros hash.
    pose proof (add_to_bucket_spec ns k (bucket hash t) Hns) as Hbucket. unfold flattened, amounts in *.
    destruct (insert_entries hash (add_to_bucket ns k (bucket hash t)) t) as (before & after & -> & ->).
    unfold bucket in *.
    destruct (lookup hash t); rewrite !flat_map_app; cbn [flat_map snd]; rewrite !Forall_app, !evaluated_app;
      intros [Hknown <-]; (destruct Hbucket as [Hnew ->]; [easy|]); (split; [easy|cbn [evaluated]; ring]).
  Qed.

  Lemma add_product_spec p q x y : amounts p x -> amounts q y -> forall t r,
    amounts (flattened t) r -> amounts (flattened (add_product p q t)) (r + x * y).
  Proof.
    intros [Hp <-] [Hq <-]. unfold add_product.
    induction Hp as [|[ms j] p Hms _ IH]; intros t r Ht; cbn [fold_left evaluated];
      [apply (amounts_eq _ _ _ Ht); ring|].
    eapply amounts_eq; [apply (IH _ (r + Q2R j * leaves_value ms * evaluated q))|ring]. clear IH. revert t r Ht.
    induction Hq as [|[ns k] q Hns _ IH]; intros t r Ht; cbn [fold_left evaluated];
      [apply (amounts_eq _ _ _ Ht); ring|].
    destruct (merge_spec ms ns Hms Hns) as [Hknown Hvalue].
    eapply amounts_eq; [apply IH, add_power_spec; eassumption|]. rewrite Hvalue, qmul_value. ring.
  Qed.

  Lemma collect_spec t r : amounts (flattened t) r -> amounts (collect t) r.
  Proof.
    replace (collect t) with (filter (fun m => negb (is_zero (snd m))) (flattened t)).
    - intros [Hknown <-]. induction Hknown as [|[ns k] p Hns _ [Hall Hvalue]]; [split; [constructor|reflexivity]|].
      cbn [filter snd evaluated].
      destruct (is_zero_spec k) as [Hzero|]; cbn [negb]; (split; [auto|]); cbn [evaluated]; rewrite Hvalue, ?Hzero;
        ring.
    - unfold collect, flattened. rewrite fold_values_entries.
      induction (entries t) as [|e es IH]; cbn [flat_map map fold_right]; [easy|]. now rewrite filter_app, IH.
  Qed.

  Lemma nothing_amounts : amounts (flattened Leaf) 0.
  Proof. split; [constructor|reflexivity]. Qed.

  Lemma multiply_spec p q x y : amounts p x -> amounts q y -> ensures (multiply p q) (fun r => amounts r (x * y)).
  Proof.
    intros Hp Hq. unfold multiply. pass. apply collect_spec.
    apply (amounts_eq _ _ _ (add_product_spec _ _ _ _ Hp Hq _ _ nothing_amounts)). ring.
  Qed.

  Lemma product_of_spec {A} (factor : A -> result polynomial) (value : A -> R) l :
    Forall (fun x => ensures (factor x) (fun q => amounts q (value x))) l -> forall p r, amounts p r ->
    ensures (product_of factor l p) (fun q => amounts q (r * fold_right (fun x r => value x * r) 1 l)).
  Proof.
    unfold product_of.
    induction 1 as [|x l Hx _ IH]; intros p r Hp; cbn [fold fold_right]; [apply (amounts_eq _ _ _ Hp); ring|].
    examine (factor x) as [q|]. cbn [bind]. pose proof (multiply_spec _ _ _ _ Hp Hx) as Hproduct.
    examine (multiply p q). rewrite <- Rmult_assoc. now apply IH.
  Qed.

  Lemma expand_spec depth : forall ms, over_known g ms -> ensures (expand depth ms) (fun p => amounts p (total M ms)).
  Proof.
    induction depth as [|depth IH]; intros ms Hms; [exact I|]. cbn [expand].
    next (linear_form_spec T M g Hg) as f [Hleaves <-]. eapply ensures_bind; [|intros t; apply collect_spec].
    apply fold_spec with (invariant := fun done t => amounts (flattened t) (Q2R (offset f) + total M done)).
    { apply (amounts_eq _ _ _ (add_power_spec Leaf [] (offset f) 0 (Forall_nil _) nothing_amounts)). cbn. ring. }
    intros done [n w] rest t Hsplit Ht. rewrite Hsplit in Hleaves. apply Forall_elt in Hleaves as Hn.
    cbn [fst snd] in *.
    apply ensures_bind with (P := fun p => amounts p (number_of M n)).
    - assert (Hleaf : amounts [([n], 1%Q)] (number_of M n)).
      { split; [repeat (assumption || constructor)|]. cbn [evaluated]. rewrite one_value. unfold number_of. cbn. ring. }
      destruct (head n) eqn:Hhead; try exact Hleaf. eapply ensures_weaken.
      + apply (product_of_spec _ (number_of M)); [|apply constant_amounts]. generalize (known_arguments Hg n Hn).
        apply Forall_impl. intros a Ha. conclude (IH [(a, 1%Q)] ltac:(now constructor)) as p Hp.
        apply (amounts_eq _ _ _ Hp). cbn [total]. rewrite one_value. ring.
      + intros p Hp. apply (amounts_eq _ _ _ Hp). unfold number_of at 2.
        rewrite value_of_eq, Hhead, one_value, Rmult_1_l. cbn [meaning num]. clear. unfold product.
        induction (arguments n) as [|a ns IH]; cbn [map fold_right]; now rewrite ?IH.
    - intros p Hp. apply (amounts_eq _ _ _ (add_product_spec _ _ _ _ (constant_amounts w) Hp _ _ Ht)).
      rewrite total_app. cbn [total]. ring.
  Qed.

  Lemma polynomial_of_spec ms : over_known g ms -> ensures (polynomial_of ms) (fun p => amounts p (total M ms)).
  Proof. apply expand_spec. Qed.
End Soundness.
