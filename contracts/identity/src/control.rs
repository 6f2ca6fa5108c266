//! Who may change a document.

use cosmwasm_std::Storage;
use fora_common::error::Result;
use fora_common::registry::{Authority, AUTHORITY};
use fora_common::{refusal, require, text};

use crate::document::{Document, SELF};
use crate::state::IDENTITIES;

/// Bounds the gas of the search for a cycle.
const MAX_ANCESTORS: usize = 32;

/// A document's place in this registry.
pub struct Subject<'a> {
    /// All of the DID before the id.
    pub prefix: &'a str,
    pub id: &'a str,
}

impl Subject<'_> {
    /// The authority that a document would have, once it is known to leave someone in control.
    pub fn authority_of(&self, storage: &dyn Storage, document: &Document) -> Result<Authority> {
        let own = format!("{}{}", self.prefix, self.id);
        for controller in document.controllers.iter().filter(|controller| *controller != SELF) {
            require!(*controller != own, "invalid", "controllers: write the document's own DID as \"{SELF}\"");
            self.check_controller(storage, controller)?;
        }
        let named = document.controllers.iter().map(|did| if did == SELF { own.clone() } else { did.clone() });
        let authority = Authority {
            voting: document.voting_authentication.clone(),
            control: document.capability_invocation.clone(),
            controllers: named.collect(),
        };
        self.refuse_cycle(storage, document)?;
        let usable = !self.control_keys(storage, &authority)?.is_empty();
        require!(
            usable,
            "no_usable_key",
            "capability_invocation: no controller would have a key to change the document"
        );
        Ok(authority)
    }

    pub fn require_control(&self, storage: &dyn Storage, authority: &Authority, key: &String) -> Result<()> {
        let controls = self.control_keys(storage, authority)?.contains(key);
        require!(controls, "wrong_key", "key: not a capabilityInvocation key of this document's controllers");
        Ok(())
    }

    fn control_keys(&self, storage: &dyn Storage, authority: &Authority) -> Result<Vec<String>> {
        authority.control_keys(|id| match id == self.id {
            true => Ok(Some(authority.clone())),
            false => Ok(AUTHORITY.may_load(storage, id)?),
        })
    }

    fn check_controller(&self, storage: &dyn Storage, controller: &str) -> Result<()> {
        text::did("controllers", controller)?;
        if controller.starts_with("did:key:") {
            return Ok(());
        }
        let unreadable =
            || refusal!("unknown_controller", "controllers: expected a did:key or an active DID of this registry");
        let id = controller.strip_prefix(self.prefix).ok_or_else(unreadable)?;
        IDENTITIES.may_load(storage, id)?.and_then(|identity| identity.document).map(drop).ok_or_else(unreadable)
    }

    fn refuse_cycle(&self, storage: &dyn Storage, document: &Document) -> Result<()> {
        let ids_of = |dids: &[String]| -> Vec<String> {
            dids.iter().filter_map(|did| did.strip_prefix(self.prefix)).map(String::from).collect()
        };
        let mut ancestors = ids_of(&document.controllers);
        let mut next = 0;
        while let Some(id) = ancestors.get(next) {
            require!(id != self.id, "controller_cycle", "controllers: one of them is itself controlled by this DID");
            require!(next < MAX_ANCESTORS, "too_long", "controllers: over {MAX_ANCESTORS}, counting theirs in turn");
            let mut above = ids_of(&AUTHORITY.load(storage, id)?.controllers);
            above.retain(|id| !ancestors.contains(id));
            ancestors.extend(above);
            next += 1;
        }
        Ok(())
    }
}
