(** * The operators of words, for format 2

    This is part of the statement. A word of width w is its unsigned number, in 0 … 2^w − 1, as in SMT-LIB's theory
    FixedSizeBitVectors. [/] and [mod] round down, [Z.quot] and [Z.rem] round towards zero, and the bitwise operators on
    integers are those of two's complement. *)

From Coq Require Import ZArith List Bool.
Import ListNotations.
Open Scope Z_scope.

Inductive word_op :=
| BvLiteral (w n : Z) | Concat | Extract (h l : Z) | ZeroExtend (n : Z) | SignExtend (n : Z) | Repeat (n : Z)
| RotateLeft (n : Z) | RotateRight (n : Z) | UbvToInt | SbvToInt
| BvNot | BvNeg | BvAdd | BvSub | BvMul | BvUdiv | BvUrem | BvSdiv | BvSrem | BvSmod
| BvAnd | BvOr | BvXor | BvNand | BvNor | BvXnor | BvShl | BvLshr | BvAshr | BvComp
| BvUlt | BvUle | BvUgt | BvUge | BvSlt | BvSle | BvSgt | BvSge
| BvNego | BvUaddo | BvSaddo | BvUsubo | BvSsubo | BvUmulo | BvSmulo | BvSdivo.

Inductive kind := WordKind (w : Z) | IntKind | BoolKind.

(** The kind of an operator's result, given the widths of its arguments. *)
Definition word_signature (o : word_op) (widths : list Z) : option kind :=
  let only_if (test : bool) k := if test then Some k else None in
  match o, widths with
  | BvLiteral w n, [] => only_if ((0 <? w) && (0 <=? n)) (WordKind w)
  | Concat, [w; v] => Some (WordKind (w + v))
  | Extract h l, [w] => only_if ((0 <=? l) && (l <=? h) && (h <? w)) (WordKind (h - l + 1))
  | (ZeroExtend n | SignExtend n), [w] => only_if (0 <=? n) (WordKind (w + n))
  | Repeat n, [w] => only_if (1 <=? n) (WordKind (w * n))
  | (RotateLeft _ | RotateRight _ | BvNot | BvNeg), [w] => Some (WordKind w)
  | (UbvToInt | SbvToInt), [_] => Some IntKind
  | BvAdd, w :: v :: others => only_if (forallb (Z.eqb w) (v :: others)) (WordKind w)
  | ( BvSub | BvMul | BvUdiv | BvUrem | BvSdiv | BvSrem | BvSmod | BvAnd | BvOr | BvXor | BvNand | BvNor | BvXnor
    | BvShl | BvLshr | BvAshr ), [w; v] => only_if (v =? w) (WordKind w)
  | BvComp, [w; v] => only_if (v =? w) (WordKind 1)
  | BvNego, [_] => Some BoolKind
  | ( BvUlt | BvUle | BvUgt | BvUge | BvSlt | BvSle | BvSgt | BvSge
    | BvUaddo | BvSaddo | BvUsubo | BvSsubo | BvUmulo | BvSmulo | BvSdivo ), [w; v] => only_if (v =? w) BoolKind
  | _, _ => None
  end.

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
