// The requests that a program spells out: routes given to Octokit, addresses given to an HTTP client, GraphQL documents.
import type { AnyNode } from 'acorn';
import { keyOf } from '../../script/javascript/outline.js';
import { restUses } from '../../token/rest.js';
import { cut, headOf, knownText, outlineOf, shownText, startsWithGap } from '../../value/text.js';
import { concat, isKnown, joined, UNKNOWN } from '../../value/value.js';
import type { Value } from '../../value/value.js';
import { placeIn, textAround, writtenText } from './module.js';
import type { Module } from './module.js';
import type { Reading } from './reading.js';
import { textOf } from './spelling.js';
import type { CallSite, Sighting, Survey } from './survey.js';

const VERB = /^(GET|HEAD|POST|PUT|PATCH|DELETE)$/i;
const VERB_IN_NAME = /^(get|post|put|patch|del)(?:ete|Json)?$/;
const SENDS = /^(\w*[fF]etch\w{0,2}|axios\w*|got|ky|request\w{0,2}|paginate|iterator|sendStream|downloadTool)$/;
const HTTP_CLIENT = /http|axios|client|got|request|api|agent|ky|default|instance/i;
const OCTOKIT = /octokit|^(github|gh)$/i;

const ROUTE = /^([A-Z]+ )?(https:\/\/(api|uploads)\.github\.com|\$\{\})?\/?repos\/\S*$/;
const LEADS_TO_API = /\b(comments|issue|statuses|upload)_url\b|GITHUB_API_URL|api\.github\.com|octokit/i;
const DOWNLOAD = /\/(releases(\/latest|\/tags\/|\?|$)|tags\b|tarball|zipball|git\/trees)/;
const WRITING_VERB = /\b(post|put|patch|delete)(Json)?['"`(]/i;
const MUTATION = /\bmutation\b[^{]{0,600}\{[\s\w:${}]{0,200}\(/;
const QUERY = /^\s*(query\b[^{]*)?\{[\s\w:${}]{0,200}\b(repository|search|nodes?|resource)\s*\(/;

interface Request {
  verb: Value;
  url: Value;
}

interface Route {
  module: Module;
  node: AnyNode;
  text: string;
}

function sendsRequest({ name, receiver }: CallSite): boolean {
  // Maps and sets have `get` and `delete` too.
  if (name === 'get' || name === 'delete') return HTTP_CLIENT.test(receiver);
  return SENDS.test(name) || VERB_IN_NAME.test(name);
}

function requestOf(reading: Reading, { name, args: [first, second] }: CallSite): Request {
  if (!first) return { verb: 'GET', url: '' };
  const target = reading.resolve(first);
  const isOptions = target !== 'absent' && target.node.type === 'ObjectExpression' && target.members.length === 0;
  const option = (key: string): Value => textOf(reading, first, [key]);
  const address = (): Value =>
    option('url') || option('uri') || concat('https://', option('hostname') || option('host'), option('path'));
  const text = isOptions ? address() : textOf(reading, first);
  if (second && isKnown(text) && VERB.test(text)) return { verb: text, url: textOf(reading, second) };

  const [before = '', , after = ''] = cut(text, / /) ?? [];
  if (after && (knownText(before) === '' || VERB.test(outlineOf(before)))) return { verb: before, url: after };
  const named = VERB_IN_NAME.exec(name)?.[1]?.replace('del', 'delete').toUpperCase();
  if (named || /^(paginate|iterator|downloadTool)$/.test(name)) return { verb: named ?? 'GET', url: text };
  const options = isOptions ? first : second && !('params' in second.node) ? second : undefined;
  return { verb: (options && textOf(reading, options, ['method'])) || 'GET', url: text };
}

/** The request with no more than its path, if it goes to GitHub's API. */
function toApi({ verb, url }: Request, isOctokit: boolean): Request | undefined {
  if (/^https?:\/\/(?!(api|uploads)\.github\.com)[\w-]+\./.test(headOf(url))) return undefined;
  const inRepository = cut(url, /(^|\/)repos\//)?.[2];
  if (inRepository !== undefined) return { verb, url: concat('/repos/', inRepository) };
  const path = cut(url, /^https:\/\/(api|uploads)\.github\.com/)?.[2] ?? (isOctokit ? url : '');
  return path === '' || /graphql$/.test(outlineOf(path)) ? undefined : { verb, url: path };
}

function requestsAt(survey: Survey, call: CallSite): Sighting[] {
  const isOnClient = call.name === 'request' && OCTOKIT.test(call.receiver);
  // Octokit hands its own requests on in that way too, but spells none of them out.
  const isOctokit = ({ url }: Request): boolean => isOnClient && (!call.module.isBundle || headOf(url).startsWith('/'));
  const spelt = survey.ask((reading) => requestOf(reading, call));
  const requests = spelt.flatMap((request) => toApi(request, isOctokit(request)) ?? []);
  const hasClear = requests.some(({ verb, url }) => restUses(outlineOf(verb), url) !== undefined);
  // Where a call reads known addresses, one that it is handed at run time is the next page of those.
  return requests
    .filter(({ verb, url }) => !(hasClear && verb === 'GET' && startsWithGap(url)))
    .map(({ verb, url }) => {
      const evidence = `${placeIn(call.module, call.node)}: ${shownText(verb).toUpperCase()} ${shownText(url).slice(0, 100)}`;
      return { kind: 'api-request', verb, url, body: '', evidence };
    });
}

/** Octokit's own lists hold a route in an array, or in older versions under `url` with placeholders. */
function isListed(text: string, parent: AnyNode): boolean {
  if (parent.type === 'ArrayExpression') return true;
  return parent.type === 'Property' && keyOf(parent.key, parent.computed) === 'url' && /[:{]\w*owner/.test(text);
}

function routesIn(module: Module): Route[] {
  return module.literals.flatMap(({ node, parent }) => {
    const text = writtenText(node);
    return text?.includes('repos/') && ROUTE.test(text) && !isListed(text, parent) ? { node, text, module } : [];
  });
}

/** A route that no request was seen to use. */
function looseRoute({ node, text, module }: Route): Sighting {
  const evidence = `${placeIn(module, node)}: ${text.slice(0, 100)}`;
  const [, verb, path = ''] = /^(?:([A-Z]+) )?.*?(repos\/.*)$/.exec(text) ?? [];
  if (verb) return { kind: 'api-request', verb, url: joined(`/${path}`.split('${}'), UNKNOWN), body: '', evidence };
  if (DOWNLOAD.test(text) && !WRITING_VERB.test(textAround(module, node))) return { kind: 'download', evidence };
  return { kind: 'doubt', why: 'it builds an address of the API, and what it does there cannot be followed', evidence };
}

function graphqlIn(survey: Survey): Sighting[] {
  const documents = survey.modules.flatMap((module) =>
    module.literals.flatMap(({ node }): Sighting | [] => {
      const body = writtenText(node) ?? '';
      const isMutation = body.includes('mutation') && MUTATION.test(body);
      if (!isMutation && !QUERY.test(body)) return [];
      const evidence = `${placeIn(module, node)}: a GraphQL ${isMutation ? 'mutation' : 'query'}`;
      return { kind: 'api-request', verb: 'POST', url: 'graphql', body, evidence };
    }),
  );
  const call = survey.calls.find(({ name, module }) => name === 'graphql' && !module.isBundle);
  if (documents.length > 0 || !call) return documents;
  return [{ kind: 'doubt', why: 'its GraphQL documents cannot be found', evidence: placeIn(call.module, call.node) }];
}

export function apiRequestsIn(survey: Survey): Sighting[] {
  const routes = survey.modules.flatMap(routesIn);
  const mayReachApi = routes.length > 0 || survey.mentions(LEADS_TO_API);
  // A bundle's libraries make hundreds of requests, which are worth following only if a route could lead to them.
  const isWorthwhile = ({ module, receiver, node }: CallSite): boolean =>
    !module.isBundle || routes.length > 0 || OCTOKIT.test(receiver) || /_url\b/.test(textAround(module, node));
  const calls = mayReachApi ? survey.calls.filter((call) => sendsRequest(call) && isWorthwhile(call)) : [];
  const requests = calls.flatMap((call) => requestsAt(survey, call));
  const downloads = survey.calls
    .filter(({ name, module }) => /^(downloadTool|getManifestFromRepo)$/.test(name) && !module.isBundle)
    .map(({ module, node, name }): Sighting => ({ kind: 'download', evidence: `${placeIn(module, node)}: ${name}` }));
  const loose = routes.filter(({ node }) => !survey.reached.has(node)).map(looseRoute);
  return [...requests, ...loose, ...graphqlIn(survey), ...downloads];
}
