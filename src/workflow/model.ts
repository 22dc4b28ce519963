import type { Lines } from '../text/lines.js';
import type { Entry, Mapping, Scalar, YamlDocument } from './yaml/tree.js';

/** A workflow, or an action. A composite action's steps make up its one job. */
export interface Workflow {
  kind: 'workflow' | 'action';
  /** From the repository's root, with forward slashes. */
  path: string;
  text: string;
  lines: Lines;
  document: YamlDocument;
  /** Undefined for a file of comments alone. */
  root: Mapping | undefined;
  triggers: string[];
  jobs: Job[];
}

export interface Job {
  workflow: Workflow;
  id: string;
  entry: Entry;
  node: Mapping;
  /** In running order, those inside `parallel:` included. */
  steps: Step[];
  uses: Uses | undefined;
}

export interface Step {
  job: Job;
  index: number;
  node: Mapping;
  run: Scalar | undefined;
  uses: Uses | undefined;
}

export interface Uses {
  kind: 'local' | 'remote' | 'docker';
  /** A path from the repository's root, `owner/repo[/path]` in lower case, or an image. */
  name: string;
  ref: string | undefined;
  scalar: Scalar;
}
