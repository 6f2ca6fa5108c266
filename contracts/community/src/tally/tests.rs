use super::*;

const ACTIVE: u64 = 6;
const DORMANT: u64 = 2;

fn terms(quorum: Share, threshold: Share, stakes: Stakes) -> Terms {
    Terms {
        total_power: ACTIVE,
        dormant_power: DORMANT,
        quorum,
        threshold,
        parameters_threshold: Share::parse("2/3"),
        stakes,
        change_vote: false,
        close_early: true,
    }
}

fn all_terms() -> Vec<Terms> {
    let shares = |texts: &[&str]| texts.iter().map(|text| Share::parse(text).unwrap()).collect::<Vec<_>>();
    let mut all = Vec::new();
    for quorum in shares(&["1/100", "1/5", "1/2", "3/4", "1/1"]) {
        for threshold in shares(&["1/2", "2/3", "1/1"]) {
            all.extend([Stakes::Ordinary, Stakes::Irreversible].map(|stakes| terms(quorum, threshold, stakes)));
        }
    }
    all
}

/// Every way in which up to `power` can be cast.
fn tallies(power: u64) -> impl Iterator<Item = Tally> {
    (0..=power).flat_map(move |yes| {
        (0..=power - yes).flat_map(move |no| (0..=power - yes - no).map(move |abstain| Tally { yes, no, abstain }))
    })
}

fn cast(tally: Tally) -> u64 {
    tally.yes + tally.no + tally.abstain
}

fn sum(a: Tally, b: Tally) -> Tally {
    Tally { yes: a.yes + b.yes, no: a.no + b.no, abstain: a.abstain + b.abstain }
}

#[test]
fn a_no_never_helps() {
    for terms in all_terms() {
        for tally in tallies(ACTIVE - 1) {
            let opposed = Tally { no: tally.no + 1, ..tally };
            assert!(terms.objection(opposed).is_some() || terms.objection(tally).is_none(), "{terms:?} {tally:?}");
            assert!(!terms.is_broad(opposed) || terms.is_broad(tally));
        }
    }
}

#[test]
fn what_is_certain_stays_so_whoever_still_votes() {
    for terms in all_terms() {
        for tally in tallies(ACTIVE) {
            let Some((deciding, count)) = terms.certain(tally) else { continue };
            let passes = deciding.objection(count).is_none();
            for late in tallies(ACTIVE - cast(tally)) {
                for woken in tallies(DORMANT) {
                    let last = Terms { total_power: ACTIVE + cast(woken), ..terms };
                    let whole = sum(sum(tally, late), woken);
                    assert_eq!(last.objection(whole).is_none(), passes, "{terms:?} {tally:?} {whole:?}");
                    assert!(!(passes && deciding.is_broad(count)) || last.is_broad(whole));
                }
            }
        }
    }
}

#[test]
fn nothing_irreversible_passes_with_half_or_less() {
    for terms in all_terms().into_iter().filter(|terms| terms.stakes == Stakes::Irreversible) {
        assert!(tallies(ACTIVE).all(|tally| tally.yes > ACTIVE / 2 || terms.objection(tally).is_some()));
    }
}

#[test]
fn all_who_are_active_can_pass_anything() {
    assert!(all_terms().iter().all(|terms| terms.objection(Tally { yes: ACTIVE, ..Tally::default() }).is_none()));
}

#[test]
fn neither_a_tie_nor_abstentions_pass() {
    let terms = terms(Share::percent(1), Share::HALF, Stakes::Ordinary);
    assert_eq!(terms.objection(Tally { yes: 3, no: 3, abstain: 0 }), Some("too few voted yes"));
    assert_eq!(terms.objection(Tally { yes: 0, no: 0, abstain: 6 }), Some("too few voted yes"));
}

#[test]
fn without_early_closing_it_waits_for_everyone() {
    let terms = Terms { close_early: false, dormant_power: 0, ..terms(Share::HALF, Share::HALF, Stakes::Ordinary) };
    assert!(terms.certain(Tally { yes: 5, no: 0, abstain: 0 }).is_none());
    assert!(terms.certain(Tally { yes: 5, no: 1, abstain: 0 }).is_some());
}
