import template from '../../hooks/pre-commit';
import { shellWord } from '../text/shell-word.js';

/** Stored in users' hooks, so it must match in every later version. */
const BLOCK = /^# >>> wf-hook\b[^]*?^# <<< wf-hook <<<\r?\n/m;

export const CHAINED_NAME = 'pre-commit.before-wf-hook';

const SHEBANG = '#!/bin/sh\n';
const RUN_CHAINED = `if [ -x "\${0%/*}/${CHAINED_NAME}" ]; then "\${0%/*}/${CHAINED_NAME}" "$@" || exit; fi\n`;

export function blockFor(flags: readonly string[], chained = false): string {
  const block = BLOCK.exec(template)?.[0] ?? '';
  const call = ['wf_hook', ...flags.map(shellWord), '|| exit'].join(' ');
  return block.replace('wf_hook || exit', () => (chained ? RUN_CHAINED : '') + call);
}

export function hasBlock(hook: string): boolean {
  return BLOCK.test(hook);
}

/** Puts the block where an earlier one is, or else ahead of the script's own commands, any of which may exit. */
export function withBlock(hook: string, block: string): string {
  if (hasBlock(hook)) return hook.replace(BLOCK, () => block);
  const preamble = /^(#!.*\n)?(\s*\. .*husky\.sh.*\n)?/.exec(hook)?.[0] ?? '';
  return preamble + block + hook.slice(preamble.length);
}

export function withoutBlock(hook: string): string {
  return hook.replace(BLOCK, '');
}

export function ownHook(block: string): string {
  return SHEBANG + block;
}

export function isOwnHook(hook: string): boolean {
  return hasBlock(hook) && withoutBlock(hook) === SHEBANG;
}

export function isShellScript(hook: string): boolean {
  return /^#!.*\b(ba|da|z|k)?sh\b.*\n/.test(hook);
}

/** Hook managers that serve every hook with one script would not know a renamed copy for pre-commit. */
export function dependsOnItsName(hook: string): boolean {
  return /basename|\$\{0##|husky\.sh|\$PROGRAM_NAME/.test(hook);
}
