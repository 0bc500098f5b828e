(* A solution of the first-step equations is the expected time to finish.

   Glossary:
        tail T s == the probability that the chain from s outlasts T slots
      onward x s == the mean of x one slot after s, with 0 for the end
           decay == repeating onward takes any function to 0
          tracks == the chain ends in the slot in which the users meet        *)
From mathcomp Require Import all_ssreflect fingroup perm ssralg ssrnum rat.
From Hopcheck Require Import Definitions Consistency Probability Means.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.Theory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

(* By Bernoulli's inequality. *)
Lemma powers_vanish (p M epsilon : rat) : 0 < p <= 1 -> 0 <= M -> 0 < epsilon ->
  exists T0, forall T, (T0 <= T)%N -> (1 - p) ^+ T * M < epsilon.
Proof.
case/andP=> p0 p1 M0 e0; have q0 : 0 <= 1 - p by rewrite subr_ge0.
have bernoulli T : (1 - p) ^+ T * (1 + p *+ T) <= 1.
  elim: T => [|T IH]; first by rewrite mul1r addr0.
  apply: le_trans IH; rewrite exprSr -mulrA ler_wpmul2l ?exprn_ge0 //.
  rewrite mulrBl mul1r {1}mulrSr addrA -addrA ger_addl subr_le0.
  by rewrite ler_pmulr // ler_addl mulrn_wge0 // ltW.
exists (Num.bound (M / epsilon / p)) => T late.
have : M / epsilon / p < T%:R.
  by rewrite (lt_le_trans (archi_boundP _)) ?ler_nat // !divr_ge0 // ltW.
rewrite !ltr_pdivr_mulr // mulr_natl => small.
have pos : 0 < 1 + p *+ T by rewrite ltr_paddr // mulrn_wge0 // ltW.
rewrite -(ltr_pmul2l pos) mulrA (mulrC (1 + _)).
apply: le_lt_trans (ler_pimull M0 (bernoulli T)) (lt_trans small _).
by rewrite ltr_pmul2r // ltr_addr.
Qed.

Lemma sums_to_unique term a b : sums_to term a -> sums_to term b -> a = b.
Proof.
move=> to_a to_b; apply/eqP; rewrite -subr_eq0 -normr_le0 leNgt; apply/negP=> apart.
have half : 0 < `|a - b| / 2%:R by rewrite divr_gt0.
have [[Ta near_a] [Tb near_b]] := (to_a _ half, to_b _ half).
have := ltr_add (near_a _ (leq_maxl Ta Tb)) (near_b _ (leq_maxr Ta Tb)).
by rewrite -mulr2n -[_ / _ *+ 2]mulr_natr divfK // (distrC _ a) ltNge ler_dist_add.
Qed.

Section Chain.
Variables (n : nat) (S : eqType) (step : S -> {perm channel n} -> option S).

Definition onward (x : S -> rat) s :=
  Mean (fun pi => if step s pi is Some s' then x s' else 0).

Definition tail T s := Pr_slots T (running step s).

Lemma tailS T s : tail T.+1 s = onward (tail T) s.
Proof.
rewrite /tail Pr_slotsS; apply: eq_Mean => pi /=.
by case: (step s pi); rewrite ?Pr_slots_never.
Qed.

Variable states : seq S.
Hypothesis ends : absorbing step states.

(* Each slot ends the chain with a probability of at least 1/N!. *)
Lemma decay (rest : nat -> S -> rat) s epsilon :
  (forall T s, s \in states -> rest T.+1 s = onward (rest T) s) ->
  s \in states -> 0 < epsilon ->
  exists T0, forall T, (T0 <= T)%N -> `|rest T s| < epsilon.
Proof.
move=> restS listed e0; pose p : rat := n.+1`!%:R^-1.
pose M := \sum_(s <- states) `|rest 0%N s|.
have [||T0 small] := @powers_vanish p M epsilon _ _ e0.
- by rewrite invr_gt0 invf_le1 total_gt0 // ler1n fact_gt0.
- exact: sumr_ge0.
exists T0 => T /small; apply: le_lt_trans; elim: T s listed => [|T IH] s listed.
  by rewrite mul1r /M (big_rem s) //= ler_addl sumr_ge0.
have [stays [pi0 /eqP stop]] := ends listed.
rewrite restS // (le_trans (Mean_norm _)) // exprS -mulrA.
apply: (@le_trans _ _ (Pr (fun pi => step s pi != None) * ((1 - p) ^+ T * M))).
  rewrite -Mean_when; apply: Mean_le => pi; have := stays pi.
  by case: (step s pi) => [s' /(_ _ erefl)/IH|]; rewrite ?mul1r // mul0r.
rewrite ler_wpmul2r ?(le_trans _ (IH _ listed)) // Pr_not ler_sub //.
exact: (Pr_witness stop).
Qed.

Lemma tails_sum x s : first_step_equations step states x -> s \in states ->
  sums_to (tail^~ s) (x s).
Proof.
move=> solves listed epsilon.
case/(@decay (fun T s => x s - \sum_(t < T) tail t s) s) => // [T s' /solves->|T0 small].
  rewrite big_ord_recl {1}/tail Pr_slots0 opprD addrACA subrr add0r.
  under eq_bigr do rewrite tailS.
  rewrite -Mean_sum -MeanB; apply: eq_Mean => pi.
  by case: (step s' pi) => //; rewrite big1 ?subr0.
by exists T0 => T /small; rewrite distrC.
Qed.

End Chain.

Lemma met_by n K (follow : strategy n K) c pis :
  reflect (exists2 T, is_ttr (follow (pi_algorithm pis) c) T & T <= size pis)%N
          (~~ unmet follow c pis).
Proof.
set run := follow _ c; apply: (iffP allPn) => [[t /[!mem_iota] /andP[t0 early] /negPn met]|].
  have some : exists t, (0 < t)%N && meet (run t) by exists t; rewrite t0.
  case: (ex_minnP some) => T /andP[T0 first] least; exists T.
    by split=> // s /andP[s0]; apply: contraTN => m; rewrite -leqNgt least ?s0.
  by rewrite (leq_trans (least t _)) ?t0.
by case=> T [T0 met _] early; exists T; rewrite ?mem_iota ?T0 ?negbK.
Qed.

Section Tracking.
Variables (n K : nat) (follow : strategy n K) (c : 'I_K -> {set channel n}).
Variables (S : eqType) (step : S -> {perm channel n} -> option S) (start : S).

Definition tracks := forall pis, unmet follow c pis = running step start pis.

Lemma solution_is_ettr states x : tracks -> start \in states ->
  absorbing step states -> first_step_equations step states x ->
  ettr_is follow c (x start).
Proof.
move=> same listed ends solves epsilon /(tails_sum ends solves listed)[T0 near].
exists T0 => T /near; congr (`|_ - _| < _); apply: eq_bigr => t _.
exact: eq_Pr_slots.
Qed.

(* [stands alg t s] says that s describes the users after t slots. *)
Lemma tracks_by (stands : (nat -> {set channel n} -> channel n) -> nat -> S -> Prop) :
  (forall alg, stands alg 0%N start) ->
  (forall alg t s pi, stands alg t s -> alg t.+1 = min_under pi ->
     if step s pi is Some s' then ~~ meet (follow alg c t.+1) /\ stands alg t.+1 s'
     else meet (follow alg c t.+1)) ->
  tracks.
Proof.
move=> first next pis; rewrite /unmet -[in RHS](mkseq_nth 1%g pis) /mkseq.
elim: (size pis) 0%N start (first (pi_algorithm pis)) => //= T IH t s.
move/next/(_ erefl) => /=; case: (step s _) => [s' [-> /IH] //|-> //].
Qed.

End Tracking.

(* Whoever has the channel that comes first of all is on it. *)
Lemma first_of_all n (x : channel n) (s : {set channel n}) :
  x \in s -> min_under (tperm x ord0) s = x.
Proof. by move/min_under_eq; apply=> y _; rewrite tpermL. Qed.

Lemma can_meet n K (d : 'I_K -> {set channel n}) x : (forall k, x \in d k) ->
  meet (fun k => min_under (tperm x ord0) (d k)).
Proof. by move=> common; apply/meetP=> j k; rewrite !first_of_all. Qed.

Lemma eq_meet n K (hop hop' : 'I_K -> channel n) : hop =1 hop' -> meet hop = meet hop'.
Proof. by move=> same; do 2!apply: eq_forallb => ?; rewrite !same. Qed.
