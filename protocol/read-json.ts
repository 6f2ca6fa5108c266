/** Undefined for what is not JSON, which a schema then refuses like any other wrong answer. */
export function readJson(bytes: Uint8Array): unknown {
  try {
    return JSON.parse(new TextDecoder().decode(bytes))
  } catch {
    return undefined
  }
}
