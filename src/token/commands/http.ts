import { operandsOf, optionValues, takingValues } from '../../script/command-line.js';
import type { Ledger } from '../ledger.js';
import { guessFromName, uses } from '../need.js';
import { hasToken, isKnown } from '../text.js';
import type { CommandRule } from './command.js';
import { apiRequest } from './gh.js';

const DATA_OPTIONS = [
  '-d',
  '--data',
  '--data-raw',
  '--data-binary',
  '--data-urlencode',
  '--json',
  '-F',
  '--form',
  '--post-data',
  '--post-file',
];
const CURL_VALUES = takingValues(
  `${DATA_OPTIONS.join(' ')} -X --request --method -H --header -u --user -o --output -w --write-out -T --upload-file -A --user-agent
  --retry --retry-delay --retry-max-time -m --max-time --connect-timeout --oauth2-bearer -D --dump-header --proto`,
);

export const GITHUB_REGISTRY = /ghcr\.io|\.pkg\.github\.com/i;

/** Records a request to any host. `sent` is all that goes with it. */
export function httpRequest(ledger: Ledger, method: string, url: string, sent: string): void {
  if ((url + sent).includes('ACTIONS_ID_TOKEN')) ledger.use(uses('id-token:write', 'requesting an OIDC token'), '');
  const credential = url + sent;
  if (!hasToken(credential)) return;
  const host = /^(?:https?:\/\/)?(?:[^/@]*@)?([^/]*)/.exec(url)?.[1] ?? '';
  const reads = /^(GET|HEAD)$/i.test(method);
  if (GITHUB_REGISTRY.test(host))
    ledger.use(uses(`packages:${reads ? 'read' : 'write'}`, 'using the package registry'), credential);
  else if (/^(api|uploads)\.github\.com$/.test(host) || (!isKnown(host) && /^[^/]*\/(repos\/|graphql)/.test(url))) {
    apiRequest(ledger, credential, method, url.replace(/^[^/:]*\//, '/'), sent);
  } else if (reads && (/(^|\.)github(usercontent)?\.com$/.test(host) || !isKnown(host))) {
    if (isKnown(host)) ledger.use(uses('contents:read?', 'downloading from the repository'), credential);
    else ledger.unresolved('it sends the token to a URL that only a run can tell', guessFromName(''));
  } else
    ledger.unresolved(
      `it sends the token to ${isKnown(host) ? host : 'a URL that only a run can tell'}`,
      guessFromName(url),
    );
}

export const curl: CommandRule = ({ program, args, stdin }, ledger) => {
  // In a cluster such as -sSX POST, only the last letter can take a value.
  const words = args.flatMap((arg) => /^-[sSLfivk]+([XHdouT].*)$/.exec(arg)?.[1]?.replace(/^/, '-') ?? arg);
  const operands = operandsOf(words, (option) => (program === 'wget' && option === '-O' ? 1 : CURL_VALUES(option)));
  const sendsData = optionValues(words, ...DATA_OPTIONS).length > 0 && !words.some((word) => /^(-G|--get)$/.test(word));
  const implied = sendsData ? 'POST' : optionValues(words, '-T', '--upload-file').length > 0 ? 'PUT' : 'GET';
  const method = optionValues(words, '-X', '--request', '--method').at(-1) ?? implied;
  const urls = operands.filter((operand) => operand.includes('/'));
  for (const url of urls.length > 0 ? urls : operands.slice(-1))
    httpRequest(ledger, method, url, `${args.join(' ')} ${stdin}`);
};

export const invokeRestMethod: CommandRule = ({ args, env }, ledger) => {
  const named = (name: RegExp): string | undefined => args.find((_, at) => name.test(args[at - 1] ?? ''));
  // The headers are usually built beforehand, so any token in reach is taken to be sent.
  const sent = args.join(' ') + (named(/^-(headers|token)$/i) ? [...env.values()].filter(hasToken).join('') : '');
  httpRequest(ledger, named(/^-method$/i) ?? 'GET', named(/^-uri$/i) ?? args[0] ?? '', sent);
};
