// The server's own requests, and the documents it serves.
import * as vscode from "vscode";

export const SELECTOR = ["bnf", "ebnf", "abnf", "gbnf"].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);

export function isGrammar(document: vscode.TextDocument | undefined): document is vscode.TextDocument {
  return document !== undefined && vscode.languages.match(SELECTOR, document) > 0;
}

export interface Status {
  notation: string;
  target: string;
  start: string[];
  ll1: boolean;
  /** `close` is empty for a line comment. */
  comment: { open: string; close: string };
}

export interface Answers {
  "grammar-ls/status": Status;
  "grammar-ls/report": { html: string };
  "grammar-ls/parse": { accepted: boolean; text: string };
}
