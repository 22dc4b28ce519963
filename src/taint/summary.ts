import type { Write } from '../script/script.js';
import type { TextFlow } from '../workflow/lock.js';
import type { Job, Step, Uses } from '../workflow/model.js';
import type { Scalar } from '../workflow/yaml/tree.js';
import type { Code } from './code.js';
import type { Flow, Taint } from './taint.js';

/** One `${{ }}` in code, as one step sees it. An aliased script has a sink for each step that uses it. */
export interface Sink {
  code: Code;
  hole: number;
  /** The values of all the holes of this code. */
  values: readonly Taint[];
}

/** Text that a file passes to a local action or workflow, where it reaches a sink. */
export interface ForwardedFlow {
  caller: Job | Step;
  /** Where the caller passes it. */
  at: Scalar;
  flow: Flow;
  sink: Sink;
}

/** Text that reaches code in another repository's action or workflow. */
export interface RemoteFlow {
  caller: Job | Step;
  /** The caller's `uses:`, which may lead to `uses` through local files. */
  at: Scalar;
  uses: Uses;
  hole: TextFlow;
  /** The callee takes the text by itself, and not from its caller. */
  isOwn: boolean;
  flow: Flow;
}

export interface RunnerFileWrite {
  step: Step;
  at: Scalar;
  target: Write['target'];
  name: string | undefined;
  value: Taint;
}

/** A step that puts some revision's files on disk, itself or through a local action or workflow. */
export interface Checkout {
  /** The jobs and steps whose `uses:` lead to `step`, the outermost first. */
  callers: (Job | Step)[];
  step: Step;
  /** In the file that the summary is of. */
  at: Scalar;
  /** `actions/checkout`, `gh pr checkout` or a git command. */
  means: string;
  /** The ref and repository, together. */
  revision: Taint;
}

/** What flows where in one file, with its inputs left open. */
export interface Summary {
  sinks: Sink[];
  forwarded: ForwardedFlow[];
  remote: RemoteFlow[];
  writes: RunnerFileWrite[];
  checkouts: Checkout[];
  /** By lower-case name: the outputs of a reusable workflow or composite action. */
  outputs: Map<string, Taint>;
}
