(** * Resolution: from [C ∨ ¬l] and [D ∨ l] follows [C ∨ D], along a chain *)

From Coq Require Import Classical.
From Maxdiff Require Export Clauses.

Definition key (l : literal) : Z := if polarity l then id (atom l) else - id (atom l).

(** The literals so far, by key. One that is resolved away leaves [None]. *)
Definition resolvent : Type := zmap (option literal).

Definition has (r : resolvent) (k : Z) : bool := match lookup k r with Some (Some _) => true | _ => false end.

Definition add_literals (keep : literal -> bool) (c : clause) (r : resolvent) : resolvent :=
  fold_left (fun r l => if keep l then insert (key l) (Some l) r else r) c r.

(** A clause is a list, so the literal that clashes may be in it more than once. *)
Definition resolve (r : resolvent) (c : clause) : result resolvent :=
  match fold_left (fun found l => if has r (- key l) then l :: found else found) c [] with
  | [] => refuse "a step clashes on no literal"
  | pivot :: others =>
      let is_pivot l := key l =? key pivot in
      require (forallb is_pivot others) "a step clashes on more than one literal" ;;
      Ok (add_literals (fun l => negb (is_pivot l)) c (insert (- key pivot) None r))
  end.

Definition literals (r : resolvent) : clause :=
  fold_values (fun o c => match o with Some l => l :: c | None => c end) r [].

Definition resolution_rule (earlier : zmap clause) (chain : list Z) : result clause :=
  match chain with
  | [] => refuse "a resolution of no clauses"
  | first :: rest =>
      let! c := fetch "step" earlier first in
      let resolve_with r p := let! c := fetch "step" earlier p in resolve r c in
      let! r := fold resolve_with rest (add_literals (fun _ => true) c Leaf) in Ok (literals r)
  end.

Section Soundness.
  Context (T : theory) (M : structure) (g : arena) (Hg : sound_arena T g).

  Lemma key_unique l m : known g (atom l) -> known g (atom m) -> key l = key m -> l = m.
  Proof.
    intros Hl Hm. pose proof (known_id Hg _ Hl). pose proof (known_id Hg _ Hm).
    pose proof (known_unique Hg _ _ Hl Hm) as Hsame.
    destruct l as [x []], m as [y []]; unfold key; cbn in *; intros Hkey; try lia; f_equal; apply Hsame; lia.
  Qed.

  Lemma key_negate l : key (negate l) = - key l.
  Proof. unfold key. destruct l as [n []]; cbn; lia. Qed.

  Definition well_keyed : resolvent -> Prop := all (fun k o => forall l, o = Some l -> k = key l /\ known g (atom l)).

  Definition contains (r : resolvent) (l : literal) : Prop := In (key l, Some l) (entries r).

  Definition true_resolvent (r : resolvent) : Prop := well_keyed r /\ exists l, contains r l /\ literal_true M l.

  Lemma add_literals_spec keep c : Forall (fun l => known g (atom l)) c -> forall r, well_keyed r ->
    well_keyed (add_literals keep c r) /\
    forall l, contains r l \/ In l c /\ keep l = true -> contains (add_literals keep c r) l.
  Proof.
    unfold add_literals. induction 1 as [|m c Hm _ IH]; intros r Hr; cbn [fold_left In]; [tauto|].
    destruct (keep m) eqn:Hkeep.
    - destruct (IH (insert (key m) (Some m) r)) as [Hkeyed Hcontains];
        [apply all_insert; [exact Hr|now intros l [= <-]]|].
      split; [exact Hkeyed|]. intros l [Hold|[[<-|Hl] Hkept]]; apply Hcontains; [left|left; apply insert_new|now right].
      destruct (Z.eq_dec (key l) (key m)) as [Hsame|]; [|now apply insert_keeps].
      apply key_unique in Hsame as ->; [apply insert_new|now apply (Hr _ _ Hold)|exact Hm].
    - destruct (IH r Hr) as [Hkeyed Hcontains]. split; [exact Hkeyed|].
      intros l [Hold|[[<-|Hl] Hkept]]; [auto|congruence|auto].
  Qed.

  Lemma found_in (test : literal -> bool) c l :
    In l (fold_left (fun found l => if test l then l :: found else found) c []) -> In l c.
  Proof.
    induction c as [|m c IH] using rev_ind; [easy|]. rewrite fold_left_app, in_app_iff. cbn.
    destruct (test m); cbn; tauto.
  Qed.

  Lemma resolve_sound r c : true_resolvent r -> true_clause M g c -> ensures (resolve r c) true_resolvent.
  Proof.
    intros (Hr & old & Hold & Hold_true) [Hc (new & Hnew & Hnew_true)%Exists_exists]. unfold resolve.
    pose proof (found_in (fun l => has r (- key l)) c) as Hfound.
    destruct (fold_left _ c []) as [|pivot others]; try exact I. pass.
    assert (Hpivot : known g (atom pivot)) by (apply (Forall_in Hc), Hfound; now left).
    edestruct (add_literals_spec (fun l => negb (key l =? key pivot)) c Hc (insert (- key pivot) None r))
      as [Hkeyed Hcontains];
      [now apply all_insert|].
    split; [exact Hkeyed|]. destruct (classic (literal_true M pivot)) as [Htrue|Hfalse].
    - exists old. split; [|exact Hold_true]. apply Hcontains. left. apply insert_keeps; [exact Hold|].
      rewrite <- key_negate.
      intros ->%key_unique; [now apply negate_true in Hold_true|now apply (Hr _ _ Hold)|exact Hpivot].
    - exists new. split; [|exact Hnew_true]. apply Hcontains. right. split; [exact Hnew|].
      destruct (Z.eqb_spec (key new) (key pivot)) as [->%key_unique|]; try easy. now apply (Forall_in Hc).
  Qed.

  Lemma in_literals r l : In l (literals r) <-> exists k, In (k, Some l) (entries r).
  Proof.
    unfold literals. rewrite fold_values_entries.
    transitivity (In (Some l) (map snd (entries r))).
    - induction (entries r) as [|[k [m|]] rest IH]; cbn; intuition congruence.
    - rewrite in_map_iff. split; [intros ([k o] & <- & Hin)|intros [k Hin]; exists (k, Some l)]; eauto.
  Qed.

  Lemma literals_true r : true_resolvent r -> true_clause M g (literals r).
  Proof.
    intros (Hr & l & Hl & Htrue). split.
    - apply Forall_forall. intros m [k Hm]%in_literals. now apply (Hr _ _ Hm).
    - apply Exists_exists. exists l. rewrite in_literals. eauto.
  Qed.

  Lemma resolution_sound earlier chain :
    all (fun _ => true_clause M g) earlier -> ensures (resolution_rule earlier chain) (true_clause M g).
  Proof.
    intros Hearlier. examine chain as [|first rest].
    next (fetch_spec _ _ _ _ Hearlier) as c [Hc (l & Hl & Htrue)%Exists_exists].
    eapply ensures_bind; [|exact literals_true].
    apply fold_spec with (invariant := fun _ => true_resolvent).
    - destruct (add_literals_spec (fun _ => true) c Hc Leaf) as [Hkeyed Hcontains]; [easy|]. split; eauto 6.
    - intros done p later r _ Hr. next (fetch_spec _ _ _ _ Hearlier) as d Hd. now apply resolve_sound.
  Qed.
End Soundness.
