//! How a vote changes the parameters, the profile and the lists.

use cosmwasm_std::{to_json_string, HexBinary, Storage};
use fora_common::error::Result;
use fora_common::text::short_key;
use fora_common::{require, text};
use serde::Serialize;

use crate::call::Call;
use crate::change::Change;
use crate::msg::{ListEdit, ParameterChanges};
use crate::proposals::mandate::Mandate;
use crate::settings::{self, ContentKind, ProfileEdit};
use crate::state::{List, HANDLES, LISTS, PARAMETERS};

pub struct ListKind<Item> {
    name: &'static str,
    most: usize,
    check: fn(&Item) -> Result<()>,
}

pub const RULES: ListKind<String> =
    ListKind { name: "rules", most: settings::MAX_RULES, check: |rule| settings::check_rule(rule) };
pub const SEED_HOSTS: ListKind<String> =
    ListKind { name: "seedHosts", most: settings::MAX_SEED_HOSTS, check: |host| settings::check_seed_host(host) };
pub const CONTENT_KINDS: ListKind<ContentKind> =
    ListKind { name: "contentKinds", most: settings::MAX_CONTENT_KINDS, check: |_| Ok(()) };

impl<Item: Serialize + PartialEq> ListKind<Item> {
    pub fn replace(&self, storage: &mut dyn Storage, items: &[Item]) -> Result<()> {
        Ok(LISTS.save(storage, self.name, &List { items: self.keys(items)?, complete: true })?)
    }

    pub fn set(&self, call: &mut Call, mandate: Mandate, items: &[Item]) -> Result<()> {
        mandate.revise(call, self.name, &items)?;
        self.replace(call.deps.storage, items)
    }

    pub fn edit(&self, call: &mut Call, mandate: Mandate, edit: &ListEdit<Item>) -> Result<()> {
        let (name, added, dropped) = (self.name, self.keys(&edit.add)?, self.keys(&edit.drop)?);
        require!(added.len() + dropped.len() > 0, "invalid", "{name}: name something to add or drop");
        let before = LISTS.may_load(call.deps.storage, name)?.unwrap_or_default();
        let mut list = before.clone();
        list.items.retain(|key| !dropped.contains(key));
        for key in added {
            if !list.items.contains(&key) {
                list.items.push(key);
            }
        }
        require!(list != before || !list.complete, "already", "{name}: that would change nothing");
        text::set(name, &list.items, self.most)?;
        LISTS.save(call.deps.storage, name, &list)?;
        mandate.note_revision(call, name, HexBinary::default())
    }

    fn keys(&self, items: &[Item]) -> Result<Vec<HexBinary>> {
        text::set(self.name, items, self.most)?;
        let key = |item| (self.check)(item).and_then(|()| Ok(short_key(&to_json_string(item)?).into()));
        items.iter().map(key).collect()
    }
}

pub fn edit_profile(call: &mut Call, mandate: Mandate, edit: &ProfileEdit) -> Result<()> {
    edit.check()?;
    for (field, value) in [("name", &edit.name), ("handle", &edit.handle), ("summary", &edit.summary)] {
        value.iter().try_for_each(|value| mandate.revise(call, field, value))?;
    }
    edit.handle.iter().try_for_each(|handle| reserve_handle(call, handle))
}

/// So that no stranger can pass for the community.
pub fn reserve_handle(call: &mut Call, handle: &str) -> Result<()> {
    if !HANDLES.has(call.deps.storage, handle) {
        HANDLES.save(call.deps.storage, handle, &call.env.contract.address.to_string())?;
    }
    Ok(())
}

pub fn set_parameters(call: &mut Call, mandate: Mandate, changes: ParameterChanges) -> Result<Change> {
    require!(changes != ParameterChanges::default(), "invalid", "parameters: name at least one to change");
    let mut parameters = call.parameters()?;
    if changes.delay.is_some_and(|delay| delay < parameters.delay) {
        let held_until = call.after_delay()?;
        call.update_community(|community| community.held_until = held_until)?;
    }
    if let Some(seconds) = changes.voting_period {
        settings::check_voting_period(seconds, &call.env.block.chain_id)?;
    }
    macro_rules! set {
        ($($name:literal: $change:ident => $($field:ident).+),+ $(,)?) => {$(
            if let Some(value) = changes.$change {
                mandate.revise(call, $name, &value)?;
                parameters.$($field).+ = value.into();
            }
        )+};
    }
    set! {
        "votingPeriod": voting_period => voting_period,
        "delay": delay => delay,
        "quorum": quorum => quorum,
        "parametersThreshold": parameters_threshold => thresholds.parameters,
        "rulesThreshold": rules_threshold => thresholds.rules,
        "electionsThreshold": elections_threshold => thresholds.elections,
        "changeVote": change_vote => change_vote,
        "closeEarly": close_early => close_early,
        "stake": stake => stake,
        "dormancy": dormancy => dormancy,
        "enrolment": enrolment => enrolment,
        "admittorsDecide": admittors_decide => admittors_decide,
        "enforcersDecide": enforcers_decide => enforcers_decide,
        "verifyOnChain": verify_on_chain => verify_on_chain,
        "guestReplies": guest_replies => guest_replies,
        "guestThreads": guest_threads => guest_threads,
    }
    parameters.check(call.community()?.registry.is_some())?;
    PARAMETERS.save(call.deps.storage, &parameters)?;
    Ok(Change::ParametersChanged { parameters })
}
