(** * Extraction to OCaml

    The directives are trusted. They are the standard library's for booleans, lists, Zarith's integers and native
    strings, and one for the greatest common divisor. *)

From Coq Require Import ExtrOcamlBasic ExtrOcamlZBigInt ExtrOcamlNativeString.
From Maxdiff Require Import Checker.

Extract Constant Z.gcd => "Big_int_Z.gcd_big_int".

Extraction Inline bind require present refuse.

Extraction "proved.ml" check.
