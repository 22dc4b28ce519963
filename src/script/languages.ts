// The one place where a language plugs in.
import type { Language } from '../programs/program.js';
import type { Span } from '../text/splice.js';
import { BashScript } from './bash/index.js';
import type { Reader } from './bash/embedded.js';
import { JavaScript } from './javascript/index.js';
import { JqProgram } from './jq.js';
import { PowerShellScript } from './powershell/index.js';
import { PythonScript } from './python/index.js';
import type { Script } from './script.js';

interface Support {
  read(text: string, holes: readonly Span[]): Script;
  /** How a file shows that it is in this language. */
  extension?: RegExp;
  shebang?: RegExp;
}

/** A shell script can spell out a program in any other language, or for jq. */
const readEmbedded: Reader = (language, text, holes) =>
  language === 'jq' ? new JqProgram(text, holes) : readScript(language, text, holes);

const LANGUAGES: Partial<Record<Language, Support>> = {
  javascript: {
    read: (text, holes) => new JavaScript(text, holes),
    extension: /\.[cm]?[jt]s$/,
    shebang: /\b(node|zx)\b/,
  },
  powershell: { read: (text, holes) => new PowerShellScript(text, holes), extension: /\.psm?1$/, shebang: /\bpwsh\b/ },
  python: { read: (text, holes) => new PythonScript(text, holes), extension: /\.py$/, shebang: /\bpython/ },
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

export function languageOfFile(path: string, text: string): Language {
  const firstLine = /^#!.*/.exec(text)?.[0];
  const [language = 'other'] =
    Object.entries(LANGUAGES).find(([, { extension, shebang }]) =>
      firstLine ? shebang?.test(firstLine) : extension?.test(path),
    ) ?? [];
  return language as Language;
}
