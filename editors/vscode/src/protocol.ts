// The server's own requests.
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
  "grammar-ls/convert": { text: string; losses: { line: number; message: string }[] };
  "grammar-ls/parse": { accepted: boolean; text: string };
}
