// The calls that reach GitHub's API, or any other host.
import type { AnyNode } from 'acorn';
import { getOrCreate } from '../../collections.js';
import { EVENT_ISSUE, PULL_REQUEST } from '../../value/credentials.js';
import { withInfluenceAsText } from '../../value/flow.js';
import type { Reference } from '../../value/origin.js';
import { outlineOf } from '../../value/text.js';
import { joined, UNKNOWN } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import type { Effect } from '../activity.js';
import type { Call } from './call.js';
import { API_AREAS, CLIENTS, exactly, HTTP_LIBRARIES } from './names.js';
import { lastNameIn } from './outline.js';
import type { Located } from './outline.js';
import { isGlobal, pathOf, referencesIn } from './references.js';
import type { JavaScriptTrace } from './trace.js';

const CLIENT = exactly(CLIENTS);
const API_AREA = exactly(API_AREAS);
const API_PART = exactly(`${API_AREAS}|rest`);
const CLIENT_MEMBER = /^(request|paginate|graphql|log|hook|context|event|getOctokit)$/;
const HTTP_LIBRARY = exactly(HTTP_LIBRARIES);

const isClient = ({ from, root }: Reference): boolean => from === 'global' && CLIENT.test(root);

/** `issues.createComment`, from a path such as `github.rest.issues.createComment.endpoint.merge`. */
function octokitMethod(reference: Reference): { name: string; onClient: boolean } | undefined {
  const names = [reference.root, ...reference.members];
  const start = names.includes('rest') ? names.indexOf('rest') + 1 : 1;
  if (start === 1 && !isClient(reference)) {
    // A client that was passed in can have any name, so only the method's own name tells.
    const isLikely = API_AREA.test(names.at(-2) ?? '') && !isGlobal(reference, 'context');
    return isLikely ? { name: names.slice(-2).join('.'), onClient: false } : undefined;
  }
  const [area = '', method] = names.slice(start);
  return method === undefined || CLIENT_MEMBER.test(area) ? undefined : { name: `${area}.${method}`, onClient: true };
}

/** What names the issue or pull request that a call is about. Undefined for the event's own. */
function targetOf(call: Call): Value | undefined {
  const properties = call.propertiesOf(-1);
  const written = properties?.named.get('issue_number');
  if (written === undefined && properties && (!properties.isOpen || properties.named.has('comment_id')))
    return undefined;
  // Options that are built elsewhere still show which values went into them.
  const number = written ?? call.argument(-1);
  const sources = referencesIn(withInfluenceAsText(number));
  if (sources.some(({ from }) => from === 'result')) {
    // It is part of some call's result, so the call's own arguments say nothing about it.
    const paths = sources.map(pathOf).join();
    const isNumber = sources.some(({ from, members }) => from === 'result' && members.at(-1) === 'number');
    if (isNumber && /\.pulls\b/.test(paths) && !/issues|search|graphql/.test(paths)) return PULL_REQUEST;
    if (written !== undefined) return UNKNOWN;
  }
  if (referencesIn(number).some((each) => /(^|\.)context\.issue\b/.test(pathOf(each)))) return EVENT_ISSUE;
  return written === undefined ? number : withInfluenceAsText(number);
}

/** Whether a chain of members spells out a client or a part of the API. */
function namesApi(node: AnyNode): boolean {
  const name = lastNameIn(node);
  return API_PART.test(name) || CLIENT.test(name) || (node.type === 'MemberExpression' && namesApi(node.object));
}

/** Every Octokit method that the program calls, or only mentions. */
export function apiMethodsOf(trace: JavaScriptTrace): Effect[] {
  const methods = new Map<string, Effect & { kind: 'api-method' }>();
  const note = (references: Reference[], call?: Call): void => {
    for (const method of references.flatMap((reference) => octokitMethod(reference) ?? [])) {
      const effect = getOrCreate(methods, method.name, () => ({ kind: 'api-method' as const, ...method, targets: [] }));
      if (call) effect.targets.push(targetOf(call));
    }
  };
  const { members, destructured } = trace.outline;
  const referencesAt = ({ node, scope }: Located): Reference[] => referencesIn(trace.value(node, scope));
  const mentions = members.filter(({ node }) => namesApi(node)).flatMap(referencesAt);
  // Unless a part of the API is given another name, only the calls that spell one out can be its methods.
  const isRenamed =
    mentions.some(({ members: path }) => API_PART.test(path.at(-1) ?? '')) ||
    [...destructured].some((key) => API_PART.test(key));
  for (const call of trace.calls) {
    if (isRenamed || namesApi(call.callee)) note(call.callees, call);
    if (/^(paginate|iterator|request)$/.test(call.method)) note(referencesIn(call.argument(0)), call);
  }
  note(isRenamed ? members.flatMap(referencesAt) : mentions);
  return [...methods.values()];
}

function option(call: Call, name: string): Value {
  return (call.propertiesOf(1) ?? call.propertiesOf(0))?.named.get(name) ?? '';
}

function clientRequest(call: Call): Effect | undefined {
  const first = call.argument(0);
  if (referencesIn(first).some(octokitMethod)) return undefined;
  return {
    kind: 'api-request',
    route: call.propertiesOf(0) ? option(call, 'url') : first,
    verb: option(call, 'method') || 'GET',
    body: option(call, 'query'),
    target: targetOf(call),
    paginated: call.method !== 'request',
  };
}

function httpRequest(call: Call, source: string): Effect {
  const { method, args } = call;
  const named = /^(get|post|put|patch|delete)$/.test(method) ? method : option(call, 'method');
  return {
    kind: 'http-request',
    // Options that are built elsewhere may set the method, if the code ever names one.
    verb: named || (args.length > 1 && /\bmethod\b/.test(source) ? UNKNOWN : 'GET'),
    url: call.propertiesOf(0) ? UNKNOWN : call.argument(0),
    sent: joined(args, ' '),
    mayAuthorize: /authorization/i.test(source),
  };
}

export function requestOf(call: Call, source: string): Effect | undefined {
  const { method } = call;
  const callees = /^(paginate|iterator|request)$/.test(method) ? call.callees : call.namedCallees;
  if (method === 'graphql' || (method === 'paginate' && callees.some((each) => pathOf(each).includes('graphql')))) {
    const body = call.propertiesOf(0) ? option(call, 'query') : call.argument(0);
    return { kind: 'api-request', route: 'graphql', verb: 'POST', body, target: undefined, paginated: false };
  }
  if (/^(request|paginate|iterator)$/.test(method)) {
    const onClient = callees.some((each) => isClient(each) || each.root.startsWith('@octokit'));
    if (onClient || /^([A-Z]+ )?\/(repos|orgs)\//.test(outlineOf(call.argument(0)))) return clientRequest(call);
  }
  const isLibrarys = callees.some(
    ({ from, root, members }) => from === 'module' && HTTP_LIBRARY.test(root) && members.length === 1,
  );
  return isLibrarys || /^(fetch|axios|got)$/.test(method) ? httpRequest(call, source) : undefined;
}
