(** * A datatype of words that recurs through an array obeys the laws of datatypes

    The well-founded trees with a child for each integer are a model, in SMT-LIB's theory, of
    [(declare-datatype Tree ((tip (label (_ BitVec 8))) (fork (branches (Array Int Tree)))))]. *)

From Coq Require Import Wellfounded.
From Maxdiff Require Export Intended.

Definition Tree : sort := Free "Tree" [].
Definition Branches : sort := Array Int Tree.
Definition tip : constructor := ("tip"%string, [("label"%string, Word 8)]).
Definition fork : constructor := ("fork"%string, [("branches"%string, Branches)]).
Definition forest : list datatype := [(Tree, [tip; fork])].

Inductive tree := Tip (label : { n | n mod 2 ^ 8 = n }) | Fork (branches : Z -> tree).

Definition tree_domain (_ : string) (_ : list sort) : domain := Domain tree (Tip (exist _ 0 eq_refl)) (fun _ => 0%R).

Local Notation inject := (inject SmtLib tree_domain).
Local Notation project := (project SmtLib tree_domain).
Local Notation value := (value (thing SmtLib tree_domain)).

Definition as_array (f : Z -> tree) : member (domain_of SmtLib tree_domain Branches).
Proof. now exists f. Defined.

Definition as_function (a : member (domain_of SmtLib tree_domain Branches)) : Z -> tree := proj1_sig a.

Definition root_of (t : tree) : constructor := match t with Tip _ => tip | Fork _ => fork end.

Definition field_in (t : tree) : value :=
  match t with Tip n => inject (Word 8) n | Fork f => inject Branches (as_array f) end.

Definition tree_with (field : value) : tree :=
  match field with Bits _ _ => Tip (project (Word 8) field) | _ => Fork (as_function (project Branches field)) end.

Definition trees : structure :=
  intended SmtLib tree_domain (fun _ _ => default _)
    (fun D _ vs => project D (inject Tree (tree_with (hd (Truth false) vs))))
    (fun s _ _ _ v => project s (field_in (project Tree v))).

Lemma tree_with_field t : tree_with (field_in t) = t.
Proof.
  destruct t as [n|f]; [exact (f_equal Tip (project_inject _ _ (Word 8) n))|].
  exact (f_equal (fun a => Fork (as_function a)) (project_inject _ _ Branches (as_array f))).
Qed.

Lemma constructed C t : construct trees Tree C [field_in t] = inject Tree t.
Proof. cbn [construct trees intended hd]. now rewrite project_inject, tree_with_field. Qed.

Lemma tree_is_built t : built_by trees Tree (root_of t) [field_in t] (inject Tree t).
Proof. split; [|now rewrite constructed]. destruct t; (constructor; [apply inject_sort|constructor]). Qed.

Lemma built_is_tree C vs v : In C [tip; fork] -> built_by trees Tree C vs v ->
  exists t, C = root_of t /\ vs = [field_in t] /\ v = inject Tree t.
Proof.
  intros HC [Hsorts ->]. enough (exists t, C = root_of t /\ vs = [field_in t]) as (t & -> & ->)
    by (exists t; now rewrite constructed).
  destruct HC as [<-|[<-|[]]]; inversion Hsorts as [|x ? rest ? Hx Hrest]; inversion Hrest;
    apply inject_onto in Hx as [field ->]; [now exists (Tip field)|].
  exists (Fork (as_function field)). split; [reflexivity|]. cbn [field_in]. do 2 f_equal. now apply array_eq.
Qed.

Lemma selected_field t : selector trees Tree (root_of t) 0 (inject Tree t) = field_in t.
Proof.
  destruct t; cbn [selector trees intended root_of field_sorts tip fork map snd item Z.eqb];
    rewrite (project_inject _ _ Tree); cbn [field_in]; now rewrite project_inject.
Qed.

Local Notation is_part := (part_of trees forest).

Lemma parts_of x v : is_part x v ->
  (exists t, x = field_in t /\ v = inject Tree t) \/
  (exists X E a i, x = inject E (cell _ _ _ a i) /\ v = inject (Array X E) a).
Proof.
  destruct 1 as [D Cs C vs x v [[= <- <-]|[]] HC Hbuilt Hx|X E a i [whole ->]%inject_onto [index ->]%inject_onto].
  - destruct (built_is_tree _ _ _ HC Hbuilt) as (t & _ & -> & ->). destruct Hx as [<-|[]]. eauto.
  - right. exists X, E, whole, index. split; [apply rd_inject|reflexivity].
Qed.

Lemma tree_is_founded t : Acc is_part (field_in t) -> Acc is_part (inject Tree t).
Proof.
  intros Hfield. constructor. intros x [(u & -> & <-%inject_injective)|(X & E & a & i & _ & [=])]%parts_of.
  exact Hfield.
Qed.

Lemma field_is_founded t : Acc is_part (field_in t).
Proof.
  induction t as [n|f IH]; constructor; intros x [(u & _ & Hsame)|(X & E & a & i & -> & Hsame)]%parts_of;
    try discriminate.
  assert (Hsort : Branches = Array X E) by exact (f_equal (sort_of_thing _ _) Hsame). injection Hsort as <- <-.
  apply (inject_injective _ _ Branches) in Hsame as <-. apply tree_is_founded, IH.
Qed.

Lemma trees_obey : has_datatypes trees forest.
Proof.
  intros D Cs [[= <- <-]|[]]. split.
  - intros v [t ->]%inject_onto. exists (root_of t), [field_in t]. split; [destruct t; cbn; auto|apply tree_is_built].
  - intros B C us vs v HB HC (t & -> & _ & ->)%(built_is_tree _ _ _ HB) (u & -> & _ & Hsame)%(built_is_tree _ _ _ HC).
    now apply inject_injective in Hsame as ->.
  - intros C vs v j x HC (t & -> & -> & ->)%(built_is_tree _ _ _ HC). cbn [item].
    destruct (Z.eqb_spec j 0) as [->|]; [|easy]. intros [= <-]. apply selected_field.
  - intros v [t ->]%inject_onto.
    induction (Acc_clos_trans _ _ _ (tree_is_founded t (field_is_founded t))) as [v _ IH]. intros Hcycle.
    exact (IH v Hcycle Hcycle).
Qed.

Theorem a_datatype_of_words_and_arrays_has_a_model : exists M, is_model M SmtLib /\ has_datatypes M forest.
Proof. exists trees. split; [apply intended_is_model|apply trees_obey]. Qed.
