//! What members set by vote, and the bounds within which they may.

use cosmwasm_schema::cw_serde;
use fora_common::error::Result;
use fora_common::{require, text};

const MAX_PERIOD: u64 = 366 * 24 * 3600;
const MAX_RULES: usize = 30;
const MAX_SEED_HOSTS: usize = 10;

#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct Profile {
    pub name: String,
    /// The community's name in fediverse addresses.
    pub handle: String,
    pub summary: String,
}

#[cw_serde]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Parameters {
    /// In seconds.
    pub voting_period: u64,
    /// Seconds until an officer's decision changes who may vote.
    pub delay: u64,
    /// The percentage of all power that must vote, abstentions included.
    pub quorum: u8,
    pub thresholds: Thresholds,
    pub change_vote: bool,
    pub enrolment: Enrolment,
    pub admittors_decide: BodyRule,
    pub enforcers_decide: BodyRule,
    /// Whether ballots are checked against the registry, rather than against registered voting keys.
    pub verify_on_chain: bool,
    pub guest_replies: bool,
}

/// The percentage of yes among yes and no that each kind of action needs. A tie never passes.
#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct Thresholds {
    pub parameters: u8,
    pub rules: u8,
    pub elections: u8,
}

#[cw_serde]
#[derive(Copy)]
pub enum Enrolment {
    Admittors,
    Vote,
    Open,
}

/// How many officers of a body must agree.
#[cw_serde]
#[derive(Copy)]
pub enum BodyRule {
    AtLeast(u8),
    Majority,
    Unanimous,
}

#[cw_serde]
#[derive(Copy)]
pub enum ContentKind {
    Text,
    Image,
}

impl BodyRule {
    /// A body with fewer officers than `AtLeast` asks for decides nothing until the members appoint more.
    pub fn needed(self, officers: usize) -> usize {
        match self {
            Self::AtLeast(count) => count.into(),
            Self::Majority => officers / 2 + 1,
            Self::Unanimous => officers,
        }
    }
}

impl Profile {
    pub fn check(&self) -> Result<()> {
        text::line("profile.name", &self.name, 100)?;
        check_handle("profile.handle", &self.handle)?;
        text::paragraphs("profile.summary", &self.summary, 1000)
    }
}

impl Parameters {
    pub fn check(&self, has_registry: bool) -> Result<()> {
        require!(has_registry || !self.verify_on_chain, "invalid", "verifyOnChain: the community has no registry");
        require!(self.voting_period > 0, "invalid", "votingPeriod: must be above zero");
        require!(self.delay > self.voting_period, "invalid", "delay: must be longer than the voting period");
        require!(self.delay <= MAX_PERIOD, "invalid", "delay: must be at most a year");
        require!((1..=100).contains(&self.quorum), "invalid", "quorum: expected 1 to 100 percent");
        let Thresholds { parameters, rules, elections } = self.thresholds;
        for (kind, threshold) in [("parameters", parameters), ("rules", rules), ("elections", elections)] {
            require!((50..=100).contains(&threshold), "invalid", "thresholds.{kind}: expected 50 to 100 percent");
        }
        for (field, rule) in [("admittorsDecide", self.admittors_decide), ("enforcersDecide", self.enforcers_decide)] {
            let most = crate::officers::MAX_OFFICERS;
            require!((1..=most).contains(&rule.needed(1)), "invalid", "{field}: expected 1 to {most} officers");
        }
        Ok(())
    }
}

/// Lower case only, so that no two handles differ only in case.
pub fn check_handle(field: &str, handle: &str) -> Result<()> {
    let plain = handle.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'));
    let valid = plain && (2..=30).contains(&handle.len());
    require!(valid, "invalid", "{field}: expected 2 to 30 lower-case letters, digits or underscores");
    Ok(())
}

pub fn check_rules(rules: &[String]) -> Result<()> {
    text::set("rules", rules, MAX_RULES)?;
    rules.iter().try_for_each(|rule| text::line("rules", rule, 500))
}

pub fn check_content_kinds(kinds: &[ContentKind]) -> Result<()> {
    text::set("contentKinds", kinds, 2)
}

pub fn check_seed_hosts(hosts: &[String]) -> Result<()> {
    text::set("seedHosts", hosts, MAX_SEED_HOSTS)?;
    for host in hosts {
        let authority = host.strip_prefix("https://").or(host.strip_prefix("http://")).unwrap_or_default();
        let (name, port) = authority.split_once(':').unwrap_or((authority, "443"));
        let valid = is_domain(name) && !port.starts_with('+') && port.parse::<u16>().is_ok();
        require!(valid, "invalid", "seedHosts: expected a lower-case origin such as https://fora.example");
    }
    Ok(())
}

pub fn check_domain(domain: &str) -> Result<()> {
    require!(is_domain(domain), "invalid", "domain: expected a lower-case name such as spam.example");
    Ok(())
}

fn is_domain(name: &str) -> bool {
    let is_label =
        |label: &str| !label.is_empty() && label.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-'));
    name.len() <= 253 && name.split('.').all(is_label)
}
