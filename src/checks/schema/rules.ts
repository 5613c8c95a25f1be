import { Rule } from '../rule';
import { apiNotServed } from './api-versions';
import { fieldNotEnabled, unknownField, wrongType } from './fields';

/** What follows from the field table alone. */
export const SCHEMA_RULES: readonly Rule[] = [apiNotServed, unknownField, wrongType, fieldNotEnabled];
