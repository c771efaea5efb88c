/**
 * Blocks on disk. {@link dev.nyala.blocklog.BlockLog} holds the irreversible ones in nodeos's
 * formats, and {@link dev.nyala.blocklog.ReversibleJournal} the rest.
 */
@NullMarked
package dev.nyala.blocklog;

import org.jspecify.annotations.NullMarked;
