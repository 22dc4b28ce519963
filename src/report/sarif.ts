// SARIF 2.1.0, as GitHub code scanning takes it.
import { pathToFileURL } from 'node:url';
import { isAbsolute } from 'node:path';
import { version } from '../../package.json';
import { locationOf } from '../engine/findings.js';
import type { Patched } from '../engine/patches.js';
import { RULES } from '../rules/index.js';
import type { Rule } from '../rules/rule.js';
import { orderSplices } from '../text/splice.js';
import type { Finding, Location } from '../types.js';
import { toJson } from './escape.js';
import type { Report, ReportPart } from './report.js';
import { rulePage, ruleSummary } from './rule-pages.js';

const RULE_ORDER = Object.keys(RULES);

function artifact(path: string): object {
  return isAbsolute(path)
    ? { uri: pathToFileURL(path).href }
    : { uri: path.split('/').map(encodeURIComponent).join('/'), uriBaseId: '%SRCROOT%' };
}

function region({ line, column, endLine, endColumn }: Location): object {
  return { startLine: line, startColumn: column, endLine, endColumn };
}

function physical(location: Location): object {
  return { physicalLocation: { artifactLocation: artifact(location.path), region: region(location) } };
}

/** In a SARIF message, braces make a placeholder, and square brackets before a parenthesis make a link. */
function messageOf(text: string): object {
  return { text: text.replace(/[{}]/g, '$&$&').replace(/\[([^\]]*)\](?=\()/g, '\\[$1\\]') };
}

/** GitHub turns these numbers back into its own ranks. */
const SECURITY_SEVERITIES = { critical: '9.0', medium: '5.0', low: '3.0' };

function descriptor({ name, byDefault, securityRisk, why }: Rule): object {
  return {
    id: name,
    name,
    shortDescription: { text: ruleSummary(name) },
    fullDescription: { text: why },
    help: { text: rulePage(name), markdown: rulePage(name) },
    defaultConfiguration: { enabled: byDefault !== 'off', level: byDefault === 'error' ? 'error' : 'warning' },
    properties:
      securityRisk === 'none'
        ? { tags: ['actions'] }
        : { tags: ['security', 'actions'], 'security-severity': SECURITY_SEVERITIES[securityRisk] },
  };
}

function result(finding: Finding, { alone, trailEndsAtSink }: Patched, { naming }: ReportPart): object {
  const { rule, severity, message, location, remediation, flow, values, fingerprint } = finding;
  const steps = (trailEndsAtSink ? flow : [...flow, { label: message, location }]).map((hop) => ({
    location: { ...physical(hop.location), message: messageOf(hop.label) },
  }));
  const { applicability, samePatchAs } = remediation;
  const artifactChanges = (samePatchAs ? undefined : alone)?.map(({ workflow: { path, lines }, splices }) => ({
    artifactLocation: artifact(naming.shown(path)),
    replacements: orderSplices(splices).map((splice) => ({
      deletedRegion: region(locationOf(path, lines, splice)),
      insertedContent: { text: splice.text },
    })),
  }));
  return {
    ruleId: rule,
    ruleIndex: RULE_ORDER.indexOf(rule),
    level: severity,
    message: messageOf(`${message}. ${remediation.text}`),
    locations: [physical(location)],
    partialFingerprints: { 'wfHook/v1': fingerprint },
    ...(flow.length > 0 && { codeFlows: [{ threadFlows: [{ locations: steps }] }] }),
    ...(artifactChanges && { fixes: [{ description: messageOf(remediation.text), artifactChanges }] }),
    properties: { ...values, applicability, ...(samePatchAs && { samePatchAs }) },
  };
}

export function renderSarif({ parts }: Report): string {
  const results = parts.flatMap((part) =>
    part.findings.flatMap((finding, at) => (finding.fixed ? [] : result(finding, part.found[at] as Patched, part))),
  );
  const driver = { name: 'wf-hook', version, semanticVersion: version, rules: Object.values(RULES).map(descriptor) };
  return toJson({
    $schema: 'https://json.schemastore.org/sarif-2.1.0.json',
    version: '2.1.0',
    runs: [{ tool: { driver }, columnKind: 'utf16CodeUnits', results }],
  });
}
