import type { Expression } from '../workflow/expression.js';
import type { Job, Step } from '../workflow/model.js';
import { joinInside } from '../workflow/paths.js';
import type { Grants } from '../workflow/permissions.js';
import type { Project } from '../workflow/project.js';
import { resolveConversation } from './conversation.js';
import { guessFromName, uses } from './need.js';
import type { JobNeeds, Need, Unknown, Use } from './need.js';
import { hasToken, oneOf, TOKEN, tokenIn, withoutStandIns } from './text.js';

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

export interface RepositoryFile {
  path: string;
  text: string;
}

/** Code that could not be read and was not handed the token, though it may use a stored credential. */
export interface Unread {
  at: Job | Step;
  name: string;
  /** It is the repository's own, and not even its text could be found. */
  unseen?: 'file' | 'task' | undefined;
  /** The job had logged in to a container registry with the token by then. */
  loggedIn?: boolean;
}

export const INLINE_SCRIPT = 'its script';

/** A name such as "a computed command" describes code, and cannot be looked up in the settings. */
const isDescription = (name: string): boolean => name === INLINE_SCRIPT || /^an? /.test(name);

/** Collects one job's needs while its steps are walked, with the credentials that steps leave for later ones. */
export class Ledger implements JobNeeds {
  readonly needs: Need[] = [];
  readonly unknowns: Unknown[] = [];
  readonly assumed: string[] = [];
  mayUseIdToken = false;

  /** The job's own step that is being walked, and the conditions under which it runs. */
  at: Job | Step;
  conditions: readonly Expression[] = [];
  private inDoubt = false;
  /** What the job needs too if the threads that it updates by number can be issues. */
  private readonly needsIfIssues: Need[] = [];

  /** The folders that this repository is checked out to. */
  readonly checkouts = new Set<string>();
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

  readonly unread: Unread[] = [];
  commitsWithGit = false;
  pushesWithGit = false;
  pushesImages = false;

  constructor(
    readonly project: Project,
    readonly job: Job,
    readonly triggers: readonly string[],
  ) {
    this.at = job;
  }

  /** The repository's file at a path from the workspace. */
  file(...parts: string[]): RepositoryFile | undefined {
    const written = joinInside(...parts);
    if (written === undefined) return undefined;
    const checkout = [...this.checkouts].find((folder) => written.startsWith(`${folder}/`));
    for (const path of checkout ? [written.slice(checkout.length + 1), written] : [written]) {
      const text = this.project.source.read(path);
      if (text !== undefined) return { path, text };
    }
    return undefined;
  }

  /** If `doubtful`, what `analyse` finds is granted but is no firm evidence of a 403. */
  doubting(doubtful: boolean, analyse: () => void): void {
    const before = this.inDoubt;
    this.inDoubt ||= doubtful;
    analyse();
    this.inDoubt = before;
  }

  /** Records uses that are made with `credential`, if that is the job's token. */
  use(found: readonly Use[], credential: string, target?: string): void {
    const presence = tokenIn(credential);
    for (const use of found) {
      const isOidc = use.scope === 'id-token';
      if (isOidc) this.mayUseIdToken = true;
      else if (presence === 'no') continue;
      const stated = use.certainty ?? 'firm';
      const certainty = stated === 'firm' && !isOidc && (this.inDoubt || presence === 'maybe') ? 'likely' : stated;
      for (const { ifIssues, ...resolved } of resolveConversation(use, target, this.triggers, this.conditions)) {
        (ifIssues ? this.needsIfIssues : this.needs).push({ ...resolved, certainty, at: this.at });
      }
    }
  }

  /** Called after the last step. A job that lists or opens issues is taken to update them too. */
  settleConversations(): void {
    if (this.needs.some(({ scope, alternative }) => scope === 'issues' && !alternative)) {
      this.needs.push(...this.needsIfIssues);
    }
  }

  unresolved(cause: string, guess: Grants, name?: string): void {
    const why = withoutStandIns(cause);
    this.mayUseIdToken = true;
    if (this.unknowns.some((known) => known.at === this.at && known.why === why)) return;
    this.unknowns.push({
      at: this.at,
      why,
      guess,
      settingKey: name && !isDescription(name) && name === withoutStandIns(name) ? name : undefined,
    });
  }

  /** Code that wf-hook cannot analyse. It leaves the job unresolved if it is handed the token. */
  opaque(name: string, handed: boolean, { unseen }: Pick<Unread, 'unseen'> = {}): void {
    if (this.applyTaught(name)) return;
    this.mayUseIdToken = true;
    if (handed) this.unresolved(`the token goes to ${name}, which wf-hook cannot analyse`, guessFromName(name), name);
    else this.unread.push({ at: this.at, name, unseen, loggedIn: hasToken(this.logins.registry) });
  }

  /** Records what the settings say that an action, file or command needs. False if they do not name it. */
  applyTaught(name: string): boolean {
    const taught = this.project.settings.actions.get(name.toLowerCase());
    for (const [scope, level] of taught ?? []) this.use(uses(`${scope}:${level}`, name), TOKEN);
    return taught !== undefined;
  }

  /** The credential that a git command run in `directory` sends. */
  gitCredential(directory: string): string {
    const holding = [...this.clones].filter(([path]) => path === '.' || `${directory}/`.startsWith(`${path}/`));
    const nearest = holding.sort(([a], [b]) => b.length - a.length)[0];
    return (nearest ? nearest[1] : oneOf([...this.clones.values()])) || this.gitFallback;
  }
}
