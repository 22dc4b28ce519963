// Where Python finds a module, and which of those outside the repository are harmless.
import { posix } from 'node:path';
import { wordSet } from '../../collections.js';
import { lazy } from '../../lazy.js';
import { isKnown } from '../../value/value.js';
import { COMPUTED_MODULE, HARMLESS_MODULE } from '../modules.js';
import type { ModuleResolver } from '../modules.js';

/** Without those that run code which is not traced, such as `ctypes`, `doctest` and `pdb`. */
const standardModules = lazy(() =>
  wordSet(`__future__ abc argparse array ast asyncio atexit base64 binascii bisect builtins bz2 calendar cmath codecs
  collections colorsys compileall concurrent configparser contextlib contextvars copy csv dataclasses datetime decimal
  difflib dis email encodings enum errno faulthandler fcntl filecmp fileinput fnmatch fractions functools gc getopt getpass
  gettext glob graphlib grp gzip hashlib heapq hmac html http importlib inspect io ipaddress itertools json keyword
  linecache locale logging lzma math mimetypes mmap msvcrt multiprocessing netrc ntpath numbers operator optparse os
  pathlib pickle pkgutil platform plistlib posixpath pprint pty pwd py_compile queue random re readline reprlib resource
  runpy sched secrets select selectors shlex shutil signal site socket sqlite3 ssl stat statistics string struct subprocess
  sys sysconfig tarfile tempfile termios textwrap threading time timeit token tokenize tomllib traceback tty types typing
  unicodedata urllib uuid venv warnings weakref winreg xml zipfile zlib zoneinfo`),
);

/** Packages that use a token only as the calling code tells them to. */
const transparentPackages = lazy(() =>
  wordSet(`aiohttp attr attrs bs4 certifi chardet click colorama dateutil defusedxml docopt docutils dotenv ghapi git github
  github3 githubkit httpx jinja2 jsonschema loguru lxml markdown markupsafe matplotlib numpy packaging pandas PIL pydantic
  pydantic_settings pygments pytz requests rich ruamel semantic_version semver simplejson tabulate tenacity termcolor toml
  tomli tomli_w tomlkit tqdm typer typing_extensions urllib3 yaml`),
);

export const isStandardModule = (root: string): boolean => standardModules().has(root);

/** Whether a module is the repository's own, or else a package of which nothing is known. */
export const isForeignModule = (root: string): boolean => !isStandardModule(root) && !transparentPackages().has(root);

/** `a`, `a/b` and `a/b/c` for `a/b/c`. */
const prefixesOf = (names: readonly string[]): string[] => names.map((_, at) => names.slice(0, at + 1).join('/'));

export const resolvePythonModule: ModuleResolver = ({ specifier, member }, { importer, main, working }) => {
  if (!isKnown(specifier)) return COMPUTED_MODULE;
  const [root = ''] = specifier.split('.');
  if (isStandardModule(root)) return HARMLESS_MODULE;
  const level = specifier.length - specifier.replace(/^\.+/, '').length;
  const names = specifier.split('.').filter(Boolean);
  // Scripts often put a folder above their own on the path. Where several have the module, all are read.
  const searched = [main, working, '.', 'src', ...prefixesOf(importer.split('/'))];
  const folders = level > 0 ? [posix.join(importer, '../'.repeat(level - 1), '.')] : [...new Set(searched)];
  const filesOf = (path: readonly string[]): string[] => [
    [...path, '__init__.py'].join('/'),
    ...(path.length > 1 ? [`${path.join('/')}.py`] : []),
  ];
  const modules = member === undefined ? [names] : [names, [...names, member]];
  return {
    candidates: folders.flatMap((folder) => modules.map((module) => filesOf([folder, ...module]))),
    alongside: folders.flatMap((folder) =>
      prefixesOf(names.slice(0, -1)).map((path) => `${folder}/${path}/__init__.py`),
    ),
    otherwise: isForeignModule(root) ? { kind: 'package', name: root || specifier } : { kind: 'harmless' },
  };
};
