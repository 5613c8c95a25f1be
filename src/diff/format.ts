import { describeObject, formatFix, printable } from '../checks/format';
import { Change, EFFECTS } from './change';

/** A change, and whether the user has accepted it. */
export type Judged = Change & { readonly accepted?: boolean };

const effectOf = ({ effect, accepted }: Judged): string => (accepted ? `${effect} (accepted)` : effect);

export function formatChange(change: Judged): string {
  const head = printable(`[${describeObject(change)}] ${effectOf(change)}: ${change.message}`);
  return change.fix ? `${head}\n  ${formatFix(change.fix, change.path)}` : head;
}

export function summarise(changes: readonly Change[]): string {
  const counts = EFFECTS.map((effect) => [changes.filter((change) => change.effect === effect).length, effect]).filter(
    ([count]) => count,
  );
  return changes.length === 0 ? 'No changes.' : `${counts.map((count) => count.join(' ')).join(', ')}.`;
}

/** As entities, nothing in a manifest's text can start markup, a mention or a link. */
const escaped = (text: string): string =>
  printable(text).replace(/[\\`*_[\]<>|&~@#$!]|:(?=\S)|(?<=www)\./gi, (character) => `&#${character.charCodeAt(0)};`);

export function toMarkdown(changes: readonly Judged[]): string {
  const rows = changes.map((change) => {
    const stops = change.fix !== '' && change.effect !== 'update' && !change.accepted;
    const cells = [describeObject(change), change.message, change.fix].map(escaped);
    return `| ${stops ? `**${change.effect}**` : effectOf(change)} | ${cells.join(' | ')} |\n`;
  });
  const table =
    changes.length === 0
      ? ''
      : `\n| Effect | Object | What happens | What to do |\n|---|---|---|---|\n${rows.join('')}`;
  return `### What this apply will do\n\n${summarise(changes)}\n${table}`;
}
