import { isInt32, SCALARS } from '../../kubernetes/scalars';
import type { JSONSchemaProps } from '../../kubernetes/types';

/** The numbers that one of Go's types holds. */
export interface Width {
  readonly description: string;
  fits(value: number): boolean;
  /** The server reads a schema's limit as a float, in which the largest 64-bit number is rounded up and out of range. */
  fitsLimit(limit: number): boolean;
}

const isFloat32 = (value: number): boolean => Math.abs(value) <= 3.4028235e38;

const INT32: Width = { description: SCALARS.int32.description, fits: isInt32, fitsLimit: isInt32 };
const FLOAT32: Width = { description: 'a number of up to 32 bits', fits: isFloat32, fitsLimit: isFloat32 };
const INT64: Width = {
  description: 'a whole number of up to 64 bits',
  fits: (value) => Math.abs(value) <= 2 ** 63,
  fitsLimit: (limit) => Number.isInteger(limit) && Math.abs(limit) < 2 ** 63,
};
const INT64_WITH_ANY_LIMIT: Width = { ...INT64, fitsLimit: () => true };

/** The first releases whose server holds a number to its `format`. */
const FLOAT_SINCE = 34;
const INTEGER_SINCE = 36;

export function widthOf({ type, format }: JSONSchemaProps, minor: number): Width | undefined {
  if (type === 'number') return format === 'float' && minor >= FLOAT_SINCE ? FLOAT32 : undefined;
  if (type !== 'integer') return undefined;
  if (minor < INTEGER_SINCE) return INT64_WITH_ANY_LIMIT;
  return format === 'int32' ? INT32 : INT64;
}
