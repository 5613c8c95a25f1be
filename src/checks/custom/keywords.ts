import { FieldPath, formatPath } from '../../json/paths';
import { nearest } from '../../json/spelling';
import { isRecord, same } from '../../json/values';
import type { JSONSchemaProps } from '../../kubernetes/types';
import { goPattern } from '../formats/patterns';
import { textFormat } from '../formats/text-formats';
import { quote } from '../rule';
import { widthOf } from './number-widths';
import { Schema } from './schema';
import { Site } from './site';

/** A value that breaks a keyword of its schema. */
export interface Breach {
  readonly site: Site;
  readonly keyword: keyof JSONSchemaProps;
  readonly path: FieldPath;
  readonly message: string;
  readonly fix: string;
}

const TYPES = new Map<string | undefined, [string, (value: unknown) => boolean]>([
  ['string', ['text', (value) => typeof value === 'string']],
  ['integer', ['a whole number', Number.isInteger]],
  ['number', ['a number', (value) => typeof value === 'number']],
  ['boolean', ['true or false', (value) => typeof value === 'boolean']],
  ['array', ['a list', Array.isArray]],
  ['object', ['a map', isRecord]],
  ['int-or-string', ['a whole number or text', (value) => typeof value === 'string' || Number.isInteger(value)]],
]);

const CREDENTIAL = /pass(word|phrase|wd)|token|secret|credential|(api|access|private)[-_]?key/i;
const LIMITS = ['minimum', 'maximum', 'multipleOf'] as const;

export function nameOf({ path }: Site): string {
  return formatPath(path.slice(typeof path.at(-1) === 'number' ? -2 : -1)) || 'the object';
}

function shapeOf(value: unknown): string {
  if (typeof value === 'object') return value === null ? 'null' : Array.isArray(value) ? 'a list' : 'a map';
  return typeof value === 'string' ? 'text' : `a ${typeof value}`;
}

/** A custom resource may hold a password in place. */
function mayBeCredential(site: Site): boolean {
  const { format } = site.schema.props;
  return format === 'password' || format === 'byte' || CREDENTIAL.test(nameOf(site).replace(/secretName$/i, ''));
}

function typeFix(value: unknown, type: string, expected: string): string {
  if (type === 'string' && typeof value !== 'object') return 'Put it in quotes';
  const looksRight = type === 'boolean' ? /^(true|false)$/ : /^-?\d+$/;
  const isScalarType = ['boolean', 'integer', 'number'].includes(type);
  return isScalarType && typeof value === 'string' && looksRight.test(value) ? 'Remove the quotes' : `Give ${expected}`;
}

/** Holds values to the OpenAPI keywords of their schemas. */
export class KeywordCheck {
  public readonly breaches: Breach[] = [];

  constructor(private readonly minor: number) {}

  /** One site, and not those below it. */
  public check(site: Site): void {
    const { value, schema } = site;
    if (!this.checkType(site)) return;
    this.checkEnum(site);
    if (value === null) return;
    if (typeof value === 'string') this.checkText(site, value);
    else if (typeof value === 'number') this.checkNumber(site, value);
    else if (Array.isArray(value)) this.checkList(site, value);
    else if (isRecord(value)) this.checkMap(site, value);
    if (schema.props.allOf ?? schema.props.anyOf ?? schema.props.oneOf ?? schema.props.not) this.checkBranches(site);
  }

  private checkType(site: Site): boolean {
    const { value, schema } = site;
    const { format, nullable } = schema.props;
    const type = schema.props['x-kubernetes-int-or-string'] ? 'int-or-string' : (schema.props.type ?? '');
    const [expected, fits] = TYPES.get(type) ?? ['anything', () => true];
    if (fits(value) || (value === null && nullable)) return true;
    // The server lets a list stand for text that has a format.
    if (Array.isArray(value) && type === 'string' && format && textFormat(format, this.minor)) return true;
    this.add(site, 'type', `${nameOf(site)} is ${shapeOf(value)}, not ${expected}`, typeFix(value, type, expected));
    return false;
  }

  private checkEnum(site: Site): void {
    const allowed = site.schema.props.enum;
    if (!allowed || allowed.some((choice) => choice !== null && same(choice, site.value))) return;
    const words = allowed.map((choice) => (typeof choice === 'string' && choice ? choice : quote(choice)));
    const meant = words.length > 12 && typeof site.value === 'string' ? nearest(site.value, words) : undefined;
    const choices = words.length > 30 ? [...words.slice(0, 30), '…'] : words;
    this.refuse(site, 'enum', meant ? quote(meant) : `${words.length > 1 ? 'one of ' : ''}${choices.join(', ')}`);
  }

  private checkText(site: Site, text: string): void {
    const { minLength = 0, maxLength = Infinity, pattern, format } = site.schema.props;
    const length = minLength > 0 || text.length > maxLength ? [...text].length : 0;
    const compiled = pattern && goPattern(pattern);
    const formatFault = format && textFormat(format, this.minor)?.(text, this.minor);
    if (length > maxLength) this.refuse(site, 'maxLength', `at most ${maxLength} characters long`);
    else if (length < minLength) this.refuse(site, 'minLength', `at least ${count(minLength, 'character')} long`);
    else if (typeof compiled === 'object' && !compiled.test(text)) this.refuse(site, 'pattern', `match ${pattern}`);
    else if (formatFault) this.refuse(site, 'format', formatFault);
  }

  private checkNumber(site: Site, value: number): void {
    const { exclusiveMinimum, exclusiveMaximum, ...props } = site.schema.props;
    // For a whole number, the server cuts the fraction off each limit.
    const [minimum, maximum, factor] = [
      props.minimum ?? -Infinity,
      props.maximum ?? Infinity,
      props.multipleOf ?? 0,
    ].map((limit) => (Number.isInteger(value) ? Math.trunc(limit) : limit));
    if (value < minimum || (exclusiveMinimum && value === minimum))
      this.refuse(site, 'minimum', exclusiveMinimum ? `more than ${props.minimum}` : `${props.minimum} or more`);
    else if (value > maximum || (exclusiveMaximum && value === maximum))
      this.refuse(site, 'maximum', exclusiveMaximum ? `less than ${props.maximum}` : `${props.maximum} or less`);
    else if (factor > 0 && !isMultiple(value, factor))
      this.refuse(site, 'multipleOf', `a multiple of ${props.multipleOf}`);
    else this.checkWidth(site, value);
  }

  /** The server holds the schema's own limits to the width too, whenever it meets a value. */
  private checkWidth(site: Site, value: number): void {
    const { props } = site.schema;
    const width = widthOf(props, this.minor);
    if (!width) return;
    if (!width.fits(value)) return this.refuse(site, 'maximum', width.description);
    const limit = LIMITS.find((keyword) => !width.fitsLimit(props[keyword] ?? 0));
    if (!limit) return;
    const message = `${nameOf(site)} can have no value, since the ${limit} in its definition is not ${width.description}`;
    this.add(site, limit, message, 'Install a definition in which that is corrected');
  }

  private checkList(site: Site, list: unknown[]): void {
    const { minItems = 0, maxItems = Infinity, 'x-kubernetes-list-map-keys': keys } = site.schema.props;
    const size = (): string => `${nameOf(site)} has ${count(list.length, 'item')}`;
    if (list.length > maxItems) this.add(site, 'maxItems', size(), `Give at most ${maxItems}`);
    if (list.length < minItems) this.add(site, 'minItems', size(), `Give at least ${minItems}`);
    const firsts = new Map<string, number>();
    list.forEach((item, i) => {
      const identity = list.length > 1 ? site.schema.identityOf(item) : undefined;
      if (identity === undefined) return;
      if (!firsts.has(identity)) return void firsts.set(identity, i);
      const likeness = keys ? `has the same ${keys.join(' and ')} as` : 'repeats';
      const message = `${nameOf(site)}[${i}] ${likeness} ${nameOf(site)}[${firsts.get(identity)}]`;
      this.add(site, 'x-kubernetes-list-type', message, 'Remove or change one of them', i);
    });
  }

  private checkMap(site: Site, map: Record<string, unknown>): void {
    const { required = [], minProperties = 0, maxProperties = Infinity } = site.schema.props;
    for (const name of required)
      if (!Object.hasOwn(map, name)) this.add(site, 'required', `${name} is missing`, 'Add it', name);
    const { length } = Object.keys(map);
    const size = (): string => `${nameOf(site)} has ${count(length, 'field')}`;
    if (length > maxProperties) this.add(site, 'maxProperties', size(), `Give at most ${maxProperties}`);
    if (length < minProperties) this.add(site, 'minProperties', size(), `Give at least ${minProperties}`);
  }

  private checkBranches(site: Site): void {
    const { allOf, anyOf, oneOf, not } = site.schema.branches;
    const breachesOf = (branch: Schema): Breach[] => {
      const trial = new KeywordCheck(this.minor);
      for (const inner of site.under(branch).all()) trial.check(inner);
      return trial.breaches;
    };
    const fitting = (branches: readonly Schema[]): number =>
      branches.filter((one) => breachesOf(one).length === 0).length;
    const refuseAll = (keyword: Breach['keyword'], branches: readonly Schema[]): void => {
      const reasons = new Set(branches.map((branch) => breachesOf(branch)[0].message));
      const message = `${nameOf(site)} fits none of the forms that its definition allows: ${[...reasons].join('; or ')}`;
      this.add(site, keyword, message, 'Mend one of these');
    };
    this.breaches.push(...allOf.flatMap(breachesOf));
    if (anyOf.length > 0 && fitting(anyOf) === 0) refuseAll('anyOf', anyOf);
    if (oneOf.length > 0 && fitting(oneOf) === 0) refuseAll('oneOf', oneOf);
    if (fitting(oneOf) > 1) {
      const fields = oneOf.flatMap(({ props }) => props.required ?? []);
      const fix = fields.length > 1 ? `Give only one of ${fields.join(', ')}` : 'Make it fit only one';
      this.add(site, 'oneOf', `${nameOf(site)} fits several forms, of which its definition allows only one`, fix);
    }
    if (fitting(not) > 0)
      this.add(site, 'not', `${nameOf(site)} has a form that its definition rules out`, 'Change it');
  }

  private refuse(site: Site, keyword: Breach['keyword'], wanted: string): void {
    const isShown = !mayBeCredential(site) && (typeof site.value !== 'object' || site.value === null);
    this.add(
      site,
      keyword,
      `${nameOf(site)} cannot ${isShown ? `be ${quote(site.value)}` : 'have this value'}`,
      `Make it ${wanted}`,
    );
  }

  private add(site: Site, keyword: Breach['keyword'], message: string, fix: string, ...below: FieldPath): void {
    this.breaches.push({ site, keyword, path: [...site.path, ...below], message, fix });
  }
}

const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;

function isMultiple(value: number, factor: number): boolean {
  if (Number.isInteger(value)) return value % factor === 0;
  const times = value / factor;
  return Math.abs(times - Math.round(times)) <= Math.abs(times) * 2e-9;
}
