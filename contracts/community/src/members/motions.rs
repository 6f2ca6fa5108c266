//! Officers' measures, and how a body comes to agree on one.

use cosmwasm_std::{to_json_string, HexBinary};
use fora_common::error::Result;
use fora_common::require;
use fora_common::text::short_key;

use crate::call::Call;
use crate::change::{By, Change, Effect};
use crate::members::pending::Pace;
use crate::members::{applications, bans, invitations, membership, officers, pending};
use crate::msg::{Measure, Office};
use crate::settings::{check_power, Enrolment};
use crate::state::{current_member, Motion, MOTIONS};

/// A banned officer may still act until their vote lapses: otherwise one enforcer could disable all the others.
pub fn support(call: &mut Call, officer: &str, mut measure: Measure) -> Result<()> {
    let parameters = call.parameters()?;
    let (office, rule) = match measure {
        Measure::Ban { .. } | Measure::Unban { .. } => (Office::Enforcer, parameters.enforcers_decide),
        _ => (Office::Admittor, parameters.admittors_decide),
    };
    let body = officers::body(call.deps.storage, office)?;
    let supporter = (officer.to_string(), body[officers::seat(&body, officer, office)?].appointed);

    if let Measure::Admit(admission) = &mut measure {
        applications::bind(call.deps.storage, admission)?;
    }
    let id = motion_id(&measure)?;
    let stored = MOTIONS.may_load(call.deps.storage, &id)?;
    let was_logged = stored.is_some();
    let fresh = Motion { measure, supporters: Vec::new(), expires: call.now() + parameters.voting_period };
    let mut motion = stored.filter(|motion| call.now() < motion.expires).unwrap_or(fresh);
    // Support ends with the term in which it was given.
    motion
        .supporters
        .retain(|(did, term)| body.iter().any(|seated| seated.member == *did && seated.appointed == *term));
    let is_new = !motion.supporters.contains(&supporter);
    if is_new {
        motion.supporters.push(supporter);
    }
    let officers: Vec<_> = motion.supporters.iter().map(|(did, _)| did.clone()).collect();
    let needed = rule.needed(body.len());

    if officers.len() >= needed {
        if was_logged {
            MOTIONS.remove(call.deps.storage, &id);
            call.log(Change::MotionCarried { motion: id })?;
        }
        return take(call, motion.measure, officers);
    }
    require!(is_new, "duplicate", "measure: you support it already, and it needs {needed} officers");
    call.rehearse(|call| take(call, motion.measure.clone(), officers.clone()))?;
    MOTIONS.save(call.deps.storage, &id, &motion)?;
    let Motion { measure, expires, .. } = motion;
    call.log(Change::MotionSupported { motion: id, measure, officers, needed: needed as u8, expires }).map(drop)
}

/// Officers agree on what is done, and need not word their reasons alike.
fn motion_id(measure: &Measure) -> Result<String> {
    let mut essence = measure.clone();
    if let Measure::Ban { reason, .. } = &mut essence {
        reason.clear();
    }
    Ok(HexBinary::from(short_key(&to_json_string(&essence)?)).to_hex())
}

fn take(call: &mut Call, measure: Measure, officers: Vec<String>) -> Result<()> {
    let by = By::Officers(officers.clone());
    match measure {
        Measure::Admit(admission) => {
            let parameters = call.parameters()?;
            require!(parameters.enrolment != Enrolment::Vote, "by_vote", "enrolment: only a vote admits members here");
            let application = applications::answered_by(call.deps.storage, &admission)?;
            membership::enrol(call, &admission.member, application, 0, call.now() + parameters.delay, by)?;
            if admission.power > 0 {
                grant(call, &admission.member, admission.power, officers)?;
            }
            Ok(())
        }
        Measure::Invite(links) => {
            let by_vote = call.parameters()?.enrolment == Enrolment::Vote;
            require!(!by_vote, "by_vote", "enrolment: only a vote invites here");
            officers::spend(call, &officers[0], invitations::offered(&links).try_into().unwrap_or(u32::MAX))?;
            invitations::issue(call, links, officers[0].clone(), by, Pace::Delayed)
        }
        Measure::Decline { member } => {
            let by_vote = call.parameters()?.enrolment == Enrolment::Vote;
            require!(!by_vote, "by_vote", "enrolment: only a vote declines here");
            membership::decline(call, &member, by)
        }
        Measure::Grant { member, power } => grant(call, &member, power, officers),
        Measure::Remove { member } => membership::remove_newcomer(call, &member, by),
        Measure::Ban { of, target, reason } => bans::ban(call, of, target, reason, by, Pace::Delayed),
        Measure::Unban { of, target } => bans::unban(call, of, target, by, Pace::Delayed),
    }
}

/// The admittor who moved a grant pays for it.
fn grant(call: &mut Call, did: &str, power: u32, officers: Vec<String>) -> Result<()> {
    require!(power > 0, "invalid", "power: must be above zero");
    check_power("power", power)?;
    let member = current_member(call.deps.storage, did)?;
    require!(!bans::is_banned(call.deps.storage, did), "banned", "member: {} is banned", member.handle);
    officers::spend(call, &officers[0], power)?;
    pending::schedule(call, did, member, Effect::Grant(power), By::Officers(officers))
}
