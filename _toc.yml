format: jb-book
root: book/intro
parts:
  - caption: Start here
    numbered: 1
    chapters:
      - file: notebooks/primer
      - file: book/verdicts
  - caption: The papers
    numbered: 1
    chapters:
      - file: notebooks/schmidbauer
      - file: notebooks/ledent
      - file: notebooks/rogers_philipov
      - file: notebooks/menashe_oren
      - file: notebooks/what_happened
      - file: notebooks/together
  - caption: Try it
    numbered: 1
    chapters:
      - file: book/explorer
      - file: book/run
      - file: notebooks/your_own_data
  - caption: The evidence
    numbered: 1
    chapters:
      - file: book/discrepancies
      - file: book/exhibits
      - file: book/claims
      - file: book/data
  - caption: Cite it
    numbered: 1
    chapters:
      - file: book/cite
      - file: book/summary
  - caption: Reference
    numbered: 1
    chapters:
      - file: book/notation
      - file: book/glossary
      - file: book/formats
      - file: book/models
      - file: book/commands
      - file: book/python
      - file: book/chapters
      - file: book/performance
      - file: book/maintaining
      - file: book/references
