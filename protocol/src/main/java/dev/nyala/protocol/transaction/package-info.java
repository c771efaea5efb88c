/**
 * Actions and transactions, with their ids, digests and billable sizes. Start at {@link
 * dev.nyala.protocol.transaction.PackedTransaction}, the form that travels. All values are
 * immutable.
 */
@NullMarked
package dev.nyala.protocol.transaction;

import org.jspecify.annotations.NullMarked;
