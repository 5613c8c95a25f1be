import { Change, EFFECTS } from './change';

/** The name by which a change is accepted: `outage:Service/shop/web`. */
export function nameOfChange({ effect, kind, namespace, name }: Change): string {
  return `${effect}:${[kind, namespace, name].filter(Boolean).join('/')}`;
}

/** What is wrong with the text of an acceptance, if anything. */
export function acceptanceFault(text: string): string | undefined {
  const [, effect] = /^([^:]*)(:[^/]+(\/[^/]+){1,2})?$/.exec(text) ?? [];
  if (EFFECTS.includes(effect)) return undefined;
  return `${JSON.stringify(text)} names no change. Write an effect, such as data-loss, or one change, such as outage:Service/shop/web.`;
}

/** An acceptance is an effect, or an effect on one object, whose namespace may be left out. */
export function accepts(text: string, change: Change): boolean {
  return [change.effect, nameOfChange(change), nameOfChange({ ...change, namespace: undefined })].includes(text);
}
