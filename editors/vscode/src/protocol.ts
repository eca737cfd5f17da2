// The requests that the extension makes itself.
import type { TextEdit } from "vscode-languageclient";

export interface Status {
  notation: string;
  target: string;
  start: string[];
  ll1: boolean;
  /** `close` is empty for a line comment. */
  comment: { open: string; close: string };
}

export interface Repair {
  version: number;
  edits: TextEdit[];
  /** The whole file after the edits. */
  text: string;
  summary: string;
  details: string[];
  /** The rules that it removes or renames. */
  removed: string[];
}

export interface Answers {
  "textDocument/formatting": TextEdit[];
  "grammar-ls/status": Status;
  /** The rest of the answer is for media/preview.js. */
  "grammar-ls/view": { title: string };
  "grammar-ls/diagrams": { file: string; svg: string }[];
  "grammar-ls/repair": Repair;
  "grammar-ls/convert": { text: string; losses: { line: number; message: string }[] };
}
