/** For `Parser.setLanguage` of the package `tree-sitter`. */
declare const language: { name: string; language: unknown; nodeTypeInfo: any[] };
export = language;
