import { renderGithub } from './github.js';
import { renderJson } from './json.js';
import { renderMarkdown } from './markdown.js';
import type { Report } from './report.js';
import { renderSarif } from './sarif.js';
import { renderScorecard } from './scorecard.js';
import { renderText } from './text.js';

interface ReportFormat {
  render(report: Report): string;
  /** The patches that it shows, which are worked out only for a report that does. */
  patches: 'none' | 'per-finding' | 'whole';
}

export const FORMATS = {
  text: { render: renderText, patches: 'none' },
  json: { render: renderJson, patches: 'per-finding' },
  sarif: { render: renderSarif, patches: 'per-finding' },
  markdown: { render: renderMarkdown, patches: 'whole' },
  github: { render: renderGithub, patches: 'none' },
  scorecard: { render: renderScorecard, patches: 'per-finding' },
} satisfies Record<string, ReportFormat>;

export type Format = keyof typeof FORMATS;
