import { append, cached } from '../json/collections';
import { ownValue } from '../json/values';

export type Labels = Readonly<Record<string, string>>;

interface Requirement {
  readonly key?: string;
  readonly operator?: string;
  readonly values?: readonly string[];
}

export interface LabelSelector {
  readonly matchLabels?: Labels;
  readonly matchExpressions?: readonly Requirement[];
}

function meets({ key = '', operator, values = [] }: Requirement, labels: Labels): boolean {
  const value = ownValue(labels, key);
  if (operator === 'Exists') return value !== undefined;
  if (operator === 'DoesNotExist') return value === undefined;
  const listed = value !== undefined && values.includes(value);
  return operator === 'In' ? listed : operator === 'NotIn' && !listed;
}

/** An empty selector matches everything. */
export function selectorMatches({ matchLabels, matchExpressions }: LabelSelector, labels: Labels): boolean {
  for (const key in matchLabels) if (labels[key] !== matchLabels[key]) return false;
  return matchExpressions?.every((requirement) => meets(requirement, labels)) ?? true;
}

/** As kubectl takes it: `app=web, tier in (a, b)`. */
export function describeSelector({ matchLabels = {}, matchExpressions = [] }: LabelSelector): string {
  const describe = ({ key, operator, values = [] }: Requirement): string => {
    if (operator === 'Exists') return `${key}`;
    return operator === 'DoesNotExist' ? `!${key}` : `${key} ${operator?.toLowerCase()} (${values.join(', ')})`;
  };
  return [
    ...Object.entries(matchLabels).map(([key, value]) => `${key}=${value}`),
    ...matchExpressions.map(describe),
  ].join(', ');
}

/** A label that must be there: with one of these values, or with any where the value is `undefined`. */
interface Demand {
  readonly key: string;
  readonly values: readonly (string | undefined)[];
}

function demandsOf({ matchLabels, matchExpressions = [] }: LabelSelector): Demand[] {
  const demands: Demand[] = [];
  for (const key in matchLabels) demands.push({ key, values: [matchLabels[key]] });
  for (const { key = '', operator, values } of matchExpressions) {
    if (operator === 'In') demands.push({ key, values: [...new Set(values)] });
    if (operator === 'Exists') demands.push({ key, values: [undefined] });
  }
  return demands;
}

/** Things filed by a label's key and value. */
class Shelves<T> {
  private readonly byKey = new Map<string, Map<string | undefined, T[]>>();

  public add(key: string, value: string | undefined, item: T): void {
    append(
      cached(this.byKey, key, () => new Map<string | undefined, T[]>()),
      value,
      item,
    );
  }

  public at(key: string, value: string | undefined): readonly T[] {
    return this.byKey.get(key)?.get(value) ?? [];
  }

  public meeting({ key, values }: Demand): readonly T[] {
    return values.length === 1 ? this.at(key, values[0]) : values.flatMap((value) => this.at(key, value));
  }

  /** The demand under which the fewest things are filed. */
  public rarest(demands: readonly Demand[]): Demand | undefined {
    if (demands.length < 2) return demands[0];
    const counts = demands.map(({ key, values }) => values.reduce((sum, value) => sum + this.at(key, value).length, 0));
    return demands[counts.indexOf(Math.min(...counts))];
  }
}

/** A result that took more candidates than this is kept, since many objects may share a wide selector. */
const WIDE = 16;

/** Things with labels, to be found by selector without a scan. */
export class LabelIndex<T> {
  private readonly shelves = new Shelves<T>();
  private readonly wideResults = new Map<string, T[]>();

  constructor(
    private readonly items: readonly T[],
    private readonly labelsOf: (item: T) => Labels,
  ) {
    for (const item of items) {
      const labels = labelsOf(item);
      for (const key in labels) {
        this.shelves.add(key, labels[key], item);
        this.shelves.add(key, undefined, item);
      }
    }
  }

  public select(selector: LabelSelector): T[] {
    const candidates = this.candidatesFor(selector);
    const search = (): T[] => candidates.filter((item) => selectorMatches(selector, this.labelsOf(item)));
    return candidates.length > WIDE ? cached(this.wideResults, JSON.stringify(selector), search) : search();
  }

  /** The fewest things among which all that match must be. */
  private candidatesFor(selector: LabelSelector): readonly T[] {
    const demand = this.shelves.rarest(demandsOf(selector));
    return demand ? this.shelves.meeting(demand) : this.items;
  }
}

/** To try this many selectors is quicker than to file them. */
const FEW = 8;

/** Things with selectors, to be found by labels without a scan. */
export class SelectorIndex<T> {
  private readonly shelves?: Shelves<T>;
  /** Those whose selectors demand no label, or all where there are only a few. */
  private readonly unfiled: readonly T[];

  constructor(
    items: readonly T[],
    private readonly selectorOf: (item: T) => LabelSelector,
  ) {
    this.unfiled = items;
    if (items.length <= FEW) return;
    const demands = items.map((item) => demandsOf(selectorOf(item)));
    const everyDemand = new Shelves<Demand>();
    for (const demand of demands.flat()) for (const value of demand.values) everyDemand.add(demand.key, value, demand);
    this.unfiled = items.filter((_, i) => demands[i].length === 0);
    this.shelves = new Shelves();
    for (const [i, item] of items.entries()) {
      const { key = '', values = [] } = everyDemand.rarest(demands[i]) ?? {};
      for (const value of values) this.shelves.add(key, value, item);
    }
  }

  public matching(labels: Labels): T[] {
    const matches = (item: T): boolean => selectorMatches(this.selectorOf(item), labels);
    const found = this.unfiled.filter(matches);
    if (!this.shelves) return found;
    for (const key in labels) {
      for (const item of this.shelves.at(key, labels[key])) if (matches(item)) found.push(item);
      for (const item of this.shelves.at(key, undefined)) if (matches(item)) found.push(item);
    }
    return found;
  }
}
