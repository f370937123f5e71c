(** * The tables of a claim, loaded *)

From Maxdiff Require Export Tables.

(** The maps have the symbol and the node for each entry of their tables. *)
Record tables := Tables { base : arena; declared : list datatype; symbol_table : zmap symbol; positions : zmap node }.

Definition load_tables (c : claim) : result tables :=
  let! sorts := load_table "sort" (load_sort (claim_theory c)) (claim_sorts c) in
  let! ds := traverse (load_datatype sorts) (claim_datatypes c) in
  let! symbols := load_table "symbol" (fun _ => load_symbol sorts) (claim_symbols c) in
  let! (a, m) := load_terms (claim_theory c) sorts ds symbols (claim_names c) (claim_terms c) in
  Ok (Tables a ds symbols m).

Record sound_tables (T : theory) (tb : tables) (symbols : list symbol) (terms : list term) : Prop := {
  terms_loaded :> loaded T (base tb) (positions tb) terms;
  symbols_loaded : mirrors (fun f => f) (symbol_table tb) symbols }.

Arguments terms_loaded {T tb symbols terms}. Arguments symbols_loaded {T tb symbols terms}.

Lemma load_tables_spec c : ensures (load_tables c) (fun tb => exists symbols terms,
  read_claim c = option_map (pair (declared tb)) (read_answer symbols terms (claim_answer c)) /\
  sound_tables (claim_theory c) tb symbols terms).
Proof.
  unfold load_tables, read_claim.
  eapply ensures_bind; [apply (load_table_spec fst read_sort), load_sort_spec|]. intros sorts (ss & -> & Hss).
  next each_datatype as ds ->.
  eapply ensures_bind; [apply (load_table_spec (fun f => f) (fun _ => read_symbol ss)); auto using load_symbol_spec|].
  intros symbols (fs & -> & Hfs). next load_terms_spec as [a m] (terms & -> & Hloaded). now exists fs, terms.
Qed.

Definition load_formula (m : zmap node) (p : Z) : result node :=
  let! n := fetch "term" m p in require (same_sort (sort_of n) Bool) "a term is not a formula" ;; Ok n.

Definition known_formula (a : arena) (n : node) : Prop := known a n /\ sort_of n = Bool.

Lemma load_formula_spec T a m terms p : loaded T a m terms ->
  ensures (load_formula m p) (fun n => item terms p = Some (term_of n) /\ known_formula a n).
Proof. intros Hloaded. next fetch_term as n [Hp Hn]. now required Hbool%same_sort_eq. Qed.

Lemma formula_sorted T a n : sound_arena T a -> known_formula a n -> well_sorted T (term_of n) Bool.
Proof. intros Ha [Hn <-]. now apply (known_sorted Ha). Qed.

(** What the check of each answer must show. *)
Definition reads_right (T : theory) (tb : tables) (symbols : list symbol) (terms : list term) (e : answer_entry) :
  Prop :=
  exists a, read_answer symbols terms e = Some a /\ is_right T (declared tb) a.
