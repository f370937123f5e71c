(** * The conditions on names

    They make the printed interpolants read back as what was checked. The theorem is about terms and not about text, so
    it does not depend on them. *)

From Coq Require Import Ascii.
From Maxdiff Require Export Arena.

Definition is_writable (name : string) : bool :=
  forallb (fun c => negb (Ascii.eqb c "|" || Ascii.eqb c "013")) (list_ascii_of_string name).

Definition core_names : list string :=
  ["true"; "false"; "not"; "and"; "or"; "=>"; "xor"; "="; "distinct"; "ite"]%string.

Definition declare (taken : table string) (name : string) : result (table string) :=
  require (is_writable name && negb (existsb (String.eqb name) core_names)) "no symbol can have this name" ;;
  let hash := hash_string name in
  if seek hash (String.eqb name) taken then refuse "the name is not fresh" else Ok (remember hash name taken).

Definition check_sort_name (e : sort_entry) : result unit :=
  match e with
  | FreeOf name _ => require (is_writable name && negb (String.eqb name "Bool")) "no sort can have this name"
  | _ => Ok tt
  end.

Definition is_difference (e : term_entry) : bool :=
  match e with AppOf (OpIs (Diff | IteratedDiff _ | Len | Witness)) _ => true | _ => false end.

(** Gives the names of the symbols and the diff names. *)
Definition check_names (c : claim) : result (table string) :=
  fold_numbered "sort" (fun _ _ => check_sort_name) (claim_sorts c) tt ;;
  let! taken := fold_numbered "symbol" (fun _ taken e => declare taken (entry_name e)) (claim_symbols c) Leaf in
  let terms := if claim_names c then Leaf else numbered (claim_terms c) in
  let check_diff_name taken '(name, definition) :=
    let! e := fetch "term" terms definition in
    require (is_difference e) "it does not stand for a difference" ;;
    declare taken name in
  fold_numbered "diff name" (fun _ => check_diff_name) (claim_names c) taken.
