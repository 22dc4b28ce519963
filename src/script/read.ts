import { getOrCreate } from '../collections.js';
import type { Span } from '../text/splice.js';
import type { Language } from '../workflow/shell.js';
import { expansionsIn } from '../workflow/template.js';
import type { Scalar } from '../workflow/yaml/tree.js';
import { BashScript } from './bash/index.js';
import { JavaScript } from './javascript/index.js';
import { PowerShellScript } from './powershell/index.js';
import { PythonScript } from './python/index.js';
import type { Script } from './script.js';

const READERS: Partial<Record<Language, new (text: string, holes: readonly Span[]) => Script>> = {
  bash: BashScript,
  javascript: JavaScript,
  powershell: PowerShellScript,
  python: PythonScript,
};

const scripts = new WeakMap<Scalar, Map<Language, Script | undefined>>();

/** The script that a scalar holds, read once per language. Undefined for a language that wf-hook cannot read. */
export function scriptIn(scalar: Scalar, language: Language): Script | undefined {
  const byLanguage = getOrCreate(scripts, scalar, () => new Map<Language, Script | undefined>());
  const Reader = READERS[language];
  return getOrCreate(byLanguage, language, () => Reader && new Reader(scalar.value, expansionsIn(scalar)));
}
