(* The encoding's integers, strings and lists, read from the body of a certificate. *)

exception Malformed of string

type t = { bytes : string; stop : int; mutable next : int }

let create (bytes : string) ~(start : int) ~(stop : int) : t = { bytes; stop; next = start }
let at_end (r : t) : bool = r.next = r.stop
let fail (r : t) (why : string) : 'a = raise (Malformed (Printf.sprintf "at byte %d: %s" r.next why))

(* The position of the next [count] bytes, which are then passed. *)
let take (r : t) (count : int) : int =
  if count > r.stop - r.next then fail r "the body ends early";
  r.next <- r.next + count;
  r.next - count

let byte (r : t) : int = Char.code r.bytes.[take r 1]

(* Every integer of the format fits 32 bits: so does the length of anything in a file that is within the limit. *)
let integer (r : t) : int =
  let wide count =
    let value = Z.of_bits (String.sub r.bytes (take r count) count) in
    if Z.numbits value > 32 then fail r "an integer does not fit 32 bits" else Z.to_int value
  in
  match byte r with
  | 251 -> String.get_uint16_le r.bytes (take r 2)
  | 252 -> wide 4
  | 253 -> wide 8
  | 254 | 255 -> fail r "not an integer"
  | small -> small

let boolean (r : t) : bool = match byte r with 0 -> false | 1 -> true | _ -> fail r "not a boolean"

let is_utf_8 (text : string) : bool =
  let within i low high = i < String.length text && low <= text.[i] && text.[i] <= high in
  let rec tail i count = if count = 0 then from i else within i '\x80' '\xbf' && tail (i + 1) (count - 1)
  and from i =
    let second low high count = within (i + 1) low high && tail (i + 2) count in
    i = String.length text
    ||
    match text.[i] with
    | '\x00' .. '\x7f' -> from (i + 1)
    | '\xc2' .. '\xdf' -> tail (i + 1) 1
    | '\xe0' -> second '\xa0' '\xbf' 1
    | '\xed' -> second '\x80' '\x9f' 1
    | '\xe1' .. '\xef' -> tail (i + 1) 2
    | '\xf0' -> second '\x90' '\xbf' 2
    | '\xf1' .. '\xf3' -> tail (i + 1) 3
    | '\xf4' -> second '\x80' '\x8f' 2
    | _ -> false
  in
  from 0

let text (r : t) : string =
  let length = integer r in
  let text = String.sub r.bytes (take r length) length in
  if is_utf_8 text then text else fail r "a string is not UTF-8"

let list (item : t -> 'a) (r : t) : 'a list =
  let rec more left items = if left = 0 then List.rev items else more (left - 1) (item r :: items) in
  more (integer r) []

(* Two things in order. OCaml does not evaluate the parts of a tuple from left to right. *)
let pair (first : t -> 'a) (second : t -> 'b) (r : t) : 'a * 'b =
  let a = first r in
  (a, second r)
