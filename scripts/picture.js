// Redraws docs/terminal.svg from what wf-hook really prints on a terminal. Needs python3, for its pty module.
import { writeFileSync } from 'node:fs';
import { CLI, repository } from '../test/support/sandbox.js';

const WORKFLOW = `on: issues

jobs:
  triage:
    runs-on: ubuntu-latest
    steps:
      - name: Thank the author
        env:
          GH_TOKEN: \${{ github.token }}
        run: gh issue comment \${{ github.event.issue.html_url }} -b 'Noted \${{ github.event.issue.title }}'
`;
const COLOURS = { 31: '#ff7b72', 32: '#7ee787', 33: '#e3b341', 34: '#79c0ff' };
const [CELL_WIDTH, LINE_HEIGHT, MARGIN] = [7.3, 17, 16];

const repo = repository().stage({ '.github/workflows/triage.yml': WORKFLOW });

function onTerminal(...args) {
  const spawn = 'import pty, sys; pty.spawn(sys.argv[1:])';
  const { stdout } = repo.run('python3', ['-c', spawn, process.execPath, CLI, ...args], { env: { TERM: 'xterm' } });
  return [`\x1b[1m$ ${['wf-hook', ...args].join(' ')}\x1b[0m`, ...stdout.trimEnd().split('\r\n')];
}

/** Splits a line at its colour codes. */
function runsOf(line) {
  const [plain, ...styled] = line.split('\x1b[');
  const runs = styled
    .map((part) => /^([\d;]*)m(.*)$/.exec(part))
    .map(([, codes, text]) => ({ codes: codes.split(';'), text }));
  return [{ codes: [], text: plain }, ...runs].filter(({ text }) => text);
}

function span({ codes, text }) {
  const colour = codes.map((code) => COLOURS[code]).find(Boolean);
  const style = (colour ? ` fill="${colour}"` : '') + (codes.includes('1') ? ' font-weight="bold"' : '');
  const escaped = text.replace(/[&<>]/g, (char) => `&#${char.charCodeAt(0)};`);
  return `<tspan${style}>${escaped}</tspan>`;
}

const lines = [...onTerminal(), '', ...onTerminal('--fix')].map(runsOf);
const columns = Math.max(...lines.map((runs) => runs.reduce((length, { text }) => length + text.length, 0)));
const [width, height] = [Math.ceil(columns * CELL_WIDTH), lines.length * LINE_HEIGHT].map((size) => size + 2 * MARGIN);
const rows = lines.map(
  (runs, at) =>
    `<text xml:space="preserve" x="${MARGIN}" y="${MARGIN + 12 + at * LINE_HEIGHT}">${runs.map(span).join('')}</text>`,
);
writeFileSync(
  new URL('../docs/terminal.svg', import.meta.url),
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}">
<rect width="100%" height="100%" rx="8" fill="#0d1117"/>
<g fill="#e6edf3" font-family="Menlo, Consolas, 'DejaVu Sans Mono', monospace" font-size="12">
${rows.join('\n')}
</g>
</svg>
`,
);
