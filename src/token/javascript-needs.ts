// What JavaScript needs: its Octokit calls, its requests, the processes it starts and the files it loads.
import { builtinModules } from 'node:module';
import { posix } from 'node:path';
import { BashScript } from '../script/bash/index.js';
import { unwrap } from '../script/command-line.js';
import { argumentList, isProcessCall, resolveReferences } from '../script/javascript/effects.js';
import { JavaScript } from '../script/javascript/index.js';
import type { Call } from '../script/javascript/trace.js';
import { referencesIn } from '../script/marks.js';
import { joinInside } from '../workflow/paths.js';
import { apiRequest } from './commands/gh.js';
import { httpRequest } from './commands/http.js';
import { holdsToken } from './ledger.js';
import type { Ledger, Scope } from './ledger.js';
import { guessFromName, uses } from './need.js';
import { methodUses } from './rest.js';
import { bashNeeds, commandNeeds, shouldFollow, textResolver, unreadableNeeds } from './shell-needs.js';
import { EVENT_ISSUE, hasToken, isKnown, MAYBE_TOKEN, UNKNOWN } from './text.js';

export interface JavaScriptScope extends Scope {
  /** How to name the code in a report. */
  name: string;
  /** The credential of the `github` client that the code is given, if it is given one. */
  client: string;
  args: readonly string[];
  holeText?: (index: number) => string;
}

const CLIENT = /^(github|octokit|client|gh)$/;
/** Packages that use a token only as the calling code tells them to. */
const TRANSPARENT_PACKAGE =
  /^(node:|@actions\/|@octokit\/|(octokit|semver|js-yaml|yaml|glob|chalk|lodash|node-fetch|execa|fs-extra|minimist|picocolors)$)/;
const NOT_ABOUT_A_REPOSITORY =
  /^(users|orgs|teams|search|meta|markdown|rateLimit|apps|gists|licenses|emojis|gitignore|activity|projects)\.|^repos\.list/;

/** `issues.createComment`, from a path such as `github.rest.issues.createComment.endpoint.merge`. */
function octokitMethod(path: string): string | undefined {
  const names = path.split('.');
  const start = names.includes('rest') ? names.indexOf('rest') + 1 : CLIENT.test(names[0] ?? '') ? 1 : undefined;
  if (start === undefined || /^(request|paginate|graphql|log|hook|context|event|getOctokit)$/.test(names[start] ?? ''))
    return undefined;
  return names.length >= start + 2 ? names.slice(start, start + 2).join('.') : undefined;
}

class Analysis {
  private readonly resolveMarks: (value: string) => string;
  /** Whether the token is within the code's reach other than through a client that it is given. */
  private readonly handed: boolean;
  private readonly credential: string;

  constructor(
    private readonly scope: JavaScriptScope,
    private readonly ledger: Ledger,
    pasted: string,
  ) {
    this.resolveMarks = textResolver(scope, scope.holeText ?? (() => UNKNOWN));
    this.handed = holdsToken(scope) || hasToken(scope.args.join('') + pasted);
    // A client that the code makes for itself may be given any token in reach.
    this.credential = hasToken(scope.client) || !this.handed ? scope.client : MAYBE_TOKEN;
  }

  private text(value: string | undefined): string {
    return this.resolveMarks(resolveReferences(value ?? ''));
  }

  /** The text that names the issue or pull request that a call is about. */
  private targetOf(call: Call | undefined): string | undefined {
    const number = call?.args.map(({ properties }) => properties?.get('issue_number')).find(Boolean);
    if (number === undefined) return undefined;
    return referencesIn(number).some((path) => path.startsWith('context.issue')) ? EVENT_ISSUE : this.text(number);
  }

  methods(references: Iterable<string>, calls: readonly Call[]): void {
    for (const method of new Set([...references].flatMap((path) => octokitMethod(path) ?? []))) {
      const found = methodUses(method);
      const mentions = (call: Call): boolean =>
        [...call.callees, ...referencesIn(call.args[0]?.value ?? '')].some((path) => octokitMethod(path) === method);
      const targets = new Set(calls.filter(mentions).map((call) => this.targetOf(call)));
      if (found)
        for (const target of targets.size > 0 ? targets : [undefined]) this.ledger.use(found, this.credential, target);
      else if (!NOT_ABOUT_A_REPOSITORY.test(method) && hasToken(this.credential) && targets.size > 0) {
        this.ledger.unresolved(`it calls ${method}, an API method that wf-hook does not know`, guessFromName(method));
      }
    }
  }

  call(call: Call): void {
    const { ledger, scope } = this;
    const { method, args, callees } = call;
    const [first, second] = args;
    const option = (name: string): string => this.text((second?.properties ?? first?.properties)?.get(name));
    const onClient = callees.some((path) => CLIENT.test(path.split('.')[0] ?? '') || path.includes('@octokit'));

    if (method === 'getIDToken') ledger.use(uses('id-token:write', 'requesting an OIDC token'), '');
    else if (method === 'require') this.load(this.text(first?.value));
    else if (isProcessCall(call)) {
      const words = argumentList(call)?.map(this.resolveMarks);
      if (words) commandNeeds(unwrap(words).argv, '', scope, ledger);
      else bashNeeds(new BashScript(this.text(first?.value), []), scope, ledger);
    } else if (method === 'graphql' || (method === 'paginate' && callees.some((path) => path.includes('graphql')))) {
      apiRequest(
        ledger,
        this.credential,
        'POST',
        'graphql',
        first?.properties ? option('query') : this.text(first?.value),
      );
    } else if (onClient && /^(request|paginate|iterator)$/.test(method)) {
      if (referencesIn(first?.value ?? '').some(octokitMethod)) return;
      const route = first?.properties ? `${option('method')} ${option('url')}` : this.text(first?.value);
      const [, verb, url = ''] = /^\s*(?:(\S+) )?(.*)$/s.exec(route) ?? [];
      // Only a GET can be paginated, whatever its route.
      if (method !== 'request' && !isKnown(url.charAt(0)))
        return ledger.use(uses('contents:read?', 'reading from the API'), this.credential);
      const target = this.targetOf(call) ?? EVENT_ISSUE;
      apiRequest(
        ledger,
        this.credential,
        verb ?? (option('method') || 'GET'),
        url.replace(/\{(issue|pull)_number\}/, target),
        option('query'),
      );
    } else if (
      /^(fetch|axios|got)$/.test(method) ||
      callees.some((path) => /^require:(node:)?(https?|axios|got)\.\w+$/.test(path))
    ) {
      const sent = args.map(({ value }) => this.text(value)).join(' ');
      const verb = /^(post|put|patch|delete)$/.test(method) ? method : option('method') || 'GET';
      httpRequest(ledger, verb, first?.properties ? UNKNOWN : this.text(first?.value), sent);
    }
  }

  private load(specifier: string): void {
    const { ledger, scope } = this;
    const reachable = this.handed || hasToken(scope.client);
    if (!/^[./\u2463]/.test(specifier)) {
      const transparent = TRANSPARENT_PACKAGE.test(specifier) || builtinModules.includes(specifier);
      return transparent ? undefined : ledger.opaque(specifier, reachable);
    }
    if (specifier.endsWith('.json')) return;
    const relative = specifier.replace(/^\u2463+\/?/, '');
    const candidates = [scope.scriptFolder ?? '.', '.'].flatMap((folder) =>
      ['', '.js', '.cjs', '.mjs', '/index.js'].flatMap((ending) => joinInside(folder, relative + ending) ?? []),
    );
    const { source, settings } = ledger.project;
    const path = candidates.find((candidate) => source.read(candidate) !== undefined);
    const text = path === undefined || settings.actions.has(path.toLowerCase()) ? undefined : source.read(path);
    if (path === undefined || text === undefined)
      return ledger.opaque(path ?? posix.normalize(relative || 'a computed module'), reachable);
    if (!shouldFollow(path, [scope.client], scope, ledger)) return;
    javaScriptNeeds(text, { ...scope, name: path, scriptFolder: posix.dirname(path), depth: scope.depth + 1 }, ledger);
  }
}

const MAX_SCRIPT_LENGTH = 300_000;

export function javaScriptNeeds(code: string | JavaScript, scope: JavaScriptScope, ledger: Ledger, pasted = ''): void {
  const text = typeof code === 'string' ? code : '';
  const trace =
    typeof code !== 'string'
      ? code.trace
      : code.length > MAX_SCRIPT_LENGTH
        ? undefined
        : new JavaScript(code, []).trace;
  if (!trace)
    return unreadableNeeds(
      scope.name,
      text,
      holdsToken(scope) || hasToken(scope.client + text + pasted),
      scope,
      ledger,
    );
  const analysis = new Analysis(scope, ledger, text + pasted);
  analysis.methods(trace.references, trace.calls);
  for (const call of trace.calls) analysis.call(call);
}
