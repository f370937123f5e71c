(** * Maps from integers, and hash tables

    Red-black trees, with the insertion of Okasaki's "Red-Black Trees in a Functional Setting". Soundness needs neither
    their order nor their balance, only what becomes of their entries, so that is all that is proved. *)

From Maxdiff Require Export Result.

Inductive colour := Red | Black.

Inductive zmap (V : Type) := Leaf | Branch (c : colour) (left : zmap V) (key : Z) (v : V) (right : zmap V).
Arguments Leaf {V}. Arguments Branch {V}.

Section Maps.
  Context {V : Type}.
  Implicit Types (m l r : zmap V) (v : V).

  Fixpoint lookup (k : Z) m : option V :=
    match m with
    | Leaf => None
    | Branch _ l key v r => match k ?= key with Eq => Some v | Lt => lookup k l | Gt => lookup k r end
    end.

  Definition balance_left c l k v r : zmap V :=
    match c, l with
    | Black, Branch Red (Branch Red a k1 v1 b) k2 v2 d | Black, Branch Red a k1 v1 (Branch Red b k2 v2 d) =>
        Branch Red (Branch Black a k1 v1 b) k2 v2 (Branch Black d k v r)
    | _, _ => Branch c l k v r
    end.

  Definition balance_right c l k v r : zmap V :=
    match c, r with
    | Black, Branch Red (Branch Red a k1 v1 b) k2 v2 d | Black, Branch Red a k1 v1 (Branch Red b k2 v2 d) =>
        Branch Red (Branch Black l k v a) k1 v1 (Branch Black b k2 v2 d)
    | _, _ => Branch c l k v r
    end.

  Fixpoint insert_below (k : Z) v m : zmap V :=
    match m with
    | Leaf => Branch Red Leaf k v Leaf
    | Branch c l key old r =>
        match k ?= key with
        | Eq => Branch c l k v r
        | Lt => balance_left c (insert_below k v l) key old r
        | Gt => balance_right c l key old (insert_below k v r)
        end
    end.

  Definition insert (k : Z) v m : zmap V :=
    match insert_below k v m with Branch _ l key v r => Branch Black l key v r | Leaf => Leaf end.

  (** Takes out the entry with the greatest key. The tree gets no deeper, so it is not balanced again. *)
  Fixpoint pop_last m : option (V * zmap V) :=
    match m with
    | Leaf => None
    | Branch c l k v r =>
        match pop_last r with None => Some (v, l) | Some (last, r) => Some (last, Branch c l k v r) end
    end.

  Fixpoint fold_values {S} (f : V -> S -> S) m (s : S) : S :=
    match m with Leaf => s | Branch _ l _ v r => fold_values f l (f v (fold_values f r s)) end.

  Fixpoint entries m : list (Z * V) :=
    match m with Leaf => [] | Branch _ l k v r => entries l ++ (k, v) :: entries r end.

  Lemma fold_values_entries {S} (f : V -> S -> S) m : forall s,
    fold_values f m s = fold_right f s (map snd (entries m)).
  Proof.
    induction m as [|c l IHl k v r IHr]; intros s; cbn; [easy|]. now rewrite map_app, fold_right_app, IHl, IHr.
  Qed.

  Local Ltac rotations t :=
    destruct t as [|[] [|[] ? ? ? ?] ? ? [|[] ? ? ? ?]]; cbn; repeat (rewrite <- app_assoc; cbn); reflexivity.

  Lemma balance_left_entries c l k v r : entries (balance_left c l k v r) = entries l ++ (k, v) :: entries r.
  Proof. destruct c; [reflexivity|rotations l]. Qed.

  Lemma balance_right_entries c l k v r : entries (balance_right c l k v r) = entries l ++ (k, v) :: entries r.
  Proof. destruct c; [reflexivity|rotations r]. Qed.

  (** The new entry takes the place of the one that [lookup] finds, if any, and all others stay. *)
  Lemma insert_entries k v m : exists before after,
    entries (insert k v m) = before ++ (k, v) :: after /\
    entries m = before ++ match lookup k m with Some old => (k, old) :: after | None => after end.
  Proof.
    replace (entries (insert k v m)) with (entries (insert_below k v m))
      by (unfold insert; now destruct (insert_below k v m)).
    induction m as [|c l IHl key old r IHr]; [now exists [], []|].
    cbn [insert_below lookup entries]. destruct (Z.compare_spec k key) as [->|_|_].
    - now exists (entries l), (entries r).
    - destruct IHl as (before & after & Hnew & Hold). exists before, (after ++ (key, old) :: entries r).
      rewrite balance_left_entries, Hnew, Hold, <- !app_assoc. now destruct (lookup k l).
    - destruct IHr as (before & after & Hnew & Hold). exists (entries l ++ (key, old) :: before), after.
      now rewrite balance_right_entries, Hnew, Hold, <- !app_assoc.
  Qed.

  Lemma pop_last_entries m :
    match pop_last m with None => m = Leaf | Some (v, rest) => exists k, entries m = entries rest ++ [(k, v)] end.
  Proof.
    induction m as [|c l _ k v r IH]; cbn; [easy|]. destruct (pop_last r) as [[last rest]|].
    - destruct IH as [key ->]. exists key. cbn. now rewrite <- app_assoc.
    - exists k. now subst r.
  Qed.

  Lemma lookup_entries k v m : lookup k m = Some v -> In (k, v) (entries m).
  Proof.
    destruct (insert_entries k v m) as (before & after & _ & ->). intros ->. apply in_elt.
  Qed.

  Lemma insert_new k v m : In (k, v) (entries (insert k v m)).
  Proof. destruct (insert_entries k v m) as (before & after & -> & _). apply in_elt. Qed.

  Lemma insert_keeps k v m key old : In (key, old) (entries m) -> key <> k -> In (key, old) (entries (insert k v m)).
  Proof.
    destruct (insert_entries k v m) as (before & after & -> & ->).
    destruct (lookup k m); rewrite !in_app_iff; cbn; intuition congruence.
  Qed.

  Definition all (P : Z -> V -> Prop) m : Prop := forall k v, In (k, v) (entries m) -> P k v.

  Lemma all_leaf P : all P Leaf.
  Proof. easy. Qed.

  Lemma all_insert (P : Z -> V -> Prop) k v m : all P m -> P k v -> all P (insert k v m).
  Proof.
    unfold all. destruct (insert_entries k v m) as (before & after & -> & ->). intros Hall Hnew key w.
    specialize (Hall key w). destruct (lookup k m); rewrite in_app_iff in *; cbn in *; intuition congruence.
  Qed.

  Lemma all_lookup P m k v : all P m -> lookup k m = Some v -> P k v.
  Proof. intros Hall Hfound%lookup_entries. auto. Qed.

  Lemma all_weaken (P Q : Z -> V -> Prop) m : all P m -> (forall k v, P k v -> Q k v) -> all Q m.
  Proof. unfold all. auto. Qed.

  Definition fetch (what : string) m (k : Z) : result V :=
    match lookup k m with Some v => Ok v | None => Refuse [(what, k)] "no such earlier entry" end.

  Lemma fetch_spec P what m k : all P m -> ensures (fetch what m k) (P k).
  Proof. intros Hall. unfold fetch. examine (lookup k m) as [v|] with Hfound. now apply (all_lookup P m). Qed.

  (** A list as a map from positions. *)
  Definition numbered (l : list V) : zmap V := snd (fold_left (fun '(p, m) v => (Z.succ p, insert p v m)) l (0, Leaf)).

  Lemma numbered_spec (l : list V) : all (fun p v => item l p = Some v) (numbered l).
  Proof.
    unfold numbered. set (run := fold_left _ l _).
    enough (Hrun : fst run = size l /\ all (fun p v => item l p = Some v) (snd run)) by apply Hrun.
    subst run. induction l as [|v l IH] using rev_ind; [easy|]. rewrite fold_left_app, size_snoc.
    destruct (fold_left _ l _) as [p m]. cbn in *. destruct IH as [-> Hall]. split; [reflexivity|].
    apply all_insert; [|apply item_middle]. eapply all_weaken; [exact Hall|]. intros k w. apply item_app.
  Qed.
End Maps.

(** ** Hash tables. The caller gives the hash and a test for what it seeks. *)

Definition table (V : Type) : Type := zmap (list V).

Section Tables.
  Context {V : Type}.

  Definition bucket (hash : Z) (t : table V) : list V := match lookup hash t with Some l => l | None => [] end.
  Definition seek (hash : Z) (test : V -> bool) (t : table V) : option V := find test (bucket hash t).
  Definition remember (hash : Z) (v : V) (t : table V) : table V := insert hash (v :: bucket hash t) t.
  Definition all_stored (P : V -> Prop) (t : table V) : Prop := all (fun _ l => forall v, In v l -> P v) t.

  Lemma bucket_spec P hash t v : all_stored P t -> In v (bucket hash t) -> P v.
  Proof.
    unfold bucket. intros Hall. destruct (lookup hash t) eqn:Hfound; [|easy].
    now apply (all_lookup _ _ _ _ Hall Hfound).
  Qed.

  Lemma seek_spec P hash test t v : all_stored P t -> seek hash test t = Some v -> P v /\ test v = true.
  Proof. intros Hall [Hin Htest]%find_some. split; [exact (bucket_spec P _ _ _ Hall Hin)|exact Htest]. Qed.

  Lemma remember_spec (P : V -> Prop) hash v t : all_stored P t -> P v -> all_stored P (remember hash v t).
  Proof.
    intros Hall Hv. apply all_insert; [exact Hall|]. intros w [<-|Hin]; [exact Hv|exact (bucket_spec P _ _ _ Hall Hin)].
  Qed.

  Lemma all_stored_weaken (P Q : V -> Prop) t : all_stored P t -> (forall v, P v -> Q v) -> all_stored Q t.
  Proof. unfold all_stored, all. eauto. Qed.
End Tables.

(** With these, a hash stays within a machine word. *)
Definition hash_factor : Z := 1000003.
Definition hash_modulus : Z := 1099511627689.

Definition mix (hash n : Z) : Z := (hash * hash_factor + n) mod hash_modulus.

Definition hash_string (s : string) : Z :=
  fold_left (fun hash c => mix hash (Z.of_N (Ascii.N_of_ascii c))) (list_ascii_of_string s) 1.
