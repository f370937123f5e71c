(** * Equality, on every sort and for every operator *)

From Maxdiff Require Export Clauses.

Fixpoint links (first last : node) (chain : list node) (r : recipe) : recipe :=
  match chain with
  | [] => Pos (equal first last) :: r
  | n :: rest => links first n rest (Neg (equal last n) :: r)
  end.

(** [t0 ≠ t1 ∨ … ∨ tn-1 ≠ tn ∨ t0 = tn] *)
Definition transitivity_rule (chain : list node) : result recipe :=
  match chain with [] => refuse "a chain of no terms" | first :: rest => Ok (links first first rest []) end.

Fixpoint differences (xs ys : list node) (r : recipe) : result recipe :=
  match xs, ys with
  | [], [] => Ok r
  | x :: xs, y :: ys => differences xs ys (if same_node x y then r else Neg (equal x y) :: r)
  | _, _ => refuse "the numbers of arguments differ"
  end.

(** [f(a…) = f(b…)], and [ak ≠ bk] wherever those are not the same term *)
Definition congruence_rule (l r : node) : result recipe :=
  if op_eq_dec (head l) (head r) then differences (arguments l) (arguments r) [Pos (equal l r)]
  else refuse "the operators differ".

Section Soundness.
  Context (T : theory) (M : structure) (a : arena) (Ha : sound_arena T a).
  Local Notation all_grounded := (Forall (fun d => grounded a (expr_of d))).

  Lemma equal_true (x y : expr) : disjunct_true M (Pos (equal x y)) <-> expr_value M x = expr_value M y.
  Proof. apply holds_whether. Qed.

  Lemma unequal_true (x y : expr) : disjunct_true M (Neg (equal x y)) <-> expr_value M x <> expr_value M y.
  Proof. apply not_iff_compat, holds_whether. Qed.

  Lemma links_valid first chain : known a first -> Forall (known a) chain -> forall last r,
    known a last -> all_grounded r -> value_of M first = value_of M last \/ Exists (disjunct_true M) r ->
    valid M a (links first last chain r).
  Proof.
    intros Hfirst. induction 1 as [|n chain Hn _ IH]; intros last r Hlast Hr Hsofar; cbn [links].
    - split; [repeat (assumption || constructor)|]. now rewrite Exists_cons, equal_true.
    - apply IH; [repeat (assumption || constructor)..|]. rewrite Exists_cons, unequal_true. cbn [expr_value].
      destruct (decide_spec (value_of M last = value_of M n)) as [<-|]; tauto.
  Qed.

  Lemma transitivity_sound chain : Forall (known a) chain -> ensures (transitivity_rule chain) (valid M a).
  Proof. intros [|first rest Hfirst Hrest]; [exact I|]. apply links_valid; auto. Qed.

  Lemma differences_valid xs : Forall (known a) xs -> forall ys r, Forall (known a) ys -> all_grounded r ->
    (map (value_of M) xs = map (value_of M) ys -> Exists (disjunct_true M) r) ->
      ensures (differences xs ys r) (valid M a).
  Proof.
    induction 1 as [|x xs Hx _ IH]; intros ys r [|y rest Hy Hrest] Hr Hequal; try exact I; [split; auto|].
    cbn [differences map] in *. destruct (same_node x y) eqn:Hsame.
    - apply (same_node_eq T a) in Hsame as <-; try assumption. apply IH; try assumption. intros Hothers. apply Hequal.
      congruence.
    - apply IH; [repeat (assumption || constructor)..|]. intros Hothers. rewrite Exists_cons, unequal_true.
      cbn [expr_value].
      destruct (decide_spec (value_of M x = value_of M y)); [right; apply Hequal; congruence|now left].
  Qed.

  Lemma congruence_sound l r : known a l -> known a r -> ensures (congruence_rule l r) (valid M a).
  Proof.
    intros Hl Hr. unfold congruence_rule. examine (op_eq_dec (head l) (head r)) as [Hhead|].
    apply differences_valid; [now apply (known_arguments Ha)..|repeat (assumption || constructor)|].
    intros Harguments. left. apply equal_true. cbn. now rewrite (value_of_eq M l), (value_of_eq M r), Hhead, Harguments.
  Qed.
End Soundness.
