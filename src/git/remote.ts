// What the commands that reach GitHub have in common.

export const NEVER_PROMPT = {
  GIT_TERMINAL_PROMPT: '0',
  GIT_ASKPASS: '',
  SSH_ASKPASS: '',
  SSH_ASKPASS_REQUIRE: 'never',
  GCM_INTERACTIVE: 'never',
};

export function urlOf(repository: string): string {
  return `https://github.com/${repository}`;
}

/** The first line of git's complaint, without the credentials that `insteadOf` may have put in a URL. */
export function causeIn(stderr: string): string {
  const lines = stderr.trim().split(/[\r\n]+/);
  const line = lines.find((each) => !/^(warning|hint):/i.test(each)) ?? '';
  return line.replace(/\/\/[^/\s]*@/g, '//').trim() || 'git could not be run';
}
