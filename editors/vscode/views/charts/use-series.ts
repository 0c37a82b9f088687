import { useEffect, useRef, useState } from 'preact/hooks';
import { useHost } from '../host';
import { type Series, decode } from './series';

interface Loaded {
  series?: Series[];
  error?: string;
}

/** Fetches series when they are first shown, and keeps only those that still are. */
export function useSeries(solve: number, ids: number[]): Loaded {
  const host = useHost();
  const cache = useRef(new Map<string, Promise<Series>>());
  const key = `${solve}:${ids.join()}`;
  const [loaded, setLoaded] = useState<Loaded & { key: string }>();

  useEffect(() => {
    let wanted = true;
    const kept = cache.current;
    cache.current = new Map();
    const load = (id: number) => {
      const series = kept.get(`${solve}:${id}`) ?? host.series(solve, id).then(decode);
      cache.current.set(`${solve}:${id}`, series);
      return series;
    };
    Promise.all(ids.map(load)).then(
      (series) => wanted && setLoaded({ key, series }),
      (error: unknown) => wanted && setLoaded({ key, error: error instanceof Error ? error.message : String(error) }),
    );
    return () => (wanted = false);
  }, [key]);

  return loaded?.key === key ? loaded : {};
}
