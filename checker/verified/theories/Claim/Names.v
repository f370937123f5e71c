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

(** ** Constructors and selectors *)

Definition sort_name (s : sort) : string := match s with Free name _ => name | _ => EmptyString end.

Definition constructor_names (d : datatype) : list string := map_long fst (snd d).
Definition selector_names (d : datatype) : list string := gather (fun C : constructor => map_long fst (snd C)) (snd d).
Definition member_names (d : datatype) : list string := rev_append (constructor_names d) (selector_names d).

(** The names that no datatype of another name may have, each with the name of the one that has it. *)
Definition owners : Type := table (string * string).

Definition owner_of (name : string) (t : owners) : option string :=
  option_map snd (seek (hash_string name) (fun entry => String.eqb (fst entry) name) t).

Definition record_owner (d : datatype) (t : owners) (name : string) : owners :=
  if owner_of name t then t else remember (hash_string name) (name, sort_name (fst d)) t.

Definition check_members (shared_selectors : bool) (taken : table string) (declared : list datatype) : result unit :=
  let owned := if shared_selectors then constructor_names else member_names in
  let t := fold_left (fun t d => fold_left (record_owner d) (owned d) t) declared Leaf in
  let is_own (d : datatype) name :=
    match owner_of name t with Some owner => String.eqb owner (sort_name (fst d)) | None => false end in
  let is_unowned name := if owner_of name t then false else true in
  for_each "datatype" (fun d =>
    let! _ := fold declare (member_names d) taken in
    require (forallb (is_own d) (owned d)) "a name belongs to another datatype" ;;
    require (negb shared_selectors || forallb is_unowned (selector_names d)) "a selector has a constructor's name")
    declared.
