import type { Checked } from '../engine/check.js';
import type { Naming } from '../engine/findings.js';
import type { Patched } from '../engine/patches.js';
import type { FileChange } from '../fix/line-changes.js';
import type { Finding, Severity } from '../types.js';
import type { Project } from '../workflow/project.js';

/** The results for one repository. */
export interface ReportPart {
  naming: Naming;
  /** The fixed ones and then the remaining ones, in two forms that go in step. */
  found: readonly Patched[];
  findings: readonly Finding[];
  checked: Checked;
  old: number;
  changes: readonly FileChange[];
  before: Project;
  /** Undefined unless fixes were saved. */
  after: Project | undefined;
}

export interface Summary {
  files: number;
  /** Files with no finding left. */
  passed: number;
  warnings: number;
  errors: number;
  fixed: number;
  ignored: number;
  /** Findings left out by `--new-only` or `--since`. */
  old: number;
}

export interface Report {
  parts: readonly ReportPart[];
  findings: readonly Finding[];
  summary: Summary;
  /** All the fixes, if they were worked out. */
  patch: string;
  saved: boolean;
  staged: boolean;
  showScores: boolean;
  quiet: boolean;
  colour: boolean;
}

export function summarise(parts: readonly ReportPart[]): Summary {
  const sum = (count: (part: ReportPart) => number): number => parts.reduce((total, part) => total + count(part), 0);
  const remaining = (severity: Severity): number =>
    sum(({ checked }) => checked.found.filter((found) => found.severity === severity).length);
  return {
    files: sum(({ checked }) => checked.paths.length + checked.faults.length),
    passed: sum(({ checked }) => checked.paths.length - new Set(checked.found.map(({ file }) => file.path)).size),
    warnings: remaining('warning'),
    errors: remaining('error'),
    fixed: sum(({ findings }) => findings.filter(({ fixed }) => fixed).length),
    ignored: sum(({ checked }) => checked.ignored),
    old: sum(({ old }) => old),
  };
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

export function summaryLine({ files, passed, warnings, errors, fixed, ignored, old }: Summary): string {
  const counts = [`${passed} passed`, counted(warnings, 'warning'), counted(errors, 'error'), `${fixed} fixed`];
  if (ignored > 0) counts.push(`${ignored} ignored`);
  if (old > 0) counts.push(`${counted(old, 'old finding')} left`);
  return `${counted(files, 'file')} checked: ${counts.join(', ')}`;
}

export function placeOf({ path, line, column }: Finding['location']): string {
  return `${path}:${line}:${column}`;
}
