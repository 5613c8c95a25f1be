import { Rule } from '../rule';

/** What the API server accepts, and then cannot work or is unwise. */
export const RUNTIME_RULES: readonly Rule[] = [];
