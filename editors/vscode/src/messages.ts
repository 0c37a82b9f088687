/** Notifications turn `[text](command:...)` into a link, and these messages quote names and paths from a model. */
export function plain(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}

export function messageOf(error: unknown): string {
  return plain(error instanceof Error ? error.message : String(error));
}
