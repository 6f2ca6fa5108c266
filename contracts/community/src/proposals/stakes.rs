//! What each kind of action needs in order to pass.

use crate::msg::ProposalAction::{self, *};
use crate::settings::Parameters;
use crate::share::Share;
use crate::tally::Stakes;

/// By the kinds of the actions alone. An admission, a budget or a batch of invitations can raise the stakes by its size.
pub fn of(actions: &[ProposalAction]) -> Stakes {
    let of_one = |action: &ProposalAction| match action {
        Migrate { .. } | Dissolve {} => Stakes::Irreversible,
        SetParameters(_) | SetPower { .. } => Stakes::Parameters,
        // Whoever is at the far end of a channel chooses the keys that vote.
        ApproveChannel(_) | RevokeChannel { .. } => Stakes::Parameters,
        _ => Stakes::Ordinary,
    };
    actions.iter().map(of_one).max().unwrap_or_default()
}

/// The highest threshold among a proposal's actions. A text resolution counts as a rule.
pub fn threshold(parameters: &Parameters, actions: &[ProposalAction], stakes: Stakes) -> Share {
    let thresholds = &parameters.thresholds;
    let of_one = |action: &ProposalAction| match action {
        SetParameters(_) | SetPower { .. } | Migrate { .. } | Dissolve {} => thresholds.parameters,
        ApproveChannel(_) | RevokeChannel { .. } => thresholds.parameters,
        SetRules { .. } | SetProfile(_) | SetContentKinds { .. } => thresholds.rules,
        EditRules(_) | EditProfile(_) | EditContentKinds(_) => thresholds.rules,
        BlockDomain { .. } | UnblockDomain { .. } => thresholds.rules,
        // Hosts serve the members as officers do, and are as easy to replace.
        SetSeedHosts { .. } | EditSeedHosts(_) => thresholds.elections,
        Appoint { .. } | Dismiss { .. } | SetBudget { .. } => thresholds.elections,
        Admit(_) | Decline { .. } | Ban { .. } | Unban { .. } => thresholds.elections,
        Invite(_) | RevokeInvitations { .. } | MoveSeat(_) => thresholds.elections,
        CallOff { .. } => Share::HALF,
    };
    let highest = actions.iter().map(of_one).reduce(Share::max).unwrap_or(thresholds.rules);
    match stakes {
        Stakes::Ordinary => highest,
        _ => highest.max(thresholds.parameters),
    }
}

/// A majority of the active power can always call something off, whatever the settings have become meanwhile.
pub fn quorum(parameters: &Parameters, actions: &[ProposalAction]) -> Share {
    let only_calls_off = !actions.is_empty() && actions.iter().all(|action| matches!(action, CallOff { .. }));
    if only_calls_off && Share::HALF.is_at_most(parameters.quorum) {
        Share::HALF
    } else {
        parameters.quorum
    }
}

/// Whether an action races a deadline, to stop something. Such an action never waits, and nothing beside it sinks it.
pub fn is_safeguard(action: &ProposalAction) -> bool {
    matches!(action, Dismiss { for_cause: true, .. } | CallOff { .. })
}
