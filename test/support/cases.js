// Reads the cases in test/fixtures. docs/architecture.md describes the format.
import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { PATH, workflowOf } from './workflows.js';

const PROJECT = new URL('../../', import.meta.url);
const FIXTURES = 'test/fixtures/';
const SECTIONS = new Set('workflow steps file config findings finds says changes unsafe-changes fixed'.split(' '));

function readCase(body) {
  const [sections, files] = [{}, {}];
  for (const part of body.split(/^--- /m).slice(1)) {
    const [, name, argument, text] = /^(\S*) ?(.*)\n?([^]*)$/.exec(part);
    if (!SECTIONS.has(name)) throw new Error(`"${name}" is not a section`);
    const content = text.replace(/\n+$/, '\n');
    if (name === 'file') files[argument] = content;
    else sections[name] = { argument, content };
  }
  const { workflow, steps, config } = sections;
  if (!workflow && !steps) throw new Error('a case needs a workflow or steps');
  return {
    name: body.slice(0, body.indexOf('\n')),
    text: workflow?.content ?? workflowOf(steps.content, steps.argument ? parse(steps.argument) : {}),
    options: { path: workflow?.argument || PATH, files, config: config && parse(config.content) },
    sections,
  };
}

/** Runs `action`. If that throws, the error names the case's file and line. */
function atCase({ file, line }, action) {
  try {
    return action();
  } catch (error) {
    throw new Error(`${file}:${line}: ${error.message}`, { cause: error });
  }
}

/**
 * Yields `{ file, line, name, text, options, sections }` for every case. `file` starts at the project's root, `text` and
 * `options` are the arguments of `check` and `fix`, and `sections` has an `{ argument, content }` by each section's name.
 */
export function* allCases() {
  const names = readdirSync(new URL(FIXTURES, PROJECT)).filter((name) => name.endsWith('.cases'));
  for (const file of names.sort().map((name) => FIXTURES + name)) {
    const [preamble, ...bodies] = readFileSync(new URL(file, PROJECT), 'utf8').split(/^=== /m);
    let line = preamble.split('\n').length;
    for (const body of bodies) {
      yield { file, line, ...atCase({ file, line }, () => readCase(body)) };
      line += body.split('\n').length - 1;
    }
  }
}
