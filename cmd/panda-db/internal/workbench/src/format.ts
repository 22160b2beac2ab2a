const whole = new Intl.NumberFormat("en");

export const count = (n: number) => whole.format(n);
export const counted = (n: number, noun: string) => `${count(n)} ${noun}${n === 1 ? "" : "s"}`;

/** Shortens a weight or a cost to what a drawing has room for. */
export const amount = (x: number) => (Math.abs(x) >= 1000 && Math.abs(x) < 1e12 ? count(Math.round(x)) : `${+x.toPrecision(4)}`);

export const duration = (ms: number) => (ms < 1000 ? `${+ms.toPrecision(ms < 100 ? 2 : 3)} ms` : `${(ms / 1000).toFixed(1)} s`);

export function clipped(text: string, most = 26): string {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : `${error}`);
export const sentence = (text: string) => text.charAt(0).toUpperCase() + text.slice(1);

/** Looks up a key that comes from the data, and so may be "constructor". */
export const own = <Value>(record: Record<string, Value> | undefined, key: string) =>
  record && Object.hasOwn(record, key) ? record[key] : undefined;
