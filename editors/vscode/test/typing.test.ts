// Grammars written key by key in real VS Code, at a person's speed.
import { after, before, test } from "node:test";
import { Installation } from "./installation.ts";
import type { Workbench } from "./workbench.ts";

/** The file's first problem, and how its first quick fix is called. */
type Step = [problem: RegExp, fix: string];

const unwinding = (...rules: string[]) =>
  rules.map((rule): Step => [new RegExp(`\`${rule}\`.*left-recursion`, "s"), `left recursion from \`${rule}\``]);
const MATCHING: Step[] = [
  [/dangling-else/, "into matched and open statements"],
  [/ll1-conflict/, "target=lr"],
];

const TEXTBOOK: Record<string, [text: string, steps: Step[]]> = {
  "expression.bnf": [
    '<expr> ::= <expr> "+" <term> | <term>\n<term> ::= <term> "*" <atom> | <atom>\n<atom> ::= "(" <expr> ")" | "id"\n',
    unwinding("expr", "term"),
  ],
  "expression.ebnf": [
    "expr = expr, '+', term | term;\nterm = term, '*', atom | atom;\natom = '(', expr, ')' | 'id';\n",
    unwinding("expr", "term"),
  ],
  "expression-arrows.bnf": ["E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id\n", unwinding("E", "T")],
  "else.bnf": ['<stmt> ::= "if" <c> <stmt> | "if" <c> <stmt> "else" <stmt> | "x"\n<c> ::= "b"\n', MATCHING],
  "else.ebnf": ['stmt_list ::= stmt\nstmt ::= "if" "(" ID ")" stmt ("else" stmt)? | "x"\n', MATCHING],
  "else-arrows.bnf": ["S -> if C then S | if C then S else S | a\nC -> b\n", MATCHING],
};

/** Brackets and quotes with no partner, lines that end in a bracket, and indentation. */
const AWKWARD = {
  "awkward.bnf": "S -> ( S | [\n  | {\nT -> S\n",
  "awkward.ebnf": "a ::= '\"' '[' (\n    b\n  b )\nb ::= [^\"(]\n",
  "awkward.abnf": "ab = a (\n  a\n a )\na = <(>\n",
  "awkward.gbnf": 'root ::= r\nr ::= ["{]\n',
};

const vscode = new Installation();
before(() => vscode.start({ trustsWorkspaces: true }));
after(() => vscode.stop());

async function mend(code: Workbench, steps: Step[]): Promise<void> {
  for (const [problem, fix] of steps) {
    await code.goToProblem(problem);
    await code.openQuickFixes(fix);
    await code.page.keyboard.press("Enter");
  }
  await code.hasSquiggles(0);
}

test("typing", (context) => {
  const names = ["notes.md", ...Object.keys(TEXTBOOK), ...Object.keys(AWKWARD)];
  return vscode.inWindow("typing", Object.fromEntries(names.map((name) => [name, ""])), async (code) => {
    const step = (name: string, text: string, work: () => Promise<void>) =>
      context.test(name, () =>
        code.watched(name, async () => {
          await code.open(name);
          await code.type(text);
          await work();
        }),
      );

    // No server is running yet, and the file is not saved.
    const fence = '~~~bnf\n<a> ::= <a> "x" | "y"\n';
    await step("notes.md", fence, async () => {
      await code.hasSquiggles(1);
      const rest = "<ab> ::= 'z' <a>\n<b> ::= <ab>\n~~~\n";
      await code.type(rest);
      await code.savesAs("notes.md", fence + rest);
    });
    for (const [name, [text, steps]] of Object.entries(TEXTBOOK)) {
      await step(name, text, async () => {
        await code.savesAs(name, text);
        await mend(code, steps);
      });
    }
    for (const [name, text] of Object.entries(AWKWARD)) {
      await step(name, text, () => code.savesAs(name, text));
    }
  });
});
