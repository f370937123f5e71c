(** * The free symbols of some formulas, by a walk that visits each node once *)

From Maxdiff Require Export Arena.

Record walk := Walk { pending : list node; seen : zmap node; visited : list node }.

Definition visit (w : walk) : progress walk (list node) :=
  match pending w with
  | [] => Finish (visited w)
  | n :: rest =>
      Continue (if lookup (id n) (seen w) then Walk rest (seen w) (visited w)
                else Walk (rev_append (arguments n) rest) (insert (id n) n (seen w)) (n :: visited w))
  end.

Definition hash_symbol (f : symbol) : Z := hash_string (symbol_name f).
Definition same_symbol (f g : symbol) : bool := if symbol_eq_dec f g then true else false.

Lemma same_symbol_eq f g : same_symbol f g = true -> f = g.
Proof. unfold same_symbol. now destruct (symbol_eq_dec f g). Qed.

(** The table has the symbols of the list, so that each is listed once however often it is applied. *)
Definition add_head '((fs, t) : list symbol * table symbol) (n : node) : list symbol * table symbol :=
  match head n with
  | Apply f => if seek (hash_symbol f) (same_symbol f) t then (fs, t) else (f :: fs, remember (hash_symbol f) f t)
  | _ => (fs, t)
  end.

Definition heads (ns : list node) : list symbol := fst (fold_left add_head ns ([], Leaf)).

Definition symbols_of (roots : list node) : result (list symbol) :=
  let! ns := loop visit (Walk roots Leaf []) in Ok (heads ns).

Definition indexed (state : list symbol * table symbol) : Prop := all_stored (fun f => In f (fst state)) (snd state).

Lemma add_head_spec state n : indexed state ->
  indexed (add_head state n) /\ forall f, In f (fst (add_head state n)) <-> In f (fst state) \/ head n = Apply f.
Proof.
  destruct state as [fs t]. unfold add_head. intros Ht.
  destruct (head n); try (split; [exact Ht|intuition discriminate]).
  destruct (seek _ _ t) as [same|] eqn:Hseek.
  - apply (seek_spec _ _ _ _ _ Ht) in Hseek as [Hlisted <-%same_symbol_eq]. split; [exact Ht|intuition congruence].
  - split; [|cbn; intuition congruence]. apply remember_spec; [|now left]. apply (all_stored_weaken _ _ _ Ht). now right.
Qed.

Lemma in_heads f ns : In f (heads ns) <-> exists n, In n ns /\ head n = Apply f.
Proof.
  rewrite <- Exists_exists. unfold heads. set (state := fold_left _ _ _).
  enough (Hstate : indexed state /\ (In f (fst state) <-> Exists (fun n => head n = Apply f) ns)) by apply Hstate.
  subst state. induction ns as [|n ns [Hindexed IH]] using rev_ind; [now rewrite Exists_nil|].
  rewrite fold_left_app, Exists_app, Exists_cons, Exists_nil, <- IH. cbn [fold_left].
  destruct (add_head_spec _ n Hindexed) as [Hnext ->]. tauto.
Qed.

Section Walk.
  Context (T : theory) (a : arena) (Ha : sound_arena T a) (roots : list node) (Hroots : Forall (known a) roots).

  Definition below_roots (n : node) : Prop :=
    known a n /\ forall f, occurs f (term_of n) -> occurs_in f (map term_of roots).

  Definition reached (w : walk) (n : node) : Prop := In n (pending w) \/ In n (visited w).

  Record sound_walk (w : walk) : Prop := {
    seen_visited : all (fun k n => k = id n /\ In n (visited w)) (seen w);
    reached_below : forall n, reached w n -> below_roots n;
    roots_reached : forall n, In n roots -> reached w n;
    arguments_reached : forall n m, In n (visited w) -> In m (arguments n) -> reached w m }.

  Lemma argument_below n m : below_roots n -> In m (arguments n) -> below_roots m.
  Proof.
    intros [Hn Hoccurs] Hm. split; [exact (Forall_in (known_arguments Ha n Hn) m Hm)|].
    intros f Hf. apply Hoccurs. rewrite term_of_eq. eapply occurs_below; [apply in_map|]; eassumption.
  Qed.

  Lemma visit_spec w : sound_walk w ->
    match visit w with Continue w => sound_walk w | Finish ns => exists m, sound_walk (Walk [] m ns) end.
  Proof.
    destruct w as [[|n rest] m ns]; intros Hwalk; cbn; [eauto|].
    destruct Hwalk as [Hseen Hbelow Hreached Harguments]. unfold reached in *. cbn in *.
    destruct (lookup (id n) m) as [same|] eqn:Hfound.
    - apply (all_lookup _ _ _ _ Hseen) in Hfound as [Hid Hvisited].
      assert (n = same) as <- by (apply (known_unique Ha); [apply Hbelow; auto..|exact Hid]).
      assert (Hstays : forall k, (n = k \/ In k rest) \/ In k ns -> In k rest \/ In k ns) by (intros k [[<-|]|]; auto).
      split; unfold reached; cbn; [easy|intros k Hk; apply Hbelow; tauto|eauto..].
    - split; unfold reached; cbn; try setoid_rewrite in_rev_append.
      + apply all_insert; [|auto]. apply (all_weaken _ _ _ Hseen). tauto.
      + intros k [[Hk|Hk]|Hk]; [apply (argument_below n); auto|apply Hbelow; tauto..].
      + intros k Hk%Hreached. tauto.
      + intros parent k [<-|Hparent] Hk; [tauto|]. specialize (Harguments parent k Hparent Hk). tauto.
  Qed.

  (** A set of nodes that has the arguments of its members has an application of each symbol that occurs in them. *)
  Lemma closed_complete ns f t :
    (forall n m, In n ns -> In m (arguments n) -> In m ns) ->
    occurs f t -> forall n, In n ns -> term_of n = t -> In f (heads ns).
  Proof.
    intros Hclosed. induction 1 as [ts|o ts t Ht _ IH]; intros n Hn; rewrite term_of_eq; intros [= Hhead <-].
    - apply in_heads. eauto.
    - apply in_map_iff in Ht as (m & Hterm & Hm). eauto.
  Qed.

  Lemma symbols_of_spec : ensures (symbols_of roots) (fun fs => forall f, In f fs <-> occurs_in f (map term_of roots)).
  Proof.
    eapply ensures_bind.
    - apply (loop_spec sound_walk (fun ns => exists m, sound_walk (Walk [] m ns))); [|exact visit_spec].
      split; unfold reached; cbn; try easy; [|auto]. intros n [Hn|[]].
      split; [now apply (Forall_forall (known a) roots)|]. intros f Hf. exists (term_of n). auto using in_map.
    - intros ns [m [_ Hbelow Hreached Harguments]] f. unfold reached in *. cbn in *. split.
      + intros (n & Hn & Hhead)%in_heads. apply (Hbelow n); [auto|]. rewrite term_of_eq, Hhead. constructor.
      + intros (t & (n & Hterm & Hn)%in_map_iff & Hf). destruct (Hreached n Hn) as [[]|Hvisited].
        apply (closed_complete ns f t) with (n := n); try assumption.
        intros parent k Hparent Hk. now destruct (Harguments parent k Hparent Hk).
  Qed.
End Walk.
