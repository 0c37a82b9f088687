// Pictures as files that need nothing else: black on white in any theme, with every style written out.

import { render } from 'preact';
import type { Picture } from '../pictures/picture';

const font = 'Helvetica, Arial, sans-serif';
const painted = ['fill-opacity', 'stroke-opacity', 'stroke-width', 'stroke-dasharray', 'opacity'];
const lettered = ['font-size', 'font-weight', 'text-anchor'];
const interactive = ['class', 'style', 'role', 'tabindex', 'aria-label'];

/** `description` says what the picture was made from. */
export function svgOf({ width, height, body }: Picture, title: string, description: string): string {
  const paper = document.body.appendChild(document.createElement('div'));
  paper.className = 'paper';
  render(
    <svg width={width} height={height} viewBox={`0 0 ${width} ${height}`} font-family={font}>
      <title>{title}</title>
      <desc>{description}</desc>
      <rect width={width} height={height} fill="#fff" />
      {body}
    </svg>,
    paper,
  );
  const shapes = [...paper.querySelectorAll('path, rect, circle, line, text')];
  const styles = shapes.map(stylesOf);
  shapes.forEach((shape, i) => styles[i]?.forEach(([name, value]) => shape.setAttribute(name, value)));
  for (const element of paper.querySelectorAll('*')) interactive.forEach((name) => element.removeAttribute(name));
  const text = new XMLSerializer().serializeToString(paper.firstChild ?? paper);
  render(null, paper);
  paper.remove();
  // XML has no way to write these.
  return text.replace(/[^\t\n\r -\ufffd]/g, ' ');
}

function stylesOf(shape: Element): [string, string][] {
  const style = getComputedStyle(shape);
  const names = ['fill', 'stroke', ...painted, ...(shape.tagName === 'text' ? lettered : [])];
  const values = new Map(names.map((name) => [name, style.getPropertyValue(name)]));
  // Drawing programs know neither mixed nor translucent colours, nor an arrow's borrowed one.
  for (const name of ['fill', 'stroke']) {
    const paint = values.get(name) ?? '';
    if (paint.startsWith('context')) values.set(name, '#5d6877');
    const [red, green, blue, alpha = 1] = /^(rgb|color)/.test(paint)
      ? (paint.match(/[\d.]+(e-?\d+)?/g) ?? []).map(Number)
      : [];
    if (red === undefined || green === undefined || blue === undefined) continue;
    const scale = paint.startsWith('color') ? 255 : 1;
    values.set(name, `rgb(${[red, green, blue].map((part) => Math.round(part * scale)).join()})`);
    values.set(`${name}-opacity`, String(alpha * Number(values.get(`${name}-opacity`))));
  }
  return [...values].filter(([name, value]) => !(name.endsWith('opacity') && value === '1'));
}

/** At three times the size, which prints at about 300 dots per inch, or what a canvas allows. */
export async function pngOf(svg: string, { width, height }: Picture): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}`;
  await image.decode();
  const scale = Math.min(3, 8000 / Math.max(width, height));
  const canvas = Object.assign(document.createElement('canvas'), { width: scale * width, height: scale * height });
  canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error('the picture is too large')))),
  );
}
