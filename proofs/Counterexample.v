(* A selection function that beats the Jaccard index, for every N >= 4.

   Put the channels on a circle. From two neighbours take the later one; from
   all channels but a, take the one after a. Then {a, x} and "all but a" meet
   whenever x comes right after a: once in N - 1, while J = 1/N.

   Glossary:
       prefer p c == a member of c that satisfies p, or else the least member
         circular == the function just described
      after a pi == the channel that pi puts right after a                    *)
From mathcomp Require Import all_ssreflect fingroup perm ssralg ssrnum zmodp rat.
From Hopcheck Require Import Definitions Consistency Probability.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.Theory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Counterexample.
Variable m : nat.
Local Notation channel := (channel m.+3).
Implicit Types (c : {set channel}) (a x : channel) (pi : {perm channel}).

Definition prefer (p : pred channel) c := odflt (phi_min c) [pick x in c | p x].

Definition circular c := prefer (fun x => (x - 1 \in c) == (#|c| == 2%N)) c.

Lemma circular_selection : selection circular.
Proof.
move=> c c0; rewrite /circular /prefer; case: pickP => [x /andP[] //|_].
exact: (argminP _ c0).1.
Qed.

Lemma prefer_only (p : pred channel) c x :
  (forall y, (y \in c) && p y = (y == x)) -> prefer p c = x.
Proof.
rewrite /prefer => only; case: pickP => [y|/(_ x)]; rewrite only ?eqxx //.
by move/eqP.
Qed.

Lemma next_neq a : (a + 1 == a) = false.
Proof. by rewrite -[eqbRHS]addr0 (inj_eq (addrI a)) oner_eq0. Qed.

Lemma next2_neq a : (a + 1 + 1 == a) = false.
Proof. by rewrite -[eqbRHS]addr0 -addrA (inj_eq (addrI a)). Qed.

Lemma circular_all_but a : circular [set~ a] = a + 1.
Proof.
apply: prefer_only => y; rewrite cardsC1 card_ord !inE eqbF_neg negbK subr_eq.
by apply: andb_idl => /eqP->; rewrite next_neq.
Qed.

Lemma circular_neighbours a : circular [set a + 1; a] = a + 1.
Proof.
apply: prefer_only => y; rewrite cards2 next_neq !inE eqb_id !subr_eq.
case: (eqVneq y (a + 1)) => _; rewrite ?orbT //= orbF.
by case: (eqVneq y a) => // ->; rewrite eq_sym next2_neq.
Qed.

Definition after a pi := (pi^-1)%g (pi a + 1).

Lemma after_neq a pi : after a pi != a.
Proof. by rewrite (canF_eq (permKV pi)) next_neq. Qed.

Lemma circular_meets a x pi :
  (circular (pi @: [set x; a]) == circular (pi @: [set~ a])) = (after a pi == x).
Proof.
have -> : pi @: [set~ a] = [set~ pi a].
  by apply/setP=> y; rewrite mem_image_perm !inE (canF_eq (permKV pi)).
rewrite imsetU !imset_set1 circular_all_but (canF_eq (permKV pi)).
apply/eqP/eqP=> [same|<-]; last exact: circular_neighbours.
have := circular_selection (in_neq0 (set21 (pi x) (pi a))).
by rewrite same !inE next_neq orbF => /eqP.
Qed.

Lemma circular_meeting a x : x != a ->
  meeting2 circular [set x; a] [set~ a] = 1 / m.+3%:R.
Proof.
move=> xa; rewrite /meeting2 (eq_Pr (circular_meets a x)).
rewrite (@uniform_by_swaps _ (after a) [set~ a] xpredT) ?inE //.
- by rewrite Pr_const cardsC1 card_ord.
- by move=> pi; rewrite !inE after_neq.
move=> y z /[!inE] ya za pi.
by rewrite /after invMg !permM tpermV (tpermD ya za).
Qed.

Lemma beats_jaccard : exists phi (c1 c2 : {set channel}),
  [/\ selection phi, [/\ #|c1| = 2, #|c2| = m.+3 & #|c1 :&: c2| = 1]%N,
      meeting2 phi c1 c2 = 1 / m.+3%:R, jaccard2 c1 c2 = 1 / m.+4%:R
    & jaccard2 c1 c2 < meeting2 phi c1 c2].
Proof.
pose c1 : {set channel} := [set (1 : channel); ord0].
pose c2 : {set channel} := [set~ ord0].
have common : #|c1 :&: c2| = 1%N.
  by rewrite -setDE /c1 setUC setU1K ?cards1 // inE eq_sym oner_eq0.
have J : jaccard2 c1 c2 = 1 / m.+4%:R.
  by rewrite /jaccard2 common -setUA setUCr setUT cardsT card_ord.
exists circular, c1, c2; rewrite J circular_meeting ?oner_eq0 //; split=> //.
- exact: circular_selection.
- by rewrite cards2 oner_eq0 cardsC1 card_ord.
by rewrite !div1r ltf_pinv ?posrE ?ltr0n ?ltr_nat.
Qed.

End Counterexample.
