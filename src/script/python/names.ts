// The functions of Python's libraries that reach outside the program, by their dotted paths.
import type { ObjectKind } from '../structures.js';

export const PROCESS_FUNCTION =
  /^(subprocess\.(run|call|check_call|check_output|Popen|get(status)?output)|os\.(system|popen|startfile|(exec|spawn)[lv]p?e?|posix_spawnp?)|pty\.spawn|asyncio\.(subprocess\.)?create_subprocess_(exec|shell))$/;

export const HTTP_FUNCTION =
  /^((requests(\.api)?|httpx|aiohttp|urllib3)\.(get|head|options|post|put|patch|delete|request|stream)|urllib\.request\.(urlopen|urlretrieve))$/;

export const SESSION_MAKER =
  /^(requests\.(sessions\.)?[Ss]ession|httpx\.(Async)?Client|aiohttp\.ClientSession|urllib3\.(Pool|Proxy)Manager|http\.client\.HTTPS?Connection|urllib\.request\.build_opener)$/;

export const EVALUATOR = /^(builtins\.(eval|exec|execfile)|runpy\.\w+)$/;

export const CLIENT_MAKERS: readonly (readonly [RegExp, ObjectKind])[] = [
  [/^(github\.(MainClass\.)?Github|github3\.(login|GitHub))$/, 'github'],
  [/^(ghapi\.(\w+\.)?GhApi|githubkit\.GitHub)$/, 'octokit'],
  [/^git\.(\w+\.)?(Repo|Git|Remote)(\.(init|clone_from))?$/, 'git'],
];

export const GITHUB_LIBRARY = /^(github|github3|ghapi|githubkit)$/;

/** How a function that runs commands is usually named. */
export const RUNS_COMMANDS = /run|exec|call|cmd|command|system|output|spawn|shell|^sh$/i;
