(* Consistent functions and permutations correspond one to one.

   Glossary:
     beats phi x y == phi prefers x to y, and the two differ
        rank phi x == how many channels beat x; this is the permutation
          table pi == min_under pi as a finite table, ord0 on the empty set  *)
From mathcomp Require Import all_ssreflect fingroup perm.
From Hopcheck Require Import Definitions Consistency.
Set Implicit Arguments.
Unset Strict Implicit.

Section Representation.
Variable n : nat.
Implicit Types (pi : {perm channel n}) (c : {set channel n}) (x y : channel n).

Definition beats (phi : {set channel n} -> channel n) x y :=
  (x != y) && (phi [set x; y] == x).

Definition rank phi y := #|[set x | beats phi x y]|.

Section Rank.
Variable phi : {set channel n} -> channel n.
Hypothesis con : consistent phi.

Lemma choice_beats c y : y \in c -> phi c != y -> beats phi (phi c) y.
Proof.
move=> cy neq; rewrite /beats neq -(con.2 _ c) ?set21 //=.
by rewrite subUset !sub1set cy con.1 // (in_neq0 cy).
Qed.

Lemma beats_asym x y : beats phi x y -> ~~ beats phi y x.
Proof. by rewrite /beats setUC => /andP[/negPf xy /eqP->]; rewrite xy andbF. Qed.

(* The choice from all three can only be x. *)
Lemma beats_trans x y z : beats phi x y -> beats phi y z -> beats phi x z.
Proof.
move=> xy yz; pose c := [set x; y; z].
have [cx cy cz] : [/\ x \in c, y \in c & z \in c] by rewrite !inE !eqxx !orbT.
have unbeaten u : u \in c -> ~~ beats phi u (phi c).
  move=> cu; case: (eqVneq (phi c) u) => [->|]; first by rewrite /beats eqxx.
  by move/(choice_beats cu)/beats_asym.
have := con.1 c (in_neq0 cx); rewrite !inE -orbA => /or3P[] /eqP E.
- rewrite -E choice_beats //; apply: contraNneq (unbeaten y cy) => -> //.
- by have := unbeaten x cx; rewrite E xy.
- by have := unbeaten y cy; rewrite E yz.
Qed.

Lemma rank_lt x y : beats phi x y -> rank phi x < rank phi y.
Proof.
move=> xy; apply/proper_card/properP; split.
  by apply/subsetP=> z; rewrite !inE => /beats_trans; apply.
by exists x; rewrite inE // /beats eqxx.
Qed.

Lemma rank_bound x : rank phi x < n.+1.
Proof.
rewrite -[ltnRHS]card_ord -cardsT proper_card // properT.
by apply/eqP=> /setP/(_ x); rewrite !inE /beats eqxx.
Qed.

Lemma rank_inj : injective (fun x => Ordinal (rank_bound x)).
Proof.
move=> x y [] same; apply/eqP/negPn/negP=> xy.
have /set2P[E|E] := con.1 _ (in_neq0 (set21 x y)).
  by have := @rank_lt x y; rewrite /beats xy E eqxx same ltnn => /(_ isT).
have := @rank_lt y x.
by rewrite /beats eq_sym xy setUC E eqxx same ltnn => /(_ isT).
Qed.

Lemma min_under_rank c : c != set0 -> phi c = min_under (perm rank_inj) c.
Proof.
move=> c0; apply/esym/min_under_eq=> [|y cy]; first exact: con.1.
rewrite !permE /=; case: (eqVneq (phi c) y) => [-> //|].
by move/(choice_beats cy)/rank_lt/ltnW.
Qed.

End Rank.

Lemma beats_min_under pi x y : beats (min_under pi) x y = (pi x < pi y).
Proof.
rewrite /beats ltn_neqAle val_eqE (inj_eq perm_inj); congr (_ && _).
apply/eqP/idP=> [<-|le]; first by rewrite min_underP ?set22.
by apply: min_under_eq (set21 _ _) _ => z /set2P[]->.
Qed.

Lemma rank_min_under pi y : rank (min_under pi) y = pi y.
Proof.
rewrite /rank -sum1dep_card (eq_bigl _ _ (beats_min_under pi ^~ y)).
rewrite -(reindex_inj (P := fun x : channel n => x < pi y) (F := fun=> 1) perm_inj).
by rewrite (big_ord_narrow (ltnW (ltn_ord _))) sum1_card card_ord.
Qed.

Lemma min_under_inj pi pi' :
  (forall c, c != set0 -> min_under pi c = min_under pi' c) -> pi = pi'.
Proof.
move=> same; apply/permP=> y; apply: ord_inj; rewrite -!rank_min_under.
by apply: eq_card => x; rewrite !inE /beats same // (in_neq0 (set21 x y)).
Qed.

Lemma represent phi : consistent phi ->
  exists! pi, forall c, c != set0 -> phi c = min_under pi c.
Proof.
move=> con; exists (perm (rank_inj con)); split; first exact: min_under_rank.
by move=> pi same; apply: min_under_inj => c c0; rewrite -min_under_rank ?same.
Qed.

Definition table pi := [ffun c => if c == set0 then ord0 else min_under pi c].

Lemma tableE pi c : c != set0 -> table pi c = min_under pi c.
Proof. by rewrite ffunE => /negPf->. Qed.

Lemma table_consistent pi : consistent (table pi).
Proof.
split=> [c c0|c' c'' sub mem]; first by rewrite tableE ?min_under_in.
have c'0 := in_neq0 mem; move: mem; rewrite !tableE ?(subset_neq0 sub) //.
exact: (min_under_consistent pi).2.
Qed.

Lemma count_consistent :
  exists2 F : {set {ffun {set channel n} -> channel n}},
    forall phi, phi \in F <-> consistent phi /\ phi set0 = ord0
  & #|F| = n.+1`!.
Proof.
exists [set table pi | pi : {perm channel n}] => [phi|].
  split=> [/imsetP[pi _ ->]|[/represent[pi [same _]] empty]].
    by split; [exact: table_consistent | rewrite ffunE eqxx].
  apply/imsetP; exists pi => //; apply/ffunP=> c; rewrite ffunE.
  by case: eqVneq => [->|/same].
rewrite card_imset ?card_Sn // => pi pi' same.
by apply: min_under_inj => c c0; rewrite -!tableE ?same.
Qed.

End Representation.
