(** * Terms in place of constants *)

From Maxdiff Require Export Dictionaries Interpretations BottomUp Subterms Clauses.

#[export] Instance symbol_key : Key symbol := { hash_key := hash_symbol; key_eq_dec := symbol_eq_dec }.

Definition node_under {M} (J : interpretation M) (n : node) : value (object M) := under J (term_of n).

Definition node_true {M} (J : interpretation M) (n : node) : Prop := holds M (node_under J n).

Lemma node_under_eq {M} (J : interpretation M) n : node_under J n =
  match symbol_of (head n) with
  | Some f => J f (map (node_under J) (arguments n))
  | None => meaning M (head n) (map (node_under J) (arguments n))
  end.
Proof. unfold node_under. rewrite term_of_eq. cbn. now rewrite map_map. Qed.

Lemma node_under_as_is M n : node_under (interpret M) n = value_of M n.
Proof. unfold node_under. rewrite <- eval_reinterpret. now destruct M. Qed.

Lemma nodes_sorted {T declared M a} (J : interpretation M) ns :
  admits T declared M -> sound_arena T a -> respects_sorts M J -> Forall (known a) ns ->
  Forall2 (has_sort M) (map (node_under J) ns) (map sort_of ns).
Proof.
  intros HM Ha HJ Hns. apply Forall2_maps. intros n Hn%(Forall_in Hns). unfold node_under. rewrite <- eval_reinterpret.
  exact (known_value Ha _ n (proj1 (reinterpret_admitted _ _ J HM HJ)) Hn).
Qed.

Lemma all_extended {a b ns} : extends a b -> Forall (known a) ns -> Forall (known b) ns.
Proof. intros Hab. now apply Forall_impl. Qed.

Lemma extends_trans {a b c} : extends a b -> extends b c -> extends a c.
Proof. unfold extends. auto. Qed.

Lemma extends_refl a : extends a a.
Proof. now unfold extends. Qed.

(** ** Building *)

(** [grown], for a node. *)
Definition built (T : theory) (a : arena) (P : node -> Prop) : arena * node -> Prop := grown T a (fun n => n) P.

Fixpoint term_of_expr (e : expr) : term :=
  match e with Ref n => term_of n | New o es => App o (map term_of_expr es) end.

Lemma build_term T e : forall a, grounded a e -> forall b, sound_arena T b -> extends a b ->
  ensures (build T b e) (built T b (fun n => term_of n = term_of_expr e)).
Proof.
  induction e as [n|o es IH] using expr_induction; intros a Hgrounded b Hb Hab; cbn [build].
  - inversion Hgrounded. cbn. auto using extends_refl.
  - inversion Hgrounded as [|? ? Hes]; subst. rewrite Forall_forall in IH, Hes. eapply ensures_bind.
    + apply (thread_spec T (fun n => n) (fun e n => term_of_expr e = term_of n)); [exact Hb|].
      intros c e He Hc Hbc. conclude (IH e He a (Hes e He) c Hc (extends_trans Hab Hbc)) as [d n] Hn. cbn in *.
      intuition.
    + intros [c ns] (Hc & Hbc & Hns & Hterms%Forall2_map_eq). conclude intern_spec as [d n] (Hd & Hcd & Hn & <- & <-).
      split; [exact Hd|]. split; [exact (extends_trans Hbc Hcd)|]. split; [exact Hn|]. cbn.
      now rewrite Hterms, term_of_eq.
Qed.

Lemma references_grounded a ns : Forall (known a) ns -> Forall (grounded a) (map_long Ref ns).
Proof. rewrite map_long_map, Forall_map. apply Forall_impl. now constructor. Qed.

(** ** Bindings *)

Definition bindings : Type := list (symbol * node).

Definition bind_all (xs : list symbol) (us : list node) : result bindings :=
  require (all2 same_sort (map_long sort_of us) (map_long result_sort xs))
    "the terms do not match the variables in number and sorts" ;;
  zip "" xs us.

(** [K] gives each variable the value that its term has under [J]. *)
Definition realises {M} (J K : interpretation M) : bindings -> Prop :=
  Forall (fun b => K (fst b) [] = node_under J (snd b)).

Lemma bind_all_spec xs us : ensures (bind_all xs us) (fun bs =>
  map sort_of us = map result_sort xs /\ map fst bs = xs /\ map snd bs = us).
Proof.
  required Hsorts. conclude zip_spec as bs Hbs. split; [|exact Hbs]. rewrite <- !map_long_map.
  apply all2_eq in Hsorts; auto using same_sort_eq.
Qed.

Lemma realises_values {M} (J K : interpretation M) bs :
  values K (map fst bs) = map (node_under J) (map snd bs) -> realises J K bs.
Proof. induction bs as [|b bs IH]; [constructor|]. intros [= Hfirst Hrest]. constructor; [easy|now apply IH]. Qed.

(** ** Substitution *)

Definition replace (T : theory) (bound : dictionary symbol (symbol * node)) (a : arena) (n : node) (ns : list node) :=
  match symbol_of (head n) with
  | Some x =>
      require (is_empty ns) "a variable has arguments" ;;
      let! (_, u) := present (consult x bound) "a symbol is not bound" in Ok (a, u)
  | None => intern T a (head n) ns
  end.

(** The term must have no symbols but the variables. *)
Definition substitute (T : theory) (a : arena) (bs : bindings) (n : node) : result (arena * node) :=
  if is_empty bs then Ok (a, n) else
  let! bound := index_by "a variable is bound twice" fst bs in
  let! (a, _, instance) := bottom_up (replace T bound) a Leaf n in Ok (a, instance).

Definition is_instance (bs : bindings) (n instance : node) : Prop :=
  forall M (J K : interpretation M), realises J K bs -> node_under J instance = node_under K n.

Lemma substitute_spec T a bs n : sound_arena T a -> Forall (known a) (map snd bs) -> known a n ->
  (forall f, occurs f (term_of n) -> In f (map fst bs)) ->
  ensures (substitute T a bs n) (built T a (is_instance bs n)).
Proof.
  intros Ha Hbs Hn Hclosed. unfold substitute. destruct (is_empty bs) eqn:Hnone.
  { apply is_empty_eq in Hnone as ->. repeat (split; [auto using extends_refl|]). intros M J K _.
    apply under_same. now intros f []%Hclosed. }
  next index_by_spec as bound Hbound. eapply ensures_bind.
  - apply (bottom_up_spec _ T a Ha (fun b => sound_arena T b /\ extends a b)
      (fun b m u => known b u /\ is_instance bs m u));
      [|auto using extends_refl|apply all_leaf|exact Hn].
    intros b m us [Hb Hab] Hm Hus. unfold replace. destruct (symbol_of (head m)) as [x|] eqn:Hx.
    + required ->%is_empty_eq. next present_spec as [y u] [Hin <-]%Hbound. split; [easy|]. split; [|easy].
      split; [exact (Hab _ (Forall_in Hbs _ (in_map snd _ _ Hin)))|]. intros M J K Hrealises.
      rewrite (node_under_eq K), Hx. inversion Hus. symmetry. exact (Forall_in Hrealises _ Hin).
    + assert (Hknown : Forall (known b) us) by (clear - Hus; induction Hus; intuition).
      conclude intern_spec as [c u] (Hc & Hbc & Hu & Hhead & Harguments).
      split; [eauto using extends_trans|]. split; [|intuition]. split; [exact Hu|]. intros M J K Hrealises.
      rewrite !node_under_eq, Hhead, Hx, Harguments. f_equal. symmetry.
      apply Forall2_map_eq, (Forall2_weaken _ _ _ _ Hus).
      intros part v [_ Hv]. symmetry. now apply Hv.
  - intros [[b memo] u] Hu. cbn. tauto.
Qed.
