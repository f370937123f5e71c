(* The parts of a certificate of format 1, by the grammar in docs/certificates.md. *)

open Bytes_in

let position (r : t) : Z.t = Z.of_int (integer r)
let positions : t -> Z.t list = list position
let unknown (r : t) (what : string) : 'a = fail r ("no such " ^ what)

let natural (r : t) (digits : string) : Z.t =
  if String.length digits > 100_000 then fail r "past the limit of digits in a number"
  else if digits <> "" && String.for_all (fun c -> '0' <= c && c <= '9') digits then Z.of_string_base 10 digits
  else fail r "not a number"

(* An optional minus, digits, and, if it may be a fraction, optionally a slash and digits that are not zero. *)
let number ~(fraction : bool) (r : t) : Q.t =
  let text = text r in
  let natural = natural r in
  let negative = String.starts_with ~prefix:"-" text in
  let magnitude =
    match String.split_on_char '/' (if negative then String.sub text 1 (String.length text - 1) else text) with
    | [ whole ] -> Q.of_bigint (natural whole)
    | [ above; below ] when fraction && Z.sign (natural below) > 0 -> Q.make (natural above) (natural below)
    | _ -> fail r "not a number"
  in
  if negative then Q.neg magnitude else magnitude

(* In lowest terms, so that numerals of one value are one term. *)
let rational (r : t) : Proved.q =
  let q = number ~fraction:true r in
  { qnum = Q.num q; qden = Q.den q }

let theory (r : t) : Proved.theory =
  match integer r with
  | 0 -> SmtLib
  | 1 -> MaxdiffTo
  | 2 -> MaxdiffIdl
  | 3 -> MaxdiffLia
  | 4 -> MaxdiffLra
  | _ -> unknown r "theory"

let sort (r : t) : Proved.sort_entry =
  match integer r with
  | 0 -> SortIs Bool
  | 1 -> SortIs Int
  | 2 -> SortIs Real
  | 3 ->
      let index, element = pair position position r in
      ArrayOf (index, element)
  | 4 ->
      let name, arguments = pair text positions r in
      FreeOf (name, arguments)
  | _ -> unknown r "sort"

let symbol (r : t) : Proved.symbol_entry =
  let entry_name = text r in
  let entry_parameters, entry_result = pair positions position r in
  { entry_name; entry_parameters; entry_result }

let plain_op (r : t) : int -> Proved.op = function
  | 2 -> Top
  | 3 -> Bottom
  | 4 -> Not
  | 5 -> And
  | 6 -> Or
  | 7 -> Implies
  | 8 -> Xor
  | 9 -> Equal
  | 10 -> Distinct
  | 11 -> Ite
  | 12 -> IntNumeral (Q.num (number ~fraction:false r))
  | 13 -> RealNumeral (rational r)
  | 14 -> Add
  | 15 -> Sub
  | 16 -> Mul
  | 17 -> RealDiv
  | 18 -> Div
  | 19 -> Mod
  | 20 -> Abs
  | 21 -> ToReal
  | 22 -> ToInt
  | 23 -> IsInt
  | 24 -> Divisible
  | 25 -> LessEq
  | 26 -> Less
  | 27 -> GreaterEq
  | 28 -> Greater
  | 29 -> Select
  | 30 -> Store
  | 32 -> Witness
  | 33 -> Diff
  | 34 -> IteratedDiff (position r)
  | 35 -> Len
  | _ -> unknown r "operator"

let term (r : t) : Proved.term_entry =
  let application (op : Proved.op_entry) : Proved.term_entry = AppOf (op, positions r) in
  match integer r with
  | 0 -> application (ApplyOf (position r))
  | 1 -> ( match pair position positions r with name, [] -> NameOf name | _ -> fail r "a diff name takes no arguments")
  | 31 -> application (ConstOf (position r))
  | 36 -> application (EmptyOf (position r))
  | 37 -> application (UndefOf (position r))
  | other -> application (OpIs (plain_op r other))

let partition (r : t) : Z.t Proved.partition =
  let formulas, children = pair positions positions r in
  { formulas; children }

let instance (r : t) : Proved.instance =
  let fields count = Array.init count (fun _ -> position r) in
  let one rule = rule (position r) in
  let two rule = let f = fields 2 in rule f.(0) f.(1) in
  let three rule = let f = fields 3 in rule f.(0) f.(1) f.(2) in
  let four rule = let f = fields 4 in rule f.(0) f.(1) f.(2) f.(3) in
  match integer r with
  | 0 -> three (fun a i e -> Proved.ReadWritten (a, i, e))
  | 1 -> four (fun a i e j -> Proved.ReadUnwritten (a, i, e, j))
  | 2 -> two (fun a i -> Proved.ReadConstant (a, i))
  | 3 -> two (fun a b -> Proved.DifferAtDiff (a, b))
  | 4 -> three (fun a b i -> Proved.AboveDiff (a, b, i))
  | 5 -> two (fun a b -> Proved.DiffOfEqual (a, b))
  | 6 -> two (fun a b -> Proved.DiffNotNegative (a, b))
  | 7 -> two (fun a i -> Proved.BelowZero (a, i))
  | 8 -> one (fun a -> Proved.Length a)
  | 9 -> three (fun n a b -> Proved.IteratedDiffOf (n, a, b))
  | 10 -> two (fun a distinct -> Proved.FewWrites (a, distinct))
  | _ -> unknown r "instance"

let weighted (r : t) : Proved.weighted =
  let weighted_term, weighted_positive = pair position boolean r in
  { weighted_term; weighted_positive; coefficient = rational r }

let step (r : t) : Proved.step =
  match integer r with
  | 0 -> Assume (position r)
  | 1 -> NegatedGoal
  | 2 -> InstanceAt (position r)
  | 3 ->
      let term, clause = pair position position r in
      DefinitionOf (term, clause)
  | 4 -> Transitivity (positions r)
  | 5 ->
      let left, right = pair position position r in
      Congruence (left, right)
  | 6 -> Farkas (list weighted r)
  | 7 -> Resolution (positions r)
  | _ -> unknown r "step"

let implication (instance : t -> Proved.instance) (r : t) : Proved.implication =
  let instances, steps = pair (list instance) (list step) r in
  { instances; steps }

(* What follows the tables. *)
type claim = { names : (string * Z.t) list; answer : Proved.answer_entry; evidence : Proved.evidence }

let interpolants (instance : t -> Proved.instance) (r : t) : claim =
  let background, tree = pair positions (list partition) r in
  let names, interpolants = pair (list (pair text position)) positions r in
  let implications = list (implication instance) r in
  { names; answer = InterpolantsOf (background, tree, interpolants); evidence = Implications implications }
