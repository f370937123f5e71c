(** * The values of constant terms *)

From Maxdiff Require Export Values.

Definition qsum (qs : list Q) : Q := fold_right qadd 0%Q qs.
Definition qproduct (qs : list Q) : Q := fold_right qmul 1%Q qs.

(** The value of an operator on constants, if the result is a constant. *)
Definition fold_constants (o : op) (qs : list Q) : option Q :=
  let dividing k (q : unit -> Q) := if is_zero k then None else Some (q tt) in
  match o, qs with
  | IntNumeral n, _ => Some (inject_Z n)
  | RealNumeral q, _ => Some q
  | Add, _ => Some (qsum qs)
  | Sub, [a] => Some (- a)%Q
  | Sub, a :: rest => Some (qadd a (- qsum rest))
  | Mul, _ => Some (qproduct qs)
  | RealDiv, [a; k] => dividing k (fun _ => qdiv a k)
  | Div, [a; k] => dividing k (fun _ => inject_Z (qquotient a k))
  | Mod, [a; k] => dividing k (fun _ => qadd a (- qmul k (inject_Z (qquotient a k))))
  | Abs, [a] => Some (if is_positive a then a else - a)%Q
  | ToReal, [a] => Some a
  | ToInt, [a] => Some (inject_Z (Qfloor a))
  | _, _ => None
  end.

Section Constants.
  Context (M : structure).

  Definition rational (q : Q) : value (object M) := Number (Q2R q).

  Lemma qsum_value qs : Q2R (qsum qs) = sum M (map rational qs).
  Proof.
    induction qs as [|q qs IH]; [apply zero_value|]. cbn [qsum fold_right]. fold (qsum qs). now rewrite qadd_value, IH.
  Qed.

  Lemma qproduct_value qs : Q2R (qproduct qs) = product M (map rational qs).
  Proof.
    induction qs as [|q qs IH]; [apply one_value|]. cbn [qproduct fold_right]. fold (qproduct qs).
    now rewrite qmul_value, IH.
  Qed.

  Lemma fold_constants_spec o qs :
    match fold_constants o qs with Some q => meaning M o (map rational qs) = rational q | None => True end.
  Proof.
    destruct o; try exact I; cbn [fold_constants];
      repeat match goal with |- context [match ?l with [] => _ | _ => _ end] => destruct l; try exact I end;
      try match goal with |- context [is_zero ?k] => destruct (is_zero_spec k); [exact I|] end;
      cbn [meaning map num rational]; apply (f_equal Number);
      rewrite ?decide_false by assumption; autorewrite with values;
      rewrite ?qsum_value, ?qproduct_value, ?qdiv_value, ?qquotient_value, ?floor_value by assumption; try reflexivity.
    (* abs *)
    match goal with |- Rabs (Q2R ?a) = _ => destruct (is_positive_spec a) end;
      [apply Rabs_right|rewrite Q2R_opp; apply Rabs_left1]; lra.
  Qed.
End Constants.
