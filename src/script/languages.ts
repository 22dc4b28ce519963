// The one place where a language plugs in.
import type { DialectName, Language } from '../programs/program.js';
import type { Span } from '../text/splice.js';
import type { Import } from './activity.js';
import { BashScript } from './bash/index.js';
import type { Reader } from './bash/embedded.js';
import { awk } from './dialects/awk.js';
import { perl } from './dialects/perl.js';
import { ruby } from './dialects/ruby.js';
import { SedScript } from './dialects/sed.js';
import { DialectProgram } from './dialects/tokens.js';
import { yq } from './dialects/yq.js';
import { JavaScript } from './javascript/index.js';
import { resolveJavaScriptModule } from './javascript/modules.js';
import { JqProgram } from './jq.js';
import { COMPUTED_MODULE } from './modules.js';
import type { Folders, ModuleLookup, ModuleResolver } from './modules.js';
import { PowerShellScript } from './powershell/index.js';
import { resolvePowerShellModule } from './powershell/modules.js';
import { PythonScript } from './python/index.js';
import { resolvePythonModule } from './python/modules.js';
import type { Rewriter, Script } from './script.js';

interface Support {
  read(text: string, holes: readonly Span[]): Script;
  /** How a file shows that it is in this language. */
  extension?: RegExp;
  shebang?: RegExp;
  resolveModule?: ModuleResolver;
}

const DIALECTS: Record<DialectName, (text: string, holes: readonly Span[]) => Rewriter> = {
  awk: (text, holes) => new DialectProgram(awk, text, holes),
  jq: (text, holes) => new JqProgram(text, holes),
  perl: (text, holes) => new DialectProgram(perl, text, holes),
  ruby: (text, holes) => new DialectProgram(ruby, text, holes),
  sed: (text, holes) => new SedScript(text, holes),
  yq: (text, holes) => new DialectProgram(yq, text, holes),
};

const isDialect = (name: string): name is DialectName => name in DIALECTS;

/** A shell script can spell out a program in any other language or dialect. */
const readEmbedded: Reader = (language, text, holes) =>
  isDialect(language) ? DIALECTS[language](text, holes) : readScript(language, text, holes);

const LANGUAGES: Partial<Record<Language, Support>> = {
  javascript: {
    read: (text, holes) => new JavaScript(text, holes),
    extension: /\.[cm]?[jt]s$/,
    shebang: /\b(node|zx)\b/,
    resolveModule: resolveJavaScriptModule,
  },
  powershell: {
    read: (text, holes) => new PowerShellScript(text, holes),
    extension: /\.psm?1$/,
    shebang: /\bpwsh\b/,
    resolveModule: resolvePowerShellModule,
  },
  python: {
    read: (text, holes) => new PythonScript(text, holes),
    extension: /\.py$/,
    shebang: /\bpython/,
    resolveModule: resolvePythonModule,
  },
  bash: {
    read: (text, holes) => new BashScript(text, holes, readEmbedded),
    // A program without a first line or an extension is run by the shell.
    extension: /\.(ba)?sh$|(^|\/)[^.]+$/,
    shebang: /\b(ba|da|z)?sh\b/,
  },
  // Its plain commands read the same as bash's. No fix is ever made in it.
  cmd: { read: (text, holes) => new BashScript(text.replaceAll('\\', '/'), holes, readEmbedded) },
};

/** Undefined for a language that wf-hook cannot read. Nothing is parsed until the script is asked something. */
export function readScript(language: Language, text: string, holes: readonly Span[]): Script | undefined {
  return LANGUAGES[language]?.read(text, holes);
}

export function lookUpModule(language: Language, request: Import, folders: Folders): ModuleLookup {
  return LANGUAGES[language]?.resolveModule?.(request, folders) ?? COMPUTED_MODULE;
}

export function languageOfFile(path: string, text: string): Language {
  const firstLine = /^#!.*/.exec(text)?.[0];
  const [language = 'other'] =
    Object.entries(LANGUAGES).find(([, { extension, shebang }]) =>
      firstLine ? shebang?.test(firstLine) : extension?.test(path),
    ) ?? [];
  return language as Language;
}
