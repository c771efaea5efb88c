/** What one command runs with: its arguments, the terminal, files, the node and the wallet. */
@NullMarked
package dev.nyala.cleos.session;

import org.jspecify.annotations.NullMarked;
