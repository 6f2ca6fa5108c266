/** The package's folders. One may import only from itself and from those before it. */
export const layout: readonly string[] = [
  'contracts-abi',
  'contexts',
  'protocol',
  'chain-client',
  'member-client',
  'relay',
  'library',
  'web',
  'localnet',
  'cli',
]
