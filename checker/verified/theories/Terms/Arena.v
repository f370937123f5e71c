(** * Hash-consed terms

    A node points at its arguments and has a number of its own, so that comparing terms takes one step. [intern] is the
    only way into an arena, and it admits only well-sorted applications. *)

From Maxdiff Require Export Maps Constants.

Inductive node := Node {
  id : Z;
  head : op;
  arguments : list node;
  operands : zmap node;  (* the arguments of [And] and [Or] by position, since there can be very many *)
  sort_of : sort;
  constant : option Q }.

(** The tree that a node stands for. It can be exponentially large, and the checker never builds it. *)
Fixpoint term_of (n : node) : term := let (_, o, ns, _, _, _) := n in App o (map term_of ns).

Definition value_of (M : structure) (n : node) : value (object M) := eval M (term_of n).

Lemma term_of_eq n : term_of n = App (head n) (map term_of (arguments n)).
Proof. now destruct n. Qed.

Lemma value_of_eq M n : value_of M n = meaning M (head n) (map (value_of M) (arguments n)).
Proof. unfold value_of. rewrite term_of_eq. cbn [eval]. now rewrite map_map. Qed.

Record arena := Arena { nodes : list node; next_id : Z; index : table node }.

Definition empty_arena : arena := Arena [] 1 Leaf.

Definition same_node (a b : node) : bool := id a =? id b.

(** Symbols, numerals and the commoner operators are told apart, which is enough for a good spread. *)
Definition hash_op (o : op) : Z :=
  match o with
  | Apply f => hash_string (symbol_name f)
  | Construct _ C | Tester _ C => hash_string (fst C)
  | Selector _ C j => mix (hash_string (fst C)) j
  | IntNumeral n | IteratedDiff n | OnWords (BvLiteral _ n) => n
  | OnWords (Extract h l) => mix h l
  | RealNumeral q => mix (Qnum q) (Zpos (Qden q))
  | Equal => 1
  | LessEq => 2
  | Less => 3
  | _ => 0
  end.

Definition is_constant (n : node) : bool := if constant n then true else false.

Definition is_linear (n : node) : bool :=
  match head n, arguments n with
  | Mul, ns => count (filter (fun n => negb (is_constant n)) ns) <=? 1
  | (RealDiv | Div | Mod), [_; k] => is_constant k
  | _, _ => true
  end.

Definition pow2 (n : Z) : Z := Z.shiftl 1 n.

Lemma pow2_eq n : pow2 n = 2 ^ n.
Proof. apply Z.shiftl_1_l. Qed.

Definition width_limit : Z := 16384.

(** What the formats ask of a term besides its sorts. *)
Definition is_well_formed (o : op) (ns : list node) (s : sort) : bool :=
  if width_limit <? width_of s then false else
  match o, ns with
  | Divisible, [_; k] => match head k with IntNumeral n => 0 <? n | _ => false end
  | OnWords (BvLiteral w n), _ => n <? pow2 w
  | _, _ => true
  end.

(** Just above 100,000 digits. Without a limit, a few squarings would fill the memory. *)
Definition number_limit : Z := pow2 332400.

Definition is_within_limit (c : option Q) : bool :=
  match c with Some q => (Z.abs (Qnum q) <? number_limit) && (Zpos (Qden q) <? number_limit) | None => true end.

Definition constant_of (o : op) (ns : list node) : option Q := let? qs := each constant ns in fold_constants o qs.

Definition operands_of (o : op) (ns : list node) : zmap node := match o with And | Or => numbered ns | _ => Leaf end.

Definition applies (o : op) (ns : list node) (n : node) : bool :=
  all2 same_node (arguments n) ns && if op_eq_dec (head n) o then true else false.

Definition intern (T : theory) (a : arena) (o : op) (ns : list node) : result (arena * node) :=
  let hash := fold_left (fun hash n => mix hash (id n)) ns (hash_op o) in
  match seek hash (applies o ns) (index a) with
  | Some n => Ok (a, n)
  | None =>
      let! s := present (sort_of_application T o (map_long sort_of ns)) "an operator does not apply to these sorts" in
      require (is_well_formed o ns s) "a modulus, a width or a literal is out of range" ;;
      let n := Node (next_id a) o ns (operands_of o ns) s (constant_of o ns) in
      require (is_within_limit (constant n)) "past the limit of digits in a number" ;;
      Ok (Arena (n :: nodes a) (Z.succ (next_id a)) (remember hash n (index a)), n)
  end.

Definition known (a : arena) (n : node) : Prop := In n (nodes a).

Definition extends (a b : arena) : Prop := forall n, known a n -> known b n.

Record sound_arena (T : theory) (a : arena) : Prop := {
  next_id_positive : 0 < next_id a;
  known_id : forall n, known a n -> 0 < id n < next_id a;
  known_unique : forall m n, known a m -> known a n -> id m = id n -> m = n;
  known_arguments : forall n, known a n -> Forall (known a) (arguments n);
  known_operands : forall n, known a n -> all (fun _ m => In m (arguments n)) (operands n);
  known_signature : forall n, known a n -> signature T (head n) (map sort_of (arguments n)) (sort_of n);
  known_sorted : forall n, known a n -> well_sorted T (term_of n) (sort_of n);
  known_value : forall M n, is_model M T -> known a n -> has_sort M (value_of M n) (sort_of n);
  known_constant : forall M n q, known a n -> constant n = Some q -> value_of M n = rational M q;
  index_known : all_stored (known a) (index a) }.

Arguments known_id {T a}. Arguments known_unique {T a}. Arguments known_arguments {T a}.
Arguments known_signature {T a}. Arguments known_sorted {T a}. Arguments known_value {T a}.
Arguments known_operands {T a}. Arguments known_constant {T a}. Arguments index_known {T a}.

Lemma empty_arena_sound T : sound_arena T empty_arena.
Proof. now split. Qed.

Section Intern.
  Context (T : theory) (a : arena) (Ha : sound_arena T a).

  Lemma same_node_eq m n : known a m -> known a n -> same_node m n = true -> m = n.
  Proof. intros Hm Hn Hid%Z.eqb_eq. now apply (known_unique Ha). Qed.

  Lemma constants_values M ns : Forall (known a) ns -> forall qs,
    each constant ns = Some qs -> map (value_of M) ns = map (rational M) qs.
  Proof.
    induction 1 as [|n ns Hn _ IH]; cbn; intros qs; [now intros [= <-]|].
    destruct (constant n) as [q|] eqn:Hq, (each constant ns) as [rest|]; try easy. intros [= <-]. cbn.
    now rewrite (known_constant Ha M n q), (IH rest).
  Qed.

  Lemma constant_of_spec M o ns q :
    Forall (known a) ns -> constant_of o ns = Some q -> meaning M o (map (value_of M) ns) = rational M q.
  Proof.
    unfold constant_of. intros Hns. destruct (each constant ns) as [qs|] eqn:Hqs; [|easy]. intros Hq.
    rewrite (constants_values M ns Hns qs Hqs). pose proof (fold_constants_spec M o qs) as Hfold.
    now rewrite Hq in Hfold.
  Qed.

  Lemma new_node_sound o ns s hash :
    Forall (known a) ns -> signature T o (map sort_of ns) s ->
    let n := Node (next_id a) o ns (operands_of o ns) s (constant_of o ns) in
    sound_arena T (Arena (n :: nodes a) (Z.succ (next_id a)) (remember hash n (index a))).
  Proof.
    intros Hns Hsignature n. pose proof (next_id_positive T a Ha) as Hnext.
    pose proof (Forall_in Hns) as Heach. split; unfold known; cbn [nodes next_id index].
    - lia.
    - intros m [<-|Hm%(known_id Ha)]; cbn; lia.
    - intros m k [<-|Hm] [<-|Hk]; [easy|apply (known_id Ha) in Hk; cbn; lia|apply (known_id Ha) in Hm; cbn; lia|].
      now apply (known_unique Ha).
    - intros m [<-|Hm%(known_arguments Ha)]; eapply Forall_impl; try eassumption; now right.
    - intros m [<-|Hm]; [|now apply (known_operands Ha)].
      destruct o; try apply all_leaf; exact (all_weaken _ _ _ (numbered_spec ns) (item_in ns)).
    - intros m [<-|Hm]; [exact Hsignature|now apply (known_signature Ha)].
    - intros m [<-|Hm]; [|now apply (known_sorted Ha)].
      econstructor; [|exact Hsignature]. apply Forall2_maps. auto using (known_sorted Ha).
    - intros M m Hmodel [<-|Hm]; [|now apply (known_value Ha)].
      rewrite value_of_eq. apply (meaning_sort M T Hmodel _ _ _ _ Hsignature), Forall2_maps.
      auto using (known_value Ha).
    - intros M m q [<-|Hm]; [|now apply (known_constant Ha)]. rewrite value_of_eq. now apply constant_of_spec.
    - apply remember_spec; [|now left]. apply (all_stored_weaken _ _ _ (index_known Ha)). now right.
  Qed.

  Lemma intern_spec o ns : Forall (known a) ns ->
    ensures (intern T a o ns) (fun '(b, n) =>
      sound_arena T b /\ extends a b /\ known b n /\ head n = o /\ arguments n = ns).
  Proof.
    intros Hns. unfold intern. destruct (seek _ _ _) as [n|] eqn:Hseek.
    - apply (seek_spec _ _ _ _ _ (index_known Ha)) in Hseek as [Hn [Harguments Hop]%andb_prop].
      destruct (op_eq_dec (head n) o); [|easy]. apply all2_eq in Harguments; [now unfold extends|].
      pose proof (known_arguments Ha n Hn) as Hown. rewrite Forall_forall in Hns, Hown. auto using same_node_eq.
    - next present_spec as s Hs%sort_of_application_spec. rewrite map_long_map in Hs. do 2 pass.
      split; [now apply new_node_sound|]. unfold extends, known. cbn. auto.
  Qed.
End Intern.
