// What in a script's text works in only one of bash and PowerShell.
import { fillTemplate } from './template.js';
import type { Scalar } from './yaml/tree.js';

const ONLY_BASH =
  /^[ \t]*((el)?if +(! +)?\[\[? |(fi|done|esac|then|do)[ \t]*$|(export +)?[A-Za-z_]\w*=|set +-[euxo]|source +\S)|; *(then|do)\b|<<-?['"]?\w| \\$/m;
const ONLY_POWERSHELL =
  /^[ \t]*(\$(env:)?\w+ *=[^=]|(if|foreach) *\(.*\) *\{[ \t]*$|(Write|Get|Set|New|Remove|Copy|Invoke|Add|Expand|Import)-[A-Z]\w+)/m;

/** Undefined if the script may work in both, or shows signs of each. */
export function onlyLanguageOf(script: Scalar): 'bash' | 'powershell' | undefined {
  // A string of several lines may hold any other language.
  const text = fillTemplate(script, () => 'x')
    .replace(/^[ \t]*#.*$/gm, '')
    .replace(/'[^']*'|"[^"]*"/g, '""');
  const [isBash, isPowerShell] = [ONLY_BASH.test(text), ONLY_POWERSHELL.test(text)];
  return isBash === isPowerShell ? undefined : isBash ? 'bash' : 'powershell';
}
