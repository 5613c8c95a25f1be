import { cached } from '../../json/collections';
import { FieldPath } from '../../json/paths';
import { fieldsOf } from '../../kubernetes/schema';
import { Place } from './place';
import { Constraint, required, ValueRule } from './shape';

type Struct = Record<string, unknown>;
type AnyConstraint = Constraint<unknown>;
type AnyDemand = AnyConstraint | { each: AnyConstraint } | { keys: AnyConstraint } | { values: AnyConstraint };

/** A shape without its type, which the walker knows only by name. */
interface AnyShape {
  readonly fields?: Record<string, typeof required | AnyDemand | (typeof required | AnyDemand)[]>;
  readonly check?: (value: Struct, at: Place) => void;
}

/** One thing that one rule asks of a value. */
interface Test<T> {
  readonly rule: ValueRule;
  readonly run: (value: T, at: Place) => void;
}

/** The commonest tests are plain data, which takes fewer calls for each value. */
interface FieldPlan {
  readonly constraints: { readonly rule: ValueRule; readonly constraint: AnyConstraint }[];
  readonly tests: Test<unknown>[];
  /** Where the field holds a struct or a list of them: their type, and its plan once one has been met. */
  readonly child?: { readonly type: string; plan?: Plan };
}

/** What all rules ask of one type. It goes by field, so that the many fields that an object lacks cost nothing. */
interface Plan {
  readonly tests: Test<Struct>[];
  readonly fields: Map<string, FieldPlan>;
}

/** Where the server takes a value of a type that has rules, and does not apply them. Metadata is its holder's to check. */
const UNCHECKED = new Set(['status', 'metadata', 'PodSpec.ephemeralContainers', 'MetricIdentifier.selector']);

function fieldTest(path: FieldPath, demand: AnyDemand): Test<unknown>['run'] {
  if (typeof demand === 'function') return (value, at) => at.demand(path, value, demand);
  if ('each' in demand) return (list, at) => at.demandEach(path, list as unknown[], demand.each);
  if ('keys' in demand) return (map, at) => at.demandKeys(path, map as Struct, demand.keys);
  return (map, at) => at.demandValues(path, map as Struct, demand.values);
}

function emptyPlan(type: string): Plan {
  const fields = new Map<string, FieldPlan>();
  for (const [name, field] of fieldsOf(type)) {
    const holdsStructs = field.isStruct && (field.wrappers === '' || field.wrappers === '[');
    const isChecked = !UNCHECKED.has(name) && !UNCHECKED.has(`${type}.${name}`);
    fields.set(name, {
      constraints: [],
      tests: [],
      child: holdsStructs && isChecked ? { type: field.type } : undefined,
    });
  }
  return { tests: [], fields };
}

function addDemand({ constraints, tests }: FieldPlan, rule: ValueRule, path: FieldPath, demand: AnyDemand): void {
  // Constraints run first, so one that comes after a test must be a test to keep its place.
  if (typeof demand === 'function' && tests.length === 0) constraints.push({ rule, constraint: demand });
  else tests.push({ rule, run: fieldTest(path, demand) });
}

function addShape(plan: Plan, rule: ValueRule, { fields = {}, check }: AnyShape): void {
  for (const [name, demands] of Object.entries(fields)) {
    const [path, field] = [[name], plan.fields.get(name)];
    for (const demand of [demands].flat()) {
      if (demand === required)
        plan.tests.push({ rule, run: (value, at) => value[name] ?? at.require(path, value[name]) });
      else if (field) addDemand(field, rule, path, demand);
    }
  }
  if (check) plan.tests.push({ rule, run: check });
}

function runTests<T>(tests: readonly Test<T>[], value: T, at: Place): void {
  for (const { rule, run } of tests) {
    at.rule = rule;
    run(value, at);
  }
}

/** Goes through a decoded value once, and holds each struct in it to the shapes that the rules give its type. */
export class Walker {
  private readonly plans = new Map<string, Plan>();

  constructor(private readonly rules: readonly ValueRule[]) {}

  public walk(value: Struct, type: string, at: Place): void {
    this.follow(this.planFor(type), value, at);
  }

  private follow(plan: Plan, value: Struct, at: Place): void {
    if (plan.tests.length > 0) runTests(plan.tests, value, at);
    for (const name in value) {
      const field = plan.fields.get(name);
      const member = field && value[name];
      if (!field || member === undefined) continue;
      for (const { rule, constraint } of field.constraints) {
        if (!constraint(member, at.minor)) continue;
        at.rule = rule;
        at.demand([name], member, constraint);
      }
      if (field.tests.length > 0) runTests(field.tests, member, at);
      if (field.child) this.descend(name, member, (field.child.plan ??= this.planFor(field.child.type)), at);
    }
  }

  private descend(step: string | number, member: unknown, plan: Plan, at: Place): void {
    at.enter(step);
    if (Array.isArray(member)) for (let i = 0; i < member.length; i++) this.descend(i, member[i], plan, at);
    else this.follow(plan, member as Struct, at);
    at.leave();
  }

  private planFor(type: string): Plan {
    return cached(this.plans, type, () => {
      const plan = emptyPlan(type);
      for (const rule of this.rules) {
        const shape = (rule.shapes as Record<string, AnyShape | undefined>)[type];
        if (shape) addShape(plan, rule, shape);
      }
      for (const [name, { constraints, tests, child }] of plan.fields)
        if (constraints.length + tests.length === 0 && !child) plan.fields.delete(name);
      return plan;
    });
  }
}
