import { useMemo } from 'preact/hooks';

/**
 * Cuts a stretch out of a long name, where what remains fits none of the other names: at the middle if that will do.
 * A name that cannot be told apart within the limit stays as much longer as it must.
 */
export function shorten(name: string, others: string[], limit: number): string {
  for (let kept = limit - 1; kept < name.length - 1; kept++) {
    const heads = Array.from({ length: kept + 1 }, (_, head) => head);
    for (const head of heads.sort((a, b) => Math.abs(2 * a - kept) - Math.abs(2 * b - kept))) {
      const [start, end] = [name.slice(0, head), name.slice(name.length - kept + head)];
      if (!others.some((other) => other !== name && other.startsWith(start) && other.endsWith(end)))
        return `${start}…${end}`;
    }
  }
  return name;
}

export type ShortName = (name: string) => string;

export function shortNames(names: string[], limit: number): ShortName {
  const known = new Map<string, string>();
  return (name) => {
    const short = known.get(name) ?? shorten(name, names, limit);
    known.set(name, short);
    return short;
  };
}

export function useShortNames(names: string[], limit: number): ShortName {
  return useMemo(() => shortNames(names, limit), [names.join('\n'), limit]);
}
