// Whether a variable is sure to reach a script, and to be read there in one way.
import type { Refusal } from '../programs/reevaluated.js';
import type { Sink } from '../taint/summary.js';

export function reachRefusal({ code }: Sink): Refusal | undefined {
  const { languages, seesStepEnv, advice, key } = code;
  if (!seesStepEnv) {
    return {
      reason: `the action may not pass the step's variables on to ${key}`,
      advice: advice ?? `Put the value in NAME, and read it in ${key} in the way that the action documents.`,
    };
  }
  if (languages.length > 1) {
    return {
      reason: `the script may run in ${languages.map((language) => language.replace('powershell', 'PowerShell')).join(' or ')}, depending on the runner`,
      advice:
        'Give the step a shell: and run wf-hook --fix again, or put the value in NAME and use "$NAME" in bash and "$env:NAME" in PowerShell.',
    };
  }
  if (languages[0] !== 'cmd') return undefined;
  return {
    reason: 'cmd parses the value of %NAME% as code too',
    advice: 'Change the step to shell: pwsh, put the value in NAME and use "$env:NAME".',
  };
}
