// The names that can make a call matter. They are patterns in text, so that the trace and the quick scan share them.

export const PROCESS_FUNCTIONS = String.raw`execSync|execFile|execFileSync|spawn|spawnSync|fork|getExecOutput|execa\w*`;
export const PROCESS_MODULES = 'child_process|shelljs|@actions/exec|execa|zx|bun|tinyexec';
/** The objects whose `exec` is no regular expression's. */
export const PROCESS_OBJECTS = String.raw`cp|sh|\w*(?:exec|shell|child|proc|util|helper)\w*`;

export const EVALUATORS = String.raw`eval|(?:Async)?(?:Generator)?Function|constructor|runIn\w+Context|compileFunction|Script|Worker`;

export const CLIENTS = 'github|octokit|client|gh';
export const API_AREAS =
  'actions|checks|codeScanning|dependabot|dependencyGraph|git|issues|markdown|packages|pulls|reactions|repos|search';
export const HTTP_LIBRARIES = 'https?|axios|got';
/** Every request has one of these in it. */
export const REQUEST_WORDS = `${CLIENTS}|${API_AREAS}|${HTTP_LIBRARIES}|rest|getOctokit|Octokit|request|paginate|iterator|graphql|fetch`;

/** Matches any one of the names, and nothing more. */
export function exactly(names: string, flags?: string): RegExp {
  return new RegExp(`^(?:${names})$`, flags);
}
