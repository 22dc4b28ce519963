import { toJson } from './escape.js';
import type { Report } from './report.js';

export function renderJson({ summary, findings }: Report): string {
  return toJson({ version: 1, summary, findings });
}
