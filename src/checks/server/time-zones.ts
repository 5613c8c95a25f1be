/** Names that the runtime's own zone data takes and the IANA database does not have. */
const NOT_IANA =
  /^(SystemV\/.*|US\/Pacific-New|Canada\/East-Saskatchewan|(?!CET|EET|EST|GMT|HST|MET|MST|PRC|ROC|ROK|UCT|UTC|WET)[A-Z]{3})$/;

/** Whether the server, whose look-up minds case, would find the zone. */
export function isTimeZone(name: string): boolean {
  if (!/^[A-Z][\w+-]*(\/[A-Z][\w+-]*)*$/.test(name) || NOT_IANA.test(name)) return false;
  try {
    const known = new Intl.DateTimeFormat('en', { timeZone: name }).resolvedOptions().timeZone;
    // An alias resolves to another name, so its case can be judged only where the two share a word.
    const words = new Map([...known.split('/'), 'Etc', 'US', 'UTC', 'GMT'].map((word) => [word.toLowerCase(), word]));
    return name.split('/').every((word) => (words.get(word.toLowerCase()) ?? word) === word);
  } catch {
    return false;
  }
}
