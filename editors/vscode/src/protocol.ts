// The requests that the extension makes itself.
import type { Range, TextEdit } from "vscode-languageclient";

export interface Status {
  notation: string;
  target: string;
  start: string[];
  ll1: boolean;
  /** For each setting of a kind of bracket: how it is read, and how it can be. */
  reading: Record<string, string>;
  readings: Record<string, string[]>;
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
  fixes: { title: string; choice: boolean }[];
  /** In place of all the rest, while the `answers` are too few. */
  question?: { title: string; before: string; after: string };
}

export interface Test {
  kind: "example" | "sample";
  label: string;
  expected: "accept" | "reject";
  uri: string;
  range?: Range;
  /** Only after a run. Null if it could not be tried. */
  passed?: boolean | null;
  message?: string;
  line?: number;
  column?: number;
}

export interface Answers {
  "textDocument/formatting": TextEdit[];
  "grammar-ls/status": Status;
  /** The rest of the answer is for media/preview.js. */
  "grammar-ls/view": { title: string };
  "grammar-ls/diagrams": { file: string; svg: string }[];
  "grammar-ls/tests": Test[];
  "grammar-ls/addExample": { version: number; edits: TextEdit[] };
  "grammar-ls/setting": { version: number; edits: TextEdit[] };
  "grammar-ls/repair": Repair;
  "grammar-ls/convert": { text: string; losses: { line: number; message: string }[] };
}
