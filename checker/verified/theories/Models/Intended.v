(** * The intended arrays are a model

    So the laws of Semantics.v are consistent, in each of the five theories. In SMT-LIB's theory an array is any
    function from indexes to elements. In the maxdiff theories it is one that is [undef] below zero and at all but
    finitely many indexes. A free sort is any set that is not empty, and the free symbols can mean anything. *)

From Coq Require Import ClassicalEpsilon FunctionalExtensionality.
From Maxdiff Require Export Values.
Local Open Scope R_scope.

(** The members of a sort. The default is [undef], and [place] gives a number's value. *)
Record domain := Domain { member : Type; default : member; place : member -> R }.

Section Functions.
  Context (maxdiff : bool) (X E : domain).

  Definition admissible (f : member X -> member E) : Prop :=
    maxdiff = true ->
    (forall i, place X i < 0 -> f i = default E) /\ exists support, forall i, f i <> default E -> In i support.

  Definition array : Type := { f | admissible f }.

  Definition cell (a : array) : member X -> member E := proj1_sig a.

  Lemma array_eq a b : (forall i, cell a i = cell b i) -> a = b.
  Proof.
    destruct a as [f Hf], b as [h Hh]. cbn. intros <-%functional_extensionality. f_equal. apply proof_irrelevance.
  Qed.

  Lemma filled_admissible e : admissible (fun _ => if maxdiff then default E else e).
  Proof. intros ->. split; [easy|now exists []]. Qed.

  Definition filled (e : member E) : array := exist _ _ (filled_admissible e).

  Definition lands (i j : member X) : Prop := i = j /\ (maxdiff = true -> 0 <= place X i).

  Lemma written_admissible a i e : admissible (fun j => if decide (lands i j) then e else cell a j).
  Proof.
    intros Hmaxdiff. destruct (proj2_sig a Hmaxdiff) as [Hnegative [support Hsupport]]. split; [|exists (i :: support)];
      intros j; destruct (decide_spec (lands i j)) as [[<- Hplace]|]; cbn; auto. specialize (Hplace Hmaxdiff). lra.
  Qed.

  Definition written (a : array) i e : array := exist _ _ (written_admissible a i e).

  Definition is_difference (a b : array) (d : member X) : Prop :=
    (a = b -> d = default X) /\ (a <> b -> cell a d <> cell b d) /\
    (maxdiff = true -> forall i, place X d < place X i -> cell a i = cell b i).

  Lemma greatest (P : member X -> Prop) l : forall i, P i ->
    exists d, P d /\ place X i <= place X d /\ forall j, In j l -> P j -> place X j <= place X d.
  Proof.
    induction l as [|k l IH]; intros i Hi; [exists i; cbn; intuition lra|].
    destruct (classic (P k /\ place X i <= place X k)) as [[Hk Hlater]|Hearlier];
      [destruct (IH k Hk) as (d & Hd & Hbound & Hall)|destruct (IH i Hi) as (d & Hd & Hbound & Hall)];
      exists d; (split; [exact Hd|]); (split; [lra|]); intros j [<-|Hj] HP; auto.
    destruct (Rle_dec (place X i) (place X k)); [tauto|lra].
  Qed.

  Lemma difference_exists a b : exists d, is_difference a b d.
  Proof.
    destruct (classic (a = b)) as [<-|Hunequal]; [now exists (default X)|].
    assert (exists i, cell a i <> cell b i) as [i Hi] by (apply not_all_ex_not; now intros Hsame%array_eq).
    destruct (classic (maxdiff = true)) as [Hmaxdiff|]; [|now exists i].
    destruct (proj2_sig a Hmaxdiff) as [_ [in_a Ha]], (proj2_sig b Hmaxdiff) as [_ [in_b Hb]].
    destruct (greatest (fun j => cell a j <> cell b j) (in_a ++ in_b) i Hi) as (d & Hd & _ & Hall).
    exists d. do 2 (split; [easy|]). intros _ j Hj. apply NNPP. intros Hdiffer.
    enough (place X j <= place X d) by lra. apply Hall; [apply in_or_app|exact Hdiffer].
    destruct (classic (cell a j = default E)); [right; apply Hb; unfold cell in *; congruence|auto].
  Qed.

  Definition difference (a b : array) : member X := epsilon (inhabits (default X)) (is_difference a b).

  Lemma difference_spec a b : is_difference a b (difference a b).
  Proof. unfold difference. apply epsilon_spec, difference_exists. Qed.
End Functions.

Section Intended.
  Context (T : theory) (free : string -> list sort -> domain).

  Fixpoint domain_of (s : sort) : domain :=
    match s with
    | Bool => Domain bool false (fun _ => 0)
    | Int => Domain Z 0%Z IZR
    | Real => Domain R 0 (fun r => r)
    | Array X E =>
        Domain (array (is_maxdiff T) (domain_of X) (domain_of E)) (filled _ _ _ (default (domain_of E))) (fun _ => 0)
    | Free name ss => free name ss
    | Word w => Domain { n | n mod 2 ^ w = n }%Z (exist _ 0%Z (Zmod_0_l _)) (fun _ => 0)
    end.

  Local Notation "# s" := (member (domain_of s)) (at level 9).

  Definition thing : Type := { s : sort & # s }.

  Definition inject (s : sort) : # s -> value thing :=
    match s with
    | Bool => Truth
    | Int => fun n => Number (IZR n)
    | Real => Number
    | Array X E => fun x => Object (existT (fun s => # s) (Array X E) x)
    | Free name ss => fun x => Object (existT (fun s => # s) (Free name ss) x)
    | Word w => fun x => Bits w (proj1_sig x)
    end.

  Lemma inject_injective s x y : inject s x = inject s y -> x = y.
  Proof.
    destruct s; cbn [inject]; intros [= Hsame]; auto using eq_IZR; try now apply inj_pair2 in Hsame.
    apply (eq_sig_hprop (fun _ => proof_irrelevance _) _ _ Hsame).
  Qed.

  Definition project (s : sort) (v : value thing) : # s := epsilon (inhabits (default _)) (fun x => inject s x = v).

  Lemma project_inject s x : project s (inject s x) = x.
  Proof. apply inject_injective, (epsilon_spec _ (fun y => inject s y = inject s x)). now exists x. Qed.

  Definition on_array (s : sort) (k : sort -> sort -> value thing) : value thing :=
    match s with Array X E => k X E | _ => Truth false end.

  Definition sort_of_thing (v : value thing) : sort := match v with Object x => projT1 x | _ => Bool end.

  Context (symbols : forall f : symbol, list (value thing) -> # (result_sort f)).
  Context (constructors : forall D : sort, constructor -> list (value thing) -> # D).
  Context (selectors : forall (s : sort), sort -> constructor -> Z -> value thing -> # s).

  Definition intended : structure := {|
    object := thing;
    object_sort := @projT1 _ _;
    interpret f vs := inject _ (symbols f vs);
    rd a i := on_array (sort_of_thing a) (fun X E => inject E (cell _ _ _ (project (Array X E) a) (project X i)));
    wr a i e := on_array (sort_of_thing a) (fun X E =>
      inject (Array X E) (written _ _ _ (project (Array X E) a) (project X i) (project E e)));
    diff a b := on_array (sort_of_thing a) (fun X E =>
      inject X (difference _ _ _ (project (Array X E) a) (project (Array X E) b)));
    const A e := on_array A (fun X E => inject (Array X E) (filled _ _ _ (project E e)));
    empty A := inject A (default _);
    undef s := inject s (default _);
    construct D C vs := inject D (constructors D C vs);
    selector D C j v := match item (field_sorts C) j with Some s => inject s (selectors s D C j v) | None => v end;
    real_div_by_zero _ := 0;
    div_by_zero _ := 0%Z;
    mod_by_zero _ := 0%Z |}.

  Lemma inject_sort s x : has_sort intended (inject s x) s.
  Proof. destruct s; cbn; eauto. split; [reflexivity|apply (proj2_sig x)]. Qed.

  Lemma inject_onto s v : has_sort intended v s -> exists x, v = inject s x.
  Proof.
    destruct s, v as [b|r|w n|[own x]]; cbn [has_sort]; try easy.
    - now exists b.
    - intros [n ->]. now exists n.
    - now exists r.
    - cbn [object_sort intended projT1]. intros ->. now exists x.
    - cbn [object_sort intended projT1]. intros ->. now exists x.
    - intros [-> Hn]. now exists (exist (fun n => n mod 2 ^ _ = n)%Z n Hn).
  Qed.

  Lemma rd_inject X E a i : rd intended (inject (Array X E) a) (inject X i) = inject E (cell _ _ _ a i).
  Proof. rewrite <- (project_inject (Array X E) a), <- (project_inject X i) at 2. reflexivity. Qed.

  Lemma wr_inject X E a i e :
    wr intended (inject (Array X E) a) (inject X i) (inject E e) = inject (Array X E) (written _ _ _ a i e).
  Proof.
    rewrite <- (project_inject (Array X E) a), <- (project_inject X i), <- (project_inject E e) at 2. reflexivity.
  Qed.

  Lemma diff_inject X E a b :
    diff intended (inject (Array X E) a) (inject (Array X E) b) = inject X (difference _ _ _ a b).
  Proof. rewrite <- (project_inject (Array X E) a), <- (project_inject (Array X E) b) at 2. reflexivity. Qed.

  Lemma const_inject X E e : const intended (Array X E) (inject E e) = inject (Array X E) (filled _ _ _ e).
  Proof. rewrite <- (project_inject E e) at 2. reflexivity. Qed.

  (** Turns a law about values into one about members. *)
  Local Ltac on_members :=
    intros;
    repeat match goal with H : has_sort intended ?v _ |- _ => apply inject_onto in H as [? ->] end;
    rewrite ?const_inject, ?wr_inject, ?diff_inject, ?rd_inject in *.

  Lemma intended_sorts X E : array_sorts intended X E.
  Proof. split; on_members; apply inject_sort. Qed.

  Lemma read_at_write X E a i e : (is_maxdiff T = true -> 0 <= place (domain_of X) i) ->
    inject E (cell (is_maxdiff T) _ _ (written _ _ _ a i e) i) = inject E e.
  Proof. intros Hplace. cbn. now rewrite decide_true. Qed.

  Lemma read_beside_write X E a i j e : inject X i <> inject X j ->
    inject E (cell (is_maxdiff T) _ _ (written _ _ _ a i e) j) = inject E (cell _ _ _ a j).
  Proof. intros Hunequal. cbn. rewrite decide_false; [easy|]. now intros [<- _]. Qed.

  Lemma read_at_difference X E a b : inject (Array X E) a <> inject (Array X E) b ->
    inject E (cell _ _ _ a (difference _ _ _ a b)) <> inject E (cell _ _ _ b (difference _ _ _ a b)).
  Proof. intros Hunequal Hsame%inject_injective. revert Hsame. apply difference_spec. now intros <-. Qed.

  Lemma intended_smt_lib X E : is_maxdiff T = false -> smt_lib_laws intended X E.
  Proof.
    intros Hsmt. split; on_members.
    - apply inject_sort.
    - apply read_at_write. congruence.
    - now apply read_beside_write.
    - now apply read_at_difference.
    - cbn [cell filled proj1_sig]. now rewrite Hsmt.
  Qed.

  Lemma intended_maxdiff X E : is_maxdiff T = true -> numeric X -> maxdiff_laws intended X E.
  Proof.
    intros Hmaxdiff HX.
    assert (Hplace : forall i, num intended (inject X i) = place _ i) by now destruct HX as [-> | ->].
    split; on_members; rewrite ?Hplace in *.
    - apply inject_sort.
    - apply read_at_write. auto with real.
    - now apply read_beside_write.
    - now apply read_at_difference.
    - f_equal. now apply difference_spec.
    - rewrite (proj1 (difference_spec _ _ _ _ _) eq_refl). now destruct HX as [-> | ->].
    - apply (f_equal (inject E)). match goal with |- cell _ _ _ ?a _ = _ => now apply (proj2_sig a Hmaxdiff) end.
    - change (empty intended (Array X E)) with (inject (Array X E) (default _)). rewrite rd_inject.
      apply (f_equal (inject E)). cbn. now destruct (is_maxdiff T).
  Qed.

  Theorem intended_is_model : is_model intended T.
  Proof.
    split; intros.
    - apply inject_sort.
    - apply inject_sort.
    - apply inject_sort.
    - cbn [selector intended]. destruct (item _ _) as [found|]; [|easy]. replace s with found by congruence.
      apply inject_sort.
    - apply intended_sorts.
    - now apply intended_smt_lib.
    - now apply intended_maxdiff, index_numeric.
  Qed.

  Lemma intended_functions : is_maxdiff T = false -> forall X E (g : value thing -> value thing),
    (forall i, has_sort intended i X -> has_sort intended (g i) E) ->
    exists a, has_sort intended a (Array X E) /\ forall i, has_sort intended i X -> rd intended a i = g i.
  Proof.
    intros Hsmt X E g Hg.
    unshelve eexists (inject (Array X E) (exist _ (fun i => project E (g (inject X i))) _));
      [intros Hmaxdiff; congruence|].
    split; [apply inject_sort|]. intros v [i ->]%inject_onto. rewrite rd_inject. cbn [cell proj1_sig].
    destruct (inject_onto _ _ (Hg _ (inject_sort X i))) as [e ->]. now rewrite project_inject.
  Qed.

  Lemma intended_support X : is_maxdiff T = true -> forall E a, has_sort intended a (Array X E) ->
    exists support, forall i, has_sort intended i X -> rd intended a i <> undef intended E -> In i support.
  Proof.
    intros Hmaxdiff E v [a ->]%inject_onto. destruct (proj2_sig a Hmaxdiff) as [_ [support Hsupport]].
    exists (map (inject X) support). intros u [i ->]%inject_onto. rewrite rd_inject. intros Hdefined.
    apply in_map, Hsupport. intros Hdefault. exact (Hdefined (f_equal (inject E) Hdefault)).
  Qed.
End Intended.
