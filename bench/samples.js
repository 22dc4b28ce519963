// Generated workflows for the benchmark.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const job = (name) => `  ${name}:
    name: Check ${name} on \${{ matrix.os }} with Node \${{ matrix.node }}
    runs-on: \${{ matrix.os }}
    timeout-minutes: 20
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest]
        node: [20, 22, 24]
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-node@v5
        with:
          node-version: \${{ matrix.node }}
          cache: npm
      - run: npm ci
      # The report is named after the commit, so that runs can be compared.
      - name: Run the ${name} suite
        id: suite
        run: |
          set -euo pipefail
          report="reports/${name}-$(git rev-parse --short HEAD).json"
          if [ "\${{ matrix.node }}" = 24 ]; then
            export COVERAGE=1
          fi
          npm run ${name} -- --reporter json --output "$report"
          echo "report=$report" >> "$GITHUB_OUTPUT"
      - name: Keep the report
        if: \${{ always() && github.event_name == 'push' }}
        uses: actions/upload-artifact@v4
        with:
          name: ${name}-\${{ matrix.os }}-\${{ matrix.node }}
          path: \${{ steps.suite.outputs.report }}
`;

/** About 4 KB, with an injection and no permissions. */
export const TYPICAL = `name: CI
on:
  push:
    branches: [main]
  pull_request:

jobs:
${['unit', 'integration', 'browser'].map(job).join('\n')}
  announce:
    needs: [unit, integration, browser]
    runs-on: ubuntu-latest
    steps:
      - run: gh pr comment \${{ github.event.number }} --body "Checked \${{ github.head_ref }}"
        env:
          GH_TOKEN: \${{ github.token }}
`;

const header = 'on: issues\npermissions: {}\njobs:\n  build:\n    runs-on: ubuntu-latest\n    steps:\n';
const repeated = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join('');

export const withSteps = (count) =>
  header + repeated(count, (at) => `      - run: echo "step ${at} of \${{ github.sha }}"\n`);
export const withFindings = (count) =>
  header + repeated(count, (at) => `      - run: echo "${at} \${{ github.event.issue.title }}"\n`);
export const withFindingsInOneScript = (count) =>
  `${header}      - run: |\n${repeated(count, (at) => `          echo "${at} \${{ github.event.issue.title }}"\n`)}`;
export const withFindingsInOneHeredoc = (count) =>
  `${header}      - run: |\n          cat <<'EOF'\n${repeated(count, (at) => `          ${at} \${{ github.event.issue.title }}\n`)}          EOF\n`;

/** The workflows of a folder of repositories. */
export function realWorkflows(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) =>
    /\.github[/\\]workflows[/\\][^/\\]*\.ya?ml$/.test(path),
  );
  return paths.sort().map((path) => readFileSync(join(folder, path), 'utf8'));
}
