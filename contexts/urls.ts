export const activityStreamsContext = 'https://www.w3.org/ns/activitystreams'
export const didContext = 'https://www.w3.org/ns/did/v1'
export const multikeyContext = 'https://w3id.org/security/multikey/v1'
export const dataIntegrityContext = 'https://w3id.org/security/data-integrity/v1'
export const securityContext = 'https://w3id.org/security/v1'

/** Names Fora's context where no host may be named: in DID documents and signed objects. */
export const foraContext = 'https://w3id.org/fora/v1'
/** The same, with the terms that came with the contract's second version. */
export const foraContext2 = 'https://w3id.org/fora/v2'

/** Each of Fora's own terms is this, followed by its name. */
export const foraNamespace = 'https://w3id.org/fora#'

/** Where every host serves the context and the vocabulary. The latter also takes `.jsonld` and `.ttl`. */
export const contextPath = '/ns/v1'
export const context2Path = '/ns/v2'
export const vocabularyPath = '/ns'
