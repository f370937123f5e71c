(* From the body of a certificate to its claim and its evidence. *)

open Bytes_in

(* The format is 1, 2 or 3. *)
let certificate ~(format : int) (r : t) : Proved.claim * Proved.evidence =
  let by_format first later = if format = 1 then first else later in
  let claim_theory = Format1.theory r in
  let claim_sorts = list (by_format Format1.sort Format2.sort) r in
  let claim_datatypes = by_format (fun _ -> []) (list Format2.datatype) r in
  let claim_symbols = list Format1.symbol r in
  let claim_terms = list (by_format Format1.term Format2.term) r in
  let { Format1.names; answer; evidence } =
    if format = 3 then Format3.claim r else Format1.interpolants (by_format Format1.instance Format2.instance) r
  in
  if not (at_end r) then fail r "bytes after the end";
  ( { claim_format = Z.of_int format; claim_theory; claim_sorts; claim_datatypes; claim_symbols; claim_terms;
      claim_names = names; claim_answer = answer },
    evidence )
