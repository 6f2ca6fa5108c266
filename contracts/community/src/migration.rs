//! Taking over from an earlier version, in constant gas.

use fora_common::error::Result;
use fora_common::{log, require};

use crate::call::Call;
use crate::change::Change;
use crate::clock::Clock;
use crate::proposals::configure::reserve_handle;
use crate::state::{CLOCK, MIGRATION, MIGRATION_FROM_FIRST, PARAMETERS};

pub const NAME: &str = env!("CARGO_PKG_NAME");
pub const VERSION: &str = env!("CARGO_PKG_VERSION");
pub const VERSION_BEGAN: Change = Change::VersionBegan { version: 2 };

pub fn take_over(call: &mut Call) -> Result<()> {
    let from_first = MIGRATION_FROM_FIRST.exists(call.deps.storage);
    let is_voted = from_first || MIGRATION.exists(call.deps.storage);
    require!(is_voted, "forbidden", "migrate: the members have not voted for this");
    let cw2::ContractVersion { contract, version } = cw2::get_contract_version(call.deps.storage)?;
    require!(contract == NAME, "invalid", "migrate: this is {contract}, not {NAME}");
    require!(numbers(&version) <= numbers(VERSION), "downgrade", "migrate: {version} is later than {VERSION}");
    MIGRATION.remove(call.deps.storage);
    MIGRATION_FROM_FIRST.remove(call.deps.storage);
    cw2::set_contract_version(call.deps.storage, NAME, VERSION)?;
    if from_first {
        upgrade_first_version(call)?;
    }
    Ok(())
}

/// Members, proposals and pending changes stay as they are, and get their new fields when they are next written.
fn upgrade_first_version(call: &mut Call) -> Result<()> {
    let now = call.now();
    CLOCK.save(call.deps.storage, &Clock::new(call.env.block.height, now))?;
    call.update_community(|community| {
        community.since = now;
        community.inherited_proposals = community.proposals;
    })?;
    // Only the log has the profile. A quote inside the name before it would be escaped.
    let founding = String::from_utf8(log::entry(call.deps.storage, 1)).unwrap_or_default();
    if let Some(handle) = founding.split(r#","handle":""#).nth(1).and_then(|rest| rest.split('"').next()) {
        reserve_handle(call, handle)?;
    }
    let parameters = call.parameters()?;
    PARAMETERS.save(call.deps.storage, &parameters)?;
    call.log(VERSION_BEGAN)?;
    call.log(Change::ParametersChanged { parameters }).map(drop)
}

fn numbers(version: &str) -> Vec<u32> {
    version.split('.').map(|part| part.parse().unwrap_or(u32::MAX)).collect()
}

#[cfg(test)]
mod tests {
    use cosmwasm_std::testing::{mock_dependencies, mock_env};

    use super::*;

    fn take_over_from(name: &str, version: &str) -> std::result::Result<(), String> {
        let mut deps = mock_dependencies();
        cw2::set_contract_version(&mut deps.storage, name, version).unwrap();
        MIGRATION.save(&mut deps.storage, &1).unwrap();
        take_over(&mut Call::new(deps.as_mut(), &mock_env())).map_err(|refusal| refusal.code)
    }

    #[test]
    fn takes_over_only_from_itself_and_never_from_a_later_version() {
        assert_eq!(take_over_from(NAME, VERSION), Ok(()));
        assert_eq!(take_over_from("cw3-flex-multisig", "1.0.0"), Err("invalid".into()));
        assert_eq!(take_over_from(NAME, "10.0.0"), Err("downgrade".into()));
    }
}
