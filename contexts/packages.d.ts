// The packages of others' contexts come without types.
declare module 'did-context' {
  const exported: { readonly contexts: ReadonlyMap<string, { readonly '@context': unknown }> }
  export default exported
}

declare module '@digitalbazaar/*-context' {
  export { default } from 'did-context'
}
