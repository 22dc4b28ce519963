// Usage: npm run bench [-- SECTION... FOLDER]. docs/performance.md has the method.
// Without a SECTION, all run. FOLDER holds repositories: `bulk` takes their workflows, and `repositories` the git checkouts.
import { existsSync } from 'node:fs';
import { cpus } from 'node:os';
import { manyFiles } from './sections/bulk.js';
import { everyCommit } from './sections/commit.js';
import { jsonReport } from './sections/json.js';
import { wholeRepositories } from './sections/repositories.js';
import { scriptGrowth } from './sections/script-growth.js';
import { realScripts } from './sections/scripts.js';
import { workflowGrowth } from './sections/workflow-growth.js';

const SECTIONS = {
  commit: everyCommit,
  bulk: manyFiles,
  'workflow-growth': workflowGrowth,
  repositories: wholeRepositories,
  scripts: realScripts,
  'script-growth': scriptGrowth,
  json: jsonReport,
};

const isSection = (word) => Object.hasOwn(SECTIONS, word);
const words = process.argv.slice(2);
const chosen = words.filter(isSection);
const [folder, ...surplus] = words.filter((word) => !isSection(word));
if (surplus.length > 0 || (folder && !existsSync(folder))) {
  console.error(`Give at most one folder that exists, and any of these sections: ${Object.keys(SECTIONS).join(', ')}`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${process.platform} ${process.arch}, ${cpus().length} x ${cpus()[0].model}`);
for (const name of chosen.length > 0 ? chosen : Object.keys(SECTIONS)) {
  console.log(`\n${name}`);
  SECTIONS[name](folder);
}
