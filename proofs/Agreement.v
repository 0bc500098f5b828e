(* The executable versions compute what the definitions say.

   Glossary:
     encode_filter, encode_has, ... == list operations on encoded sets
                    leastP == least finds a member of least key               *)
From Coq Require Import NArith.
From mathcomp Require Import all_ssreflect fingroup perm ssralg rat.
From Hopcheck Require Import Definitions Consistency Modulo Peeling Executable.
Set Implicit Arguments.
Unset Strict Implicit.

Section Encode.
Variable m : nat.
Implicit Types A B : {set 'I_m}.

Lemma mem_encode A x : (label x \in encode A) = (x \in A).
Proof. by rewrite (mem_map (@label_inj m)) mem_enum. Qed.

Lemma encode_inj : injective (@encode m).
Proof. by move=> A B same; apply/setP=> x; rewrite -!mem_encode same. Qed.

Lemma size_encode A : size (encode A) = #|A|.
Proof. by rewrite size_map cardE. Qed.

Lemma encode_nil A : nilp (encode A) = (A == set0).
Proof. by rewrite /nilp size_encode cards_eq0. Qed.

Lemma encode_all : encode [set: 'I_m] = iota 1 m.
Proof.
rewrite /encode enum_setT -enumT (iotaDl 1 0) -val_enum_ord -[RHS]map_comp.
exact: eq_map.
Qed.

Lemma encode_filter (p : pred nat) A B :
  (forall x, (x \in B) = (x \in A) && p (label x)) ->
  filter p (encode A) = encode B.
Proof.
move=> same; rewrite filter_map /enum_mem -filter_predI; congr map.
by apply: eq_filter => x; rewrite /= same andbC.
Qed.

Lemma encode_has (p : pred nat) A : has p (encode A) = [exists x in A, p (label x)].
Proof.
rewrite has_map; apply/hasP/exists_inP=> -[x Ax px];
  by exists x; rewrite ?mem_enum in Ax *.
Qed.

Lemma leastP (key : 'I_m -> nat) A : A != set0 ->
  exists2 x, least [seq (label x, key x) | x <- enum A] = label x
           & x \in A /\ forall y, y \in A -> key x <= key y.
Proof.
case/set0Pn=> x0; rewrite /least sort_map; set le := relpre _ _.
have := sort_sorted (fun x y => leq_total (key x) (key y) : le x y || le y x) (enum A).
have : sort le (enum A) =i A by move=> x; rewrite mem_sort mem_enum.
case: (sort _ _) => [<- //|x s mem /= path _]; exists x => //.
split=> [|y]; first by rewrite -mem mem_head.
rewrite -mem => /predU1P[-> //|]; move: y; apply/allP.
by apply: order_path_min path => y u v; apply: leq_trans.
Qed.

End Encode.

Lemma run_min_agrees n (pi : {perm channel n}) c : c != set0 ->
  run_min (images pi) (encode c) = label (min_under pi c).
Proof.
case/(leastP (fun x => label (pi x))) => x picked [cx le].
rewrite (min_under_eq cx le) -picked /run_min -map_comp; congr least.
by apply: eq_map => y /=; rewrite (nth_map ord0) ?size_enum_ord // nth_ord_enum.
Qed.

Lemma tickE P g v : tick P.+1 g v = g * v %% P.+1.
Proof.
rewrite /tick -Nat2N.inj_mul -Nat2N.inj_mod Nat2N.id multE.
apply/esym/(PeanoNat.Nat.mod_unique _ _ (g * v %/ P.+1)); first exact/ltP/ltn_pmod.
by rewrite multE plusE (mulnC P.+1) -divn_eq.
Qed.

Lemma is_rootP n g : is_root n.+2 g -> primitive_root n g.
Proof.
move/allP=> onto y range; have /onto/trajectP[t small ->] : y \in iota 1 n.+1.
  by rewrite mem_iota.
exists t.+1 => //; elim: t {small} => [|t IH]; first by rewrite /= tickE muln1.
by rewrite iterS -IH tickE modnMmr expnS.
Qed.

Lemma run_modulo_agrees n g (c : {set channel n}) : primitive_root n g -> c != set0 ->
  run_modulo n.+2 g (encode c) = [seq label (modulo g t c) | t <- iota 1 n.+1].
Proof.
move=> /root_perm[pi mul] c0; pose clocks t := [seq (label x, clock g t x) | x <- enum c].
suff run k t :
    run_clocks n.+2 g k (clocks t) = [seq label (modulo g t c) | t <- iota t.+1 k].
  by rewrite -run /run_modulo -map_comp.
elim: k t => //= k IH t; rewrite -IH.
have -> : [seq (p.1, tick n.+2 g p.2) | p <- clocks t] = clocks t.+1.
  by rewrite -map_comp; apply: eq_map => x; rewrite /= tickE.
have [x -> [cx le]] := leastP (clock g t.+1) c0.
rewrite /modulo (argmin_eq _ cx le) //.
by move=> y z; rewrite !(clock_label _ _ mul) => /label_inj/perm_inj.
Qed.

Section Law.
Variables (n K : nat) (c : 'I_K -> {set channel n}).
Hypothesis nonempty : forall k, c k != set0.
Let sets := [seq encode (c k) | k <- enum 'I_K].
Implicit Types (A : {set 'I_K}) (x : channel n) (G : seq {set 'I_K}).

Lemma holdsE x k : holds sets (label x) (label k) = (x \in c k).
Proof. by rewrite /holds /= (nth_map k) ?size_enum_ord // nth_ord_enum mem_encode. Qed.

Lemma run_holders A x : filter (holds sets (label x)) (encode A) = encode (holders c A x).
Proof. by apply: encode_filter => k; rewrite inE holdsE. Qed.

Lemma run_others A x :
  [seq k <- encode A | ~~ holds sets (label x) k] = encode (A :\: holders c A x).
Proof.
by apply: encode_filter => k; rewrite !inE holdsE; case: (k \in A); rewrite ?andbT.
Qed.

Lemma run_union A :
  [seq x <- iota 1 n.+1 | has (holds sets x) (encode A)] = encode (union_of c A).
Proof.
rewrite -encode_all; apply: encode_filter => x; rewrite inE encode_has.
by apply/bigcupP/exists_inP=> -[k Ak cx]; exists k; rewrite ?holdsE in cx *.
Qed.

Lemma run_peel_agrees r A G : #|A| <= r ->
  run_peel n.+1 sets r (encode A) (map (@encode K) G) = law c A [set B in G].
Proof.
have nobody G' : (nilp (map (@encode K) G'))%:R%R = law c set0 [set B in G'].
  rewrite law_nobody; case: G' => [|B G']; last first.
    by rewrite (negPf (@in_neq0 _ _ B _)) // inE mem_head.
  by rewrite (_ : [set B in [::]] = set0) ?eqxx.
elim: r A G => [|r IH] A G; cbn [run_peel]; rewrite encode_nil.
  by rewrite leqn0 cards_eq0 => /eqP->; rewrite eqxx.
case: eqVneq => [-> //|/(law_step_channels nonempty)-> small].
rewrite run_union size_encode /total foldrE big_map big_filter big_map big_enum_cond.
congr (_ / _)%R; apply: eq_big => [x|x /andP[Ux _]].
  by rewrite run_holders (mem_map (@encode_inj K)) inE.
rewrite run_holders run_others filter_map IH; last first.
  by rewrite -ltnS (leq_trans (holders_shrink Ux)).
by congr law; apply/setP=> B; rewrite !inE mem_filter /= (inj_eq (@encode_inj K)).
Qed.

Lemma run_law_agrees G :
  run_law n.+1 sets (map (@encode K) G) = law c setT [set B in G].
Proof.
rewrite /run_law size_map size_enum_ord -encode_all run_peel_agrees //.
by rewrite cardsT card_ord.
Qed.

End Law.
