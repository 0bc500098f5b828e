(* Versions of the definitions that Coq can run. Sets and permutations of
   MathComp do not compute, so these work on ascending lists of labels.

   Glossary:
              encode A == the labels of the set A, ascending
             images pi == the labels of pi(1), ..., pi(N)
      run_min images s == the channel of s with the least image
      run_modulo P g s == the channels of slots 1, ..., P - 1
      run_law N sets G == the probability that the users form the groups G
          is_root P g == a test that g is a primitive root of P               *)
From Coq Require Import NArith.
From mathcomp Require Import all_ssreflect fingroup perm ssralg rat.
From Hopcheck Require Import Definitions.
Set Implicit Arguments.
Unset Strict Implicit.

Definition encode m (A : {set 'I_m}) := [seq label x | x <- enum A].

Definition images n (pi : {perm channel n}) :=
  [seq label (pi x) | x <- enum (channel n)].

(* Of (channel, key) pairs, the channel with the least key. *)
Definition least (pairs : seq (nat * nat)) :=
  (head (0, 0) (sort (fun p q => p.2 <= q.2) pairs)).1.

Definition run_min (images s : seq nat) :=
  least [seq (x, nth 0 images x.-1) | x <- s].

(* g v mod P, in binary: unary products are too slow at P = 257. *)
Definition tick P g v := N.to_nat (N.modulo (N.of_nat g * N.of_nat v) (N.of_nat P)).

Fixpoint run_clocks P g slots (clocks : seq (nat * nat)) :=
  if slots is rest.+1 then
    let next := [seq (p.1, tick P g p.2) | p <- clocks] in
    least next :: run_clocks P g rest next
  else [::].

Definition run_modulo P g (s : seq nat) := run_clocks P g P.-1 [seq (x, x) | x <- s].

Definition is_root P g :=
  let powers := traject (tick P g) (tick P g 1) P.-1 in
  all (fun y => y \in powers) (iota 1 P.-1).

Definition total (terms : seq rat) : rat := foldr +%R 0%R terms.

Section Law.
Variables (N : nat) (sets : seq (seq nat)).

Definition holds x k := x \in nth [::] sets k.-1.

Fixpoint run_peel rounds (A : seq nat) (G : seq (seq nat)) : rat :=
  if nilp A then (nilp G)%:R%R else
  if rounds is r.+1 then
    let U := [seq x <- iota 1 N | has (holds x) A] in
    let rest x := run_peel r [seq k <- A | ~~ holds x k]
                             [seq B <- G | B != filter (holds x) A] in
    (total [seq rest x | x <- U & filter (holds x) A \in G] / (size U)%:R)%R
  else 0%R.

Definition run_law := run_peel (size sets) (iota 1 (size sets)).

End Law.
