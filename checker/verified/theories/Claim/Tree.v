(** * The tree of partitions

    In post-order a subtree is an interval that ends at its root. The check gives the start of each. *)

From Maxdiff Require Export Maps.

(** Takes the children, last first, off a stack of roots with their starts, and extends the interval down from
    [start]. *)
Fixpoint pop (cs : list Z) (stack : list (Z * Z)) (start : Z) : result (list (Z * Z) * Z) :=
  match cs, stack with
  | [], _ => Ok (stack, start)
  | c :: cs, (root, first) :: stack =>
      if (c =? root) && (Z.succ c =? start) then pop cs stack first else refuse "its children break post-order"
  | _ :: _, [] => refuse "its children break post-order"
  end.

Definition check_tree {F} (tree : list (partition F)) : result (zmap Z) :=
  let visit p '(stack, starts) (P : partition F) :=
    let! (stack, start) := pop (reverse (children P)) stack p in Ok ((p, start) :: stack, insert p start starts) in
  let! (stack, starts) := fold_numbered "partition" visit tree ([], Leaf) in
  match stack with
  | [(root, _)] => require ((1 <=? root) && (root =? count tree - 1)) "there are fewer than two partitions" ;; Ok starts
  | _ => refuse "the partitions are not one tree"
  end.

Definition subtree_spans {F} (tree : list (partition F)) (p start : Z) : Prop :=
  forall q, in_subtree tree q p <-> start <= q <= p.

Section Tree.
  (** The check reads only the children, so it holds of any [tree] that has the same. *)
  Context {F G : Type} (view : partition G -> partition F) (Hview : forall P, children (view P) = children P).
  Context (given : list (partition G)).
  Local Notation tree := (map view given).

  Local Notation spans := (subtree_spans tree).

  Definition sound_stack (stack : list (Z * Z)) : Prop := Forall (fun '(p, start) => spans p start) stack.

  Lemma pop_spec cs : forall stack limit, sound_stack stack ->
    ensures (pop cs stack limit) (fun '(rest, start) =>
      sound_stack rest /\ map fst stack = cs ++ map fst rest /\ start <= limit /\
      forall q, Exists (in_subtree tree q) cs <-> start <= q < limit).
  Proof.
    induction cs as [|c cs IH]; intros stack limit Hstack; cbn [pop].
    - do 3 (split; [easy|]). intros q. rewrite Exists_nil. lia.
    - examine stack as [|[root first] stack]. apply Forall_cons_iff in Hstack as [Hroot Hstack].
      destruct (Z.eqb_spec c root) as [<-|], (Z.eqb_spec (Z.succ c) limit) as [<-|]; try exact I.
      conclude IH as [rest start] (Hrest & Hroots & Hstart & Hspan).
      assert (Hfirst : first <= c <= c) by apply Hroot, subtree_root.
      split; [easy|]. split; [cbn; now rewrite Hroots|]. split; [lia|].
      intros q. rewrite Exists_cons, Hspan, (Hroot q). lia.
  Qed.

  Lemma in_subtree_iff p P q :
    item tree p = Some P -> in_subtree tree q p <-> q = p \/ Exists (in_subtree tree q) (children P).
  Proof.
    intros HP. rewrite Exists_exists. split.
    - intros Hsubtree. destruct Hsubtree as [|parent Q c HQ Hc Hq]; [now left|]. right. exists c. split; congruence.
    - intros [->|(c & Hc & Hq)]; econstructor; eassumption.
  Qed.

  Lemma check_tree_spec :
    ensures (check_tree given) (fun starts => (2 <= size tree /\ stack_after tree [size tree - 1]) /\ all spans starts).
  Proof.
    unfold check_tree. eapply ensures_bind.
    - apply fold_numbered_spec with (invariant := fun done '(stack, starts) =>
        sound_stack stack /\ stack_after (map view done) (rev (map fst stack)) /\ all spans starts).
      + split; [constructor|]. split; [constructor|easy].
      + intros done P [stack starts] HP (Hstack & Hafter & Hstarts).
        next pop_spec as [rest start] (Hrest & Hroots & Hstart & Hspan). rewrite reverse_rev in *.
        assert (Hown : spans (size done) start).
        { intros q. rewrite (in_subtree_iff _ (view P)), Hview by now rewrite item_map, HP.
          specialize (Hspan q).
          rewrite Exists_exists in *. setoid_rewrite <- in_rev in Hspan. rewrite Hspan. lia. }
        split; [now constructor|]. split; [|now apply all_insert].
        rewrite Hroots, rev_app_distr, rev_involutive in Hafter.
        rewrite map_app, <- (size_map view). apply stack_next. now rewrite Hview.
    - intros [stack starts] (_ & Hafter & Hstarts). examine stack as [|[root first] [|]].
      required [Htwo%Z.leb_le Hroot%Z.eqb_eq]%andb_prop. rewrite count_size, <- (size_map view) in Hroot. subst root.
      split; [split; [lia|exact Hafter]|exact Hstarts].
  Qed.
End Tree.
