// Opens a grammar in another notation, or as a parser, in a new editor.
import * as vscode from "vscode";
import type { Server } from "./server.ts";

/** Each target, what it is, and the language of its editor. */
const TARGETS = [
  { label: "python", description: "a recursive-descent parser", language: "python" },
  { label: "bnf", description: "plain BNF", language: "bnf" },
  { label: "w3c", description: "the EBNF of XML", language: "ebnf" },
  { label: "iso", description: "ISO 14977 EBNF", language: "ebnf" },
  { label: "wirth", description: "Wirth's EBNF", language: "ebnf" },
  { label: "abnf", description: "RFC 5234", language: "abnf" },
  { label: "gbnf", description: "llama.cpp", language: "gbnf" },
  { label: "lark", description: "Lark", language: "plaintext" },
  { label: "antlr", description: "ANTLR 4", language: "plaintext" },
  { label: "yacc", description: "yacc and Bison", language: "plaintext" },
];

export async function convert(server: Server, document: vscode.TextDocument): Promise<void> {
  const target = await vscode.window.showQuickPick(TARGETS, { title: "Convert to" });
  const result = target && (await server.ask("grammar-ls/convert", document, { to: target.label }));
  if (!target || !result) {
    return;
  }
  const converted = await vscode.workspace.openTextDocument({ content: result.text, language: target.language });
  await vscode.window.showTextDocument(converted, vscode.ViewColumn.Beside);
  if (result.losses.length > 0) {
    // A notification would turn a link in the user's own text into a real one.
    void vscode.window.showWarningMessage("Not everything could be converted. The log has each place.");
    for (const { line, message } of result.losses) {
      server.log.warn(`Line ${line}: ${message}`);
    }
  }
}
