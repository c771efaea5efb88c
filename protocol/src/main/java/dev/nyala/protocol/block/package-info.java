/**
 * Blocks and all that they carry: receipts, extensions, schedules, policies and certificates, with
 * the Merkle trees over them. Start at {@link dev.nyala.protocol.block.SignedBlock}. These are wire
 * types: whether a block may follow another is decided elsewhere. All values are immutable.
 */
@NullMarked
package dev.nyala.protocol.block;

import org.jspecify.annotations.NullMarked;
