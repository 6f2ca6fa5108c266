//! What a passed proposal does.

use cosmwasm_std::{to_json_binary, HexBinary, SubMsg, WasmMsg};
use fora_common::error::{Refusal, Result};
use fora_common::{refusal, require, text};

use crate::call::Call;
use crate::change::{By, Change};
use crate::msg::{MigrateMsg, ParameterChanges, ProposalAction};
use crate::settings::{check_content_kinds, check_domain, check_rules, check_seed_hosts, Thresholds};
use crate::state::{current_member, COMMUNITY, INVITATIONS, MEMBERS, MIGRATION, PARAMETERS};
use crate::{bans, founding, ibc, membership, officers, power};

const MAX_ACTIONS: usize = 20;

/// The highest threshold among a proposal's actions. A text resolution counts as a rule.
pub fn threshold(thresholds: &Thresholds, actions: &[ProposalAction]) -> u8 {
    use ProposalAction::*;
    let of = |action: &ProposalAction| match action {
        SetParameters(_) | SetPower { .. } | Migrate { .. } | Dissolve {} => thresholds.parameters,
        // Whoever is at the far end of a channel chooses the keys that vote.
        ApproveChannel(_) | RevokeChannel { .. } => thresholds.parameters,
        SetRules { .. } | SetProfile(_) | SetContentKinds { .. } | BlockDomain { .. } | UnblockDomain { .. } => {
            thresholds.rules
        }
        // Hosts serve the members as officers do, and are as easy to replace.
        SetSeedHosts { .. } | Appoint { .. } | Dismiss { .. } | SetBudget { .. } => thresholds.elections,
        Admit { .. } | Decline { .. } | Ban { .. } | Unban { .. } => thresholds.elections,
    };
    actions.iter().map(of).max().unwrap_or(thresholds.rules)
}

/// Refuses a proposal that could not apply today, before anyone spends a vote on it.
pub fn check(call: &Call, id: u64, actions: &[ProposalAction]) -> Result<()> {
    text::set("actions", actions, MAX_ACTIONS)?;
    let is_final =
        |action: &ProposalAction| matches!(action, ProposalAction::Migrate { .. } | ProposalAction::Dissolve {});
    require!(!actions.iter().rev().skip(1).any(is_final), "invalid", "actions: migrating or dissolving must come last");
    call.rehearse(|call| apply_each(call, id, actions, &|_, _| false))
}

/// Passes over what is already so, and the budget or power of an accused officer who has stepped down or left.
/// Otherwise an officer could sink their own removal.
pub fn apply_all(call: &mut Call, id: u64, actions: &[ProposalAction]) -> Result<()> {
    use ProposalAction::*;
    let is_accused = |did: &str| {
        actions.iter().any(|action| matches!(action, Dismiss { member, for_cause: true, .. } if member == did))
    };
    apply_each(call, id, actions, &|action, refusal| match action {
        SetBudget { member, .. } | SetPower { member, .. } if is_accused(member) => true,
        _ => refusal.code == "already",
    })
}

type IsHarmless<'a> = &'a dyn Fn(&ProposalAction, &Refusal) -> bool;

fn apply_each(call: &mut Call, id: u64, actions: &[ProposalAction], is_harmless: IsHarmless) -> Result<()> {
    for (index, action) in actions.iter().enumerate() {
        match call.attempt(|call| apply(call, id, action.clone())) {
            Err(refusal) if !is_harmless(action, &refusal) => {
                return Err(Refusal::new(&refusal.code, format!("action {}, {}", index + 1, refusal.reason)))
            }
            _ => {}
        }
    }
    power::require_a_voter(call.deps.storage)
}

fn apply(call: &mut Call, id: u64, action: ProposalAction) -> Result<()> {
    use ProposalAction::*;
    let by = By::Proposal(id);
    let change = match action {
        SetParameters(changes) => set_parameters(call, changes)?,
        SetRules { rules } => check_rules(&rules).map(|()| Change::RulesChanged { rules })?,
        SetProfile(profile) => profile.check().map(|()| Change::ProfileChanged { profile })?,
        SetContentKinds { kinds } => check_content_kinds(&kinds).map(|()| Change::ContentKindsChanged { kinds })?,
        SetSeedHosts { hosts } => check_seed_hosts(&hosts).map(|()| Change::SeedHostsChanged { hosts })?,
        BlockDomain { domain } => check_domain(&domain).map(|()| Change::DomainBlocked { domain })?,
        UnblockDomain { domain } => check_domain(&domain).map(|()| Change::DomainUnblocked { domain })?,
        ApproveChannel(approval) => ibc::approve(call.deps.storage, approval)?,
        RevokeChannel { registry } => ibc::revoke(call.deps.storage, registry)?,
        Migrate { code_id, checksum } => migrate(call, id, code_id, checksum)?,
        Dissolve {} => dissolve(call)?,
        Appoint { member, office } => return officers::appoint(call, &member, office),
        Dismiss { member, office, for_cause } => return officers::dismiss(call, &member, office, for_cause),
        SetBudget { member, budget } => return officers::set_budget(call, &member, budget),
        Admit { member, power } => {
            let application = membership::application(call.deps.storage, &member)?;
            return membership::enrol(call, &member, application, power, call.now(), by);
        }
        Decline { member } if INVITATIONS.has(call.deps.storage, &member) => founding::withdraw(call, member, id)?,
        Decline { member } => return membership::decline(call, &member, by),
        SetPower { member, power } => return set_power(call, &member, power),
        Ban { of, target, reason } => return bans::ban(call, of, target, reason, by),
        Unban { of, target } => return bans::unban(call, of, target, by),
    };
    call.log(change).map(drop)
}

fn set_parameters(call: &mut Call, changes: ParameterChanges) -> Result<Change> {
    require!(changes != ParameterChanges::default(), "invalid", "parameters: name at least one to change");
    let mut parameters = call.parameters()?;
    let thresholds = &mut parameters.thresholds;
    thresholds.parameters = changes.parameters_threshold.unwrap_or(thresholds.parameters);
    thresholds.rules = changes.rules_threshold.unwrap_or(thresholds.rules);
    thresholds.elections = changes.elections_threshold.unwrap_or(thresholds.elections);
    parameters.voting_period = changes.voting_period.unwrap_or(parameters.voting_period);
    parameters.delay = changes.delay.unwrap_or(parameters.delay);
    parameters.quorum = changes.quorum.unwrap_or(parameters.quorum);
    parameters.change_vote = changes.change_vote.unwrap_or(parameters.change_vote);
    parameters.enrolment = changes.enrolment.unwrap_or(parameters.enrolment);
    parameters.admittors_decide = changes.admittors_decide.unwrap_or(parameters.admittors_decide);
    parameters.enforcers_decide = changes.enforcers_decide.unwrap_or(parameters.enforcers_decide);
    parameters.verify_on_chain = changes.verify_on_chain.unwrap_or(parameters.verify_on_chain);
    parameters.guest_replies = changes.guest_replies.unwrap_or(parameters.guest_replies);
    parameters.check(COMMUNITY.load(call.deps.storage)?.registry.is_some())?;
    PARAMETERS.save(call.deps.storage, &parameters)?;
    Ok(Change::ParametersChanged { parameters })
}

/// A ban is no obstacle, or one enforcer could veto any proposal that gives someone power.
fn set_power(call: &mut Call, did: &str, power: u32) -> Result<()> {
    power::check_amount("power", power)?;
    let member = current_member(call.deps.storage, did).map_err(|refusal| match power {
        0 if MEMBERS.has(call.deps.storage, did) => refusal!("already", "member: {did} has left"),
        _ => refusal,
    })?;
    power::update(call, did, member, |member| member.granted = power.into())
}

/// Members vote on a checksum, which they can compare with a build of their own; a code id alone says nothing.
fn migrate(call: &mut Call, id: u64, code_id: u64, checksum: HexBinary) -> Result<Change> {
    let code = call.deps.querier.query_wasm_code_info(code_id);
    let actual = code.map_err(|_| refusal!("invalid", "codeId: the chain has no code {code_id}"))?.checksum;
    require!(actual.as_slice() == checksum.as_slice(), "invalid", "checksum: code {code_id} has {actual}");
    MIGRATION.save(call.deps.storage, &id)?;
    call.outgoing.push(SubMsg::new(WasmMsg::Migrate {
        contract_addr: call.env.contract.address.to_string(),
        new_code_id: code_id,
        msg: to_json_binary(&MigrateMsg {})?,
    }));
    Ok(Change::Migrated { code_id, checksum })
}

fn dissolve(call: &mut Call) -> Result<Change> {
    let mut community = COMMUNITY.load(call.deps.storage)?;
    community.dissolved = true;
    COMMUNITY.save(call.deps.storage, &community)?;
    Ok(Change::Dissolved {})
}
