// What JavaScript needs: its Octokit calls, its requests, the processes it starts and the files it loads.
import { posix } from 'node:path';
import { BashScript } from '../script/bash/index.js';
import { unwrap } from '../script/command-line.js';
import { argumentList, isProcessCall, resolveReferences } from '../script/javascript/effects.js';
import { JavaScript } from '../script/javascript/index.js';
import { ANONYMOUS } from '../script/javascript/trace.js';
import type { Call } from '../script/javascript/trace.js';
import { HARMLESS, referencesIn } from '../script/marks.js';
import { MAX_SCRIPT_LENGTH, shouldFollow } from './called-files.js';
import { commandNeeds } from './command-needs.js';
import { apiRequest, httpRequest } from './commands/http.js';
import { holdsToken } from './ledger.js';
import type { Ledger, Scope } from './ledger.js';
import { guessFromName, uses } from './need.js';
import { methodUses } from './rest.js';
import { bashNeeds, textResolver } from './shell-needs.js';
import { EVENT_ISSUE, hasToken, isKnown, MAYBE_TOKEN, PULL_REQUEST, UNKNOWN } from './text.js';
import { suspectPush, unreadableNeeds } from './unreadable.js';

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
  /^(node:|@actions\/|@octokit\/|(octokit|semver|js-yaml|yaml|glob|chalk|lodash|node-fetch|execa|zx|fs-extra|minimist|picocolors)$)/;
const NOT_ABOUT_A_REPOSITORY =
  /^(users|orgs|teams|search|meta|markdown|rateLimit|apps|gists|licenses|emojis|gitignore|activity|projects)\.|^repos\.list/;

const CLIENT_MEMBER = /^(request|paginate|graphql|log|hook|context|event|getOctokit)$/;
const HTTP_LIBRARY_CALL = /^require:(node:)?(https?|axios|got)\.\w+$/;
/** Where a helper's parameter holds several commands, the trace joins them. */
const NEXT_COMMAND = new RegExp(`${HARMLESS}(?=(git|gh|npm|npx|pnpm|yarn) )`, 'g');

/** `issues.createComment`, from a path such as `github.rest.issues.createComment.endpoint.merge`. */
function octokitMethod(path: string): string | undefined {
  const names = path.split('.');
  const start = names.includes('rest') ? names.indexOf('rest') + 1 : 1;
  if (start === 1 && !CLIENT.test(names[0] ?? '')) {
    // A client that was passed in can have any name, so only the method's own name tells.
    const last = names.slice(-2).join('.');
    return names[0] !== 'context' && methodUses(last) ? last : undefined;
  }
  const [group = '', method] = names.slice(start);
  return method === undefined || CLIENT_MEMBER.test(group) ? undefined : `${group}.${method}`;
}

/** Counts what only had a hand in a value as part of it, which sees through `Number(text)`. */
function withInfluence(value: string): string {
  return value.replace(/\uE000[A-Z]/g, (start) => start.toLowerCase());
}

class Analysis {
  private readonly resolveMarks: (value: string) => string;
  /** Whether the token is within the code's reach other than through a client that it is given. */
  private readonly handed: boolean;
  private readonly credential: string;
  /** The code starts processes, or loads packages that may. */
  mayRunGit = false;

  constructor(
    private readonly scope: JavaScriptScope,
    private readonly ledger: Ledger,
    private readonly source: string,
  ) {
    this.resolveMarks = textResolver(scope, scope.holeText ?? (() => UNKNOWN));
    this.handed = holdsToken(scope) || hasToken(scope.args.join('') + source);
    // A client that the code makes for itself may be given any token in reach.
    this.credential = hasToken(scope.client) || !this.handed ? scope.client : MAYBE_TOKEN;
  }

  private text(value: string | undefined): string {
    return this.resolveMarks(resolveReferences(value ?? ''));
  }

  /** The text that names the issue or pull request that a call is about. */
  private targetOf({ args }: Call): string | undefined {
    const options = args.at(-1);
    const { properties } = options ?? {};
    const isWrittenOut = properties && ![...properties.keys()].some((key) => key.startsWith('...'));
    if (!properties?.has('issue_number') && (isWrittenOut || properties?.has('comment_id'))) return undefined;
    // Options that are built elsewhere still show which values went into them.
    const number = properties?.get('issue_number') ?? options?.value ?? '';
    const sources = referencesIn(withInfluence(number));
    if (sources.some((path) => path.startsWith(ANONYMOUS))) {
      // It is part of some call's result, so the call's own arguments say nothing about it.
      const isListedPull = sources.includes(`${ANONYMOUS}.number`) && /\.pulls\b/.test(sources.join());
      if (isListedPull && !/issues|search|graphql/.test(sources.join())) return PULL_REQUEST;
      if (properties?.has('issue_number')) return UNKNOWN;
    }
    const namesEvent = referencesIn(number).some((path) => path.startsWith('context.issue'));
    return namesEvent ? EVENT_ISSUE : this.text(properties?.has('issue_number') ? withInfluence(number) : number);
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
    const first = this.text(args[0]?.value);
    const onClient = callees.some((path) => CLIENT.test(path.split('.')[0] ?? '') || path.includes('@octokit'));
    const namesRoute = /^([A-Z]+ )?\/(repos|orgs)\//.test(first);
    const isShellTag = method === '`' && callees.some((path) => /(^|\.)\$$/.test(path));

    if (method === 'getIDToken') ledger.use(uses('id-token:write', 'requesting an OIDC token'), '');
    else if (method === 'require') this.load(first);
    else if (/^(eval|\w*Function)$/.test(method) && callees.includes(method)) {
      ledger.opaque('an evaluated script', this.handed || hasToken(scope.client));
    } else if (isShellTag || isProcessCall(call)) this.process(call);
    else if (method === 'graphql' || (method === 'paginate' && callees.some((path) => path.includes('graphql')))) {
      apiRequest(ledger, this.credential, 'POST', 'graphql', args[0]?.properties ? this.option(call, 'query') : first);
    } else if ((onClient || namesRoute) && /^(request|paginate|iterator)$/.test(method)) this.clientRequest(call);
    else if (/^(fetch|axios|got)$/.test(method) || callees.some((path) => HTTP_LIBRARY_CALL.test(path))) {
      this.httpRequest(call);
    }
  }

  private option({ args: [first, second] }: Call, name: string): string {
    return this.text((second?.properties ?? first?.properties)?.get(name));
  }

  private process(call: Call): void {
    const { ledger, scope } = this;
    this.mayRunGit = true;
    const words = argumentList(call)?.map(this.resolveMarks);
    if (words) return commandNeeds(unwrap(words).argv, '', scope, ledger);
    const commands = this.text(call.args[0]?.value.replace(NEXT_COMMAND, '\n'));
    bashNeeds(new BashScript(commands, []), scope, ledger);
  }

  private clientRequest(call: Call): void {
    const { ledger, credential } = this;
    const [first] = call.args;
    if (referencesIn(first?.value ?? '').some(octokitMethod)) return;
    const route = first?.properties ? this.option(call, 'url') : this.text(first?.value);
    const [, verb = this.option(call, 'method') || 'GET', url = ''] = /^\s*(?:(\S+) )?(.*)$/s.exec(route) ?? [];
    // Only a GET can be paginated, whatever its route.
    if (call.method !== 'request' && !isKnown(url.charAt(0))) {
      return ledger.use(uses('contents:read?', 'reading from the API'), credential);
    }
    const filled = url.replace('{issue_number}', this.targetOf(call) ?? EVENT_ISSUE);
    apiRequest(ledger, credential, verb, filled, this.option(call, 'query'));
  }

  private httpRequest(call: Call): void {
    const { method, args } = call;
    const [first] = args;
    const url = first?.properties ? UNKNOWN : this.text(first?.value);
    const named = /^(get|post|put|patch|delete)$/.test(method) ? method : this.option(call, 'method');
    // Options that are built elsewhere may set the method, if the code ever names one.
    const verb = named || (args.length > 1 && /\bmethod\b/.test(this.source) ? UNKNOWN : 'GET');
    // The token reaches the headers by many ways that are not traced, such as `core.getInput`.
    const mayAuthorize = this.handed && /authorization/i.test(this.source) && /github\.com|^\u2463/.test(url);
    const sent = args.map(({ value }) => this.text(value)).join(' ');
    httpRequest(this.ledger, verb, url, mayAuthorize ? sent + MAYBE_TOKEN : sent);
  }

  private load(specifier: string): void {
    const { ledger, scope } = this;
    const reachable = this.handed || hasToken(scope.client);
    if (!/^[./\u2463]/.test(specifier)) {
      if (TRANSPARENT_PACKAGE.test(specifier) || process.getBuiltinModule('node:module').isBuiltin(specifier)) return;
      this.mayRunGit = true;
      return ledger.opaque(specifier, reachable);
    }
    if (specifier.endsWith('.json')) return;
    const relative = specifier.replace(/^\u2463+\/?/, '');
    const file = [scope.scriptFolder ?? '.', '.']
      .flatMap((folder) => ['', '.js', '.cjs', '.mjs', '/index.js'].map((end) => ledger.file(folder, relative + end)))
      .find(Boolean);
    if (!file) return ledger.opaque(relative ? posix.normalize(relative) : 'a computed module', reachable);
    const { path, text } = file;
    if (ledger.applyTaught(path) || !shouldFollow(path, [scope.client], scope, ledger)) return;
    javaScriptNeeds(text, { ...scope, name: path, scriptFolder: posix.dirname(path), depth: scope.depth + 1 }, ledger);
  }
}

/** `parsed` is given for a step's own script, whose `source` has its expressions filled in with stand-ins. */
export function javaScriptNeeds(source: string, scope: JavaScriptScope, ledger: Ledger, parsed?: JavaScript): void {
  const script = parsed ?? (source.length > MAX_SCRIPT_LENGTH ? undefined : new JavaScript(source, []));
  const trace = script?.trace;
  if (!trace) {
    return unreadableNeeds(scope.name, source, holdsToken(scope) || hasToken(scope.client + source), scope, ledger);
  }
  const analysis = new Analysis(scope, ledger, source);
  analysis.methods(trace.references, trace.calls);
  for (const call of trace.calls) analysis.call(call);
  // A command line can be put together in more ways than the trace follows.
  if (analysis.mayRunGit && !ledger.pushesWithGit) {
    suspectPush(scope.name, source.replace(/^\s*(\/\/|\/?\*).*$/gm, ''), scope, ledger);
  }
}
