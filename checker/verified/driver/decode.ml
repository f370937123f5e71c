(* From the body of a certificate to its claim and its evidence. *)

open Bytes_in

let implication (instance : t -> Proved.instance) (r : t) : Proved.implication =
  let instances, steps = pair (list instance) (list Format1.step) r in
  { instances; steps }

(* The format is 1 or 2. *)
let certificate ~(format : int) (r : t) : Proved.claim * Proved.implication list =
  let by_format first second = if format = 1 then first else second in
  let claim_theory = Format1.theory r in
  let claim_sorts = list (by_format Format1.sort Format2.sort) r in
  let claim_datatypes = by_format (fun _ -> []) (list Format2.datatype) r in
  let claim_symbols = list Format1.symbol r in
  let claim_terms = list (by_format Format1.term Format2.term) r in
  let claim_background = Format1.positions r in
  let claim_partitions = list Format1.partition r in
  let claim_names = list (pair text Format1.position) r in
  let claim_interpolants = Format1.positions r in
  let evidence = list (implication (by_format Format1.instance Format2.instance)) r in
  if not (at_end r) then fail r "bytes after the end";
  ( { claim_format = Z.of_int format; claim_theory; claim_sorts; claim_datatypes; claim_symbols; claim_terms;
      claim_background; claim_partitions; claim_names; claim_interpolants },
    evidence )
