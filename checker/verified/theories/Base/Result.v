(** * Computations that may refuse, and how to reason about them *)

From Maxdiff Require Export Lists.

(** A refusal says where, from the outside in, and why. *)
Inductive result (A : Type) := Ok (a : A) | Refuse (places : list (string * Z)) (reason : string).
Arguments Ok {A}. Arguments Refuse {A}.

Definition refuse {A} (reason : string) : result A := Refuse [] reason.

Definition bind {A B} (r : result A) (k : A -> result B) : result B :=
  match r with Ok a => k a | Refuse places reason => Refuse places reason end.

Notation "'let!' x := r 'in' k" := (bind r (fun x => k)) (at level 200, x pattern).
Notation "r ;; k" := (bind r (fun _ : unit => k)) (at level 100, k at level 200, right associativity).

Definition require (test : bool) (reason : string) : result unit := if test then Ok tt else refuse reason.

Definition present {A} (o : option A) (reason : string) : result A :=
  match o with Some a => Ok a | None => refuse reason end.

Definition within {A} (place : string) (number : Z) (r : result A) : result A :=
  match r with Ok a => Ok a | Refuse places reason => Refuse ((place, number) :: places) reason end.

(** If [r] does not refuse, what it gives has the property [P]. *)
Definition ensures {A} (r : result A) (P : A -> Prop) : Prop := match r with Ok a => P a | Refuse _ _ => True end.

Lemma ensures_bind {A B} (r : result A) (k : A -> result B) (P : A -> Prop) (Q : B -> Prop) :
  ensures r P -> (forall a, P a -> ensures (k a) Q) -> ensures (bind r k) Q.
Proof. destruct r; cbn; auto. Qed.

Lemma ensures_weaken {A} (r : result A) (P Q : A -> Prop) : ensures r P -> (forall a, P a -> Q a) -> ensures r Q.
Proof. destruct r; cbn; auto. Qed.

Lemma ensures_anything {A} (r : result A) : ensures r (fun _ => True).
Proof. now destruct r. Qed.

Lemma ensures_intro {A} (r : result A) (P : A -> Prop) : (forall a, r = Ok a -> P a) -> ensures r P.
Proof. destruct r; cbn; auto. Qed.

Lemma ensures_elim {A} {r : result A} {a} : r = Ok a -> forall P : A -> Prop, ensures r P -> P a.
Proof. now intros ->. Qed.

Lemma require_spec test reason : ensures (require test reason) (fun _ => test = true).
Proof. now destruct test. Qed.

Lemma present_spec {A} (o : option A) reason : ensures (present o reason) (fun a => o = Some a).
Proof. now destruct o. Qed.

Lemma within_spec {A} place number (r : result A) P : ensures r P -> ensures (within place number r) P.
Proof. now destruct r. Qed.

(** [next lemma as x H] passes the first computation in the goal, whose result [x] has the property [H] by [lemma]. *)
Tactic Notation "next" uconstr(lemma) "as" simple_intropattern(x) simple_intropattern(H) :=
  eapply ensures_bind; [solve [eapply lemma; eauto]|]; cbv beta; intros x H.

(** [conclude lemma as x H] does the same with the last computation. *)
Tactic Notation "conclude" uconstr(lemma) "as" simple_intropattern(x) simple_intropattern(H) :=
  eapply ensures_weaken; [solve [eapply lemma; eauto]|]; cbv beta; intros x H.

Tactic Notation "required" simple_intropattern(H) := next require_spec as _ H.

(** Passes a check on which soundness does not depend. *)
Ltac pass := eapply ensures_bind; [apply ensures_anything|]; intros ? _.

(** Splits on a value that the computation examines, and drops the cases that refuse. *)
Tactic Notation "examine" constr(x) := destruct x; try exact I.
Tactic Notation "examine" constr(x) "as" simple_intropattern(p) := destruct x as p; try exact I.
Tactic Notation "examine" constr(x) "as" simple_intropattern(p) "with" ident(H) := destruct x as p eqn:H; try exact I.

(** ** Loops *)

Section Fold.
  Context {A S : Type} (body : S -> A -> result S).

  Fixpoint fold (l : list A) (s : S) : result S :=
    match l with
    | [] => Ok s
    | a :: rest => match body s a with Ok s => fold rest s | Refuse places reason => Refuse places reason end
    end.

  (** The invariant may depend on the items that are done. *)
  Lemma fold_spec (invariant : list A -> S -> Prop) l s :
    invariant [] s ->
    (forall done a rest s, l = done ++ a :: rest -> invariant done s -> ensures (body s a) (invariant (done ++ [a]))) ->
    ensures (fold l s) (invariant l).
  Proof.
    intros Hstart Hbody.
    enough (Hloop : forall rest done s, l = done ++ rest -> invariant done s -> ensures (fold rest s) (invariant l))
      by now apply (Hloop l []).
    clear s Hstart. induction rest as [|a rest IH]; intros done s Hl Hs; cbn.
    - now rewrite Hl, app_nil_r.
    - specialize (Hbody done a rest s Hl Hs). examine (body s a).
      apply (IH (done ++ [a])); [now rewrite <- app_assoc|exact Hbody].
  Qed.
End Fold.

(** A fold that knows each item's position, and names it in a refusal. *)
Definition fold_numbered {A S} (place : string) (body : Z -> S -> A -> result S) (l : list A) (s : S) : result S :=
  let! (_, s) := fold (fun '(p, s) a => let! s := within place p (body p s a) in Ok (Z.succ p, s)) l (0, s) in Ok s.

Lemma fold_numbered_spec {A S} (invariant : list A -> S -> Prop) place body l s :
  invariant [] s ->
  (forall done a s, item l (size done) = Some a -> invariant done s ->
     ensures (body (size done) s a) (invariant (done ++ [a]))) ->
  ensures (fold_numbered place body l s) (invariant l).
Proof.
  intros Hstart Hbody. eapply ensures_bind.
  - apply fold_spec with (invariant := fun done '(p, s) => p = size done /\ invariant done s); [easy|].
    intros done a rest [p before] -> [-> Hbefore].
    eapply ensures_bind; [apply within_spec, Hbody; [apply item_middle|exact Hbefore]|].
    intros after Hafter. cbn. now rewrite size_snoc.
  - now intros [p final] [_ Hfinal].
Qed.

Definition traverse {A B} (f : A -> result B) (l : list A) : result (list B) :=
  let! bs := fold (fun bs a => let! b := f a in Ok (b :: bs)) l [] in Ok (reverse bs).

Lemma traverse_spec {A B} (R : A -> B -> Prop) f l :
  (forall a, ensures (f a) (R a)) -> ensures (traverse f l) (Forall2 R l).
Proof.
  intros Hf. eapply ensures_bind.
  - apply fold_spec with (invariant := fun done bs => Forall2 R done (rev bs)); [constructor|].
    intros done a rest bs _ Hbs. next Hf as b Hb. apply Forall2_app; auto.
  - intros bs Hbs. cbn. now rewrite reverse_rev.
Qed.

Lemma traverse_all {A B} (P : B -> Prop) (f : A -> result B) l :
  (forall x, ensures (f x) P) -> ensures (traverse f l) (Forall P).
Proof. intros Hf. conclude (traverse_spec (fun _ => P)) as ys Hys. induction Hys; auto. Qed.

(** Checks each item, and names its position in a refusal. *)
Definition for_each {A} (place : string) (check : A -> result unit) (l : list A) : result unit :=
  fold_numbered place (fun _ _ => check) l tt.

Lemma for_each_spec {A} (P : A -> Prop) place check l :
  (forall a, In a l -> ensures (check a) (fun _ => P a)) -> ensures (for_each place check l) (fun _ => Forall P l).
Proof.
  intros Hcheck. apply fold_numbered_spec with (invariant := fun done _ => Forall P done); [constructor|].
  intros done a _ Ha%item_in Hdone. conclude Hcheck as _ HP. apply Forall_app. auto.
Qed.

(** Like [traverse], and names the position in a refusal. *)
Definition load_each {A B} (place : string) (load : A -> result B) (l : list A) : result (list B) :=
  let! bs := fold_numbered place (fun _ bs a => let! b := load a in Ok (b :: bs)) l [] in Ok (reverse bs).

Lemma load_each_spec {A B} (R : A -> B -> Prop) place load l :
  (forall a, ensures (load a) (R a)) -> ensures (load_each place load l) (Forall2 R l).
Proof.
  intros Hload. eapply ensures_bind.
  - apply fold_numbered_spec with (invariant := fun done bs => Forall2 R done (rev bs)); [constructor|].
    intros done a bs _ Hbs. next Hload as b Hb. apply Forall2_app; auto.
  - intros bs Hbs. cbn. now rewrite reverse_rev.
Qed.

(** Pairs the items of two lists, which must be as long as each other. *)
Definition zip {A B} (reason : string) (l : list A) (m : list B) : result (list (A * B)) :=
  let pair_next '(pairs, m) (a : A) := match m with b :: m => Ok ((a, b) :: pairs, m) | [] => refuse reason end in
  let! (pairs, rest) := fold pair_next l ([], m) in require (is_empty rest) reason ;; Ok (reverse pairs).

Lemma zip_spec {A B} reason (l : list A) (m : list B) :
  ensures (zip reason l m) (fun pairs => map fst pairs = l /\ map snd pairs = m).
Proof.
  eapply ensures_bind.
  - apply fold_spec with (invariant := fun done '(pairs, rest) =>
      map fst (rev pairs) = done /\ map snd (rev pairs) ++ rest = m); [easy|].
    intros done a later [pairs [|b rest]] _ [<- <-]; [exact I|]. cbn. now rewrite !map_app, <- app_assoc.
  - intros [pairs rest] [<- <-]. required ->%is_empty_eq. cbn. now rewrite reverse_rev, app_nil_r.
Qed.

(** ** Worklists *)

Inductive progress (S R : Type) := Continue (s : S) | Finish (r : R).
Arguments Continue {S R}. Arguments Finish {S R}.

(** Runs [body] up to 2 ^ [depth] times, on a stack of that depth. *)
Fixpoint repeat_doubling {S R} (depth : nat) (body : S -> progress S R) (s : S) : progress S R :=
  match depth with
  | O => body s
  | Datatypes.S depth =>
      match body s with
      | Continue s => match repeat_doubling depth body s with Continue s => repeat_doubling depth body s | r => r end
      | r => r
      end
  end.

Definition loop {S R} (body : S -> progress S R) (s : S) : result R :=
  match repeat_doubling 40 body s with Finish r => Ok r | Continue _ => refuse "past the limit of work" end.

Lemma loop_spec {S R} (invariant : S -> Prop) (post : R -> Prop) body s :
  invariant s ->
  (forall s, invariant s -> match body s with Continue s => invariant s | Finish r => post r end) ->
  ensures (loop body s) post.
Proof.
  intros Hstart Hbody. unfold loop. generalize 40%nat as depth. intros depth.
  enough (Hrun : match repeat_doubling depth body s with Continue s => invariant s | Finish r => post r end)
    by now destruct (repeat_doubling depth body s).
  revert s Hstart. induction depth as [|depth IH]; intros s Hs; cbn; [now apply Hbody|].
  specialize (Hbody s Hs). destruct (body s) as [second|]; [|exact Hbody].
  pose proof (IH second Hbody) as Hhalf. destruct (repeat_doubling depth body second); [now apply IH|exact Hhalf].
Qed.
