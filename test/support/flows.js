// Workflows in which an outsider's text is handed from step to step, and at last printed or evaluated.
import fc from 'fast-check';
import { stringify } from 'yaml';

// Each part below is given `value`, which is the text as it is written between double quotes in a shell.

/** Ways to write the entry `name` to one of the runner's files. */
const WRITERS = {
  echo: (name, value, file) => `echo "${name}=${value}" >> ${file}`,
  'echo with the name outside the quotes': (name, value, file) => `echo ${name}="${value}" >> ${file}`,
  'echo -e': (name, value, file) => `echo -e "${name}=${value}" >> ${file}`,
  printf: (name, value, file) => `printf '${name}=%s\\n' "${value}" >> ${file}`,
  'printf of a line': (name, value, file) => `printf '%s\\n' "${name}=${value}" >> ${file}`,
  group: (name, value, file) => `{\n  echo "other=1"\n  echo "${name}=${value}"\n} >> ${file}`,
  tee: (name, value, file) => `echo "${name}=${value}" | tee -a ${file} > /dev/null`,
  heredoc: (name, value, file) => `cat >> ${file} <<END\n${name}=${value}\nother=1\nEND`,
  variable: (name, value, file) => `text="${value}"\nif true; then\n  echo "${name}=$text" >> ${file}\nfi`,
  'fixed delimiter': (name, value, file) => `{\n  echo '${name}<<EOF'\n  echo "${value}"\n  echo EOF\n} >> ${file}`,
  'first line': (name, value, file) => `echo "${name}=$(printf '%s\\n' "${value}" | head -n 1)" >> ${file}`,
  function: (name, value, file) => `put() { echo "$1=$2" >> ${file}; }\nput ${name} "${value}"`,
};

/** Ways to hand the text on. Each adds to `build`, and returns how the next step gets it. */
const CARRIERS = {
  output(build, write, value, id) {
    build.step(write('text', value, '"$GITHUB_OUTPUT"'), { id });
    return build.variable(`steps.${id}.outputs.text`);
  },
  'pasted output'(build, write, value, id) {
    build.step(write('text', value, '$GITHUB_OUTPUT'), { id });
    return `\${{ steps.${id}.outputs.text }}`;
  },
  env(build, write, value, id) {
    build.step(write(`KEPT_${id}`, value, '"$GITHUB_ENV"'));
    return `$KEPT_${id}`;
  },
  file(build, write, value, id) {
    build.step(`printf '%s' "${value}" > ${id}.txt`);
    return `$(cat ${id}.txt)`;
  },
  job(build, write, value, id) {
    build.step(write('text', value, '"$GITHUB_OUTPUT"'), { id });
    return build.variable(`needs.${build.nextJob({ text: `\${{ steps.${id}.outputs.text }}` })}.outputs.text`);
  },
  script(build, write, value, id) {
    build.files[`${id}.sh`] = `#!/bin/bash\n${write('text', '$1', '"$GITHUB_OUTPUT"')}\n`;
    build.step(`./${id}.sh "${value}"`, { id });
    return build.variable(`steps.${id}.outputs.text`);
  },
  action(build, write, value, id) {
    build.step(write('text', value, '"$GITHUB_OUTPUT"'), { id: `${id}_in` });
    build.files[`${id}/action.yml`] = stringify({
      inputs: { text: { description: 'Text' } },
      outputs: { text: { description: 'Text', value: '${{ inputs.text }}' } },
      runs: { using: 'composite', steps: [{ shell: 'bash', run: 'true' }] },
    });
    build.steps.push({ id, uses: `./${id}`, with: { text: `\${{ steps.${id}_in.outputs.text }}` } });
    return build.variable(`steps.${id}.outputs.text`);
  },
};

const inShell = (reference, evaluates) => (evaluates ? `eval "echo ${reference}"` : `printf '%s\\n' "${reference}"`);
const inNode = (text, evaluates) =>
  evaluates ? `console.log(String(require('child_process').execSync('echo ' + ${text})));` : `console.log(${text});`;
const inPython = (text, evaluates) =>
  `import os, sys\n${evaluates ? `os.system("echo " + ${text})` : `print(${text})`}\n`;

/** Ways to print the text or, if `evaluates`, to run it. Each returns a script and the files that it needs. */
const CONSUMERS = {
  inline: (value, evaluates) => [inShell(value, evaluates)],
  argument: (value, evaluates) => [`bash use.sh "${value}"`, { 'use.sh': inShell('$1', evaluates) }],
  inherited: (value, evaluates) => [`export GIVEN="${value}"\nsh use.sh`, { 'use.sh': inShell('$GIVEN', evaluates) }],
  stdin: (value, evaluates) => [
    `printf '%s\\n' "${value}" | bash use.sh`,
    { 'use.sh': `read -r line\n${inShell('$line', evaluates)}` },
  ],
  sourced: (value, evaluates) => [`given="${value}"\n. ./lib.sh`, { 'lib.sh': inShell('$given', evaluates) }],
  'sourced function': (value, evaluates) => [
    `. ./lib.sh\nshow "${value}"`,
    { 'lib.sh': `show() {\n  ${inShell('$1', evaluates)}\n}\n` },
  ],
  'nested scripts': (value, evaluates) => [
    `bash ci/outer.sh "${value}"`,
    { 'ci/outer.sh': 'bash "$(dirname "$0")/inner.sh" first "$@"', 'ci/inner.sh': inShell('$2', evaluates) },
  ],
  make: (value, evaluates) => [
    `export GIVEN="${value}"\nmake -s show`,
    { Makefile: `show:\n\t${evaluates ? 'echo $(GIVEN)' : `printf '%s\\n' "$$GIVEN"`}\n` },
  ],
  node: (value, evaluates) => [`node use.cjs "${value}"`, { 'use.cjs': inNode('process.argv[2]', evaluates) }],
  python: (value, evaluates) => [`python3 use.py "${value}"`, { 'use.py': inPython('sys.argv[1]', evaluates) }],
};

class Build {
  files = {};
  jobs = {};
  /** The `env:` of the next step. */
  env = undefined;

  constructor(shell) {
    this.shell = shell;
    this.startJob({});
  }

  startJob(keys) {
    this.id = `job${Object.keys(this.jobs).length}`;
    this.steps = [];
    this.jobs[this.id] = { ...keys, 'runs-on': 'ubuntu-latest', steps: this.steps };
  }

  /** Ends the job with these outputs, and returns its id. */
  nextJob(outputs) {
    const { id } = this;
    this.jobs[id].outputs = outputs;
    this.startJob({ needs: id });
    return id;
  }

  step(run, keys = {}) {
    this.steps.push({ ...keys, shell: run.includes('echo -e') ? 'bash' : this.shell, env: this.env, run });
    this.env = undefined;
  }

  variable(expression) {
    this.env = { TEXT: `\${{ ${expression} }}` };
    return '$TEXT';
  }
}

/** The workflow's text, and the repository's other files. */
export function workflowFor({ field, shell, hops, consumer, evaluates }) {
  const build = new Build(shell);
  const value = hops.reduce(
    (given, { carrier, writer }, at) => CARRIERS[carrier](build, WRITERS[writer], given, `s${at}`),
    `\${{ github.event.issue.${field} }}`,
  );
  const [run, files] = CONSUMERS[consumer](value, evaluates);
  build.step(run);
  const text = stringify({ on: 'issues', permissions: {}, jobs: build.jobs }, { lineWidth: 0 });
  return { text, files: { ...build.files, ...files } };
}

export const NAMES = {
  writers: Object.keys(WRITERS),
  carriers: Object.keys(CARRIERS),
  consumers: Object.keys(CONSUMERS),
};

export const flows = fc.record({
  field: fc.constantFrom('body', 'title'),
  shell: fc.constantFrom('bash', 'sh'),
  hops: fc.array(
    fc.record({ carrier: fc.constantFrom(...NAMES.carriers), writer: fc.constantFrom(...NAMES.writers) }),
    {
      maxLength: 3,
    },
  ),
  consumer: fc.constantFrom(...NAMES.consumers),
  evaluates: fc.boolean(),
});
