import { FieldPath, formatPath } from '../../json/paths';
import { Kind, Resource } from '../../kubernetes/resource';
import { quote, Report, RuleInfo } from '../rule';
import type { Constraint } from './shape';
import { Slips } from './slips';

export type AddFinding = (rule: RuleInfo, ...report: Parameters<Report>) => void;

/** Where in an object a shape is being checked. The paths that its methods take start there. */
export class Place {
  /** The target release. */
  public readonly minor: number;
  public readonly kind: Kind;
  private path: (string | number)[] = [];
  private slips?: Slips;

  constructor(
    private readonly resource: Resource,
    /** The rule to which reports go. */
    public rule: RuleInfo,
    private readonly add: AddFinding,
  ) {
    this.minor = resource.minor;
    this.kind = resource.kind;
  }

  public enter(step: string | number): void {
    this.path.push(step);
  }

  public leave(): void {
    this.path.pop();
  }

  /** Runs `check` with the place moved down by these steps. */
  public within(steps: FieldPath, check: () => void): void {
    const outer = this.path;
    this.path = [...outer, ...steps];
    check();
    this.path = outer;
  }

  /** One slip gives one finding: a field that was misspelt or mistyped is not also missing. */
  public report(relative: FieldPath, message: string, fix: string, level?: RuleInfo['level']): void {
    const path = [...this.path, ...relative];
    this.slips ??= new Slips(this.resource);
    const isExplained = this.slips.covers(path) || (relative.length === 0 && this.slips.hasChildOf(path));
    if (!isExplained) this.add(this.rule, path, message, fix, level);
  }

  public require(path: FieldPath, value: unknown): void {
    if (value === undefined) this.report(path, `${path.at(-1)} is missing or empty`, 'Add it');
  }

  /** Holds a value, if it is there, to a constraint. */
  public demand<T>(path: FieldPath, value: T | undefined, constraint: Constraint<NoInfer<T>>): void {
    const fault = value === undefined ? undefined : constraint(value, this.minor);
    if (fault) this.refuse(path, value, fault);
  }

  public demandEach<T>(path: FieldPath, list: readonly T[] | undefined, constraint: Constraint<NoInfer<T>>): void {
    list?.forEach((item, i) => {
      const fault = constraint(item, this.minor);
      if (fault) this.refuse([...path, i], item, fault);
    });
  }

  public demandValues<T>(
    path: FieldPath,
    map: Record<string, T> | undefined,
    constraint: Constraint<NoInfer<T>>,
  ): void {
    for (const key in map) {
      const fault = constraint(map[key], this.minor);
      if (fault) this.refuse([...path, key], map[key], fault);
    }
  }

  public demandKeys(path: FieldPath, map: Record<string, unknown> | undefined, constraint: Constraint): void {
    for (const key in map) {
      const fault = constraint(key, this.minor);
      if (fault)
        this.report([...path, key], `the key ${quote(key)} is not allowed in ${path.at(-1)}`, `Make it ${fault}`);
    }
  }

  private refuse(path: FieldPath, value: unknown, fault: string): void {
    const name = formatPath([...this.path, ...path].slice(typeof path.at(-1) === 'number' ? -2 : -1));
    this.report(path, `${name} cannot be ${quote(value)}`, `Make it ${fault}`);
  }
}
