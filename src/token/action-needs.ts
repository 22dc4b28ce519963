// What a step needs that uses an action from another repository.
import { posix } from 'node:path';
import { BashScript } from '../script/bash/index.js';
import { unionOf } from '../workflow/permissions.js';
import { applicableUse } from './action-table.js';
import type { ActionCall, ActionEntry, ActionNeed } from './action-table.js';
import { apiRequest } from './commands/http.js';
import { holdsToken } from './ledger.js';
import type { Ledger, Scope } from './ledger.js';
import { grantsFor, guessFromName, uses } from './need.js';
import { bashNeeds } from './shell-needs.js';
import { hasToken, oneOf, REPOSITORY, TOKEN } from './text.js';
import { suspectPush } from './unreadable.js';

const TARGET_INPUTS = ['issue-number', 'issue_number', 'number'];

/** `mayBeSkipped` leaves the credential of an earlier checkout in play. */
export function recordCheckout({ inputs }: ActionCall, mayBeSkipped: boolean, ledger: Ledger): void {
  const folder = posix.normalize(inputs.get('path') || '.').replace(/\/$/, '');
  const repository = inputs.get('repository') ?? '';
  if (!/^[\w.-]+\/[\w.-]+$/.test(repository) || repository === REPOSITORY) ledger.checkouts.add(folder);
  if (inputs.get('persist-credentials')?.toLowerCase() === 'false') return;
  const credential = inputs.get('ssh-key') || inputs.get('token') || TOKEN;
  const earlier = mayBeSkipped ? ledger.clones.get(folder) : undefined;
  ledger.clones.set(folder, earlier === undefined ? credential : oneOf([earlier, credential]));
}

function storedCredential({ via }: ActionNeed, ledger: Ledger): string | undefined {
  if (via === 'git') return ledger.gitCredential('.');
  return via === 'registry' ? ledger.logins.registry : undefined;
}

export function knownActionNeeds(
  name: string,
  entry: ActionEntry,
  call: ActionCall,
  credential: string,
  ledger: Ledger,
): void {
  const before = ledger.needs.length;
  const target = TARGET_INPUTS.map((input) => call.inputs.get(input)).find(Boolean);
  for (const need of entry.needs) {
    const use = applicableUse(need, call);
    if (!use) continue;
    const isUsual = use.level === 'write' && use.certainty !== 'rare';
    if (isUsual && need.via === 'git') ledger.pushesWithGit = true;
    if (isUsual && need.via === 'registry') ledger.pushesImages = true;
    ledger.use([use], storedCredential(need, ledger) ?? credential, target);
  }
  if (entry.registryLogin && hasToken(credential)) ledger.logins.registry = credential;
  if (entry.open && hasToken(credential)) {
    const guess = unionOf(guessFromName(''), grantsFor(ledger.needs.splice(before)));
    ledger.unresolved(`what ${name} does with the token depends on its configuration`, guess, name);
  }
  const [, verb = 'GET', route] = /^\s*(?:(\S+) )?(\S+)/.exec(call.inputs.get(entry.routeInput ?? '') ?? '') ?? [];
  if (route) apiRequest(ledger, credential, verb, route, '');
}

/** The shell commands that an action is given to run, other than those in the inputs named in `analysed`. */
export function inputCommandNeeds(
  { runs = [] }: ActionEntry,
  call: ActionCall,
  analysed: readonly string[],
  scope: Scope,
  ledger: Ledger,
): void {
  for (const input of runs.map((each) => each.toLowerCase())) {
    const text = call.inputs.get(input);
    if (text && !analysed.includes(input)) bashNeeds(new BashScript(text, []), scope, ledger);
  }
}

export function unknownActionNeeds(name: string, { inputs }: ActionCall, scope: Scope, ledger: Ledger): void {
  const given = [...inputs.values()];
  if (holdsToken(scope) || given.some(hasToken)) return ledger.opaque(name, true);
  const commands = given.flatMap((text) => text.match(/(^|&& |; )\s*git .*/gm) ?? []);
  if (suspectPush(name, commands.join('\n'), scope, ledger)) return;
  ledger.assumed.push(name);
  ledger.use(uses('contents:read?', `${name} (assumed)`), TOKEN);
  ledger.opaque(name, false);
}
