/** The action's repository and the tag or branch that a `uses:` names. */
export interface Reference {
  repository: string;
  ref: string;
}

export type Pin = { commit: string } | { failure: string };

/** Repository names match in any letter case, and refs do not. */
export function pinKey({ repository, ref }: Reference): string {
  return `${repository.toLowerCase()}@${ref}`;
}
