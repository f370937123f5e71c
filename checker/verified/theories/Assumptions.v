(** * What the theorems assume

    The build compares all that this prints with assumptions.txt, and fails on any difference. An admitted lemma is
    printed like an axiom. *)

From Maxdiff Require Import Checker Peano Trees Examples.

Set Printing Width 1000.

Check soundness.
Print Assumptions soundness.

Check every_theory_has_a_model.
Check a_datatype_has_a_model.
Check a_datatype_of_words_and_arrays_has_a_model.
Check none_is_accepted_for_a_satisfiable_problem.
Check none_is_accepted_for_one_in_format_2.
Definition statement_is_not_empty :=
  (every_theory_has_a_model, a_datatype_has_a_model, a_datatype_of_words_and_arrays_has_a_model,
   none_is_accepted_for_a_satisfiable_problem, none_is_accepted_for_one_in_format_2).
Print Assumptions statement_is_not_empty.
