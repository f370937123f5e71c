(** * The implications of a certificate, as decoded

    The theorem holds whatever they are, so they are no part of the statement. Each [Z] is a position or a count. *)

From Maxdiff Require Import Statement.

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
| FewWrites (a distinct : Z).

Record weighted := Weighted { weighted_term : Z; weighted_positive : bool; coefficient : Q }.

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
