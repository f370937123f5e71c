(** * One ground implication of format 3, whose premises and goal the checker has built *)

From Coq Require Import Classical.
From Maxdiff Require Import Replay.
From Maxdiff Require Export Evidence Sentences.

Definition is_false (n : node) : bool := match head n with Bottom => true | _ => false end.

Lemma is_false_spec {M} (J : interpretation M) n : is_false n = true -> ~ node_true J n.
Proof.
  unfold is_false, node_true. rewrite node_under_eq. destruct (head n); try easy. cbn. now rewrite holds_whether.
Qed.

(** The arena [a] has the premises and the goal, and all terms of the tables. *)
Definition prove (T : theory) (tb : tables) (a : arena) (premises : list node) (goal : node) (i : implication) :=
  let negatable := if is_false goal then None else Some goal in
  refute T (declared tb) (positions tb) (add_formulas premises Leaf) negatable (a, Leaf) i.

Definition entails (T : theory) (tb : tables) (premises : list node) (goal : node) : Prop :=
  forall M (J : interpretation M),
    admits T (declared tb) M -> respects_sorts M J -> Forall (node_true J) premises -> node_true J goal.

Lemma prove_sound T tb symbols terms a premises goal i :
  sound_tables T tb symbols terms -> sound_arena T a -> extends (base tb) a ->
  Forall (known a) premises -> known a goal ->
  ensures (prove T tb a premises goal i) (fun _ => entails T tb premises goal).
Proof.
  intros Htb Ha Hextends Hpremises Hgoal. apply ensures_intro. intros [] Haccepted M J HM HJ Htrue.
  destruct (reinterpret_admitted _ _ J HM HJ) as [Hmodel Hdatatypes]. apply NNPP. intros Hfails.
  apply (ensures_elim Haccepted (fun _ => False)), (refute_sound T _ Hmodel a Ha _ Hdatatypes).
  - apply (all_weaken _ _ _ (loaded_known _ _ _ _ Htb)). auto.
  - apply add_formulas_spec; [|apply all_leaf]. apply (Forall_and Hpremises). revert Htrue. apply Forall_impl.
    intros n. apply satisfies_reinterpret.
  - destruct (is_false goal); [easy|]. intros n [= <-]. split; [exact Hgoal|]. now intros Hholds%satisfies_reinterpret.
  - split; [exact Ha|now unfold extends].
Qed.
