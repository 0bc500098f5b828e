(* The checker for generic under LSH2: the closed form, in binary numbers.

   Glossary:
      binomials k count == C(k, k), C(k + 1, k), ..., each from the one before
                   u, m == the sizes of the union and of the core             *)
From Coq Require Import QArith.
From mathcomp Require Import all_ssreflect ssralg ssrnum rat zify.
From Hopcheck Require Import Definitions Written Consistency Lsh2Mean Binary Regions Labels.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory Num.Theory.
Close Scope Q_scope.

Definition binomials k count :=
  let next below i := N.div (N.mul (N.add (N.of_nat k) i) below) i in
  1%num :: scanl next 1%num (counting 1 count).

Lemma binomialsE k count : binomials k count = [seq N.of_nat 'C(k + i, k) | i <- iota 0 count.+1].
Proof.
rewrite /binomials (countingE 1) (_ : 1%num = N.of_nat 'C(k + 0, k)); last by rewrite addn0 binn.
congr cons; elim: count 0 => // count IH i; cbn [iota map scanl]; rewrite -[X in _ = _ :: X]IH.
set next := N.div _ _; suff -> : next = N.of_nat 'C(k + i.+1, k) by [].
apply/esym/N.div_unique_exact; first by lia.
by have := mul_bin_down (k + i.+1) k; rewrite addKn addnS succnK; lia.
Qed.

(* The sum is not reduced on the way, since a gcd costs far more than the longer numbers. *)
Definition lsh2_sum (channels m u : nat) :=
  let free := channels - u in
  let ways := zip (binomials m.-1 free) (rev (binomials (u - m).-1 free)) in
  let term '(a, b, g) := Qdiv (whole (N.mul a b)) (whole (N.succ g)) in
  let terms := map term (zip ways (counting (N.of_nat m) free.+1)) in
  Qmult (foldr Qplus (whole 0) terms)
        (over (whole (N.of_nat channels.+1)) (whole (last 0%num (binomials u.-1 free)))).

Definition run_lsh2 (channels : N) sets :=
  if ready channels sets (pieces channels sets) then
    let m := size (core_labels channels sets) in
    let u := size (union_labels channels sets) in
    Some (if m == u then whole 1 else lsh2_sum channels.-1.+1 m u)
  else None.

Local Open Scope ring_scope.

Lemma ratQ_sum terms : ratQ (foldr Qplus (whole 0) terms) = \sum_(q <- terms) ratQ q.
Proof.
elim: terms => [|q terms IH]; first by rewrite big_nil ratQ_whole.
by rewrite big_cons -IH -ratQ_plus ratQ_red.
Qed.

Lemma rev_iota k : rev (iota 0 k.+1) = [seq (k - i)%N | i <- iota 0 k.+1].
Proof.
apply: (@eq_from_nth _ 0%N) => [|i]; rewrite size_rev ?size_map // size_iota => small.
by rewrite nth_rev ?(nth_map 0%N) ?size_iota // !nth_iota //; lia.
Qed.

Lemma ratQ_lsh2_sum n m u : (0 < m < u)%N -> (u <= n.+1)%N ->
  ratQ (lsh2_sum n.+1 m u)
  = \sum_(m <= g < n.+1 - (u - m) + 1) lsh2_law n m u g * (n.+2%:R / g.+1%:R).
Proof.
move=> m_u u_N; rewrite /lsh2_sum; cbv zeta.
rewrite -ratQ_red ratQ_times ratQ_over ratQ_sum !ratQ_whole !binomialsE countingE.
rewrite -nth_last size_map size_iota (nth_map 0%N) ?size_iota // nth_iota //.
have from_m k : iota m k = map (addn m) (iota 0 k) by rewrite -iotaDl addn0.
rewrite -map_rev rev_iota from_m -!map_comp !zip_map !big_map mulr_suml.
rewrite [RHS](big_addn 0 _ m) (_ : n.+1 - (u - m) + 1 - m = (n.+1 - u).+1)%N; last by lia.
have back k : N.of_nat k = k :> nat by lia.
apply: eq_big_seq => i /[!mem_iota] small.
rewrite /comp -ratQ_red ratQ_over !ratQ_whole nat_of_mul_bin !back.
rewrite mulrACA [RHS]mulrACA [X in _ * X = _]mulrC.
by congr (('C(_, _) * 'C(_, _))%:R * _ * ('C(_, _)%:R^-1 * _%:R^-1)); lia.
Qed.

Lemma lsh2_checked channels sets p q :
  confirms (run_lsh2 channels sets) p q -> lsh2_ettr (users channels sets) = p // q.
Proof.
apply: confirmed => e; rewrite /run_lsh2; case: ifP => // /readyP[some core0] /Some_inj<-.
have valid := core_scenario some core0.
rewrite core_labelsE union_labelsE !size_labels /lsh2_ettr lsh2_mean //.
case: ifP => [_|differ]; first by rewrite ratQ_whole.
rewrite ratQ_lsh2_sum //; last by rewrite -[leqRHS]card_ord max_card.
by rewrite card_gt0 core0 ltn_neqAle differ subset_leq_card ?core_sub_union.
Qed.
