import { useEffect, useState } from 'preact/hooks';

/** Mid-tones that read on light and on dark backgrounds, neighbours differing in lightness as well as hue. */
const palette = [
  '#f2b134',
  '#3f8fd6',
  '#3dae8b',
  '#e8684a',
  '#9a77d1',
  '#6cc7e0',
  '#d96aa7',
  '#97b84a',
  '#b5835a',
  '#5d6fc4',
  '#f0a08a',
  '#2f7f86',
];
export const neutral = '#8b95a3';

/** Past the palette its hues return darker, then lighter, so that a long legend stays unambiguous. */
export function colour(index: number): string {
  const base = palette[index % palette.length] ?? neutral;
  const round = Math.floor(index / palette.length) % 3;
  const shifted = (part: string) => {
    const level = parseInt(part, 16);
    return Math.round(round === 1 ? 0.6 * level : 0.5 * (level + 255))
      .toString(16)
      .padStart(2, '0');
  };
  return round === 0 ? base : base.replace(/\w\w/g, shifted);
}

export interface CanvasTheme {
  text: string;
  grid: string;
  font: string;
}

function readTheme(): CanvasTheme {
  const style = getComputedStyle(document.body);
  return { text: style.getPropertyValue('--muted'), grid: '#8b95a326', font: `11px ${style.fontFamily}` };
}

/** A canvas cannot follow CSS, so charts draw again when the editor, the system or the page changes theme. */
export function useCanvasTheme(): CanvasTheme {
  const [theme, setTheme] = useState(readTheme);
  useEffect(() => {
    const update = () => setTheme(readTheme());
    const observer = new MutationObserver(update);
    observer.observe(document.body, { attributes: true });
    const system = matchMedia('(prefers-color-scheme: dark)');
    system.addEventListener('change', update);
    return () => {
      observer.disconnect();
      system.removeEventListener('change', update);
    };
  }, []);
  return theme;
}
