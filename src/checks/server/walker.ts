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

/** One thing that one rule asks of a struct. */
interface Test {
  readonly rule: ValueRule;
  readonly run: (value: Struct, at: Place) => void;
}

interface FieldPlan {
  /** From the struct. */
  readonly path: FieldPath;
  readonly demands: { readonly rule: ValueRule; readonly demand: AnyDemand }[];
  /** Where the field holds a struct or a list of them: their type, and its plan once one has been met. */
  readonly child?: { readonly type: string; plan?: Plan };
}

/** What all rules ask of one type. It goes by field, so that the many fields that an object lacks cost nothing. */
interface Plan {
  readonly tests: Test[];
  readonly fields: Map<string, FieldPlan>;
}

/** Where the server takes a value of a type that has rules, and does not apply them. Metadata is its holder's to check. */
const UNCHECKED = new Set(['status', 'metadata', 'PodSpec.ephemeralContainers', 'MetricIdentifier.selector']);

function hold(value: unknown, demand: AnyDemand, path: FieldPath, at: Place): void {
  if (typeof demand === 'function') at.demand(path, value, demand);
  else if ('each' in demand) at.demandEach(path, value as unknown[], demand.each);
  else if ('keys' in demand) at.demandKeys(path, value as Struct, demand.keys);
  else at.demandValues(path, value as Struct, demand.values);
}

function emptyPlan(type: string): Plan {
  const fields = new Map<string, FieldPlan>();
  for (const [name, field] of fieldsOf(type)) {
    const holdsStructs = field.isStruct && (field.wrappers === '' || field.wrappers === '[');
    const isChecked = !UNCHECKED.has(name) && !UNCHECKED.has(`${type}.${name}`);
    fields.set(name, {
      path: [name],
      demands: [],
      child: holdsStructs && isChecked ? { type: field.type } : undefined,
    });
  }
  return { tests: [], fields };
}

function addShape(plan: Plan, rule: ValueRule, { fields = {}, check }: AnyShape): void {
  for (const [name, demands] of Object.entries(fields)) {
    const [path, field] = [[name], plan.fields.get(name)];
    for (const demand of [demands].flat()) {
      if (demand === required) plan.tests.push({ rule, run: (value, at) => at.require(path, value[name]) });
      else field?.demands.push({ rule, demand });
    }
  }
  if (check) plan.tests.push({ rule, run: check });
}

/** Goes through a decoded value once, and holds each struct in it to the shapes that the rules give its type. */
export class Walker {
  private readonly plans = new Map<string, Plan>();

  constructor(private readonly rules: readonly ValueRule[]) {}

  public walk(value: Struct, type: string, at: Place): void {
    this.follow(this.planFor(type), value, at);
  }

  private follow(plan: Plan, value: Struct, at: Place): void {
    for (const { rule, run } of plan.tests) {
      at.rule = rule;
      run(value, at);
    }
    for (const name in value) {
      const field = plan.fields.get(name);
      const member = field && value[name];
      if (!field || member === undefined) continue;
      for (const { rule, demand } of field.demands) {
        at.rule = rule;
        hold(member, demand, field.path, at);
      }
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
      for (const [name, { demands, child }] of plan.fields)
        if (demands.length === 0 && !child) plan.fields.delete(name);
      return plan;
    });
  }
}
