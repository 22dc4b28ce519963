import { operandsOf, optionValues, takingValues } from '../../script/command-line.js';
import { graphqlUses } from '../graphql.js';
import type { Ledger } from '../ledger.js';
import { guessFromName, uses } from '../need.js';
import { restUses } from '../rest.js';
import { hasToken, isKnown, PULL_REQUEST, UNKNOWN } from '../text.js';
import type { CommandRule } from './command.js';

const DATA_OPTIONS =
  '-d --data --data-raw --data-binary --data-urlencode --json -F --form --post-data --post-file'.split(' ');
const CURL_VALUES = takingValues(
  `${DATA_OPTIONS.join(' ')} -X --request --method -H --header -u --user -o --output -w --write-out -T --upload-file -A --user-agent
  --retry --retry-delay --retry-max-time -m --max-time --connect-timeout --oauth2-bearer -D --dump-header --proto --url`,
);

export const GITHUB_REGISTRY = /ghcr\.io|\.pkg\.github\.com/i;

/** The text that names the issue or pull request that a request is about, if it names one. */
function targetOf(url: string, body: string): string | undefined {
  const number = /issues\/(?!comments\/)([^/]+)/.exec(url)?.[1];
  return number ?? (body.includes(PULL_REQUEST) ? PULL_REQUEST : undefined);
}

/** Records a request to GitHub's API, by `gh api`, curl or a script. */
export function apiRequest(ledger: Ledger, credential: string, method: string, url: string, body: string): void {
  const found = /(^|\/)graphql$/.test(url) ? graphqlUses(body) : restUses(method, url);
  if (found) return ledger.use(found, credential, targetOf(url, body));
  const readsWhatIsPublic = /^GET$/i.test(method) && ledger.project.settings.publicRepository;
  if (hasToken(credential) && !readsWhatIsPublic) {
    ledger.unresolved('it makes an API request that only a run can tell', guessFromName(url));
  }
}

/** Records a request to any host. `sent` is all that goes with it. */
export function httpRequest(ledger: Ledger, method: string, url: string, sent: string): void {
  const credential = url + sent;
  if (credential.includes('ACTIONS_ID_TOKEN')) ledger.use(uses('id-token:write', 'requesting an OIDC token'), '');
  if (!hasToken(credential)) return;
  const [, host = '', path = ''] = /^(?:https?:\/\/)?(?:[^/@]*@)?([^/]*)(.*)$/s.exec(url) ?? [];
  const reads = /^(GET|HEAD)$/i.test(method);
  const isApi = isKnown(host) ? /^(api|uploads)\.github\.com$/.test(host) : /^\/(repos\/|graphql)/.test(path);

  if (isApi) apiRequest(ledger, credential, method, path, sent);
  else if (GITHUB_REGISTRY.test(host)) {
    ledger.use(uses(`packages:${reads ? 'read' : 'write'}`, 'using the package registry'), credential);
  } else if (reads && /(^|\.)github(usercontent)?\.com$/.test(host)) {
    ledger.use(uses('contents:read?', 'downloading from the repository'), credential);
  } else {
    const place = /^[\w.:-]+$/.test(host) ? host : 'a URL that only a run can tell';
    ledger.unresolved(`it sends the token to ${place}`, guessFromName(reads ? '' : url));
  }
}

export const curl: CommandRule = ({ program, args, stdin }, ledger) => {
  // In a cluster such as -sSX POST, only the last letter can take a value.
  const words = args.flatMap((arg) => /^-[sSLfivk]+([XHdouT].*)$/.exec(arg)?.[1]?.replace(/^/, '-') ?? arg);
  const operands = operandsOf(words, (option) => (program === 'wget' && option === '-O' ? 1 : CURL_VALUES(option)));
  const sendsData = optionValues(words, ...DATA_OPTIONS).length > 0 && !words.some((word) => /^(-G|--get)$/.test(word));
  const implied = sendsData ? 'POST' : optionValues(words, '-T', '--upload-file').length > 0 ? 'PUT' : 'GET';
  const method = optionValues(words, '-X', '--request', '--method').at(-1) ?? implied;
  const urls = [...optionValues(words, '--url'), ...operands.filter((operand) => operand.includes('/'))];
  for (const url of urls.length > 0 ? urls : operands.slice(-1))
    httpRequest(ledger, method, url, `${args.join(' ')} ${stdin}`);
};

export const invokeRestMethod: CommandRule = ({ args, env }, ledger) => {
  const named = (name: RegExp): string | undefined => args.find((_, at) => name.test(args[at - 1] ?? ''));
  const isSplatted = args.some((arg) => /^@\w/.test(arg));
  // The headers are usually built beforehand, so any token in reach is taken to be sent.
  const hasHeaders = isSplatted || args.some((arg) => /^-(headers?|token)$/i.test(arg));
  const sent = [...args, ...(hasHeaders ? [...env.values()].filter(hasToken) : [])].join(' ');
  const method = named(/^-method$/i) ?? (isSplatted ? UNKNOWN : 'GET');
  const url = named(/^-uri$/i) ?? args.find((arg) => arg.startsWith('http')) ?? UNKNOWN;
  httpRequest(ledger, method, url, sent);
};
