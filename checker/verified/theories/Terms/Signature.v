(** * The sort of an application, and that its value has that sort *)

From Maxdiff Require Export Numbers.

Fixpoint sort_eq_dec (a b : sort) : {a = b} + {a <> b}.
Proof. decide equality; [apply (list_eq_dec sort_eq_dec)|apply string_dec|apply Z.eq_dec]. Defined.

Definition symbol_eq_dec (f g : symbol) : {f = g} + {f <> g}.
Proof. decide equality; [apply sort_eq_dec|apply (list_eq_dec sort_eq_dec)|apply string_dec]. Defined.

Definition fraction_eq_dec (p q : Q) : {p = q} + {p <> q}.
Proof.
  destruct (Z.eq_dec (Qnum p) (Qnum q)); [destruct (Z.eq_dec (Zpos (Qden p)) (Zpos (Qden q)))|];
    [left; destruct p, q; cbn in *|right..]; congruence.
Defined.

Definition constructor_eq_dec (a b : constructor) : {a = b} + {a <> b}.
Proof.
  decide equality; [|apply string_dec]. apply list_eq_dec. decide equality; [apply sort_eq_dec|apply string_dec].
Defined.

Definition word_op_eq_dec (a b : word_op) : {a = b} + {a <> b}.
Proof. decide equality; apply Z.eq_dec. Defined.

Definition op_eq_dec (a b : op) : {a = b} + {a <> b}.
Proof.
  decide equality; first
    [apply sort_eq_dec|apply symbol_eq_dec|apply Z.eq_dec|apply fraction_eq_dec|apply word_op_eq_dec
    |apply constructor_eq_dec].
Defined.

Definition same_sort (a b : sort) : bool := if sort_eq_dec a b then true else false.

Lemma same_sort_eq a b : same_sort a b = true -> a = b.
Proof. unfold same_sort. now destruct (sort_eq_dec a b). Qed.

Definition is_numeric (s : sort) : bool := match s with Int | Real => true | _ => false end.

Lemma is_numeric_spec s : is_numeric s = true -> numeric s.
Proof. unfold numeric. destruct s; auto; discriminate. Qed.

Definition can_index (T : theory) (X : sort) : bool := negb (is_maxdiff T) || same_sort X (index_sort T).

Lemma can_index_spec T X : can_index T X = true -> indexes T X.
Proof. unfold can_index. intros Hcan Hmaxdiff. rewrite Hmaxdiff in Hcan. now apply same_sort_eq. Qed.

Definition width_of (s : sort) : Z := match s with Word w => w | _ => 0 end.

Section Signature.
  Context (T : theory).

  Definition provided {A} (test : bool) (a : option A) : option A := if test then a else None.

  (** The signature that [o] must have, judging by the number of its arguments and one of their sorts. *)
  Definition expected (o : op) (given : list sort) : option (list sort * sort) :=
    let each_is s (l : list sort) := map_long (fun _ => s) l in
    let maxdiff X found := provided (is_maxdiff T) (provided (can_index T X) (Some found)) in
    match o, given with
    | Apply f, _ => Some (parameters f, result_sort f)
    | (Top | Bottom), _ => Some ([], Bool)
    | Not, _ => Some ([Bool], Bool)
    | (Implies | Xor), _ => Some ([Bool; Bool], Bool)
    | (And | Or), _ => Some (each_is Bool given, Bool)
    | Equal, s :: _ => Some ([s; s], Bool)
    | Distinct, s :: _ :: rest => Some (s :: s :: each_is s rest, Bool)
    | Ite, _ :: s :: _ => Some ([Bool; s; s], s)
    | IntNumeral _, _ => Some ([], Int)
    | RealNumeral _, _ => Some ([], Real)
    | (Add | Sub | Mul), s :: rest => provided (is_numeric s) (Some (s :: each_is s rest, s))
    | Abs, s :: _ => provided (is_numeric s) (Some ([s], s))
    | RealDiv, _ => Some ([Real; Real], Real)
    | (Div | Mod), _ => Some ([Int; Int], Int)
    | ToReal, _ => Some ([Int], Real)
    | ToInt, _ => Some ([Real], Int)
    | IsInt, _ => Some ([Real], Bool)
    | Divisible, _ => Some ([Int; Int], Bool)
    | (LessEq | Less | GreaterEq | Greater), s :: _ => provided (is_numeric s) (Some ([s; s], Bool))
    | Select, Array X E :: _ => provided (can_index T X) (Some ([Array X E; X], E))
    | Store, Array X E :: _ => provided (can_index T X) (Some ([Array X E; X; E], Array X E))
    | Const (Array X E), _ => provided (negb (is_maxdiff T)) (Some ([E], Array X E))
    | Witness, Array X E :: _ => provided (negb (is_maxdiff T)) (Some ([Array X E; Array X E], X))
    | Diff, Array X E :: _ => maxdiff X ([Array X E; Array X E], X)
    | IteratedDiff n, Array X E :: _ => provided (1 <=? n) (maxdiff X ([Array X E; Array X E], X))
    | Len, Array X E :: _ => maxdiff X ([Array X E], X)
    | Empty (Array X E), _ => maxdiff X ([], Array X E)
    | Undef s, _ => provided (is_maxdiff T) (Some ([], s))
    | OnWords o, _ =>
        let ws := map_long width_of given in
        let? s := word_signature o ws in provided (forallb (Z.ltb 0) ws) (Some (map_long Word ws, s))
    | IntToWord w, _ => provided (0 <? w) (Some ([Int], Word w))
    | Construct D C, _ => Some (field_sorts C, D)
    | Selector D C j, _ => let? s := item (field_sorts C) j in Some ([D], s)
    | Tester D C, _ => Some ([D], Bool)
    | _, _ => None
    end.

  Definition sort_of_application (o : op) (given : list sort) : option sort :=
    let? (wanted, s) := expected o given in provided (all2 same_sort given wanted) (Some s).

  Definition is_signature (o : op) (found : option (list sort * sort)) : Prop :=
    match found with Some (wanted, s) => signature T o wanted s | None => True end.

  Lemma provided_signature o test found : (test = true -> is_signature o found) -> is_signature o (provided test found).
  Proof. destruct test; cbn; auto. Qed.

  Lemma all_the_same (s : sort) (l : list sort) : Forall (eq s) (map_long (fun _ => s) l).
  Proof. rewrite map_long_map. induction l; now constructor. Qed.

  Lemma all_positive ws : forallb (Z.ltb 0) ws = true -> Forall (Z.lt 0) ws.
  Proof. rewrite forallb_forall, Forall_forall. intros Hall w Hw%Hall. lia. Qed.

  Lemma expected_spec o given : is_signature o (expected o given).
  Proof.
    destruct o; cbn [expected];
      repeat match goal with |- is_signature _ (match ?x with _ => _ end) => destruct x eqn:?; try exact I end;
      repeat match goal with |- is_signature _ (provided _ _) => apply provided_signature; intros ? end;
      rewrite ?Bool.negb_true_iff, ?Z.leb_le, ?Z.ltb_lt in *; rewrite ?(map_long_map Word);
      solve [constructor; cbn [In]; auto 6 using all_the_same, is_numeric_spec, can_index_spec, all_positive].
  Qed.

  Lemma sort_of_application_spec o given s : sort_of_application o given = Some s -> signature T o given s.
  Proof.
    unfold sort_of_application. pose proof (expected_spec o given) as Hexpected.
    destruct (expected o given) as [[wanted found]|]; [|easy].
    destruct (all2 same_sort given wanted) eqn:Hsame; [|easy]. intros [= <-].
    apply all2_eq in Hsame as ->; auto using same_sort_eq.
  Qed.
End Signature.
