(* Consistent functions, and the fictitious user who hops on the union.

   Glossary:
      argminP == argmin picks a member of least key
   min_underP == min_under pi picks the member of least image
   fictitious_on == all users are on x iff x is common and the union picks it *)
From mathcomp Require Import all_ssreflect fingroup perm.
From Hopcheck Require Import Definitions.
Set Implicit Arguments.
Unset Strict Implicit.

Lemma in_neq0 (T : finType) (A : {set T}) x : x \in A -> A != set0.
Proof. by move=> Ax; apply/set0Pn; exists x. Qed.

Lemma label_inj m : injective (@label m).
Proof. by move=> x y [] /val_inj. Qed.

Section Functions.
Variable n : nat.
Implicit Types (phi : {set channel n} -> channel n) (pi : {perm channel n}).
Implicit Types (c U : {set channel n}) (key : channel n -> nat).

Lemma argminP key c : c != set0 ->
  argmin key c \in c /\ forall y, y \in c -> key (argmin key c) <= key y.
Proof.
case/set0Pn=> x cx; rewrite /argmin /arg_min /extremum.
case: pickP => [z /andP[cz /forall_inP] //|none].
case: (arg_minnP key cx) => z cz least.
by case/andP: (none z); split=> //; apply/forall_inP.
Qed.

Lemma argmin_eq key c x : injective key ->
  x \in c -> (forall y, y \in c -> key x <= key y) -> argmin key c = x.
Proof.
move=> inj cx least; have [cm lem] := argminP key (in_neq0 cx).
by apply/inj/eqP; rewrite eqn_leq lem ?least.
Qed.

Lemma argmin_consistent key : injective key -> consistent (argmin key).
Proof.
move=> inj; split=> [c /(argminP key)[] //|c' c'' /subsetP sub mem].
have [_ least] := argminP key (in_neq0 (sub _ mem)).
by apply/esym/argmin_eq => // y /sub /least.
Qed.

Lemma mem_image_perm pi c x : (x \in pi @: c) = ((pi^-1)%g x \in c).
Proof. by rewrite -preim_permV inE. Qed.

Lemma relabel_selection pi phi : selection phi -> selection (relabel pi phi).
Proof. by move=> sel c c0; rewrite -mem_image_perm sel ?imset_eq0. Qed.

Lemma relabel_consistent pi phi : consistent phi -> consistent (relabel pi phi).
Proof.
case=> sel con; split=> [|c' c'' sub]; first exact: relabel_selection.
by rewrite -mem_image_perm /relabel => /(con _ _ (imsetS pi sub)) ->.
Qed.

Lemma min_under_consistent pi : consistent (min_under pi).
Proof. exact/relabel_consistent/argmin_consistent/label_inj. Qed.

Lemma min_under_in pi c : c != set0 -> min_under pi c \in c.
Proof. exact: (min_under_consistent pi).1. Qed.

Lemma min_underP pi c y : y \in c -> pi (min_under pi c) <= pi y.
Proof.
move=> /(imset_f pi) cy; rewrite permKV.
exact: (argminP (@label _) (in_neq0 cy)).2.
Qed.

Lemma min_under_eq pi c x :
  x \in c -> (forall y, y \in c -> pi x <= pi y) -> min_under pi c = x.
Proof.
move=> cx least; apply/(@perm_inj _ pi)/val_inj/eqP.
by rewrite eqn_leq min_underP // least // min_under_in // (in_neq0 cx).
Qed.

(* With x the choice from a larger set, a user is on x iff it has x. *)
Lemma on_choice phi c U : consistent phi -> c != set0 -> c \subset U ->
  (phi c == phi U) = (phi U \in c).
Proof.
case=> sel con c0 sub; apply/eqP/idP => [<-|/(con _ _ sub) //]; exact: sel.
Qed.

Lemma fictitious_pair phi c1 c2 : consistent phi -> c1 != set0 -> c2 != set0 ->
  (phi c1 == phi c2) = (phi (c1 :|: c2) \in c1 :&: c2).
Proof.
move=> con c10 c20; have := con.1 (c1 :|: c2); rewrite setU_eq0 (negPf c10).
rewrite !inE -!(on_choice con) ?subsetUl ?subsetUr //.
by case/(_ isT)/orP=> /eqP->; rewrite eqxx ?andbT // eq_sym.
Qed.

End Functions.

Section Users.
Variables (n K : nat) (c : 'I_K -> {set channel n}).
Implicit Type phi : {set channel n} -> channel n.

Lemma meetP (hop : 'I_K -> channel n) :
  reflect (forall j k, hop j = hop k) (meet hop).
Proof. exact: 'forall_'forall_eqP. Qed.

Lemma core_sub k : core c \subset c k. Proof. exact: bigcap_inf. Qed.
Lemma sub_union k : c k \subset union c. Proof. exact: bigcup_sup. Qed.

Lemma all_on_common phi (U : {set channel n}) :
  consistent phi -> (forall k, c k \subset U) ->
  phi U \in core c -> forall k, phi (c k) = phi U.
Proof. by case=> _ con sub /bigcapP mem k; apply/esym/con/mem. Qed.

Hypothesis valid : scenario c.

Lemma core_sub_union : core c \subset union c.
Proof. exact: subset_trans (core_sub (Ordinal valid.1)) (sub_union _). Qed.

Lemma union_neq0 : union c != set0.
Proof. exact: subset_neq0 (sub_union (Ordinal valid.1)) (valid.2 _). Qed.

Lemma fictitious_on phi x : consistent phi ->
  (forall k, phi (c k) = x) <-> phi (union c) = x /\ x \in core c.
Proof.
move=> con; split=> [on|[<-]]; last exact: all_on_common sub_union.
split; last by apply/bigcapP=> k _; rewrite -(on k) con.1 ?valid.2.
have /bigcupP[k _ mem] := con.1 _ union_neq0.
by rewrite (con.2 _ _ (sub_union k) mem).
Qed.

Lemma fictitious phi : consistent phi ->
  meet (fun k => phi (c k)) <-> phi (union c) \in core c.
Proof.
move=> con; split=> [/meetP same|mem].
  by have /(fictitious_on _ con)[->] := same^~ (Ordinal valid.1).
by apply/meetP=> j k; rewrite !(all_on_common con sub_union).
Qed.

End Users.

Lemma core_scenario n K (c : 'I_K -> {set channel n}) :
  0 < K -> core c != set0 -> scenario c.
Proof. by move=> K0 core0; split=> // k; apply: subset_neq0 (core_sub c k) core0. Qed.
