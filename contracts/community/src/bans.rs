//! A ban silences at once. It takes the vote at once if members voted for it, and after the delay if officers decided.

use cosmwasm_std::Storage;
use fora_common::error::Result;
use fora_common::{refusal, require, text};

use crate::call::Call;
use crate::change::{By, Change, Effect};
use crate::msg::{Bannable, Office};
use crate::state::{Member, BANS, MEMBERS};
use crate::{officers, pending, power};

pub fn is_banned(storage: &dyn Storage, did: &str) -> bool {
    BANS.has(storage, &key(Bannable::Member, did))
}

pub fn ban(call: &mut Call, of: Bannable, target: String, reason: String, by: By) -> Result<()> {
    text::line("reason", &reason, 500)?;
    let member = load_target(call.deps.storage, of, &target)?;
    let earlier = BANS.may_load(call.deps.storage, &key(of, &target))?;
    let by_vote = matches!(by, By::Proposal(_));
    BANS.save(call.deps.storage, &key(of, &target), &by_vote)?;
    call.log(Change::Banned { of, target: target.clone(), reason, by: by.clone() })?;
    let vote_affected = member.map_or(Ok(false), |member| set_standing(call, &target, member, true, by))?;
    // A ban is worth repeating to confirm it by vote, or after its loss of power was cancelled.
    let is_news = earlier.is_none_or(|earlier_by_vote| !earlier_by_vote && (by_vote || vote_affected));
    require!(is_news, "already", "target: already banned");
    Ok(())
}

pub fn unban(call: &mut Call, of: Bannable, target: String, by: By) -> Result<()> {
    let member = load_target(call.deps.storage, of, &target)?;
    let earlier = BANS.may_load(call.deps.storage, &key(of, &target))?;
    require!(
        earlier != Some(true) || matches!(by, By::Proposal(_)),
        "by_vote",
        "target: only a vote lifts a vote's ban"
    );
    BANS.remove(call.deps.storage, &key(of, &target));
    call.log(Change::Unbanned { of, target: target.clone(), by: by.clone() })?;
    let vote_affected = member.map_or(Ok(false), |member| set_standing(call, &target, member, false, by))?;
    require!(earlier.is_some() || vote_affected, "already", "target: not banned");
    Ok(())
}

/// Moves a member towards losing or regaining their vote, and returns whether anything changed.
fn set_standing(call: &mut Call, did: &str, mut member: Member, suspended: bool, by: By) -> Result<bool> {
    let is_there = member.suspended == suspended;
    let mut changed = !is_there;
    match by {
        By::Officers(_) if !is_there && pending::has_standing_change(call.deps.storage, &member)? => return Ok(false),
        By::Officers(officers) if !is_there => {
            // Someone with nothing to lose takes no place in the queue, so a wave of spam cannot fill it.
            let holds_nothing = member.granted == 0 && member.pending_grants == 0;
            if suspended && holds_nothing && !officers::holds_office(call.deps.storage, did)? {
                return Ok(false);
            }
            let effect = if suspended { Effect::Loss } else { Effect::Restore };
            member.standing_change = Some(pending::schedule(call, did, effect, Office::Enforcer, officers)?);
            MEMBERS.save(call.deps.storage, did, &member)?;
        }
        _ => {
            changed |= pending::cancel_standing_change(call, &mut member)?;
            apply_standing(call, did, member, suspended)?;
        }
    }
    Ok(changed)
}

pub fn apply_standing(call: &mut Call, did: &str, member: Member, suspended: bool) -> Result<()> {
    if suspended {
        officers::vacate(call, did)?;
    }
    power::update(call, did, member, |member| member.suspended = suspended)
}

/// Checks a target's form. One who has left can be banned, which hides their posts, but has no vote to take.
fn load_target(storage: &dyn Storage, of: Bannable, target: &str) -> Result<Option<Member>> {
    match of {
        Bannable::Member => {
            let member = MEMBERS.may_load(storage, target)?;
            let member = member.ok_or_else(|| refusal!("not_a_member", "target: {target} was never a member"))?;
            return Ok(member.joined.is_some().then_some(member));
        }
        Bannable::Post => {
            let valid = target.len() == 64 && target.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'));
            require!(valid, "invalid", "target: expected a post's id, 64 lower-case hex digits");
        }
        Bannable::Guest => {
            let is_url = target.starts_with("https://") || target.starts_with("http://");
            let valid = is_url && target.len() <= 500 && target.bytes().all(|byte| byte.is_ascii_graphic());
            require!(valid, "invalid", "target: expected the URL of a fediverse actor");
        }
    }
    Ok(None)
}

fn key(of: Bannable, target: &str) -> Vec<u8> {
    [[of as u8].as_slice(), &text::short_key(target)].concat()
}
