// Workflows whose steps run a script of the repository.
import { workflowOf } from './workflows.js';

const INTERPRETERS = { '.js': 'node', '.cjs': 'node', '.mjs': 'node', '.py': 'python3', '.sh': 'bash' };
const TITLE = '${{ github.event.issue.title }}';

/** What a step can hand its script. Each one sets off a different part of the analysis. */
export const HANDED = {
  nothing: {},
  'the token': { token: true },
  'a title': { title: true },
  'the token and a title': { token: true, title: true },
};

/** Returns `{ workflow, files }`. An outsider's title goes both in the environment and in an argument. */
export function projectRunning({ extension, text }, { token, title }, stepCount = 1) {
  const path = `tools/script${extension}`;
  const variables = [token && 'GH_TOKEN: ${{ github.token }}', title && `TITLE: ${TITLE}`].filter(Boolean);
  const env = variables.length > 0 ? `  env:\n${variables.map((line) => `    ${line}\n`).join('')}` : '';
  const command = `${INTERPRETERS[extension]} ${path}${title ? ` "${TITLE}"` : ''}`;
  // The last argument tells the steps apart, so that one answer cannot simply serve for all.
  const steps = Array.from({ length: stepCount }, (_, at) => `- run: ${command} part${at}\n${env}`);
  const workflow = workflowOf(`- uses: actions/checkout@v5\n${steps.join('')}`, { permissions: '{ contents: read }' });
  return { workflow, files: { [path]: text } };
}
