(** * Loading assertions, clauses, and the heads of definitions *)

From Maxdiff Require Export Load Substitution.

Definition loaded_sentence : Type := quantified symbol node.

Definition sentence_of (q : loaded_sentence) : sentence := Quantified (variables q) (term_of (formula q)).

Definition check_variables (xs : list symbol) : result unit :=
  require (forallb (fun x => is_empty (parameters x)) xs) "a variable is not a constant" ;;
  let! _ := add_new "a variable is bound twice" xs blank in Ok tt.

Definition are_variables (xs : list symbol) : Prop := are_constants xs /\ NoDup xs.

Lemma check_variables_spec xs : ensures (check_variables xs) (fun _ => are_variables xs).
Proof.
  required Hconstants. next add_new_spec as bound [Hdistinct _]. split; [|exact Hdistinct].
  rewrite forallb_forall in Hconstants. apply Forall_forall. auto using is_empty_eq.
Qed.

Definition variable_of (n : node) : result symbol :=
  require (is_empty (arguments n)) "a parameter is not a constant" ;;
  present (symbol_of (head n)) "a parameter is not a constant".

(** The parameters of a head. *)
Definition formals_of (n : node) : result (list symbol) :=
  let! xs := traverse variable_of (arguments n) in check_variables xs ;; Ok xs.

Lemma variable_of_spec T a n : sound_arena T a ->
  ensures (variable_of n) (fun x => term_of n = variable x /\ (known a n -> sort_of n = result_sort x)).
Proof.
  intros Ha. required Hnone%is_empty_eq. conclude present_spec as x Hx%symbol_of_eq.
  split; [now rewrite term_of_eq, Hx, Hnone|]. intros Hsignature%(known_signature Ha). rewrite Hx in Hsignature.
  inversion Hsignature; cbn in *; intuition congruence.
Qed.

Lemma formals_of_spec T a n : sound_arena T a -> known a n -> ensures (formals_of n) (fun xs =>
  are_variables xs /\ term_of n = App (head n) (map variable xs) /\
    signature T (head n) (map result_sort xs) (sort_of n)).
Proof.
  intros Ha Hn. next (traverse_spec _ _ (arguments n) (fun m => variable_of_spec T a m Ha)) as xs Hxs.
  next check_variables_spec as _ Hvariables. split; [exact Hvariables|]. split.
  - rewrite term_of_eq. f_equal. apply Forall2_map_eq, (Forall2_weaken _ _ _ _ Hxs). tauto.
  - replace (map result_sort xs) with (map sort_of (arguments n)); [now apply (known_signature Ha)|].
    pose proof (known_arguments Ha n Hn) as Hknown. clear - Hxs Hknown.
    induction Hxs; inversion Hknown; cbn; f_equal; tauto.
Qed.

(** Requires that each symbol of some terms pass a test. *)
Definition check_symbols (reason : string) (test : symbol -> bool) (ns : list node) : result unit :=
  let! fs := symbols_of ns in require (forallb test fs) reason.

Lemma check_symbols_spec T a reason test ns : sound_arena T a -> Forall (known a) ns ->
  ensures (check_symbols reason test ns) (fun _ => forall n f, In n ns -> occurs f (term_of n) -> test f = true).
Proof.
  intros Ha Hns. next symbols_of_spec as fs Hfs. conclude require_spec as _ Hall. rewrite forallb_forall in Hall.
  intros n f Hn Hf. apply Hall, Hfs. exists (term_of n). auto using in_map.
Qed.

Section Sentences.
  Context (tb : tables).

  Definition load_nodes : list Z -> result (list node) := traverse (fetch "term" (positions tb)).

  Definition load_variables (ps : list Z) : result (list symbol) :=
    let! xs := traverse (fetch "symbol" (symbol_table tb)) ps in check_variables xs ;; Ok xs.

  Definition load_sentence (q : quantified Z Z) : result loaded_sentence :=
    let! xs := load_variables (variables q) in
    let! n := load_formula (positions tb) (formula q) in
    Ok (Quantified xs n).

  Definition load_sentences (place : string) : list (quantified Z Z) -> result (list loaded_sentence) :=
    load_each place load_sentence.

  Definition load_assertions (qs : list (quantified Z Z)) : result (list loaded_sentence) :=
    let! qs := load_sentences "assertion" qs in
    for_each "assertion" (fun q => require (is_empty (variables q)) "it has variables") qs ;; Ok qs.

  Definition sound_sentence (q : loaded_sentence) : Prop :=
    are_variables (variables q) /\ known_formula (base tb) (formula q).

  Context (T : theory) (symbols : list symbol) (terms : list term) (Htb : sound_tables T tb symbols terms).

  Lemma tables_sound : sound_arena T (base tb).
  Proof. apply Htb. Qed.

  Lemma load_node_spec p : ensures (fetch "term" (positions tb) p) (known (base tb)).
  Proof. exact (fetch_spec _ _ _ _ (loaded_known _ _ _ _ Htb)). Qed.

  Lemma load_nodes_spec ps : ensures (load_nodes ps) (Forall (known (base tb))).
  Proof. apply traverse_all, load_node_spec. Qed.

  Lemma load_variables_spec ps :
    ensures (load_variables ps) (fun xs => each (item symbols) ps = Some xs /\ are_variables xs).
  Proof.
    next (fetch_each _ _ _ _ _ (symbols_loaded Htb)) as xs ->. rewrite map_id. now next check_variables_spec as _ Hxs.
  Qed.

  Lemma load_sentences_spec place qs : ensures (load_sentences place qs) (fun loaded =>
    each (read_sentence symbols terms) qs = Some (map sentence_of loaded) /\ Forall sound_sentence loaded).
  Proof.
    eapply ensures_weaken.
    - apply load_each_spec with
        (R := fun e q => read_sentence symbols terms e = Some (sentence_of q) /\ sound_sentence q).
      intros e. unfold read_sentence. next load_variables_spec as xs [-> Hxs].
      now next (load_formula_spec _ _ _ _ _ Htb) as n [-> Hn].
    - now intros loaded [Hread%each_map Hsound]%Forall2_both.
  Qed.

  Lemma load_assertions_spec qs : ensures (load_assertions qs) (fun loaded =>
    each (read_sentence symbols terms) qs = Some (map sentence_of loaded) /\ Forall sound_sentence loaded /\
    Forall (fun q => variables q = []) loaded).
  Proof.
    next load_sentences_spec as loaded [Hread Hsound].
    eapply ensures_bind; [apply (for_each_spec (fun q => variables q = []))|easy].
    intros q _. now conclude require_spec as _ Hnone%is_empty_eq.
  Qed.

  Lemma are_sentences qs : Forall sound_sentence qs -> Forall (is_sentence T) (map sentence_of qs).
  Proof.
    rewrite Forall_map. apply Forall_impl. intros q [[Hconstants _] Hformula].
    split; [exact Hconstants|exact (formula_sorted _ _ _ tables_sound Hformula)].
  Qed.

  Lemma formulas_known qs : Forall sound_sentence qs -> Forall (known (base tb)) (map formula qs).
  Proof. rewrite Forall_map. apply Forall_impl. now intros q [_ [Hknown _]]. Qed.
End Sentences.

Arguments tables_sound {tb T symbols terms}.
