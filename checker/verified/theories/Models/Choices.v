(** * What a theory leaves open can be chosen at will

    From one intended model comes another for any choices. A choice that the laws forbid is passed over.

    Another [undef] of E needs other arrays of E. They are the old ones, read and written through the exchange of the
    old [undef] and the new. *)

From Coq Require Import Classical.
From Maxdiff Require Export Existence.

Inductive open_value :=
| OfSymbol (f : symbol) | OfDiv | OfMod | OfRealDiv
| OfSelector (D : sort) (C : constructor) (j : Z) | OfWitness (array : sort) | OfUndef (s : sort).

(** What a definition with this head defines, given the sorts of its parameters. *)
Definition defined_by (o : op) (ss : list sort) : option open_value :=
  match o with
  | Apply f => Some (OfSymbol f)
  | Div => Some OfDiv
  | Mod => Some OfMod
  | RealDiv => Some OfRealDiv
  | Selector D C j => Some (OfSelector D C j)
  | Witness => option_map OfWitness (hd_error ss)
  | Undef s => Some (OfUndef s)
  | _ => None
  end.

Definition element_of (A : sort) : sort := match A with Array _ E => E | _ => A end.
Definition index_of (A : sort) : sort := match A with Array X _ => X | _ => A end.

Definition used_by (o : op) (ss : list sort) : option open_value :=
  match o with
  | Select | Store | IteratedDiff _ => option_map (fun A => OfUndef (element_of A)) (hd_error ss)
  | _ => defined_by o ss
  end.

Local Tactic Notation "case_decide" "as" simple_intropattern(p) :=
  match goal with |- context [decide ?P] => destruct (decide_spec P) as p end.

Section Choices.
  Context (T : theory) (M : structure).
  Local Notation value := (value (object M)).
  Local Notation "v ∈ s" := (has_sort M v s) (at level 70).

  Definition choices : Type := open_value -> list value -> value.

  Definition fitted (s : sort) (v : value) : value := if decide (v ∈ s) then v else undef M s.

  Definition own_sort (v : value) : sort := match v with Object x => object_sort M x | _ => Bool end.

  Definition exchange (old new v : value) : value :=
    if is_maxdiff T then if decide (v = old) then new else if decide (v = new) then old else v else v.

  Definition shown (c : choices) (E : sort) : value -> value := exchange (undef M E) (fitted E (c (OfUndef E) [])).

  Definition is_witness (a b d : value) : Prop :=
    is_maxdiff T = false /\ d ∈ index_of (own_sort a) /\ (rd M a d = rd M b d -> a = b).

  Definition chosen (c : choices) : structure := {|
    object := object M;
    object_sort := object_sort M;
    interpret f vs := fitted (result_sort f) (c (OfSymbol f) vs);
    rd a i := shown c (element_of (own_sort a)) (rd M a i);
    wr a i e := wr M a i (shown c (element_of (own_sort a)) e);
    diff a b := let d := c (OfWitness (own_sort a)) [a; b] in if decide (is_witness a b d) then d else diff M a b;
    const := const M;
    empty := empty M;
    undef s := fitted s (c (OfUndef s) []);
    construct := construct M;
    selector D C j v :=
      if decide (exists vs, built_by M D C vs v) then selector M D C j v
      else match item (field_sorts C) j with Some s => fitted s (c (OfSelector D C j) [v]) | None => v end;
    real_div_by_zero r := num M (c OfRealDiv [Number r; Number 0]);
    div_by_zero r := Int_part (num M (c OfDiv [Number r; Number 0]));
    mod_by_zero r := Int_part (num M (c OfMod [Number r; Number 0])) |}.

  Lemma own_sort_eq a X E : a ∈ Array X E -> own_sort a = Array X E.
  Proof. now destruct a. Qed.

  Lemma fitted_same s v : v ∈ s -> fitted s v = v.
  Proof. intros Hv. unfold fitted. now rewrite decide_true. Qed.

  Lemma shown_twice c E v : shown c E (shown c E v) = v.
  Proof.
    unfold shown, exchange. destruct (is_maxdiff T); [|easy].
    repeat match goal with |- context [decide (?x = ?y)] =>
      lazymatch x with context [decide] => fail | _ => destruct (decide_spec (x = y)) end end; congruence.
  Qed.

  Lemma shown_smt_lib c E v : is_maxdiff T = false -> shown c E v = v.
  Proof. unfold shown, exchange. now intros ->. Qed.

  Lemma shown_undef c E : is_maxdiff T = true -> shown c E (undef M E) = undef (chosen c) E.
  Proof. unfold shown, exchange. intros ->. now rewrite decide_true. Qed.

  Lemma chosen_rd c X E a i : a ∈ Array X E -> rd (chosen c) a i = shown c E (rd M a i).
  Proof. intros Ha. cbn. now rewrite (own_sort_eq a X E Ha). Qed.

  Lemma chosen_wr c X E a i e : a ∈ Array X E -> wr (chosen c) a i e = wr M a i (shown c E e).
  Proof. intros Ha. cbn. now rewrite (own_sort_eq a X E Ha). Qed.

  Lemma chosen_maxdiff c a b : is_maxdiff T = true -> diff (chosen c) a b = diff M a b.
  Proof. intros Hmaxdiff. cbn. rewrite decide_false; [easy|]. intros [Hsmt _]. congruence. Qed.

  Context (declared : list datatype) (Hwell : well_formed T declared) (Hbase : is_base_model T declared M).

  Let Hmodel : is_model M T := proj1 (proj1 Hbase).
  Let Hintended : is_intended M T declared := proj1 (proj2 Hbase).
  Let Harrays : forall X E, array_sorts M X E := proj2 (proj2 Hbase).

  Lemma fitted_sort s v : fitted s v ∈ s.
  Proof. unfold fitted. destruct (decide_spec (v ∈ s)); [easy|apply (undef_sort M T Hmodel)]. Qed.

  Lemma shown_sort c E v : v ∈ E -> shown c E v ∈ E.
  Proof.
    intros Hv. unfold shown, exchange. destruct (is_maxdiff T); [|easy].
    destruct (decide _); [apply fitted_sort|]. destruct (decide _); [apply (undef_sort M T Hmodel)|easy].
  Qed.

  Section Laws.
    Context (c : choices).
    Local Notation N := (chosen c).

    Lemma chosen_arrays X E : array_sorts N X E.
    Proof.
      destruct (Harrays X E) as [Hrd Hwr Hdiff]. split; change (has_sort N) with (has_sort M).
      - intros a i Ha Hi. rewrite (chosen_rd c X E) by easy. auto using shown_sort.
      - intros a i e Ha Hi He. rewrite (chosen_wr c X E) by easy. auto using shown_sort.
      - intros a b Ha Hb. cbn. case_decide as [(_ & Hindex & _)|]; [|auto]. now rewrite (own_sort_eq a X E Ha) in *.
    Qed.

    Lemma chosen_smt_lib X E : is_maxdiff T = false -> smt_lib_laws N X E.
    Proof.
      intros Hsmt. destruct (model_smt_lib M T Hmodel Hsmt X E) as [? ? ? Hextensional ?].
      split; change (has_sort N) with (has_sort M); cbn [rd wr const chosen]; intros;
        rewrite ?(shown_smt_lib _ _ _ Hsmt); auto.
      cbn. case_decide as [(_ & _ & Hwitness)|]; auto.
    Qed.

    Lemma chosen_maxdiff_laws E : is_maxdiff T = true -> maxdiff_laws N (index_sort T) E.
    Proof.
      intros Hmaxdiff. destruct (model_maxdiff M T Hmodel Hmaxdiff E) as [Hempty H1 H2 H3 H4 H5 H6 H7].
      pose proof (wr_sort _ _ _ (Harrays (index_sort T) E)) as Hwr. pose proof (shown_sort c E) as Hshown.
      split; change (has_sort N) with (has_sort M); change (num N) with (num M); change (empty N) with (empty M);
        intros;
        rewrite ?(chosen_maxdiff c _ _ Hmaxdiff) in *; rewrite ?(chosen_wr c (index_sort T) E) by assumption;
        rewrite ?(chosen_rd c (index_sort T) E) by auto.
      - assumption.
      - rewrite H1 by auto. apply shown_twice.
      - now rewrite H2 by auto.
      - intros Hsame%(f_equal (shown c E)). rewrite !shown_twice in Hsame. revert Hsame. now apply H3.
      - f_equal. auto.
      - auto.
      - rewrite H6 by auto. now apply shown_undef.
      - rewrite H7 by auto. now apply shown_undef.
    Qed.

    Lemma chosen_is_model : is_model N T.
    Proof.
      split; change (has_sort N) with (has_sort M); auto using chosen_arrays, chosen_smt_lib, chosen_maxdiff_laws.
      - intros. apply fitted_sort.
      - intros. apply fitted_sort.
      - apply (construct_sort M T Hmodel).
      - intros D C j s v Hs Hv. cbn. destruct (decide _); [now apply (selector_sort M T)|]. rewrite Hs.
        apply fitted_sort.
    Qed.

    (** The fields are as they were. So are the cells, but for arrays of a level below the datatypes that hold them. *)
    Lemma chosen_founded : well_founded (part_of N declared).
    Proof.
      apply (founded_by_levels T _ Hwell N chosen_is_model chosen_arrays). intros D v HD Hlower.
      generalize (serves_itself _ D HD). revert Hlower. generalize (level declared D) as n. clear HD. intros n Hlower.
      revert D. induction (finite_descent _ _ _ Hintended v) as [v _ IH]. intros s Hs Hv.
      destruct (serves_cases T _ _ _ Hwell Hs) as [Hlevel|[_ [HD|(X & E & -> & _ & Hsmt)]]];
        [exact (Hlower s v Hlevel Hv)|constructor; intros x Hx..].
      - destruct (fields_of T _ Hwell N chosen_is_model _ _ _ HD Hx Hv) as (Cs & C & vs & Hin & HC & Hbuilt & Hfield).
        destruct (Forall2_left (proj1 Hbuilt) x Hfield) as (r & Hr & Hsort).
        apply (IH x (field_of M _ s Cs C vs x v Hin HC Hbuilt Hfield) r); eauto using serves_held, holds_field.
      - destruct (cells_of T _ Hwell N chosen_is_model _ _ _ _ Hx Hv) as (i & Hi & ->).
        cbn [rd chosen]. rewrite (shown_smt_lib _ _ _ Hsmt).
        apply (IH _ (cell_of M _ X E v i Hv Hi) E); [eauto using serves_held, holds_element|now apply (Harrays X E)].
    Qed.

    Lemma chosen_admitted : admits T declared N.
    Proof.
      split; [exact chosen_is_model|]. intros D Cs [Hgenerated Hdisjoint Hselected _]%(proj2 (proj1 Hbase)).
      split; [exact Hgenerated|exact Hdisjoint| |intros v _; apply founded_acyclic, chosen_founded].
      intros C vs v j x HC Hbuilt Hx. cbn. rewrite decide_true by now exists vs. now apply (Hselected C vs).
    Qed.

    Lemma chosen_intended : is_intended N T declared.
    Proof.
      split; [| |exact chosen_founded]; change (has_sort N) with (has_sort M).
      - intros Hsmt X E g (a & Ha & Hcells)%(all_functions _ _ _ Hintended Hsmt). exists a. split; [exact Ha|].
        intros i Hi. cbn. rewrite shown_smt_lib; auto.
      - intros Hmaxdiff E a Ha. destruct (finite_support _ _ _ Hintended Hmaxdiff E a Ha) as [support Hsupport].
        exists support. intros i Hi Hdefined. apply (Hsupport i Hi). intros Hundef. apply Hdefined.
        rewrite (chosen_rd c _ E a i Ha), Hundef. now apply shown_undef.
    Qed.
  End Laws.
End Choices.
