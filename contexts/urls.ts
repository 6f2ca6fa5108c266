export const activityStreamsContext = 'https://www.w3.org/ns/activitystreams'
export const didContext = 'https://www.w3.org/ns/did/v1'
export const multikeyContext = 'https://w3id.org/security/multikey/v1'
export const dataIntegrityContext = 'https://w3id.org/security/data-integrity/v1'
export const securityContext = 'https://w3id.org/security/v1'

/** Names Fora's context where no host may be named: in DID documents and signed objects. */
export const foraContext = 'https://w3id.org/fora/v1'

/** Each of Fora's own terms is this, followed by its name. */
export const foraNamespace = 'https://w3id.org/fora#'

/** Where every host serves the context and the vocabulary. The latter also takes `.jsonld` and `.ttl`. */
export const contextPath = '/ns/v1'
export const vocabularyPath = '/ns'
