(** * Lists

    A list can be as long as the input, so the checker uses functions that need no stack. *)

From Coq Require Export Lia.
From Maxdiff Require Export Statement.

Definition reverse {A} (l : list A) : list A := rev_append l [].

Lemma reverse_rev {A} (l : list A) : reverse l = rev l.
Proof. symmetry. apply rev_alt. Qed.

Definition map_long {A B} (f : A -> B) (l : list A) : list B := reverse (fold_left (fun bs a => f a :: bs) l []).

Lemma map_long_map {A B} (f : A -> B) l : map_long f l = map f l.
Proof.
  unfold map_long. rewrite reverse_rev. induction l as [|a l IH] using rev_ind; [reflexivity|].
  rewrite fold_left_app, map_app. cbn. now rewrite IH.
Qed.

Lemma in_rev_append {A} (a : A) l m : In a (rev_append l m) <-> In a l \/ In a m.
Proof. now rewrite rev_append_rev, in_app_iff, <- in_rev. Qed.

Lemma size_cons {A} (a : A) l : size (a :: l) = size l + 1.
Proof. unfold size. cbn [length]. lia. Qed.

Lemma size_snoc {A} (l : list A) a : size (l ++ [a]) = size l + 1.
Proof. unfold size. rewrite app_length. cbn. lia. Qed.

Lemma size_map {A B} (f : A -> B) l : size (map f l) = size l.
Proof. unfold size. now rewrite map_length. Qed.

Definition count {A} (l : list A) : Z := fold_left (fun n _ => Z.succ n) l 0.

Lemma count_size {A} (l : list A) : count l = size l.
Proof.
  unfold count. induction l as [|a l IH] using rev_ind; [reflexivity|].
  rewrite fold_left_app, size_snoc. cbn [fold_left]. lia.
Qed.

Fixpoint all2 {A B} (test : A -> B -> bool) (l : list A) (m : list B) : bool :=
  match l, m with
  | [], [] => true
  | a :: l, b :: m => if test a b then all2 test l m else false
  | _, _ => false
  end.

Lemma all2_eq {A} (test : A -> A -> bool) l : forall m,
  (forall a b, In a l -> In b m -> test a b = true -> a = b) -> all2 test l m = true -> l = m.
Proof.
  induction l as [|a l IH]; intros [|b m] Htest; cbn in *; try easy.
  destruct (test a b) eqn:Hab; [|easy]. intros Hrest. f_equal; auto.
Qed.

Lemma Forall_in {A} {P : A -> Prop} {l} : Forall P l -> forall a, In a l -> P a.
Proof. apply Forall_forall. Qed.

Lemma Forall2_maps {A B C} (R : B -> C -> Prop) (f : A -> B) (g : A -> C) l :
  (forall a, In a l -> R (f a) (g a)) -> Forall2 R (map f l) (map g l).
Proof. induction l; cbn; auto. Qed.

Lemma Forall2_map_eq {A B C} (f : A -> C) (g : B -> C) l m : Forall2 (fun a b => f a = g b) l m -> map f l = map g m.
Proof. induction 1; cbn; congruence. Qed.

Lemma Forall2_weaken {A B} (R S : A -> B -> Prop) l m : Forall2 R l m -> (forall a b, R a b -> S a b) -> Forall2 S l m.
Proof. induction 1; auto. Qed.

Lemma Forall2_left {A B} {R : A -> B -> Prop} {l m} : Forall2 R l m -> forall a, In a l -> exists b, In b m /\ R a b.
Proof. induction 1 as [|x y l m Hxy _ IH]; [easy|]. intros a [<-|(b & Hb & Hab)%IH]; cbn; eauto. Qed.

Lemma Forall2_right {A B} {R : A -> B -> Prop} {l m} : Forall2 R l m -> forall b, In b m -> exists a, In a l /\ R a b.
Proof. induction 1 as [|x y l m Hxy _ IH]; [easy|]. intros b [<-|(a & Ha & Hab)%IH]; cbn; eauto. Qed.

(** All items of all [f a], in no particular order. *)
Definition gather {A B} (f : A -> list B) (l : list A) : list B := fold_left (fun bs a => rev_append (f a) bs) l [].

Lemma in_gather {A B} (f : A -> list B) l b : In b (gather f l) <-> exists a, In a l /\ In b (f a).
Proof.
  rewrite <- in_flat_map. unfold gather. induction l as [|a l IH] using rev_ind; [reflexivity|].
  rewrite fold_left_app, flat_map_app. cbn. rewrite in_rev_append, app_nil_r, in_app_iff. tauto.
Qed.

Definition is_empty {A} (l : list A) : bool := if l then true else false.

Lemma is_empty_eq {A} (l : list A) : is_empty l = true -> l = [].
Proof. now destruct l. Qed.

(** ** Positions *)

Lemma item_in {A} (l : list A) : forall p a, item l p = Some a -> In a l.
Proof. induction l as [|b l IH]; cbn; intros p a; [easy|]. destruct (p =? 0); [intros [= ->]|]; eauto. Qed.

Lemma item_bound {A} (l : list A) : forall p a, item l p = Some a -> 0 <= p < size l.
Proof.
  induction l as [|b l IH]; cbn [item]; intros p a; [easy|]. rewrite size_cons.
  destruct (Z.eqb_spec p 0); [unfold size; lia|]. intros Hrest%IH. lia.
Qed.

Lemma item_app {A} (l m : list A) : forall p a, item l p = Some a -> item (l ++ m) p = Some a.
Proof. induction l as [|b l IH]; cbn; intros p a; [easy|]. destruct (p =? 0); auto. Qed.

Lemma item_middle {A} (l m : list A) a : item (l ++ a :: m) (size l) = Some a.
Proof.
  induction l as [|b l IH]; [reflexivity|]. rewrite size_cons. cbn [app item].
  destruct (Z.eqb_spec (size l + 1) 0); [unfold size in *; lia|].
  now replace (Z.pred (size l + 1)) with (size l) by lia.
Qed.

Lemma item_snoc {A} (l : list A) b : forall p a,
  item (l ++ [b]) p = Some a -> item l p = Some a \/ p = size l /\ a = b.
Proof.
  induction l as [|c l IH]; intros p a; cbn [app item]; destruct (Z.eqb_spec p 0); try easy; auto.
  - intros [= ->]. auto.
  - rewrite size_cons. intros [Hearlier|[Hlast ->]]%IH; [auto|]. right. split; [lia|reflexivity].
Qed.

Lemma item_map {A B} (f : A -> B) l : forall p, item (map f l) p = option_map f (item l p).
Proof. induction l as [|a l IH]; cbn; intros p; [easy|]. now destruct (p =? 0). Qed.

Lemma Forall2_item {A B} (R : A -> B -> Prop) l m : Forall2 R l m ->
  forall j a, item l j = Some a -> exists b, item m j = Some b /\ R a b.
Proof. induction 1; cbn; intros j a; [easy|]. destruct (j =? 0); [intros [= <-]|]; eauto. Qed.

Lemma each_map {A B C} (read : A -> option C) (f : B -> C) l bs :
  Forall2 (fun a b => read a = Some (f b)) l bs -> each read l = Some (map f bs).
Proof. induction 1 as [|a b l bs Hab _ IH]; cbn; [easy|]. now rewrite Hab, IH. Qed.

Lemma Forall2_both {A B} (R : A -> B -> Prop) (P : B -> Prop) l m :
  Forall2 (fun a b => R a b /\ P b) l m -> Forall2 R l m /\ Forall P m.
Proof. induction 1; intuition. Qed.
