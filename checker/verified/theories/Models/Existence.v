(** * All well-formed datatypes have an intended model

    A constructor gives the member whose tree has that constructor above the trees of the fields. *)

From Coq Require Import ClassicalEpsilon.
From Maxdiff Require Export Descent Encoding.

Section Existence.
  Context (T : theory) (declared : list datatype) (Hwell : well_formed T declared).
  Context (sets : sort -> domain) (Hsets : forall D, sets D = set_for T declared sets D).
  Local Notation free := (as_free sets).
  Local Notation level := (level declared).
  Local Notation "# s" := (member (domain_of T free s)) (at level 9).
  Local Notation inject := (inject T free).
  Local Notation project := (project T free).
  Local Notation value := (value (thing T free)).
  Local Notation encode := (encode T declared sets).
  Local Notation typed n := (typed declared n (below T declared sets n)).
  Local Notation encode_spec := (encode_spec T declared Hwell sets Hsets).

  Fixpoint encode_all (n : nat) (ss : list sort) (vs : list value) : list (tree (below T declared sets n)) :=
    match ss, vs with s :: ss, v :: vs => encode n s (project s v) :: encode_all n ss vs | _, _ => [] end.

  Definition constructed (D : sort) (C : constructor) (vs : list value) : # D :=
    epsilon (inhabits (default _)) (fun x => encode (level D) D x = Built C (encode_all (level D) (field_sorts C) vs)).

  Definition selected_field (s D : sort) (C : constructor) (j : Z) (v : value) : # s :=
    let is_fields vs := Forall2 (fun u r => exists x, u = inject r x) vs (field_sorts C) /\
      v = inject D (constructed D C vs) in
    match item (epsilon (inhabits []) is_fields) j with Some u => project s u | None => default _ end.

  Definition tree_model : structure := intended T free (fun _ _ => default _) constructed selected_field.

  Local Notation M := tree_model.
  Local Notation "v ∈ s" := (has_sort M v s) (at level 70).

  Lemma member_iff v s : v ∈ s <-> exists x, v = inject s x.
  Proof. split; [apply inject_onto|intros [x ->]; apply inject_sort]. Qed.

  Section Fields.
    Context (n : nat).

    Lemma encode_all_typed vs ss :
      Forall2 (has_sort M) vs ss -> Forall (serves declared n) ss -> Forall2 (typed n) ss (encode_all n ss vs).
    Proof. induction 1; intros Hss; inversion Hss; constructor; [now apply encode_spec|auto]. Qed.

    Lemma encode_all_injective us ss : Forall2 (has_sort M) us ss -> Forall (serves declared n) ss ->
      forall vs, Forall2 (has_sort M) vs ss -> encode_all n ss us = encode_all n ss vs -> us = vs.
    Proof.
      induction 1 as [|u s us ss [x ->]%member_iff _ IH]; intros Hss vs Hvs;
        inversion Hvs as [|v ? rest ? Hv Hrest]; [easy|]. apply member_iff in Hv as [z ->].
      apply Forall_cons_iff in Hss as [Hs Hss]. cbn. rewrite !project_inject.
      intros [= ->%(onto_injective _ _ (encode_spec n s Hs)) Hsame]. f_equal. auto.
    Qed.

    Lemma encode_all_onto ss ts : Forall2 (typed n) ss ts -> Forall (serves declared n) ss ->
      exists vs, Forall2 (has_sort M) vs ss /\ encode_all n ss vs = ts.
    Proof.
      induction 1 as [|s t ss ts Ht _ IH]; [now exists []|]. intros [Hs (vs & Hvs & <-)%IH]%Forall_cons_iff.
      destruct (onto_all _ _ (encode_spec n s Hs) t Ht) as [x <-]. exists (inject s x :: vs). cbn.
      rewrite project_inject.
      split; [|reflexivity]. constructor; [apply inject_sort|exact Hvs].
    Qed.

    Lemma encode_all_in vs ss v : Forall2 (has_sort M) vs ss -> In v vs ->
      exists s x, In s ss /\ v = inject s x /\ In (encode n s x) (encode_all n ss vs).
    Proof.
      induction 1 as [|u s vs ss [x ->]%member_iff _ IH]; [easy|]. cbn. rewrite project_inject.
      intros [<-|(r & y & Hy)%IH]; [exists s, x|exists r, y]; tauto.
    Qed.
  End Fields.

  Section Datatype.
    Context (D : sort) (Cs : list constructor) (HD : In (D, Cs) declared).
    Local Notation n := (level D).

    Lemma datatype_encoded : onto (typed n D) (encode n D).
    Proof. apply encode_spec, serves_itself. now exists Cs. Qed.

    Lemma built_by_tree C vs x : In C Cs ->
      built_by M D C vs (inject D x) <->
      Forall2 (has_sort M) vs (field_sorts C) /\ encode n D x = Built C (encode_all n (field_sorts C) vs).
    Proof.
      intros HC. assert (Hconstructed : Forall2 (has_sort M) vs (field_sorts C) ->
        encode n D (constructed D C vs) = Built C (encode_all n (field_sorts C) vs)).
      { intros Hvs. unfold constructed. apply epsilon_spec, datatype_encoded, (typed_built _ _ _ D Cs); [lia|easy..|].
        exact (encode_all_typed n _ _ Hvs (fields_serve _ _ _ _ HD HC)). }
      split; intros [Hvs Hx]; (split; [exact Hvs|]).
      - apply (inject_injective T free D) in Hx as ->. auto.
      - apply (f_equal (inject D)), datatype_encoded. now rewrite Hconstructed.
    Qed.

    Lemma built_once B C us vs v : In B Cs -> In C Cs -> built_by M D B us v -> built_by M D C vs v -> B = C /\ us = vs.
    Proof.
      intros HB HC Hus Hvs. assert (exists x, v = inject D x) as [x ->] by (eexists; apply Hus).
      apply (built_by_tree _ _ _ HB) in Hus as [Hus Hfirst]. apply (built_by_tree _ _ _ HC) in Hvs as [Hvs Hsecond].
      rewrite Hfirst in Hsecond. injection Hsecond as -> Hsame. split; [reflexivity|].
      exact (encode_all_injective n _ _ Hus (fields_serve _ _ _ _ HD HC) _ Hvs Hsame).
    Qed.

    Lemma all_built v : v ∈ D -> exists C vs, In C Cs /\ built_by M D C vs v.
    Proof.
      intros [x ->]%member_iff. pose proof (onto_within _ _ datatype_encoded x) as Htyped.
      destruct (typed_datatype _ _ _ T D Cs _ Hwell HD (Nat.lt_irrefl _) Htyped) as (C & ts & HC & Hx & Hts).
      destruct (encode_all_onto n _ _ Hts (fields_serve _ _ _ _ HD HC)) as (vs & Hvs & <-).
      exists C, vs. split; [exact HC|]. now apply built_by_tree.
    Qed.

    Lemma selects_field C vs v j x : In C Cs -> built_by M D C vs v -> item vs j = Some x -> selector M D C j v = x.
    Proof.
      intros HC Hbuilt Hx. cbn [selector tree_model intended]. unfold selected_field.
      set (is_fields := fun us : list value => _ /\ _).
      assert (Hfields : forall us, is_fields us <-> built_by M D C us v).
      { split; intros [Hus Hv]; (split; [|exact Hv]); apply (Forall2_weaken _ _ _ _ Hus); apply member_iff. }
      replace (epsilon _ is_fields) with vs.
      - cbn [object tree_model intended] in *. rewrite Hx.
        destruct (Forall2_item _ _ _ (proj1 Hbuilt) j x Hx) as (s & -> & [y ->]%member_iff). now rewrite project_inject.
      - apply (built_once C C _ _ v HC HC Hbuilt), Hfields, epsilon_spec. exists vs. now apply Hfields.
    Qed.
  End Datatype.

  Lemma tree_model_is_model : is_model M T.
  Proof. apply intended_is_model. Qed.

  Lemma tree_model_arrays X E : array_sorts M X E.
  Proof. apply intended_sorts. Qed.

  (** A part of a value has a child of the value's tree, or a sort of a lower level. *)
  Lemma encoded_founded n : founded_below declared M n ->
    forall t s x, serves declared n s -> encode n s x = t -> Acc (part_of M declared) (inject s x).
  Proof.
    intros Hlower t. induction (trees_founded _ t) as [t _ IH]. intros s x Hs <-.
    pose proof (proj2 (member_iff _ s) (ex_intro _ x eq_refl)) as Hx.
    destruct (serves_cases T _ _ _ Hwell Hs) as [Hlevel|[Hlevel [HD|(X & E & -> & HX & _)]]];
      [exact (Hlower s _ Hlevel Hx)|constructor; intros part Hpart..].
    - destruct (fields_of T _ Hwell M tree_model_is_model _ _ _ HD Hpart Hx)
        as (Cs & C & vs & Hin & HC & Hbuilt & Hfield).
      subst n. apply (built_by_tree s Cs Hin _ _ _ HC) in Hbuilt as [Hvs Htree]. rewrite Htree in IH.
      destruct (encode_all_in (level s) _ _ _ Hvs Hfield) as (r & y & Hr & -> & Hchild).
      apply (IH _ Hchild); eauto using serves_held, holds_field.
    - destruct (cells_of T _ Hwell M tree_model_is_model _ _ _ _ Hpart Hx) as (i & [j ->]%member_iff & ->).
      destruct (onto_all _ _ (index_at_spec T declared sets n X HX) j I) as [k <-].
      rewrite (rd_inject T free _ constructed selected_field : forall X E a i, rd M _ _ = _).
      rewrite encode_array in IH by exact Hlevel.
      apply (IH _ (ex_intro _ k eq_refl)); eauto using serves_held, holds_element.
  Qed.

  Lemma tree_model_founded : well_founded (part_of M declared).
  Proof.
    apply (founded_by_levels T _ Hwell M tree_model_is_model tree_model_arrays). intros D v HD Hlower [x ->]%member_iff.
    exact (encoded_founded _ Hlower _ D x (serves_itself _ D HD) eq_refl).
  Qed.

  Lemma tree_model_datatypes : has_datatypes M declared.
  Proof.
    intros D Cs HD. split.
    - now apply all_built.
    - intros B C us vs v HB HC Hus Hvs. now apply (built_once D Cs HD B C us vs v).
    - now apply selects_field.
    - intros v _. apply founded_acyclic, tree_model_founded.
  Qed.

  Lemma tree_model_intended : is_intended M T declared.
  Proof. split; [apply intended_functions|apply intended_support|apply tree_model_founded]. Qed.
End Existence.

(** The last part is about the array sorts that a maxdiff theory lacks. *)
Definition is_base_model (T : theory) (declared : list datatype) (M : structure) : Prop :=
  admits T declared M /\ is_intended M T declared /\ forall X E, array_sorts M X E.

Lemma base_model_exists T declared : well_formed T declared -> exists M, is_base_model T declared M.
Proof.
  intros Hwell. destruct (sets_exist T declared) as [sets Hsets]. exists (tree_model T declared sets).
  split; [split|split]; auto using tree_model_is_model, tree_model_datatypes, tree_model_intended, tree_model_arrays.
Qed.

Theorem datatypes_have_a_model : forall T declared, well_formed T declared -> satisfiable T declared [].
Proof. intros T declared (M & HM & Hintended & _)%base_model_exists. now exists M. Qed.
