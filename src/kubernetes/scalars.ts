import { canonicalQuantity } from './quantity';

function integer(bits: number): (value: unknown) => number | undefined {
  const limit = 2 ** (bits - 1);
  return (value) =>
    typeof value === 'number' && Number.isInteger(value) && value >= -limit && value < limit ? value : undefined;
}

const int32 = integer(32);
export const isInt32 = (value: unknown): value is number => int32(value) !== undefined;
const TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d([.,]\d+)?(Z|[+-]\d\d:\d\d)$/;

const isByte = (value: unknown): value is number => typeof value === 'number' && value === (value & 255);

function bytes(value: unknown): string | undefined {
  if (Array.isArray(value)) return value.every(isByte) ? Buffer.from(value).toString('base64') : undefined;
  if (typeof value !== 'string') return undefined;
  const text = value.replace(/[\r\n]/g, '');
  return text.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(text)
    ? Buffer.from(text, 'base64').toString('base64')
    : undefined;
}

export interface Scalar {
  /** For people. */
  readonly description: string;
  /** What the server takes a null in a list or a map to be. */
  readonly zero: unknown;
  /** The value as the server keeps it, or `undefined` if the server refuses it. */
  read(value: unknown): unknown;
}

export const SCALARS: Readonly<Record<string, Scalar>> = {
  string: { description: 'text', zero: '', read: (value) => (typeof value === 'string' ? value : undefined) },
  boolean: {
    description: 'true or false',
    zero: false,
    read: (value) => (typeof value === 'boolean' ? value : undefined),
  },
  int32: { description: 'a whole number of up to 32 bits', zero: 0, read: int32 },
  int64: { description: 'a whole number', zero: 0, read: integer(64) },
  number: { description: 'a number', zero: 0, read: (value) => (typeof value === 'number' ? value : undefined) },
  intOrString: {
    description: 'a whole number or text',
    zero: 0,
    read: (value) => (typeof value === 'string' ? value : int32(value)),
  },
  bytes: { description: 'base64 text, with its padding', zero: '', read: bytes },
  time: {
    description: 'a time such as 2030-01-31T12:00:00Z',
    zero: '',
    read: (value) => (typeof value === 'string' && TIME.test(value) && !isNaN(Date.parse(value)) ? value : undefined),
  },
  quantity: {
    description: 'a quantity such as 500m, 2, 512Mi or 1G',
    zero: '0',
    read: (value) => (typeof value === 'string' || typeof value === 'number' ? canonicalQuantity(value) : undefined),
  },
  any: { description: 'any value', zero: null, read: (value) => value },
};
