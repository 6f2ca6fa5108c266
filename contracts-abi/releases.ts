import { type ContractName, checksums } from './checksums.ts'

/** The first release's code. Communities and registries go on running it, and proofs name it as their founding code. */
export const firstChecksums = {
  community: 'e0287edea01aee25446b276763802ed3744117e157aa3bb464ed587d784b3189',
  identity: '67f37f9694f261fa5e3a019254fbb38501a6bf5813c8ef989c0471d5124c664e',
} as const satisfies Record<ContractName, string>

/** The checksums of a contract's releases, oldest first. */
export function releasesOf(name: ContractName): readonly string[] {
  return [firstChecksums[name], checksums[name]]
}

/** Which release of a contract some code is, counting from 1. */
export function releaseOf(name: ContractName, checksum: string): number | undefined {
  return releasesOf(name).indexOf(checksum.toLowerCase()) + 1 || undefined
}
