import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { Action, EncodedSeries, Place } from './data';

/** What the views need from their surroundings: an editor, or the report page. */
export interface Host {
  open(place: Place): void;
  series(solve: number, id: number): Promise<EncodedSeries>;
  /** Hands the user a file. */
  save(name: string, content: Blob): void;
  /** A page has no model to act on. */
  act?: (action: Action) => void;
}

export const HostContext = createContext<Host | undefined>(undefined);

export function useHost(): Host {
  const host = useContext(HostContext);
  if (!host) throw new Error('the view has no host');
  return host;
}
