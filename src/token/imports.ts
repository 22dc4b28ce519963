// The modules that a program loads.
import { posix } from 'node:path';
import type { Activity, Import } from '../script/activity.js';
import { lookUpModule } from '../script/languages.js';
import type { AbsentModule } from '../script/modules.js';
import type { Ledger, RepositoryFile } from './ledger.js';
import { activityOf, canReachToken, resolved } from './program.js';
import type { Program } from './program.js';
import { described, named } from './subject.js';

function firstFile(paths: readonly string[], ledger: Ledger): RepositoryFile | undefined {
  for (const path of paths) {
    const file = ledger.file(path);
    if (file) return file;
  }
  return undefined;
}

function findModule(
  request: Import,
  importer: Program,
  main: Program,
  ledger: Ledger,
): RepositoryFile[] | AbsentModule {
  const {
    candidates,
    alongside = [],
    otherwise,
  } = lookUpModule(
    importer.language,
    { ...request, specifier: resolved(request.specifier, importer) },
    {
      importer: importer.scope.scriptFolder ?? '.',
      main: main.scope.scriptFolder ?? '.',
      working: main.scope.directory,
    },
  );
  const files = candidates.flatMap((paths) => firstFile(paths, ledger) ?? []);
  return files.length === 0 ? otherwise : [...files, ...alongside.flatMap((path) => ledger.file(path) ?? [])];
}

/** The repository's files that are loaded. `package` is one that is not read, and may run anything. */
export function importNeeds(
  request: Import,
  importer: Program,
  main: Program,
  ledger: Ledger,
): RepositoryFile[] | 'package' {
  const found = findModule(request, importer, main, ledger);
  if (Array.isArray(found)) return found;
  if (found.kind === 'harmless') return [];
  const subject = found.kind === 'computed' ? described('a computed module') : named(found.name);
  ledger.opaque(subject, canReachToken(importer), found.kind === 'script' ? { unseen: 'file' } : {});
  return found.kind === 'package' ? 'package' : [];
}

/** A file as a module of `main`, which shares its credentials and arguments. */
export function moduleProgram({ path, text }: RepositoryFile, main: Program): Program {
  const scope = { ...main.scope, scriptFolder: posix.dirname(path), depth: main.scope.depth + 1 };
  return { ...main, subject: named(path), text, holes: [], scope, script: undefined };
}

export function activityWithin(main: Program, program: Program, { project }: Ledger): Activity {
  const activity = activityOf(program, project);
  return program === main ? activity : (activity.asModule?.() ?? activity);
}

/** The commands that a program and its modules define for each other, in a language where they can. */
export function commandsDefinedBy(main: Program, ledger: Ledger): ReadonlySet<string> {
  const [names, seen, programs] = [new Set<string>(), new Set<string>(), [main]];
  for (const program of programs) {
    const { definesCommands, effects } = activityWithin(main, program, ledger);
    if (!definesCommands || !ledger.budget.trySpend(1 + (effects.length >> 3))) continue;
    for (const name of definesCommands) names.add(name);
    for (const effect of effects) {
      const found = effect.kind === 'import' ? findModule(effect, program, main, ledger) : [];
      for (const file of Array.isArray(found) ? found : []) {
        if (!seen.has(file.path)) programs.push(moduleProgram(file, main));
        seen.add(file.path);
      }
    }
  }
  return names;
}
