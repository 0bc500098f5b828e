(* Meeting probabilities against the Jaccard index.

   Glossary:
       meeting_in == a meeting is on a common channel, for any function
     nested_force == reaching J on nested sets is consistency                 *)
From mathcomp Require Import all_ssreflect fingroup perm ssralg ssrnum rat.
From Hopcheck Require Import Definitions Consistency Probability.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.Theory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Jaccard.
Variable n : nat.
Implicit Types (phi : {set channel n} -> channel n) (pi : {perm channel n}).

Section Users.
Variables (K : nat) (c : 'I_K -> {set channel n}).
Hypothesis valid : scenario c.

Lemma relabel_jaccard phi : consistent phi ->
  Pr (fun pi => meet (fun k => relabel pi phi (c k))) = jaccard c.
Proof.
move=> con; rewrite /jaccard -(relabel_share con.1 (core_sub_union valid)).
by apply: eq_Pr => pi; apply/idP/idP=> /(fictitious valid (relabel_consistent pi con)).
Qed.

Lemma consistent_jaccard phi : consistent phi ->
  Pr (fun pi => meet (fun k => phi (pi @: c k))) = jaccard c.
Proof.
move/relabel_jaccard <-; apply: eq_Pr => pi.
by do 2!apply: eq_forallb => ?; rewrite (inj_eq perm_inj).
Qed.

Lemma min_under_jaccard :
  Pr (fun pi => meet (fun k => min_under pi (c k))) = jaccard c.
Proof. exact/relabel_jaccard/argmin_consistent/label_inj. Qed.

Lemma geometric_tail T :
  #|[set pis : {ffun 'I_T -> {perm channel n}} |
     [forall t, ~~ meet (fun k => min_under (pis t) (c k))]]|%:R / n.+1`!%:R ^+ T
  = (1 - jaccard c) ^+ T.
Proof.
pose met pi := meet (fun k => min_under pi (c k)).
have -> : 1 - jaccard c = Pr (fun pi => ~~ met pi).
  have /= := Pr_split met xpredT; rewrite Pr_const min_under_jaccard.
  by move/(canLR (addKr _)); rewrite addrC.
rewrite expr_div_n; congr (_ / _); rewrite -natrX -[in RHS](card_ord T) -card_ffun_on.
congr (_%:R); apply: eq_card => pis; rewrite inE.
by apply: eq_forallb => t; rewrite /= inE.
Qed.

End Users.

Implicit Type c : {set channel n}.

Lemma meeting2E phi c1 c2 :
  meeting2 phi c1 c2 = Pr (fun pi => relabel pi phi c1 == relabel pi phi c2).
Proof. by apply: eq_Pr => pi; rewrite (inj_eq perm_inj). Qed.

Lemma meeting2C phi c1 c2 : meeting2 phi c1 c2 = meeting2 phi c2 c1.
Proof. by apply: eq_Pr => pi; rewrite eq_sym. Qed.

Lemma pair_jaccard phi c1 c2 : consistent phi -> c1 != set0 -> c2 != set0 ->
  meeting2 phi c1 c2 = jaccard2 c1 c2.
Proof.
move=> con c10 c20; rewrite meeting2E /jaccard2 -(relabel_share con.1).
  by apply: eq_Pr => pi; apply: fictitious_pair => //; apply: relabel_consistent.
by rewrite subIset ?subsetUl.
Qed.

Lemma meeting_in phi c1 c2 : selection phi -> c1 != set0 -> c2 != set0 ->
  phi c1 == phi c2 -> phi c2 \in c1 :&: c2.
Proof. by move=> sel c10 c20 /eqP same; rewrite inE -{1}same !sel. Qed.

Lemma pair_bound phi c1 c2 : selection phi -> c1 != set0 -> c2 != set0 ->
  meeting2 phi c1 c2 <= #|c1 :&: c2|%:R / (maxn #|c1| #|c2|)%:R.
Proof.
move=> sel; wlog /maxn_idPr-> : c1 c2 / (#|c1| <= #|c2|)%N => [sym|] c10 c20.
  case/orP: (leq_total #|c1| #|c2|) => le; first exact: sym.
  by rewrite meeting2C setIC maxnC sym.
rewrite meeting2E -(relabel_share sel (subsetIr _ _)); apply: Pr_le => pi.
exact/meeting_in/c20/c10/relabel_selection.
Qed.

Lemma nested_force phi c1 c2 : selection phi -> c1 \subset c2 ->
  jaccard2 c1 c2 <= meeting2 phi c1 c2 -> phi c2 \in c1 -> phi c2 = phi c1.
Proof.
move=> sel sub + mem; have c10 := in_neq0 mem.
rewrite /jaccard2 (setUidPr sub) meeting2E -(relabel_share sel (subsetIr _ _)).
have c20 := subset_neq0 sub c10.
move/(Pr_squeeze (fun pi => meeting_in (relabel_selection pi sel) c10 c20))/(_ 1%g).
by rewrite /relabel invg1 !perm1 !imset_perm1 (setIidPl sub) => /(_ mem)/eqP.
Qed.

Lemma characterisation phi : selection phi ->
  (forall c1 c2, c1 != set0 -> c2 != set0 -> jaccard2 c1 c2 <= meeting2 phi c1 c2)
  <-> consistent phi.
Proof.
move=> sel; split=> [reach|con c1 c2 c10 c20]; last by rewrite pair_jaccard.
split=> // c1 c2 sub mem; have c10 := in_neq0 mem.
by apply: nested_force => //; rewrite reach ?(subset_neq0 sub).
Qed.

End Jaccard.
