// What every commit waits for: the idle hook, and one ordinary workflow.
import { repository } from '../../test/support/sandbox.js';
import { EMPTY_NODE, measure } from '../measure.js';
import { installedPeer } from '../peer.js';
import { row } from '../row.js';
import { TYPICAL } from '../samples.js';
import { staged } from '../staged.js';

/** A repository whose files are in the index and in HEAD. Nothing here reads them from disk. */
function withFiles(count) {
  const repo = repository();
  const scripts = Object.fromEntries(['unit', 'integration', 'browser'].map((name) => [name, `vitest run ${name}`]));
  repo.stage({ 'package.json': JSON.stringify({ scripts }) });
  const blob = repo.git('rev-parse', ':package.json').trim();
  const input = Array.from(
    { length: count },
    (_, at) => `100644 ${blob}\tsrc/m${Math.floor(at / 100)}/f${at}.js\n`,
  ).join('');
  repo.run('git', ['update-index', '--index-info'], { input });
  repo.git('commit', '--quiet', '-m', 'Start');
  return repo;
}

export function everyCommit() {
  const peer = installedPeer();
  const idle = withFiles(10).stage({ 'README.md': 'text\n' });
  idle.wfHook('install');
  const [one, large] = [staged([TYPICAL], withFiles(10)), staged([TYPICAL], withFiles(100_000))];
  const listing = ['git', 'diff', '--cached', '--raw', '--', ':(glob)**/action.yml'];
  const indexRead = ['git', 'cat-file', '-e', ':package.json'];
  const times = measure(41, {
    node: EMPTY_NODE,
    shell: { argv: ['sh', '-c', ':'] },
    idle: { argv: ['sh', '.git/hooks/pre-commit'], cwd: idle.root },
    check: one.check,
    npm: one.command(peer.npm),
    native: one.command(peer.native),
    fix: one.fix,
    large: large.check,
    listing: large.command(listing),
    indexRead: large.command(indexRead),
    smallListing: one.command(listing),
  });
  row('An empty node start', times.node);
  row('The hook, no workflow staged', times.idle, times.node, 'node');
  row('  an empty sh start', times.shell, times.node, 'node');
  row(`One workflow of ${TYPICAL.length} bytes, checked`, times.check, times.node, 'node');
  row("  actionlint's npm command", times.npm, times.node, 'node');
  row('  native actionlint', times.native, times.node, 'node');
  row('The same, fixed and restaged', times.fix, times.node, 'node');
  row('The same, checked among 100,000 files', times.large, times.check, 'the small repository');
  const gitsOwn = times.listing.time + times.indexRead.time - 2 * times.smallListing.time;
  row(
    "  less git's own listing and reading of that index",
    { time: times.large.time - gitsOwn },
    times.check,
    'the small repository',
  );
}
