// Scripts of any size, in shapes that cost a careless analysis far more than their length. They are read and never run.
// Each takes its first argument to a real process call, so that no analysis can skip it.

const lines = (count, line) => Array.from({ length: count }, (_, at) => `${line(at)}\n`).join('');

/** Of one width, so that ten times the size is ten times the text. */
const numbered = (name, number) => name + String(number).padStart(5, '0');
const task = (number) => numbered('task', number);

const javaScript = (body) => ({
  extension: '.js',
  text: `const { execSync } = require('node:child_process');\n${body}`,
});
const shell = (body) => ({ extension: '.sh', text: `#!/bin/bash\n${body}` });

const recursiveWalk = (size) =>
  javaScript(`function publish(tree) {
  if (typeof tree === 'string') return execSync('git push origin ' + tree);
${lines(size, (at) => `  if (tree.${numbered('branch', at)}) publish(tree.${numbered('branch', at)});`)}}
publish(JSON.parse(process.argv[2]));
`);

function nestedAssignments(size) {
  const assignments = (at) => {
    const [outer, inner] = [`release.${numbered('part', at)}`, `release.${numbered('part', at)}.notes`];
    return `${outer} = merged(${outer});\n${inner} = merged(${inner});\nrelease.latest = merged(${inner}.draft);`;
  };
  return javaScript(`const merged = (settings) => ({ ...settings.defaults, ...settings });
const release = JSON.parse(process.argv[2]);
${lines(size, assignments)}execSync('git push origin ' + release.latest.tag);
`);
}

function javaScriptCalls(size) {
  const definition = (at) => `function ${task(at)}(ref) {
  if (ref.endsWith('/')) return ${task((at + 1) % size)}(${task((at + 2) % size)}(ref.slice(0, -1)));
  execSync('git fetch origin ' + ref);
  return ${task((at + size - 1) % size)}(ref + '/${at % 10}');
}`;
  return javaScript(`${lines(size, definition)}execSync('git push origin ' + ${task(0)}(process.argv[2]));\n`);
}

function shellChain(size) {
  const definition = (at) => `${task(at + 1)}() {
  local ref="$(${task(at)} "$1")"
  if git diff --quiet "$ref"; then ${task(at)} "$ref/next"; fi
  ${task(at)} "$1" "$ref"
}`;
  return shell(`${task(0)}() { git push origin "$1"; echo "$1"; }\n${lines(size, definition)}${task(size)} "$1"\n`);
}

function shellCalls(size) {
  const definition = (at) => `${task(at)}() {
  git fetch origin "$1" || ${task((at + size - 1) % size)} "$1/${at % 10}"
  latest="$(${task((at + 1) % size)} "$(${task((at + 2) % size)} "$latest$1")")"
  echo "$latest"
}`;
  return shell(`${lines(size, definition)}git push origin "$(${task(0)} "$1")"\n`);
}

/** Each takes a size, and returns `{ extension, text }`. */
export const GROWING_SCRIPTS = {
  'JavaScript that walks many properties': recursiveWalk,
  // A chain that fits the solver's stack costs less for each link, so the smaller size must not fit it either.
  'JavaScript with nested assignments': (size) => nestedAssignments(3 * size),
  'JavaScript functions that call each other': javaScriptCalls,
  'shell functions that call the one before': shellChain,
  'shell functions that call each other': shellCalls,
};
