//! What members set by vote, and the bounds within which they may.

use cosmwasm_schema::cw_serde;
use fora_common::error::Result;
use fora_common::{require, text};

use crate::share::Share;

pub const MAX_OFFICERS: usize = 15;
pub const MAX_RULES: usize = 30;
pub const MAX_SEED_HOSTS: usize = 10;
pub const MAX_CONTENT_KINDS: usize = 3;
/// Keeps the total exact as a JSON number, far beyond any real community's.
const MAX_POWER: u32 = 1_000_000;
const MAX_PERIOD: u64 = 366 * 24 * 3600;
const MIN_VOTING_PERIOD: u64 = 3600;
/// On chains whose id begins with `fora-local`, which are for trying things out.
const MIN_LOCAL_VOTING_PERIOD: u64 = 15;
/// Handles that would pass for an office, a host or everybody.
const RESERVED_HANDLES: &str = "abuse admin administrator admins admittor admittors all announcements community \
    enforcer enforcers everyone fora here host hostmaster mod moderator moderators mods official owner postmaster \
    root security staff support sysadmin system webmaster";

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
    /// Seconds for which notice runs, and until an officer's act or a narrow win changes who may vote.
    pub delay: u64,
    /// The share of the active power that must vote yes or abstain.
    pub quorum: Share,
    pub thresholds: Thresholds,
    pub change_vote: bool,
    /// Whether a proposal closes once the ballots as they stand settle it. Unset, it does where ballots are final.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub close_early: Option<bool>,
    /// The votes that an ordinary member holds. Admitting someone with more is a change of parameters.
    #[serde(default = "default_stake")]
    pub stake: u32,
    /// Seconds of silence after which a member who misses votes no longer counts towards the quorum.
    #[serde(default = "default_dormancy")]
    pub dormancy: u64,
    pub enrolment: Enrolment,
    pub admittors_decide: BodyRule,
    pub enforcers_decide: BodyRule,
    /// Whether ballots are checked against the registry, rather than against registered voting keys.
    pub verify_on_chain: bool,
    pub guest_replies: bool,
    /// Unset, guests' threads are held where guests may reply, and closed elsewhere.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guest_threads: Option<GuestThreads>,
}

fn default_stake() -> u32 {
    1
}

fn default_dormancy() -> u64 {
    180 * 24 * 3600
}

/// The share of yes among yes and no that each kind of action needs. A tie never passes.
#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct Thresholds {
    pub parameters: Share,
    pub rules: Share,
    pub elections: Share,
}

#[cw_serde]
#[derive(Copy)]
pub enum Enrolment {
    Admittors,
    Vote,
    Open,
}

/// What becomes of a thread that someone starts from the fediverse.
#[cw_serde]
#[derive(Copy)]
pub enum GuestThreads {
    Closed,
    /// Until an enforcer lets it in.
    Held,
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
    /// PDF files.
    Document,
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

/// Names only what changes, so that two open proposals do not undo each other.
#[cw_serde]
#[derive(Default)]
#[serde(deny_unknown_fields)]
pub struct ProfileEdit {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub handle: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub summary: Option<String>,
}

impl From<Profile> for ProfileEdit {
    fn from(Profile { name, handle, summary }: Profile) -> Self {
        Self { name: Some(name), handle: Some(handle), summary: Some(summary) }
    }
}

impl ProfileEdit {
    pub fn check(&self) -> Result<()> {
        require!(*self != Self::default(), "invalid", "profile: name at least one field to change");
        self.name.iter().try_for_each(|name| text::line("profile.name", name, 100))?;
        self.handle.iter().try_for_each(|handle| check_handle("profile.handle", handle))?;
        self.summary.iter().try_for_each(|summary| text::paragraphs("profile.summary", summary, 1000))
    }
}

impl Parameters {
    pub fn closes_early(&self) -> bool {
        self.close_early.unwrap_or(!self.change_vote)
    }

    pub fn check(&self, has_registry: bool) -> Result<()> {
        require!(has_registry || !self.verify_on_chain, "invalid", "verifyOnChain: the community has no registry");
        require!(self.delay > self.voting_period, "invalid", "delay: must be longer than the voting period");
        require!(self.delay <= MAX_PERIOD, "invalid", "delay: must be at most a year");
        require!(
            (1..=MAX_PERIOD).contains(&self.dormancy),
            "invalid",
            "dormancy: must be above zero, and at most a year"
        );
        require!(self.stake > 0, "invalid", "stake: must be above zero");
        check_power("stake", self.stake)?;
        require!(self.quorum.is_from(Share::percent(1)), "invalid", "quorum: expected 1 to 100 percent");
        let Thresholds { parameters, rules, elections } = self.thresholds;
        for (kind, threshold) in [("parameters", parameters), ("rules", rules), ("elections", elections)] {
            require!(threshold.is_from(Share::HALF), "invalid", "thresholds.{kind}: expected 50 to 100 percent");
        }
        for (field, rule) in [("admittorsDecide", self.admittors_decide), ("enforcersDecide", self.enforcers_decide)] {
            let most = MAX_OFFICERS;
            require!((1..=most).contains(&rule.needed(1)), "invalid", "{field}: expected 1 to {most} officers");
        }
        Ok(())
    }
}

/// A period too short to vote in could never be changed back.
pub fn check_voting_period(seconds: u64, chain: &str) -> Result<()> {
    let least = if chain.starts_with("fora-local") { MIN_LOCAL_VOTING_PERIOD } else { MIN_VOTING_PERIOD };
    require!(seconds >= least, "invalid", "votingPeriod: at least {least} seconds, so that members have time to vote");
    Ok(())
}

pub fn check_power(field: &str, power: u32) -> Result<()> {
    require!(power <= MAX_POWER, "invalid", "{field}: at most {MAX_POWER}");
    Ok(())
}

/// Underscores and numbers around such a name do not make it another.
pub fn is_reserved(handle: &str) -> bool {
    let name = handle.trim_matches(|letter: char| !letter.is_ascii_lowercase());
    RESERVED_HANDLES.split(' ').any(|reserved| reserved == name)
}

/// Lower case only, so that no two handles differ only in case.
pub fn check_handle(field: &str, handle: &str) -> Result<()> {
    let plain = handle.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_'));
    let valid = plain && (2..=30).contains(&handle.len());
    require!(valid, "invalid", "{field}: expected 2 to 30 lower-case letters, digits or underscores");
    Ok(())
}

pub fn check_rule(rule: &str) -> Result<()> {
    text::line("rules", rule, 500)
}

pub fn check_seed_host(host: &str) -> Result<()> {
    let authority = host.strip_prefix("https://").or(host.strip_prefix("http://")).unwrap_or_default();
    let (name, port) = authority.split_once(':').unwrap_or((authority, "443"));
    let valid = is_domain(name) && !port.starts_with('+') && port.parse::<u16>().is_ok();
    require!(valid, "invalid", "seedHosts: expected a lower-case origin such as https://fora.example");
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
