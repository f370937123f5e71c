(* The claims of format 3, by the grammar in docs/format-3.md. *)

open Bytes_in

let position : t -> Z.t = Format1.position
let positions : t -> Z.t list = Format1.positions
let implication : t -> Proved.implication = Format1.implication Format2.instance

(* The syntax says how a script words the answer. The claim is the same in both. *)
let syntax (r : t) : unit = if integer r > 1 then Format1.unknown r "syntax"

let quantified (r : t) : (Z.t, Z.t) Proved.quantified =
  let variables, formula = pair positions position r in
  { variables; formula }

let use : t -> Proved.use = pair position positions

let unfolding (r : t) : Proved.unfolding =
  let unfolded_use = use r in
  let unfolded_conjunct, unfolded_terms = pair position positions r in
  { unfolded_use; unfolded_conjunct; unfolded_terms }

let folding (r : t) : Proved.folding =
  let folded_use, folded_constants = pair use (list positions) r in
  { folded_use; folded_constants }

let clause_proof (r : t) : Proved.clause_proof =
  let unfoldings, foldings = pair (list unfolding) (list folding) r in
  { unfoldings; foldings; clause_steps = implication r }

let derivation_step (r : t) : Proved.derivation_step =
  let step_clause, step_values = pair position positions r in
  let step_premises, step_fact = pair positions position r in
  { step_clause; step_values; step_premises; step_fact; step_proof = implication r }

let claim (r : t) : Format1.claim =
  let without_names answer evidence : Format1.claim = { names = []; answer; evidence } in
  match integer r with
  | 0 -> Format1.interpolants Format2.instance r
  | 1 ->
      let assertions, proof = pair (list quantified) implication r in
      without_names (UnsatisfiableOf assertions) (Refutation proof)
  | 2 ->
      let assertions, definitions = pair (list quantified) (list (pair position position)) r in
      let uses, proof = pair (list use) implication r in
      without_names (SatisfiableOf assertions) (Definitions (definitions, uses, proof))
  | 3 ->
      let (), clauses = pair syntax (list quantified) r in
      let invariants, proofs = pair (list (pair position (list quantified))) (list clause_proof) r in
      without_names (ModelOf (clauses, invariants)) (ClauseProofs proofs)
  | 4 ->
      let (), clauses = pair syntax (list quantified) r in
      without_names (DerivationOf clauses) (DerivationSteps (list derivation_step r))
  | _ -> Format1.unknown r "claim"
