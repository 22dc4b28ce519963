// Workflow commands, which GitHub shows as annotations.
import { printable } from './escape.js';
import { summaryLine } from './report.js';
import type { Report } from './report.js';

const data = (text: string): string =>
  text
    .replaceAll('%', '%25')
    .split('\n')
    .map((line) => printable(line.replaceAll('\r', '%0D')))
    .join('%0A');
const property = (text: string): string => data(text).replaceAll(':', '%3A').replaceAll(',', '%2C');

export function renderGithub({ findings, summary, quiet }: Report): string {
  const annotations = (quiet ? [] : findings)
    .filter(({ fixed }) => !fixed)
    .map(({ severity, rule, message, remediation, location: { path, line, column, endLine, endColumn } }) => {
      // GitHub takes columns only within one line.
      const columns = line === endLine ? `,col=${column},endColumn=${endColumn}` : '';
      return `::${severity} file=${property(path)},line=${line},endLine=${endLine}${columns},title=${rule}::${data(`${message}\n${remediation.text}`)}\n`;
    });
  return `${annotations.join('')}wf-hook: ${summaryLine(summary)}\n`;
}
