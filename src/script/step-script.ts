import { getOrCreate } from '../collections.js';
import type { Language } from '../programs/program.js';
import type { Step, Workflow } from '../workflow/model.js';
import { expansionsIn } from '../workflow/template.js';
import type { Scalar } from '../workflow/yaml/tree.js';
import { readScript } from './languages.js';
import type { Script } from './script.js';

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
  return getOrCreate(byLanguage, language, () => readScript(language, scalar.value, expansionsIn(scalar)));
}
