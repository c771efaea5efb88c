/**
 * The binary format of blocks, transactions, snapshots and P2P messages: little-endian numbers, and
 * a variable-length count before each list. Start at {@link dev.nyala.protocol.codec.ByteReader}.
 *
 * <p>A composite type implements {@link dev.nyala.protocol.codec.Packable} and has a {@code static
 * read(ByteReader)}. Readers and writers belong to one thread at a time.
 */
@NullMarked
package dev.nyala.protocol.codec;

import org.jspecify.annotations.NullMarked;
