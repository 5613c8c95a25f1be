import { formatPath } from '../json/paths';
import { isPlain, ownValue } from '../json/values';
import { API_TABLE } from './api-table';
import { alternativesOf, ApiType, SingleType } from './api-types';
import { Ignored, ignoredIn } from './ignored';
import { remedyForProp } from './near-misses';
import { guessOption } from './unknown-keys';
import { isToken, looksLike } from './value-shapes';
import { describeType, describeValue, either, remedyFor } from './wrong-type';

export interface Fault extends Ignored {
  /** The program cannot go on. Otherwise the value merely has no effect. */
  readonly stops: boolean;
}

type Options = Record<string, unknown>;

/** Compares what a user gave with the API's types, at any depth. */
export class Inspection {
  public readonly faults: Fault[] = [];

  constructor(private readonly path: (string | number)[] = []) {}

  public member(step: string | number, value: unknown, type: ApiType): void {
    this.path.push(step);
    this.value(value, type);
    this.path.pop();
  }

  public missing(key: string, type: ApiType): void {
    this.add(true, `${this.place(key)} is missing`, `Give ${describeType(type)}`);
  }

  /** A construct's props. A wrapper may pass its own along, so no unknown key stops it. */
  public constructProps(made: object, className: string, props: Options, struct: string): void {
    this.struct(props, struct, (key) => {
      const remedy = remedyForProp(made, className, props, key);
      if (remedy) this.add(false, `${this.place(key)} is no prop of ${className}, and has no effect`, remedy);
    });
  }

  public options(options: Options, struct: string): void {
    this.struct(options, struct, (key) => {
      const guess = guessOption(key, struct);
      const meant = guess.meant.filter((candidate) => options[candidate] === undefined).slice(0, 3);
      const prefix = this.path.length === 0 ? '' : `${this.place()}.`;
      const fix =
        meant.length > 0
          ? `Write ${either(meant.map((candidate) => prefix + candidate))}`
          : `Remove it. The options are ${Object.keys(API_TABLE.structs[struct].fields).join(', ')}`;
      this.add(guess.isMistake, `${this.place(key)} is no option, and has no effect`, fix);
    });
  }

  private value(value: unknown, type: ApiType): void {
    if (typeof type === 'string' && looksLike(value, type)) return;
    const candidates = alternativesOf(type).filter((candidate) => looksLike(value, candidate));
    if (candidates.length === 0 && !isToken(value)) {
      const fix = value === null ? `Leave it out, or give ${describeType(type)}` : remedyFor(value, type);
      this.add(true, `${this.place()} is ${describeValue(value)}`, fix);
    }
    if (typeof value !== 'object' || value === null || candidates.length === 0 || isToken(value)) return;
    if (candidates.length === 1) this.inside(value, candidates[0]);
    else this.faults.push(...this.fewestFaults(value, candidates));
  }

  /** Of a union, the member that fits best. A plain object is taken for options before it is taken for an instance. */
  private fewestFaults(value: object, candidates: readonly SingleType[]): Fault[] {
    const isInstanceType = (type: SingleType): boolean => typeof type === 'object' && 'instance' in type;
    const preferred = candidates.filter((type) => isInstanceType(type) !== isPlain(value));
    const trials = (preferred.length > 0 ? preferred : candidates).map((type) => {
      const trial = new Inspection(this.path);
      trial.inside(value, type);
      return trial.faults;
    });
    return trials.reduce((best, faults) => (faults.length < best.length ? faults : best));
  }

  private inside(value: object, type: SingleType): void {
    if (typeof type === 'string') return;
    if ('list' in type) for (const [i, item] of (value as unknown[]).entries()) this.member(i, item, type.list);
    else if ('map' in type) this.map(value as Options, type.map);
    else if ('struct' in type) this.options(value as Options, type.struct);
    else for (const { message, fix } of ignoredIn(value)) this.add(false, message, fix);
  }

  private map(map: Options, type: ApiType): void {
    if (type === 'any') return;
    for (const key of Object.keys(map)) {
      if (map[key] !== undefined) this.member(key, map[key], type);
      else this.add(false, `${this.place(key)} is undefined, and is left out`, 'Give it a value, or remove it');
    }
  }

  private struct(options: Options, struct: string, onUnknown: (key: string) => void): void {
    const { fields, required } = API_TABLE.structs[struct];
    for (const key of Object.keys(options)) {
      const type = ownValue(fields, key);
      if (options[key] === undefined) continue;
      if (type === undefined) onUnknown(key);
      else this.member(key, options[key], type);
    }
    for (const key of required) if (options[key] === undefined) this.missing(key, fields[key]);
  }

  private place(...steps: string[]): string {
    return formatPath([...this.path, ...steps]);
  }

  private add(stops: boolean, message: string, fix: string): void {
    this.faults.push({ stops, message, fix });
  }
}
