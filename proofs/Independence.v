(* Which channel comes first says nothing about the order of the others.

   Glossary:
     within W E == the event E reads a selection function only on non-empty
                   subsets of W
     led_by y E == E, once y is known to come first                           *)
From mathcomp Require Import all_ssreflect fingroup perm ssralg ssrnum rat.
From Hopcheck Require Import Definitions Consistency Probability.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Independence.
Variable n : nat.
Implicit Types (c U W B : {set channel n}) (pi : {perm channel n}).
Implicit Types (phi : {set channel n} -> channel n).
Implicit Types (E : ({set channel n} -> channel n) -> bool).

Lemma min_selection : selection (@phi_min n).
Proof. by move=> c /(argminP (@label _))[]. Qed.

Definition within W E := forall phi phi',
  (forall c, c != set0 -> c \subset W -> phi c = phi' c) -> E phi = E phi'.

Definition led_by y E phi := E (fun c => if y \in c then y else phi c).

Lemma within_led W E y : within W E -> within (W :\ y) (led_by y E).
Proof.
move=> loc phi phi' same; apply: loc => c c0 sub; case: ifPn => // out.
by rewrite same // subsetD1 sub.
Qed.

Lemma led_byE W E pi : within W E ->
  led_by (min_under pi W) E (min_under pi) = E (min_under pi).
Proof.
apply=> c c0 sub; case: ifP => //; exact: (min_under_consistent pi).2.
Qed.

Lemma blind_first U W B : W \subset U -> [disjoint W & B] ->
  blind W (fun pi => min_under pi U \in B).
Proof.
move=> /subsetP sub dis x y Wx Wy pi.
by rewrite /min_under relabel_swap ?sub // mem_swap // !(disjointFr dis).
Qed.

(* Split on the first channel y of W: F && (y is first) is blind on W :\ y. *)
Lemma blind_independent W F E : blind W F -> within W E ->
  Pr (fun pi => F pi && E (min_under pi)) = Pr F * Pr (fun pi => E (min_under pi)).
Proof.
have [m] := ubnP #|W|; elim: m W F E => // m IH W F E small bl loc.
have [W0|W0] := eqVneq W set0.
  have const pi : E (min_under pi) = E (fun=> ord0).
    by apply: loc => c; rewrite W0 subset0 => /negPf->.
  rewrite (eq_Pr const) Pr_const; under eq_Pr do rewrite const andbC.
  by case: (E _); rewrite ?mulr1 // mulr0 (Pr_const _ false).
pose S := \sum_(y in W) #|W|%:R^-1 * Pr (fun pi => led_by y E (min_under pi)).
suff factor F' : blind W F' -> Pr (fun pi => F' pi && E (min_under pi)) = Pr F' * S.
  by rewrite factor // (factor xpredT) // Pr_const mul1r.
move=> bl'; rewrite (@Pr_cases _ _ (fun pi => min_under pi W) W) => [|pi _].
  2: exact: min_under_in.
rewrite mulr_sumr; apply: eq_bigr => y Wy.
rewrite mulrA -(relabel_blind min_selection bl' Wy) -(IH (W :\ y)).
- apply: eq_Pr => pi; rewrite andbAC -/(min_under pi).
  by case: eqP => [<-|]; rewrite ?andbF // (led_byE _ loc).
- by rewrite (cardsD1 y) Wy in small.
- move=> x z /setD1P[xy Wx] /setD1P[zy Wz] pi.
  by rewrite bl' // relabel_swap // (canF_eq (tpermK x z)) tpermD.
exact: within_led.
Qed.

Lemma first_independent U W B E :
  W \subset U -> B \subset U -> [disjoint W & B] -> within W E ->
  Pr (fun pi => (min_under pi U \in B) && E (min_under pi))
  = #|B|%:R / #|U|%:R * Pr (fun pi => E (min_under pi)).
Proof.
move=> WU BU dis loc; rewrite (blind_independent (blind_first WU dis) loc).
by rewrite (relabel_share min_selection BU).
Qed.

End Independence.
