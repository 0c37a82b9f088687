import { createContext } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { useHost } from '../host';
import type { Picture } from '../pictures/picture';
import { pngOf, svgOf } from './files';
import { type Table, csvOf } from './table';

/** The model, horizon and overrides that the figures in a view come from. */
export const Provenance = createContext('');

/** Saves a chart as a picture, or its numbers. */
export function ExportMenu({ name, picture, table }: { name: string; picture?: () => Picture; table: () => Table }) {
  const host = useHost();
  const provenance = useContext(Provenance);
  const [failure, setFailure] = useState<string>();
  const contentOf = async (format: string) => {
    // Without the mark, Excel misreads a unit such as €.
    if (format === 'CSV' || !picture) return new Blob(['\ufeff', csvOf(table())], { type: 'text/csv' });
    const drawn = picture();
    const svg = svgOf(drawn, name, provenance);
    return format === 'PNG' ? pngOf(svg, drawn) : new Blob([svg], { type: 'image/svg+xml' });
  };
  const save = (format: string) =>
    contentOf(format).then(
      (content) => host.save(`${name.replace(/\W+/g, '-').slice(0, 80)}.${format}`.toLowerCase(), content),
      (error: unknown) => setFailure(`Not exported: ${String(error)}`),
    );
  return (
    <div class="exports" role="group" aria-label={`Export ${name}`}>
      {failure && <span class="change">{failure}</span>}
      {(picture ? ['SVG', 'PNG', 'CSV'] : ['CSV']).map((format) => (
        <button title={`Save as ${format}`} onClick={() => void save(format)}>
          {format}
        </button>
      ))}
    </div>
  );
}
