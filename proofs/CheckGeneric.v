(* The checker for generic: the size of the union over the size of the core.  *)
From Coq Require Import BinNat.
From mathcomp Require Import all_ssreflect ssralg rat.
From Hopcheck Require Import Definitions Written Consistency Generic Binary Regions.
Set Implicit Arguments.
Unset Strict Implicit.
Import GRing.Theory.

Definition run_generic channels sets :=
  let venn := pieces channels sets in
  if ready channels sets venn then Some (over (size_where venn (has id)) (size_where venn (all id)))
  else None.

Lemma generic_checked channels sets p q :
  confirms (run_generic channels sets) p q -> ettr_is generic (users channels sets) (p // q).
Proof.
apply: confirmed => e; rewrite /run_generic; case: ifP => // /readyP[some core0] [<-].
rewrite ratQ_over (size_whereE (@mem_core _ _)) (size_whereE (@mem_union _ _)) -invf_div -div1r.
exact: inverse_jaccard (core_scenario some core0) core0.
Qed.
