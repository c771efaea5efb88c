/**
 * Transactions on their way into a block. {@link dev.nyala.chain.transactions.TransactionPool}
 * takes, queues and tries them; the other classes bill and follow them.
 */
@NullMarked
package dev.nyala.chain.transactions;

import org.jspecify.annotations.NullMarked;
