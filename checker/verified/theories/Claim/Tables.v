(** * Loading the tables of sorts, symbols and terms

    What is loaded is what [read_claim] in the statement reads. *)

From Maxdiff Require Export Arena.

Lemma read_table_snoc {A B} (read : list B -> A -> option B) done a bs b :
  read_table read done = Some bs -> read bs a = Some b -> read_table read (done ++ [a]) = Some (bs ++ [b]).
Proof. unfold read_table. rewrite fold_left_app. cbn. now intros -> ->. Qed.

(** The map [m] has nothing but the items of [l], as seen through [view]. *)
Definition mirrors {V B} (view : V -> B) (m : zmap V) (l : list B) : Prop :=
  all (fun p v => item l p = Some (view v)) m.

Lemma mirrors_snoc {V B} (view : V -> B) m l v : mirrors view m l -> mirrors view (insert (size l) v m) (l ++ [view v]).
Proof.
  intros Hm. apply all_insert; [|apply item_middle]. apply (all_weaken _ _ _ Hm). intros p w. apply item_app.
Qed.

Lemma fetch_each {V B} (view : V -> B) what m l ps :
  mirrors view m l -> ensures (traverse (fetch what m) ps) (fun vs => each (item l) ps = Some (map view vs)).
Proof.
  intros Hm. eapply ensures_weaken; [apply traverse_spec; intros p; apply (fetch_spec _ _ _ _ Hm)|].
  intros vs. apply each_map.
Qed.

Definition load_table {A V} (place : string) (load : zmap V -> A -> result V) (l : list A) : result (zmap V) :=
  fold_numbered place (fun p m a => let! v := load m a in Ok (insert p v m)) l Leaf.

Lemma load_table_spec {A V B} (view : V -> B) (read : list B -> A -> option B) place load l :
  (forall m bs a, mirrors view m bs -> ensures (load m a) (fun v => read bs a = Some (view v))) ->
  ensures (load_table place load l) (fun m => exists bs, read_table read l = Some bs /\ mirrors view m bs).
Proof.
  intros Hload. eapply ensures_weaken.
  - apply fold_numbered_spec with (invariant := fun done m =>
      exists bs, read_table read done = Some bs /\ mirrors view m bs /\ size bs = size done).
    + now exists [].
    + intros done a m _ (bs & Hread & Hm & Hsize). next Hload as v Hv. exists (bs ++ [view v]).
      rewrite !size_snoc, <- Hsize. auto using read_table_snoc, mirrors_snoc.
  - intros m (bs & Hread & Hm & _). eauto.
Qed.

(** ** Sorts and symbols *)

(** A sort comes with its number of nodes. Sorts are compared as trees, so that number has a limit. *)
Definition sized_sort : Type := sort * Z.

Definition sort_limit : Z := 10000.

Definition load_sort (T : theory) (sorts : zmap sized_sort) (e : sort_entry) : result sized_sort :=
  let sized (s : sort) (parts : list sized_sort) :=
    let n := fold_left (fun n part => n + snd part) parts 1 in
    require (n <=? sort_limit) "past the limit of nodes in a sort" ;; Ok (s, n) in
  match e with
  | SortIs (Word w) => require ((0 <? w) && (w <=? width_limit)) "a width is out of range" ;; Ok (Word w, 1)
  | SortIs s => Ok (s, 1)
  | ArrayOf x e =>
      let! X := fetch "sort" sorts x in
      let! E := fetch "sort" sorts e in
      require (can_index T (fst X)) "this theory has no arrays with such indexes" ;;
      sized (Array (fst X) (fst E)) [X; E]
  | FreeOf name l => let! parts := traverse (fetch "sort" sorts) l in sized (Free name (map_long fst parts)) parts
  end.

Lemma load_sort_spec T m sorts e :
  mirrors fst m sorts -> ensures (load_sort T m e) (fun s => read_sort sorts e = Some (fst s)).
Proof.
  intros Hm. destruct e as [s|x e|name l]; cbn [load_sort read_sort].
  - destruct s; try reflexivity. now pass.
  - next (fetch_spec _ _ _ _ Hm) as X ->. next (fetch_spec _ _ _ _ Hm) as E ->. now do 2 pass.
  - next fetch_each as parts ->. pass. cbn. now rewrite map_long_map.
Qed.

Definition load_symbol (sorts : zmap sized_sort) (e : symbol_entry) : result symbol :=
  let! ss := traverse (fetch "sort" sorts) (entry_parameters e) in
  let! s := fetch "sort" sorts (entry_result e) in
  Ok (Symbol (entry_name e) (map_long fst ss) (fst s)).

Lemma load_symbol_spec m sorts e :
  mirrors fst m sorts -> ensures (load_symbol m e) (fun f => read_symbol sorts e = Some f).
Proof.
  intros Hm. unfold load_symbol, read_symbol. next fetch_each as ss ->. next (fetch_spec _ _ _ _ Hm) as s ->.
  cbn. now rewrite map_long_map.
Qed.

(** ** Datatypes *)

Definition load_named {A B} (load : A -> result B) : list (string * A) -> result (list (string * B)) :=
  traverse (fun e => let! b := load (snd e) in Ok (fst e, b)).

Lemma load_named_spec {A B} (load : A -> result B) read :
  (forall a, ensures (load a) (fun b => read a = Some b)) ->
  forall l, ensures (load_named load l) (fun bs => each (named read) l = Some bs).
Proof.
  intros Hload l. eapply ensures_weaken.
  - apply traverse_spec with (R := fun e b => named read e = Some b). intros e. unfold named. now next Hload as b ->.
  - intros bs ->%(each_map _ (fun b => b)). now rewrite map_id.
Qed.

Definition load_datatype (sorts : zmap sized_sort) (e : datatype_entry) : result datatype :=
  let sort_at p := let! s := fetch "sort" sorts p in Ok (fst s) in
  let! D := sort_at (fst e) in let! Cs := load_named (load_named sort_at) (snd e) in Ok (D, Cs).

Lemma load_datatype_spec m sorts e :
  mirrors fst m sorts -> ensures (load_datatype m e) (fun d => read_datatype sorts e = Some d).
Proof.
  intros Hm. unfold load_datatype, read_datatype.
  assert (Hsort : forall p, ensures (let! s := fetch "sort" m p in Ok (fst s)) (fun s => item sorts p = Some s))
    by (intros p; now next (fetch_spec _ _ _ _ Hm) as s Hs).
  next Hsort as D ->. next (load_named_spec _ _ (load_named_spec _ _ Hsort)) as Cs HCs.
  exact (f_equal (option_map (pair D)) HCs).
Qed.

Lemma each_datatype m sorts l : mirrors fst m sorts ->
  ensures (traverse (load_datatype m) l) (fun ds => each (read_datatype sorts) l = Some ds).
Proof.
  intros Hm. conclude (traverse_spec _ _ l (fun e => load_datatype_spec m sorts e Hm))
    as ds ->%(each_map _ (fun d => d)).
  now rewrite map_id.
Qed.

(** ** Terms *)

Section Terms.
  Context (T : theory) (sorts : zmap sized_sort) (ds : list datatype) (symbols : zmap symbol).
  Context (names : list (string * Z)).

  Definition load_op (e : op_entry) : result op :=
    let with_sort (o : sort -> op) p := let! s := fetch "sort" sorts p in Ok (o (fst s)) in
    match e with
    | OpIs o => Ok o
    | ApplyOf p => let! f := fetch "symbol" symbols p in Ok (Apply f)
    | ConstOf p => with_sort Const p
    | EmptyOf p => with_sort Empty p
    | UndefOf p => with_sort Undef p
    | ConstructOf _ _ | SelectorOf _ _ _ | TesterOf _ _ => present (read_op [] ds [] e) "no such constructor"
    end.

  Definition load_term (definitions : zmap (string * Z)) (a : arena) (m : zmap node) (e : term_entry)
      : result (arena * node) :=
    match e with
    | AppOf o l => let! o := load_op o in let! ns := traverse (fetch "term" m) l in intern T a o ns
    | NameOf k => let! name := fetch "diff name" definitions k in let! n := fetch "term" m (snd name) in Ok (a, n)
    end.

  Definition load_terms (l : list term_entry) : result (arena * zmap node) :=
    let definitions := numbered names in
    fold_numbered "term" (fun p '(a, m) e => let! (a, n) := load_term definitions a m e in Ok (a, insert p n m))
      l (empty_arena, Leaf).

  Record loaded (a : arena) (m : zmap node) (terms : list term) : Prop := {
    loaded_sound : sound_arena T a;
    loaded_known : all (fun _ => known a) m;
    loaded_mirrors : mirrors term_of m terms }.

  Lemma fetch_term a m terms p :
    loaded a m terms -> ensures (fetch "term" m p) (fun n => item terms p = Some (term_of n) /\ known a n).
  Proof.
    intros [_ Hknown Hm]. apply (fetch_spec (fun p n => item terms p = Some (term_of n) /\ known a n)).
    intros k n Hin. split; [apply Hm|apply (Hknown k)]; exact Hin.
  Qed.

  Context (ss : list sort) (fs : list symbol) (Hss : mirrors fst sorts ss) (Hfs : mirrors (fun f => f) symbols fs).

  Lemma load_op_spec e : ensures (load_op e) (fun o => read_op ss ds fs e = Some o).
  Proof.
    destruct e; cbn [load_op read_op]; [reflexivity|now next (fetch_spec _ _ _ _ Hfs) as f ->|..];
      try apply present_spec; now next (fetch_spec _ _ _ _ Hss) as found ->.
  Qed.

  Lemma load_term_spec a m terms e : loaded a m terms ->
    ensures (load_term (numbered names) a m e) (fun '(b, n) =>
      sound_arena T b /\ extends a b /\ known b n /\ read_term ss ds fs names terms e = Some (term_of n)).
  Proof.
    intros Hloaded. pose proof (loaded_sound _ _ _ Hloaded) as Ha. destruct e as [o l|k]; cbn [load_term read_term].
    - next load_op_spec as operator ->.
      next (traverse_spec _ _ l (fun p => fetch_term a m terms p Hloaded)) as ns [->%each_map Hns]%Forall2_both.
      conclude intern_spec as [b n] (Hb & Hab & Hn & <- & <-). now rewrite (term_of_eq n).
    - next (fetch_spec _ _ _ _ (numbered_spec names)) as name ->. next fetch_term as n [-> Hn]. now unfold extends.
  Qed.

  Lemma load_terms_spec l :
    ensures (load_terms l) (fun '(a, m) =>
      exists terms, read_table (read_term ss ds fs names) l = Some terms /\ loaded a m terms).
  Proof.
    eapply ensures_weaken.
    - apply fold_numbered_spec with (invariant := fun done '(a, m) => exists terms,
        read_table (read_term ss ds fs names) done = Some terms /\ loaded a m terms /\ size terms = size done).
      + exists []. split; [easy|]. split; [|easy]. split; [apply empty_arena_sound|easy..].
      + intros done e [a m] _ (terms & Hread & Hloaded & Hsize). next load_term_spec as [b n] (Hb & Hab & Hn & He).
        exists (terms ++ [term_of n]). rewrite !size_snoc, <- Hsize. split; [now apply read_table_snoc|].
        split; [|easy]. destruct Hloaded as [_ Hknown Hm]. split; [exact Hb| |now apply mirrors_snoc].
        apply all_insert; [|exact Hn]. apply (all_weaken _ _ _ Hknown). auto.
    - intros [a m] (terms & Hread & Hloaded & _). eauto.
  Qed.
End Terms.
