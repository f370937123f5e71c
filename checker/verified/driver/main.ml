(* maxdiff-verified: decodes each certificate, and prints what the proved checker says of it. *)

type verdict = Accepted | Refused of string | Unsupported of string

let usage : string =
  "Usage: maxdiff-verified FILE...\n\n\
   Checks binary certificates with the checker that is proved sound in Coq. The file - is standard input.\n\
   It prints a line for each: accepted, refused: REASON, or unsupported: REASON.\n\
   To tie a certificate to its script and see its answer, use maxdiff-check --method verified.\n\n\
   Exit code: 0 if all are accepted, 1 if one is not, 2 for a wrong call or a file that cannot be read.\n"

let magic : string = "MAXDIFF\000"
let header_size : int = String.length magic + 4
let digest_size : int = 32
let size_limit : int = 1 lsl 28

let check_body ~(format : int) (body : Bytes_in.t) : verdict =
  let claim, evidence = Decode.certificate ~format body in
  match Proved.check claim evidence with
  | Ok () -> Accepted
  | Refuse (places, reason) ->
      let place (what, number) = Printf.sprintf "%s %s: " what (Z.to_string number) in
      Refused (String.concat "" (List.map place places) ^ reason)

let check (bytes : string) : verdict =
  let stop = String.length bytes - digest_size in
  if not (String.starts_with ~prefix:magic bytes) then Refused "not a binary maxdiff certificate"
  else if String.length bytes > size_limit then Refused "past the limit of 256 MiB in a file"
  else if stop < header_size then Refused "the file is cut short"
  else
    match String.get_int32_le bytes (String.length magic) with
    | (1l | 2l | 3l) as format -> (
        let job () = check_body ~format:(Int32.to_int format) (Bytes_in.create bytes ~start:header_size ~stop) in
        try Budget.within ~input_bytes:(String.length bytes) job with
        | Bytes_in.Malformed why -> Refused ("malformed " ^ why)
        | Budget.Spent what -> Unsupported ("past the limit of " ^ what ^ " for input of this size")
        | Stack_overflow -> Unsupported "out of stack; raise the limit with ulimit -s"
        | Out_of_memory -> Unsupported "out of memory")
    | version -> Unsupported (Printf.sprintf "format %lu is not covered by the proof" version)

(* All of a channel, or a little more than the limit. *)
let contents (channel : in_channel) : string =
  let buffer = Buffer.create 65536 in
  (try
     while Buffer.length buffer <= size_limit do
       Buffer.add_channel buffer channel 65536
     done
   with End_of_file -> ());
  Buffer.contents buffer

let read (path : string) : string =
  let channel = if path = "-" then stdin else open_in_bin path in
  set_binary_mode_in channel true;
  let bytes = try contents channel with Sys_error why -> raise (Sys_error (path ^ ": " ^ why)) in
  if path <> "-" then close_in channel;
  bytes

(* Prints a file's line, and says whether it was accepted. *)
let report (path : string) : bool =
  let verdict = check (read path) in
  print_endline
    (match verdict with
    | Accepted -> "accepted"
    | Refused why -> "refused: " ^ why
    | Unsupported why -> "unsupported: " ^ why);
  verdict = Accepted

let run (arguments : string list) : int =
  let is_option argument = argument <> "-" && String.starts_with ~prefix:"-" argument in
  match arguments with
  | [ ("-h" | "--help") ] -> print_string usage; 0
  | [ "--version" ] -> print_endline Version.text; 0
  | _ when arguments = [] || List.exists is_option arguments -> prerr_string usage; 2
  | paths -> (
      try if List.fold_left (fun all path -> report path && all) true paths then 0 else 1
      with Sys_error why -> prerr_endline ("maxdiff-verified: " ^ why); 2)

let () =
  (* Most of what is allocated lives on, so the collector is asked to run less often. *)
  Gc.set { (Gc.get ()) with space_overhead = 200 };
  exit (run (List.tl (Array.to_list Sys.argv)))
