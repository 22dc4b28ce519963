// Walks steps, those of local composite actions included, following the token through `env` and `with`.
import { posix } from 'node:path';
import { BashScript } from '../script/bash/index.js';
import { JavaScript } from '../script/javascript/index.js';
import type { Origin } from '../script/script.js';
import { codeOf, likelyScript } from '../taint/code.js';
import type { Code } from '../taint/code.js';
import type { Step, Uses, Workflow } from '../workflow/model.js';
import { joinInside } from '../workflow/paths.js';
import { expansionsIn } from '../workflow/template.js';
import { child, entriesOf, scalarAt, textAt } from '../workflow/yaml/tree.js';
import type { YamlNode } from '../workflow/yaml/tree.js';
import { actionEntry, applicableUse, credentialOf } from './action-table.js';
import type { ActionCall, ActionEntry } from './action-table.js';
import { apiRequest } from './commands/gh.js';
import { javaScriptNeeds } from './javascript-needs.js';
import { holdsToken } from './ledger.js';
import type { Ledger, Scope } from './ledger.js';
import { grantsFor, guessFromName, uses } from './need.js';
import { bashNeeds, fileNeeds, powerShellNeeds, shouldFollow, unreadableNeeds } from './shell-needs.js';
import { expressionText, hasToken, MAYBE_TOKEN, nodeText, OTHER_SECRET, TOKEN, UNKNOWN } from './text.js';
import type { ContextText } from './text.js';
import { unionOf } from '../workflow/permissions.js';

/** A job's steps or a composite action's, and what surrounds them. */
export interface StepList extends Scope {
  context: ContextText;
}

export function mappingTexts(node: YamlNode | undefined, context: ContextText): [string, string][] {
  if (node?.kind === 'scalar' && hasToken(nodeText(node, context))) return [['GITHUB_TOKEN', MAYBE_TOKEN]];
  return entriesOf(node).map(({ key, value }) => [key.value, nodeText(value, context)]);
}

const lowerKeys = (entries: [string, string][]): [string, string][] =>
  entries.map(([key, text]) => [key.toLowerCase(), text]);

function withEnv(context: ContextText, env: ReadonlyMap<string, string>): ContextText {
  return (path) =>
    path.startsWith('env.')
      ? ([...env].findLast(([name]) => `env.${name.toLowerCase()}` === path)?.[1] ?? UNKNOWN)
      : context(path);
}

class StepWalker {
  /** The outputs that hold the token, by lower-case context path. */
  private readonly outputs = new Map<string, string>();

  constructor(
    private readonly list: StepList,
    private readonly ledger: Ledger,
  ) {}

  walk(step: Step): void {
    const { list, ledger } = this;
    const base: ContextText = (path) =>
      this.outputs.get(path) ?? (/^steps\..*token$/.test(path) ? OTHER_SECRET : list.context(path));
    const outer = ledger.exported.size > 0 ? new Map([...list.env, ...ledger.exported]) : list.env;
    const own = mappingTexts(child(step.node, 'env'), withEnv(base, outer));
    const env = own.length > 0 ? new Map([...outer, ...own]) : outer;
    const context = withEnv(base, env);
    const folder = scalarAt(step.node, 'working-directory');
    const scope: Scope = {
      ...list,
      env,
      directory: step.uses ? '.' : folder ? posix.normalize(nodeText(folder, context)) : list.directory,
    };

    if (step.uses) this.action(step, step.uses, scope, context);
    for (const code of codeOf(step)) if (code.key === 'run') this.code(code, scope, context, '');
  }

  private code(code: Code, scope: Scope, context: ContextText, client: string): void {
    const { ledger } = this;
    const script = likelyScript(code);
    const holes = expansionsIn(code.scalar).map(({ expression }) => expressionText(expression, context));
    const holeText = (index: number): string => holes[index] ?? UNKNOWN;
    const isPowerShell = code.languages.includes('powershell');
    if (script instanceof BashScript && (script.trace.complete || !isPowerShell))
      bashNeeds(script, scope, ledger, holeText);
    else if (script instanceof JavaScript && script.trace) {
      javaScriptNeeds(script, { ...scope, name: 'its script', client, args: [], holeText }, ledger, holes.join(''));
    } else {
      const text = nodeText(code.scalar, context);
      if (isPowerShell) powerShellNeeds(text, scope, ledger);
      else if (code.languages.includes('cmd')) bashNeeds(new BashScript(text.replaceAll('\\', '/'), []), scope, ledger);
      else unreadableNeeds('its script', text, holdsToken(scope) || hasToken(text + client), scope, ledger);
    }

    if (!holdsToken(scope) && !holes.some(hasToken) && !/TOKEN/.test(code.scalar.value)) return;
    const originText = (origin: Origin): string =>
      (origin.kind === 'hole'
        ? holeText(origin.index)
        : origin.kind === 'variable'
          ? scope.env.get(origin.name)
          : undefined) ?? UNKNOWN;
    for (const { target, name, origins } of script?.writes() ?? []) {
      const text = origins.map(originText).join('');
      if (target === 'env' && name) ledger.exported.set(name, hasToken(ledger.exported.get(name)) ? MAYBE_TOKEN : text);
      if (target === 'output' && hasToken(text))
        this.outputs.set(`steps.${textAt(code.step.node, 'id')}.outputs.${name}`.toLowerCase(), MAYBE_TOKEN);
    }
  }

  private action(step: Step, { kind, name }: Uses, scope: Scope, context: ContextText): void {
    const { ledger } = this;
    const inputs = new Map(lowerKeys(mappingTexts(child(step.node, 'with'), context)));
    const call: ActionCall = { inputs, env: scope.env, triggers: ledger.triggers };
    const key = kind === 'local' ? (joinInside(name) ?? name) : name;
    const taught = ledger.project.settings.actions.get(key.toLowerCase());
    const entry = actionEntry(name);
    const local = ledger.project.calleeOf(step);

    if (taught) ledger.taught(taught, name);
    else if (entry) this.knownAction(step, name, entry, call, scope, context);
    else if (local) this.localAction(local, inputs, scope);
    else if (holdsToken(scope) || [...inputs.values()].some(hasToken)) ledger.opaque(name, true, { settingKey: key });
    else {
      ledger.assumed.push(name);
      ledger.use(uses('contents:read?', `${name} (assumed)`), TOKEN);
      ledger.opaque(name, false, { settingKey: key });
    }
    if (name === 'actions/checkout' && inputs.get('persist-credentials')?.toLowerCase() !== 'false') {
      ledger.clones.set(
        posix.normalize(inputs.get('path') || '.').replace(/\/$/, ''),
        inputs.get('ssh-key') || inputs.get('token') || TOKEN,
      );
    }
  }

  private knownAction(
    step: Step,
    name: string,
    entry: ActionEntry,
    call: ActionCall,
    scope: Scope,
    context: ContextText,
  ): void {
    const { ledger } = this;
    const credential = name === 'actions/checkout' && call.inputs.get('ssh-key') ? '' : credentialOf(entry, call);
    const before = ledger.needs.length;
    for (const need of entry.needs) {
      const use = applicableUse(need, call);
      if (!use) continue;
      if (need.via === 'git') ledger.pushesWithGit = true;
      if (need.via === 'registry' && use.certainty !== 'rare') ledger.pushesImages = true;
      const stored =
        need.via === 'git' ? ledger.gitCredential('.') : need.via === 'registry' ? ledger.logins.registry : undefined;
      ledger.use([use], stored ?? credential, call.inputs.get('issue-number') ?? call.inputs.get('number'));
    }
    if (entry.registryLogin && hasToken(credential)) ledger.logins.registry = credential;
    if (entry.open && hasToken(credential)) {
      const guess = unionOf(guessFromName(''), grantsFor(ledger.needs.splice(before)));
      ledger.unresolved(`what ${name} does with the token depends on its configuration`, guess, name);
    }
    const [, verb = 'GET', route] = /^\s*(?:(\S+) )?(\S+)/.exec(call.inputs.get(entry.routeInput ?? '') ?? '') ?? [];
    if (route) apiRequest(ledger, credential, verb, route, '');

    const code = codeOf(step).filter(({ key, seesStepEnv }) => key !== 'run' && seesStepEnv);
    for (const each of code) this.code(each, scope, context, credential);
    for (const input of entry.runs ?? []) {
      const text = call.inputs.get(input.toLowerCase());
      if (text && !code.some(({ key }) => key === input.toLowerCase()))
        bashNeeds(new BashScript(text, []), scope, ledger);
    }
  }

  private localAction(action: Workflow, given: ReadonlyMap<string, string>, scope: Scope): void {
    const { ledger, list } = this;
    const defaults = entriesOf(child(action.root, 'inputs')).map(({ key, value }): [string, string] => {
      const fallback = scalarAt(value, 'default');
      return [key.value.toLowerCase(), fallback ? nodeText(fallback, list.context) : ''];
    });
    const inputs = new Map([...defaults, ...given]);
    if (!shouldFollow(action.path, [...inputs.values()], scope, ledger)) return;
    const folder = posix.dirname(action.path);
    const inner = { ...scope, depth: scope.depth + 1, scriptFolder: folder };
    const [job] = action.jobs;
    if (job) {
      const context: ContextText = (path) =>
        path.startsWith('inputs.')
          ? (inputs.get(path.slice('inputs.'.length)) ?? '')
          : path === 'github.action_path'
            ? folder
            : list.context(path);
      const walker = new StepWalker(
        { ...inner, env: new Map([...scope.env, ['GITHUB_ACTION_PATH', folder]]), context },
        ledger,
      );
      return job.steps.forEach((step) => walker.walk(step));
    }
    const env = new Map([
      ...scope.env,
      ...[...inputs].map(([name, text]) => [`INPUT_${name.toUpperCase()}`, text] as const),
    ]);
    const main = textAt(action.root, 'runs', 'main');
    if (main) fileNeeds(posix.join(folder, main), 'javascript', { ...inner, env, args: [] }, ledger);
    else ledger.opaque(folder, holdsToken({ ...scope, env }));
  }
}

export function stepWalker(list: StepList, ledger: Ledger): (step: Step) => void {
  const walker = new StepWalker(list, ledger);
  return (step) => walker.walk(step);
}
