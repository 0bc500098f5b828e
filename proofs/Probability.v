(* Counting permutations, and why a relabeled choice is uniform.

   Glossary:
        tperm x y == the permutation that swaps x and y
      blind c event == swapping two channels of c never changes the event
     uniform_by_swaps == a choice that follows swaps is uniform, and
                         independent of every blind event                     *)
From mathcomp Require Import all_ssreflect fingroup perm ssralg ssrnum rat.
From Hopcheck Require Import Definitions Consistency.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.Theory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Lemma card_neq0 (T : finType) (A : {set T}) : A != set0 -> #|A|%:R != 0 :> rat.
Proof. by rewrite pnatr_eq0 cards_eq0. Qed.

Section Probability.
Variable n : nat.
Implicit Types (E F : {perm channel n} -> bool) (pi : {perm channel n}).
Implicit Types (c B : {set channel n}) (phi : {set channel n} -> channel n).

Lemma total_gt0 : 0 < n.+1`!%:R :> rat. Proof. by rewrite ltr0n fact_gt0. Qed.

Lemma PrE E : Pr E = (\sum_(pi | E pi) 1) / n.+1`!%:R.
Proof. by rewrite /Pr -sum1dep_card natr_sum. Qed.

Lemma eq_Pr E F : E =1 F -> Pr E = Pr F.
Proof. by move=> same; rewrite !PrE (eq_bigl _ _ same). Qed.

Lemma Pr_const (b : bool) : Pr (fun _ : {perm channel n} => b) = b%:R.
Proof.
rewrite PrE; case: b; last by rewrite big_pred0_eq mul0r.
by rewrite sumr_const card_Sn divff // lt0r_neq0 // total_gt0.
Qed.

Lemma Pr_split F E :
  Pr E = Pr (fun pi => E pi && F pi) + Pr (fun pi => E pi && ~~ F pi).
Proof. by rewrite !PrE -mulrDl -bigID. Qed.

Lemma Pr_cases (T : finType) (f : {perm channel n} -> T) (A : {set T}) E :
  (forall pi, E pi -> f pi \in A) ->
  Pr E = \sum_(x in A) Pr (fun pi => E pi && (f pi == x)).
Proof.
move=> range; rewrite PrE (partition_big f (mem A) range) mulr_suml.
by apply: eq_bigr => x _; rewrite PrE.
Qed.

Lemma Pr_le_card E F :
  (Pr E <= Pr F) = (#|[set pi | E pi]| <= #|[set pi | F pi]|)%N.
Proof. by rewrite ler_pmul2r ?ler_nat // invr_gt0 total_gt0. Qed.

Lemma Pr_le E F : (forall pi, E pi -> F pi) -> Pr E <= Pr F.
Proof.
by move=> sub; rewrite Pr_le_card subset_leq_card //; apply/subsetP=> pi /[!inE] /sub.
Qed.

(* Every permutation has positive weight. *)
Lemma Pr_squeeze E F : (forall pi, E pi -> F pi) -> Pr F <= Pr E ->
  forall pi, F pi -> E pi.
Proof.
move=> sub; rewrite Pr_le_card => le pi.
suff /eqP/setP/(_ pi) : [set pi | E pi] == [set pi | F pi] by rewrite !inE => ->.
by rewrite eqEcard le andbT; apply/subsetP=> p /[!inE] /sub.
Qed.

Definition blind c F := {in c &, forall x y pi, F (tperm x y * pi)%g = F pi}.

Lemma uniform_by_swaps (f : {perm channel n} -> channel n) c F x :
  (forall pi, f pi \in c) ->
  {in c &, forall x y pi, f (tperm x y * pi)%g = tperm x y (f pi)} ->
  blind c F -> x \in c -> Pr (fun pi => F pi && (f pi == x)) = Pr F / #|c|%:R.
Proof.
move=> range swap bl cx; apply: (canRL (mulfK (card_neq0 (in_neq0 cx)))).
rewrite (@Pr_cases _ f c F) // mulr_natr -sumr_const; apply: eq_bigr => y cy.
rewrite !PrE (reindex_inj (mulgI (tperm x y))); congr (_ / _); apply: eq_bigl => pi.
by rewrite /= bl // swap // (canF_eq (tpermK x y)) tpermL.
Qed.

Lemma mem_swap c x y z : (x \in c) = (y \in c) -> (tperm x y z \in c) = (z \in c).
Proof. by case: tpermP => // ->. Qed.

Lemma relabel_swap phi c x y pi : x \in c -> y \in c ->
  relabel (tperm x y * pi) phi c = tperm x y (relabel pi phi c).
Proof.
move=> cx cy; rewrite /relabel invMg permM tpermV.
suff -> : (tperm x y * pi)%g @: c = pi @: c by [].
by apply/setP=> z; rewrite !mem_image_perm invMg permM tpermV mem_swap ?cx.
Qed.

Lemma relabel_blind phi c F x : selection phi -> blind c F -> x \in c ->
  Pr (fun pi => F pi && (relabel pi phi c == x)) = Pr F / #|c|%:R.
Proof.
move=> sel bl cx; apply: uniform_by_swaps => // [pi|y z cy cz pi].
  exact: relabel_selection (in_neq0 cx).
exact: relabel_swap.
Qed.

Lemma relabel_uniform phi c x : selection phi -> x \in c ->
  Pr (fun pi => relabel pi phi c == x) = 1 / #|c|%:R.
Proof. by move=> sel cx; rewrite (@relabel_blind _ _ xpredT) ?Pr_const. Qed.

Lemma uniform phi c x : selection phi -> x \in c ->
  Pr (fun pi => phi (pi @: c) == pi x) = 1 / #|c|%:R.
Proof.
move=> sel /(relabel_uniform sel) <-; apply: eq_Pr => pi.
by rewrite (canF_eq (permKV pi)).
Qed.

Lemma relabel_share phi c B : selection phi -> B \subset c ->
  Pr (fun pi => relabel pi phi c \in B) = #|B|%:R / #|c|%:R.
Proof.
move=> sel /subsetP sub; rewrite (@Pr_cases _ (fun pi => relabel pi phi c) B) //.
rewrite mulr_natl -sumr_const; apply: eq_bigr => x Bx.
rewrite -div1r -(relabel_uniform sel (sub _ Bx)); apply: eq_Pr => pi.
by apply: andb_idl => /eqP->.
Qed.

End Probability.
