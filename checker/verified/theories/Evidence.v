(** * The evidence of a certificate, as decoded

    The theorem holds whatever it is, so it is no part of the statement. Each [Z] is a position or a count. *)

From Maxdiff Require Import Statement.

Record weighted := Weighted { weighted_term : Z; weighted_positive : bool; coefficient : Q }.

Inductive word_instance :=
| Range (signed upper : bool)
| Inverse (signed : bool)
| Value (signed : bool) (wraps : Z)
| Convert (signed : bool) (wraps : Z)
| Compare (signed holds : bool)
| Expand
| Split (signed : bool) (cuts : list Z)
| Slice
| Mask (clause : Z).

Inductive datatype_instance :=
  Cases | Exclusive (k l : Z) | Rebuild (k : Z) | Test | Field (j : Z) | Acyclic (part : Z).

(** Literals, each a term and whether it is positive, and a factor. *)
Definition summand_entry : Type := list (Z * bool) * Z.

Inductive instance :=
| ReadWritten (a i e : Z)
| ReadUnwritten (a i e j : Z)
| ReadConstant (a i : Z)
| DifferAtDiff (a b : Z)
| AboveDiff (a b i : Z)
| DiffOfEqual (a b : Z)
| DiffNotNegative (a b : Z)
| BelowZero (a i : Z)
| Length (a : Z)
| IteratedDiffOf (n a b : Z)
| FewWrites (a distinct : Z)
| OfWord (t : Z) (rule : word_instance)
| OfDatatype (t : Z) (rule : datatype_instance)
| Polynomial (summands : list summand_entry)
| Division (t clause : Z).

Inductive step :=
| Assume (t : Z)
| NegatedGoal
| InstanceAt (k : Z)
| DefinitionOf (t k : Z)
| Transitivity (chain : list Z)
| Congruence (left right : Z)
| Farkas (entries : list weighted)
| Resolution (chain : list Z).

Record implication := Implication { instances : list instance; steps : list step }.

(** A definition or an invariant, and its arguments. *)
Definition use : Type := Z * list Z.

Record unfolding := Unfolding { unfolded_use : use; unfolded_conjunct : Z; unfolded_terms : list Z }.

Record folding := Folding { folded_use : use; folded_constants : list (list Z) }.

Record clause_proof := ClauseProof { unfoldings : list unfolding; foldings : list folding; clause_steps : implication }.

Record derivation_step := DerivationStep {
  step_clause : Z;
  step_values : list Z;
  step_premises : list Z;
  step_fact : Z;
  step_proof : implication }.

(** One alternative for each answer. A definition is its head and its body. *)
Inductive evidence :=
| Implications (implications : list implication)
| Refutation (proof : implication)
| Definitions (definitions : list (Z * Z)) (uses : list use) (proof : implication)
| ClauseProofs (proofs : list clause_proof)
| DerivationSteps (steps : list derivation_step).
