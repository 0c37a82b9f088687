const modelStart = /^#(TIMEHORIZON|GLOBAL|NODE|HYPEREDGE|LINK)(?![\w$])/;
const continuation =
  /^(#(PARAMETERS|VARIABLES|CONSTRAINTS|NODE|HYPEREDGE|LINK)(?![\w$])|[A-Za-z_][\w$]*\s*(=|#(PARAMETERS|VARIABLES|CONSTRAINTS|EXPRESSION|NODE|HYPEREDGE|LINK)(?![\w$])))/;

/** Whether text opens as a model does. Notes that merely quote GBOML, or have a `#GLOBAL` title, do not. */
export function looksLikeModel(text: string): boolean {
  const code = text.replace(/\/\/[^\r\n]*/g, '').trimStart();
  const heading = modelStart.exec(code);
  return heading !== null && continuation.test(code.slice(heading[0].length).trimStart());
}
