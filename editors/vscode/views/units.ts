/** What may share an axis: things of one known unit. One of unknown unit stands alone. */
export function groupByUnit<Item>(items: Item[], unitOf: (item: Item) => string | undefined): [Item, ...Item[]][] {
  const groups = new Map<string | number, [Item, ...Item[]]>();
  items.forEach((item, index) => {
    const key = unitOf(item) || index;
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  });
  return [...groups.values()];
}
