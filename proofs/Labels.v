(* The core and the union as lists of binary labels, for the checkers of the
   algorithms that depend on the number of channels.

   Glossary:
          counting a k == the binary numbers a, ..., a + k - 1
              labels A == the labels of the set A, ascending
   core_labels, union_labels == the same lists, computed from the ranges      *)
From Coq Require Import BinNat.
From mathcomp Require Import all_ssreflect zify.
From Hopcheck Require Import Definitions Written Regions.
Set Implicit Arguments.
Unset Strict Implicit.

Definition counting := traject N.succ.

Lemma countingE a k : counting (N.of_nat a) k = map N.of_nat (iota a k).
Proof. by elim: k a => //= k IH a; rewrite -IH; congr (_ :: counting _ _); lia. Qed.

Definition labels n (A : {set channel n}) := [seq N.of_nat (label x) | x <- enum A].

Lemma size_labels n (A : {set channel n}) : size (labels A) = #|A|.
Proof. by rewrite size_map cardE. Qed.

Section Labels.
Variables (channels : N) (sets : seq (seq range)).
Local Notation n := channels.-1.
Local Notation c := (users channels sets).

Definition labels_where (p : pred (seq bool)) :=
  [seq x <- counting 1 n.+1
  | p [seq has (fun r : range => N.leb r.1 x && N.leb x r.2) s | s <- sets]].

Definition core_labels := labels_where (all id).
Definition union_labels := labels_where (has id).

Lemma labels_whereE (p : pred (seq bool)) (A : {set channel n}) :
  (forall x, (x \in A) = p (profile sets (label x))) -> labels_where p = labels A.
Proof.
move=> same; rewrite /labels_where (countingE 1) (iotaDl 1 0) -val_enum_ord.
rewrite -(map_comp (addn 1)) -map_comp.
rewrite filter_map [in LHS]enumT; congr map; apply: eq_filter => x; rewrite [RHS]same.
by congr p; apply: eq_map => s; apply: eq_has => r; rewrite /comp /label -[val x]/(x : nat); lia.
Qed.

Lemma core_labelsE : core_labels = labels (core c).
Proof. exact/labels_whereE/mem_core. Qed.

Lemma union_labelsE : union_labels = labels (union c).
Proof. exact/labels_whereE/mem_union. Qed.

End Labels.
