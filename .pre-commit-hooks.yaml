- id: grammar-ls
  name: grammar-ls check
  description: Finds faults in BNF and EBNF grammars.
  entry: grammar-ls check
  language: python
  files: \.(bnf|ebnf|abnf|gbnf)$
  require_serial: true
- id: grammar-ls-format
  name: grammar-ls format
  description: Tidies the white space of BNF and EBNF grammars.
  entry: grammar-ls format
  language: python
  files: \.(bnf|ebnf|abnf|gbnf)$
  require_serial: true
