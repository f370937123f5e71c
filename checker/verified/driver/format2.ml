(* The sorts, terms and instances of format 2, by the grammar in docs/format-2.md. *)

open Bytes_in

let position : t -> Z.t = Format1.position
let unknown = Format1.unknown

let sort (r : t) : Proved.sort_entry =
  match integer r with 0 -> Format1.sort r | 1 -> SortIs (Word (position r)) | _ -> unknown r "sort"

let datatype : t -> Proved.datatype_entry = pair position (list (pair text (list (pair text position))))

(* The operators of words that have no index, from number 9 on. *)
let plain_word_ops : Proved.word_op array =
  [| UbvToInt; SbvToInt; BvNot; BvNeg; BvAdd; BvSub; BvMul; BvUdiv; BvUrem; BvSdiv; BvSrem; BvSmod; BvAnd; BvOr; BvXor;
     BvNand; BvNor; BvXnor; BvShl; BvLshr; BvAshr; BvComp; BvUlt; BvUle; BvUgt; BvUge; BvSlt; BvSle; BvSgt; BvSge;
     BvNego; BvUaddo; BvSaddo; BvUsubo; BvSsubo; BvUmulo; BvSmulo; BvSdivo |]

let word_op (r : t) : Proved.op =
  match integer r with
  | 0 ->
      let width, digits = pair position text r in
      OnWords (BvLiteral (width, Format1.natural r digits))
  | 1 -> OnWords Concat
  | 2 ->
      let high, low = pair position position r in
      OnWords (Extract (high, low))
  | 3 -> OnWords (ZeroExtend (position r))
  | 4 -> OnWords (SignExtend (position r))
  | 5 -> OnWords (Repeat (position r))
  | 6 -> OnWords (RotateLeft (position r))
  | 7 -> OnWords (RotateRight (position r))
  | 8 -> IntToWord (position r)
  | k when k - 9 < Array.length plain_word_ops -> OnWords plain_word_ops.(k - 9)
  | _ -> unknown r "operator of words"

let term (r : t) : Proved.term_entry =
  let application (op : Proved.op_entry) : Proved.term_entry = AppOf (op, Format1.positions r) in
  match integer r with
  | 0 -> Format1.term r
  | 1 -> application (OpIs (word_op r))
  | 2 ->
      let d, k = pair position position r in
      application (ConstructOf (d, k))
  | 3 ->
      let d, (k, j) = pair position (pair position position) r in
      application (SelectorOf (d, k, j))
  | 4 ->
      let d, k = pair position position r in
      application (TesterOf (d, k))
  | _ -> unknown r "operator"

(* The fields of the rule with this number that follow its term. *)
let word_rule (rule : int) (r : t) : Proved.word_instance =
  let signed_and second make =
    let signed, other = pair boolean second r in
    make signed other
  in
  match rule with
  | 0 -> signed_and boolean (fun signed upper -> Proved.Range (signed, upper))
  | 1 -> Inverse (boolean r)
  | 2 -> signed_and position (fun signed wraps -> Proved.Value (signed, wraps))
  | 3 -> signed_and position (fun signed wraps -> Proved.Convert (signed, wraps))
  | 4 -> signed_and boolean (fun signed holds -> Proved.Compare (signed, holds))
  | 5 -> Expand
  | 6 -> signed_and Format1.positions (fun signed cuts -> Proved.Split (signed, cuts))
  | 7 -> Slice
  | 8 -> Mask (position r)
  | _ -> unknown r "rule of words"

let datatype_rule (rule : int) (r : t) : Proved.datatype_instance =
  match rule with
  | 0 -> Cases
  | 1 ->
      let k, l = pair position position r in
      Exclusive (k, l)
  | 2 -> Rebuild (position r)
  | 3 -> Test
  | 4 -> Field (position r)
  | 5 -> Acyclic (position r)
  | _ -> unknown r "rule of datatypes"

let product_rule (r : t) : Proved.instance =
  match integer r with
  | 0 -> Polynomial (list (pair (list (pair position boolean)) position) r)
  | 1 ->
      let t, clause = pair position position r in
      Division (t, clause)
  | _ -> unknown r "rule of products"

let instance (r : t) : Proved.instance =
  match integer r with
  | 0 -> Format1.instance r
  | 1 ->
      let rule, t = pair integer position r in
      OfWord (t, word_rule rule r)
  | 2 ->
      let rule, t = pair integer position r in
      OfDatatype (t, datatype_rule rule r)
  | 3 -> product_rule r
  | _ -> unknown r "instance"
