//! What a passed proposal does.

use cosmwasm_std::{to_json_binary, HexBinary, SubMsg, WasmMsg};
use fora_common::error::{Refusal, Result};
use fora_common::{refusal, require};

use crate::call::Call;
use crate::change::{Change, Effect};
use crate::members::{applications, bans, channels, invitations, membership, officers, pending, power, seats};
use crate::msg::ProposalAction::{self, *};
use crate::msg::{Admission, Invitations, MigrateMsg, Office};
use crate::proposals::configure::{self, CONTENT_KINDS, RULES, SEED_HOSTS};
use crate::proposals::deadlines::Deadline;
use crate::proposals::mandate::Mandate;
use crate::proposals::stakes::is_safeguard;
use crate::settings::{check_domain, check_power};
use crate::state::{current_member, load_proposal, MEMBERS, MIGRATION, NOTICES, PROPOSALS};

const FIRST_CHECKSUM: &str = "e0287edea01aee25446b276763802ed3744117e157aa3bb464ed587d784b3189";

/// Refuses a proposal that could not apply today, before anyone spends a vote on it.
pub fn rehearse(call: &Call, mandate: Mandate, actions: &[ProposalAction]) -> Result<()> {
    call.rehearse(|call| {
        for (index, action) in actions.iter().enumerate() {
            apply(call, mandate, action.clone()).map_err(|refusal| numbered(index, &refusal))?;
        }
        power::require_a_voter(call.deps.storage)
    })
}

/// Applies the chosen actions, all or none, with three exceptions. What is already so is passed over. An admission
/// that cannot be made is left out, with whatever else names that applicant. And beside a safeguard anything is, or an
/// officer could sink their own removal. Returns what was left out, and why.
pub fn apply_all(
    call: &mut Call,
    mandate: Mandate,
    actions: &[ProposalAction],
    is_chosen: fn(&ProposalAction) -> bool,
) -> Result<Option<String>> {
    let guarded = actions.iter().any(|action| is_safeguard(action) && is_chosen(action));
    let (mut left_out, mut not_admitted, mut applied) = (Vec::new(), Vec::new(), false);
    for (index, action) in actions.iter().enumerate().filter(|(_, action)| is_chosen(action)) {
        let result = call.attempt(|call| {
            apply(call, mandate, action.clone())?;
            guarded.then(|| power::require_a_voter(call.deps.storage)).transpose().map(drop)
        });
        let Some(refusal) = result.err().filter(|refusal| refusal.code != "already") else {
            applied = true;
            continue;
        };
        match action {
            Admit(Admission { member, .. }) => not_admitted.push(member),
            Appoint { member, .. } | SetBudget { member, .. } | SetPower { member, .. }
                if not_admitted.contains(&member) => {}
            _ if guarded => {}
            _ => return Err(numbered(index, &refusal)),
        }
        left_out.push(numbered(index, &refusal).reason);
    }
    let reasons = left_out.join("; ");
    require!(applied || reasons.is_empty(), "failed", "{reasons}");
    power::require_a_voter(call.deps.storage)?;
    Ok((!reasons.is_empty()).then(|| format!("left out: {reasons}")))
}

fn numbered(index: usize, refusal: &Refusal) -> Box<Refusal> {
    Refusal::new(&refusal.code, format_args!("action {}, {}", index + 1, refusal.reason))
}

fn apply(call: &mut Call, mandate: Mandate, action: ProposalAction) -> Result<()> {
    let change = match action {
        SetParameters(changes) => configure::set_parameters(call, mandate, changes)?,
        EditRules(edit) => RULES.edit(call, mandate, &edit).map(|()| Change::RulesEdited(edit))?,
        EditSeedHosts(edit) => SEED_HOSTS.edit(call, mandate, &edit).map(|()| Change::SeedHostsEdited(edit))?,
        EditContentKinds(edit) => {
            CONTENT_KINDS.edit(call, mandate, &edit).map(|()| Change::ContentKindsEdited(edit))?
        }
        EditProfile(edit) => configure::edit_profile(call, mandate, &edit).map(|()| Change::ProfileEdited(edit))?,
        SetRules { rules } => RULES.set(call, mandate, &rules).map(|()| Change::RulesChanged { rules })?,
        SetSeedHosts { hosts } => SEED_HOSTS.set(call, mandate, &hosts).map(|()| Change::SeedHostsChanged { hosts })?,
        SetContentKinds { kinds } => {
            CONTENT_KINDS.set(call, mandate, &kinds).map(|()| Change::ContentKindsChanged { kinds })?
        }
        SetProfile(profile) => configure::edit_profile(call, mandate, &profile.clone().into())
            .map(|()| Change::ProfileChanged { profile })?,
        BlockDomain { domain } => check_domain(&domain).map(|()| Change::DomainBlocked { domain })?,
        UnblockDomain { domain } => check_domain(&domain).map(|()| Change::DomainUnblocked { domain })?,
        ApproveChannel(approval) => {
            mandate.revise(call, &format!("channel to {}", approval.registry), &Some(&approval))?;
            channels::approve(call.deps.storage, approval)?
        }
        RevokeChannel { registry } => {
            mandate.revise(call, &format!("channel to {registry}"), &false)?;
            channels::revoke(call.deps.storage, registry)?
        }
        CallOff { proposal } => call_off(call, mandate, proposal)?,
        Migrate { code_id, checksum } => {
            mandate.revise(call, "code", &checksum)?;
            migrate(call, mandate.proposal, code_id, checksum)?
        }
        Dissolve {} => call.update_community(|community| community.dissolved = true).map(|()| Change::Dissolved {})?,
        Appoint { member, office } => return officers::appoint(call, &member, office),
        Dismiss { member, office, for_cause } => return officers::dismiss(call, &member, office, for_cause),
        SetBudget { member, budget } => return set_budget(call, mandate, &member, budget),
        Admit(admission) => return admit(call, mandate, admission),
        Invite(links) => return invite(call, mandate, links),
        RevokeInvitations { batch } => invitations::revoke(call, batch)?,
        MoveSeat(claim) => return seats::schedule_move(call, &claim, mandate.by()),
        Decline { member } => return membership::decline(call, &member, mandate.by()),
        SetPower { member, power } => return set_power(call, mandate, &member, power),
        Ban { of, target, reason } => return bans::ban(call, of, target, reason, mandate.by(), mandate.pace()),
        Unban { of, target } => return bans::unban(call, of, target, mandate.by(), mandate.pace()),
    };
    call.log(change).map(drop)
}

fn admit(call: &mut Call, mandate: Mandate, admission: Admission) -> Result<()> {
    let application = applications::answered_by(call.deps.storage, &admission)?;
    let Admission { member: did, power, handle, .. } = admission;
    // A proposal from before the upgrade names no handle.
    let is_as_shown = handle.is_some() || application.asked < mandate.opened;
    require!(is_as_shown, "changed", "member: {did} has since asked to join with another handle or key");
    check_power("power", power)?;
    if power > call.parameters()?.stake {
        mandate.require_broad("power: that is more than an ordinary member holds")?;
    }
    membership::enrol(call, &did, application, if mandate.broad { power } else { 0 }, call.now(), mandate.by())?;
    if !mandate.broad && power > 0 {
        let member = current_member(call.deps.storage, &did)?;
        pending::schedule(call, &did, member, Effect::Grant(power), mandate.by())?;
    }
    Ok(())
}

fn invite(call: &mut Call, mandate: Mandate, links: Invitations) -> Result<()> {
    if links.power > call.parameters()?.stake || 3 * invitations::offered(&links) > call.community()?.active_power() {
        mandate.require_broad("keys: these links could shift the balance of votes")?;
    }
    let proposer = load_proposal(call.deps.storage, mandate.proposal)?.proposer;
    invitations::issue(call, links, proposer, mandate.by(), mandate.pace())
}

fn set_budget(call: &mut Call, mandate: Mandate, did: &str, budget: u32) -> Result<()> {
    let all_budgets = |call: &Call| -> Result<u64> {
        Ok(officers::body(call.deps.storage, Office::Admittor)?.iter().map(|one| u64::from(one.budget)).sum())
    };
    let before = all_budgets(call)?;
    mandate.revise(call, &format!("budget of {did}"), &budget)?;
    officers::set_budget(call, did, budget)?;
    let after = all_budgets(call)?;
    if after > before && 3 * after > call.community()?.active_power() {
        mandate.require_broad("budget: admittors could then grant over a third as many votes as there are")?;
    }
    Ok(())
}

/// A ban is no obstacle, or one enforcer could veto any proposal that gives someone power.
fn set_power(call: &mut Call, mandate: Mandate, did: &str, power: u32) -> Result<()> {
    check_power("power", power)?;
    let member = current_member(call.deps.storage, did).map_err(|refusal| match power {
        0 if MEMBERS.has(call.deps.storage, did) => refusal!("already", "member: {did} has left"),
        _ => refusal,
    })?;
    mandate.revise(call, &format!("power of {did}"), &power)?;
    power::update(call, did, member, |member| member.granted = power.into())
}

/// Members vote on a checksum, which they can compare with a build of their own; a code id alone says nothing.
fn migrate(call: &mut Call, proposal: u64, code_id: u64, checksum: HexBinary) -> Result<Change> {
    let code = call.deps.querier.query_wasm_code_info(code_id);
    let actual = code.map_err(|_| refusal!("invalid", "codeId: the chain has no code {code_id}"))?.checksum;
    require!(actual.as_slice() == checksum.as_slice(), "invalid", "checksum: code {code_id} has {actual}");
    require!(checksum.to_hex() != FIRST_CHECKSUM, "downgrade", "codeId: code {code_id} is an earlier version");
    MIGRATION.save(call.deps.storage, &proposal)?;
    call.outgoing.push(SubMsg::new(WasmMsg::Migrate {
        contract_addr: call.env.contract.address.to_string(),
        new_code_id: code_id,
        msg: to_json_binary(&MigrateMsg {})?,
    }));
    Ok(Change::Migrated { code_id, checksum })
}

/// One mark stops all that the proposal has pending, however much.
fn call_off(call: &mut Call, mandate: Mandate, id: u64) -> Result<Change> {
    let mut proposal = load_proposal(call.deps.storage, id)?;
    require!(!proposal.called_off, "already", "proposal: {id} has been called off");
    let (notice, changes) = (proposal.notice_until.take(), proposal.pending_until.take());
    require!(notice.or(changes).is_some(), "nothing_pending", "proposal: nothing that {id} decided is waiting");
    Deadline::Notice(notice.unwrap_or_default()).remove(call.deps.storage, id);
    NOTICES.remove(call.deps.storage, id);
    proposal.called_off = true;
    PROPOSALS.save(call.deps.storage, id, &proposal)?;
    Ok(Change::CalledOff { proposal: id, by: mandate.proposal })
}
