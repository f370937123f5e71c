(** * The instances of the array axioms *)

From Coq Require Import Classical.
From Maxdiff Require Export Equality.

Definition select (a i : expr) : expr := New Select [a; i].
Definition store (a i e : expr) : expr := New Store [a; i; e].

Definition expect (n : node) (s : sort) : result unit := require (same_sort (sort_of n) s) "a term has the wrong sort".

Section Rules.
  Context (T : theory).

  (** The index and element sorts of an array. *)
  Definition array_of (a : node) : result (sort * sort) :=
    match sort_of a with
    | Array X E => require (can_index T X) "this theory has no arrays with such indexes" ;; Ok (X, E)
    | _ => refuse "a term is not an array"
    end.

  Definition maxdiff_array_of (a : node) : result (sort * sort) :=
    require (is_maxdiff T) "the rule belongs to the maxdiff theories only" ;; array_of a.

  Definition read_written (a i e : node) : result recipe :=
    let! (X, E) := array_of a in expect i X ;; expect e E ;;
    let written := Pos (equal (select (store a i e) i) e) in
    Ok (if is_maxdiff T then [Pos (less i (zero X)); written] else [written]).

  Definition read_unwritten (a i e j : node) : result recipe :=
    let! (X, E) := array_of a in expect i X ;; expect e E ;; expect j X ;;
    Ok [Pos (equal i j); Pos (equal (select (store a i e) j) (select a j))].

  Definition read_constant (a i : node) : result recipe :=
    match head a, arguments a, is_maxdiff T with
    | Const (Array X E), [v], false => expect i X ;; expect v E ;; Ok [Pos (equal (select a i) v)]
    | Empty (Array X E), [], true =>
        require (same_sort X (index_sort T)) "this theory has no arrays with such indexes" ;; expect i X ;;
        Ok [Pos (equal (select a i) (New (Undef E) []))]
    | _, _, _ => refuse "a term is not a constant array"
    end.

  Definition differ_at_diff (a b : node) : result recipe :=
    let! (X, E) := array_of a in expect b (Array X E) ;;
    let d := New (if is_maxdiff T then Diff else Witness) [Ref a; Ref b] in
    Ok [Pos (equal a b); Neg (equal (select a d) (select b d))].

  (** The array that is under one write in [a] for each of [js]. *)
  Fixpoint under_writes (X E : sort) (js : list node) (a : node) : result node :=
    match js with
    | [] => Ok a
    | _ :: js =>
        match head a, arguments a with
        | Store, [b; i; e] => expect b (Array X E) ;; expect i X ;; expect e E ;; under_writes X E js b
        | _, _ => refuse "there are too few nested writes"
        end
    end.

  Definition few_writes (a distinct : node) : result recipe :=
    let! (X, E) := array_of a in
    match head distinct, arguments distinct with
    | Distinct, (_ :: others) as js =>
        require (forallb (fun j => same_sort (sort_of j) X) js) "a term has the wrong sort" ;;
        let! b := under_writes X E others a in
        Ok (Neg distinct :: map_long (fun j : node => Pos (equal (select a j) (select b j))) js)
    | _, _ => refuse "a term is not an application of distinct"
    end.

  Definition maxdiff (a b : expr) : expr := New Diff [a; b].

  Definition above_diff (a b i : node) : result recipe :=
    let! (X, E) := maxdiff_array_of a in expect b (Array X E) ;; expect i X ;;
    Ok [Neg (less (maxdiff a b) i); Pos (equal (select a i) (select b i))].

  Definition diff_of_equal (a b : node) : result recipe :=
    let! (X, E) := maxdiff_array_of a in Ok [Neg (equal a b); Pos (equal (maxdiff a b) (zero X))].

  Definition diff_not_negative (a b : node) : result recipe :=
    let! (X, E) := maxdiff_array_of a in expect b (Array X E) ;; Ok [Neg (less (maxdiff a b) (zero X))].

  Definition below_zero (a i : node) : result recipe :=
    let! (X, E) := maxdiff_array_of a in expect i X ;;
    Ok [Neg (less i (zero X)); Pos (equal (select a i) (New (Undef E) []))].

  Definition length_rule (a : node) : result recipe :=
    let! (X, E) := maxdiff_array_of a in Ok [Pos (equal (New Len [Ref a]) (maxdiff a (New (Empty (Array X E)) [])))].

  Definition iterated_diff (n : Z) (a b : node) : result recipe :=
    require (1 <=? n) "there is no iterated diff 0" ;;
    let d := maxdiff a b in
    Ok [Pos (equal (New (IteratedDiff n) [Ref a; Ref b])
               (if n =? 1 then d else New (IteratedDiff (n - 1)) [Ref a; store b d (select a d)]))].
End Rules.

Section Soundness.
  Context (T : theory) (M : structure) (Hmodel : is_model M T) (g : arena) (Hg : sound_arena T g).
  Local Notation "v ∈ s" := (has_sort M v s) (at level 70).
  Local Notation "⟦ n ⟧" := (value_of M n).
  Local Notation sound r := (ensures r (valid M g)).
  Local Ltac unfold_instance := unfold select, store, maxdiff; unfold_recipe.

  Lemma expect_spec n s : known g n -> ensures (expect n s) (fun _ => ⟦n⟧ ∈ s).
  Proof. intros Hn. conclude require_spec as _ <-%same_sort_eq. now apply (known_value Hg). Qed.

  Lemma array_of_spec a : known g a -> ensures (array_of T a) (fun '(X, E) => indexes T X /\ ⟦a⟧ ∈ Array X E).
  Proof.
    intros Ha%(known_value Hg M a Hmodel). unfold array_of. examine (sort_of a). now required HX%can_index_spec.
  Qed.

  Lemma laws X E : indexes T X -> if is_maxdiff T then maxdiff_laws M X E else smt_lib_laws M X E.
  Proof.
    intros HX. destruct (is_maxdiff T) eqn:Hmaxdiff; [rewrite (HX Hmaxdiff); now apply model_maxdiff|].
    now apply (model_smt_lib M T).
  Qed.

  Lemma maxdiff_array_of_spec a : known g a ->
    ensures (maxdiff_array_of T a) (fun '(X, E) => maxdiff_laws M X E /\ array_sorts M X E /\ ⟦a⟧ ∈ Array X E).
  Proof.
    intros Ha. required Hmaxdiff. conclude array_of_spec as [X E] [HX Harray].
    pose proof (laws X E HX) as Hlaws. rewrite Hmaxdiff in Hlaws. auto using (model_sorts M T).
  Qed.

  Lemma unwritten X E a i j e :
    indexes T X -> a ∈ Array X E -> i ∈ X -> j ∈ X -> e ∈ E -> i <> j -> rd M (wr M a i e) j = rd M a j.
  Proof. intros Hlaws%(laws X E). destruct (is_maxdiff T); now apply Hlaws. Qed.

  Lemma read_written_sound a i e : known g a -> known g i -> known g e -> sound (read_written T a i e).
  Proof.
    intros Ha Hi He. next array_of_spec as [X E] [Hlaws%(laws X E) Harray].
    next expect_spec as _ Hindex. next expect_spec as _ Helement. destruct (is_maxdiff T); unfold_instance.
    - destruct (Rlt_or_le (num M ⟦i⟧) 0); [now left|]. right. left. apply (ax1 M X E); auto with real.
    - left. now apply (smt_written M X E).
  Qed.

  Lemma read_unwritten_sound a i e j :
    known g a -> known g i -> known g e -> known g j -> sound (read_unwritten T a i e j).
  Proof.
    intros Ha Hi He Hj. next array_of_spec as [X E] [HX Harray].
    next expect_spec as _ Hwritten. next expect_spec as _ Helement. next expect_spec as _ Hread. unfold_instance.
    destruct (classic (⟦i⟧ = ⟦j⟧)); eauto using unwritten.
  Qed.

  Lemma read_constant_sound a i : known g a -> known g i -> sound (read_constant T a i).
  Proof.
    intros Ha Hi. unfold read_constant. pose proof (value_of_eq M a) as Hvalue.
    pose proof (known_arguments Hg a Ha) as Hv.
    examine (head a); examine array as [| | |X E| |].
    - examine (arguments a) as [|v [|]]. examine (is_maxdiff T) as [|] with Hsmt. apply Forall_inv in Hv.
      next expect_spec as _ Hindex. next expect_spec as _ Helement. unfold_instance. left. rewrite Hvalue.
      apply (smt_const M X E); auto using (model_smt_lib M T).
    - examine (arguments a). examine (is_maxdiff T) as [|] with Hmaxdiff. required ->%same_sort_eq.
      next expect_spec as _ Hindex. unfold_instance. left. rewrite Hvalue. apply ax7; auto using model_maxdiff.
  Qed.

  Lemma differ_at_diff_sound a b : known g a -> known g b -> sound (differ_at_diff T a b).
  Proof.
    intros Ha Hb. next array_of_spec as [X E] [Hlaws%(laws X E) Harray]. next expect_spec as _ Hother.
    destruct (is_maxdiff T); unfold_instance; (destruct (classic (⟦a⟧ = ⟦b⟧)); [now left|right; left]).
    - now apply (ax3 M X E).
    - now apply (smt_extensional M X E).
  Qed.

  Lemma under_writes_spec X E js : indexes T X -> forall a, known g a ->
    ensures (under_writes X E js a) (fun b => known g b /\ exists written,
      length written = length js /\ forall j, j ∈ X -> ~ In j written -> rd M ⟦a⟧ j = rd M ⟦b⟧ j).
  Proof.
    intros HX. induction js as [|unused js IH]; intros a Ha; cbn [under_writes]; [split; [easy|now exists []]|].
    pose proof (value_of_eq M a) as Hvalue. pose proof (Forall_in (known_arguments Hg a Ha)) as Hknown.
    examine (head a). examine (arguments a) as [|inner [|i [|e [|]]]]. cbn in Hknown, Hvalue.
    next expect_spec as _ Hinner. next expect_spec as _ Hindex. next expect_spec as _ Helement.
    conclude IH as b (Hb & written & Hlength & Hagree). split; [exact Hb|]. exists (⟦i⟧ :: written).
    split; [cbn; congruence|]. intros j Hj [Hlast Hearlier]%Decidable.not_or.
    now rewrite Hvalue, (unwritten X E), Hagree.
  Qed.

  Lemma pigeonhole {A} (js written : list A) :
    NoDup js -> (length written < length js)%nat -> exists j, In j js /\ ~ In j written.
  Proof.
    intros Hdistinct Hlength. apply NNPP. intros Hnone. enough (length js <= length written)%nat by lia.
    apply NoDup_incl_length; [exact Hdistinct|]. intros j Hj. apply NNPP. eauto.
  Qed.

  Lemma few_writes_sound a distinct : known g a -> known g distinct -> sound (few_writes T a distinct).
  Proof.
    intros Ha Hdistinct. next array_of_spec as [X E] [HX _].
    pose proof (value_of_eq M distinct) as Hvalue. pose proof (Forall_in (known_arguments Hg _ Hdistinct)) as Hknown.
    examine (head distinct). examine (arguments distinct) as [|first others]. required Hsorts.
    next under_writes_spec as b (Hb & written & Hlength & Hagree). rewrite map_long_map. split.
    { constructor; [now constructor|]. apply Forall_map, Forall_forall. intros j Hj%Hknown.
      repeat (assumption || constructor). }
    destruct (classic (holds M ⟦distinct⟧)) as [Hholds|]; [right|now left]. rewrite Hvalue in Hholds.
    apply holds_whether in Hholds.
    destruct (pigeonhole _ written Hholds) as (v & (j & <- & Hj)%in_map_iff & Hunwritten);
      [rewrite map_length; cbn; lia|].
    apply Exists_map, Exists_exists. exists j. split; [exact Hj|]. apply equal_true, Hagree; [|exact Hunwritten].
    rewrite forallb_forall in Hsorts. rewrite <- (same_sort_eq _ _ (Hsorts j Hj)). auto using (known_value Hg).
  Qed.

  Lemma above_diff_sound a b i : known g a -> known g b -> known g i -> sound (above_diff T a b i).
  Proof.
    intros Ha Hb Hi. next maxdiff_array_of_spec as [X E] (Hlaws & _ & Harray).
    next expect_spec as _ Hother. next expect_spec as _ Hindex. unfold_instance.
    destruct (Rlt_dec (num M (diff M ⟦a⟧ ⟦b⟧)) (num M ⟦i⟧)); [right|]; left; [now apply (ax4 M X E)|assumption].
  Qed.

  Lemma diff_of_equal_sound a b : known g a -> known g b -> sound (diff_of_equal T a b).
  Proof.
    intros Ha Hb. next maxdiff_array_of_spec as [X E] (Hlaws & _ & Harray). unfold_instance.
    destruct (classic (⟦a⟧ = ⟦b⟧)) as [<-|]; [right|]; left; [now apply (ax5 M X E)|assumption].
  Qed.

  Lemma diff_not_negative_sound a b : known g a -> known g b -> sound (diff_not_negative T a b).
  Proof.
    intros Ha Hb. next maxdiff_array_of_spec as [X E] (Hlaws & Hsorts & Harray). next expect_spec as _ Hother.
    unfold_instance. left. intros Hnegative. destruct (classic (⟦a⟧ = ⟦b⟧)) as [Hequal|Hunequal].
    - rewrite <- Hequal, (ax5 M X E) in Hnegative by assumption. cbn in Hnegative. lra.
    - apply (ax3 M X E Hlaws _ _ Harray Hother Hunequal). rewrite !(ax6 M X E); eauto using diff_sort.
  Qed.

  Lemma below_zero_sound a i : known g a -> known g i -> sound (below_zero T a i).
  Proof.
    intros Ha Hi. next maxdiff_array_of_spec as [X E] (Hlaws & _ & Harray). next expect_spec as _ Hindex.
    unfold_instance.
    destruct (Rlt_dec (num M ⟦i⟧) 0); [right|]; left; [now apply (ax6 M X E)|assumption].
  Qed.

  Lemma length_sound a : known g a -> sound (length_rule T a).
  Proof.
    intros Ha. next maxdiff_array_of_spec as [X E] (_ & _ & Harray). unfold_instance. left. now apply len_meaning.
  Qed.

  (** The sequence that starts from b_2 is the same sequence less its first member. *)
  Lemma mended_shift a b k : mended M a b (S k) = mended M a (mended M a b 1) k.
  Proof. induction k as [|k IH]; [reflexivity|]. cbn [mended] in *. now rewrite IH. Qed.

  Lemma iterated_diff_sound n a b : known g a -> known g b -> sound (iterated_diff n a b).
  Proof.
    intros Ha Hb. required Hn%Z.leb_le. destruct (Z.eqb_spec n 1) as [->|]; unfold_instance; left; [reflexivity|].
    replace (Z.to_nat (n - 1)) with (S (Z.to_nat (n - 1 - 1))) by lia. now rewrite mended_shift.
  Qed.
End Soundness.
