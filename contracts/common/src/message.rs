//! Signed messages, which let members act without tokens: anyone may submit one and pay for it.

use bech32::{Bech32, Hrp};
use cosmwasm_schema::cw_serde;
use cosmwasm_std::{from_json, Api, Binary, DepsMut, Env, MessageInfo, StdError, Storage};
use cw_storage_plus::{Item, Map};
use ripemd::Ripemd160;
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use crate::error::{Refusal, Result};
use crate::keys::{KeyType, PublicKey};
use crate::overlay::atomically;
use crate::{refusal, require, text};

const VERSION: u8 = 1;
const MAX_BATCH: usize = 100;
const MAX_PAYLOAD_BYTES: usize = 65_536;
const MAX_NONCE: u64 = (1 << 53) - 1;

/// The chain's id when the contract was made. DIDs and messages keep naming it if the chain takes another.
pub const CHAIN: Item<String> = Item::new("chain");
const RECEIPTS: Map<&[u8], Receipt> = Map::new("r");

#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct SignedMessage {
    /// A `Payload`, as the exact JSON text that was signed.
    pub payload: String,
    pub key: String,
    pub signature: Binary,
    /// The signer's address, when a Cosmos wallet signed with ADR-036.
    pub wallet: Option<String>,
}

#[cw_serde]
#[serde(deny_unknown_fields)]
pub struct Payload<Action> {
    pub v: u8,
    pub chain: String,
    pub contract: String,
    pub signer: String,
    pub nonce: u64,
    pub expires: u64,
    pub action: Action,
}

/// Kept for each accepted message: it stops a replay, and lets a sender confirm without a transaction index.
#[cw_serde]
pub struct Receipt {
    pub height: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub proposal: Option<u64>,
}

#[cw_serde]
pub enum Verdict {
    Accepted(Receipt),
    Refused(Box<Refusal>),
}

/// Whom a message names, and the key whose signature has been checked. Whether that key speaks for them has not.
pub struct Signed {
    pub signer: String,
    pub key: String,
    pub nonce: u64,
    pub expires: u64,
    pub message: SignedMessage,
}

/// Applies or refuses each message on its own. `apply` returns the proposal that the message concerned, if any.
pub fn submit<Action: DeserializeOwned>(
    deps: DepsMut,
    env: &Env,
    messages: &[SignedMessage],
    mut apply: impl FnMut(DepsMut, &Signed, Action) -> Result<Option<u64>>,
) -> Result<Vec<Verdict>> {
    require!((1..=MAX_BATCH).contains(&messages.len()), "invalid", "messages: send between 1 and {MAX_BATCH}");
    let chain = CHAIN.load(deps.storage)?;
    let DepsMut { storage, api, querier } = deps;
    let mut judge = |storage: &mut dyn Storage, message: &SignedMessage| {
        let (signed, action) = open(storage, api, env, &chain, message)?;
        let proposal = apply(DepsMut { storage, api, querier }, &signed, action)?;
        let receipt = Receipt { height: env.block.height, proposal };
        RECEIPTS.save(storage, &receipt_key(&signed.signer, signed.nonce), &receipt)?;
        Ok(receipt)
    };
    atomically(storage, |batch| {
        let results = messages.iter().map(|message| atomically(batch, |storage| judge(storage, message)));
        Ok(results.map(|result| result.map_or_else(Verdict::Refused, Verdict::Accepted)).collect())
    })
}

pub fn receipt(storage: &dyn Storage, signer: &str, nonce: u64) -> Result<Option<Receipt>> {
    Ok(RECEIPTS.may_load(storage, &receipt_key(signer, nonce))?)
}

/// No message can send tokens out again, so none may come in.
pub fn refuse_funds(info: &MessageInfo) -> Result<()> {
    require!(info.funds.is_empty(), "funds", "funds: this contract takes no tokens");
    Ok(())
}

fn receipt_key(signer: &str, nonce: u64) -> Vec<u8> {
    [text::short_key(signer).as_slice(), &nonce.to_be_bytes()].concat()
}

fn open<Action: DeserializeOwned>(
    storage: &dyn Storage,
    api: &dyn Api,
    env: &Env,
    own_chain: &str,
    message: &SignedMessage,
) -> Result<(Signed, Action)> {
    require!(message.payload.len() <= MAX_PAYLOAD_BYTES, "too_long", "payload: over {MAX_PAYLOAD_BYTES} bytes");
    check_signature(api, message)?;
    let Payload { v, chain, contract, signer, nonce, expires, action } =
        from_json(&message.payload).map_err(|error| match error {
            StdError::ParseErr { msg, .. } => refusal!("malformed", "payload: {msg}"),
            other => other.into(),
        })?;
    require!(v == VERSION, "malformed", "v: this contract reads version {VERSION}, not {v}");
    require!(chain == own_chain, "wrong_chain", "chain: the message is for {chain}, and this is {own_chain}");
    require!(contract == env.contract.address.as_str(), "wrong_contract", "contract: the message is for {contract}");
    require!(nonce <= MAX_NONCE, "malformed", "nonce: at most {MAX_NONCE}");
    text::did("signer", &signer)?;
    require!(receipt(storage, &signer, nonce)?.is_none(), "replayed", "nonce: this message was accepted before");
    require!(env.block.time.seconds() < expires, "expired", "expires: the message has expired; sign it again");
    Ok((Signed { signer, key: message.key.clone(), nonce, expires, message: message.clone() }, action))
}

fn check_signature(api: &dyn Api, message: &SignedMessage) -> Result<()> {
    let key = PublicKey::parse_signing("key", &message.key)?;
    let mut bytes = format!("Fora message\n{}", message.payload);
    if let Some(wallet) = &message.wallet {
        require!(is_address_of(&key, wallet), "bad_signature", "wallet: this is not the address of the key");
        bytes = adr036_document(wallet, bytes.as_bytes());
    }
    let holds = key.verifies(api, bytes.as_bytes(), &message.signature);
    require!(holds, "bad_signature", "signature: it does not match the payload and the key");
    Ok(())
}

/// Under any prefix: a wallet for another chain signs just as well.
fn is_address_of(key: &PublicKey, address: &str) -> bool {
    let prefix = address.rsplit_once('1').map(|(prefix, _)| prefix);
    let prefix = prefix.filter(|prefix| prefix.bytes().all(|byte| byte.is_ascii_alphanumeric()));
    let hash = Ripemd160::digest(Sha256::digest(&key.bytes));
    let expected = prefix.and_then(|prefix| bech32::encode::<Bech32>(Hrp::parse(prefix).ok()?, &hash).ok());
    key.kind == KeyType::Secp256k1 && expected.as_deref() == Some(address)
}

/// <https://docs.cosmos.network/main/build/architecture/adr-036-arbitrary-signature>
fn adr036_document(signer: &str, data: &[u8]) -> String {
    let data = Binary::from(data).to_base64();
    let sign_data = format!(r#"{{"type":"sign/MsgSignData","value":{{"data":"{data}","signer":"{signer}"}}}}"#);
    let fee = r#"{"amount":[],"gas":"0"}"#;
    format!(r#"{{"account_number":"0","chain_id":"","fee":{fee},"memo":"","msgs":[{sign_data}],"sequence":"0"}}"#)
}
