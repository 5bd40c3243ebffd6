title: Urban and rural populations, replicated
author: The urban-rural-replication contributors
copyright: "2026"

# The one place for the repository's address. Once it is set, every chapter gets a Binder button.
repository:
  url: ""
  branch: main

only_build_toc_files: true
exclude_patterns: [_build, .*, "**/.*", data, dist, raw]

execute:
  execute_notebooks: force
  timeout: 600
  stderr_output: error

bibtex_bibfiles: [book/references.bib]

parse:
  myst_enable_extensions: [colon_fence, deflist, dollarmath, substitution]

launch_buttons:
  notebook_interface: jupyterlab
  colab_url: ""

html:
  home_page_in_navbar: true
  extra_footer: Text and figures CC BY 4.0. Code MIT.

latex:
  latex_engine: xelatex
  latex_documents:
    targetname: book.tex

sphinx:
  config:
    # This replaces Jupyter Book's longer list, whose unused extensions each read every page.
    extensions:
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_external_toc
      - sphinx_book_theme
      - sphinxcontrib.bibtex
      - sphinx-mathjax-offline
      - replication.book.extension
    nb_execution_raise_on_error: true
    nb_render_markdown_format: myst
    myst_heading_anchors: 4
    myst_heading_slug_func: replication.io.markdown.heading_anchor
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    html_show_sourcelink: false
    html_use_index: false
    html_domain_indices: false
    html_title: Urban and rural populations, replicated
    jblatex_load_imgconverter: false
    latex_use_xindy: false
    latex_domain_indices: false
    latex_elements:
      papersize: a4paper
      extraclassoptions: openany,oneside
      figure_align: H
      printindex: ""
      preamble: |
        \usepackage{needspace,pict2e}
        % A long table would continue under a number that is not the paper's.
        \renewcommand{\sphinxtablecontinued}[1]{}
        \newenvironment{sphinxVerbatimInput}{}{}
        \newenvironment{sphinxVerbatimOutput}{}{}
        % The summary is a short article, with plain headings and no contents.
        \makeatletter
        \@ifclassloaded{sphinxhowto}{\AtBeginDocument{%
          \let\part\section \let\sphinxtableofcontents\relax \setcounter{secnumdepth}{-2}%
          \def\sphinxmaketitle{\begin{center}{\Large\sffamily\bfseries\@title: a summary\par}%
            \medskip\@author\par Version \version\end{center}}}}{}
        \makeatother
