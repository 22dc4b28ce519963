// eslint.config.js holds the direction between the folders of src/. This holds it between files.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { posix, sep } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';

const SRC = new URL('../src/', import.meta.url);

/** The files that `file` imports, if only for their types. */
function importsOf(file, text) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => posix.join(posix.dirname(file), fileName).replace(/\.js$/, '.ts'));
}

/** One cycle for each import that leads back to a file on the way to it. `sources` has each file's text by its path. */
function cyclesIn(sources) {
  const cycles = [];
  const visited = new Set();
  const visit = (file, route) => {
    if (route.includes(file)) cycles.push([...route.slice(route.indexOf(file)), file].join(' -> '));
    if (visited.has(file) || !sources.has(file)) return;
    visited.add(file);
    for (const target of new Set(importsOf(file, sources.get(file)))) visit(target, [...route, file]);
  };
  for (const file of sources.keys()) visit(file, []);
  return cycles;
}

test('a cycle is found through imports, re-exports and types', () => {
  const sources = new Map([
    ['a/one.ts', "import { two } from './two.js';"],
    ['a/two.ts', "export * from '../b/three.js';"],
    ['b/three.ts', "import type { One } from '../a/one.js';"],
  ]);
  assert.deepEqual(cyclesIn(sources), ['a/one.ts -> a/two.ts -> b/three.ts -> a/one.ts']);
});

test('no files of src/ import each other in a cycle', () => {
  const files = readdirSync(SRC, { recursive: true })
    .map((path) => path.replaceAll(sep, '/'))
    .filter((path) => path.endsWith('.ts'))
    .sort();
  assert.ok(files.includes('cli/main.ts'));
  assert.deepEqual(cyclesIn(new Map(files.map((file) => [file, readFileSync(new URL(file, SRC), 'utf8')]))), []);
});
