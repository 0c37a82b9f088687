import type { Link, Results } from '../data';

/** What a solve adds to the graph. */
export class GraphFigures {
  private readonly costs = new Map<string, number>();
  private readonly flows = new Map<string, number>();
  private readonly largestFlows = new Map<string, number>();
  private dearest = 0;

  constructor(results?: Results) {
    for (const { path, value } of results?.costs ?? []) {
      this.dearest = Math.max(this.dearest, Math.abs(value));
      for (let end = path.length; end > 0; end = path.lastIndexOf('.', end - 1)) {
        this.costs.set(path.slice(0, end), (this.costs.get(path.slice(0, end)) ?? 0) + value);
      }
    }
    for (const { hyperedge, terms } of results?.balances ?? []) {
      for (const { node, variable, mean } of terms) {
        const key = `${hyperedge} ${node ?? ''} ${variable ?? ''}`;
        if (!this.flows.has(key)) this.flows.set(key, mean);
        this.largestFlows.set(hyperedge, Math.max(this.largestFlows.get(hyperedge) ?? 0, Math.abs(mean)));
      }
    }
  }

  cost(path: string): { value: number; share: number } | undefined {
    const value = this.costs.get(path);
    return value === undefined ? undefined : { value, share: Math.min(1, Math.abs(value) / (this.dearest || 1)) };
  }

  /** The mean per step. */
  flow({ hyperedge, node, variable }: Link): number | undefined {
    return this.flows.get(`${hyperedge} ${node} ${variable}`);
  }

  /** The largest flow among links of one hyperedge, relative to the largest of all its terms. */
  share(links: Link[]): number | undefined {
    const flows = links.flatMap((link) => this.flow(link) ?? []).map(Math.abs);
    const largest = this.largestFlows.get(links[0]?.hyperedge ?? '');
    return flows.length > 0 ? Math.max(...flows) / (largest || 1) : undefined;
  }
}
