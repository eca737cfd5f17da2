// The documents that the server is for.
import * as vscode from "vscode";

/** The languages that this extension owns. */
export const OWN = ["bnf", "ebnf", "abnf", "gbnf"].flatMap((language) =>
  ["file", "untitled"].map((scheme) => ({ language, scheme })),
);

/** Other extensions own these, so they are known by their names. */
const GUESTS: Record<string, string> = {
  markdown: "**/*.{md,markdown}",
  yacc: "**/*.{y,yy}",
  antlr: "**/*.g4",
  lark: "**/*.lark",
  pest: "**/*.pest",
  peggy: "**/*.{pegjs,peggy}",
  peg: "**/*.peg",
};

/** A quick guess, which spares other Markdown files a server. The server decides what is really a fence. */
const GRAMMAR_FENCE =
  /(?:```|~~~)[ \t{.]*(?:[aeg]?bnf|grammar|w3c|iso|wirth|arrow|colon|antlr4?|g4|yacc|bison|lark|pest|peg(?:js|gy|en)?|tatsu|grammarkit|instaparse|nearley|tree-sitter|unicc|gocc|gold)\b/i;

export function selector(): { scheme: string; language?: string; pattern?: string }[] {
  const wanted = vscode.workspace.getConfiguration("grammarLs").get<Record<string, boolean>>("alsoIn", {});
  const guests = Object.entries(GUESTS).filter(([kind]) => wanted[kind] !== false);
  return [...OWN, ...guests.map(([, pattern]) => ({ pattern, scheme: "file" }))];
}

export function isOwn(document: vscode.TextDocument): boolean {
  return vscode.languages.match(OWN, document) > 0;
}

export function isGrammar(document: vscode.TextDocument | undefined): document is vscode.TextDocument {
  if (document === undefined || vscode.languages.match(selector(), document) === 0) {
    return false;
  }
  return isOwn(document) || !/\.(?:md|markdown)$/.test(document.fileName) || GRAMMAR_FENCE.test(document.getText());
}
