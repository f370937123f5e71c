(** * Definitions that refer only to lower levels have a solution *)

From Coq Require Import Arith Lia.

Lemma stratified_fixpoint {K A} (level : K -> nat) (F : (K -> A) -> K -> A) (start : K -> A) :
  (forall P Q k, (forall j, level j < level k -> P j = Q j) -> F P k = F Q k) -> exists P, forall k, P k = F P k.
Proof.
  intros Hlower. pose (stage n := Nat.iter n F start).
  assert (Hstable : forall n m k, level k < n -> level k < m -> stage n k = stage m k).
  { induction n as [|n IH]; intros [|m] k Hn Hm; try lia. apply Hlower. intros j Hj. apply IH; lia. }
  exists (fun k => stage (S (level k)) k). intros k. apply Hlower. intros j Hj. apply Hstable; lia.
Qed.
