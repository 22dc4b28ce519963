export const PATH = '.github/workflows/ci.yml';

export function indent(text, columns) {
  return text.replace(/^(?=.)/gm, ' '.repeat(columns));
}

/** A workflow with one job of these steps. Its first step is on line 7, or on line 6 without `permissions`. */
export function workflowOf(steps, { on = 'issues', permissions = '{}', runsOn = 'ubuntu-latest' } = {}) {
  const root = permissions ? `permissions: ${permissions}\n` : '';
  return `on: ${on}\n${root}jobs:\n  build:\n    runs-on: ${runsOn}\n    steps:\n${indent(steps, 6)}`;
}

export const CLEAN = workflowOf('- run: echo hello\n');

/** One injection and no root permissions, both safely fixable. */
export const VULNERABLE = `name: Greet
on: issues

jobs:
  greet:
    runs-on: ubuntu-latest
    steps:
      - name: Greet
        run: echo "\${{ github.event.issue.title }}"
      - run: echo two
      - run: echo three
      - run: echo four
      - run: echo five
`;

export const FIXED = `name: Greet
on: issues

permissions:
  contents: read

jobs:
  greet:
    runs-on: ubuntu-latest
    steps:
      - name: Greet
        env:
          ISSUE_TITLE: \${{ github.event.issue.title }}
        run: echo "$ISSUE_TITLE"
      - run: echo two
      - run: echo three
      - run: echo four
      - run: echo five
`;
