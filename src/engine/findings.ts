// From the engine's own records to the findings that reports and the library give out.
import type { Lines } from '../text/lines.js';
import type { Span } from '../text/splice.js';
import type { Finding, Location } from '../types.js';
import { notesOf } from './check.js';
import { ownPatches } from './patches.js';
import type { Patched, PathNamer } from './patches.js';

const MAX_SNIPPET = 2000;

export function locationOf(path: string, lines: Lines, { start, end }: Span): Location {
  const line = lines.lineAt(start);
  return {
    path,
    line: line + 1,
    column: lines.columnAt(start) + 1,
    endLine: lines.lineAt(end) + 1,
    endColumn: lines.columnAt(end) + 1,
    snippet: lines.content(line).slice(0, MAX_SNIPPET),
  };
}

/** FNV-1a twice over. It only has to be stable, and loading node:crypto would slow every commit. */
function hashOf(text: string): string {
  return [0x811c9dc5, 0x050c5d1f]
    .map((seed) => {
      let hash = seed;
      for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
      return (hash >>> 0).toString(16).padStart(8, '0');
    })
    .join('');
}

export interface Naming {
  /** For reports. */
  shown: PathNamer;
  patched: PathNamer;
}

export function toFindings(found: readonly Patched[], isFixed: (index: number) => boolean, naming: Naming): Finding[] {
  const counts = new Map<string, number>();
  const patches = ownPatches(found, naming.patched);
  const fingerprints = new Map<Patched, string>();
  return found.map((each, index): Finding => {
    const { rule, severity, message, file, span, values, advice, fix, subject, trail = [] } = each;
    const identity = hashOf(JSON.stringify([naming.patched(file.path), rule.name, values.job, subject]));
    const count = (counts.get(identity) ?? 0) + 1;
    counts.set(identity, count);
    const fingerprint = `${identity}:${count}`;
    fingerprints.set(each, fingerprint);
    const patch = patches.get(each);
    return {
      rule: rule.name,
      severity,
      message,
      location: locationOf(naming.shown(file.path), file.lines, span),
      values,
      fixed: isFixed(index),
      remediation: {
        text: [advice, ...notesOf(each)].join('\n'),
        applicability: !fix ? 'manual' : fix.caveat ? 'unsafe' : 'safe',
        ...(patch && ('text' in patch ? { patch: patch.text } : { samePatchAs: fingerprints.get(patch.carrier) })),
      },
      flow: trail.map(({ label, workflow, span: at }) => ({
        label,
        location: locationOf(naming.shown(workflow.path), workflow.lines, at),
      })),
      fingerprint,
    };
  });
}
