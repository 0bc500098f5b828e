(* The five events of three users (Lemma 22), by one peeling step.

   Glossary:
            U == the union of the three sets
     on_first == a user is on the first channel of U iff it has that channel  *)
From mathcomp Require Import all_ssreflect fingroup perm ssralg ssrnum rat ring.
From Hopcheck Require Import Definitions Consistency Probability Jaccard Independence.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Section Sizes.
Variable T : finType.
Implicit Types A B C : {set T}.

Lemma sizeU A B : Size (A :|: B) = Size A + Size B - Size (A :&: B).
Proof. by rewrite -natrD -cardsUI natrD addrK. Qed.

Lemma sizeD A B : Size (A :\: B) = Size A - Size (A :&: B).
Proof. by rewrite -(cardsID B A) natrD addrC addKr. Qed.

Lemma size_exclusive A B C :
  Size (C :\: (A :|: B))
  = Size C - Size (A :&: C) - Size (B :&: C) + Size (A :&: B :&: C).
Proof. by rewrite sizeD setIC setIUl sizeU -setIIl; ring. Qed.

End Sizes.

Section Pair.
Variables (n : nat) (c1 c2 c3 : {set channel n}).
Hypotheses (c10 : c1 != set0) (c20 : c2 != set0) (c30 : c3 != set0).
Local Notation U := (c1 :|: c2 :|: c3).

Let sub1 : c1 \subset U. Proof. by rewrite -setUA subsetUl. Qed.
Let sub2 : c2 \subset U. Proof. by rewrite setUAC subsetUr. Qed.
Let sub3 : c3 \subset U. Proof. exact: subsetUr. Qed.

(* Membership of the first channel x turns into "is on x". *)
Lemma on_first pi (x := min_under pi U) :
  [/\ (x \in c1) = (min_under pi c1 == x), (x \in c2) = (min_under pi c2 == x),
      (x \in c3) = (min_under pi c3 == x) & x \in U].
Proof.
by rewrite !(on_choice (min_under_consistent pi)) // min_under_in ?(subset_neq0 sub3).
Qed.

Lemma Pr_all_three : Pr (all_three c1 c2 c3) = Size (c1 :&: c2 :&: c3) / Size U.
Proof.
rewrite -(relabel_share (@min_selection n)); last by rewrite subIset // sub3 orbT.
apply: eq_Pr => pi; rewrite /all_three -/(min_under pi).
have [] := on_first pi; move: (min_under pi U) => x; rewrite !inE => -> -> ->.
move: (min_under pi c1) (min_under pi c2) (min_under pi c3) => h1 h2 h3.
by do !case: eqP => //=; congruence.
Qed.

Lemma Pr_only_pair : Pr (only_pair c1 c2 c3) =
  (Size (c1 :&: c2) - Size (c1 :&: c2 :&: c3)) / Size U
  + Size (c1 :&: c2) / (Size c1 + Size c2 - Size (c1 :&: c2))
    * ((Size c3 - Size (c1 :&: c3) - Size (c2 :&: c3) + Size (c1 :&: c2 :&: c3))
       / Size U).
Proof.
rewrite -size_exclusive -sizeD -sizeU -/(jaccard2 c1 c2) [jaccard2 _ _ * _]mulrC.
rewrite -(pair_jaccard (argmin_consistent (@label_inj _))) // meeting2E.
rewrite -(@first_independent _ _ (c1 :|: c2) _ (fun phi => phi c1 == phi c2)); first last.
- by move=> phi phi' same; rewrite !same ?subsetUl ?subsetUr.
- by rewrite disjoint_sym disjoints_subset subsetDr.
- exact: subset_trans (subsetDl _ _) sub3.
- exact: subsetUl.
rewrite -(relabel_share (@min_selection n)); last first.
  by rewrite (subset_trans (subsetDl _ _)) // subIset ?sub1.
rewrite (Pr_split (fun pi => min_under pi U \in c1)).
by congr (_ + _); apply: eq_Pr => pi; rewrite /only_pair -/(min_under pi);
  have [] := on_first pi; move: (min_under pi U) => x; rewrite !inE => -> -> ->;
  move: (min_under pi c1) (min_under pi c2) (min_under pi c3) => h1 h2 h3;
  do !case: eqP => //=; congruence.
Qed.

End Pair.

Section Five.
Variables (n : nat) (c1 c2 c3 : {set channel n}).

Lemma Pr_all_apart : Pr (all_apart c1 c2 c3) =
  1 - Pr (only_pair c1 c2 c3) - Pr (only_pair c1 c3 c2) - Pr (only_pair c2 c3 c1)
    - Pr (all_three c1 c2 c3).
Proof.
rewrite -[1](Pr_const n true) !PrE -!mulrBl; congr (_ / _).
rewrite big_mkcond !(big_mkcond (only_pair _ _ _)) (big_mkcond (all_three _ _ _)).
rewrite -!sumrB; apply: eq_bigr => pi _; rewrite /all_apart /only_pair /all_three.
move: (min_under pi c1) (min_under pi c2) (min_under pi c3) => h1 h2 h3.
rewrite /= !inE (eq_sym h2 h1).
by case: (h1 =P h2); case: (h1 =P h3); case: (h2 =P h3) => *; try congruence; apply/eqP.
Qed.

Lemma five : c1 != set0 -> c2 != set0 -> c3 != set0 ->
  let n1 := Size c1 in let n2 := Size c2 in let n3 := Size c3 in
  let n12 := Size (c1 :&: c2) in
  let n13 := Size (c1 :&: c3) in let n23 := Size (c2 :&: c3) in
  let n123 := Size (c1 :&: c2 :&: c3) in let u := Size (c1 :|: c2 :|: c3) in
  let p12 := Pr (only_pair c1 c2 c3) in let p13 := Pr (only_pair c1 c3 c2) in
  let p23 := Pr (only_pair c2 c3 c1) in let p123 := Pr (all_three c1 c2 c3) in
  [/\ p12 = (n12 - n123) / u + n12 / (n1 + n2 - n12) * ((n3 - n13 - n23 + n123) / u),
      p13 = (n13 - n123) / u + n13 / (n1 + n3 - n13) * ((n2 - n12 - n23 + n123) / u),
      p23 = (n23 - n123) / u + n23 / (n2 + n3 - n23) * ((n1 - n12 - n13 + n123) / u),
      p123 = n123 / u
    & Pr (all_apart c1 c2 c3) = 1 - p12 - p13 - p23 - p123].
Proof.
move=> c10 c20 c30; split.
- exact: Pr_only_pair.
- by rewrite Pr_only_pair // (setIAC c1 c3) (setUAC c1 c3) (setIC c3).
- by rewrite Pr_only_pair // !(setIC _ c1) (setUC _ c1) setIA setUA.
- exact: Pr_all_three.
exact: Pr_all_apart.
Qed.

End Five.

Lemma misprint : exists c1 c2 c3 : {set channel 1},
  let n1 := Size c1 in let n2 := Size c2 in let n3 := Size c3 in
  let n13 := Size (c1 :&: c3) in let n23 := Size (c2 :&: c3) in
  let n123 := Size (c1 :&: c2 :&: c3) in let u := Size (c1 :|: c2 :|: c3) in
  [/\ c1 :&: c2 :&: c3 != set0, Pr (only_pair c2 c3 c1) = 1 / 2%:R
    & (n23 - n123) / u + n23 / (n2 + n3 - n23) * ((n1 - n13 - n23 + n123) / u) = 0].
Proof.
have one : [set ord0] != set0 :> {set channel 1} := in_neq0 (set11 _).
have both : setT != set0 :> {set channel 1} := in_neq0 (in_setT ord0).
exists [set ord0], setT, setT; rewrite Pr_only_pair //.
rewrite !(setIT, setTI, setUT, setTU) cards1 cardsT card_ord.
by split=> //; apply/eqP; vm_compute.
Qed.
