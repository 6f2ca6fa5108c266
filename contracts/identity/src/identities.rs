//! Creating, updating and deactivating.

use cosmwasm_std::{Empty, Env, Storage};
use fora_common::error::Result;
use fora_common::message::{Signed, CHAIN};
use fora_common::registry::{Authority, AUTHORITY};
use fora_common::{log, refusal, require, text};

use crate::change::Change;
use crate::control::Subject;
use crate::document::{Document, Key, MAX_KEYS};
use crate::msg::Action;
use crate::state::{Identity, IDENTITIES, REVOKED};

pub fn act(storage: &mut dyn Storage, env: &Env, signed: &Signed, action: Action) -> Result<()> {
    let prefix = format!("did:fora:{}:{}:", CHAIN.load(storage)?, env.contract.address);
    let id = signed.signer.strip_prefix(&prefix);
    let id = id.ok_or_else(|| refusal!("invalid_did", "signer: expected a DID of this registry"))?;
    let subject = Subject { prefix: &prefix, id };
    let (id, signed_with) = (id.to_string(), signed.key.clone());
    let change = match action {
        Action::Create { document } => {
            create(storage, &subject, signed, &document)?;
            Change::IdentityCreated { id, document, signed_with }
        }
        Action::Update { after, document, compromised } => {
            replace(storage, &subject, signed, after, Some(&document), &compromised)?;
            Change::IdentityUpdated { id, document, compromised, signed_with }
        }
        Action::Deactivate { after, compromised } => {
            replace(storage, &subject, signed, after, None, &compromised)?;
            Change::IdentityDeactivated { id, compromised, signed_with }
        }
    };
    log::append(storage, &env.block, &change).map(drop)
}

fn create(storage: &mut dyn Storage, subject: &Subject, signed: &Signed, document: &Document) -> Result<()> {
    document.check()?;
    let id = document.derive_id()?;
    require!(subject.id == id, "invalid_did", "signer: this document's id is {id}");
    require!(!IDENTITIES.has(storage, &id), "duplicate", "document: this DID exists already");
    let authority = subject.authority_of(storage, document)?;
    subject.require_control(storage, &authority, &signed.key)?;
    save(storage, &id, &Identity { version: 1, document: Some(document.clone()) }, &authority)
}

fn replace(
    storage: &mut dyn Storage,
    subject: &Subject,
    signed: &Signed,
    after: u64,
    document: Option<&Document>,
    compromised: &[String],
) -> Result<()> {
    let id = subject.id;
    let stored = IDENTITIES.may_load(storage, id)?;
    let Identity { version, document: before } = stored.ok_or_else(|| refusal!("not_found", "signer: no such DID"))?;
    let before = before.ok_or_else(|| refusal!("deactivated", "signer: this DID is deactivated for good"))?;
    subject.require_control(storage, &AUTHORITY.load(storage, id)?, &signed.key)?;
    require!(after == version, "outdated", "after: the document is at version {version}, not {after}; read it again");
    let authority = match document {
        Some(document) => document.check().and_then(|()| subject.authority_of(storage, document))?,
        None => Authority::default(),
    };
    for Key { key, .. } in document.iter().flat_map(|document| &document.keys) {
        require!(!REVOKED.has(storage, (id, key)), "revoked_key", "keys: {key} was revoked, and cannot come back");
    }
    for Key { key, .. } in &before.keys {
        if !document.is_some_and(|document| document.has_key(key)) {
            REVOKED.save(storage, (id, key), &Empty {})?;
        }
    }
    text::set("compromised", compromised, MAX_KEYS)?;
    let all_gone = compromised.iter().all(|key| key.len() <= 65 && REVOKED.has(storage, (id, key)));
    require!(all_gone, "invalid", "compromised: expected keys that the document had, and no longer has");
    save(storage, id, &Identity { version: version + 1, document: document.cloned() }, &authority)
}

fn save(storage: &mut dyn Storage, id: &str, identity: &Identity, authority: &Authority) -> Result<()> {
    IDENTITIES.save(storage, id, identity)?;
    Ok(AUTHORITY.save(storage, id, authority)?)
}
