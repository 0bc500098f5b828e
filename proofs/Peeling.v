(* The law of a slot, for any number of users, by peeling off one group.

   Glossary:
     holders A x == the users of A who have the channel x
     groups_peel == the holders of the union's choice are one group, and the
                    others group among themselves                             *)
From mathcomp Require Import all_ssreflect fingroup perm ssralg ssrnum rat.
From Hopcheck Require Import Definitions Consistency Probability Independence.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.
Local Open Scope ring_scope.

Section Groups.
Variables (n K : nat) (hop : 'I_K -> channel n).
Implicit Types A B : {set 'I_K}.

Lemma eq_groups A hop' : {in A, hop =1 hop'} -> groups A hop = groups A hop'.
Proof.
move=> same; apply: eq_in_imset => k Ak; apply/setP=> j; rewrite !inE.
by apply: andb_id2l => Aj; rewrite !same.
Qed.

Lemma group_witness A B : B \in groups A hop -> exists2 k, k \in A & k \in B.
Proof. by case/imsetP=> k Ak ->; exists k; rewrite // inE Ak /=. Qed.

Lemma groups_split A x (B := [set k in A | hop k == x]) : B != set0 ->
  groups A hop = B |: groups (A :\: B) hop.
Proof.
case/set0Pn=> k0 /setIdP[Ak0 /eqP on0].
have rest k : hop k != x ->
    [set j in A :\: B | hop j == hop k] = [set j in A | hop j == hop k].
  move=> /negPf off; apply/setP=> j; rewrite !inE.
  by case: (eqVneq (hop j) (hop k)) => [->|]; rewrite ?off !andbF.
apply/setP=> C; apply/imsetP/setU1P=> [[k Ak ->]|[->|/imsetP[k]]].
- have [->|off] := eqVneq (hop k) x; [by left | right].
  by apply/imsetP; exists k; rewrite ?rest // !inE Ak off.
- by exists k0; rewrite ?on0.
by case/setDP=> Ak; rewrite inE Ak => /rest-> ->; exists k.
Qed.

End Groups.

Section Peeling.
Variables (n K : nat) (c : 'I_K -> {set channel n}).
Hypothesis nonempty : forall k, c k != set0.
Implicit Types (A B : {set 'I_K}) (G : {set {set 'I_K}}) (pi : {perm channel n}).

Definition holders A x := [set k in A | x \in c k].

Lemma holders_neq0 A x : x \in union_of c A -> holders A x != set0.
Proof. by case/bigcupP=> k Ak cx; apply/set0Pn; exists k; rewrite inE Ak. Qed.

Lemma holders_shrink A x : x \in union_of c A -> (#|A :\: holders A x| < #|A|)%N.
Proof.
case/bigcupP=> k Ak cx; apply/proper_card/properP; split; first exact: subsetDl.
by exists k; rewrite // !inE Ak cx.
Qed.

Lemma union_of_neq0 A : A != set0 -> union_of c A != set0.
Proof. by case/set0Pn=> k Ak; apply: subset_neq0 (nonempty k); apply: bigcup_sup. Qed.

Lemma groups_peel phi A G (B := holders A (phi (union_of c A))) :
  consistent phi -> A != set0 ->
  (groups A (fun k => phi (c k)) == G)
  = (B \in G) && (groups (A :\: B) (fun k => phi (c k)) == G :\ B).
Proof.
move=> con /union_of_neq0/con.1/holders_neq0; rewrite -/B.
have on : B = [set k in A | phi (c k) == phi (union_of c A)].
  apply/setP=> k; rewrite !inE; apply: andb_id2l => Ak.
  by rewrite on_choice //; apply: bigcup_sup.
rewrite {1}on => /groups_split->; rewrite -on.
apply/eqP/andP=> [<-|[BG /eqP->]]; last exact: setD1K.
by rewrite setU11 setU1K //; apply/negP=> /group_witness[k /setDP[_ /negPf->]].
Qed.

Lemma law_step A G : A != set0 ->
  law c A G = \sum_(B in G) #|region c A B|%:R / #|union_of c A|%:R
                            * law c (A :\: B) (G :\ B).
Proof.
move=> A0; have split pi := groups_peel G (min_under_consistent pi) A0.
rewrite {1}/law (eq_Pr split) {split}.
rewrite (@Pr_cases _ _ (fun pi => holders A (min_under pi (union_of c A))) G); last first.
  by move=> pi /andP[].
apply: eq_bigr => B GB.
pose E (phi : _ -> channel n) := groups (A :\: B) (fun k => phi (c k)) == G :\ B.
rewrite -(@first_independent _ _ (union_of c (A :\: B)) _ E).
- apply: eq_Pr => pi; rewrite inE min_under_in ?union_of_neq0 // -/(holders _ _).
  by case: (eqVneq (holders _ _) B) => [->|]; rewrite ?GB ?andbT ?andbF.
- by apply/bigcupsP=> k /setDP[Ak _]; apply: bigcup_sup.
- by apply/subsetP=> x /setIdP[].
- apply/pred0P=> x /=; apply/andP=> -[/bigcupP[k /setDP[Ak out] cx] /setIdP[_ /eqP EB]].
  by rewrite -EB inE Ak cx in out.
move=> phi phi' same; congr (_ == _); apply: eq_groups => k Ak.
by apply: same => //; apply: bigcup_sup.
Qed.

(* The same sum, one channel at a time. *)
Lemma law_step_channels A G : A != set0 ->
  law c A G = (\sum_(x in union_of c A | holders A x \in G)
                 law c (A :\: holders A x) (G :\ holders A x)) / #|union_of c A|%:R.
Proof.
move/law_step->; rewrite (partition_big (holders A) (mem G)) => [|x /andP[] //].
rewrite mulr_suml; apply: eq_bigr => B GB; rewrite mulrAC mulr_natl -sumr_const.
congr (_ / _); apply: eq_big => [x|x /setIdP[_ /eqP<-] //].
by rewrite inE -/(holders A x); case: eqP => [->|]; rewrite /= ?GB ?andbT ?andbF.
Qed.

Lemma law_nobody G : law c set0 G = (G == set0)%:R.
Proof. by rewrite -(Pr_const n); apply: eq_Pr => pi; rewrite /groups imset0 eq_sym. Qed.

Lemma law_peel r A G : (#|A| <= r)%N -> law c A G = peel c r A G.
Proof.
elim: r A G => [|r IH] A G /=.
  by rewrite leqn0 cards_eq0 => /eqP->; rewrite eqxx law_nobody.
case: eqVneq => [-> _|/law_step-> small]; first exact: law_nobody.
apply: eq_bigr => B _.
have [->|[x /setIdP[Ux /eqP<-]]] := set_0Vmem (region c A B).
  by rewrite cards0 !mul0r.
by rewrite IH // -ltnS (leq_trans (holders_shrink Ux)).
Qed.

Lemma law_peel_all A G : law c A G = peel c K A G.
Proof. by rewrite (@law_peel K) // -[leqRHS]card_ord max_card. Qed.

End Peeling.
