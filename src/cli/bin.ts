// The executable. It is built as CommonJS, which Node starts sooner than an ES module.
import { BundleLoader } from './code-cache.js';
import type * as Main from './main.js';

const args = process.argv.slice(2);
const loader = new BundleLoader(
  __dirname,
  args.some((arg) => /^--(fix|diff|patch|format)/.test(arg)) ? 'fix' : 'check',
  require,
);
const { main } = loader.load('./main.cjs') as typeof Main;

void main(args, { executable: __filename, tune: loader.tune }).then(({ exitCode, worked }) => {
  process.exitCode = exitCode;
  if (worked) loader.save();
});
