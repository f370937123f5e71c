(** * The conditions on the declarations of datatypes

    They are what it takes for the datatypes to exist. The theorem is about the structures in which they do, so it does
    not depend on these checks. *)

From Maxdiff Require Export Names.

Definition is_among (s : sort) (ss : table sort) : bool :=
  if seek (hash_string (sort_name s)) (same_sort s) ss then true else false.

Definition with_sort (s : sort) (ss : table sort) : table sort := remember (hash_string (sort_name s)) s ss.

Definition all_fields (d : datatype) : list sort := flat_map field_sorts (snd d).

Section Declarations.
  Context (T : theory) (declared : list datatype).

  Definition distinct_sorts : result (table sort) :=
    fold_numbered "datatype" (fun _ ss '(D, _) =>
      require (match D with Free _ _ => negb (is_among D ss) | _ => false end) "its sort is not a new free sort" ;;
      Ok (with_sort D ss)) declared Leaf.

  Fixpoint is_inhabited (all found : table sort) (s : sort) : bool :=
    match s with Array _ E => is_inhabited all found E | _ => negb (is_among s all) || is_among s found end.

  (** One pass over the datatypes that are not yet known to be inhabited. *)
  Definition inhabit (all : table sort) '((found, open) : table sort * list datatype) : progress _ (list datatype) :=
    let visit '(found, rest) (d : datatype) :=
      let can_be_built C := forallb (is_inhabited all found) (field_sorts C) in
      if existsb can_be_built (snd d) then (with_sort (fst d) found, rest) else (found, d :: rest) in
    let '(found, rest) := fold_left visit open (found, []) in
    if count rest =? count open then Finish rest else Continue (found, rest).

  Definition held_directly (s : sort) : list sort :=
    match s with
    | Array X E => [X; E]
    | _ => match find (fun d => same_sort (fst d) s) declared with Some d => all_fields d | None => [] end
    end.

  (** Whether [from] is or holds [target]. *)
  Definition reaches (from target : sort) : result bool :=
    loop (fun '(pending, seen) =>
      match pending with
      | [] => Finish false
      | s :: rest =>
          if same_sort s target then Finish true
          else if is_among s seen then Continue (rest, seen)
          else Continue (rev_append (held_directly s) rest, with_sort s seen)
      end) ([from], Leaf).

  (** An array sort that holds itself is within the sort of a field. *)
  Fixpoint check_arrays (s : sort) : result unit :=
    match s with
    | Array X E =>
        let! by_index := reaches X s in
        let! by_element := if is_maxdiff T then reaches E s else Ok false in
        require (negb (by_index || by_element)) "an array sort holds itself" ;;
        check_arrays X ;; check_arrays E
    | _ => Ok tt
    end.

  Definition check_declarations : result unit :=
    let! all := distinct_sorts in
    let! empty := loop (inhabit all) (Leaf, declared) in
    require (if empty then true else false) "a datatype has no value" ;;
    fold_numbered "datatype" (fun _ _ d => fold (fun _ => check_arrays) (all_fields d) tt) declared tt.
End Declarations.
