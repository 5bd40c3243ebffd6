"""One style, and one function per kind of figure. Each returns the Figure."""
