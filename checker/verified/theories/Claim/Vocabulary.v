(** * Each interpolant uses shared symbols only *)

From Coq Require Import ZifyBool.
From Maxdiff Require Export Partitions Subterms Tree.

(** Where a symbol occurs: in the background, or in the partition at a position. *)
Inductive home := InBackground | InPartition (p : Z).

Definition homes : Type := table (symbol * list home).

Definition homes_of (f : symbol) (t : homes) : list home :=
  match seek (hash_symbol f) (fun entry => same_symbol (fst entry) f) t with Some (_, found) => found | None => [] end.

(** The new entry hides the symbol's old one. *)
Definition record_homes (h : home) (roots : list node) (t : homes) : result homes :=
  let! fs := symbols_of roots in
  fold (fun t f => Ok (remember (hash_symbol f) (f, h :: homes_of f t) t)) fs t.

Definition is_shared (start p : Z) (found : list home) : bool :=
  let inside q := (start <=? q) && (q <=? p) in
  let somewhere test := existsb (fun h => match h with InPartition q => test q | InBackground => false end) found in
  somewhere inside && somewhere (fun q => negb (inside q)) ||
  existsb (fun h => match h with InBackground => true | InPartition _ => false end) found.

Definition check_interpolant (starts : zmap Z) (t : homes) (p : Z) (n : node) : result unit :=
  let! start := fetch "partition" starts p in
  let! fs := symbols_of [n] in
  require (forallb (fun f => is_shared start p (homes_of f t)) fs) "it uses a symbol that is not shared".

Definition check_vocabulary (c : loaded_claim) (starts : zmap Z) : result unit :=
  let! t := fold_numbered "partition" (fun p t P => record_homes (InPartition p) (formulas P) t) (tree_nodes c) Leaf in
  let! t := record_homes InBackground (background_nodes c) t in
  fold_numbered "interpolant" (fun p _ => check_interpolant starts t p) (interpolant_nodes c) tt.

Lemma only_known a ns : Forall (known_formula a) ns -> Forall (known a) ns.
Proof. apply Forall_impl. now intros n []. Qed.

Section Vocabulary.
  Context (T : theory) (c : loaded_claim) (Hc : sound_claim T c).
  Local Notation query := (problem_of T c).

  Definition is_home (f : symbol) (h : home) : Prop :=
    match h with InBackground => occurs_in f (background query) | InPartition q => occurs_at query f q end.

  Definition sound_homes : homes -> Prop := all_stored (fun '(f, found) => forall h, In h found -> is_home f h).

  Lemma homes_of_spec t f h : sound_homes t -> In h (homes_of f t) -> is_home f h.
  Proof.
    unfold homes_of. intros Ht. destruct (seek _ _ _) as [[g found]|] eqn:Hseek; [|easy].
    apply (seek_spec _ _ _ _ _ Ht) in Hseek as [Hfound <-%same_symbol_eq]. apply Hfound.
  Qed.

  Lemma record_homes_spec h roots t :
    Forall (known_formula (base c)) roots -> (forall f, occurs_in f (map term_of roots) -> is_home f h) ->
    sound_homes t -> ensures (record_homes h roots t) sound_homes.
  Proof.
    intros Hroots%only_known Hhome Ht. next (symbols_of_spec T _ (base_sound Hc)) as fs Hfs.
    apply fold_spec with (invariant := fun _ => sound_homes); [exact Ht|].
    intros done f rest before -> Hbefore. apply remember_spec; [exact Hbefore|].
    intros other [<-|Hother]; [apply Hhome, Hfs, in_elt|now apply (homes_of_spec before)].
  Qed.

  Lemma is_shared_spec start p f found :
    subtree_spans (partitions query) p start -> (forall h, In h found -> is_home f h) ->
    is_shared start p found = true -> shared query f p.
  Proof.
    intros Hspan Hfound [[Hinside Houtside]%andb_prop|Hbackground]%Bool.orb_prop.
    - apply existsb_exists in Hinside as ([|q] & Hq%Hfound & Hinside), Houtside as ([|r] & Hr%Hfound & Houtside);
        try easy.
      right. split; [exists q|exists r]; (split; [rewrite (Hspan _); lia|assumption]).
    - apply existsb_exists in Hbackground as ([|q] & Hhome%Hfound & Hwhere); [now left|easy].
  Qed.

  Lemma check_interpolant_spec starts t p n :
    all (subtree_spans (partitions query)) starts -> sound_homes t -> known (base c) n ->
    ensures (check_interpolant starts t p n) (fun _ => forall f, occurs f (term_of n) -> shared query f p).
  Proof.
    intros Hstarts Ht Hn. next (fetch_spec _ _ _ _ Hstarts) as start Hspan.
    next (symbols_of_spec T _ (base_sound Hc)) as fs Hfs. conclude require_spec as _ Hall.
    intros f Hf. apply (is_shared_spec start p f (homes_of f t) Hspan); [eauto using homes_of_spec|].
    rewrite forallb_forall in Hall. apply Hall, Hfs. exists (term_of n). cbn. auto.
  Qed.

  Lemma check_vocabulary_spec starts : all (subtree_spans (partitions query)) starts ->
    ensures (check_vocabulary c starts)
      (fun _ => forall p t f, item (interpolants_of c) p = Some t -> occurs f t -> shared query f p).
  Proof.
    intros Hstarts. eapply ensures_bind.
    { apply fold_numbered_spec with (invariant := fun _ => sound_homes); [easy|].
      intros done P t HP Ht. apply record_homes_spec; [|intros f Hf|exact Ht].
      - apply item_in in HP. exact (Forall_in (tree_known Hc) P HP).
      - exists (partition_of P). cbn. now rewrite item_map, HP. }
    intros partial Hpartial. next (record_homes_spec InBackground _ _ (background_known Hc)) as t Ht.
    eapply ensures_weaken.
    - apply fold_numbered_spec with (invariant := fun done _ =>
        forall p n f, item done p = Some n -> occurs f (term_of n) -> shared query f p); [easy|].
      intros done n _ Hn%item_in Hdone. apply (Forall_in (interpolants_known Hc)) in Hn as [Hn _].
      conclude check_interpolant_spec as _ Hshared. intros p m f [Hm|[-> ->]]%item_snoc; eauto.
    - intros [] Hall p u f. unfold interpolants_of. rewrite item_map.
      destruct (item (interpolant_nodes c) p) as [n|] eqn:Hn; [|easy]. intros [= <-]. now apply Hall.
  Qed.
End Vocabulary.
