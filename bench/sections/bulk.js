// Hundreds of workflows at once, without the scripts that they call.
import { measure } from '../measure.js';
import { installedPeer } from '../peer.js';
import { row } from '../row.js';
import { realWorkflows, TYPICAL } from '../samples.js';
import { staged } from '../staged.js';

export function manyFiles(folder) {
  const peer = installedPeer();
  const texts = folder ? realWorkflows(folder) : Array.from({ length: 575 }, (_, at) => `# ${at}\n${TYPICAL}`);
  const [all, tenfold] = [
    staged(texts),
    staged(Array.from({ length: 10 }, (_, at) => texts.map((text) => `# copy ${at}\n${text}`)).flat()),
  ];
  const untouched = { before: undefined };
  const times = measure(5, {
    check: { ...all.check, ...untouched },
    native: all.command(peer.native, untouched),
    npm: all.command(peer.npm, untouched),
    tenfold: { ...tenfold.check, ...untouched },
  });
  row(
    `${texts.length} ${folder ? 'real' : 'generated'} workflows, checked`,
    times.check,
    times.native,
    'native actionlint',
  );
  row('  native actionlint', times.native);
  row("  actionlint's npm command", times.npm);
  row('Ten times the files', times.tenfold, times.check, 'the time');
}
