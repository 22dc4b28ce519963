// Where PowerShell finds a module, or a script that it dot-sources.
import { posix } from 'node:path';
import { mapText } from '../../value/text.js';
import { isKnown } from '../../value/value.js';
import { COMPUTED_MODULE, HARMLESS_MODULE, relativePathIn } from '../modules.js';
import type { ModuleResolver } from '../modules.js';

const HARMLESS_PACKAGE =
  /^(Microsoft\.PowerShell\.\w+|PackageManagement|PowerShellGet|PSScriptAnalyzer|platyPS|powershell-yaml)$/i;

export const resolvePowerShellModule: ModuleResolver = ({ specifier }, { importer, working }) => {
  const written = relativePathIn(mapText(specifier, (text) => text.replaceAll('\\', '/')));
  const path = written.replace(/\/$/, '');
  if (path === '') return COMPUTED_MODULE;
  const hasExtension = /\.ps[dm]?1$/i.test(path);
  if (isKnown(specifier) && !hasExtension && !written.includes('/')) {
    return HARMLESS_PACKAGE.test(path)
      ? HARMLESS_MODULE
      : { candidates: [], otherwise: { kind: 'package', name: path } };
  }
  // A folder holds a module of its own name.
  const stems = [`${path}/${posix.basename(path)}`, path];
  const files = hasExtension ? [path] : stems.flatMap((stem) => [`${stem}.psd1`, `${stem}.psm1`, `${stem}.ps1`]);
  const folders = isKnown(specifier) ? [working, importer, '.'] : [importer, '.'];
  return {
    candidates: path.startsWith('/') ? [] : [folders.flatMap((folder) => files.map((file) => `${folder}/${file}`))],
    otherwise: /(^|\/)activate\.ps1$/i.test(path)
      ? { kind: 'harmless' }
      : { kind: 'script', name: posix.normalize(path) },
  };
};
