use cosmwasm_schema::{cw_serde, QueryResponses};
use cosmwasm_std::{to_json_binary, Binary, Env, Order, StdResult, Storage};
use cw4::{AdminResponse, HooksResponse, MemberListResponse, MemberResponse, TotalWeightResponse};
use cw_storage_plus::Bound;
use fora_common::error::Result;
use fora_common::log::{self, LogPage};
use fora_common::message::{self, Receipt};
use fora_common::require;

use crate::members::{channels, dormancy, officers, power};
use crate::msg::Office;
use crate::settings::Parameters;
use crate::state::{
    Community, Member, Officer, PendingChange, Proposal, RelayedKeys, CHANGES, CLOCK, COMMUNITY, MEMBERS, PARAMETERS,
    PROPOSALS, TOTAL_HISTORY,
};

const MAX_PAGE: u32 = 100;

#[cw_serde]
#[derive(QueryResponses)]
#[serde(deny_unknown_fields)]
pub enum QueryMsg {
    #[returns(LogPage)]
    Log { after: u64, limit: Option<u32> },
    #[returns(Option<Receipt>)]
    Receipt { signer: String, nonce: u64 },
    #[returns(Community)]
    Community {},
    #[returns(Parameters)]
    Parameters {},
    #[returns(Option<Member>)]
    Standing { member: String },
    #[returns(Option<Proposal>)]
    Proposal { proposal: u64 },
    #[returns(Vec<Officer>)]
    Officers { office: Office },
    #[returns(Vec<(u64, PendingChange)>)]
    PendingChanges { after: Option<u64>, limit: Option<u32> },
    /// For each DID, what last came over the channel approved for its registry.
    #[returns(Vec<Option<RelayedKeys>>)]
    RelayedKeys { members: Vec<String> },
    /// Whom `mark_dormant` would mark, among a page of the members.
    #[returns(SilentPage)]
    Silent { after: Option<String> },

    /// cw4, with a DID as the address. A height means the start of that block, as in cw4.
    #[returns(MemberResponse)]
    Member { addr: String, at_height: Option<u64> },
    /// cw4. Former members stay in the list with no weight, which keeps a page's cost fixed.
    #[returns(MemberListResponse)]
    ListMembers { start_after: Option<String>, limit: Option<u32> },
    #[returns(TotalWeightResponse)]
    TotalWeight { at_height: Option<u64> },
    #[returns(AdminResponse)]
    Admin {},
    #[returns(HooksResponse)]
    Hooks {},
}

#[cw_serde]
pub struct SilentPage {
    pub members: Vec<String>,
    /// Where the next page begins, if there may be one.
    pub after: Option<String>,
}

pub fn answer(storage: &dyn Storage, env: &Env, msg: QueryMsg) -> Result<Binary> {
    Ok(match msg {
        QueryMsg::Log { after, limit } => to_json_binary(&log::page(storage, &env.block, after, limit)?),
        QueryMsg::Receipt { signer, nonce } => to_json_binary(&message::receipt(storage, &signer, nonce)?),
        QueryMsg::Community {} => to_json_binary(&COMMUNITY.load(storage)?),
        QueryMsg::Parameters {} => to_json_binary(&PARAMETERS.load(storage)?),
        QueryMsg::Standing { member } => to_json_binary(&MEMBERS.may_load(storage, &member)?),
        QueryMsg::Proposal { proposal: id } => to_json_binary(&proposal(storage, id)?),
        QueryMsg::Officers { office } => to_json_binary(&officers::body(storage, office)?),
        QueryMsg::PendingChanges { after, limit } => to_json_binary(&pending_changes(storage, after, limit)?),
        QueryMsg::RelayedKeys { members } => to_json_binary(&relayed_keys(storage, &members)?),
        QueryMsg::Silent { after } => to_json_binary(&silent(storage, env, after)?),
        QueryMsg::Member { addr, at_height } => to_json_binary(&weight(storage, &addr, at_height)?),
        QueryMsg::ListMembers { start_after, limit } => to_json_binary(&list_members(storage, start_after, limit)?),
        QueryMsg::TotalWeight { at_height } => to_json_binary(&total_weight(storage, at_height)?),
        QueryMsg::Admin {} => to_json_binary(&AdminResponse { admin: None }),
        QueryMsg::Hooks {} => to_json_binary(&HooksResponse { hooks: Vec::new() }),
    }?)
}

fn page<T>(items: impl Iterator<Item = StdResult<T>>, limit: Option<u32>) -> StdResult<Vec<T>> {
    items.take(limit.unwrap_or(MAX_PAGE).min(MAX_PAGE) as usize).collect()
}

fn page_of_members(storage: &dyn Storage, after: Option<String>, limit: Option<u32>) -> Result<Vec<(String, Member)>> {
    Ok(page(MEMBERS.range(storage, after.as_deref().map(Bound::exclusive), None, Order::Ascending), limit)?)
}

fn proposal(storage: &dyn Storage, id: u64) -> Result<Option<Proposal>> {
    let paused = CLOCK.load(storage)?.paused;
    Ok(PROPOSALS.may_load(storage, id)?.map(|stored| match stored.outcome {
        None => Proposal { closes_at: stored.closes_at + paused, ..stored },
        Some(_) => Proposal { notice_until: stored.notice_until.map(|time| time + paused), ..stored },
    }))
}

fn pending_changes(storage: &dyn Storage, after: Option<u64>, limit: Option<u32>) -> Result<Vec<(u64, PendingChange)>> {
    let paused = CLOCK.load(storage)?.paused;
    let mut changes = page(CHANGES.range(storage, after.map(Bound::exclusive), None, Order::Ascending), limit)?;
    changes.iter_mut().for_each(|(_, change)| change.valid_from += paused);
    Ok(changes)
}

fn relayed_keys(storage: &dyn Storage, dids: &[String]) -> Result<Vec<Option<RelayedKeys>>> {
    require!(dids.len() <= MAX_PAGE as usize, "too_long", "members: at most {MAX_PAGE}");
    dids.iter().map(|did| channels::last_keys(storage, did)).collect()
}

fn silent(storage: &dyn Storage, env: &Env, after: Option<String>) -> Result<SilentPage> {
    let mut found = SilentPage { members: Vec::new(), after: None };
    let Some(cutoff) = dormancy::cutoff(storage, env.block.time.seconds())? else { return Ok(found) };
    let members = page_of_members(storage, after, None)?;
    found.after = members.get(MAX_PAGE as usize - 1).map(|(did, _)| did.clone());
    for (did, member) in members {
        if dormancy::is_silent(storage, &did, &member, cutoff)? {
            found.members.push(did);
        }
    }
    Ok(found)
}

fn weight(storage: &dyn Storage, did: &str, at_height: Option<u64>) -> Result<MemberResponse> {
    let weight = match (MEMBERS.may_load(storage, did)?, at_height) {
        (None, _) => None,
        (Some(member), None) => member.joined.map(|_| member.power()),
        (Some(member), Some(height)) => {
            Some(power::before(storage, did, &member, (height, 0))?).filter(|&power| power > 0)
        }
    };
    Ok(MemberResponse { weight })
}

fn list_members(storage: &dyn Storage, start_after: Option<String>, limit: Option<u32>) -> Result<MemberListResponse> {
    let members = page_of_members(storage, start_after, limit)?.into_iter();
    let members = members.map(|(addr, member)| cw4::Member { addr, weight: member.power() });
    Ok(MemberListResponse { members: members.collect() })
}

fn total_weight(storage: &dyn Storage, at_height: Option<u64>) -> Result<TotalWeightResponse> {
    let last = TOTAL_HISTORY.range(storage, None, at_height.map(Bound::exclusive), Order::Descending).next();
    Ok(TotalWeightResponse { weight: last.transpose()?.map_or(0, |(_, total)| total) })
}
