/**
 * What executing a transaction did. Start at {@link dev.nyala.protocol.trace.TransactionTrace}.
 * Only {@link dev.nyala.protocol.trace.ActionReceipt} is part of consensus. All values are
 * immutable.
 */
@NullMarked
package dev.nyala.protocol.trace;

import org.jspecify.annotations.NullMarked;
