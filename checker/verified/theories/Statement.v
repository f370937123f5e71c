(** * What an accepted certificate proves

    This file defines [correct], and Checker.v proves that the checker accepts only claims that are [correct]. An
    auditor reads it after Semantics.v, beside docs/certificates.md and docs/format-3.md. *)

From Maxdiff Require Export Semantics.

(** ** Interpolants *)

(** [F] is [term], or in a certificate the position of one. *)
Record partition (F : Type) := Partition { formulas : list F; children : list Z }.
Arguments Partition {F}. Arguments formulas {F}. Arguments children {F}.

Record problem :=
  Problem { logic : theory; datatypes : list datatype; background : list term; partitions : list (partition term) }.

(** The stack, with its top last, after reading some partitions in post-order. *)
Inductive stack_after {F} : list (partition F) -> list Z -> Prop :=
| stack_start : stack_after [] []
| stack_next earlier P rest :
    stack_after earlier (rest ++ children P) -> stack_after (earlier ++ [P]) (rest ++ [size earlier]).

(** Partition [q] is in the subtree of partition [p]. *)
Inductive in_subtree {F} (tree : list (partition F)) (q : Z) : Z -> Prop :=
| subtree_root : in_subtree tree q q
| subtree_child p P c : item tree p = Some P -> In c (children P) -> in_subtree tree q c -> in_subtree tree q p.

Section Interpolants.
  Context (query : problem) (interpolants : list term).
  Local Notation tree := (partitions query).

  Definition is_formula (t : term) : Prop := well_sorted (logic query) t Bool.
  Definition occurs_in (f : symbol) (ts : list term) : Prop := exists t, In t ts /\ occurs f t.
  Definition occurs_at (f : symbol) (q : Z) : Prop := exists P, item tree q = Some P /\ occurs_in f (formulas P).

  Definition shared (f : symbol) (p : Z) : Prop :=
    occurs_in f (background query) \/
    (exists q, in_subtree tree q p /\ occurs_at f q) /\ (exists q, ~ in_subtree tree q p /\ occurs_at f q).

  (** The root has no interpolant, so there this is false. *)
  Definition interpolant_holds (M : structure) (p : Z) : Prop :=
    exists t, item interpolants p = Some t /\ satisfies M t.

  Record are_interpolants : Prop := {
    one_tree : 2 <= size tree /\ stack_after tree [size tree - 1];
    one_for_each_cut : size interpolants = size tree - 1;
    all_formulas : Forall is_formula (background query ++ flat_map formulas tree ++ interpolants);
    only_shared : forall p t f, item interpolants p = Some t -> occurs f t -> shared f p;
    all_implied : forall M p P,
      is_model M (logic query) -> has_datatypes M (datatypes query) -> item tree p = Some P ->
      Forall (satisfies M) (background query) -> Forall (satisfies M) (formulas P) ->
      Forall (interpolant_holds M) (children P) -> interpolant_holds M p }.
End Interpolants.

(** ** Assertions, clauses and invariants *)

(** [V] and [F] are [symbol] and [term], or in a certificate their positions. *)
Record quantified (V F : Type) := Quantified { variables : list V; formula : F }.
Arguments Quantified {V F}. Arguments variables {V F}. Arguments formula {V F}.

Definition sentence : Type := quantified symbol term.

(** The formula holds for all values of its variables. *)
Definition always (M : structure) (q : sentence) : Prop :=
  forall N, variant M (variables q) N -> satisfies N (formula q).

(** The [formals] are the parameters of the head. *)
Record invariant := Invariant { predicate : symbol; formals : list symbol; conjuncts : list sentence }.

(** The predicate holds of just those arguments of which all conjuncts do. *)
Definition obeys (M : structure) (d : invariant) : Prop :=
  forall N, variant M (formals d) N ->
    satisfies N (App (Apply (predicate d)) (map variable (formals d))) <-> Forall (always N) (conjuncts d).

Section Sentences.
  Context (T : theory) (declared : list datatype).

  (** [M] is a model of the theory and of the datatypes. *)
  Definition admits (M : structure) : Prop := is_model M T /\ has_datatypes M declared.

  Definition is_sentence (q : sentence) : Prop :=
    Forall (fun x => parameters x = []) (variables q) /\ well_sorted T (formula q) Bool.

  Definition unsatisfiable (qs : list sentence) : Prop := forall M, admits M -> ~ Forall (always M) qs.

  Definition satisfiable (qs : list sentence) : Prop :=
    exists M, admits M /\ is_intended M T declared /\ Forall (always M) qs.

  (** In every model the predicates can be given the meaning of their invariants, and the clauses are then true. *)
  Record are_invariants (clauses : list sentence) (invariants : list invariant) : Prop := {
    all_sentences : Forall is_sentence (clauses ++ flat_map conjuncts invariants);
    can_be_obeyed : forall M, admits M ->
      exists N, variant M (map predicate invariants) N /\ Forall (obeys N) invariants;
    make_clauses_true : forall M, admits M -> Forall (obeys M) invariants -> Forall (always M) clauses }.
End Sentences.

(** ** The five answers *)

Inductive answer :=
| Interpolants (background : list term) (tree : list (partition term)) (interpolants : list term)
| Unsatisfiable (assertions : list sentence)
| Satisfiable (assertions : list sentence)
| Model (clauses : list sentence) (invariants : list invariant)
| Derivation (clauses : list sentence).

(** A derivation shows that the program has a bug, which is to say that its clauses are unsatisfiable. *)
Definition is_right (T : theory) (declared : list datatype) (a : answer) : Prop :=
  match a with
  | Interpolants G tree interpolants => are_interpolants (Problem T declared G tree) interpolants
  | Unsatisfiable qs | Derivation qs => Forall (is_sentence T) qs /\ unsatisfiable T declared qs
  | Satisfiable qs => Forall (is_sentence T) qs /\ satisfiable T declared qs
  | Model clauses invariants => are_invariants T declared clauses invariants /\ satisfiable T declared clauses
  end.

(** ** What a certificate claims

    A [claim] is a certificate without its evidence, as decoded. Its [Z]s are positions in its tables. *)

Inductive sort_entry := SortIs (s : sort) | ArrayOf (index element : Z) | FreeOf (name : string) (arguments : list Z).

Record symbol_entry := SymbolEntry { entry_name : string; entry_parameters : list Z; entry_result : Z }.

Definition datatype_entry : Type := Z * list (string * list (string * Z)).

Inductive op_entry :=
| OpIs (o : op) | ApplyOf (symbol : Z) | ConstOf (s : Z) | EmptyOf (s : Z) | UndefOf (s : Z)
| ConstructOf (d k : Z) | SelectorOf (d k j : Z) | TesterOf (d k : Z).

Inductive term_entry := AppOf (o : op_entry) (arguments : list Z) | NameOf (name : Z).

(** An invariant is its head and its conjuncts. *)
Definition invariant_entry : Type := Z * list (quantified Z Z).

Inductive answer_entry :=
| InterpolantsOf (background : list Z) (tree : list (partition Z)) (interpolants : list Z)
| UnsatisfiableOf (assertions : list (quantified Z Z))
| SatisfiableOf (assertions : list (quantified Z Z))
| ModelOf (clauses : list (quantified Z Z)) (invariants : list invariant_entry)
| DerivationOf (clauses : list (quantified Z Z)).

Record claim := Claim {
  claim_format : Z;
  claim_theory : theory;
  claim_sorts : list sort_entry;
  claim_datatypes : list datatype_entry;
  claim_symbols : list symbol_entry;
  claim_terms : list term_entry;
  claim_names : list (string * Z);
  claim_answer : answer_entry }.

(** Reads each entry of a table, given what the earlier ones stand for. *)
Definition read_table {A B} (read : list B -> A -> option B) (entries : list A) : option (list B) :=
  fold_left (fun so_far a => let? earlier := so_far in let? b := read earlier a in Some (earlier ++ [b]))
    entries (Some []).

Definition read_sort (sorts : list sort) (e : sort_entry) : option sort :=
  match e with
  | SortIs s => Some s
  | ArrayOf x e => let? X := item sorts x in let? E := item sorts e in Some (Array X E)
  | FreeOf name l => let? ss := each (item sorts) l in Some (Free name ss)
  end.

Definition read_symbol (sorts : list sort) (e : symbol_entry) : option symbol :=
  let? ss := each (item sorts) (entry_parameters e) in
  let? s := item sorts (entry_result e) in Some (Symbol (entry_name e) ss s).

Definition named {A B} (read : A -> option B) (e : string * A) : option (string * B) :=
  option_map (pair (fst e)) (read (snd e)).

Definition read_datatype (sorts : list sort) (e : datatype_entry) : option datatype :=
  let? D := item sorts (fst e) in option_map (pair D) (each (named (each (named (item sorts)))) (snd e)).

Definition read_op (sorts : list sort) (ds : list datatype) (symbols : list symbol) (e : op_entry) : option op :=
  let of_constructor o d k := let? (D, Cs) := item ds d in option_map (o D) (item Cs k) in
  match e with
  | OpIs o => Some o
  | ApplyOf f => option_map Apply (item symbols f)
  | ConstOf s => option_map Const (item sorts s)
  | EmptyOf s => option_map Empty (item sorts s)
  | UndefOf s => option_map Undef (item sorts s)
  | ConstructOf d k => of_constructor Construct d k
  | SelectorOf d k j => of_constructor (fun D C => Selector D C j) d k
  | TesterOf d k => of_constructor Tester d k
  end.

Definition read_term sorts ds symbols (names : list (string * Z)) (terms : list term) (e : term_entry) : option term :=
  match e with
  | AppOf o l => let? o := read_op sorts ds symbols o in let? ts := each (item terms) l in Some (App o ts)
  | NameOf k => let? name := item names k in item terms (snd name)
  end.

Definition read_partition (terms : list term) (P : partition Z) : option (partition term) :=
  let? ts := each (item terms) (formulas P) in Some (Partition ts (children P)).

Definition read_sentence (symbols : list symbol) (terms : list term) (q : quantified Z Z) : option sentence :=
  let? xs := each (item symbols) (variables q) in option_map (Quantified xs) (item terms (formula q)).

Definition read_variable (t : term) : option symbol := match t with App (Apply x) [] => Some x | _ => None end.

Definition read_invariant (symbols : list symbol) (terms : list term) (e : invariant_entry) : option invariant :=
  match item terms (fst e) with
  | Some (App (Apply P) ts) =>
      let? xs := each read_variable ts in option_map (Invariant P xs) (each (read_sentence symbols terms) (snd e))
  | _ => None
  end.

Definition read_answer (symbols : list symbol) (terms : list term) (e : answer_entry) : option answer :=
  let sentences := each (read_sentence symbols terms) in
  match e with
  | InterpolantsOf G tree interpolants =>
      let? G := each (item terms) G in
      let? tree := each (read_partition terms) tree in
      option_map (Interpolants G tree) (each (item terms) interpolants)
  | UnsatisfiableOf qs => option_map Unsatisfiable (sentences qs)
  | SatisfiableOf qs => option_map Satisfiable (sentences qs)
  | ModelOf qs invariants =>
      let? qs := sentences qs in option_map (Model qs) (each (read_invariant symbols terms) invariants)
  | DerivationOf qs => option_map Derivation (sentences qs)
  end.

Definition read_claim (c : claim) : option (list datatype * answer) :=
  let? sorts := read_table read_sort (claim_sorts c) in
  let? ds := each (read_datatype sorts) (claim_datatypes c) in
  let? symbols := read_table (fun _ => read_symbol sorts) (claim_symbols c) in
  let? terms := read_table (read_term sorts ds symbols (claim_names c)) (claim_terms c) in
  option_map (pair ds) (read_answer symbols terms (claim_answer c)).

(** The datatypes have a model, so what the answer says of all models is not said of nothing. *)
Definition correct (c : claim) : Prop :=
  exists declared a, read_claim c = Some (declared, a) /\
    satisfiable (claim_theory c) declared [] /\ is_right (claim_theory c) declared a.
