(* The model: everything that Theorems.v needs to state the mathematics.
   Numbers refer to Liu, Cheng and Chang, arXiv 2506.18381.

   Glossary of MathComp notation:
               n.+1, n.-1 == n + 1 and n - 1; there are N = n.+1 channels
               'I_K, ord0 == the numbers 0, ..., K - 1, and the first of them
        {set T}, {perm T} == the subsets and the permutations of T
               set0, setT == the empty set and the full set
            :&:, :|:, :\: == intersection, union and difference
             A :\ x, #|A| == A without x, and the size of A
                  pi @: c == the image of the set c under pi
           pi^-1, pi ^+ t == the inverse and the t-th power of pi
     x == y, x != y, ~~ b == decidable equality, inequality and negation
              a %% P, N`! == remainder and factorial
                     a%:R == the number (or truth value) a as a rational
         (...)%g, (...)%N == read this in a group, or in the natural numbers
         exists2 t, p & q == some t satisfies both p and q *)
From mathcomp Require Import all_ssreflect fingroup perm ssralg ssrnum rat.
Set Implicit Arguments.
Unset Strict Implicit.

Notation channel n := 'I_n.+1.
Notation Size c := (#|c|%:R%R : rat).

(* Coq counts channels and users from 0; the paper counts from 1. *)
Definition label m (x : 'I_m) : nat := x.+1.

Section Model.
Variables n K : nat.
Local Notation N := n.+1.
Local Notation channel := (channel n).
Local Notation user := 'I_K.
Implicit Types (phi : {set channel} -> channel) (pi : {perm channel}).

(** Selection functions. Their value on the empty set means nothing. *)

Definition selection phi := forall c, c != set0 -> phi c \in c.

Definition consistent phi :=
  selection phi /\
  forall c' c'' : {set channel},
    c' \subset c'' -> phi c'' \in c' -> phi c'' = phi c'.

Definition argmin (key : channel -> nat) (c : {set channel}) : channel :=
  [arg min_(x < ord0 in c) key x].

Definition phi_min := argmin (@label N).

Definition relabel pi phi (c : {set channel}) := (pi^-1)%g (phi (pi @: c)).

(* One slot of a Pi-algorithm. *)
Definition min_under pi := relabel pi phi_min.

Definition one_cycle pi := forall x y, exists t, (pi ^+ t)%g x = y.

(** The modulo algorithm, with P = N + 1. *)

Definition primitive_root g :=
  forall y, 0 < y < N.+1 -> exists2 t, 0 < t < N.+1 & g ^ t %% N.+1 = y.

Definition multiplies_by g pi := forall x, label (pi x) = g * label x %% N.+1.

Definition clock g t (x : channel) := iter t (fun v => g * v %% N.+1) (label x).

Definition modulo g t := argmin (clock g t).

(** Users. User k has the set [c k] and is on the channel [hop k]. *)

Implicit Types (c : user -> {set channel}) (hop : user -> channel).
Implicit Types (A B : {set user}) (G : {set {set user}}).

Definition scenario c := 0 < K /\ forall k, c k != set0.
Definition core c := \bigcap_k c k.
Definition union c := \bigcup_k c k.

Definition meet hop := [forall j, forall k, hop j == hop k].

(* The users of A, split by the channel that they are on. *)
Definition groups A hop := [set [set j in A | hop j == hop k] | k in A].

(** Strategies. Each gives the channel of user k in slot t = 1, 2, ... *)

Section Strategies.
Variables (alg : nat -> {set channel} -> channel) (c : user -> {set channel}).

(* What user k knows after an exchange with everyone on its channel. *)
Definition exchange hop (known : user -> {set channel}) k :=
  \bigcap_(j | hop j == hop k) known j.

Definition generic t k := alg t (c k).

Fixpoint stick_after t : user -> {set channel} :=
  if t is s.+1 then
    exchange (fun k => alg t (stick_after s k)) (stick_after s)
  else c.

Definition stick t k := alg t (stick_after t.-1 k).

(* [known] is the paper's c' and [sticky] its c''. *)
Record state := State { known : user -> {set channel};
                        sticky : user -> {set channel} }.

Definition hybrid_hop t s k := alg t (if odd t then sticky s k else c k).

(* Under the strict rule a user who is alone keeps its c''. *)
Definition hybrid_step (strict : bool) t s :=
  let hop := hybrid_hop t s in
  let learnt := exchange hop (known s) in
  let alone k := [forall j, (hop j == hop k) ==> (j == k)] in
  State learnt
    (fun k => if odd t && ~~ (strict && alone k) then learnt k else sticky s k).

Fixpoint hybrid_after strict t :=
  if t is s.+1 then hybrid_step strict t (hybrid_after strict s) else State c c.

Definition hybrid t := hybrid_hop t (hybrid_after false t.-1).
Definition hybrid_strict t := hybrid_hop t (hybrid_after true t.-1).

End Strategies.

Definition is_ttr (run : nat -> user -> channel) T :=
  [/\ 0 < T, meet (run T) & forall t, 0 < t < T -> ~~ meet (run t)].

Definition dominates (fast slow : nat -> user -> channel) :=
  forall t, meet (slow t) -> meet (fast t).

(** Probability: the share of the N! permutations that satisfy an event. *)

Local Open Scope ring_scope.

Definition Pr (event : {perm channel} -> bool) : rat :=
  #|[set pi | event pi]|%:R / N`!%:R.

Definition jaccard c : rat := #|core c|%:R / #|union c|%:R.

Definition jaccard2 (c1 c2 : {set channel}) : rat :=
  #|c1 :&: c2|%:R / #|c1 :|: c2|%:R.

(* The quantity that Theorem 17 is about. *)
Definition meeting2 phi (c1 c2 : {set channel}) :=
  Pr (fun pi => phi (pi @: c1) == phi (pi @: c2)).

(* The first two users meet and the third is elsewhere. *)
Definition only_pair (c1 c2 c3 : {set channel}) pi :=
  (min_under pi c1 == min_under pi c2) && (min_under pi c1 != min_under pi c3).

Definition all_three (c1 c2 c3 : {set channel}) pi :=
  (min_under pi c1 == min_under pi c2) && (min_under pi c1 == min_under pi c3).

Definition all_apart (c1 c2 c3 : {set channel}) pi :=
  uniq [:: min_under pi c1; min_under pi c2; min_under pi c3].

(** The law of a slot, and the recursion that computes it. *)

Definition law c A G :=
  Pr (fun pi => groups A (fun k => min_under pi (c k)) == G).

Definition union_of c A := \bigcup_(k in A) c k.

(* The Venn region of the channels that, among A, exactly the users B have. *)
Definition region c A B :=
  [set x in union_of c A | [set k in A | x \in c k] == B].

(* Each round places a user, so K rounds are enough. *)
Fixpoint peel c (rounds : nat) A G : rat :=
  if A == set0 then (G == set0)%:R else
  if rounds is r.+1 then
    \sum_(B in G) #|region c A B|%:R / #|union_of c A|%:R
                  * peel c r (A :\: B) (G :\ B)
  else 0.

End Model.
