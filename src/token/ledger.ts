import type { Expression } from '../workflow/expression.js';
import type { Job, Step } from '../workflow/model.js';
import type { Grants } from '../workflow/permissions.js';
import type { Project } from '../workflow/project.js';
import { resolveConversation } from './conversation.js';
import { guessFromName, uses } from './need.js';
import type { JobNeeds, Need, Unknown, Use } from './need.js';
import { hasToken, oneOf, TOKEN, tokenIn } from './text.js';

/** Where code runs: what it can see, and how it was reached. */
export interface Scope {
  env: ReadonlyMap<string, string>;
  /** From the repository's root. */
  directory: string;
  /** The folder of the file that holds the code. */
  scriptFolder?: string;
  /** How many files deep below the job. */
  depth: number;
}

export function holdsToken({ env }: Scope): boolean {
  for (const value of env.values()) if (hasToken(value)) return true;
  return false;
}

interface OpaqueOptions {
  settingKey?: string;
  /** It is the repository's own code, and not even its text could be found. */
  unseen?: boolean;
}

/** Collects one job's needs while its steps are walked, with the credentials that steps leave for later ones. */
export class Ledger implements JobNeeds {
  readonly needs: Need[] = [];
  readonly unknowns: Unknown[] = [];
  readonly assumed: string[] = [];
  mayUseIdToken = false;

  /** The job's own step that is being walked, and the conditions under which it runs. */
  at: Job | Step;
  conditions: readonly Expression[] = [];
  /** The step has `continue-on-error`, so its author may know that it is denied. */
  mayFail = false;

  /** The credential that git holds for each clone, by directory. */
  readonly clones = new Map<string, string>();
  /** Remotes that were added by name, and their URLs. */
  readonly remotes = new Map<string, string>();
  /** The credential that git falls back on where a clone has none. */
  gitFallback = '';
  /** What `gh auth login`, `docker login` and package managers' settings files were given. */
  readonly logins = { gh: '', registry: '', packages: '' };
  /** Variables written to `GITHUB_ENV`. */
  readonly exported = new Map<string, string>();
  /** Calls that have been followed already. */
  readonly followed = new Set<string>();

  /** Code that could not be read and was not handed the token, though it may use a stored credential. */
  readonly unread: { at: Job | Step; name: string; unseen: boolean }[] = [];
  commitsWithGit = false;
  pushesWithGit = false;
  pushesImages = false;

  constructor(
    readonly project: Project,
    job: Job,
    readonly triggers: readonly string[],
  ) {
    this.at = job;
  }

  /** Records uses that are made with `credential`, if that is the job's token. */
  use(found: readonly Use[], credential: string, target?: string): void {
    const presence = tokenIn(credential);
    for (const use of found) {
      if (use.scope === 'id-token') this.mayUseIdToken = true;
      else if (presence === 'no') continue;
      for (const resolved of resolveConversation(use, target, this.triggers, this.conditions)) {
        const stated = use.certainty ?? 'firm';
        const certainty =
          stated === 'firm' && (this.mayFail || presence === 'maybe') && use.scope !== 'id-token' ? 'likely' : stated;
        this.needs.push({ ...resolved, certainty, at: this.at });
      }
    }
  }

  unresolved(why: string, guess: Grants, settingKey?: string): void {
    this.mayUseIdToken = true;
    if (!this.unknowns.some((known) => known.at === this.at && known.why === why)) {
      this.unknowns.push({ at: this.at, why, guess, settingKey });
    }
  }

  /** Code that wf-hook cannot analyse. It leaves the job unresolved if it is handed the token. */
  opaque(name: string, handed: boolean, { settingKey, unseen = false }: OpaqueOptions = {}): void {
    const taught = this.project.settings.actions.get((settingKey ?? name).toLowerCase());
    if (taught) return this.taught(taught, name);
    this.mayUseIdToken = true;
    if (!handed) this.unread.push({ at: this.at, name, unseen });
    else
      this.unresolved(
        `the token goes to ${name}, which wf-hook cannot analyse`,
        guessFromName(name),
        settingKey ?? name,
      );
  }

  taught(grants: Grants, name: string): void {
    for (const [scope, level] of grants) this.use(uses(`${scope}:${level}`, name), TOKEN);
  }

  /** The credential that a git command run in `directory` sends. */
  gitCredential(directory: string): string {
    const holding = [...this.clones].filter(([path]) => path === '.' || `${directory}/`.startsWith(`${path}/`));
    const nearest = holding.sort(([a], [b]) => b.length - a.length)[0];
    return (nearest ? nearest[1] : oneOf([...this.clones.values()])) || this.gitFallback;
  }
}
