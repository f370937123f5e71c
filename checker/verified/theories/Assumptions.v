From Maxdiff Require Import Checker Examples.

Set Printing Width 1000.

Check soundness.
Check accepted_datatypes_have_a_model.
Check none_is_accepted_for_a_satisfiable_problem.
Check none_is_accepted_for_one_in_format_2.
Definition theorems :=
  (soundness, accepted_datatypes_have_a_model, none_is_accepted_for_a_satisfiable_problem,
   none_is_accepted_for_one_in_format_2).
Print Assumptions theorems.
