import { getOrCreate } from '../collections.js';
import type { Span } from '../text/splice.js';
import type { Step, Workflow } from '../workflow/model.js';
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

/** Syntax trees are large, and a run that kept them all would spend its time collecting garbage. */
const FILES_KEPT = 3;
const recentFiles = new Map<Workflow, Map<Scalar, Map<Language, Script | undefined>>>();

function scriptsOf(workflow: Workflow): Map<Scalar, Map<Language, Script | undefined>> {
  const [oldest] = recentFiles.keys();
  if (oldest && recentFiles.size === FILES_KEPT && !recentFiles.has(workflow)) recentFiles.delete(oldest);
  return getOrCreate(recentFiles, workflow, () => new Map<Scalar, Map<Language, Script | undefined>>());
}

/** The script that a scalar of this step holds. Undefined for a language that wf-hook cannot read. */
export function scriptIn(step: Step, scalar: Scalar, language: Language): Script | undefined {
  const byLanguage = getOrCreate(scriptsOf(step.job.workflow), scalar, () => new Map<Language, Script | undefined>());
  const Reader = READERS[language];
  return getOrCreate(byLanguage, language, () => Reader && new Reader(scalar.value, expansionsIn(scalar)));
}
