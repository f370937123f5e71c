(** * The value of a term as the meaning of the symbols varies

    The rest of the structure stays as it is, so the proofs speak of interpretations in one structure. *)

From Maxdiff Require Export Values.

Lemma term_induction (P : term -> Prop) : (forall o ts, Forall P ts -> P (App o ts)) -> forall t, P t.
Proof. intros Hstep. fix IH 1. intros [o ts]. apply Hstep. induction ts; constructor; [apply IH|assumption]. Qed.

Definition symbol_of (o : op) : option symbol := match o with Apply f => Some f | _ => None end.

Lemma symbol_of_eq o f : symbol_of o = Some f -> o = Apply f.
Proof. destruct o; now intros [= ->]. Qed.

Definition are_constants (xs : list symbol) : Prop := Forall (fun x => parameters x = []) xs.

Section Interpretations.
  Context {M : structure}.
  Implicit Types J K : interpretation M.

  Fixpoint under J (t : term) : value (object M) :=
    let (o, ts) := t in
    match symbol_of o with Some f => J f (map (under J) ts) | None => meaning M o (map (under J) ts) end.

  Definition true_under J (t : term) : Prop := holds M (under J t).

  Lemma eval_reinterpret J t : eval (reinterpret M J) t = under J t.
  Proof.
    induction t as [o ts IH] using term_induction. cbn [eval under]. rewrite (map_ext_Forall _ _ IH). now destruct o.
  Qed.

  Lemma satisfies_reinterpret J t : satisfies (reinterpret M J) t <-> true_under J t.
  Proof. unfold satisfies. now rewrite eval_reinterpret. Qed.

  Lemma reinterpret_nothing : reinterpret M (interpret M) = M.
  Proof. now destruct M. Qed.

  Lemma part_of_reinterpret J declared x v : part_of (reinterpret M J) declared x v -> part_of M declared x v.
  Proof. destruct 1; [eapply (field_of M)|eapply (cell_of M)]; eassumption. Qed.

  Lemma reinterpret_admitted T declared J : admits T declared M -> respects_sorts M J ->
    admits T declared (reinterpret M J).
  Proof.
    intros [[_ Hundef Hconstruct Hselector Hsorts Hsmt Hmaxdiff] Hdatatypes] HJ. split.
    - split; try assumption.
      + intros X E []%(Hsorts X E). now split.
      + intros HT X E. destruct (Hsmt HT X E). now split.
      + intros HT E. destruct (Hmaxdiff HT E). now split.
    - intros D Cs [Hgenerated Hdisjoint Hselected Hacyclic]%Hdatatypes. split; try assumption.
      intros v Hv Hcycle. apply (Hacyclic v Hv). revert Hcycle. generalize v at 1 3. clear Hv.
      induction 1; [apply t_step, (part_of_reinterpret J)|eapply t_trans]; eassumption.
  Qed.

  Lemma reinterpret_intended T declared J : is_intended M T declared -> is_intended (reinterpret M J) T declared.
  Proof.
    intros [Hfunctions Hsupport Hfounded]. split; try assumption. intros v. induction (Hfounded v) as [v _ IH].
    constructor. intros x Hx%part_of_reinterpret. auto.
  Qed.

  Definition values J (xs : list symbol) : list (value (object M)) := map (fun x => J x []) xs.

  Definition differs_only_at (xs : list symbol) J K : Prop := forall f, ~ In f xs -> K f = J f.

  Lemma under_variables J xs : map (under J) (map variable xs) = values J xs.
  Proof. apply map_map. Qed.

  Lemma values_sorted J xs :
    respects_sorts M J -> are_constants xs -> Forall2 (has_sort M) (values J xs) (map result_sort xs).
  Proof. intros HJ Hxs. apply Forall2_maps. intros x Hx. apply HJ. now rewrite (Forall_in Hxs x Hx). Qed.

  Lemma under_same J K t : (forall f, occurs f t -> J f = K f) -> under J t = under K t.
  Proof.
    induction t as [o ts IH] using term_induction. intros Hsame. cbn.
    rewrite (map_ext_in (under J) (under K)) by (intros t Ht; apply (Forall_in IH t Ht); eauto using occurs).
    destruct (symbol_of o) as [f|] eqn:Hf; [|easy]. apply symbol_of_eq in Hf as ->. now rewrite Hsame by constructor.
  Qed.

  (** In a well-sorted term a constant has no arguments. *)
  Lemma under_same_values T J K t : forall s, well_sorted T t s ->
    (forall f, occurs f t -> parameters f = [] /\ J f [] = K f []) -> under J t = under K t.
  Proof.
    induction t as [o ts IH] using term_induction. intros s Hsorted Hsame.
    inversion Hsorted as [? ? ss ? Hts Hsignature]; subst. cbn. destruct (symbol_of o) as [f|] eqn:Hf.
    - apply symbol_of_eq in Hf as ->. destruct (Hsame f (occurs_head _ _)) as [Hconstant Hvalue].
      assert (ss = []) as -> by (inversion Hsignature; cbn in *; intuition congruence). now inversion Hts.
    - f_equal. apply map_ext_in. intros t Ht. destruct (Forall2_left Hts t Ht) as (own & _ & Hown).
      apply (Forall_in IH t Ht own Hown). eauto using occurs.
  Qed.

  (** [K] at the symbols [xs], and [J] at the others. *)
  Definition override J (xs : list symbol) K : interpretation M := fun f => if decide (In f xs) then K f else J f.

  Lemma override_sorts J xs K : respects_sorts M J -> respects_sorts M K -> respects_sorts M (override J xs K).
  Proof. intros HJ HK f. unfold override. destruct (decide _); [apply HK|apply HJ]. Qed.

  Lemma override_inside J xs K f : In f xs -> override J xs K f = K f.
  Proof. intros Hf. unfold override. now rewrite decide_true. Qed.

  Lemma override_outside J xs K : differs_only_at xs J (override J xs K).
  Proof. intros f Hf. unfold override. now rewrite decide_false. Qed.

  Fixpoint assign J (xs : list symbol) (vs : list (value (object M))) : interpretation M :=
    match xs, vs with x :: xs, v :: vs => override (assign J xs vs) [x] (fun _ _ => v) | _, _ => J end.

  Lemma assign_spec J xs : respects_sorts M J -> NoDup xs -> forall vs, Forall2 (has_sort M) vs (map result_sort xs) ->
    respects_sorts M (assign J xs vs) /\ differs_only_at xs J (assign J xs vs) /\ values (assign J xs vs) xs = vs.
  Proof.
    intros HJ. induction 1 as [|x xs Hx _ IH]; intros vs Hvs; inversion Hvs as [|v ? rest ? Hv Hrest]; [easy|].
    destruct (IH rest Hrest) as (Hsorts & Hothers & Hvalues). cbn [assign]. split; [|split].
    - intros f. unfold override. destruct (decide_spec (In f [x])) as [[<-|[]]|]; [easy|apply Hsorts].
    - intros f Hf. rewrite override_outside; [apply Hothers|]; cbn in *; tauto.
    - cbn. rewrite override_inside by now left. f_equal. rewrite <- Hvalues at 1. apply map_ext_in. intros other Hother.
      rewrite override_outside; [easy|]. now intros [<-|[]].
  Qed.

  Definition always_under J (q : sentence) : Prop :=
    forall K, respects_sorts M K -> differs_only_at (variables q) J K -> true_under K (formula q).

  Lemma variant_reinterpret J xs (P : structure -> Prop) :
    (forall N, variant (reinterpret M J) xs N -> P N) <->
    forall K, respects_sorts M K -> differs_only_at xs J K -> P (reinterpret M K).
  Proof.
    split; [|intros HP N [K HK Hothers]; exact (HP K HK Hothers)].
    intros HP K HK Hothers. exact (HP _ (variant_by (reinterpret M J) xs K HK Hothers)).
  Qed.

  Lemma always_reinterpret J q : always (reinterpret M J) q <-> always_under J q.
  Proof. unfold always, always_under. rewrite variant_reinterpret. now setoid_rewrite satisfies_reinterpret. Qed.

  Lemma always_as_is q : always M q <-> always_under (interpret M) q.
  Proof. now rewrite <- always_reinterpret, reinterpret_nothing. Qed.
End Interpretations.

Lemma admitted_sorts {T declared M} : admits T declared M -> respects_sorts M (interpret M).
Proof. intros [Hmodel _]. exact (symbol_sort M T Hmodel). Qed.
