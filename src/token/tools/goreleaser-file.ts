// Reads GoReleaser's settings file.
import { InvalidFile } from '../../errors.js';
import type { Project } from '../../workflow/project.js';
import { parseFully } from '../../workflow/yaml/full-parser.js';
import { parseQuickly } from '../../workflow/yaml/quick-parser.js';
import { child, itemsOf, textAt } from '../../workflow/yaml/tree.js';
import type { YamlNode } from '../../workflow/yaml/tree.js';

export const DEFAULT_FILES = ['.config/goreleaser', '.goreleaser', 'goreleaser'].flatMap((stem) => [
  `${stem}.yml`,
  `${stem}.yaml`,
]);

/** Not `parseYaml`, since GoReleaser accepts the merge keys that GitHub refuses. */
function parsed(text: string): YamlNode | undefined {
  try {
    return parseQuickly(text) ?? parseFully(text).root;
  } catch (error) {
    if (error instanceof InvalidFile) return undefined;
    throw error;
  }
}

/** Undefined for a file that is missing or cannot be read. */
export function settingsIn(text: string | undefined, project: Project): YamlNode | undefined {
  const root = text === undefined ? undefined : project.runMemo(parsed, text, () => parsed(text));
  return root?.kind === 'mapping' ? root : undefined;
}

/** As `child`, but also through merge keys. */
export function setting(node: YamlNode | undefined, key: string): YamlNode | undefined {
  return (
    child(node, key) ??
    itemsOf(child(node, '<<'))
      .map((merged) => setting(merged, key))
      .find(Boolean)
  );
}

export const isOn = (node: YamlNode | undefined): boolean => !/^(false|)$/i.test(textAt(node) ?? '');

/** Whether the settings at the usual place leave the release a draft. */
export function leavesDraft(project: Project): boolean {
  const text = DEFAULT_FILES.map((path) => project.source.read(path)).find(Boolean);
  return isOn(setting(setting(settingsIn(text, project), 'release'), 'draft'));
}
