(** * Computing something of each node from what its arguments gave

    Each node is combined once, and the walk keeps its own stack. The state [S] is for an arena that grows. *)

From Maxdiff Require Export Arena.

Section BottomUp.
  Context {S A : Type} (combine : S -> node -> list A -> result (S * A)).

  (** The memo has what is known so far, by the number of the node. *)
  Definition climb '((pending, s, memo) : list node * S * zmap A) : progress _ (result (S * zmap A)) :=
    match pending with
    | [] => Finish (Ok (s, memo))
    | n :: rest =>
        if lookup (id n) memo then Continue (rest, s, memo) else
        match traverse (fun m => fetch "term" memo (id m)) (arguments n) with
        | Refuse _ _ => Continue (rev_append (arguments n) pending, s, memo)
        | Ok parts =>
            match combine s n parts with
            | Ok (s, x) => Continue (rest, s, insert (id n) x memo)
            | Refuse places reason => Finish (Refuse places reason)
            end
        end
    end.

  Definition bottom_up (s : S) (memo : zmap A) (root : node) : result (S * zmap A * A) :=
    let! outcome := loop climb ([root], s, memo) in
    let! (s, memo) := outcome in
    let! x := fetch "term" memo (id root) in Ok (s, memo, x).

  Context (T : theory) (g : arena) (Hg : sound_arena T g) (invariant : S -> Prop) (R : S -> node -> A -> Prop).
  Context (Hcombine : forall s n parts, invariant s -> known g n -> Forall2 (R s) (arguments n) parts ->
    ensures (combine s n parts) (fun '(t, x) => invariant t /\ R t n x /\ forall m y, R s m y -> R t m y)).

  Definition sound_memo (s : S) : zmap A -> Prop := all (fun k x => forall n, known g n -> id n = k -> R s n x).

  Lemma recalled s memo ns parts : sound_memo s memo -> Forall (known g) ns ->
    traverse (fun m => fetch "term" memo (id m)) ns = Ok parts -> Forall2 (R s) ns parts.
  Proof.
    intros Hmemo Hns Hfound.
    apply ensures_elim with (2 := traverse_spec _ _ ns (fun m => fetch_spec _ "term" _ (id m) Hmemo)) in Hfound.
    induction Hfound; inversion Hns; auto.
  Qed.

  Lemma bottom_up_spec s memo root : invariant s -> sound_memo s memo -> known g root ->
    ensures (bottom_up s memo root) (fun '(t, memo, x) => invariant t /\ sound_memo t memo /\ R t root x).
  Proof.
    intros Hs Hmemo Hroot. eapply ensures_bind.
    - apply (loop_spec (fun '(pending, s, memo) => Forall (known g) pending /\ invariant s /\ sound_memo s memo)
        (fun outcome => ensures outcome (fun '(s, memo) => invariant s /\ sound_memo s memo))); [auto|].
      clear s memo Hs Hmemo. intros [[[|n rest] s] memo] (Hpending & Hs & Hmemo); cbn [climb]; [easy|].
      pose proof (Forall_inv Hpending) as Hn. pose proof (Forall_inv_tail Hpending) as Hrest.
      pose proof (known_arguments Hg n Hn) as Harguments. destruct (lookup (id n) memo); [easy|].
      destruct (traverse _ _) as [parts|] eqn:Hparts; [|rewrite rev_append_rev, Forall_app; auto using Forall_rev].
      specialize (Hcombine s n parts Hs Hn (recalled _ _ _ _ Hmemo Harguments Hparts)).
      examine (combine s n parts) as [[t x]|]. destruct Hcombine as (Ht & Hx & Hkept). do 2 (split; [assumption|]).
      apply all_insert; [apply (all_weaken _ _ _ Hmemo); auto|]. now intros m Hm ->%(known_unique Hg).
    - intros outcome Houtcome. next Houtcome as [t final] [Ht Hfinal]. next (fetch_spec _ _ _ _ Hfinal) as x Hx. cbn.
      auto.
  Qed.
End BottomUp.
