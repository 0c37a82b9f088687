import { select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity, zoomTransform } from 'd3-zoom';

interface Rectangle {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** Pans and zooms the drawing inside an SVG element, by pointer and on request. */
export class Viewport {
  /** Once the user has moved the drawing, edits and resizing leave it where it is. */
  moved = false;
  private readonly behaviour = zoom<SVGSVGElement, unknown>().scaleExtent([0.03, 3]).clickDistance(4);
  private readonly selection;

  constructor(
    private readonly svg: SVGSVGElement,
    drawing: SVGGElement,
  ) {
    this.selection = select(svg);
    this.behaviour.on('zoom', (event: D3ZoomEvent<SVGSVGElement, unknown>) => {
      this.moved = true;
      drawing.setAttribute('transform', event.transform.toString());
    });
    this.behaviour(this.selection);
  }

  show({ x, y, width, height }: Rectangle): void {
    const { clientWidth, clientHeight } = this.svg;
    if (clientWidth < 40 || clientHeight < 40) return;
    const scale = Math.min(1.3, (clientWidth - 16) / width, (clientHeight - 16) / height);
    const centred = zoomIdentity.translate(clientWidth / 2, clientHeight / 2).scale(scale);
    this.behaviour.transform(this.selection, centred.translate(-x - width / 2, -y - height / 2));
  }

  fit({ width, height }: { width: number; height: number }): void {
    this.show({ x: 0, y: 0, width, height });
    this.moved = false;
  }

  /** Centres a rectangle that is out of sight. */
  reveal({ x, y, width, height }: Rectangle): void {
    const [left, top] = zoomTransform(this.svg).apply([x + width / 2, y + height / 2]);
    if (left < 0 || top < 0 || left > this.svg.clientWidth || top > this.svg.clientHeight) {
      this.behaviour.translateTo(this.selection, x + width / 2, y + height / 2);
    }
  }

  scale(factor: number): void {
    this.behaviour.scaleBy(this.selection, factor);
  }

  pan(right: number, down: number): void {
    const { k } = zoomTransform(this.svg);
    this.behaviour.translateBy(this.selection, -right / k, -down / k);
  }
}

export function bounds(rectangles: Rectangle[]): Rectangle {
  const x = Math.min(...rectangles.map((r) => r.x));
  const y = Math.min(...rectangles.map((r) => r.y));
  const right = Math.max(...rectangles.map((r) => r.x + r.width));
  const bottom = Math.max(...rectangles.map((r) => r.y + r.height));
  return { x, y, width: right - x, height: bottom - y };
}
