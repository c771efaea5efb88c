/** The tree of commands, and what follows from it: parsing, help and shell completion. */
@NullMarked
package dev.nyala.cleos.syntax;

import org.jspecify.annotations.NullMarked;
