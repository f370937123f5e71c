(** * The conditions on the declarations of datatypes

    They are what it takes for the datatypes to exist, as Models/Existence.v shows. *)

From Coq Require Import Operators_Properties.
From Maxdiff Require Export Dictionaries Holding.

Fixpoint hash_sort (s : sort) : Z :=
  match s with
  | Array X E => mix (hash_sort X) (hash_sort E)
  | Free name ss => fold_left (fun hash s => mix hash (hash_sort s)) ss (hash_string name)
  | Word w => w
  | Bool => -1
  | Int => -2
  | Real => -3
  end.

#[export] Instance sort_key : Key sort := { hash_key := hash_sort; key_eq_dec := sort_eq_dec }.

Definition all_fields (d : datatype) : list sort := gather field_sorts (snd d).

Section Declarations.
  Context (T : theory) (declared : list datatype) (by_sort : dictionary sort datatype).

  Fixpoint is_inhabited (found : set_of sort) (s : sort) : bool :=
    match s with Array _ E => is_inhabited found E | _ => negb (has s by_sort) || has s found end.

  Definition try_to_build '((found, open) : set_of sort * list datatype) (d : datatype) :=
    let can_be_built C := forallb (is_inhabited found) (field_sorts C) in
    if existsb can_be_built (snd d) then (enter (fst d) tt found, open) else (found, d :: open).

  (** One pass over the datatypes that are not yet known to be inhabited. *)
  Definition inhabit '((found, open) : set_of sort * list datatype) : progress _ (list datatype) :=
    let '(found, rest) := fold_left try_to_build open (found, []) in
    if count rest =? count open then Finish rest else Continue (found, rest).

  Definition held_directly (s : sort) : list sort :=
    match s with Array X E => [X; E] | _ => match consult s by_sort with Some d => all_fields d | None => [] end end.

  (** Whether [from] is or holds [target]. *)
  Definition reaches (from target : sort) : result bool :=
    loop (fun '(pending, seen) =>
      match pending with
      | [] => Finish false
      | s :: rest =>
          if sort_eq_dec s target then Finish true
          else if has s seen then Continue (rest, seen)
          else Continue (rev_append (held_directly s) rest, enter s tt seen)
      end) ([from], blank).

  (** An array sort that holds itself is within the sort of a field. *)
  Fixpoint check_arrays (s : sort) : result unit :=
    match s with
    | Array X E =>
        let! by_index := reaches X s in
        let! by_element := if is_maxdiff T then reaches E s else Ok false in
        require (negb (by_index || by_element)) "an array sort holds itself" ;;
        check_arrays X ;; check_arrays E
    | _ => Ok tt
    end.

  Context (Hindex : forall D d, consult D by_sort = Some d <-> In d declared /\ fst d = D).
  Context (Hfree : forall D, is_datatype declared D -> is_free D = true).

  Definition all_have_values (found : set_of sort) : Prop := forall s, has s found = true -> has_value declared s.

  Lemma is_inhabited_spec found s : all_have_values found -> is_inhabited found s = true -> has_value declared s.
  Proof.
    intros Hfound.
    assert (Hplain : forall s, is_array s = false -> negb (has s by_sort) || has s found = true ->
      has_value declared s).
    { intros r Hr [Hnone|]%Bool.orb_prop; [|auto]. apply (other_has_value _ r Hr). intros [Cs HD].
      unfold has in Hnone. now rewrite (proj2 (Hindex r (r, Cs))) in Hnone. }
    induction s; try (apply Hplain; reflexivity). constructor. auto.
  Qed.

  Definition sound_pass '((found, open) : set_of sort * list datatype) (later : list datatype) : Prop :=
    all_have_values found /\ incl (open ++ later) declared /\
    forall d, In d declared -> In d (open ++ later) \/ has_value declared (fst d).

  Lemma pass_spec later : forall state, sound_pass state later -> sound_pass (fold_left try_to_build later state) [].
  Proof.
    induction later as [|[D Cs] later IH]; [easy|]. intros [found open] (Hfound & Hlisted & Hall). apply IH.
    unfold try_to_build, sound_pass, incl in *. setoid_rewrite in_app_iff in Hlisted. setoid_rewrite in_app_iff in Hall.
    cbn [In fst snd] in *. destruct (existsb _ Cs) eqn:Hbuilt; setoid_rewrite in_app_iff; cbn [In].
    - apply existsb_exists in Hbuilt as (C & HC & Hfields). rewrite forallb_forall in Hfields.
      assert (HD : has_value declared D) by (apply (datatype_has_value _ D Cs C); eauto using is_inhabited_spec).
      split; [intros s [<-|]%has_enter; auto|]. split; [intros d []; auto|]. intros d [[|[<-|]]|]%Hall; auto.
    - split; [exact Hfound|]. split; [intros d [[]|]; auto|]. intros d Hd%Hall. tauto.
  Qed.

  Lemma inhabit_spec : ensures (loop inhabit (blank, declared))
    (fun open => forall d, In d declared -> In d open \/ has_value declared (fst d)).
  Proof.
    apply (loop_spec (fun '(found, open) => sound_pass (found, []) open)); [now repeat split; auto using incl_refl|].
    intros [found open] Hpass%pass_spec. unfold inhabit. destruct (fold_left _ _ _) as [more rest].
    unfold sound_pass in *. rewrite app_nil_r in Hpass. now destruct (_ =? _).
  Qed.

  Lemma held_directly_complete s r : holds_directly declared s r -> In r (held_directly s).
  Proof.
    intros [X E|X E|D Cs C field HD HC Hfield]; [cbn; auto..|]. pose proof (Hfree D (ex_intro _ Cs HD)).
    pose proof (proj2 (Hindex D _) (conj HD eq_refl)) as Hfound.
    destruct D; try easy. cbn [held_directly]. rewrite Hfound. apply in_gather. eauto.
  Qed.

  Lemma reaches_spec from target :
    ensures (reaches from target) (fun b => b = false -> ~ leads_to declared from target).
  Proof.
    apply (loop_spec (fun '(pending, seen) => let met s := In s pending \/ has s seen = true in
      met from /\ forall s, has s seen = true -> s <> target /\ forall r, holds_directly declared s r -> met r)).
    { cbn. split; [auto|easy]. }
    intros [[|s rest] seen] [Hfrom Hseen]; cbn [In] in *.
    - intros _ Hleads%clos_rt_rtn1.
      assert (Hclosed : forall s, clos_refl_trans_n1 _ (holds_directly declared) from s -> has s seen = true).
      { induction 1 as [|s r Hheld _ [_ Hmet]%Hseen]; [|specialize (Hmet r Hheld)]; tauto. }
      now apply (Hseen target (Hclosed _ Hleads)).
    - destruct (sort_eq_dec s target); [easy|]. destruct (has s seen) eqn:Hs; cbv zeta.
      + split; [intuition congruence|]. intros u [Hother Hmet]%Hseen. split; [exact Hother|]. intros r Hr%Hmet.
        intuition congruence.
      + setoid_rewrite in_rev_append. setoid_rewrite has_enter. split; [tauto|].
        intros u [<-|[Hother Hmet]%Hseen]; (split; [assumption|]); [auto using held_directly_complete|].
        intros r Hr%Hmet. tauto.
  Qed.

  Fixpoint arrays_checked (s : sort) : Prop :=
    match s with
    | Array X E =>
        (~ leads_to declared X s /\ (is_maxdiff T = true -> ~ leads_to declared E s)) /\ arrays_checked X /\
          arrays_checked E
    | _ => True
    end.

  Lemma check_arrays_spec s : ensures (check_arrays s) (fun _ => arrays_checked s).
  Proof.
    induction s as [| | |X IHX E IHE| |]; try exact I. cbn [check_arrays]. next reaches_spec as by_index Hindexes.
    apply ensures_bind with (fun b => b = false -> is_maxdiff T = true -> ~ leads_to declared E (Array X E)).
    { destruct (is_maxdiff T); [conclude reaches_spec as b Hb; auto|easy]. }
    intros by_element Helements. required [-> ->]%Bool.negb_true_iff%Bool.orb_false_elim.
    next IHX as _ HX. conclude IHE as _ HE. cbn. auto.
  Qed.

  Lemma all_arrays_checked D s : Forall (fun d => Forall arrays_checked (all_fields d)) declared ->
    is_datatype declared D -> leads_to declared D s -> arrays_checked s.
  Proof.
    intros Hfields HD%Hfree Hleads%clos_rt_rtn1. induction Hleads as [|s r Hheld _ IH]; [now destruct D|].
    destruct Hheld as [X E|X E|s Cs C r Hs HC Hr]; [apply IH..|]. apply (Forall_in (Forall_in Hfields _ Hs)), in_gather.
    eauto.
  Qed.
End Declarations.

Definition check_declarations (T : theory) (declared : list datatype) : result unit :=
  for_each "datatype" (fun d => require (is_free (fst d)) "its sort is not a free sort") declared ;;
  let! by_sort := index_by "a sort has two entries among the datatypes" fst declared in
  let! empty := loop (inhabit by_sort) (blank, declared) in
  require (is_empty empty) "a datatype has no value" ;;
  for_each "datatype" (fun d => for_each "field" (check_arrays T by_sort) (reverse (all_fields d))) declared.

Lemma check_declarations_spec T declared : ensures (check_declarations T declared) (fun _ => well_formed T declared).
Proof.
  next (for_each_spec (fun d : datatype => is_free (fst d) = true) _ _ _ (fun d _ => require_spec _ _)) as _ Hsorts.
  assert (Hfree : forall D, is_datatype declared D -> is_free D = true)
    by (intros D [Cs HD]; exact (Forall_in Hsorts _ HD)).
  next index_by_spec as by_sort Hindex. next (inhabit_spec _ _ Hindex) as empty Hinhabited. required ->%is_empty_eq.
  eapply ensures_weaken; [apply (for_each_spec (fun d => Forall (arrays_checked T declared) (all_fields d)))|].
  { intros d _.
    conclude (for_each_spec _ "field" _ (reverse (all_fields d)) (fun s _ => check_arrays_spec T _ _ Hindex Hfree s))
      as _ Hall%Forall_rev. now rewrite reverse_rev, rev_involutive in Hall. }
  intros [] Harrays. split.
  - exact Hfree.
  - intros D Bs Cs HB HC. pose proof (proj2 (Hindex D _) (conj HB eq_refl)).
    pose proof (proj2 (Hindex D _) (conj HC eq_refl)).
    congruence.
  - now intros D [Cs [[]|HD]%Hinhabited].
  - intros D X E HD Hleads. apply (all_arrays_checked T _ Hfree D _ Harrays HD Hleads).
Qed.
