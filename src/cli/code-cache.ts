// Loads the bundles through V8's code cache, which saves compiling them on every commit.
import { isAscii } from 'node:buffer';
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

interface Module {
  exports: unknown;
}

const WRITABLE_BY_OTHERS = 0o022;

/** Cached code is run unchecked, so nobody else may be able to write to its folder. */
function isPrivate(folder: string): boolean {
  const user = process.getuid?.();
  try {
    const stats = statSync(folder, { throwIfNoEntry: false });
    if (!stats?.isDirectory()) return false;
    return user === undefined || (stats.uid === user && (stats.mode & WRITABLE_BY_OTHERS) === 0);
  } catch {
    return false;
  }
}

/** Beside the bundles if they are the user's own, or else in the user's cache folder. */
function cacheFolder(bundles: string): string | undefined {
  if (isPrivate(bundles)) return join(bundles, '.cache');
  const { XDG_CACHE_HOME, HOME } = process.env;
  const base = XDG_CACHE_HOME ?? (HOME && join(HOME, '.cache'));
  return base && isAbsolute(base) && isPrivate(base) ? join(base, 'wf-hook') : undefined;
}

/** Ends a cache file. V8 crashes on damaged data, and takes a cache for any source of the same length. */
function sealOf(data: Buffer, stamp: string): string {
  return `${crc32(data).toString(16).padStart(8, '0')} ${stamp}`;
}

function readCache(file: string, stamp: string): Buffer | undefined {
  try {
    const content = readFileSync(file);
    const data = content.subarray(0, -sealOf(Buffer.alloc(0), stamp).length);
    return content.toString('latin1', data.length) === sealOf(data, stamp) ? data : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(file: string, stamp: string, data: Buffer): void {
  const temporary = `${file}.${process.pid}`;
  try {
    writeFileSync(temporary, Buffer.concat([data, Buffer.from(sealOf(data, stamp))]), { mode: 0o600 });
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** Text that is all ASCII is quicker to read, and takes half the memory, as Latin-1. */
function readSource(file: string): string {
  const bytes = readFileSync(file);
  return bytes.toString(isAscii(bytes) ? 'latin1' : 'utf8');
}

/** On a run of seconds, V8's optimising compiler costs more than it saves, and its quick one saves much. */
const FLAGS_FOR_LONG_RUNS = ['--no-opt', '--always-sparkplug'];
const USUAL_FLAGS = ['--opt', '--no-always-sparkplug'];

function setEngineFlags(flags: readonly string[]): void {
  for (const flag of flags) process.getBuiltinModule('node:v8').setFlagsFromString(flag);
}

export class BundleLoader {
  private readonly modules = new Map<string, Module>();
  private readonly uncached: { script: Script; file: string; stamp: string; isTuned: boolean }[] = [];
  private isTuned = false;
  private readonly folder: string | undefined;

  /** `mode` keeps apart the caches of runs that use different code. */
  constructor(
    private readonly bundles: string,
    private readonly mode: string,
    private readonly requireBuiltin: (name: string) => unknown,
  ) {
    this.folder = cacheFolder(bundles);
  }

  /** Sets the engine up for a run that has much to read. */
  readonly tune = (): void => {
    if (!this.isTuned) setEngineFlags(FLAGS_FOR_LONG_RUNS);
    this.isTuned = true;
  };

  readonly load = (name: string): unknown => {
    if (!name.startsWith('./')) return this.requireBuiltin(name);
    const loaded = this.modules.get(name);
    if (loaded) return loaded.exports;

    const filename = join(this.bundles, name);
    const module: Module = { exports: {} };
    this.modules.set(name, module);
    if (name.endsWith('.json')) module.exports = JSON.parse(readFileSync(filename, 'utf8'));
    else
      (this.compile(name, filename).runInThisContext() as (...args: unknown[]) => void)(
        module,
        module.exports,
        this.load,
      );
    return module.exports;
  };

  private compile(name: string, filename: string): Script {
    const { size, mtimeMs, ctimeMs } = statSync(filename);
    const stamp = `${size} ${mtimeMs} ${ctimeMs}`;
    // V8 takes a cache only under the flags that it was made with.
    const { isTuned } = this;
    const mode = isTuned ? `${this.mode}-long` : this.mode;
    const file = this.folder && join(this.folder, `${name}.${mode}.${process.version}-${process.arch}`);
    const cachedData = file && this.folder && isPrivate(this.folder) ? readCache(file, stamp) : undefined;
    const script = new Script(`(function (module, exports, require) {${readSource(filename)}\n})`, {
      filename,
      cachedData,
    });
    if (file && (!cachedData || script.cachedDataRejected)) this.uncached.push({ script, file, stamp, isTuned });
    return script;
  }

  /** Call this after real work, so that the cache holds the functions that the work compiled. */
  save(): void {
    if (!this.folder || this.uncached.length === 0) return;
    try {
      mkdirSync(this.folder, { recursive: true, mode: 0o700 });
      if (!isPrivate(this.folder)) return;
      for (const { script, file, stamp, isTuned } of this.uncached) {
        if (this.isTuned) setEngineFlags(isTuned ? FLAGS_FOR_LONG_RUNS : USUAL_FLAGS);
        writeCache(file, stamp, script.createCachedData());
      }
    } catch {
      // A read-only or full disk only means that the next start is no quicker.
    }
  }
}
