//! Ties the library to the Coq proofs.

use std::collections::BTreeMap;

use hopcheck::Algorithm;
use hopcheck::channel::{Permutation, Venn};
use hopcheck::claims::Claim;
use hopcheck::exact::{SlotMethod, slot_law};
use hopcheck::hop::Modulo;

use crate::sets;

fn vectors(kind: &str) -> Vec<Vec<&'static str>> {
    let lines = include_str!("../../proofs/vectors.txt").lines().map(|line| line.split(" | ").collect::<Vec<_>>());
    let found: Vec<_> = lines.filter(|fields| fields[0] == kind).collect();
    assert!(found.len() > 50, "too few {kind} vectors");
    found
}

fn numbers<T: std::str::FromStr<Err: std::fmt::Debug>>(list: &str) -> Vec<T> {
    list.split(',').map(|number| number.parse().unwrap()).collect()
}

#[test]
fn permutations_select_as_coq_does() {
    for fields in vectors("min") {
        let selected = Permutation::new(numbers(fields[1])).unwrap().select(&fields[2].parse().unwrap());
        assert_eq!(selected, Ok(fields[3].parse().unwrap()), "{fields:?}");
    }
}

#[test]
fn modulo_hops_as_coq_does() {
    for fields in vectors("modulo") {
        let period = fields[1].parse::<u64>().unwrap() - 1;
        let sequence =
            Modulo::new(period, fields[2].parse().ok()).unwrap().sequence(&fields[3].parse().unwrap()).unwrap();
        assert_eq!(Vec::from_iter(sequence.take(period as usize)), numbers::<u64>(fields[4]), "{fields:?}");
    }
}

#[test]
fn the_law_of_a_slot_is_that_of_coq() {
    let mut laws: BTreeMap<&str, BTreeMap<Vec<Vec<usize>>, _>> = BTreeMap::new();
    for fields in vectors("law") {
        laws.entry(fields[1])
            .or_default()
            .insert(fields[2].split(';').map(numbers).collect(), hopcheck::parse_rational(fields[3]).unwrap());
    }
    for (scenario, expected) in laws {
        let law = slot_law(&Venn::from_sets(&sets(scenario)).unwrap(), Algorithm::Pi, SlotMethod::Peel).unwrap();
        assert_eq!(
            BTreeMap::from_iter(law.into_iter().map(|outcome| (outcome.groups, outcome.probability))),
            expected,
            "{scenario}"
        );
    }
}

#[test]
fn every_theorem_that_a_claim_names_exists() {
    let statements = include_str!("../../proofs/Theorems.v").lines().filter_map(|line| line.strip_prefix("Theorem "));
    let proved: Vec<&str> = statements.filter_map(|rest| rest.split(' ').next()).collect();
    let named: Vec<&str> = Claim::all().iter().flat_map(|claim| claim.theorems).copied().collect();
    assert!(named.len() > 15 && named.iter().all(|name| proved.contains(name)), "{named:?}");
}
