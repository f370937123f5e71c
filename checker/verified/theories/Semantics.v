(** * Terms, and what they mean

    An auditor reads this file first and Statement.v next, beside docs/certificates.md, and beside docs/format-2.md for
    words and datatypes. *)

From Coq Require Export String ZArith QArith Qreals Reals Relation_Operators List.
From Coq Require Import ClassicalDescription.
Export ListNotations.
Close Scope Q_scope.
Open Scope Z_scope.

(** ** Lists *)

Definition size {A} (l : list A) : Z := Z.of_nat (length l).

(** The item at a position, counted from 0. *)
Fixpoint item {A} (l : list A) (position : Z) : option A :=
  match l with [] => None | first :: rest => if position =? 0 then Some first else item rest (Z.pred position) end.

Notation "'let?' x := e 'in' k" := (match e with Some x => k | None => None end) (at level 200, x pattern).

Fixpoint each {A B} (read : A -> option B) (l : list A) : option (list B) :=
  match l with
  | [] => Some []
  | a :: rest => let? b := read a in let? bs := each read rest in Some (b :: bs)
  end.

(** ** Sorts and terms

    They are trees. Diff names are expanded, and symbols are compared by name and sorts. *)

Inductive theory := SmtLib | MaxdiffTo | MaxdiffIdl | MaxdiffLia | MaxdiffLra.

Inductive sort :=
| Bool | Int | Real | Array (index element : sort) | Free (name : string) (arguments : list sort) | Word (width : Z).

Record symbol := Symbol { symbol_name : string; parameters : list sort; result_sort : sort }.

(** A constructor has a name and named fields. A datatype is a free sort and its constructors. *)
Definition constructor : Type := string * list (string * sort).
Definition datatype : Type := sort * list constructor.
Definition field_sorts (C : constructor) : list sort := map snd (snd C).

Inductive word_op :=
| BvLiteral (w n : Z) | Concat | Extract (h l : Z) | ZeroExtend (n : Z) | SignExtend (n : Z) | Repeat (n : Z)
| RotateLeft (n : Z) | RotateRight (n : Z) | UbvToInt | SbvToInt
| BvNot | BvNeg | BvAdd | BvSub | BvMul | BvUdiv | BvUrem | BvSdiv | BvSrem | BvSmod
| BvAnd | BvOr | BvXor | BvNand | BvNor | BvXnor | BvShl | BvLshr | BvAshr | BvComp
| BvUlt | BvUle | BvUgt | BvUge | BvSlt | BvSle | BvSgt | BvSge
| BvNego | BvUaddo | BvSaddo | BvUsubo | BvSsubo | BvUmulo | BvSmulo | BvSdivo.

Inductive op :=
| Apply (f : symbol)
| Top | Bottom | Not | And | Or | Implies | Xor | Equal | Distinct | Ite
| IntNumeral (n : Z) | RealNumeral (q : Q)
| Add | Sub | Mul | RealDiv | Div | Mod | Abs | ToReal | ToInt | IsInt | Divisible
| LessEq | Less | GreaterEq | Greater
| Select | Store | Const (array : sort) | Witness
| Diff | IteratedDiff (n : Z) | Len | Empty (array : sort) | Undef (s : sort)
| OnWords (o : word_op) | IntToWord (width : Z)
| Construct (D : sort) (C : constructor) | Selector (D : sort) (C : constructor) (j : Z)
| Tester (D : sort) (C : constructor).

Inductive term := App (o : op) (arguments : list term).

Definition is_maxdiff (T : theory) : bool := match T with SmtLib => false | _ => true end.

Definition index_sort (T : theory) : sort := match T with MaxdiffLra => Real | _ => Int end.

(** The theory has arrays that are indexed by [X]. *)
Definition indexes (T : theory) (X : sort) : Prop := is_maxdiff T = true -> X = index_sort T.

Definition numeric (N : sort) : Prop := N = Int \/ N = Real.

(** The sort of the result of an operator on words, given the widths of its arguments. *)
Definition word_signature (o : word_op) (widths : list Z) : option sort :=
  let only_if (test : bool) s := if test then Some s else None in
  match o, widths with
  | BvLiteral w n, [] => only_if ((0 <? w) && (0 <=? n)) (Word w)
  | Concat, [w; v] => Some (Word (w + v))
  | Extract h l, [w] => only_if ((0 <=? l) && (l <=? h) && (h <? w)) (Word (h - l + 1))
  | (ZeroExtend n | SignExtend n), [w] => only_if (0 <=? n) (Word (w + n))
  | Repeat n, [w] => only_if (1 <=? n) (Word (w * n))
  | (RotateLeft _ | RotateRight _ | BvNot | BvNeg), [w] => Some (Word w)
  | (UbvToInt | SbvToInt), [_] => Some Int
  | BvAdd, w :: v :: others => only_if (forallb (Z.eqb w) (v :: others)) (Word w)
  | ( BvSub | BvMul | BvUdiv | BvUrem | BvSdiv | BvSrem | BvSmod | BvAnd | BvOr | BvXor | BvNand | BvNor | BvXnor
    | BvShl | BvLshr | BvAshr ), [w; v] => only_if (v =? w) (Word w)
  | BvComp, [w; v] => only_if (v =? w) (Word 1)
  | BvNego, [_] => Some Bool
  | ( BvUlt | BvUle | BvUgt | BvUge | BvSlt | BvSle | BvSgt | BvSge
    | BvUaddo | BvSaddo | BvUsubo | BvSsubo | BvUmulo | BvSmulo | BvSdivo ), [w; v] => only_if (v =? w) Bool
  | _, _ => None
  end.

(** An operator, the sorts of its arguments, and that of its result. *)
Inductive signature (T : theory) : op -> list sort -> sort -> Prop :=
| sig_apply f : signature T (Apply f) (parameters f) (result_sort f)
| sig_truth o : In o [Top; Bottom] -> signature T o [] Bool
| sig_not : signature T Not [Bool] Bool
| sig_binary o : In o [Implies; Xor] -> signature T o [Bool; Bool] Bool
| sig_junction o l : In o [And; Or] -> Forall (eq Bool) l -> signature T o l Bool
| sig_equal s : signature T Equal [s; s] Bool
| sig_distinct s l : Forall (eq s) l -> signature T Distinct (s :: s :: l) Bool
| sig_ite s : signature T Ite [Bool; s; s] s
| sig_int n : signature T (IntNumeral n) [] Int
| sig_real q : signature T (RealNumeral q) [] Real
| sig_ring o N l : In o [Add; Sub; Mul] -> numeric N -> Forall (eq N) l -> signature T o (N :: l) N
| sig_abs N : numeric N -> signature T Abs [N] N
| sig_real_div : signature T RealDiv [Real; Real] Real
| sig_div_mod o : In o [Div; Mod] -> signature T o [Int; Int] Int
| sig_to_real : signature T ToReal [Int] Real
| sig_to_int : signature T ToInt [Real] Int
| sig_is_int : signature T IsInt [Real] Bool
| sig_divisible : signature T Divisible [Int; Int] Bool
| sig_compare o N : In o [LessEq; Less; GreaterEq; Greater] -> numeric N -> signature T o [N; N] Bool
| sig_select X E : indexes T X -> signature T Select [Array X E; X] E
| sig_store X E : indexes T X -> signature T Store [Array X E; X; E] (Array X E)
| sig_const X E : is_maxdiff T = false -> signature T (Const (Array X E)) [E] (Array X E)
| sig_witness X E : is_maxdiff T = false -> signature T Witness [Array X E; Array X E] X
| sig_diff X E : is_maxdiff T = true -> indexes T X -> signature T Diff [Array X E; Array X E] X
| sig_iterated n X E : is_maxdiff T = true -> indexes T X -> 1 <= n ->
    signature T (IteratedDiff n) [Array X E; Array X E] X
| sig_len X E : is_maxdiff T = true -> indexes T X -> signature T Len [Array X E] X
| sig_empty X E : is_maxdiff T = true -> indexes T X -> signature T (Empty (Array X E)) [] (Array X E)
| sig_undef s : is_maxdiff T = true -> signature T (Undef s) [] s
| sig_word o ws s : Forall (Z.lt 0) ws -> word_signature o ws = Some s -> signature T (OnWords o) (map Word ws) s
| sig_int_to_word w : 0 < w -> signature T (IntToWord w) [Int] (Word w)
| sig_construct D C : signature T (Construct D C) (field_sorts C) D
| sig_selector D C j s : item (field_sorts C) j = Some s -> signature T (Selector D C j) [D] s
| sig_tester D C : signature T (Tester D C) [D] Bool.

Inductive well_sorted (T : theory) : term -> sort -> Prop :=
| sorted_app o ts ss s : Forall2 (well_sorted T) ts ss -> signature T o ss s -> well_sorted T (App o ts) s.

Inductive occurs (f : symbol) : term -> Prop :=
| occurs_head ts : occurs f (App (Apply f) ts)
| occurs_below o ts t : In t ts -> occurs f t -> occurs f (App o ts).

(** ** Words

    Format 1 has none. A word of width w is its unsigned number, in 0 … 2^w − 1, as in SMT-LIB's FixedSizeBitVectors.
    [/] and [mod] round down, [Z.quot] and [Z.rem] towards zero, and the bitwise operators are two's complement's. *)

(** [AWord w n] is the word of width w whose number is n modulo 2^w. *)
Inductive outcome := AWord (w n : Z) | AnInt (n : Z) | ABool (b : bool).

Definition signed (w x : Z) : Z := if x <? 2 ^ (w - 1) then x else x - 2 ^ w.

(** Bits h down to l of x. *)
Definition field (x h l : Z) : Z := (x / 2 ^ l) mod 2 ^ (h - l + 1).

(** x, followed by the v bits of y. *)
Definition joined (x v y : Z) : Z := x * 2 ^ v + y.

Fixpoint repeated (w x : Z) (n : nat) : Z := match n with O => 0 | S n => joined (repeated w x n) w x end.

(** x rotated left by k, for 0 ≤ k < w. *)
Definition rotated (w x k : Z) : Z := joined (field x (w - 1 - k) 0) k (field x (w - 1) (w - k)).

Definition overflows (w n : Z) : bool := (n <? - 2 ^ (w - 1)) || (2 ^ (w - 1) - 1 <? n).

(** Each argument is a width and a number. *)
Definition word_meaning (o : word_op) (arguments : list (Z * Z)) : outcome :=
  let (w, x) := nth 0 arguments (0, 0) in
  let (v, y) := nth 1 arguments (0, 0) in
  let sx := signed w x in
  let sy := signed v y in
  match o with
  | BvLiteral w n => AWord w n
  | Concat => AWord (w + v) (joined x v y)
  | Extract h l => AWord (h - l + 1) (x / 2 ^ l)
  | ZeroExtend n => AWord (w + n) x
  | SignExtend n => AWord (w + n) sx
  | Repeat n => AWord (w * n) (repeated w x (Z.to_nat n))
  | RotateLeft n => AWord w (rotated w x (n mod w))
  | RotateRight n => AWord w (rotated w x ((- n) mod w))
  | UbvToInt => AnInt x
  | SbvToInt => AnInt sx
  | BvNot => AWord w (Z.lnot x)
  | BvNeg => AWord w (- x)
  | BvAdd => AWord w (fold_right Z.add 0 (map snd arguments))
  | BvSub => AWord w (x - y)
  | BvMul => AWord w (x * y)
  | BvUdiv => AWord w (if y =? 0 then -1 else x / y)
  | BvUrem => AWord w (if y =? 0 then x else x mod y)
  | BvSdiv => AWord w (if sy =? 0 then if sx <? 0 then 1 else -1 else Z.quot sx sy)
  | BvSrem => AWord w (if sy =? 0 then sx else Z.rem sx sy)
  | BvSmod => AWord w (if sy =? 0 then sx else sx mod sy)
  | BvAnd => AWord w (Z.land x y)
  | BvOr => AWord w (Z.lor x y)
  | BvXor => AWord w (Z.lxor x y)
  | BvNand => AWord w (Z.lnot (Z.land x y))
  | BvNor => AWord w (Z.lnot (Z.lor x y))
  | BvXnor => AWord w (Z.lnot (Z.lxor x y))
  | BvShl => AWord w (x * 2 ^ y)
  | BvLshr => AWord w (x / 2 ^ y)
  | BvAshr => AWord w (sx / 2 ^ y)
  | BvComp => AWord 1 (if x =? y then 1 else 0)
  | BvUlt | BvUsubo => ABool (x <? y)
  | BvUle => ABool (x <=? y)
  | BvUgt => ABool (y <? x)
  | BvUge => ABool (y <=? x)
  | BvSlt => ABool (sx <? sy)
  | BvSle => ABool (sx <=? sy)
  | BvSgt => ABool (sy <? sx)
  | BvSge => ABool (sy <=? sx)
  | BvNego => ABool (sx =? - 2 ^ (w - 1))
  | BvUaddo => ABool (2 ^ w - 1 <? x + y)
  | BvSaddo => ABool (overflows w (sx + sy))
  | BvSsubo => ABool (overflows w (sx - sy))
  | BvUmulo => ABool (2 ^ w - 1 <? x * y)
  | BvSmulo => ABool (overflows w (sx * sy))
  | BvSdivo => ABool ((sx =? - 2 ^ (w - 1)) && (sy =? -1))
  end.

(** ** Structures

    Truth values, numbers and words are the standard ones, with the integers among the reals. The members of array and
    free sorts are objects of any kind, each of one sort. What a function gives outside its sorts never matters. *)

Inductive value (object : Type) := Truth (b : bool) | Number (r : R) | Bits (width n : Z) | Object (x : object).
Arguments Truth {object}. Arguments Number {object}. Arguments Bits {object}. Arguments Object {object}.

Record structure := {
  object : Type;
  object_sort : object -> sort;
  interpret : symbol -> list (value object) -> value object;
  rd : value object -> value object -> value object;
  wr : value object -> value object -> value object -> value object;
  diff : value object -> value object -> value object;  (* also SMT-LIB's [@diff] *)
  const : sort -> value object -> value object;
  empty : sort -> value object;
  undef : sort -> value object;
  construct : sort -> constructor -> list (value object) -> value object;
  selector : sort -> constructor -> Z -> value object -> value object;
  (* Division by zero is any function of the dividend. *)
  real_div_by_zero : R -> R;
  div_by_zero : R -> Z;
  mod_by_zero : R -> Z }.

Definition decide (P : Prop) : bool := if excluded_middle_informative P then true else false.

(** [Int_part] rounds down. SMT-LIB's quotient leaves a remainder that is not negative. *)
Definition quotient (a k : R) : Z := if decide (0 < k)%R then Int_part (a / k) else - Int_part (a / - k).

Section Meaning.
  Context (M : structure).
  Local Notation value := (value (object M)).
  Local Open Scope R_scope.

  Definition has_sort (v : value) (s : sort) : Prop :=
    match s, v with
    | Bool, Truth _ | Real, Number _ => True
    | Int, Number r => exists n, r = IZR n
    | Word w, Bits v n => v = w /\ (n mod 2 ^ w = n)%Z
    | (Array _ _ | Free _ _), Object x => object_sort M x = s
    | _, _ => False
    end.

  Definition holds (v : value) : Prop := v = Truth true.
  Definition whether (P : Prop) : value := Truth (decide P).
  Definition num (v : value) : R := match v with Number r => r | _ => 0 end.
  Definition sum (vs : list value) : R := fold_right (fun v r => num v + r) 0 vs.
  Definition product (vs : list value) : R := fold_right (fun v r => num v * r) 1 vs.

  Definition bits (v : value) : Z * Z := match v with Bits w n => (w, n) | _ => (0, 0)%Z end.
  Definition of_outcome (x : outcome) : value :=
    match x with AWord w n => Bits w (n mod 2 ^ w) | AnInt n => Number (IZR n) | ABool b => Truth b end.
  Definition built_by (D : sort) (C : constructor) (vs : list value) (v : value) : Prop :=
    Forall2 has_sort vs (field_sorts C) /\ v = construct M D C vs.

  (** The paper's b_(k+1), so that diff_(k+1)(a, b) is [diff M a (mended a b k)]. *)
  Fixpoint mended (a b : value) (k : nat) : value :=
    match k with
    | O => b
    | S k => let d := diff M a (mended a b k) in wr M (mended a b k) d (rd M a d)
    end.

  Definition meaning (o : op) (vs : list value) : value :=
    match o, vs with
    | Apply f, _ => interpret M f vs
    | Top, _ => whether True
    | Bottom, _ => whether False
    | Not, [a] => whether (~ holds a)
    | And, _ => whether (Forall holds vs)
    | Or, _ => whether (Exists holds vs)
    | Implies, [a; b] => whether (holds a -> holds b)
    | Xor, [a; b] => whether (~ (holds a <-> holds b))
    | Equal, [a; b] => whether (a = b)
    | Distinct, _ => whether (NoDup vs)
    | Ite, [c; a; b] => if decide (holds c) then a else b
    | IntNumeral n, _ => Number (IZR n)
    | RealNumeral q, _ => Number (Q2R q)
    | Add, _ => Number (sum vs)
    | Sub, [a] => Number (- num a)
    | Sub, a :: rest => Number (num a - sum rest)
    | Mul, _ => Number (product vs)
    | RealDiv, [a; k] => Number (if decide (num k = 0) then real_div_by_zero M (num a) else num a / num k)
    | Div, [a; k] => Number (IZR (if decide (num k = 0) then div_by_zero M (num a) else quotient (num a) (num k)))
    | Mod, [a; k] =>
        Number (if decide (num k = 0) then IZR (mod_by_zero M (num a))
                else num a - num k * IZR (quotient (num a) (num k)))
    | Abs, [a] => Number (Rabs (num a))
    | ToReal, [a] => Number (num a)
    | ToInt, [a] => Number (IZR (Int_part (num a)))
    | IsInt, [a] => whether (exists n, num a = IZR n)
    | Divisible, [a; k] => whether (exists n, num a = num k * IZR n)
    | LessEq, [a; b] => whether (num a <= num b)
    | Less, [a; b] => whether (num a < num b)
    | GreaterEq, [a; b] => whether (num b <= num a)
    | Greater, [a; b] => whether (num b < num a)
    | Select, [a; i] => rd M a i
    | Store, [a; i; e] => wr M a i e
    | Const A, [e] => const M A e
    | (Witness | Diff), [a; b] => diff M a b
    | IteratedDiff n, [a; b] => diff M a (mended a b (Z.to_nat (n - 1)))
    | Len, [Object x] => diff M (Object x) (empty M (object_sort M x))
    | Empty A, _ => empty M A
    | Undef s, _ => undef M s
    | OnWords o, _ => of_outcome (word_meaning o (map bits vs))
    | IntToWord w, [a] => of_outcome (AWord w (Int_part (num a)))
    | Construct D C, _ => construct M D C vs
    | Selector D C j, [a] => selector M D C j a
    | Tester D C, [a] => whether (exists fields, built_by D C fields a)
    | _, _ => Truth false  (* ill-sorted *)
    end.

  Fixpoint eval (t : term) : value := let (o, ts) := t in meaning o (map eval ts).

  Definition satisfies (t : term) : Prop := holds (eval t).

  (** ** Models

      The laws of the arrays from [X] to [E]. Models/Intended.v shows that the intended arrays obey them. *)

  Local Infix "∈" := has_sort (at level 70).

  Section Arrays.
    Context (X E : sort).
    Local Notation A := (Array X E).

    Record array_sorts : Prop := {
      rd_sort : forall a i, a ∈ A -> i ∈ X -> rd M a i ∈ E;
      wr_sort : forall a i e, a ∈ A -> i ∈ X -> e ∈ E -> wr M a i e ∈ A;
      diff_sort : forall a b, a ∈ A -> b ∈ A -> diff M a b ∈ X }.

    (** SMT-LIB's ArraysEx, with [@diff] as the Skolem function of extensionality, and constant arrays. *)
    Record smt_lib_laws : Prop := {
      const_sort : forall e, e ∈ E -> const M A e ∈ A;
      smt_written : forall a i e, a ∈ A -> i ∈ X -> e ∈ E -> rd M (wr M a i e) i = e;
      smt_unwritten : forall a i j e, a ∈ A -> i ∈ X -> j ∈ X -> e ∈ E -> i <> j -> rd M (wr M a i e) j = rd M a j;
      smt_extensional : forall a b, a ∈ A -> b ∈ A -> a <> b -> rd M a (diff M a b) <> rd M b (diff M a b);
      smt_const : forall e i, e ∈ E -> i ∈ X -> rd M (const M A e) i = e }.

    (** Section 3 of Ghilardi, Gianola and Kapur, "Interpolation and Amalgamation for Arrays with MaxDiff". *)
    Record maxdiff_laws : Prop := {
      empty_sort : empty M A ∈ A;
      ax1 : forall y i e, y ∈ A -> i ∈ X -> e ∈ E -> num i >= 0 -> rd M (wr M y i e) i = e;
      ax2 : forall y i j e, y ∈ A -> i ∈ X -> j ∈ X -> e ∈ E -> i <> j -> rd M (wr M y i e) j = rd M y j;
      ax3 : forall x y, x ∈ A -> y ∈ A -> x <> y -> rd M x (diff M x y) <> rd M y (diff M x y);
      ax4 : forall x y i, x ∈ A -> y ∈ A -> i ∈ X -> num i > num (diff M x y) -> rd M x i = rd M y i;
      ax5 : forall x, x ∈ A -> diff M x x = Number 0;
      ax6 : forall x i, x ∈ A -> i ∈ X -> num i < 0 -> rd M x i = undef M E;
      ax7 : forall i, i ∈ X -> rd M (empty M A) i = undef M E }.
  End Arrays.

  Record is_model (T : theory) : Prop := {
    symbol_sort : forall f vs, Forall2 has_sort vs (parameters f) -> interpret M f vs ∈ result_sort f;
    undef_sort : forall s, undef M s ∈ s;  (* in SMT-LIB's theory this only says that no sort is empty *)
    construct_sort : forall D C vs, Forall2 has_sort vs (field_sorts C) -> construct M D C vs ∈ D;
    selector_sort : forall D C j s v, item (field_sorts C) j = Some s -> v ∈ D -> selector M D C j v ∈ s;
    model_sorts : forall X E, indexes T X -> array_sorts X E;
    model_smt_lib : is_maxdiff T = false -> forall X E, smt_lib_laws X E;
    model_maxdiff : is_maxdiff T = true -> forall E, maxdiff_laws (index_sort T) E }.

  (** The first value is a field or a cell of the second. *)
  Inductive part_of (declared : list datatype) : value -> value -> Prop :=
  | field_of D Cs C vs x v : In (D, Cs) declared -> In C Cs -> built_by D C vs v -> In x vs -> part_of declared x v
  | cell_of X E a i : a ∈ Array X E -> i ∈ X -> part_of declared (rd M a i) a.

  Record datatype_laws (declared : list datatype) (D : sort) (Cs : list constructor) : Prop := {
    generated : forall v, v ∈ D -> exists C vs, In C Cs /\ built_by D C vs v;
    disjoint : forall B C us vs v, In B Cs -> In C Cs -> built_by D B us v -> built_by D C vs v -> B = C;
    selected : forall C vs v j x, In C Cs -> built_by D C vs v -> item vs j = Some x -> selector M D C j v = x;
    acyclic : forall v, v ∈ D -> ~ clos_trans _ (part_of declared) v v }.

  Definition has_datatypes (declared : list datatype) : Prop :=
    forall D Cs, In (D, Cs) declared -> datatype_laws declared D Cs.

  (** The laws also allow structures with too few arrays, or with infinite trees. What holds in every model holds in
      those too, but a claim that a model exists must not rest on them. *)
  Record is_intended (T : theory) (declared : list datatype) : Prop := {
    all_functions : is_maxdiff T = false -> forall X E (g : value -> value),
      (forall i, i ∈ X -> g i ∈ E) -> exists a, a ∈ Array X E /\ forall i, i ∈ X -> rd M a i = g i;
    finite_support : is_maxdiff T = true -> forall E a, a ∈ Array (index_sort T) E ->
      exists support, forall i, i ∈ index_sort T -> rd M a i <> undef M E -> In i support;
    finite_descent : well_founded (part_of declared) }.
End Meaning.

(** ** Variables

    A variable is a constant, and a quantifier ranges over the ways to interpret it. *)

Definition variable (x : symbol) : term := App (Apply x) [].

Definition interpretation (M : structure) : Type := symbol -> list (value (object M)) -> value (object M).

Definition respects_sorts (M : structure) (J : interpretation M) : Prop :=
  forall f vs, Forall2 (has_sort M) vs (parameters f) -> has_sort M (J f vs) (result_sort f).

Definition reinterpret (M : structure) (J : interpretation M) : structure := {|
  interpret := J;
  object := object M; object_sort := object_sort M;
  rd := rd M; wr := wr M; diff := diff M; const := const M; empty := empty M; undef := undef M;
  construct := construct M; selector := selector M;
  real_div_by_zero := real_div_by_zero M; div_by_zero := div_by_zero M; mod_by_zero := mod_by_zero M |}.

(** The structures that are [M] in all but the meaning of the symbols [xs]. *)
Inductive variant (M : structure) (xs : list symbol) : structure -> Prop :=
| variant_by J : respects_sorts M J -> (forall f, ~ In f xs -> J f = interpret M f) -> variant M xs (reinterpret M J).
