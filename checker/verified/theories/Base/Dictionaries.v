(** * Hash tables that are proved to forget nothing

    A condition such as "these constants are fresh" rests on a search that fails, which means something only if the tree
    is in order. *)

From Maxdiff Require Export Maps.

Section Order.
  Context {V : Type}.
  Implicit Types (m : zmap V) (es : list (Z * V)).

  Fixpoint increasing es : Prop :=
    match es with [] => True | e :: rest => Forall (fun later => fst e < fst later) rest /\ increasing rest end.

  Lemma increasing_around before k v after :
    increasing (before ++ (k, v) :: after) <->
    increasing before /\ increasing after /\ Forall (fun e => fst e < k) before /\ Forall (fun e => k < fst e) after.
  Proof.
    induction before as [|e before IH]; cbn; [intuition|]. rewrite IH, Forall_app, !Forall_cons_iff. cbn. intuition.
    eapply Forall_impl; [|eassumption]. cbn in *. lia.
  Qed.

  Lemma entries_lookup k v m : increasing (entries m) -> In (k, v) (entries m) -> lookup k m = Some v.
  Proof.
    induction m as [|c l IHl key old r IHr]; [easy|]. cbn. intros (Hl & Hr & Hbelow & Habove)%increasing_around.
    intros [Hin|[[= -> ->]|Hin]]%in_app_or.
    - rewrite (Forall_in Hbelow _ Hin : (k ?= key) = Lt). auto.
    - now rewrite Z.compare_refl.
    - rewrite Z.compare_antisym, (Forall_in Habove _ Hin : (key ?= k) = Lt). cbn. auto.
  Qed.

  Lemma insert_below_entries k v m : entries (insert k v m) = entries (insert_below k v m).
  Proof. unfold insert. now destruct (insert_below k v m). Qed.

  Lemma insert_bounded (P : Z -> Prop) k v m :
    Forall (fun e => P (fst e)) (entries m) -> P k -> Forall (fun e => P (fst e)) (entries (insert_below k v m)).
  Proof.
    rewrite <- insert_below_entries, !Forall_forall. intros Hm Hk [key w].
    apply (all_insert (fun key _ => P key)); [|exact Hk]. intros j u. apply Hm.
  Qed.

  Lemma insert_increasing k v m : increasing (entries m) -> increasing (entries (insert k v m)).
  Proof.
    rewrite insert_below_entries. induction m as [|c l IHl key old r IHr]; [now cbn|].
    cbn [entries insert_below]. intros (Hl & Hr & Hbelow & Habove)%increasing_around.
    destruct (Z.compare_spec k key) as [->|Hless|Hgreater]; rewrite ?balance_left_entries, ?balance_right_entries;
      apply increasing_around; auto using (insert_bounded (fun j => j < key)), (insert_bounded (fun j => key < j)).
  Qed.

  Lemma lookup_insert j k v m :
    increasing (entries m) -> lookup j (insert k v m) = if j =? k then Some v else lookup j m.
  Proof.
    intros Hm. pose proof (insert_increasing k v m Hm) as Hnew.
    destruct (Z.eqb_spec j k) as [->|Hother]; [apply (entries_lookup _ _ _ Hnew), insert_new|].
    destruct (lookup j (insert k v m)) as [w|] eqn:Hfound.
    - symmetry. revert Hother. apply (all_lookup (fun j w => j <> k -> lookup j m = Some w) (insert k v m)); [|easy].
      apply all_insert; [|easy]. intros key u Hin _. now apply entries_lookup.
    - destruct (lookup j m) as [w|] eqn:Hold; [|easy]. rewrite <- Hfound.
      apply (entries_lookup _ _ _ Hnew), insert_keeps; [now apply lookup_entries|exact Hother].
  Qed.
End Order.

Class Key (K : Type) := { hash_key : K -> Z; key_eq_dec : forall j k : K, {j = k} + {j <> k} }.

Record dictionary (K V : Type) := Dictionary { buckets : table (K * V); in_order : increasing (entries buckets) }.
Arguments Dictionary {K V}. Arguments buckets {K V}. Arguments in_order {K V}.

Section Dictionaries.
  Context {K V : Type} `{Key K}.
  Implicit Type d : dictionary K V.

  Definition blank : dictionary K V := Dictionary Leaf I.

  Definition consult (k : K) d : option V :=
    option_map snd (seek (hash_key k) (fun e => if key_eq_dec (fst e) k then true else false) (buckets d)).

  Definition enter (k : K) (v : V) d : dictionary K V :=
    Dictionary (remember (hash_key k) (k, v) (buckets d)) (insert_increasing _ _ _ (in_order d)).

  Lemma consult_enter j k v d : consult j (enter k v d) = if key_eq_dec k j then Some v else consult j d.
  Proof.
    unfold consult, enter, seek, remember. cbn [buckets]. unfold bucket at 1. rewrite lookup_insert by apply in_order.
    destruct (Z.eqb_spec (hash_key j) (hash_key k)) as [->|]; cbn; destruct (key_eq_dec k j); now subst.
  Qed.

  Definition has (k : K) d : bool := if consult k d then true else false.

  Lemma has_enter j k v d : has j (enter k v d) = true <-> k = j \/ has j d = true.
  Proof. unfold has. rewrite consult_enter. destruct (key_eq_dec k j); tauto. Qed.

  (** Refuses a key that occurs twice. *)
  Definition index_by (reason : string) (key : V -> K) (l : list V) : result (dictionary K V) :=
    fold (fun d v => require (negb (has (key v) d)) reason ;; Ok (enter (key v) v d)) l blank.

  Lemma index_by_spec reason key l :
    ensures (index_by reason key l) (fun d => forall k v, consult k d = Some v <-> In v l /\ key v = k).
  Proof.
    apply fold_spec with (invariant := fun done d => forall k v, consult k d = Some v <-> In v done /\ key v = k);
      [now split|].
    intros done new rest d _ Hd. required Hnew. intros k v. rewrite consult_enter, in_app_iff. cbn. unfold has in Hnew.
    destruct (key_eq_dec (key new) k) as [<-|Hother]; [|rewrite Hd; intuition congruence].
    specialize (Hd (key new) v). destruct (consult (key new) d); [easy|]. intuition congruence.
  Qed.

  Lemma has_indexed key l d : (forall k v, consult k d = Some v <-> In v l /\ key v = k) ->
    forall k, has k d = true <-> In k (map key l).
  Proof.
    intros Hd k. unfold has. rewrite in_map_iff. split.
    - destruct (consult k d) as [v|] eqn:Hv; [|easy]. apply Hd in Hv. now exists v.
    - intros (v & Hkey & Hv). now rewrite (proj2 (Hd k v)).
  Qed.
End Dictionaries.

(** ** Sets *)

Definition set_of (K : Type) : Type := dictionary K unit.

Section Sets.
  Context {K : Type} `{Key K}.

  Definition add_all (ks : list K) (s : set_of K) : set_of K := fold_left (fun s k => enter k tt s) ks s.

  Lemma has_add_all j ks : forall s, has j (add_all ks s) = true <-> In j ks \/ has j s = true.
  Proof. unfold add_all. induction ks as [|k ks IH]; intros s; cbn; [tauto|]. rewrite IH, has_enter. tauto. Qed.

  Lemma has_only j ks : has j (add_all ks blank) = true <-> In j ks.
  Proof. rewrite has_add_all. intuition discriminate. Qed.

  (** Adds keys that must be distinct and new. *)
  Definition add_new (reason : string) (ks : list K) (s : set_of K) : result (set_of K) :=
    fold (fun s k => require (negb (has k s)) reason ;; Ok (enter k tt s)) ks s.

  Lemma add_new_spec reason ks s : ensures (add_new reason ks s) (fun t =>
    NoDup ks /\ (forall k, In k ks -> has k s <> true) /\ forall k, has k t = true <-> In k ks \/ has k s = true).
  Proof.
    apply fold_spec with (invariant := fun ks t =>
      NoDup ks /\ (forall k, In k ks -> has k s <> true) /\ forall k, has k t = true <-> In k ks \/ has k s = true).
    - cbn. intuition constructor.
    - intros done new rest t _ (Hdistinct & Hfresh & Ht). required Hnew%Bool.negb_true_iff.
      apply Bool.not_true_iff_false in Hnew. rewrite Ht in Hnew. split; [|split].
      + apply (NoDup_Add (Add_app new done [])). rewrite app_nil_r. tauto.
      + intros k [Hk|[<-|[]]]%in_app_or; auto.
      + intros k. rewrite has_enter, Ht, in_app_iff. cbn. tauto.
  Qed.
End Sets.
