(** * A recursive datatype obeys the laws of datatypes

    The natural numbers are a model of [(declare-datatype Nat ((zero) (succ (pred Nat))))], in each of the theories. *)

From Maxdiff Require Export Intended.

Definition Nat : sort := Free "Nat" [].
Definition zero : constructor := ("zero"%string, []).
Definition succ : constructor := ("succ"%string, [("pred"%string, Nat)]).
Definition peano : list datatype := [(Nat, [zero; succ])].

Section Peano.
  Context (T : theory).

  Let free (_ : string) (_ : list sort) : domain := Domain nat O (fun _ => 0%R).
  Let of_nat : nat -> value (thing T free) := inject T free Nat.
  Let to_nat : value (thing T free) -> nat := project T free Nat.

  (** The number [n] if the sort is free, and anything otherwise. *)
  Let as_member (s : sort) (n : nat) : member (domain_of T free s) := match s with Free _ _ => n | _ => default _ end.

  Definition naturals : structure :=
    intended T free (fun _ _ => default _)
      (fun D _ vs => as_member D match vs with [v] => S (to_nat v) | _ => O end)
      (fun s _ _ _ v => as_member s (pred (to_nat v))).

  Lemma to_of n : to_nat (of_nat n) = n.
  Proof. apply (project_inject T free Nat). Qed.

  Lemma built_cases C vs v : In C [zero; succ] -> built_by naturals Nat C vs v ->
    C = zero /\ vs = [] /\ v = of_nat O \/ exists n, C = succ /\ vs = [of_nat n] /\ v = of_nat (S n).
  Proof.
    intros [<-|[<-|[]]] [Hsorts ->]; inversion Hsorts as [|x ? rest ? Hx Hrest]; [now left|right].
    inversion Hrest. apply inject_onto in Hx as [n ->]. exists n. do 2 (split; [reflexivity|]).
    exact (f_equal (fun k => of_nat (S k)) (to_of n)).
  Qed.

  Lemma parts_are_smaller x v : clos_trans _ (part_of naturals peano) x v ->
    forall n, v = of_nat n -> exists m, x = of_nat m /\ (m < n)%nat.
  Proof.
    induction 1 as [x v Hpart|x y v _ IHlow _ IHhigh]; intros n Hn.
    - destruct Hpart as [D Cs C vs x v [[= <- <-]|[]] HC Hbuilt Hx|X E a i Ha _]; [|now subst a].
      destruct (built_cases _ _ _ HC Hbuilt) as [(_ & -> & _)|(m & _ & -> & ->)]; [easy|]. destruct Hx as [<-|[]].
      exists m. apply (f_equal to_nat) in Hn. rewrite !to_of in Hn. split; [reflexivity|lia].
    - destruct (IHhigh n Hn) as (k & (m & Hx & Hm)%IHlow & Hk). exists m. split; [exact Hx|lia].
  Qed.

  Lemma naturals_obey : datatype_laws naturals peano Nat [zero; succ].
  Proof.
    split.
    - intros v [[|n] ->]%inject_onto; [exists zero, []|exists succ, [of_nat n]]; (split; [cbn; auto|]); split;
        try now constructor.
      exact (f_equal (fun k => of_nat (S k)) (eq_sym (to_of n))).
    - intros B C us vs v HB HC Hus Hvs.
      destruct (built_cases _ _ _ HB Hus) as [(-> & _ & ->)|(m & -> & _ & ->)],
        (built_cases _ _ _ HC Hvs) as [(-> & _ & Hsame)|(n & -> & _ & Hsame)];
        apply (f_equal to_nat) in Hsame; now rewrite !to_of in Hsame.
    - intros C vs v j x HC Hbuilt. destruct (built_cases _ _ _ HC Hbuilt) as [(_ & -> & _)|(n & -> & -> & ->)]; [easy|].
      cbn [item]. destruct (Z.eqb_spec j 0) as [->|]; [|easy]. intros [= <-].
      exact (f_equal (fun k => of_nat (pred k)) (to_of (S n))).
    - intros v [n ->]%inject_onto Hcycle. destruct (parts_are_smaller _ _ Hcycle n eq_refl) as (m & Hsame & Hless).
      apply inject_injective in Hsame. subst m. lia.
  Qed.
End Peano.

Theorem a_datatype_has_a_model : forall T, exists M, is_model M T /\ has_datatypes M peano.
Proof.
  intros T. exists (naturals T). split; [apply intended_is_model|]. intros D Cs [[= <- <-]|[]]. apply naturals_obey.
Qed.
