(* The modulo algorithm is the Pi-algorithm of a one-cycle permutation.

   Glossary:
               P == N + 1, the modulus
     clock_power == the virtual clock of x in slot t is g^t x mod P
     clock_label == ... and also the label of pi^t x                          *)
From mathcomp Require Import all_ssreflect fingroup perm.
From Hopcheck Require Import Definitions Consistency Cycles.
Set Implicit Arguments.
Unset Strict Implicit.

Section Modulo.
Variables n g : nat.
Local Notation P := n.+2.
Implicit Types (pi : {perm channel n}) (x : channel n).

Lemma label_range x : 0 < label x < P. Proof. exact: ltn_ord x. Qed.

Lemma label_mod x : label x %% P = label x.
Proof. exact/modn_small/(ltn_ord x). Qed.

Lemma clock_power t x : clock g t x = g ^ t * label x %% P.
Proof.
elim: t => [|t IH]; first by rewrite mul1n label_mod.
by rewrite /clock iterS -/(clock g t x) IH modnMmr mulnA expnS.
Qed.

Lemma clock_label pi t x : multiplies_by g pi -> clock g t x = label ((pi ^+ t)%g x).
Proof. by move=> mul; rewrite permX /clock; elim: t => //= t ->; rewrite mul. Qed.

Lemma modulo_min_under pi t c : multiplies_by g pi -> c != set0 ->
  modulo g t c = min_under (pi ^+ t) c.
Proof.
move=> mul /(argminP (clock g t))[mem least]; apply/esym/min_under_eq=> // y /least.
by rewrite !(clock_label _ _ mul).
Qed.

Hypothesis root : primitive_root n g.

Lemma root_inverse : exists e, g ^ e * g = 1 %[mod P].
Proof. by have [[|e] // _ one] := @root 1 isT; exists e; rewrite -expnSr one. Qed.

Lemma root_perm : exists pi, multiplies_by g pi.
Proof.
have [e inv] := root_inverse.
have undo x : g ^ e * (g * label x %% P) %% P = label x.
  by rewrite modnMmr mulnA -modnMml inv modnMml mul1n label_mod.
pose f x : channel n := inord (g * label x %% P).-1.
have mul x : label (f x) = g * label x %% P.
  have pos : 0 < g * label x %% P.
    by rewrite lt0n; apply: contra_eqN (undo x) => /eqP->; rewrite muln0 mod0n.
  by rewrite {1}/label inordK prednK // -ltnS ltn_pmod.
have inj : injective f.
  by move=> x y same; apply: label_inj; rewrite -undo -mul same mul undo.
by exists (perm inj) => x; rewrite permE.
Qed.

(* From g^a to g^b: e a steps undo g^a, then b steps remain. *)
Lemma root_one_cycle pi : multiplies_by g pi -> one_cycle pi.
Proof.
move=> mul x y; have [e inv] := root_inverse.
have [[a _ ga] [b _ gb]] := (root (label_range x), root (label_range y)).
exists (b + e * a); apply: label_inj; rewrite -clock_label // clock_power.
rewrite -ga modnMmr expnD expnM -mulnA -expnMn -modnMmr -modnXm inv.
by rewrite modnXm exp1n modnMmr muln1.
Qed.

Lemma root_cycle : exists2 pi : {perm channel n}, multiplies_by g pi & one_cycle pi.
Proof. by have [pi mul] := root_perm; exists pi; last exact: root_one_cycle. Qed.

Lemma root_mttr K (c : 'I_K -> {set channel n}) s : core c != set0 ->
  exists2 t, s < t <= s + (P - #|core c|) & meet (fun k => modulo g t (c k)).
Proof.
move=> core0; have [pi mul cyc] := root_cycle.
have [t range /meetP same] := mttr cyc s core0; exists t.
  by rewrite subSn -1?[(_ - _).+1]addn1 // -[leqRHS]card_ord max_card.
apply/meetP=> j k.
by rewrite !(modulo_min_under _ mul) ?(subset_neq0 (core_sub _ _) core0).
Qed.

End Modulo.
