import type { Settings } from '../workflow/settings.js';

export const DEFAULT_SETTINGS: Settings = {
  rules: {},
  exclude: [],
  envScope: 'step',
  publicRepository: false,
  strict: false,
  actions: new Map(),
  lock: new Map(),
};
