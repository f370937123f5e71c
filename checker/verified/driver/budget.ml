(* Keeps time and memory in proportion to the input, since a few bytes can stand for a large clause.

   The proved code allocates at every step, so its work is counted in allocated words, and no clock affects a verdict.
   It catches no exception, so stopping it cannot make it accept. *)

exception Spent of string

let mebibyte : int = 1 lsl 20
let heap_bytes () : int = (Gc.quick_stat ()).heap_words * (Sys.word_size / 8)

(* Runs [job], or raises [Spent] with the limit that it passed. *)
let within ~(input_bytes : int) (job : unit -> 'a) : 'a =
  (* What an earlier file left behind must not count against this one. *)
  if heap_bytes () > 64 * mebibyte then Gc.compact ();
  let most_bytes = (512 * mebibyte) + (128 * input_bytes) in
  let last_word = Gc.minor_words () +. float_of_int ((1 lsl 30) + (4096 * input_bytes)) in
  let running = ref true in
  (* The new block is garbage at once, so its finaliser runs after the next minor collection. *)
  let rec watch () = Gc.finalise_last inspect (ref ())
  and inspect () =
    if not !running then ()
    else if heap_bytes () > most_bytes then raise (Spent "memory")
    else if Gc.minor_words () > last_word then raise (Spent "work")
    else watch ()
  in
  watch ();
  match job () with
  | result -> running := false; result
  | exception error -> running := false; raise error
