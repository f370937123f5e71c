(** * From an instance in a certificate to its rule *)

From Maxdiff Require Export Evidence Numbering Slicing Arrays Products Datatypes.

Section Rules.
  Context (T : theory) (declared : list datatype) (terms : zmap node).
  Local Notation get := (fetch "term" terms).

  Definition word_rule (t : node) (rule : word_instance) : result recipe :=
    match rule with
    | Range s upper => range_rule t s upper
    | Inverse s => inverse_rule t s
    | Value s wraps => let! wraps := get wraps in value_rule t s wraps
    | Convert s wraps => let! wraps := get wraps in convert_rule t s wraps
    | Compare s is_true => compare_rule t s is_true
    | Expand => expand_rule t
    | Split s cuts => split_rule t s cuts
    | Slice => slice_rule t
    | Mask k => mask_rule t k
    end.

  Definition datatype_rule (t : node) (rule : datatype_instance) : result recipe :=
    match rule with
    | Cases => cases_rule declared t
    | Exclusive k l => exclusive_rule declared t k l
    | Rebuild k => rebuild_rule declared t k
    | Test => test_rule declared t
    | Field j => field_rule declared t j
    | Acyclic part => let! part := get part in acyclic_rule declared t part
    end.

  Definition load_summand (e : summand_entry) : result summand :=
    let! ls := traverse (fun l => let! n := get (fst l) in Ok (n, snd l)) (fst e) in
    let! factor := get (snd e) in Ok (ls, factor).

  Definition instance_rule (i : instance) : result recipe :=
    match i with
    | ReadWritten a i e => let! a := get a in let! i := get i in let! e := get e in read_written T a i e
    | ReadUnwritten a i e j =>
        let! a := get a in let! i := get i in let! e := get e in let! j := get j in read_unwritten T a i e j
    | ReadConstant a i => let! a := get a in let! i := get i in read_constant T a i
    | DifferAtDiff a b => let! a := get a in let! b := get b in differ_at_diff T a b
    | AboveDiff a b i => let! a := get a in let! b := get b in let! i := get i in above_diff T a b i
    | DiffOfEqual a b => let! a := get a in let! b := get b in diff_of_equal T a b
    | DiffNotNegative a b => let! a := get a in let! b := get b in diff_not_negative T a b
    | BelowZero a i => let! a := get a in let! i := get i in below_zero T a i
    | Length a => let! a := get a in length_rule T a
    | IteratedDiffOf n a b => let! a := get a in let! b := get b in iterated_diff n a b
    | FewWrites a distinct => let! a := get a in let! distinct := get distinct in few_writes T a distinct
    | OfWord t rule => let! t := get t in word_rule t rule
    | OfDatatype t rule => let! t := get t in datatype_rule t rule
    | Polynomial es => let! ss := traverse load_summand es in polynomial_rule ss
    | Division t k => let! t := get t in division_rule t k
    end.
End Rules.

Section Soundness.
  Context (T : theory) (M : structure) (Hmodel : is_model M T) (g : arena) (Hg : sound_arena T g).
  Context (declared : list datatype) (Hdatatypes : has_datatypes M declared).
  Context (terms : zmap node) (Hterms : all (fun _ => known g) terms).

  Lemma get_spec p : ensures (fetch "term" terms p) (known g).
  Proof. exact (fetch_spec _ _ _ _ Hterms). Qed.

  Local Ltac get_terms := repeat (eapply ensures_bind; [apply get_spec|intros ? ?]).

  Lemma word_rule_sound t rule : known g t -> ensures (word_rule terms t rule) (valid M g).
  Proof.
    intros Ht. destruct rule; cbn [word_rule]; get_terms;
      [eapply range_sound|eapply inverse_sound|eapply value_sound|eapply convert_sound|eapply compare_sound
      |eapply expand_sound|eapply split_sound|eapply slice_sound|eapply mask_sound]; eassumption.
  Qed.

  Lemma datatype_rule_sound t rule : known g t -> ensures (datatype_rule declared terms t rule) (valid M g).
  Proof.
    intros Ht. destruct rule; cbn [datatype_rule]; get_terms;
      [eapply cases_sound|eapply exclusive_sound|eapply rebuild_sound|eapply test_sound|eapply field_sound
      |eapply acyclic_sound]; eassumption.
  Qed.

  Lemma load_summand_spec e : ensures (load_summand terms e) (known_summand g).
  Proof.
    eapply ensures_bind; [apply (traverse_all (fun l => known g (fst l))); intros l; now next get_spec as n Hn|].
    intros ls Hls. now next get_spec as factor Hfactor.
  Qed.

  Lemma instance_sound i : ensures (instance_rule T declared terms i) (valid M g).
  Proof.
    destruct i; cbn [instance_rule]; get_terms;
      [eapply read_written_sound|eapply read_unwritten_sound|eapply read_constant_sound|eapply differ_at_diff_sound
      |eapply above_diff_sound|eapply diff_of_equal_sound|eapply diff_not_negative_sound|eapply below_zero_sound
      |eapply length_sound|eapply iterated_diff_sound|eapply few_writes_sound
      |apply word_rule_sound|apply datatype_rule_sound
      |next (traverse_all _ _ _ load_summand_spec) as ss Hss; eapply polynomial_sound|eapply division_sound];
      eassumption.
  Qed.
End Soundness.
