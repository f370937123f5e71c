(** * The checker, and the theorem that it is sound *)

From Maxdiff Require Export Names Interpolants Unsatisfiable Satisfiable Derivation Model.

Definition check_answer (T : theory) (tb : tables) (a : answer_entry) (e : evidence) : result unit :=
  match a, e with
  | InterpolantsOf G tree interpolants, Implications proofs => check_interpolants T tb G tree interpolants proofs
  | UnsatisfiableOf assertions, Refutation proof => check_unsatisfiable T tb assertions proof
  | SatisfiableOf assertions, Definitions ds uses proof => check_satisfiable T tb assertions ds uses proof
  | ModelOf clauses invariants, ClauseProofs proofs => check_model T tb clauses invariants proofs
  | DerivationOf clauses, DerivationSteps steps => check_derivation T tb clauses steps
  | _, _ => refuse "the evidence is for another claim"
  end.

Definition is_about_clauses (a : answer_entry) : bool :=
  match a with ModelOf _ _ | DerivationOf _ => true | _ => false end.

Definition check (c : claim) (e : evidence) : result unit :=
  require (negb (is_about_clauses (claim_answer c) && is_maxdiff (claim_theory c))) "clauses need the theory smt_lib" ;;
  let! names := check_names c in
  let! tb := load_tables c in
  require (negb (claim_format c =? 1) || forallb is_linear (nodes (base tb))) "a factor or a divisor is not constant" ;;
  check_declarations (claim_theory c) (declared tb) ;;
  check_members (3 <=? claim_format c) names (declared tb) ;;
  check_answer (claim_theory c) tb (claim_answer c) e.

Lemma check_answer_sound T tb symbols terms a e : sound_tables T tb symbols terms -> well_formed T (declared tb) ->
  ensures (check_answer T tb a e) (fun _ => reads_right T tb symbols terms a).
Proof.
  intros Htb Hwell. destruct a, e; try exact I;
    [apply check_interpolants_sound|apply check_unsatisfiable_sound|apply check_satisfiable_sound
    |apply check_model_sound|apply check_derivation_sound]; auto using datatypes_have_a_model.
Qed.

Lemma check_sound c e : ensures (check c e) (fun _ => correct c).
Proof.
  unfold check. do 2 pass. next load_tables_spec as tb (symbols & terms & Hread & Htb). pass.
  next check_declarations_spec as _ Hwell. pass. conclude check_answer_sound as _ (claimed & Hclaimed & Hright).
  exists (declared tb), claimed. rewrite Hread, Hclaimed. auto using datatypes_have_a_model.
Qed.

Theorem soundness : forall (c : claim) (e : evidence), check c e = Ok tt -> correct c.
Proof. intros c e Haccepted. exact (ensures_elim Haccepted _ (check_sound c e)). Qed.
