// All of this folder is loaded only by `wf-hook learn`, so that a commit never waits for it.
export { learnAll } from './learner.js';
export { lockText } from './lock-text.js';
