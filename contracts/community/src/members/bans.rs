//! A ban silences at once. It takes the vote after the delay, unless it won as broadly as a change of parameters.

use cosmwasm_std::Storage;
use fora_common::error::Result;
use fora_common::{require, text};

use crate::call::Call;
use crate::change::{By, Change, Effect};
use crate::members::pending::Pace;
use crate::members::{applications, officers, pending, power};
use crate::msg::Bannable;
use crate::state::{Member, BANS, INVITATIONS, MEMBERS};

pub fn is_banned(storage: &dyn Storage, did: &str) -> bool {
    BANS.has(storage, &key(Bannable::Member, did))
}

pub fn ban(call: &mut Call, of: Bannable, target: String, reason: String, by: By, pace: Pace) -> Result<()> {
    text::line("reason", &reason, 500)?;
    let member = load_target(call.deps.storage, of, &target)?;
    let earlier = BANS.may_load(call.deps.storage, &key(of, &target))?;
    let by_vote = matches!(by, By::Proposal(_));
    if of == Bannable::Member {
        applications::turn_down(call, &target, by.clone())?;
    }
    BANS.save(call.deps.storage, &key(of, &target), &by_vote)?;
    call.log(Change::Banned { of, target: target.clone(), reason, by: by.clone() })?;
    let vote_affected = member.map_or(Ok(false), |member| set_standing(call, &target, member, true, by, pace))?;
    // A ban is worth repeating to confirm it by vote, or after its loss of power was cancelled.
    let is_news = match earlier {
        None => true,
        Some(true) => by_vote && vote_affected,
        Some(false) => by_vote || vote_affected,
    };
    require!(is_news, "already", "target: already banned");
    Ok(())
}

pub fn unban(call: &mut Call, of: Bannable, target: String, by: By, pace: Pace) -> Result<()> {
    let member = load_target(call.deps.storage, of, &target)?;
    let earlier = BANS.may_load(call.deps.storage, &key(of, &target))?;
    require!(
        earlier != Some(true) || matches!(by, By::Proposal(_)),
        "by_vote",
        "target: only a vote lifts a vote's ban"
    );
    BANS.remove(call.deps.storage, &key(of, &target));
    call.log(Change::Unbanned { of, target: target.clone(), by: by.clone() })?;
    let vote_affected = member.map_or(Ok(false), |member| set_standing(call, &target, member, false, by, pace))?;
    require!(earlier.is_some() || vote_affected, "already", "target: not banned");
    Ok(())
}

/// Moves a member towards losing or regaining their vote, and returns whether anything changed.
fn set_standing(call: &mut Call, did: &str, mut member: Member, suspended: bool, by: By, pace: Pace) -> Result<bool> {
    let by_vote = matches!(by, By::Proposal(_));
    let is_there = member.suspended == suspended;
    // Someone with nothing to lose takes no place in the queue, so a wave of spam cannot fill it.
    let holds_nothing = suspended
        && member.granted == 0
        && member.pending_grants == 0
        && !officers::holds_office(call.deps.storage, did)?;
    let waits = !is_there && pace == Pace::Delayed && !(by_vote && holds_nothing);
    match pending::standing_change(call.deps.storage, &member)? {
        // Officers cannot undo what a vote set going.
        Some(change) if change.proposal.is_some() && (waits || !by_vote) => return Ok(false),
        Some(_) if waits && !by_vote => return Ok(false),
        None if waits && holds_nothing => return Ok(false),
        _ => {}
    }
    let cancelled = pending::cancel_standing_change(call, &mut member)?;
    if waits {
        pending::schedule(call, did, member, if suspended { Effect::Loss } else { Effect::Restore }, by)?;
    } else {
        apply_standing(call, did, member, suspended)?;
    }
    Ok(cancelled || !is_there)
}

pub fn apply_standing(call: &mut Call, did: &str, member: Member, suspended: bool) -> Result<()> {
    if suspended {
        officers::vacate(call, did)?;
    }
    power::update(call, did, member, |member| member.suspended = suspended)
}

/// Checks a target's form. One who has left, or only ever asked to join, can be banned but has no vote to take.
fn load_target(storage: &dyn Storage, of: Bannable, target: &str) -> Result<Option<Member>> {
    match of {
        Bannable::Member => {
            text::did("target", target)?;
            // Or an enforcer could keep a founder from the vote that is waiting for them.
            require!(!INVITATIONS.has(storage, target), "not_a_member", "target: {target} is only invited");
            return Ok(MEMBERS.may_load(storage, target)?.filter(|member| member.joined.is_some()));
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
