(* No consistent algorithm has an ETTR below (u + 1)/(m + 1) on sets that are
   placed at random. The users meet when the choice from their union is in the
   core, and every m channels of the union are equally likely to be that core.
   So the best that an algorithm can do is to choose a new channel in each slot.

   Glossary:
                  u, m == the sizes of the union and of the core
           chosen pi T == what the union takes in slots 1, ..., T, when it is
                          placed by pi; the labels are those before the placing
            misses T B == the probability that none of these channels is in B *)
From mathcomp Require Import all_ssreflect fingroup perm ssralg ssrnum rat zify.
From Hopcheck Require Import Definitions Consistency Cycles Probability Means.
Set Implicit Arguments.
Unset Strict Implicit.
Import Order.Theory GRing.Theory Num.Theory.
Local Open Scope ring_scope.

Lemma sum_binomials u m T : (0 < m)%N ->
  (\sum_(t < T) 'C(u - t, m) + 'C(u.+1 - T, m.+1) = 'C(u.+1, m.+1))%N.
Proof.
move=> m0; elim: T => [|T <-]; first by rewrite big_ord0.
rewrite big_ord_recr /= -addnA subSS; congr (_ + _)%N.
have [early|late] := leqP T u; first by rewrite subSn // binS addnC.
by rewrite !bin_small //; lia.
Qed.

(* The ETTR of an algorithm that never repeats a channel. *)
Lemma sum_best u m T : (0 < m <= u)%N -> (u - m < T)%N ->
  \sum_(t < T) 'C(u - t, m)%:R / 'C(u, m)%:R = u.+1%:R / m.+1%:R :> rat.
Proof.
case/andP=> m0 m_u long; have := sum_binomials u T m0.
rewrite (@bin_small (u.+1 - T)) ?addn0 -?mulr_suml -?natr_sum; last by lia.
move=> ->; apply/eqP; rewrite eqr_div ?pnatr_eq0 -?lt0n ?bin_gt0 //.
by rewrite -!natrM (mul_bin_diag u.+1) mulnC.
Qed.

Section Limit.
Variables (n K : nat) (c : 'I_K -> {set channel n}).
Variable alg : nat -> {set channel n} -> channel n.
Hypotheses (valid : scenario c) (con : forall t, consistent (alg t)).
Local Notation U := (union c).
Local Notation u := #|union c|.
Local Notation m := #|core c|.
Implicit Types (pi : {perm channel n}) (B : {set channel n}).

Definition chosen pi T := [seq relabel pi (alg t) U | t <- iota 1 T].
Definition misses T B := Pr (fun pi => all (fun x => x \notin B) (chosen pi T)).

Lemma chosen_sub pi T : [set x in chosen pi T] \subset U.
Proof.
apply/subsetP=> x /[!inE] /mapP[t _ ->].
exact: (relabel_selection pi (con t).1 (union_neq0 valid)).
Qed.

Lemma late_misses T : late_if_placed alg c T = misses T (core c).
Proof.
apply: eq_Pr => pi; rewrite all_map; apply: eq_all => t /=; congr (~~ _).
have common := fictitious valid (relabel_consistent pi (con t)).
transitivity (meet (fun k => relabel pi (alg t) (c k))); last by apply/idP/idP=> /common.
by do 2!apply: eq_forallb => ?; rewrite (inj_eq perm_inj).
Qed.

Lemma misses_swap T B x y : x \in U -> y \in U -> misses T (tperm x y @^-1: B) = misses T B.
Proof.
move=> Ux Uy; rewrite /misses !PrE [in RHS](reindex_inj (mulgI (tperm x y))); congr (_ / _).
by apply: eq_bigl => pi; rewrite !all_map; apply: eq_all => t; rewrite /= inE relabel_swap.
Qed.

(* Swap the channels of B into the core, one at a time. *)
Lemma misses_alike T B : B \subset U -> #|B| = m -> misses T B = misses T (core c).
Proof.
have [k] := ubnP #|B :\: core c|; elim: k B => // k IH B few B_U size.
have [sub|/subsetPn[x Bx out]] := boolP (B \subset core c).
  by congr misses; apply/eqP; rewrite eqEcard sub size leqnn.
have /subsetPn[y common new] : ~~ (core c \subset B).
  by apply: contra out => sub; rewrite (subset_cardP (esym size) sub).
have [Ux Uy] := (subsetP B_U x Bx, subsetP (core_sub_union valid) y common).
rewrite -(misses_swap T B Ux Uy); apply: IH; last by rewrite (card_preimset _ perm_inj).
  move: few; rewrite (cardsD1 x) inE Bx out ltnS; apply: leq_ltn_trans.
  apply/subset_leq_card/subsetP=> z; rewrite !inE.
  by case: tpermP => [->|->|/eqP-> _]; rewrite ?common ?(negPf new) ?andbF.
by apply/subsetP=> z /[!inE] /(subsetP B_U); rewrite mem_swap ?Ux.
Qed.

Lemma late_by_count T :
  late_if_placed alg c T = Mean (fun pi => 'C(u - #|chosen pi T|, m)%:R) / 'C(u, m)%:R.
Proof.
have m_u := subset_leq_card (core_sub_union valid).
apply: (canRL (mulfK _)); first by rewrite pnatr_eq0 -lt0n bin_gt0.
rewrite late_misses -cards_draws mulr_natr -sumr_const.
rewrite (eq_bigr (misses T)) => [|B /[!inE] /andP[B_U /eqP size]]; last exact/esym/misses_alike.
under eq_bigr do rewrite /misses Pr_Mean.
rewrite -Mean_sum; apply: eq_Mean => pi; rewrite -natr_sum; congr _%:R.
rewrite -(cardsE (mem (chosen pi T))) -(setIidPr (chosen_sub pi T)) -cardsD -cards_draws.
rewrite -[RHS]sum1dep_card big_mkcond [RHS]big_mkcond; apply: eq_bigr => B _.
rewrite inE subsetD andbAC disjoint_sym (eq_disjoint (in_set _)) disjoint_has -all_predC.
by case: (_ && _).
Qed.

Lemma late_at_least T : 'C(u - T, m)%:R / 'C(u, m)%:R <= late_if_placed alg c T.
Proof.
rewrite late_by_count ler_wpmul2r ?invr_ge0 ?ler0n // -[X in X <= _](Mean_const n).
apply: Mean_le => pi; rewrite ler_nat leq_bin2l // leq_sub2l //.
by rewrite (leq_trans (card_size _)) // size_map size_iota.
Qed.

Hypothesis core0 : core c != set0.

Let sizes : (0 < m <= u)%N.
Proof. by rewrite card_gt0 core0 subset_leq_card ?core_sub_union. Qed.

Lemma at_least_limit T : (u - m < T)%N -> u.+1%:R / m.+1%:R <= \sum_(t < T) late_if_placed alg c t.
Proof. by move/(sum_best sizes)<-; apply: ler_sum => t _; apply: late_at_least. Qed.

Lemma exactly_limit T : (forall pi, U \subset chosen pi u) -> (u - m < T)%N ->
  \sum_(t < T) late_if_placed alg c t = u.+1%:R / m.+1%:R.
Proof.
move=> covers /(sum_best sizes)<-; apply: eq_bigr => -[t _] _ /=.
rewrite late_by_count -[X in _ = X / _](Mean_const n); congr (_ / _); apply: eq_Mean => pi.
congr 'C(_, _)%:R; have all := subset_leq_card (covers pi).
have [early|/ltnW late] := leqP t u.
  have : uniq (chosen pi u) by apply/card_uniqP/eqP; rewrite eqn_leq card_size size_map size_iota.
  rewrite -{1}(subnKC early) {1}/chosen iotaD map_cat cat_uniq => /andP[/card_uniqP-> _].
  by rewrite size_map size_iota.
rewrite (eqP late); apply/eqP; rewrite subn_eq0 (leq_trans all) //.
apply/subset_leq_card/subsetP=> x listed.
by rewrite -(subnKC late) /chosen iotaD map_cat mem_cat listed.
Qed.

End Limit.

(* When the union is all the channels, the powers of one cycle never repeat one. *)
Lemma one_cycle_at_limit n K (c : 'I_K -> {set channel n}) (cycle : {perm channel n}) T :
  scenario c -> core c != set0 -> one_cycle cycle -> union c = setT ->
  (#|union c| - #|core c| < T)%N ->
  \sum_(t < T) late_if_placed (fun t => min_under (cycle ^+ t)) c t
  = #|union c|.+1%:R / #|core c|.+1%:R.
Proof.
move=> valid core0 cyc full; apply: exactly_limit => // [t|pi]; first exact: min_under_consistent.
apply/subsetP=> x /(imset_f pi)/(coverage cyc 1)[t range on]; apply/mapP; exists t.
  by rewrite mem_iota full cardsT card_ord.
by rewrite /relabel on permK.
Qed.
