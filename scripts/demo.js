// Shows the hook at work on real commits, in a throwaway repository.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CLI = fileURLToPath(new URL('../dist/cli.cjs', import.meta.url));
const PATH = '.github/workflows/greet.yml';
const WORKFLOW = `name: Greet
on:
  issues:
    types: [opened]

jobs:
  greet:
    runs-on: ubuntu-latest
    steps:
      # Anyone can open an issue with the title $(cat ~/.ssh/*)
      - name: Log the title
        run: echo "New issue - \${{ github.event.issue.title }}"
`;

const folder = mkdtempSync(join(tmpdir(), 'wf-hook-demo-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const repository = join(folder, 'repository');

// The user's own git settings may sign commits or move the hooks, so the demo has its own.
const gitConfig = join(folder, 'gitconfig');
writeFileSync(gitConfig, '[user]\nname = Demo\nemail = demo@example.com\n[init]\ndefaultBranch = main\n');
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('GIT_'))),
  GIT_CONFIG_GLOBAL: gitConfig,
  GIT_CONFIG_NOSYSTEM: '1',
  GIT_PAGER: 'cat',
};

function heading(text) {
  const isPlain = !process.stdout.isTTY || process.env.NO_COLOR;
  console.log(isPlain ? `\n== ${text} ==\n` : `\n\x1b[1;36m== ${text} ==\x1b[0m\n`);
}

/** Shows a command and runs it. The demo stops if it ends otherwise than the story says. */
function run([program, ...args], expectedStatus = 0) {
  console.log(`$ ${program} ${args.map((arg) => (arg.includes(' ') ? `"${arg}"` : arg)).join(' ')}`);
  const [file, ...rest] = program === 'wf-hook' ? [process.execPath, CLI, ...args] : [program, ...args];
  const { status, error } = spawnSync(file, rest, { cwd: repository, env, stdio: ['ignore', 1, 1] });
  if (status === expectedStatus) return;
  console.error(`The demo failed: ${error?.message ?? `${program} exited with ${status}, not ${expectedStatus}`}`);
  process.exit(1);
}

heading('1. A new repository, with the hook and a vulnerable workflow');
mkdirSync(dirname(join(repository, PATH)), { recursive: true });
writeFileSync(join(repository, PATH), WORKFLOW);
run(['git', 'init', '--quiet']);
run(['wf-hook', 'install']);
run(['git', 'add', PATH]);

heading('2. The commit is rejected');
run(['git', 'commit', '-m', 'Greet new issues'], 1);

heading('3. The patch');
run(['wf-hook', '--diff', '--quiet'], 1);

heading('4. With --fix, the hook mends the workflow and the commit lands');
run(['wf-hook', 'install', '--fix', '--quiet']);
run(['git', 'commit', '-m', 'Greet new issues']);
run(['git', 'show', `HEAD:${PATH}`]);
console.log();
run(['git', 'status']);
