(** * Loading the definitions of a model, and that they can all be made true

    Each has a rank, and its body uses only what is defined at lower ranks or not at all. *)

From Coq Require Import FunctionalExtensionality.
From Maxdiff Require Export Dependence Declarations Sentences.

Definition open_value_eq_dec (u v : open_value) : {u = v} + {u <> v}.
Proof. decide equality; first [apply symbol_eq_dec|apply sort_eq_dec|apply Z.eq_dec|apply constructor_eq_dec]. Defined.

Definition hash_open_value (u : open_value) : Z :=
  match u with
  | OfSymbol f => hash_symbol f
  | OfSelector D C j => mix (mix (hash_sort D) (hash_string (fst C))) j
  | OfWitness s | OfUndef s => hash_sort s
  | OfDiv | OfMod | OfRealDiv => 0
  end.

#[export] Instance open_value_key : Key open_value := { hash_key := hash_open_value; key_eq_dec := open_value_eq_dec }.

(** The rank is the position, counted from 1. *)
Record definition := Defining {
  rank : Z;
  defined : open_value;
  operator : op;
  operator_formals : list symbol;
  body : node }.

Definition load_definition (tb : tables) (position : Z) (e : Z * Z) : result definition :=
  let! h := fetch "term" (positions tb) (fst e) in
  let! b := fetch "term" (positions tb) (snd e) in
  let! xs := formals_of h in
  let! u := present (defined_by (head h) (map_long result_sort xs)) "the theory does not leave the head open" in
  require (same_sort (sort_of b) (sort_of h)) "the body does not have the head's sort" ;;
  Ok (Defining (Z.succ position) u (head h) xs b).

Definition load_definitions (tb : tables) (es : list (Z * Z)) : result (list definition) :=
  let! ds := fold_numbered "definition" (fun p ds e => let! d := load_definition tb p e in Ok (d :: ds)) es [] in
  Ok (reverse ds).

(** The bodies of constants can share long terms, so they are walked together. *)
Definition check_bodies (ds : list definition) : result unit :=
  let reason := "a body has a symbol that is not one of its parameters"%string in
  let is_constant d := is_empty (operator_formals d) in
  let check_function d :=
    if is_constant d then Ok tt else
    let bound := add_all (operator_formals d) blank in check_symbols reason (fun f => has f bound) [body d] in
  for_each "definition" check_function ds ;;
  check_symbols reason (fun _ => false) (gather (fun d => if is_constant d then [body d] else []) ds).

Section Order.
  Context (index : dictionary open_value definition).

  Definition rank_of (u : open_value) : Z := match consult u index with Some d => rank d | None => 0 end.

  (** The highest rank of what a term uses, from those of its arguments. *)
  Definition highest_rank (_ : unit) (n : node) (parts : list Z) : result (unit * Z) :=
    let own := match used_by (head n) (map_long sort_of (arguments n)) with Some u => rank_of u | None => 0 end in
    Ok (tt, fold_left Z.max parts (Z.max 0 own)).

  Definition check_order (ds : list definition) : result (zmap Z) :=
    fold_numbered "definition" (fun _ memo d =>
      let! (_, memo, highest) := bottom_up highest_rank tt memo (body d) in
      require (highest <? rank d) "its body uses what is not yet defined" ;; Ok memo) ds Leaf.
End Order.

Lemma fold_max l : forall start, start <= fold_left Z.max l start /\ Forall (fun k => k <= fold_left Z.max l start) l.
Proof.
  induction l as [|k l IH]; intros start; cbn; [split; [lia|constructor]|]. destruct (IH (Z.max start k)).
  split; [|constructor]; lia || assumption.
Qed.

Section Soundness.
  Context (T : theory) (tb : tables) (symbols : list symbol) (terms : list term).
  Context (Htb : sound_tables T tb symbols terms).

  Record sound_definition (d : definition) : Prop := {
    operator_variables : are_variables (operator_formals d);
    operator_signature : signature T (operator d) (map result_sort (operator_formals d)) (sort_of (body d));
    operator_defines : defined_by (operator d) (map result_sort (operator_formals d)) = Some (defined d);
    body_known : known (base tb) (body d) }.

  Lemma load_definitions_spec es : ensures (load_definitions tb es) (Forall sound_definition).
  Proof.
    eapply ensures_bind; [apply fold_numbered_spec with (invariant := fun _ => Forall sound_definition);
      [constructor|]|].
    - intros done e ds _ Hds. apply ensures_bind with sound_definition; [|now constructor].
      next load_node_spec as h Hh. next load_node_spec as b Hb.
      next (formals_of_spec _ _ h (tables_sound Htb)) as xs (Hxs & _ & Hsignature). next present_spec as u Hu.
      required Hsort%same_sort_eq. rewrite map_long_map in Hu. rewrite <- Hsort in Hsignature. now split.
    - intros ds Hds. cbn. rewrite reverse_rev. now apply Forall_rev.
  Qed.

  Definition has_closed_body (d : definition) : Prop :=
    forall f, occurs f (term_of (body d)) -> In f (operator_formals d).

  Context (ds : list definition) (Hds : Forall sound_definition ds).

  Lemma check_bodies_spec : ensures (check_bodies ds) (fun _ => Forall has_closed_body ds).
  Proof.
    eapply ensures_bind; [apply (for_each_spec (fun d => is_empty (operator_formals d) = false -> has_closed_body d))|].
    { intros d Hd%(Forall_in Hds)%body_known. destruct (is_empty _); [easy|].
      conclude (check_symbols_spec _ _ _ _ [body d] (tables_sound Htb)) as _ Hbound. intros _ f Hf.
      apply has_only, (Hbound (body d)); cbn; auto. }
    intros [] Hfunctions. eapply ensures_weaken; [apply (check_symbols_spec _ _ _ _ _ (tables_sound Htb))|].
    - apply Forall_forall. intros n (d & Hd%(Forall_in Hds)%body_known & Hn)%in_gather.
      destruct (is_empty _); [destruct Hn as [<-|[]]|]; easy.
    - intros [] Hconstants. apply Forall_forall. intros d Hd. pose proof (Forall_in Hfunctions d Hd) as Hclosed.
      cbv beta in Hclosed.
      destruct (is_empty (operator_formals d)) eqn:Hnone; [|auto]. intros f Hf%Hconstants; [easy|].
      apply in_gather. exists d. rewrite Hnone. cbn. auto.
  Qed.

  Context (index : dictionary open_value definition).
  Context (Hindex : forall u d, consult u index = Some d <-> In d ds /\ defined d = u).
  Context (Hwell : well_formed T (declared tb)) (M : structure) (Hbase : is_base_model T (declared tb) M).
  Local Notation chosen := (chosen T M).
  Local Notation value_with c := (@node_under (chosen c)).

  Definition uses_up_to (n : node) (highest : Z) : Prop :=
    0 <= highest /\ forall (c c' : choices M) J, respects_sorts M J ->
      (forall u, rank_of index u <= highest -> c u = c' u) -> value_with c J n = value_with c' J n.

  Lemma highest_rank_spec n parts : known (base tb) n -> Forall2 uses_up_to (arguments n) parts ->
    ensures (highest_rank index tt n parts) (fun '(_, highest) => uses_up_to n highest).
  Proof.
    intros Hn Hparts. unfold highest_rank, ensures. rewrite map_long_map.
    set (own := match used_by _ _ with Some _ => _ | None => _ end).
    destruct (fold_max parts (Z.max 0 own)) as [Hown Hbelow].
    split; [lia|]. intros c c' J HJ Hsame. rewrite !node_under_eq.
    replace (map (value_with c' J) (arguments n)) with (map (value_with c J) (arguments n)).
    - destruct (symbol_of (head n)); [reflexivity|]. pose proof (tables_sound Htb) as Ha.
      apply (meaning_depends T _ M Hbase c c' _ _ _ _ (known_signature Ha n Hn)).
      + exact (nodes_sorted (M := chosen c) J _ (chosen_admitted T M _ Hwell Hbase c) Ha HJ (known_arguments Ha n Hn)).
      + intros u Hu. apply Hsame. subst own. rewrite Hu in *. lia.
    - apply map_ext_in. intros m (k & Hk%(Forall_in Hbelow) & _ & Hm)%(Forall2_left Hparts).
      apply (Hm c c' J HJ). intros u Hu. apply Hsame. lia.
  Qed.

  Definition is_in_order (d : definition) : Prop := exists highest, uses_up_to (body d) highest /\ highest < rank d.

  Lemma check_order_spec : ensures (check_order index ds) (fun _ => Forall is_in_order ds).
  Proof.
    pose (so_far done memo := sound_memo (base tb) (fun _ : unit => uses_up_to) tt memo /\ Forall is_in_order done).
    apply ensures_weaken with (so_far ds); [apply (fold_numbered_spec so_far)|now intros memo []]; [now split|].
    intros done d memo Hd%item_in%(Forall_in Hds)%body_known [Hmemo Hdone]. eapply ensures_bind.
    - apply (bottom_up_spec _ T _ (tables_sound Htb) (fun _ => True) (fun _ => uses_up_to));
        [|easy|exact Hmemo|exact Hd].
      intros [] n parts _ Hn Hparts. conclude highest_rank_spec as [[] highest] Hhighest. auto.
    - intros [[[] later] highest] (_ & Hlater & Hhighest). required Hless%Z.ltb_lt. split; [exact Hlater|].
      apply Forall_app. split; [exact Hdone|]. constructor; [now exists highest|constructor].
  Qed.

  (** The choices are what the bodies give. *)
  Definition solves (c : choices M) (d : definition) : Prop :=
    forall vs, Forall2 (has_sort M) vs (map result_sort (operator_formals d)) ->
    exists K, respects_sorts M K /\ values K (operator_formals d) = vs /\ c (defined d) vs = value_with c K (body d).

  Lemma solution_exists : Forall is_in_order ds -> exists c, Forall (solves c) ds.
  Proof.
    intros Horder. pose proof (admitted_sorts (proj1 Hbase)) as HM.
    pose (from_body (c : choices M) u vs :=
      match consult u index with
      | Some d =>
          if decide (Forall2 (has_sort M) vs (map result_sort (operator_formals d)))
          then value_with c (assign (interpret M) (operator_formals d) vs) (body d) else Truth false
      | None => Truth false
      end).
    pose proof (fun d Hd => assign_spec _ _ HM (proj2 (operator_variables d (Forall_in Hds d Hd)))) as Hassign.
    destruct (stratified_fixpoint (fun u => Z.to_nat (rank_of index u)) from_body (fun _ _ => Truth false)) as [c Hc].
    - intros c c' u Hsame. extensionality vs. unfold from_body. unfold rank_of at 2 in Hsame.
      destruct (consult u index) as [d|] eqn:Hd; [|reflexivity]. apply Hindex in Hd as [Hd _].
      destruct (decide_spec (Forall2 (has_sort M) vs (map result_sort (operator_formals d)))) as [Hvs|]; [|reflexivity].
      destruct (Forall_in Horder d Hd) as (highest & [Hpositive Huses] & Hless).
      apply Huses; [now apply (Hassign d Hd)|]. intros v Hv. apply Hsame. lia.
    - exists c. apply Forall_forall. intros d Hd vs Hvs. destruct (Hassign d Hd vs Hvs) as (HK & _ & Hvalues).
      eexists. split; [exact HK|]. split; [exact Hvalues|]. rewrite (Hc (defined d)). unfold from_body.
      now rewrite (proj2 (Hindex _ d) (conj Hd eq_refl)), decide_true.
  Qed.
End Soundness.
